"""What the company owns, what it owes beside its provisions, and who reinsures it."""

import re
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import create_model, field_validator

from core.base import formatting
from core.base.i18n import N_, _
from core.parameters.declaration import Parameter, Section, Unit

MOST_ASSETS = 100_000
LONGEST_TERM = 150

AssetKind = Literal[
    "cash", "government_bond", "bond", "equity", "other_equity", "property", "receivable", "overdue_receivable", "other"
]
ASSET_KINDS: dict[str, str] = {
    "cash": N_("Cash at bank"),
    "government_bond": N_("State bonds"),
    "bond": N_("Other bonds"),
    "equity": N_("Listed shares"),
    "other_equity": N_("Other shares and funds"),
    "property": N_("Real estate"),
    "receivable": N_("Receivables"),
    "overdue_receivable": N_("Overdue receivables"),
    "other": N_("Other assets"),
}
TRADED = ("equity", "other_equity", "government_bond", "bond", "cash")
"""The kinds of asset among which advice moves value."""
STEP_LETTERS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")
"""A rating for each credit quality step."""

_MOODYS = {"AAA": 0, "AA": 1, "A": 2, "BAA": 3, "BA": 4, "CAA": 6, "CA": 6}
_STEPS = _MOODYS | {letters: step for step, letters in enumerate(STEP_LETTERS)} | dict.fromkeys(("CC", "C", "D"), 6)


def credit_step(rating: int | str | None) -> int | None:
    """The credit quality step, 0 to 6, of a step or an agency's letters such as A− or Baa2. None is unrated."""
    text = "" if rating is None else str(rating).strip().upper()
    if text in ("", "NR", "UNRATED"):
        return None
    if text in tuple("0123456"):
        return int(text)
    if (step := _STEPS.get(re.sub(r"[-+−–123]$", "", text))) is None:
        message = _("“{rating}” is neither a step from 0 to 6 nor an international rating such as A− or Baa2")
        raise ValueError(message.format(rating=rating))
    return step


def _in_its_dialog(_section: Any) -> bool:
    return False


Rating = Annotated[
    int | str | None,
    Parameter(
        N_("Rating"),
        N_("An international agency's letters, or a credit quality step from 0 to 6."),
        when_empty=N_("unrated"),
    ),
]
_YIELD = Parameter(
    N_("Yield"),
    N_("What the asset is expected to earn in a year, price changes included."),
    unit=Unit.PERCENT,
    above=-1,
    at_most=1,
    when_empty=N_("the curve's rate"),
)

if TYPE_CHECKING:
    _Yielding = Section
else:
    # The key is a word that Python keeps for itself.
    _Yielding = create_model("_Yielding", __base__=Section, **{"yield": (Annotated[float | None, _YIELD], None)})


class Asset(_Yielding):
    """A holding, or the total of a kind."""

    heading: ClassVar[str] = N_("Asset")

    name: Annotated[str, Parameter(N_("Name"), N_("What it is called in tables and reports."))] = ""
    kind: Annotated[
        AssetKind,
        Parameter(
            N_("Kind of asset"),
            N_("It decides which risks the asset bears. Deposits and loans count as other bonds."),
            choices=ASSET_KINDS,
        ),
    ]
    value: Annotated[float, Parameter(N_("Market value"), N_("At the valuation date."), unit=Unit.MONEY, at_least=0)]
    duration: Annotated[
        float | None,
        Parameter(
            N_("Duration"),
            N_("A bond counts as one payment, due after this time."),
            unit_text=N_("years"),
            at_least=0,
            when_empty=N_("none"),
        ),
    ] = None
    rating: Rating = None
    issuer: Annotated[
        str, Parameter(N_("Issuer"), N_("Rows of one issuer count together. A row without one is a well-spread fund."))
    ] = ""
    currency: Annotated[
        str, Parameter(N_("Foreign currency"), N_("Leave it empty for an asset in the company's own currency."))
    ] = ""

    @field_validator("issuer", "currency", "name", mode="before")
    @classmethod
    def _null_is_empty(cls, given: Any) -> Any:
        return "" if given is None else given

    def check(self) -> None:
        credit_step(self.rating)
        if (self.duration or 0) > LONGEST_TERM:
            message = _("a duration is in years, and {duration} is too long: was it typed in days?")
            raise ValueError(message.format(duration=formatting.number(self.duration or 0)))


