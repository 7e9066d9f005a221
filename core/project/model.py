"""The project itself."""

import datetime
import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import ValidationError, ValidationInfo, field_validator, model_validator

from core.base.i18n import N_, _
from core.experience.expected_files import CompanyFile
from core.experience.on_level import claim_sample
from core.parameters import keys
from core.parameters.declaration import Parameter, Section
from core.parameters.refusals import InvalidValue, explain
from core.project import catalogue
from core.project.business import LINE_KEYS
from core.project.company import Company
from core.project.following import following
from core.project.formats import current_key, upgraded
from core.project.outlook import MOST_STRESSES, Stress
from core.project.report_layout import ReportLayout
from core.project.scenario import Scenario, after_edit, from_copy, key_of
from core.project.spelling import in_full, spelled_out, split_line_key

_NO_LAYOUT = ReportLayout()
_SAMPLE_KEY = "claims.size.values"

SHEET_KEYS = ("balance_sheet", "regulator")
"""With the premium's `SHEET_DETAILS`, they reach every page that knows the capital, as that is own funds."""
SHEET_DETAILS = ("premium.last_year", "premium.provision", "reserve.ceded")

COMPANY_KEYS = (
    "capital",
    "target",
    "claims",
    "common_variation",
    "premium",
    "market",
    "investment",
    "reinsurance",
    "perils",
    "reserve",
    "segment",
    "growth",
    *SHEET_KEYS,
    "target_ratio",
    "plan",
)
"""A line's keys stand for those of every line."""
FLOW_KEYS = COMPANY_KEYS[: COMPANY_KEYS.index("reserve")]
"""All that bears on new business."""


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
    as_released: ClassVar[dict[str, Any]] = {}
    """The values with which settings that format 1 lacked give the figures that it gave."""

    def asked_of(self, project: Company) -> Self:
        """With whatever is left to suit the company filled in."""
        return self

    def company_keys(self) -> tuple[str, ...]:
        """The company's sections and single parameters that affect the analysis. Its page names the rest."""
        return FLOW_KEYS

    def other_analyses(self) -> tuple[str, ...]:
        """Those whose settings it reads too."""
        return ()

    def idle_fields(self, company: Company) -> tuple[str, ...]:
        """Its own fields that do not matter for this company, which forms and reports leave out."""
        return ()

    def ignored_keys(self) -> tuple[str, ...]:
        """What does not affect it inside those sections, such as `claims.variation`."""
        return ()

    def alternatives(self, project: "Project") -> dict[str, "Project"]:
        """Variants of the company that the settings keep by name. A report says how each one differs."""
        return {}


Settings = TypeVar("Settings", bound=AnalysisSettings)


