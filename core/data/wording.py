"""A reading in words, the same in the import dialog and on the command line."""

from core.base import formatting
from core.base.i18n import _
from core.data.reading import SKIP_REASONS, Kind, Reading


def period(reading: Reading) -> str:
    if reading.dates is None:
        return _("No dates")
    first, last = (formatting.date(day.item(), reading.precision) for day in reading.dates[[0, -1]])
    return first if first == last else f"{first} – {last}"


def total(reading: Reading) -> str:
    """In full, so that it can be checked against the file's own total."""
    value = float(reading.values.sum())
    return formatting.fixed(value, 0 if value.is_integer() else max(2, formatting.decimals_for(value, 4)))


def skipped_by_reason(reading: Reading) -> list[str]:
    return [f"{_(SKIP_REASONS[reason])}: {formatting.count(count)}" for reason, count in reading.skipped_counts.items()]


def treatment(reading: Reading, kind: Kind) -> list[str]:
    """How many zeros, negatives and duplicates there are, and what becomes of those that occur."""
    zeros, negatives = int((reading.values == 0).sum()), int((reading.values < 0).sum())
    if kind == "claims":
        fates = [
            _("Zeros: {count}, left out of the claim rate and sizes."),
            _("Negatives: {count}, left out of the claim rate and sizes."),
        ]
    elif kind == "premiums":
        fates = [_("Zeros: {count}, which add nothing."), _("Negatives: {count}, subtracted as refunds.")]
    else:
        fates = [_("Zeros: {count}, kept."), _("Negatives: {count}, kept.")]
    lines = [
        fate.format(count=formatting.count(count)) if count else none
        for fate, count, none in zip(fates, (zeros, negatives), (_("No zeros."), _("No negatives.")), strict=True)
    ]
    if dropped := reading.skipped_counts.get("duplicate"):
        return [*lines, _("Duplicate rows: {count}, left out.").format(count=formatting.count(dropped))]
    if reading.duplicates:
        return [*lines, _("Duplicate rows: {count}, kept.").format(count=formatting.count(reading.duplicates))]
    return [*lines, _("No duplicate rows.")]
