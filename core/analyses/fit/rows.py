"""What became of a file's unusual rows. It loads no numerics, so the side panel can show it at once."""

from core.base import formatting
from core.base.i18n import _
from core.experience.observation import observe
from core.experience.registers import Register


def unusual_rows(register: Register, *, claims: bool) -> list[str]:
    """A phrase for each kind of row that was left out or is odd, with its count."""
    observed, skipped = observe(register), register.origin.skipped_counts
    counts = {
        _("zeros left out"): observed.zeros if claims and register.counts is None else 0,
        _("negative amounts left out") if claims else _("refunds deducted"): observed.negatives,
        _("duplicates kept"): register.origin.duplicates,
        _("rows skipped"): sum(skipped.values()) - skipped.get("filtered", 0),
        _("rows outside the filter"): skipped.get("filtered", 0),
        _("rows outside the period"): observed.outside,
    }
    return [f"{name} – {formatting.count(count)}" for name, count in counts.items() if count]
