"""The project itself."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import ValidationError, field_validator

from core.base.i18n import N_, _
from core.project import catalogue, keys
from core.project.company import Company, Scenario
from core.project.observation import claim_sample
from core.project.parameters import Parameter, Section
from core.project.refusals import InvalidValue, explain
from core.project.series import Data

FORMAT = 1
_SAMPLE_KEY = "claims.size.values"

COMPANY_KEYS = ("capital", "target", "claims", "premium", "market", "investment", "reinsurance")


class AnalysisSettings(Section):
    """The base of each analysis's `Settings`, which also tell the rest of the program about the analysis."""

    analysis: ClassVar[str]
    """Its name in the catalogue."""
    question: ClassVar[str]
    """What it answers, in one line. `heading` is its title."""
    example: ClassVar[str] = "kasko"
    """The bundled example that shows it."""
    live: ClassVar[bool] = False
    """Fast enough to follow a slider."""

    def company_keys(self) -> tuple[str, ...]:
        """The company's sections and single parameters that affect the analysis."""
        return COMPANY_KEYS


Settings = TypeVar("Settings", bound=AnalysisSettings)


class Project(Company):
    format: Literal[1] = 1
    name: Annotated[str, Parameter(N_("Project name"), N_("The title of reports."))] = ""
    currency: Annotated[
        str, Parameter(N_("Currency unit"), N_("A name for the unit of all amounts. It converts nothing."))
    ] = ""
    placeholders: tuple[str, ...] = ()
    """Keys whose values the program made up. Editing one removes it."""
    scenarios: tuple[Scenario, ...] = ()
    analyses: dict[str, Any] = {}  # noqa: RUF012 - pydantic copies defaults
    data: Data = Data()

    @field_validator("analyses")
    @classmethod
    def _typed_settings(cls, given: dict[str, Any]) -> dict[str, AnalysisSettings]:
        typed = {}
        for name, settings in given.items():
            if name not in catalogue.ANALYSES:
                raise InvalidValue.unknown(f"analyses.{name}")
            kind = catalogue.settings_class(name)
            try:
                typed[name] = kind.model_validate(settings)
            except ValidationError as error:
                raise explain(error, settings, f"analyses.{name}") from error
        return typed

    def check(self) -> None:
        names = [scenario.name for scenario in self.scenarios]
        if len(set(names)) < len(names):
            raise ValueError(_("each scenario must have a name of its own"))

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> Self:
        """Raises `InvalidValue`, which names the key and the cause."""
        try:
            return cls.model_validate(content)
        except ValidationError as error:
            refusal = explain(error, content)
            if refusal.key != _SAMPLE_KEY or error.errors()[0]["type"] != "missing":
                raise refusal from error
        # A law that rests on a sample may leave it out, and then takes the project's claims.
        register = cls.from_dict({"data": content.get("data", {})}).data.claims
        if register is None:
            raise refusal
        return cls.from_dict(keys.assign(dict(content), _SAMPLE_KEY, claim_sample(register)))

    def settings(self, kind: type[Settings]) -> Settings:
        return self.analyses.get(kind.analysis) or kind()

    def get(self, key: str) -> Any:
        """The value at a dotted key, defaults included. The loading and the premium rate are both always known."""
        if self.claims and self.premium and key in ("premium.loading", "premium.rate"):
            return self.loading if key == "premium.loading" else self.premium_rate
        return keys.lookup(self._with_settings_for([key]), key)

    def edited(self, changes: Mapping[str, Any]) -> Self:
        """A new project with the values at these dotted keys replaced, all at once."""
        draft: Any = self._with_settings_for(list(changes))
        for key, value in changes.items():
            draft = keys.assign(draft, key, value)
        if "placeholders" not in changes:
            made_up = tuple(key for key in self.placeholders if not any(keys.overlap(key, other) for other in changes))
            draft = keys.assign(draft, "placeholders", made_up)
        return self.from_dict(draft)

    def inputs_of(self, analysis: str) -> Self:
        """All that the analysis may read. Its result is current for as long as this stays equal."""
        own = self.get(f"analyses.{analysis}")
        return self.model_copy(update={"analyses": {analysis: own}})

    def _with_settings_for(self, wanted: list[str]) -> Self:
        names = {key.split(".")[1] for key in wanted if key.startswith("analyses.")} - set(self.analyses)
        defaults = {name: catalogue.settings_class(name)() for name in names if name in catalogue.ANALYSES}
        return self.model_copy(update={"analyses": self.analyses | defaults}) if defaults else self
