"""Runs an analysis by name, and gives its result as an answer or as JSON.

The window imports this before it shows, so whatever needs an engine is imported on use.
"""

import dataclasses
import datetime
import enum
import importlib
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from core.base.columns import Dates, Numbers
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.parameters.declaration import Section
from core.presentation.answer import Answer, Tone
from core.presentation.assumptions import without_verdict
from core.project import catalogue
from core.project.model import Project


def _module(name: str, part: str) -> Any:
    if name not in catalogue.ANALYSES:
        message = _("There is no analysis “{name}”. Choose one of: {choices}.")
        raise UserError(message.format(name=name, choices=", ".join(catalogue.ANALYSES)))
    return importlib.import_module(f"core.analyses.{name}.{part}")


def _inputs(project: Project, name: str) -> Project:
    from core.engines.outlook import with_own_funds

    return with_own_funds(project.inputs_of(name))


def run(project: Project, name: str, task: Task | None = None) -> Any:
    """The analysis's whole result: its first step, and then its refinement."""
    task = task or Task()
    return refined(project, name, first_result(project, name, task), task)


def first_result(project: Project, name: str, task: Task) -> Any:
    """Whole but for what `refined` adds, which a slider must not wait for."""
    return _module(name, "analysis").run(_inputs(project, name), task)


def refines(project: Project, name: str) -> bool:
    """A second step is for what the claims files leave open, unless the analysis says that it always has one."""
    module = _module(name, "analysis")
    has_files = any(line.data.claims for line in project.lines)
    return hasattr(module, "refine") and (has_files or getattr(module, "ALWAYS_REFINES", False))


def refined(project: Project, name: str, result: Any, task: Task) -> Any:
    """The result after the analysis's slower second step, or the same one where it has none."""
    return _module(name, "analysis").refine(_inputs(project, name), result, task) if refines(project, name) else result


def present(project: Project, name: str, result: Any) -> Answer:
    """The result as a page shows it, with what the analysis leaves out of the company."""
    from core.narrative.left_out import with_omissions

    inputs = _inputs(project, name)
    shown = with_omissions(without_verdict(_module(name, "presentation").present(inputs, result), inputs), inputs, name)
    return _with_single_stops(shown, project.currency) if project.currency.endswith(".") else shown


def _with_single_stops(shown: Answer, currency: str) -> Answer:
    """A unit such as "руб." ends a sentence with its own full stop."""

    def mended(text: str) -> str:
        return text.replace(f"{currency}.", currency)

    findings = [dataclasses.replace(each, text=mended(each.text)) for each in shown.findings]
    views = [dataclasses.replace(view, note=mended(view.note)) for view in shown.views]
    sentence, method = mended(shown.sentence), mended(shown.method)
    return dataclasses.replace(shown, findings=findings, views=views, sentence=sentence, method=method)


def answer(project: Project, name: str, task: Task | None = None) -> Answer:
    """Runs the analysis and presents its result."""
    return present(project, name, run(project, name, task))


def estimated_seconds(project: Project, name: str) -> float:
    """A rough forecast of the run's length; 0 for an analysis that is always quick."""
    estimate = getattr(_module(name, "analysis"), "estimated_seconds", None)
    return estimate(_inputs(project, name)) if estimate else 0.0


def published(project: Project, name: str, result: Any) -> dict[str, Any]:
    """The result as JSON, with what the page warns of and leaves out, so that a script gets no doubtful figure bare."""
    from core.narrative.left_out import left_out

    warnings = warnings_of(present(project, name, result))
    return as_json(result) | {"warnings": warnings, "left_out": list(left_out(project, name))}


def warnings_of(shown: Answer) -> list[str]:
    """The texts of the findings that warn, as the JSON lists them."""
    return [each.text for each in shown.findings if each.tone in (Tone.WARNING, Tone.BAD)]


def as_json(value: Any) -> Any:
    """A result in plain JSON types. Whatever is not a finite number becomes null."""
    if dataclasses.is_dataclass(value):
        shown = [each.name for each in dataclasses.fields(value) if each.metadata.get("json", True)]
        return {name: as_json(getattr(value, name)) for name in shown}
    if isinstance(value, Section | Mapping):
        return {str(key): as_json(item) for key, item in dict(value).items()}
    if isinstance(value, Numbers | Dates):
        return value.as_list(slice(None))
    if isinstance(value, np.ndarray | np.generic):
        return as_json(value.tolist())
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, enum.Enum):
        return value.value
    if isinstance(value, datetime.date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value
