"""Reads a modeller's catastrophe table: an event loss table, or a year or period loss table."""

import math
import re
from dataclasses import dataclass

import numpy as np

from core.base import formatting
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.balance.choices import ADD, APART, AUTOMATIC, BalanceChoices
from core.data.balance.opening import (
    Account,
    BalanceTable,
    Origin,
    check_choices,
    listed,
    offered,
    open_table,
    top_rows,
)
from core.data.choices import NO_COLUMN, OpenChoice
from core.data.structure import rows
from core.data.structure.roles import Column
from core.data.structure.totals import find_totals
from core.data.structure.vocabulary import plain, words
from core.data.table import Mask, Table
from core.data.values import keys
from core.data.values.cells import Look, look_of

MOST_EVENTS = 2_000_000
MOST_YEARS = 10_000_000

_ID = "(?: ?(?:id|no|nr|num|number|index|#|№))?"
_EVENT = re.compile(rf"^(?:(?:event|evt|scenario|storm){_ID}|id|(?:(?:№|номер|код|id) )?(?:событи[яе]|сценари[яй]))$")
_YEAR = re.compile(
    rf"^(?:(?:(?:sim\w*|model\w*|event|loss|stochastic|trial) ?)?(?:year|yr){_ID}"
    r"|(?:№ |номер )?(?:\w+ный )?года?(?: мод\w+)?)$"
)
_PERIOD = re.compile(rf"^(?:(?:period|trial|simulation|sim|iteration){_ID}|(?:№ |номер )?(?:периода?|симуляци[яи]))$")
_RATE = words("(?:event|annual)?rate. freq lambda частот интенсивност")
_WEIGHT = words("(?:period)?weight вес.")
_CURVE = words("return_?period rp. exceed ep. [oa]ep. ep_?type повторяемост превышени")
_DEVIATION = words("sd. sdloss sdev std stdev standard_dev deviation sigma отклонен ско.")
_INDEPENDENT = words("(?:sdev|std_?dev|sd|stdev)_?i. indep независ")
_CORRELATED = words("(?:sdev|std_?dev|sd|stdev)_?c. corr коррел")
_EXPOSURE = words("exp. exp_?val expos tiv. sum_insured экспозиц страхов\\w+_сумм подверж")
_LARGEST = words("max(?:imum)?_?loss максимальн\\w+_(?:убыт|ущерб)")
_LOSS = words("\\w*loss(?:es)?. mean. persp_?value damage claims?. amount cost. gross. net. убыт ущерб потер сумма")
_NOT_LOSS = words(
    "chance prob max min. count number_of num. id. no. code type ratio aal. annual_average average_annual expos"
    " tiv. cv. date month day. hour minute year season lat lon magnitude speed wind_?speed depth pressure"
    " intensity category region zone quantile sample sidx summary rank index unnamed"
    " вероятн номер № код. дата месяц день. магнитуд скорост"
)
_OTHER_VIEW = words(
    "gross net. ground gu. gr. ceded retained insured economic median mean. брутто нетто 20\\d\\d."
    " eur. usd. gbp. rub. chf. руб total итого всего expected annual cumul adjust index ожидаем накоплен"
)
_ALTERNATIVES = re.compile(
    rf"^(?:(?:sample|summary|anls|analysis){_ID}|sidx|sample ?type|type|quantile|persp(?:ective)?(?: ?code)?|выборка)$"
)
_MOMENT = re.compile(r"^(?:occ )?(?:month|day|hour|minute|date|date id)$")
_DEVIATIONS = ("deviation", "independent", "correlated")
_ROLES = ("rate", "event", "exposure", *_DEVIATIONS)


@dataclass(frozen=True, eq=False)
class EventsReading:
    """The events that have both a rate and a loss. Every array has one number for each."""

    rates: Floats
    """A year."""
    losses: Floats
    deviations: Floats | None
    """The independent and the correlated one together. None unless there are `exposures` too."""
    exposures: Floats | None
    year_numbers: Integers | None
    """Of a year loss table, from 1 to `years`."""
    years: int | None
    account: Account

    @property
    def annual_loss(self) -> float:
        return float(self.rates @ self.losses)


