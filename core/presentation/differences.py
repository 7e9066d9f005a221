"""How two companies differ, parameter by parameter. Lines, perils and holdings are matched by name."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from core.base import formatting
from core.base.i18n import _
from core.editing.fields import Field, fields_under, time_text
from core.experience.severity import FromSample
from core.parameters import keys
from core.project.balance_sheet import ASSET_KINDS, Asset, BalanceSheet, Curve
from core.project.business import LINE_KEYS, SEGMENTS
from core.project.model import COMPANY_KEYS, Project
from core.project.rule_sets import LAYOUTS
from core.project.spelling import split_line_key
from core.project.treaties import Layer

_MOST_HOLDINGS = 10
_USUAL_TERMS = (1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 30.0)


class Difference(NamedTuple):
    label: str
    first: str | None
    second: str | None
    """None where that company lacks it."""


def differences(first: Project, second: Project) -> list[Difference]:
    """A line, a peril or a balance sheet that only one of them has is named, and not described."""
    names = [[line.name for line in each.lines] for each in (first, second)]
    several = bool(first.has_several_lines or second.has_several_lines)
    found = _between(dict(_company_values(first)), dict(_company_values(second)), "")
    found += [*_of_sheets(first, second), *_of_perils(first, second)]
    for name in dict.fromkeys([*names[1], *names[0]]) if several else ():
        if all(name in each for each in names):
            one, other = (
                dict(_line_values(each, own.index(name))) for each, own in zip((first, second), names, strict=True)
            )
            found += _between(one, other, f"{name}: ")
        else:
            found.append(_only_one(_("Line “{name}”").format(name=name or _("All business")), name in names[0]))
    return found if several else found + _between(dict(_line_values(first, 0)), dict(_line_values(second, 0)), "")


_Values = dict[str, tuple[str, str]]
"""A label and a text, by key."""


def _between(first: _Values, second: _Values, prefix: str) -> list[Difference]:
    found = (
        Difference(prefix + label, *(each[key][1] if key in each else None for each in (first, second)))
        for key, (label, _text) in (first | second).items()
    )
    return [each for each in found if each.first != each.second]


def _only_one(label: str, is_first: bool) -> Difference:
    return Difference(label, *((_("Yes"), _("No")) if is_first else (_("No"), _("Yes"))))


def _entry(field: Field, pattern: str = "{}") -> tuple[str, tuple[str, str]]:
    text = field.text if field.value in (None, ()) else f"{field.text} {field.unit}".strip()
    return split_line_key(field.key)[1], (pattern.format(field.label), text)


def _company_values(project: Project) -> Iterator[tuple[str, tuple[str, str]]]:
    apart = (*LINE_KEYS, "balance_sheet", "perils", *(("capital",) if project.balance_sheet else ()))
    for key in (key for key in (*COMPANY_KEYS, "ruin_counts_reserves") if key not in apart):
        for field in fields_under(project, key):
            yield _entry(field, f"{field.heading}: {{}}" if keys.within(field.key, "regulator.given") else "{}")
    for segment in project.regulator.segments:
        for field in fields_under(project, f"regulator.segments.{segment}"):
            if field.value is not None:
                yield _entry(field, f"{_(SEGMENTS[segment])}: {{}}")
    for table, rows in project.regulator.factors.items():
        for row, factors in rows.items():
            layout = LAYOUTS[table]
            label = _("Own factors: {row}").format(row=f"{_(layout.title)}, {_(layout.rows.get(row, row))}")
            yield f"factors.{table}.{row}", (label, "; ".join(formatting.number(each, 6) for each in factors))


def _of_sheets(first: Project, second: Project) -> list[Difference]:
    one, other = first.balance_sheet, second.balance_sheet
    if not (one and other):
        return [_only_one(_("Balance sheet"), bool(one))] if one or other else []
    values = dict(_sheet_values(first, one)), dict(_sheet_values(second, other))
    holdings = _of_holdings(one.assets, other.assets, second.currency) if one.assets != other.assets else []
    return [*holdings, *_of_curves(one.curve, other.curve), *_between(*values, "")]


def _sheet_values(project: Project, sheet: BalanceSheet) -> Iterator[tuple[str, tuple[str, str]]]:
    yield from map(_entry, fields_under(project, "balance_sheet.other_liabilities"))
    if sheet.own_funds is not None:
        yield "own_funds", (_("Own funds brought to"), formatting.money(sheet.own_funds, project.currency))
    for place, each in enumerate(sheet.reinsurers, start=1):
        label = _("Reinsurer “{name}”").format(name=each.name or place)
        yield label, (label, ", ".join([formatting.percent(each.share), *_rating(each.rating)]))


def _rating(rating: str | int | None) -> list[str]:
    return [] if rating is None else [str(rating)]


def _of_curves(first: Curve, second: Curve) -> list[Difference]:
    """At the terms where they differ, or at the usual ones if those are too many."""

    def rate(curve: Curve, term: float) -> str:
        return formatting.percent(float(np.interp(term, curve.years, curve.rates)) if curve.years else 0.0, 3)

    terms = [term for term in sorted({*first.years, *second.years}) if rate(first, term) != rate(second, term)]
    if len(terms) > len(_USUAL_TERMS):
        terms = [term for term in _USUAL_TERMS if rate(first, term) != rate(second, term)] or terms[:1]
    label = _("Risk-free rate for {term}")
    return [Difference(label.format(term=time_text(at, "year")), rate(first, at), rate(second, at)) for at in terms]


def _of_holdings(first: Sequence[Asset], second: Sequence[Asset], currency: str) -> list[Difference]:
    """Named rows one by one. Of many, the totals by kind and the rows whose value moved most."""
    old, new = _grouped(first, _title), _grouped(second, _title)
    moved = [name for name in old | new if old.get(name) != new.get(name)]
    found = []
    if len(moved) > _MOST_HOLDINGS:
        kinds = (_grouped(each, lambda row: _(ASSET_KINDS[row.kind])) for each in (first, second))
        totals = [{name: (name, _described(rows, currency)) for name, rows in each.items()} for each in kinds]
        found = _between(totals[0], totals[1], _("Total") + ": ")
        moved.sort(key=lambda name: -abs(_worth(old.get(name, ())) - _worth(new.get(name, ()))))
    for name in moved[:_MOST_HOLDINGS]:
        found.append(
            Difference(name, *(_described(each[name], currency) if name in each else None for each in (old, new)))
        )
    if rest := moved[_MOST_HOLDINGS:]:
        label = _("Other holdings that changed: {count}").format(count=formatting.count(len(rest)))
        worths = (sum(_worth(each.get(name, ())) for name in rest) for each in (old, new))
        found.append(Difference(label, *(_amount(each, currency) for each in worths)))
    return found


def _title(row: Asset) -> str:
    kind = _(ASSET_KINDS[row.kind])
    return f"{kind}: {row.name}" if row.name and row.name != kind else kind


def _grouped(assets: Sequence[Asset], name: Callable[[Asset], str]) -> dict[str, list[Asset]]:
    found: dict[str, list[Asset]] = {}
    for row in assets:
        found.setdefault(name(row), []).append(row)
    return found


def _worth(rows: Sequence[Asset]) -> float:
    return sum(row.value for row in rows)


def _amount(value: float, currency: str) -> str:
    return f"{formatting.number(value, 6)} {currency}".strip()


def _described(rows: Sequence[Asset], currency: str) -> str:
    worth, parts = _worth(rows), []
    if duration := worth and sum(row.value * (row.duration or 0.0) for row in rows) / worth:
        parts.append(time_text(round(duration, 2) or duration, "year"))
    if len(rows) == 1:
        row, earned = rows[0], getattr(rows[0], "yield")
        parts += [*_rating(row.rating), row.issuer * (row.issuer != row.name), row.currency]
        parts += [] if earned is None else [formatting.percent(earned)]
    return ", ".join(filter(None, [_amount(worth, currency), *parts]))


def _of_perils(first: Project, second: Project) -> Iterator[Difference]:
    places = [{peril.name: place for place, peril in enumerate(each.perils)} for each in (first, second)]
    for name in places[1] | places[0]:
        if name not in places[0] or name not in places[1]:
            yield _only_one(_("Peril “{name}”").format(name=name), name in places[0])
        elif first.perils[places[0][name]] != second.perils[places[1][name]]:
            one, other = dict(_peril_values(first, places[0][name])), dict(_peril_values(second, places[1][name]))
            yield from _between(one, other, f"{name}: ")


def _peril_values(project: Project, place: int) -> Iterator[tuple[str, tuple[str, str]]]:
    peril, key = project.perils[place], f"perils.{place}"
    fields = (field for name in ("line", "rate", "size", "scale") for field in fields_under(project, f"{key}.{name}"))
    for name, value in (*map(_entry, fields), *_layer_values(project, f"{key}.layers", len(peril.layers))):
        yield name.removeprefix(key), value
    if points := peril.return_periods:
        for years, loss in zip(points.years, points.losses, strict=True):
            label = _("1 in {years}").format(years=formatting.number(years))
            yield label, (label, _amount(loss, project.currency))
    if events := peril.events:
        yield "events", (_("Events"), formatting.count(len(events.losses)))
        yearly = float(events.rates.array @ events.losses.array)
        yield "annual_loss", (_("Annual average loss"), _amount(yearly, project.currency))


def _layer_values(project: Project, key: str, count: int) -> Iterator[tuple[str, tuple[str, str]]]:
    for place in range(count):
        for field in fields_under(project, f"{key}.{place}"):
            if field.value != Layer.model_fields[field.key.rpartition(".")[2]].default:
                yield _entry(field, _("Layer {number}").format(number=place + 1) + ": {}")


def _line_values(project: Project, index: int) -> Iterator[tuple[str, tuple[str, str]]]:
    line = project.lines[index]
    for key in (key for key in COMPANY_KEYS if key in LINE_KEYS):
        for field in fields_under(project, project.line_key(index, key)):
            yield _entry(field, _("Stop loss") + ": {}" if ".stop_loss." in field.key else "{}")
    yield from _layer_values(project, project.line_key(index, "reinsurance.layers"), len(line.reinsurance.layers))
    if line.claims and isinstance(line.claims.size, FromSample):
        yield "sample", (_("Claims in the sample"), formatting.count(len(line.claims.size.values)))
        yield "mean", (_("Mean claim"), formatting.money(line.claims.law.mean, project.currency))
