"""What is assumed about catastrophes, in the same words on every page."""

from collections.abc import Iterator

from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Finding
from core.presentation.headline import rounded_money
from core.project.model import Project
from core.project.perils import CARRIED_TO

_EXPOSED = ("property", "property_reinsurance")


def peril_assumptions(project: Project) -> list[Finding]:
    """Quiet notes: one for all property lines without a peril, and one for each curve that was carried on."""
    return [*missing_perils(project), *carried_on_curves(project)]


def missing_perils(project: Project) -> Iterator[Finding]:
    """One reminder at most, of the kind `no_peril`."""
    bare = [line for line in project.lines if line.segment in _EXPOSED and not project.perils_of(line)]
    if bare:
        text = (
            _("No peril is entered for {lines}, so catastrophes count only as far as the claims hold them.")
            if project.has_several_lines
            else _("No peril is entered, so catastrophes count only as far as the claims hold them.")
        )
        yield Finding(text.format(lines=", ".join(f"“{line.name}”" for line in bare)), kind="no_peril")


def carried_on_curves(project: Project) -> Iterator[Finding]:
    """Of the kind `carried_on`, for each peril whose typed return periods end early."""
    text = _("“{peril}” is given up to 1 in {last} years. Its curve is assumed to go on to {loss} at 1 in {years}.")
    for peril in project.perils:
        if peril.return_periods and peril.return_periods.is_carried_on:
            last, years = formatting.number(max(peril.return_periods.years)), formatting.count(CARRIED_TO)
            loss = rounded_money(peril.event(CARRIED_TO), unit=project.currency)
            yield Finding(text.format(peril=peril.name, last=last, loss=loss, years=years), kind="carried_on")
