"""What is assumed about catastrophes, in the same words on every page."""

from collections.abc import Iterator

from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Finding, Tone
from core.presentation.headline import rounded_money
from core.project.model import Project
from core.project.perils import CARRIED_TO

_YEARS_NEEDED = 200
_EXPOSED = ("property", "property_reinsurance")


def peril_assumptions(project: Project) -> list[Finding]:
    """Notes: one for all property lines without a peril, and one for each curve that ends early."""
    return [*missing_perils(project), *carried_on_curves(project), *short_histories(project)]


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


def short_histories(project: Project) -> Iterator[Finding]:
    """A warning of the kind `short_history`, for each table of too few years to hold the 1-in-200 event."""
    text = _(
        "“{peril}” has no event above {loss}, the largest of the years seen ({years}). The 1-in-200 event may be far "
        "larger: enter a modeller's figures in its place."
    )
    for peril in project.perils:
        if (table := peril.events) and table.years and table.years < _YEARS_NEEDED:
            loss = rounded_money(peril.scale * float(table.losses.array.max()), unit=project.currency)
            years = formatting.number(table.years, 2)
            yield Finding(text.format(peril=peril.name, loss=loss, years=years), Tone.WARNING, kind="short_history")
