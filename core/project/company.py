"""The company model that feeds every page."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import model_validator

from core.base.errors import UserError
from core.base.i18n import N_, _
from core.experience.claims import Claims
from core.experience.observation import DAYS_IN
from core.parameters.declaration import Parameter, Section, Unit, share, yearly_variation
from core.project.business import LINE_KEYS, Business, Line, Premium

MOST_LINES = 50

TimeUnit = Literal["day", "month", "year"]
TIME_UNITS = {"day": N_("Day"), "month": N_("Month"), "year": N_("Year")}


class Market(Section):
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


class Company(Business):
    """With one line, the company holds that line's keys and `lines` is empty. `book` gives the lines either way."""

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
    market: Market = Market()
    investment: Investment = Investment()
    line_name: str = ""
    """Of the only line."""
    lines: tuple[Line, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _one_line_is_the_company(cls, given: Any) -> Any:
        lines = given.get("lines") if isinstance(given, dict) else None
        if not (isinstance(lines, list | tuple) and lines):
            return given
        for key in LINE_KEYS:
            if given.get(key) not in (None, {}, Business.model_fields[key].default):
                message = _("“{key}” stands beside “lines”: with lines, each holds its own")
                raise ValueError(message.format(key=key))
        if len(lines) > MOST_LINES:
            raise ValueError(_("a company can have at most {limit} lines").format(limit=MOST_LINES))
        if len(lines) > 1 or not isinstance(lines[0], dict | Line) or set(dict(lines[0])) - set(Line.model_fields):
            return given
        line = dict(lines[0])
        return {**given, "lines": (), "line_name": line.pop("name", ""), **line}

    def check(self) -> None:
        names = [line.name.strip() for line in self.lines]
        if not all(names):
            raise ValueError(_("line {number} needs a name").format(number=names.index("") + 1))
        for name in (name for place, name in enumerate(names) if name in names[:place]):
            raise ValueError(_("two lines are named “{name}”").format(name=name))

    @property
    def book(self) -> tuple[Line, ...]:
        own = {key: getattr(self, key) for key in LINE_KEYS}
        return self.lines or (Line.model_construct(name=self.line_name, **own),)

    def stored(self) -> dict[str, Any]:
        """For a file, which holds either the lines or the one line's keys."""
        unused = (*LINE_KEYS, "line_name") if self.lines else ("lines",)
        return {key: value for key, value in self if key not in unused}

    def line_key(self, index: int, key: str) -> str:
        """Where a line's key, such as `premium.loading`, stands in this company."""
        return f"lines.{index}.{key}" if self.lines else key

    @property
    def has_claims(self) -> bool:
        return any(line.claims for line in self.book)

    @property
    def is_template(self) -> bool:
        """It asks for files, and has none yet."""
        held = (line.data.claims or line.data.premiums or line.reserve.triangle for line in self.book)
        return any(line.awaits for line in self.book) and not any(held)

    @property
    def is_complete(self) -> bool:
        """Every line has claims and a premium."""
        return all(line.claims and line.premium for line in self.book)

    def required_claims(self) -> Claims:
        self._require_one_line()
        return super().required_claims()

    def required_premium(self) -> Premium:
        self._require_one_line()
        return super().required_premium()

    def _require_one_line(self) -> None:
        if self.lines:
            raise UserError(_("The company has several lines, and this needs one of them."))

    @property
    def expected_claims(self) -> float:
        return sum(line.expected_claims for line in self.lines) if self.lines else super().expected_claims

    @property
    def premium_rate(self) -> float:
        return sum(line.premium_rate for line in self.lines) if self.lines else super().premium_rate

    @property
    def expense_rate(self) -> float:
        return sum(line.expense_rate for line in self.lines) if self.lines else super().expense_rate

    @property
    def claim_rate(self) -> float:
        """Of all lines, per unit of time."""
        return sum(line.required_claims().rate for line in self.book)

    @property
    def mean_claim(self) -> float:
        return self.expected_claims / self.claim_rate

    @property
    def periods_a_year(self) -> float:
        """Turns a rate per `time_unit` into a yearly one."""
        return DAYS_IN["year"] / DAYS_IN[self.time_unit]


class Scenario(Company):
    """The company's parameters, without its files, pinned under a name."""

    name: str
