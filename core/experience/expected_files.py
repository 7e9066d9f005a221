"""A place for a data file in a line or in the company: how the file is read, and what is then made of it."""

from typing import Any, Literal

from core.base.i18n import N_, _
from core.data.balance.choices import BalanceChoices
from core.data.choices import Choices
from core.data.triangles.choices import TriangleChoices
from core.parameters.declaration import Section

Kind = Literal["claims", "premiums", "triangle"]
KINDS: dict[Kind, str] = {"claims": N_("Claims"), "premiums": N_("Premiums"), "triangle": N_("Triangle")}
CompanyKind = Literal["assets", "curve", "events"]
"""The files that belong to no single line, in the order in which they are taken."""
_COMPANY_KINDS = {"assets": N_("Assets"), "curve": N_("Risk-free curve"), "events": N_("Events")}

OF_REGISTER = ("threshold", "tail_start", "index", "exposure_file")
OF_TRIANGLE = ("basis", "share", "method", "loss_ratio", "diagonals", "tail")
_SHAPED: dict[str, Any] = {"history": dict, "start": str, "years": int | float}


class LawRule(Section):
    """The law that is fitted to the claims."""

    name: str = "empirical"
    threshold: float = 0.0
    tail_start: float | None = None
    components: int | None = None
    degree: int | None = None
    logarithmic: bool = True


class ExpectedFile(Section):
    """A file that a template awaits, with the choices by which to read it."""

    kind: Kind
    file: str = ""
    """The name of the last file. Lines that name the same one share a file."""
    choices: dict[str, Any] = {}  # noqa: RUF012 - pydantic copies defaults
    kept: dict[str, Any] = {}  # noqa: RUF012
    """The settings of the register or the triangle that hold for any file."""
    law: LawRule = LawRule()
    largest: float | None = None
    variation: float | None = None
    """None estimates it from the file."""
    sets_reserve: bool = True
    sets_variation: bool = True
    """The reserve, and its variation, are to follow the new triangle, whatever was typed."""

    def __hash__(self) -> int:
        return hash((self.kind, self.file))

    def check(self) -> None:
        self.how()
        for name, value in self.kept.items():
            if name not in (*OF_REGISTER, *OF_TRIANGLE) and not isinstance(value, _SHAPED.get(name, ())):
                raise ValueError(_("“{key}” is not a setting that a template keeps").format(key=name))

    def how(self) -> Choices:
        return (TriangleChoices if self.kind == "triangle" else Choices).from_json(self.choices)


class CompanyFile(Section):
    """Holdings, a curve or a peril's table of events, with the choices by which to read the next such file."""

    kind: CompanyKind
    peril: str = ""
    file: str = ""
    choices: dict[str, Any] = {}  # noqa: RUF012 - pydantic copies defaults
    awaited: bool = False
    kept: dict[str, Any] = {}  # noqa: RUF012
    """While it is awaited, the other fields of the balance sheet or of the peril that it will make."""

    def __hash__(self) -> int:
        return hash((self.kind, self.peril))

    def check(self) -> None:
        self.how()

    def how(self) -> BalanceChoices:
        return BalanceChoices.from_json(self.choices)

    @property
    def title(self) -> str:
        return ": ".join(filter(None, (_(_COMPANY_KINDS[self.kind]), self.peril)))
