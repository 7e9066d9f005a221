"""A claims file's adjustments in words, for the Data page and the report, and the edits that make or undo them."""

from collections.abc import Iterable, Iterator
from typing import Any

from core.base import formatting
from core.base.i18n import _
from core.experience import totals
from core.experience.from_register import usable
from core.experience.history import Stretch
from core.experience.observation import events_in
from core.experience.on_level import on_level, planned_day, rate_of
from core.experience.own_events import own_events
from core.experience.registers import Register
from core.experience.timeline import date_of, has_exposure


def stretch_text(stretch: Stretch, precision: str = "day") -> str:
    """Its first and last day, or only one where both read the same."""
    days = (formatting.date(day, precision) for day in (stretch.start, stretch.end))
    return " – ".join(dict.fromkeys(days))


def adjustments_of(register: Register) -> list[tuple[str, str]]:
    """Each with its name. Empty where the file is used as it is."""
    return [*_of_sizes(register), *_of_time(register), *_of_rate(register)]


def _of_sizes(register: Register) -> Iterator[tuple[str, str]]:
    history, rows = register.history, on_level(register)
    if history.inflation or register.index:
        by_rate = _("{rate} a year").format(rate=formatting.percent(history.inflation))
        by_index = _("the index in “{name}”").format(name=register.index.origin.file) if register.index else ""
        both = _("{index}, and {rate} outside it").format(index=by_index, rate=by_rate)
        text = _("By {how}, up to {date}. The claims' total is {share} of the file's.")
        yield (
            _("Prices"),
            text.format(
                how=both if by_index and history.inflation else by_index or by_rate,
                date=_price_date(register),
                share=formatting.percent(rows.prices, 1),
            ),
        )
    if rows.at_limit is not None:
        text = _("Claims at their policy limit, fitted as losses of at least that amount: {count}.")
        yield _("Policy limits"), text.format(count=formatting.count(rows.at_limit.sum()))
    if rows.counts is not None and (history.spread or totals.spread_is_assumed(register)):
        text = (
            _("Entered as {spread} of the mean claim.")
            if history.spread
            else _("Assumed to be {spread} of the mean claim.")
        )
        yield (
            _("Spread of claim sizes"),
            text.format(spread=formatting.percent(history.spread or totals.ASSUMED_SPREAD)),
        )


def _price_date(register: Register) -> str:
    if register.dates is None:
        return _("next year")
    day = date_of(planned_day(register))
    if register.index and register.index.dates and not register.history.inflation:
        last = register.index.dates.array.max().item()
        if last < day:
            return formatting.date(last, register.index.precision)
    return formatting.date(day, "month")


def _of_time(register: Register) -> Iterator[tuple[str, str]]:
    history, precision = register.history, register.precision
    if history.left_out:
        yield _("Left out"), "; ".join(stretch_text(each, precision) for each in history.left_out)
    if history.events_out and (found := own_events(register)):
        text = _("Taken out of the line: {count}, with {share} of the claims' amount.")
        yield (
            _("Events"),
            text.format(count=formatting.count(len(found.days)), share=formatting.percent(found.share, 0)),
        )
    if history.reported:
        shares = (f"{stretch_text(each, precision)}: {formatting.percent(each.share, 0)}" for each in history.reported)
        yield _("Share reported"), "; ".join(shares)


def _of_rate(register: Register) -> Iterator[tuple[str, str]]:
    history, rate = register.history, rate_of(register)
    if rate.exposure is not None:
        text = _("{frequency} per unit of exposure, for a planned exposure of {exposure}.")
        frequency, exposure = formatting.number(rate.planned / rate.exposure), formatting.number(rate.exposure, 6)
        yield _("Claims per exposure"), text.format(frequency=frequency, exposure=exposure)
    elif history.book != 1:
        yield _("Planned book"), formatting.percent(history.book)
    if rate.trend is not None:
        text = _("By {how}, up to {date}.")
        how = _("{rate} a year").format(rate=formatting.percent(rate.trend, 1))
        yield (
            _("The count's trend"),
            text.format(how=how, date=formatting.date(date_of(planned_day(register)), "month")),
        )
    if abs(rate.planned / rate.average - 1) > 1e-9:
        text = _("{planned} a year, for the file's {average}.")
        planned, average = formatting.number(rate.planned), formatting.number(rate.average)
        yield _("Claim rate"), text.format(planned=planned, average=average)


def possible_bases(register: Register) -> list[str]:
    """The ways to project the claim rate that this file has the data for."""
    possible = {"average": True, "trend": register.dates is not None, "exposure": has_exposure(register)}
    return [basis for basis, can in possible.items() if can or basis == register.history.basis]


def idle_settings(register: Register) -> list[str]:
    """The fields of `History` that can do nothing for this file."""
    idle = {
        "basis": len(possible_bases(register)) == 1,
        "spread": register.counts is None,
        "censored": register.limits is None,
        "events_out": not (register.history.events_out or (usable(register) and len(events_in(register)))),
        "year": register.dates is None and register.history.year is None,
    }
    return [name for name, is_idle in idle.items() if is_idle]


def removable(register: Register) -> dict[str, dict[str, Any]]:
    """The adjustments that no field of a form shows, in words, each with the edit of its line that takes it back."""
    key, history = "data.claims", register.history
    found: dict[str, dict[str, Any]] = {}
    if register.index:
        found[_("Price index: {name}").format(name=register.index.origin.file)] = {f"{key}.index": None}
    if register.exposure_file:
        basis = "average" if history.basis == "exposure" and register.exposure is None else history.basis
        text = _("Exposure: {name}").format(name=register.exposure_file.origin.file)
        found[text] = {f"{key}.exposure_file": None, f"{key}.history.basis": basis}
    for stretch in history.left_out:
        text = _("Left out: {dates}").format(dates=stretch_text(stretch, register.precision))
        found[text] = {f"{key}.history.left_out": tuple(each for each in history.left_out if each != stretch)}
    if history.reported:
        since = formatting.date(min(each.start for each in history.reported), register.precision)
        found[_("Incomplete since {date}").format(date=since)] = {f"{key}.history.reported": ()}
    return found


def leaving_out(register: Register, stretches: Iterable[Stretch]) -> dict[str, Any]:
    """The edit of its line."""
    every = sorted({*register.history.left_out, *stretches}, key=lambda each: (each.start, each.end))
    return {"data.claims.history.left_out": tuple(every)}
