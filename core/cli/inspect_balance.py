"""`inspect` for holdings, curves and tables of events."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.cli.reading_options import add_reading_options, given_choices, option, refusal
from core.data.balance.asset_words import KINDS as ASSET_KINDS
from core.data.balance.choices import ADD, BalanceChoices
from core.data.balance.curves import CurveReading, read_curve
from core.data.balance.events import EventsReading, read_events
from core.data.balance.holdings import HoldingsReading, read_holdings
from core.data.balance.opening import Account
from core.data.choices import Choices, OpenChoice
from core.data.series.reading import SKIP_REASONS
from core.experience.expected_files import CompanyKind

Described = tuple[dict[str, Any], dict[str, str]]
"""The fields of the JSON, and the facts that are printed."""

_MOST_NAMED, _SKIPPED_ROWS_PRINTED = 60, 15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--kind", choices=("assets", "curve", "events"), required=True, help="what the file holds")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--answer", metavar="QUESTION=ANSWER", action="append", help="such as kind:Gold=other; may be repeated"
    )
    parser.add_argument("--valuation-date", metavar="YYYY-MM-DD", help="from which the bonds' terms are counted")
    add_reading_options(parser, "how the file is read")


def execute(arguments: argparse.Namespace) -> None:
    choices = BalanceChoices(Choices(**given_choices(arguments, "")))
    dated = [f"valuation_date={arguments.valuation_date}"] if arguments.valuation_date else []
    choices = with_answers(choices, [*(arguments.answer or ()), *dated])
    reading = read_or_refuse(arguments.kind, arguments.file, choices)
    questions = [f"{question} {advice(question)}" for question in getattr(reading, "questions", ())]
    account: Account = reading.account
    if arguments.json:
        how = {name: getattr(account, name) for name in ("sheet", "columns", "notes", "warnings")}
        how |= {"questions": questions, "skipped": list(map(asdict, account.skipped))}
        print(
            json.dumps(_READERS[arguments.kind][1](reading)[0] | how | {"range": account.choices.file.range}, indent=2)
        )
    else:
        print("\n  ".join([describe(arguments.kind, reading), *questions]))


def describe(kind: CompanyKind, reading: Any) -> str:
    """What was read, and how."""
    account: Account = reading.account
    facts = {
        _("Sheet"): account.sheet or "",
        _("Range"): account.choices.file.range or "",
        _("Columns read"): ", ".join(dict.fromkeys(account.columns.values())),
    } | _READERS[kind][1](reading)[1]
    width = max(map(len, facts))
    lines = [*(f"{label:<{width}}  {text}" for label, text in facts.items() if text), *account.notes]
    lines += [_("Warning: {text}").format(text=text) for text in account.warnings]
    for row in account.skipped[:_SKIPPED_ROWS_PRINTED]:
        message = _("Row {row}: {reason}: {text}")
        lines.append(message.format(row=row.row, reason=_(SKIP_REASONS[row.reason]), text=row.text))
    lines += [_("--json lists more of the skipped rows.")] if len(account.skipped) > _SKIPPED_ROWS_PRINTED else []
    return "\n  ".join([account.source, *lines])


def with_answers(choices: BalanceChoices, typed: list[str]) -> BalanceChoices:
    """Each is typed as QUESTION=ANSWER."""
    for word in typed:
        question, _equals, answer = word.rpartition("=")
        malformed = UserError(_("--answer takes QUESTION=ANSWER, not “{text}”.").format(text=word))
        if not question:
            raise malformed
        try:
            choices = choices.answered(question, answer)
        except ValueError as error:
            raise malformed from error
    return choices


def read_or_refuse(kind: CompanyKind, path: Path, choices: BalanceChoices, prefix: str = "") -> Any:
    """A question becomes a refusal that says how to answer it."""
    try:
        return _READERS[kind][0](path, choices)
    except OpenChoice as question:
        raise unanswered(path, question, prefix) from question
    except UserError as error:
        raise refusal(path, error, prefix) from error


def unanswered(path: Path, question: OpenChoice, prefix: str) -> UserError:
    return refusal(path, UserError(f"{question} {advice(question, prefix)}"), prefix)


def advice(question: OpenChoice, prefix: str = "") -> str:
    topic, _colon, subject = question.choice.partition(":")
    if topic == "filter" and ADD not in question.options:
        typed = option("filters", f"{subject}=…", prefix)
    elif topic == "valuation_date" or hasattr(Choices, topic):
        typed = option(topic, "…", prefix * (topic != "valuation_date")).replace('"', "")
    else:
        typed = option("answer", f"{question.choice}=…", prefix)
    if not question.options:
        return _("Give {option}.").format(option=typed)
    values = ", ".join(list(question.options)[:_MOST_NAMED]) + "…" * (len(question.options) > _MOST_NAMED)
    if topic in ("simulated_years", "exchange_rate", "currency"):
        return _("Give {option}, such as: {values}.").format(option=typed, values=values)
    return _("Give {option} with one of: {values}.").format(option=typed, values=values)


def _assets(reading: HoldingsReading) -> Described:
    total = sum(reading.by_kind.values())
    beside = {name: getattr(reading, name) for name in ("other_liabilities", "provisions", "recoverables")}
    rows = [{key.replace("yearly_", ""): value for key, value in vars(row).items()} for row in reading.rows]
    fields = {
        "rows": len(rows),
        "sum": total,
        "kinds": dict.fromkeys(ASSET_KINDS, 0.0) | reading.by_kind,
        **beside,
        "holdings": rows,
    }
    amounts = {_(ASSET_KINDS[kind]): value for kind, value in reading.by_kind.items()} | {_("Total"): total}
    labels = (_("Other liabilities"), _("Technical provisions"), _("Reinsurers' share of the provisions"))
    amounts |= {label: value for label, value in zip(labels, beside.values(), strict=True) if value}
    facts = {label: formatting.number(value) for label, value in amounts.items()}
    return fields, {_("Rows read"): formatting.count(len(rows))} | facts


def _curve(reading: CurveReading) -> Described:
    fields = {"years": reading.years, "rates": reading.rates, "date": reading.date and reading.date.isoformat()}
    points = [
        f"{formatting.number(years)}: {formatting.percent(rate, 3)}"
        for years, rate in zip(reading.years, reading.rates, strict=True)
    ]
    return fields, {
        _("Rates by term in years"): "; ".join(points if len(points) <= 14 else [*points[:10], "…", points[-1]])
    }


def _events(reading: EventsReading) -> Described:
    fields = {
        "events": len(reading.losses),
        "annual_loss": reading.annual_loss,
        "rate": float(reading.rates.sum()),
        "largest_loss": float(reading.losses.max()),
        "simulated_years": reading.years,
        "has_deviations": reading.deviations is not None,
    }
    return fields, {
        _("Events read"): formatting.count(len(reading.losses)),
        _("Events a year"): formatting.number(float(reading.rates.sum())),
        _("Annual average loss"): formatting.number(reading.annual_loss),
        _("Largest event"): formatting.number(float(reading.losses.max())),
    }


_READERS: dict[CompanyKind, Any] = {
    "assets": (read_holdings, _assets),
    "curve": (read_curve, _curve),
    "events": (read_events, _events),
}
