"""The ranking of the laws, their parameters, and how the files were read."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.analyses.fit.analysis import Fit
from core.analyses.fit.ranking import Candidate
from core.analyses.fit.settings import LAW_NAMES
from core.base import formatting
from core.base.i18n import _
from core.data.choices import SHAPES
from core.data.series.reading import SKIP_REASONS
from core.editing.adjustments import adjustments_of
from core.editing.fields import per_time
from core.experience.observation import observe
from core.experience.registers import Register
from core.parameters.declaration import Unit, declared
from core.presentation.change import Change
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project


def ranking_table(project: Project, result: Fit) -> Table:
    columns = [
        Column(_("Law")),
        Column("ΔAIC", Style.NUMBER, decimals=1),
        Column(_("KS"), Style.NUMBER, decimals=3),
        Column(_("AD"), Style.NUMBER, decimals=2),
        Column(_("Mean claim"), Style.MONEY, project.currency),
        Column(
            _("Capital for {target}").format(target=formatting.percent(project.target)), Style.MONEY, project.currency
        ),
    ]
    fits = [each for each in result.candidates if each.fitted.size]
    least = fits[0].fitted.aic or 0.0
    rows = [_ranking_row(each, least) for each in fits]
    if own := result.present_law:
        fits.append(own)
        rows.append([_("The model's present law"), *_ranking_row(own, least)[1:]])
    notes = [
        _("Smaller is better: ΔAIC is the gap to the best law, KS is Kolmogorov–Smirnov and AD is Anderson–Darling."),
        _("Premium income is the same under every law.")
        if project.get("premium") and project.line.required_premium().rate is not None
        else _("The loading is the same under every law, so the premium follows its mean."),
        *(
            _("{law} was not fitted. {reason}").format(law=_(LAW_NAMES[each.name]), reason=_(each.fitted.failure))
            for each in result.candidates
            if not each.fitted.size
        ),
    ]
    changes = [None if each.in_use else Change(_("Use this law"), each.changes) for each in fits]
    used = next((row for row, each in enumerate(fits) if each.in_use), None)
    title = _("Laws of claim size, best first")
    if result.sample.totals:
        shown = [0, 1, 4, 5] if result.best else [0, 4, 5]
        columns, rows = [columns[place] for place in shown], [[row[place] for place in shown] for row in rows]
        same = _("Each law has the file's mean claim and the same spread, so the file cannot rank them.")
        notes[0] = _("Smaller is better: ΔAIC is the gap to the best law.") if result.best else same
        title = title if result.best else _("Laws of claim size")
    if result.chosen.whole.has_several_lines:
        notes.insert(1, _("The capital is the whole company's."))
    note = " ".join(notes)
    return Table("laws", _("Ranking"), title, columns, rows, note, changes, used, group=_("Laws"))


def _ranking_row(candidate: Candidate, least_aic: float) -> list[Cell | Quantity]:
    fit, capital = candidate.fitted, candidate.capital
    assert candidate.law
    needed: Cell | Quantity = _("Out of reach") if capital == math.inf else capital
    if capital and 1e-4 * capital < candidate.capital_error and capital < 1e15:
        needed = Quantity(capital, Style.MONEY, formatting.decimals_for(capital, 4, candidate.capital_error))
    name = (_("{law} (in use)") if candidate.in_use else "{law}").format(law=_(LAW_NAMES[candidate.name]))
    gap = None if fit.aic is None else fit.aic - least_aic
    return [name, gap, fit.kolmogorov_smirnov, fit.anderson_darling, candidate.law.mean, needed]


def parameter_table(result: Fit) -> Table:
    columns = [
        Column(_("Law")),
        Column(_("Parameter")),
        Column(_("Estimate"), Style.NUMBER),
        Column(_("Standard error"), Style.NUMBER),
    ]
    rows = [[_(LAW_NAMES[each.name]), *row] for each in result.candidates for row in _parameter_rows(each)]
    edge = ", ".join(_(LAW_NAMES[each.name]) for each in result.candidates if each.fitted.at_edge)
    note = _("These fits end at the edge of a parameter's range and have no standard errors: {laws}.")
    note = note.format(laws=edge) if edge else ""
    return Table(
        "parameters", _("Parameters"), _("Fitted parameters"), columns, rows, note, group=_("Laws"), appendix=True
    )


def _parameter_rows(candidate: Candidate) -> Iterator[list[Cell | Quantity]]:
    fit = candidate.fitted
    for key, values in fit.parameters.items():
        assert fit.size
        parameter = declared(type(fit.size))[key]
        errors = np.broadcast_to((fit.errors or {}).get(key, np.nan), np.size(values))
        for place, (value, error) in enumerate(zip(np.ravel(values).tolist(), errors.tolist(), strict=True), 1):
            label = f"{_(parameter.label)} ({place})" if np.ndim(values) else _(parameter.label)
            if not 1e-7 < error < 1e15:
                yield [label, value, error]
            elif parameter.unit is Unit.PERCENT:
                decimals = max(formatting.decimals_for(100 * error, 2), 0)
                yield [label, *(Quantity(each, Style.PERCENT, decimals) for each in (value, error))]
            else:
                yield [
                    label,
                    *(Quantity(each, Style.NUMBER, formatting.decimals_for(error, 2)) for each in (value, error)),
                ]
    if fit.aic is not None and fit.log_likelihood is not None:
        yield [_("Log-likelihood"), Quantity(fit.log_likelihood, Style.NUMBER, 1), ""]
        yield ["AIC", Quantity(fit.aic, Style.NUMBER, 1), ""]


def file_tables(project: Project) -> list[Table]:
    named = {_("Claims"): project.line.data.claims, _("Premiums"): project.line.data.premiums}
    registers = {name: register for name, register in named.items() if register}
    if not registers:
        return []
    facts = [_file_facts(register) for register in registers.values()]
    labels = [label for label in facts[0] if any(each[label] not in (None, "") for each in facts)]
    rows = [[label, *(each[label] for each in facts)] for label in labels]
    note = _("Zero and negative claims are left out. Premiums are net of refunds. Duplicates are kept.")
    columns = [Column(""), *(Column(name, Style.COUNT) for name in registers)]
    tables = [Table("files", _("As read"), _("How the files were read"), columns, rows, note, appendix=True)]
    if adjustments := adjustments_of(project.line.data.claims) if project.line.data.claims else []:
        columns, title = [Column(_("Adjustment")), Column(_("What was done"))], _("Adjustments to the claims")
        tables.insert(0, Table("adjustments", _("Adjustments"), title, columns, adjustments, in_report=False))
    skipped: list[list[Cell]] = [
        [name, row.row, _(SKIP_REASONS[row.reason]), row.text]
        for name, register in registers.items()
        for row in register.origin.skipped
    ]
    if skipped:
        total = sum(sum(register.origin.skipped_counts.values()) for register in registers.values())
        note = _("Listed here: {listed} of {total}.").format(
            listed=formatting.count(len(skipped)), total=formatting.count(total)
        )
        columns = [Column(_("File")), Column(_("Row"), Style.COUNT), Column(_("Reason")), Column(_("Content"))]
        tables.append(
            Table("skipped", _("Skipped"), _("Rows that were skipped"), columns, skipped, note, in_report=False)
        )
    return [replace(table, group=_("Files")) for table in tables]


def lines_table(project: Project, result: Fit) -> Table:
    per = per_time(project.time_unit)
    columns = [
        Column(_("Line of business")),
        Column(_("Claims"), Style.COUNT),
        Column(_("Claim rate"), Style.NUMBER, per),
        Column(_("Mean claim"), Style.MONEY, project.currency),
        Column(_("Safety loading"), Style.PERCENT, decimals=1),
        Column(_("Own variation"), Style.PERCENT, decimals=1),
        Column(_("Law in use")),
    ]
    rows: list[list[Cell]] = []
    for line in project.lines:
        data, claims = result.lines.get(line.name), line.claims
        own: list[Cell] = [data.claims, data.claim_rate, data.mean] if data else [None] * 3
        own.append(line.loading if claims and line.premium else None)
        rows.append([line.name, *own, *([claims.variation, _(claims.size.heading)] if claims else [None, None])])
    note = _("The number, rate and mean of the claims come from the files; the rest is the model's.")
    return Table("lines", _("Lines"), _("The data of every line"), columns, rows, note, highlighted=result.chosen.index)


def _file_facts(register: Register) -> dict[str, Cell | Quantity]:
    origin, observed = register.origin, observe(register)
    return {
        _("File"): origin.file,
        _("Sheet"): origin.sheet,
        _("A row is"): None if origin.shape == "claims" else _(SHAPES[origin.shape]),
        _("Column of amounts"): " + ".join([origin.value_column, *origin.added_columns]),
        _("Column of dates"): origin.date_column,
        _("Filter"): origin.filter,
        _("Amounts multiplied by"): None if origin.scale == 1 else Quantity(origin.scale, Style.NUMBER),
        _("Period from"): observed.start,
        _("Period to"): observed.end,
        _("Length in years"): Quantity(observed.length("year"), Style.NUMBER),
        _("Rows read"): origin.summed_rows or len(register.values),
        _("After summing"): len(register.values) if origin.summed_rows else None,
        _("Outside the period"): observed.outside,
        _("Zero amounts"): observed.zeros,
        _("Negative amounts"): observed.negatives,
        _("Positive amounts"): len(observed.positive),
        _("Claims in them"): None if observed.counts is None else round(observed.claims),
        _("Sum of positive amounts"): Quantity(float(observed.positive.array.sum()), Style.MONEY),
        _("Sum with the negative ones"): Quantity(observed.total, Style.MONEY) if observed.negatives else None,
        _("Largest amount"): Quantity(float(observed.positive.array.max(initial=0)), Style.MONEY),
        _("Duplicate rows"): origin.duplicates,
        _("Skipped rows"): sum(origin.skipped_counts.values()),
        **{f"– {_(label)}": origin.skipped_counts.get(reason) or None for reason, label in SKIP_REASONS.items()},
    }
