"""The company model that feeds every page."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import field_validator, model_validator

from core.base.errors import UserError
from core.base.i18n import N_, _
from core.experience.observation import DAYS_IN
from core.parameters.declaration import Parameter, Section, Unit, share, yearly_variation
from core.project.balance_sheet import BalanceSheet
from core.project.business import LINE_KEYS, Line, Underwriting
from core.project.outlook import Plan
from core.project.perils import MOST_PERILS, Peril
from core.project.regulator import Regulator

MOST_LINES = 50
USUAL_TARGET_RATIO = 1.5

TimeUnit = Literal["day", "month", "year"]
TIME_UNITS = {"day": N_("Day"), "month": N_("Month"), "year": N_("Year")}


class Market(Section):
    """The riskless and the risky asset in which the capital can be invested."""

    heading: ClassVar[str] = N_("Market")
    per: Annotated[
        TimeUnit,
        Parameter(N_("Returns are quoted per"), N_("The time to which the rates below refer."), choices=TIME_UNITS),
    ] = "year"
    riskless_rate: Annotated[
        float,
        Parameter(
            N_("Riskless rate"),
            N_("The return on deposits and government bonds, compounded continuously."),
            "r",
            Unit.RETURN,
            at_least=-1000,
            at_most=1000,
            slider=(0, 0.3),
        ),
    ] = 0.0
    risky_return: Annotated[
        float,
        Parameter(
            N_("Risky return"),
            N_("The expected return on the risky asset, compounded continuously."),
            "μ",
            Unit.RETURN,
            at_least=-1000,
            at_most=1000,
            slider=(0, 0.6),
        ),
    ] = 0.0
    risky_volatility: Annotated[
        float,
        Parameter(
            N_("Volatility"),
            N_("The standard deviation of the risky asset's return."),
            "σ",
            Unit.VOLATILITY,
            at_least=0,
            at_most=100,
            slider=(0, 1),
        ),
    ] = 0.0


class Investment(Section):
    """How the capital is split between the riskless asset, the risky asset and cash."""

    heading: ClassVar[str] = N_("Investment")
    riskless_share: Annotated[
        float, share(N_("Riskless share"), N_("The share of capital that earns the riskless rate."), "β")
    ] = 0.0
    risky_share: Annotated[
        float, share(N_("Risky share"), N_("The share of capital in the risky asset. The rest is cash."), "α")
    ] = 0.0

    def check(self) -> None:
        if self.riskless_share + self.risky_share > 1 + 1e-9:
            raise ValueError(_("the riskless and risky shares must not add up to more than 100 %"))


class Company(Underwriting):
    """The insurer. It always has a list of lines; a file and a dotted key may spell a list of one more simply."""

    heading: ClassVar[str] = N_("Company")
    capital: Annotated[
        float,
        Parameter(
            N_("Capital"),
            N_("The free funds that stand behind the claims today."),
            "u",
            Unit.MONEY,
            at_least=0,
            slider=True,
        ),
    ] = 0.0
    target: Annotated[
        float,
        Parameter(
            N_("Target survival"),
            N_("The probability of never being ruined that the company must reach."),
            "φ*",
            Unit.PERCENT,
            above=0,
            at_most=1 - 1e-9,
            slider=(0.8, 0.999),
        ),
    ] = 0.95
    target_ratio: Annotated[
        float | None,
        Parameter(
            N_("Target solvency ratio"),
            N_("The board's floor. No advice leaves the company below it. With a balance sheet it is 150 % if empty."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=100,
            slider=(1, 3),
            when_empty=N_("none"),
        ),
    ] = None
    time_unit: Annotated[
        TimeUnit,
        Parameter(N_("Unit of time"), N_("The unit of the claim rate, premium and horizons."), choices=TIME_UNITS),
    ] = "year"
    common_variation: Annotated[
        float,
        yearly_variation(
            N_("Common variation"),
            N_("How much the claims of all lines rise or fall together in a year: weather, prices, the cycle."),
            "v₀",
        ),
    ] = 0.0
    ruin_counts_reserves: Annotated[
        bool,
        Parameter(
            N_("Count the reserves in ruin"),
            N_("Settle the reserves' whole run-off at the start. Turned off, ruin knows new business alone."),
            shown=lambda company: (
                bool(company.balance_sheet) or any(line.held_reserve.amount for line in company.lines)
            ),
        ),
    ] = True
    market: Market = Market()
    investment: Investment = Investment()
    lines: tuple[Line, ...] = (Line(),)
    perils: tuple[Peril, ...] = ()
    balance_sheet: BalanceSheet | None = None
    regulator: Regulator = Regulator()
    plan: Plan = Plan()

    @model_validator(mode="before")
    @classmethod
    def _capital_beside_a_sheet_is_paid_in(cls, given: Any) -> Any:
        sheet = given.get("balance_sheet") if isinstance(given, dict) else None
        if isinstance(sheet, dict) and "own_funds" not in sheet and given.get("capital"):
            return given | {"balance_sheet": sheet | {"own_funds": given["capital"]}}
        return given

    @field_validator("market", "investment", "regulator", "plan", mode="before")
    @classmethod
    def _null_is_absent(cls, given: Any) -> Any:
        return {} if given is None else given

    @model_validator(mode="before")
    @classmethod
    def _lines_in_a_list(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        lines = given.get("lines", ())
        if not isinstance(lines, list | tuple):
            return given
        if len(lines) > MOST_LINES:
            raise ValueError(_("a company can have at most {limit} lines").format(limit=MOST_LINES))
        own = {key: given[key] for key in LINE_KEYS if key in given}
        for key, value in own.items() if lines else ():
            if value not in (None, {}, Line.model_fields[key].default):
                message = _("“{key}” stands beside “lines”: with lines, each holds its own")
                raise ValueError(message.format(key=key))
        rest = {key: value for key, value in given.items() if key not in own and key != "line_name"}
        return rest | {"lines": lines or ({"name": given.get("line_name", ""), **own},)}

    def check(self) -> None:
        names = [line.name.strip() for line in self.lines]
        if self.has_several_lines and not all(names):
            raise ValueError(_("line {number} needs a name").format(number=names.index("") + 1))
        for name in (name for place, name in enumerate(names) if name in names[:place]):
            raise ValueError(_("two lines are named “{name}”").format(name=name))
        if len(self.perils) > MOST_PERILS:
            raise ValueError(_("a company can have at most {limit} perils").format(limit=MOST_PERILS))
        if len({peril.name for peril in self.perils}) < len(self.perils):
            raise ValueError(_("each peril must have a name of its own"))
        for peril in (each for each in self.perils if each.line and self.has_several_lines):
            if peril.line not in (line.name for line in self.lines):
                message = _("the peril “{peril}” belongs to a line “{line}”, which the company does not have")
                raise ValueError(message.format(peril=peril.name, line=peril.line))

    def perils_of(self, line: Line) -> tuple[Peril, ...]:
        """Those that the line of this name pays for."""
        if not self.has_several_lines:
            return self.perils
        return tuple(each for each in self.perils if (each.line or self.lines[0].name) == line.name)

    @property
    def ratio_target(self) -> float | None:
        """The target solvency ratio in force. Without a balance sheet there is none unless it is typed."""
        return USUAL_TARGET_RATIO if self.target_ratio is None and self.balance_sheet else self.target_ratio

    @property
    def has_several_lines(self) -> bool:
        """For wording and layout alone: a company of one line never names it."""
        return len(self.lines) > 1

    @property
    def line(self) -> Line:
        """The only one, for what works on a line at a time. `core.editing.lines.alone` makes such a company."""
        if self.has_several_lines:
            raise UserError(_("The company has several lines, and this needs one of them."))
        return self.lines[0]

    def stored(self) -> dict[str, Any]:
        """For a file, which holds either the lines or the one line's keys."""
        if self.has_several_lines:
            return dict(self)
        line = {key: getattr(self.line, key) for key in LINE_KEYS}
        return line | {key: value for key, value in self if key != "lines"} | {"line_name": self.line.name}

    def line_key(self, index: int, key: str) -> str:
        """The usual spelling of a line's key, such as `premium.loading`, in this company."""
        return f"lines.{index}.{key}" if self.has_several_lines else key

    def with_changed_lines(self, changes: Mapping[int, Mapping[str, Any]]) -> Self:
        """With the fields of the lines at these places replaced. It checks nothing, so searches can afford it."""
        lines = (line.model_copy(update=changes[at]) if at in changes else line for at, line in enumerate(self.lines))
        return self.model_copy(update={"lines": tuple(lines)})

    @property
    def has_claims(self) -> bool:
        return any(line.claims for line in self.lines)

    @property
    def is_template(self) -> bool:
        """It asks for files, and has none yet."""
        held = (line.data.claims or line.data.premiums or line.reserve.triangle for line in self.lines)
        return any(line.awaits for line in self.lines) and not any(held)

    @property
    def is_complete(self) -> bool:
        """Every line has claims and a premium."""
        return all(line.claims and line.premium for line in self.lines)

    @property
    def expected_claims(self) -> float:
        return sum(line.expected_claims for line in self.lines)

    @property
    def premium_rate(self) -> float:
        return sum(line.premium_rate for line in self.lines)

    @property
    def expense_rate(self) -> float:
        return sum(line.expense_rate for line in self.lines)

    @property
    def loading(self) -> float:
        # A typed loading comes back to the digit.
        return super().loading if self.has_several_lines else self.line.loading

    @property
    def claim_rate(self) -> float:
        """Of all lines, per unit of time."""
        return sum(line.required_claims().rate for line in self.lines)

    @property
    def mean_claim(self) -> float:
        return self.expected_claims / self.claim_rate

    @property
    def periods_a_year(self) -> float:
        """Turns a rate per `time_unit` into a yearly one."""
        return DAYS_IN["year"] / DAYS_IN[self.time_unit]