class Curve(Section):
    """Yearly compounded spot rates, straight between the terms and flat outside them. Empty, every rate is zero."""

    heading: ClassVar[str] = N_("Risk-free curve")

    years: Annotated[
        tuple[float, ...],
        Parameter(
            N_("Terms"),
            N_("The terms of the curve, ascending."),
            unit_text=N_("years"),
            above=0,
            at_most=LONGEST_TERM,
            shown=_in_its_dialog,
        ),
    ] = ()
    rates: Annotated[
        tuple[float, ...],
        Parameter(
            N_("Spot rates"),
            N_("The risk-free rate at each term, compounded yearly."),
            unit=Unit.PERCENT,
            at_least=-0.2,
            below=1,
            shown=_in_its_dialog,
        ),
    ] = ()

    def check(self) -> None:
        if len(self.years) != len(self.rates):
            raise ValueError(_("the curve needs one rate for each term"))
        if any(later <= earlier for earlier, later in pairwise(self.years)):
            raise ValueError(_("the curve's terms must ascend"))


class Reinsurer(Section):
    """A counterparty of the treaties, whose default the SCR charges for."""

    heading: ClassVar[str] = N_("Reinsurer")

    name: Annotated[str, Parameter(N_("Name"), N_("What it is called in tables and reports."))] = ""
    rating: Rating = None
    share: Annotated[
        float,
        Parameter(
            N_("Share of the treaties"),
            N_("Its part of all the company's reinsurance."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
        ),
    ] = 1.0

    def check(self) -> None:
        credit_step(self.rating)


class BalanceSheet(Section):
    """With it, the company's capital is its own funds. The provisions come from the lines."""

    heading: ClassVar[str] = N_("Balance sheet")

    assets: tuple[Asset, ...] = ()
    other_liabilities: Annotated[
        float,
        Parameter(
            N_("Other liabilities"),
            N_("All that the company owes beside its technical provisions."),
            unit=Unit.MONEY,
            at_least=0,
            slider=True,
        ),
    ] = 0.0
    own_funds: Annotated[
        float | None,
        Parameter(
            N_("Own funds brought to"),
            N_("Cash is paid in or out until own funds are this. Setting the capital sets it."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("as the sheet gives"),
            shown=_in_its_dialog,
        ),
    ] = None
    curve: Curve = Curve()
    reinsurers: tuple[Reinsurer, ...] = ()

    @field_validator("curve", mode="before")
    @classmethod
    def _one_rate_is_flat(cls, given: Any) -> Any:
        return {} if given is None else {"years": (1,), "rates": (given,)} if type(given) in (int, float) else given

    @field_validator("assets", mode="before")
    @classmethod
    def _not_too_many(cls, given: Any) -> Any:
        if isinstance(given, list | tuple) and len(given) > MOST_ASSETS:
            message = _("a balance sheet can have at most {limit} assets: add up the small ones by kind")
            raise ValueError(message.format(limit=formatting.count(MOST_ASSETS)))
        return given

    def check(self) -> None:
        if (total := sum(each.share for each in self.reinsurers)) > 1 + 1e-9:
            message = _("the reinsurers' shares must not add up to more than 100 %, and they add up to {total}")
            raise ValueError(message.format(total=formatting.percent(total)))
        if len({each.name for each in self.reinsurers}) < len(self.reinsurers):
            raise ValueError(_("each reinsurer must have a name of its own"))
