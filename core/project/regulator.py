"""How the standard formula is applied: the rule set, what only the analyst can know, and what she overrules."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import field_validator

from core.base import formatting
from core.base.i18n import N_, _
from core.parameters.declaration import Parameter, Section, Unit
from core.project.business import Segment
from core.project.rule_sets import CORRELATIONS, MARKET_RISKS, MODULES, NON_LIFE_RISKS, Factors, standard_factors

RULE_SETS = {"2027": N_("Solvency II from 30 January 2027"), "2016": N_("Solvency II of 2016")}
PARTS = {
    **MODULES,
    **MARKET_RISKS,
    **NON_LIFE_RISKS,
    "type_1": N_("Banks and reinsurers"),
    "type_2": N_("Receivables"),
    "operational": N_("Operational"),
}
"""The name of each part of the SCR."""


def _given(part: str) -> Parameter:
    help_text = N_("Your own charge for this part, in place of the formula's.")
    return Parameter(PARTS[part], help_text, unit=Unit.MONEY, at_least=0, when_empty=N_("the formula's"), rare=True)


class Given(Section):
    """Charges that overrule the formula's. Lapse, health and life risk have no other way in."""

    heading: ClassVar[str] = N_("Overruled charges")

    market: Annotated[float | None, _given("market")] = None
    interest: Annotated[float | None, _given("interest")] = None
    equity: Annotated[float | None, _given("equity")] = None
    property: Annotated[float | None, _given("property")] = None
    spread: Annotated[float | None, _given("spread")] = None
    concentration: Annotated[float | None, _given("concentration")] = None
    currency: Annotated[float | None, _given("currency")] = None
    default: Annotated[float | None, _given("default")] = None
    type_1: Annotated[float | None, _given("type_1")] = None
    type_2: Annotated[float | None, _given("type_2")] = None
    non_life: Annotated[float | None, _given("non_life")] = None
    premium_and_reserve: Annotated[float | None, _given("premium_and_reserve")] = None
    catastrophe: Annotated[float | None, _given("catastrophe")] = None
    lapse: Annotated[float | None, _given("lapse")] = None
    health: Annotated[float | None, _given("health")] = None
    life: Annotated[float | None, _given("life")] = None
    operational: Annotated[float | None, _given("operational")] = None


def _overruling(label: str, help_text: str, unit: Unit) -> Parameter:
    most = 1 if unit is Unit.PERCENT else None
    return Parameter(label, help_text, unit=unit, at_least=0, at_most=most, when_empty=N_("standard"))


class SegmentRules(Section):
    """What the analyst puts in place of the standard formula's own values for a segment."""

    premium_volume: Annotated[
        float | None, _overruling(N_("Premium volume"), N_("A year's premium, net of reinsurance."), Unit.MONEY)
    ] = None
    reserve_volume: Annotated[
        float | None, _overruling(N_("Reserve volume"), N_("The claims reserve, net of reinsurance."), Unit.MONEY)
    ] = None
    premium_deviation: Annotated[
        float | None, _overruling(N_("Premium σ"), N_("The standard deviation for premium risk, gross."), Unit.PERCENT)
    ] = None
    reserve_deviation: Annotated[
        float | None, _overruling(N_("Reserve σ"), N_("The standard deviation for reserve risk."), Unit.PERCENT)
    ] = None
    np_factor: Annotated[
        float | None,
        _overruling(N_("NP factor"), N_("The adjustment of the premium σ for excess-of-loss cover."), Unit.PERCENT),
    ] = None


def _ratio(label: str, help_text: str) -> Parameter:
    return Parameter(label, help_text, unit=Unit.PERCENT, at_least=0, at_most=1, rare=True)