def read_events(origin: Origin, choices: BalanceChoices = AUTOMATIC, task: Task | None = None) -> EventsReading:
    """Raises `OpenChoice` where the file is ambiguous and `UserError` where it is unusable."""
    applying = ("scale", "add_columns", "year_column", "simulated_years", "exposure_column")
    check_choices(choices, applying, ("filter:", *(f"column:{role}" for role in _ROLES)))
    table = open_table(origin, choices, _merit, task or Task())
    _find_columns(table)
    losses, parts = _read_losses(table)
    rates, numbers, years = _read_rates(table, losses > 0)
    table.task.progress(0.7)
    _refuse_alternatives(table)
    rows.skip(table.verdicts, np.isnan(losses), "no_value")
    kept = table.used & (losses > 0) & (rates > 0)
    if not kept.any():
        raise UserError(_("No event has both a rate and a loss."))
    if idle := int((table.used & ~kept).sum()):
        table.note(_("Events without a loss or a rate, which change nothing: {count}."), count=formatting.count(idle))
    groups, spread = _joined_rows(table, rates), _read_spread(table, parts)
    if groups is None:
        first, summed = np.flatnonzero(kept), lambda values: values[kept]
    else:
        _keys, first, places = np.unique(groups[kept], return_index=True, return_inverse=True)
        first, summed = np.flatnonzero(kept)[first], lambda values: np.bincount(places, values[kept])
    if len(first) > MOST_EVENTS:
        message = _(
            "The table has {count} events, and the limit is {limit}. Ask the modeller for fewer years or events."
        )
        raise UserError(message.format(count=formatting.count(len(first)), limit=formatting.count(MOST_EVENTS)))
    scale, deviations, exposures = table.scale(parts[0]), None, None
    losses = scale * summed(losses)
    if spread:
        deviations, exposures = scale * (np.sqrt(summed(spread[0] ** 2)) + summed(spread[1])), scale * summed(spread[2])
        if wide := int(((deviations > 0) & (deviations**2 >= losses * (exposures - losses))).sum()):
            message = _("Events whose deviation is too large for their exposure, and will be cut: {count}.")
            table.note(message, count=formatting.count(wide))
    year_numbers = None if numbers is None else numbers[first].astype(np.int64)
    return EventsReading(rates[first], losses, deviations, exposures, year_numbers, years, table.account())


def _merit(_name: str, table: Table) -> int:
    headers = [plain(cell) for cells in top_rows(table, 15).values() for cell in cells[:40]]
    return sum(any(map(pattern.search, headers)) for pattern in (_EVENT, _LOSS, _RATE, _YEAR, _PERIOD)) > 1


def _find_columns(table: BalanceTable) -> None:
    for role in ("year", "exposure"):
        if column := table.chosen(f"{role}_column"):
            table.roles[role] = column
    table.take("event", table.headed(_EVENT)[-1:])
    if table.wanted.year_column is None and (numbering := table.headed(_PERIOD) or table.headed(_YEAR)):
        # Oasis numbers the periods, and its "Year" is a date within them.
        table.roles["year"] = numbering[0]
    table.take("rate", table.headed(_RATE, _CURVE), table.headed(_WEIGHT))
    if not table.take("deviation"):
        table.take("independent", table.headed(_INDEPENDENT))
        table.take("correlated", table.headed(_CORRELATED))
    if not table.roles.keys() & _DEVIATIONS:
        table.take("deviation", table.headed(_DEVIATION))
    if table.wanted.exposure_column is None and table.roles.keys() & _DEVIATIONS:
        table.take("exposure", table.headed(_LARGEST), table.headed(_EXPOSURE))
    if table.headed(_CURVE) and not table.roles.keys() & {"rate", "year"} and not table.wanted.simulated_years:
        message = _(
            "This is a curve of losses by return period, not a table of events with rates: its rows cannot be added. "
            "Type its points as the peril's return periods."
        )
        raise UserError(message)


def _read_losses(table: BalanceTable) -> tuple[Floats, list[Column]]:
    parts = _loss_columns(table)
    table.roles |= {"loss" if place == 0 else f"loss {place + 1}": column for place, column in enumerate(parts)}
    rows.skip(table.verdicts, (table.table.filled == 1) & np.isnan(table.numbers(parts[0])), "title")
    amounts = np.array([table.figures(column) for column in parts])
    losses = np.where(np.isnan(amounts).all(axis=0), np.nan, np.nansum(amounts, axis=0))
    _leave_out_totals(table, losses)
    for row in np.flatnonzero(table.used & (losses < 0))[:1]:
        raise table.fault(row, _("an event's loss cannot be negative"))
    if len(parts) > 1:
        table.note(_("An event's loss is the sum of these columns: {columns}."), columns=listed(parts))
    return losses, parts


