"""A reading in words, the same in the import dialog and on the command line."""

from core.base import formatting
from core.base.i18n import _
from core.data.choices import BY_DAY, Choices
from core.data.claims.claim_words import OUTSTANDING
from core.data.series.reading import SKIP_REASONS, Kind, Reading
from core.data.structure.vocabulary import plain


def amount(reading: Reading) -> str:
    """The columns that make up a row's amount, as a formula."""
    return " − ".join([" + ".join([reading.value_column, *reading.added_columns]), *reading.subtracted_columns])


def meaning(reading: Reading, settled: Choices) -> str:
    """What a row of a claims file is, and what was done with it."""
    columns, by = reading.columns, reading.columns.get("group_by")
    fields = {"column": by or columns.get("count_column", ""), "amount": amount(reading)}
    if reading.shape == "totals":
        said = [
            _("Each row is a size band with the number of its claims in “{column}”.")
            if reading.lower is not None
            else _("Each row is a total of several claims, whose number is in “{column}”.")
        ]
        if reading.amounts_known:
            mean = settled.amounts == "mean"
            said.append(_("“{amount}” is their mean.") if mean else _("“{amount}” is what they cost together."))
    elif settled.shape == "valuations":
        said = [_("Each row is a claim as it stood on some date. The last row of each “{column}” is read.")]
    else:
        said = [_("Each row is a payment on a claim.") if reading.shape == "payments" else _("Each row is one claim.")]
        if by == BY_DAY:
            said.append(_("The rows of each day are summed into one claim."))
        elif by:
            said.append(_("Rows with the same “{column}” are summed into one claim."))
    if reading.shape != "totals" and (reading.added_columns or reading.subtracted_columns):
        incurred = any(OUTSTANDING.search(plain(name)) for name in reading.added_columns)
        said.append(_("The amount is what was incurred: {amount}.") if incurred else _("The amount is {amount}."))
    text = " ".join(sentence.format(**fields) for sentence in said)
    if "exposure_column" in columns:
        text += " " + _("“{column}” is the exposure.").format(column=columns["exposure_column"])
    if reading.limits is not None:
        capped = formatting.count(int((reading.values >= reading.limits).sum()))
        message = _("Claims that reach the policy limit in “{column}”: {count}.")
        text += " " + message.format(column=columns["limit_column"], count=capped)
    return text


def period(reading: Reading) -> str:
    """The time that the rows cover, in words."""
    if reading.years:
        return _("Years 1 – {years}").format(years=formatting.count(reading.years))
    if reading.dates is None:
        return _("No dates")
    first, last = (formatting.date(day.item(), reading.precision) for day in reading.dates[[0, -1]])
    return first if first == last else f"{first} – {last}"


def total(reading: Reading) -> str:
    """In full, so that it can be checked against the file's own total."""
    value = float(reading.values.sum())
    return formatting.fixed(value, 0 if value.is_integer() else max(2, formatting.decimals_for(value, 4)))


def skipped_by_reason(reading: Reading) -> list[str]:
    """Each reason for which rows were skipped, with their count."""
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
