"""Puts calibrations into a project, and works out again those whose series it holds."""

import dataclasses
import math
from typing import Any

from core.analyses.dfa.calibration.outcome import Calibration
from core.analyses.dfa.line_settings import Experience
from core.analyses.dfa.settings import KEY, Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.parameters.declaration import Section
from core.parameters.refusals import InvalidValue
from core.project.economy import Economy, History
from core.project.model import Project

BLOCKS = tuple(Economy.model_fields)
_OBSERVED = ("start", "elapsed")


def economy_calibration(block: str, history: History) -> Calibration:
    # scipy.stats takes most of a second to load, which a plan without series should not pay.
    from core.analyses.dfa.calibration.economy import calibrate

    return calibrate(block, history)


def line_calibration(settings: Settings, name: str, frequency_law: str, experience: Experience) -> Calibration:
    """A line's claims model as fitted to its monthly experience."""
    from core.analyses.dfa.calibration.lines import calibrate_line

    fitted = calibrate_line(experience, frequency_law, settings.economy.inflation.history)
    return dataclasses.replace(fitted, line=name)


def economy_edits(project: Project, block: str, history: History) -> tuple[Calibration, dict[str, Any]]:
    """The estimates, and the edits that put them and their series into the project."""
    fitted = economy_calibration(block, history)
    edits = {f"{KEY}.economy.{block}.{name}": value for name, value in (fitted.values | {"history": history}).items()}
    try:
        project.edited(edits)
    except InvalidValue as error:
        message = _("The estimates lie outside the model's range, so check the column and its units. {cause}")
        raise UserError(message.format(cause=error)) from error
    return fitted, edits


def stored_calibrations(settings: Settings) -> tuple[Calibration, ...]:
    found = [
        _compared(economy_calibration(block, section.history), section)
        for block, section in settings.economy
        if section.history
    ]
    found += [
        _compared(line_calibration(settings, line.name, line.frequency_law, line.experience), line)
        for line in settings.lines
        if line.experience
    ]
    return tuple(found)


def _compared(fitted: Calibration, section: Section) -> Calibration:
    estimates = {name: value for name, value in fitted.values.items() if name not in _OBSERVED}
    same = all(math.isclose(getattr(section, name), value, rel_tol=1e-5) for name, value in estimates.items())
    return dataclasses.replace(fitted, in_use=same)