def _loss_columns(table: BalanceTable) -> list[Column]:
    added = [table.named(name, "add_columns") for name in table.wanted.add_columns or ()]
    if given := table.chosen("value_column"):
        return list(dict.fromkeys([given, *added]))
    others = (_NOT_LOSS, _DEVIATION, _EXPOSURE, _CURVE, _ALTERNATIVES, _RATE, _WEIGHT, _EVENT, _PERIOD)
    fitting = [column for column in table.free_numbers if not any(map(column.says, others)) and column not in added]
    named = [column for column in fitting if column.says(_LOSS)]
    likely = named or [column for column in fitting if column.header]
    if len(likely) > 1 and not added:
        amounts = np.nan_to_num([table.numbers(column)[table.used] for column in likely])
        for column, own in zip(likely, amounts, strict=True):
            if len(likely) > 2 and np.allclose(2 * own, amounts.sum(axis=0), rtol=1e-3, atol=len(likely) / 2):
                return [column]
        views = {tuple(_OTHER_VIEW.findall(column.header)) for column in likely}
        if len(views) > 1 or any(column.header in ("loss", "убыток", "ущерб") for column in likely):
            likely = []
    if not likely or (added and len(likely) > 1):
        if not table.free_numbers:
            raise UserError(_("No column of numbers was found."))
        message = _("Which column holds the events' losses, before reinsurance?")
        raise OpenChoice(message, "value_column", offered([*named, *fitting, *table.free_numbers]))
    if unused := [column for column in fitting if column not in likely]:
        table.note(_("These columns of numbers are not read: {columns}."), columns=listed(unused))
    return likely + added


def _leave_out_totals(table: BalanceTable, losses: Floats) -> None:
    values, none = np.where(table.used, losses, np.nan), np.zeros(len(losses), bool)
    totals = find_totals(table.table, values, None, table.layout.first_row, True, table.task, none)
    marks = [table.roles[role].index for role in ("event", "year", "rate") if role in table.roles]
    for row in np.flatnonzero(totals & table.used).tolist():
        # An event with its number and rate is one, even if its loss happens to be the sum of others.
        totals[row] = not marks or any(look_of(table.table.row(row)[mark]) is not Look.NUMBER for mark in marks)
    rows.skip(table.verdicts, totals, "total")


def _read_rates(table: BalanceTable, costly: Mask) -> tuple[Floats, Floats | None, int | None]:
    """Each row's rate; and for a year loss table each row's year and the number of years."""
    rate, year, years = table.roles.get("rate"), table.roles.get("year"), table.wanted.simulated_years
    costly, rates = costly & table.used, None
    if not costly.any():
        raise UserError(_("No event has both a rate and a loss."))
    if rate:
        rates = table.figures(rate) / np.where(table.with_percent_sign(rate), 100, 1)
        if "%" in rate.header and not table.with_percent_sign(rate).any():
            rates = rates / 100
        rates = rates if np.nan_to_num(rates[costly]).any() else None
    if rate and rates is not None:
        for row in np.flatnonzero(costly & ~(rates >= 0))[:1]:
            raise table.fault(row, _("the event has a loss, but its rate is missing or negative"))
        is_even = np.ptp(rates[costly]) <= 1e-9 * rates[costly].max()
        if years is not None and not is_even:
            raise UserError(_("The events have rates of their own, so a number of simulated years does not apply."))
        if years is None and not (year and is_even and rates[costly].max() <= 1):
            if rates[costly].max() > 10:
                message = _("An event comes {rate} times a year. Check that “{column}” holds no return periods.")
                table.warn(message, rate=formatting.number(rates[costly].max()), column=rate.name)
            return rates, None, None
    numbers = table.amounts(year, whole=True).values if year else None
    if years is None and rate and rates is not None and numbers is not None:
        years = _years_of(float(rates[costly][0]))
        if not rate.says(_WEIGHT) and not (numbers[costly].max() <= years and abs(years * rates[costly][0] - 1) < 1e-6):
            return rates, None, None
    if years is None:
        raise _without_rates(table, numbers)
    if not 1 <= years <= MOST_YEARS:
        message = _("The number of simulated years must be between {last}, the last in the file, and {most}.")
        raise UserError(message.format(last=1, most=formatting.count(MOST_YEARS)))
    table.note(_("Each event has the rate of once in {years} years."), years=formatting.count(years))
    rates = np.full(len(costly), 1 / years)
    return (rates, None, None) if numbers is None else (rates, _from_one(table, numbers, costly, years), years)


def _years_of(weight: float) -> int:
    """Weights are written to six places, so 0.000033 stands for 30,000 years and not for 30,303."""
    slack = 5e-7 if abs(weight - round(weight, 6)) < 1e-15 else 1e-6 * weight
    rounded = (max(round(1 / weight / 10**power), 1) * 10**power for power in range(7, -1, -1))
    return next((years for years in rounded if abs(1 / years - weight) <= slack), round(1 / weight))


def _from_one(table: BalanceTable, numbers: Floats, costly: Mask, years: int) -> Floats:
    for row in np.flatnonzero(costly & ~((numbers >= 0) & (numbers % 1 == 0)))[:1]:
        raise table.fault(row, _("the event has a loss, but no number of its year"))
    first, last = numbers[costly].min(), numbers[costly].max()
    numbers = numbers - first + 1 if first == 0 or (first >= 1800 and years < last < 2200) else numbers
    if (last := numbers[costly].max()) > years:
        message = _("The number of simulated years must be between {last}, the last in the file, and {most}.")
        raise UserError(message.format(last=formatting.count(last), most=formatting.count(MOST_YEARS)))
    return numbers