class Project(Company):
    """The company with its settings, scenarios and stresses: one immutable, validated value."""

    format: Literal[3] = 3
    name: Annotated[
        str,
        Parameter(N_("Project name"), N_("It tells this project from others, and stands under the title of a report.")),
    ] = ""
    currency: Annotated[
        str, Parameter(N_("Currency unit"), N_("A name for the unit of all amounts. It converts nothing."))
    ] = ""
    valuation_date: Annotated[
        datetime.date | None,
        Parameter(N_("Valuation date"), N_("The day to which the balance sheet refers."), when_empty=N_("not given")),
    ] = None
    stresses: tuple[Stress, ...] = ()
    """With none, the Stress tests page tries the usual ones."""
    placeholders: tuple[str, ...] = ()
    """Keys whose values the program made up. Editing one removes it."""
    company_files: tuple[CompanyFile, ...] = ()
    """How the holdings, the curve and the tables of events were read, and which of them a template awaits."""
    scenarios: tuple[Scenario, ...] = ()
    report: ReportLayout = ReportLayout()
    analyses: dict[str, Any] = {}  # noqa: RUF012 - pydantic copies defaults

    @model_validator(mode="before")
    @classmethod
    def _upgraded(cls, given: Any) -> Any:
        return upgraded(given) if isinstance(given, dict) else given

    @field_validator("scenarios", mode="before")
    @classmethod
    def _copies_as_changes(cls, given: Any, info: ValidationInfo) -> Any:
        """A scenario may be written as a whole company, as formats 1 and 2 had it."""
        found = list(given) if isinstance(given, list | tuple) else []
        for place, each in enumerate(found):
            if isinstance(each, dict) and each.keys() & {*Company.model_fields, *LINE_KEYS}:
                if not Company.model_fields.keys() <= info.data.keys():
                    return ()  # The project's own company is refused first.
                try:
                    found[place] = from_copy(each, Company.model_construct(**info.data))
                except ValidationError as error:
                    raise explain(error, each, f"scenarios.{place}") from error
        return found or given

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
        super().check()
        names = [scenario.name for scenario in self.scenarios]
        if len(set(names)) < len(names):
            raise ValueError(_("each scenario must have a name of its own"))
        if len(self.stresses) > MOST_STRESSES:
            raise ValueError(_("a project can have at most {limit} stresses").format(limit=MOST_STRESSES))
        if len({stress.name for stress in self.stresses}) < len(self.stresses):
            raise ValueError(_("each stress must have a name of its own"))

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> Self:
        """Raises `InvalidValue`, which names the key and the cause."""
        try:
            return cls.model_validate(content)
        except ValidationError as error:
            refusal = explain(error, content)
            if not refusal.key.endswith(_SAMPLE_KEY) or error.errors()[0]["type"] != "missing":
                raise _as_spelled(refusal, content) from error
        # A law that rests on a sample may leave it out, and then takes the project's claims.
        line_key = refusal.key.removesuffix(_SAMPLE_KEY).rstrip(".")
        data = dict(keys.lookup(content, line_key)).get("data", {})
        register = cls.from_dict({"data": data}).line.data.claims
        if register is None:
            raise _as_spelled(refusal, content)
        return cls.from_dict(keys.assign(dict(content), refusal.key, claim_sample(register)))

    def with_released_rules(self) -> Self:
        """As a format 1 project with the same content would be."""
        rules = {name: catalogue.settings_class(name).as_released for name in catalogue.ANALYSES}
        return self.edited({f"analyses.{name}.{key}": rules[name][key] for name in rules for key in rules[name]})

    def settings(self, kind: type[Settings]) -> Settings:
        return self.analyses.get(kind.analysis) or kind()

    def get(self, key: str) -> Any:
        """The value in force at a dotted key, be it typed, a default, or one that follows from others."""
        key = in_full(self, current_key(key))
        if key == "target_ratio":
            return self.ratio_target
        if key.endswith(("premium.loading", "premium.rate")) and not key.startswith("analyses."):
            line = keys.lookup(self, key.rpartition("premium.")[0].rstrip("."))
            if line.claims and line.premium:
                return line.loading if key.endswith("loading") else line.premium_rate
        if key.endswith(("reserve.amount", "reserve.variation")) and key.startswith("lines."):
            line_key, _section, name = key.rsplit(".", 2)
            return getattr(keys.lookup(self, line_key).held_reserve, name)
        return keys.lookup(self._with_settings_for([key]), key)

    def edited(self, changes: Mapping[str, Any]) -> Self:
        """A new project with the values at these dotted keys replaced, all at once. See `spelled_out`.

        Its scenarios keep the earlier values, unless the edit is of the scenarios themselves.
        """
        edited = self._edited(self._in_scenarios(changes))
        if not self.scenarios or any(keys.within(key, "scenarios") for key in changes):
            return edited
        kept = after_edit(self.scenarios, self, edited, type(self)._edited, edited.placeholders)
        return edited.model_copy(update={"scenarios": kept})

    def _in_scenarios(self, changes: Mapping[str, Any]) -> Mapping[str, Any]:
        """`scenarios.0.capital`, from when a scenario was a whole company, sets that key among its changes."""
        restated: dict[str, Any] = {}
        for key, value in changes.items():
            found = re.fullmatch(r"scenarios\.(\d+)\.(?!(?:name|changes|other_lines)\b)(.+)", key)
            if not found or int(found[1]) >= len(self.scenarios):
                restated[key] = value
                continue
            held = restated.setdefault(f"scenarios.{found[1]}.changes", dict(self.scenarios[int(found[1])].changes))
            for place, own in map(split_line_key, spelled_out(self, found[2])):
                held[key_of(self.lines[place or 0].name, own) if own.partition(".")[0] in LINE_KEYS else own] = value
        return restated

    def _edited(self, changes: Mapping[str, Any]) -> Self:
        changes = {spelled: value for key, value in changes.items() for spelled in spelled_out(self, current_key(key))}
        changes |= self._about_own_funds(changes) | self._perils_following(changes)
        draft: Any = self._with_settings_for(list(changes))
        for key, value in changes.items():
            try:
                draft = keys.assign(draft, in_full(self, key), self._keeping_rules(key, value))
            except InvalidValue as error:
                raise InvalidValue.unknown(key) from error
        if "placeholders" not in changes:
            made_up = tuple(key for key in self.placeholders if not any(keys.overlap(key, other) for other in changes))
            draft = keys.assign(draft, "placeholders", made_up)
        edited = self.from_dict(draft)
        entailed = dict(following(self, edited, changes))
        return edited._edited(entailed | {"placeholders": edited.placeholders}) if entailed else edited

    def _about_own_funds(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Adding a balance sheet clears the capital. One that is set afterwards is reached by paying cash in or out."""
        touched = any(keys.within(key, "balance_sheet") for key in changes)
        if not (touched or self.balance_sheet) or changes.get("balance_sheet", True) is None:
            return {}
        if "capital" in changes:
            return {"capital": changes["capital"] or 0.0, "balance_sheet.own_funds": changes["capital"]}
        if "balance_sheet.own_funds" in changes and self.capital:
            return {"capital": changes["balance_sheet.own_funds"] or 0.0}
        return {"capital": 0.0} if self.balance_sheet is None or "balance_sheet" in changes else {}

    def _perils_following(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """A peril stays with its line when that is renamed."""
        if not self.perils or "perils" in changes:
            return {}
        keys_of_names = (
            self.line_key(at, "name") if self.has_several_lines else "line_name" for at in range(len(self.lines))
        )
        renamed = {
            line.name: changes[key] for line, key in zip(self.lines, keys_of_names, strict=True) if key in changes
        }
        return {f"perils.{at}.line": renamed[each.line] for at, each in enumerate(self.perils) if each.line in renamed}

    def _keeping_rules(self, key: str, value: Any) -> Any:
        """A script that replaces an analysis's settings whole knows nothing of those added since."""
        if not (isinstance(value, dict) and key in (f"analyses.{name}" for name in catalogue.ANALYSES)):
            return value
        settings = self.get(key)
        return {name: getattr(settings, name) for name in settings.as_released} | value

    def inputs_of(self, analysis: str) -> Self:
        """All that the analysis may read. Its result is current for as long as this stays equal."""
        own = self.get(f"analyses.{analysis}")
        others = {name: self.get(f"analyses.{name}") for name in own.other_analyses() if name in catalogue.ANALYSES}
        return self.model_copy(update={"analyses": {analysis: own, **others}, "report": _NO_LAYOUT})

    def _with_settings_for(self, wanted: list[str]) -> Self:
        names = {key.split(".")[1] for key in wanted if key.startswith("analyses.")} - set(self.analyses)
        defaults = {name: catalogue.settings_class(name)() for name in names if name in catalogue.ANALYSES}
        return self.model_copy(update={"analyses": self.analyses | defaults}) if defaults else self


def _as_spelled(refusal: InvalidValue, content: Mapping[str, Any]) -> InvalidValue:
    """The only line is not named."""
    lines = content.get("lines")
    if isinstance(lines, list | tuple) and len(lines) == 1 and refusal.key.startswith("lines.0."):
        return InvalidValue(refusal.key.removeprefix("lines.0."), refusal.reason)
    return refusal
