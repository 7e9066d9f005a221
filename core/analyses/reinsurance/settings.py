from typing import Annotated, ClassVar

from core.analyses.reinsurance.places import under
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.parameters.declaration import Parameter, Section, Unit
from core.presentation.change import Change
from core.project.company import Company
from core.project.model import FLOW_KEYS, AnalysisSettings, Project
from core.project.treaties import Layer, Reinsurance

MOST_PROGRAMMES = 8
_KEY = "analyses.reinsurance.programmes"


class Programme(Section):
    """Treaties kept under a name. Unlike a scenario, it is always tried on today's company."""

    name: str
    lines: dict[str, Reinsurance]
    """By the line's name. A line that is not here keeps the treaties that it has."""
    perils: dict[str, tuple[Layer, ...]] = {}  # noqa: RUF012 - pydantic copies defaults
    """Their layers, by the peril's name and likewise."""

    def check(self) -> None:
        for layers in self.perils.values():
            Reinsurance.model_construct(layers=layers)

    def treaties(self, project: Project) -> dict[int, Reinsurance]:
        named = ((at, each.name) for at, each in enumerate(project.perils, len(project.lines)))
        perils = {at: Reinsurance(layers=self.perils[name]) for at, name in named if name in self.perils}
        if len(self.lines) == 1 and not project.has_several_lines:
            return dict(enumerate(self.lines.values())) | perils
        return {at: self.lines[line.name] for at, line in enumerate(project.lines) if line.name in self.lines} | perils


class Settings(AnalysisSettings):
    """What the Reinsurance page lets the user choose."""

    analysis: ClassVar[str] = "reinsurance"
    heading: ClassVar[str] = N_("Reinsurance")
    question: ClassVar[str] = N_("Is this programme worth its price, and what should we buy?")
    example: ClassVar[str] = "three-lines"

    cost_of_capital: Annotated[
        float,
        Parameter(
            N_("Cost of capital"),
            N_("What the owners ask each year for a unit of capital, beyond what it earns when invested."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
            slider=(0, 0.3),
        ),
    ] = 0.1
    largest_ceded_share: Annotated[
        float,
        Parameter(
            N_("Largest ceded share"),
            N_("The largest quota share that the company may cede."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
            rare=True,
        ),
    ] = 0.5
    line: Annotated[
        str, Parameter(N_("Line of business"), N_("The line whose programmes are searched. Left empty, the first."))
    ] = ""
    programmes: tuple[Programme, ...] = ()

    def check(self) -> None:
        if len({each.name for each in self.programmes}) < len(self.programmes):
            raise ValueError(_("each programme must have a name of its own"))
        if len(self.programmes) > MOST_PROGRAMMES:
            raise ValueError(_("at most {limit} programmes can be kept").format(limit=MOST_PROGRAMMES))

    def company_keys(self) -> tuple[str, ...]:
        return (*FLOW_KEYS, "reserve", "target_ratio")

    def other_analyses(self) -> tuple[str, ...]:
        return ("one_year",)

    def idle_fields(self, company: Company) -> tuple[str, ...]:
        return () if company.has_several_lines else ("line",)

    def alternatives(self, project: Project) -> dict[str, Project]:
        return {each.name: under(project, each.treaties(project)) for each in self.programmes}

    def line_in(self, project: Project) -> int:
        names = [line.name for line in project.lines]
        if self.line and project.has_several_lines and self.line not in names:
            raise UserError(_("The company has no line “{name}”.").format(name=self.line))
        return names.index(self.line) if self.line in names else 0

    def keeping(self, project: Project, name: str) -> Change:
        """A programme of the same name gives way."""
        if not name.strip():
            raise UserError(_("A programme needs a name."))
        lines = {line.name: line.reinsurance for line in project.lines}
        kept = Programme(name=name.strip(), lines=lines, perils={each.name: each.layers for each in project.perils})
        return Change(_("Keep the programme"), {_KEY: (*self._without(kept.name), kept)})

    def removing(self, name: str) -> Change:
        return Change(_("Remove the programme"), {_KEY: self._without(name)})

    def _without(self, name: str) -> tuple[Programme, ...]:
        return tuple(each for each in self.programmes if each.name != name)