class Regulator(Section):
    """The standard formula's rule set, and what the user types into it or overrules."""

    heading: ClassVar[str] = N_("Standard formula")

    rules: Annotated[
        Literal["2027", "2016"],
        Parameter(N_("Rule set"), N_("The factors of the formula. They never change by the date."), choices=RULE_SETS),
    ] = "2027"
    man_made: Annotated[
        float | None,
        Parameter(
            N_("Man-made catastrophe"),
            N_("The largest motor, fire or liability event that the company could suffer, net of reinsurance."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("not entered"),
        ),
    ] = None
    tax_relief: Annotated[
        float,
        Parameter(
            N_("Tax relief"),
            N_("The share of a 1-in-200 loss that deferred taxes would absorb. It needs evidence of future profits."),
            unit=Unit.PERCENT,
            at_least=0,
            below=1,
            rare=True,
        ),
    ] = 0.0
    symmetric_adjustment: Annotated[
        float,
        Parameter(
            N_("Symmetric adjustment"),
            N_("The points that the supervisor adds to the fall in shares after a rise in the market."),
            unit=Unit.PERCENT,
            rare=True,
        ),
    ] = 0.0
    absolute_floor: Annotated[
        float,
        Parameter(
            N_("Absolute floor of the MCR"),
            N_("In the project's currency. In the EU it is 2.7 M euros, or 4 M with liability or credit business."),
            unit=Unit.MONEY,
            at_least=0,
            rare=True,
        ),
    ] = 0.0
    premium_year_before: Annotated[
        float | None,
        Parameter(
            N_("Premium of the year before last"),
            N_("Of the whole company, gross. Growth of over 20 % since then adds operational risk."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("as last year's"),
            rare=True,
        ),
    ] = None
    premium_share: Annotated[
        float,
        _ratio(N_("Fixed margin: on premium"), N_("The margin is at least this share of a year's gross premium.")),
    ] = 0.16
    claims_share: Annotated[
        float, _ratio(N_("Fixed margin: on claims"), N_("The margin is at least this share of a year's gross claims."))
    ] = 0.23
    least_kept: Annotated[
        float,
        _ratio(
            N_("Fixed margin: least net share"),
            N_("The margin is multiplied by net over gross claims, taken as at least this."),
        ),
    ] = 0.5
    given: Given = Given()
    segments: dict[Segment, SegmentRules] = {}  # noqa: RUF012 - pydantic copies defaults
    factors: dict[str, dict[str, tuple[float, ...]]] = {}  # noqa: RUF012
    """The rows that the analyst has edited, by table. With any, the rule set is named as hers."""

    @field_validator("rules", mode="before")
    @classmethod
    def _a_year_may_be_a_number(cls, given: Any) -> Any:
        return str(given) if type(given) is int else given

    def __hash__(self) -> int:
        return hash((self.rules, self.given))

    def check(self) -> None:
        standard = standard_factors(self.rules)
        for table, rows in self.factors.items():
            for key, row in rows.items():
                if len(standard.get(table, {}).get(key, ())) != len(row):
                    message = _("the rule set has no row “{row}” of {count} factors in a table “{table}”")
                    raise ValueError(message.format(row=key, count=len(row), table=table))
                lowest, highest = (-1 if table == "interest" else 0), (10 if table == "single" else 1)
                if not all(lowest <= each <= highest for each in row):
                    raise ValueError(_("a factor in the row “{row}” is out of range").format(row=key))
        used = self.factors_in_use
        for table in (each for each in CORRELATIONS if each in self.factors):
            if (matrix := list(used[table].values())) != list(zip(*matrix, strict=True)):
                raise ValueError(_("a correlation must be the same either way round"))
        if abs(self.symmetric_adjustment) > (most := used["single"]["largest_adjustment"][0]) + 1e-12:
            message = _("under these rules the symmetric adjustment must lie within ±{limit}")
            raise ValueError(message.format(limit=formatting.percent(most)))

    @property
    def factors_in_use(self) -> Factors:
        standard = standard_factors(self.rules)
        return {table: {**rows, **self.factors.get(table, {})} for table, rows in standard.items()}

    @property
    def title(self) -> str:
        name = _(RULE_SETS[self.rules])
        return _("The company's own factors, after {rules}").format(rules=name) if self.factors else name
