"""The equilibrium as a mark, a figure and a sentence."""

import math

import numpy as np

from core.base import formatting
from core.base.i18n import _
from core.narrative import ruin_wording
from core.presentation.answer import Figure
from core.presentation.chart import Ink, Layer, Points
from core.project.model import Project
from core.sensitivity.crossing import Crossing


def equilibrium_marker(found: Crossing, *, as_ruin: bool) -> list[Layer]:
    """The point where the two curves cross, if they do."""
    if found.capital is None or found.ruin is None:
        return []
    height = found.ruin if as_ruin else 1 - found.ruin
    return [Points(_("Equilibrium"), np.array([found.capital]), np.array([height]), Ink.TEXT, "diamond", 11)]


def equilibrium_figure(project: Project, found: Crossing) -> Figure:
    """The card for the equilibrium capital, or for the safer asset where there is none."""
    if found.capital is None or found.ruin is None:
        details = {"risky": _("risky is safer"), "riskless": _("riskless is safer"), None: _("no difference")}
        return Figure(_("Equilibrium capital"), _("No crossing"), details[found.safer_below])
    if found.ruin < 1e-4:
        detail = _("ruin there: {ruin}").format(ruin=formatting.scientific(found.ruin))
    else:
        error = found.ruin / 5 if ruin_wording.rests_on_files(project) else 0.0
        detail = _("survival there: {survival}").format(survival=ruin_wording.survival_text(found.ruin, error))
    capital = _capital_text(project, found, "")
    return Figure(_("Equilibrium capital"), capital, "; ".join(filter(None, [project.currency, detail])))


def _capital_text(project: Project, found: Crossing, currency: str) -> str:
    capital = found.capital or 0.0
    if ruin_wording.rests_on_files(project):
        return ruin_wording.rough_capital(project, capital, currency)
    return ruin_wording.capital_text(capital, found.capital_error, currency)


def equilibrium_sentence(project: Project, found: Crossing) -> str:
    """Which asset is safer at which capital."""
    if found.safer_below is None:
        return _("The risky and the riskless asset give the same survival, within the solver's error.")
    risky = found.safer_below == "risky"
    if found.capital is not None:
        text = (
            _("Below a capital of {capital} the risky asset is safer than the riskless one, and above it less safe.")
            if risky
            else _("Below a capital of {capital} the riskless asset is safer than the risky one, above it less safe.")
        )
        return text.format(capital=_capital_text(project, found, project.currency))
    if math.isinf(found.compared_up_to):
        if risky:
            return _("The risky asset is safer than the riskless one at every capital.")
        return _("The riskless asset is safer than the risky one at every capital.")
    text = (
        _("The risky asset is safer than the riskless one up to a capital of {capital}, where ruin is under {ruin}.")
        if risky
        else _(
            "The riskless asset is safer than the risky one up to a capital of {capital}, where ruin is under {ruin}."
        )
    )
    limit = formatting.money(found.compared_up_to, project.currency, digits=2, error=found.compared_up_to / 50)
    return text.format(capital=limit, ruin=formatting.scientific(found.smallest_ruin))