def _without_rates(table: BalanceTable, numbers: Floats | None) -> OpenChoice:
    if numbers is not None and np.nan_to_num(numbers).max() > 0:
        first, last = np.nanmin(numbers), np.nanmax(numbers)
        span = int(last - first + 1 if first >= 1800 and last < 2200 else last)
        power = 10 ** math.floor(math.log10(max(span, 1)))
        likely = sorted({span, math.ceil(span / power) * power, *([10 * power] if span > power else [])})
        message = _(
            "The events have no rates, and years without a loss are not in the file. How many years were simulated? "
            "The last in the file is {last}."
        )
        options = {str(years): formatting.count(years) for years in likely}
        return OpenChoice(message.format(last=formatting.count(last)), "simulated_years", options)
    small = [column for column in table.free_numbers if not column.header or column.says(words("prob вероятн"))]
    if small and table.answer("column:rate") != NO_COLUMN:
        return OpenChoice(_("Which column holds the events' yearly rates?"), "column:rate", offered(small))
    message = _(
        "The events have no rates, so their losses cannot be added up. Open the table that has rates or years; "
        "or, if each event came once in a simulation, say how many years that covered."
    )
    return OpenChoice(message, "simulated_years", {})


def _refuse_alternatives(table: BalanceTable) -> None:
    """Samples, summaries and perspectives each describe the same events again."""
    for column in table.headed(_ALTERNATIVES):
        if column.header == "type" and not column.share(Look.NUMBER):
            continue
        values = rows.distinct_values(table.table, column.index, table.used, len(table.table), table.task) or {}
        if len(values) > 1:
            message = _(
                "The table holds several samples or summaries of the same events, told apart by “{column}”. "
                "They cannot be added. Which one is to be read?"
            )
            options = {value: value for value in sorted(values, key=lambda text: (len(text.lstrip("-")), text))}
            raise OpenChoice(message.format(column=column.name), f"filter:{column.name}", options)
        if column.header in ("sample id", "sampleid", "sidx") and values.keys() & {"-2", "-3", "-4", "-5"}:
            raise UserError(_("The samples −2 to −5 are no losses. Choose −1, the mean, or one from 1 up."))


def _joined_rows(table: BalanceTable, rates: Floats) -> Integers | None:
    """A key for each row, where the user has said that the rows of one event are its parts."""
    marks = [table.roles[role] for role in ("event", "year") if role in table.roles]
    if not marks:
        return None
    groups = table.keys(marks[0])
    for column in marks[1:] + (table.headed(_MOMENT) if "year" in table.roles else []):
        if not keys.recurring(groups, table.used).any():
            return None
        groups = keys.paired(groups, table.keys(column))
    repeated = keys.recurring(groups, table.used)
    if not repeated.any() or "event" not in table.roles:
        return None
    options, name = {}, marks[0].name
    for column in table.free:
        values = rows.distinct_values(table.table, column.index, repeated, 200, table.task) or {}
        if len(values) > 1 and not keys.recurring(keys.paired(groups, table.keys(column)), table.used).any():
            options, name = {value: value for value in values}, column.name
            break
    options |= {ADD: _("The rows are parts of one event: add them"), APART: _("Each row is an event of its own")}
    message = _("One event stands in several rows (see “{column}”). Which of them is to be read, or are they parts?")
    if table.ask(f"filter:{name}", message.format(column=name), options) == APART:
        return None
    if keys.distinct(keys.paired(groups, np.unique(rates, return_inverse=True)[1])[repeated]) > keys.distinct(
        groups[repeated]
    ):
        raise UserError(_("The rows of one event have different rates, so they cannot be its parts."))
    return np.where(groups == keys.BLANK, -1 - np.arange(len(groups)), groups)


def _read_spread(table: BalanceTable, parts: list[Column]) -> tuple[Floats, Floats, Floats] | None:
    """The independent deviations, the correlated ones and the exposures."""
    if not table.roles.keys() & _DEVIATIONS:
        return None
    if "exposure" not in table.roles or len(parts) > 1:
        table.warn(_("Deviations need one column of losses and one of exposures. Without them the tail is too light."))
        return None
    read = {role: np.zeros(len(table.table)) for role in (*_DEVIATIONS, "exposure")}
    for role in read.keys() & table.roles.keys():
        read[role] = np.nan_to_num(table.figures(table.roles[role]))
        for row in np.flatnonzero(table.used & (read[role] < 0))[:1]:
            raise table.fault(row, _("a deviation or an exposure cannot be negative"))
    return read["independent"], read["correlated"] + read["deviation"], read["exposure"]
