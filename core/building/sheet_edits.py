"""The edits of the balance sheet and of the rule set that are more than one value at one key."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from core.base.errors import UserError
from core.base.i18n import _
from core.experience.observation import DAYS_IN
from core.parameters import keys
from core.parameters.refusals import explain
from core.project.balance_sheet import Asset
from core.project.model import Project
from core.project.rule_sets import CORRELATIONS, standard_factors

ASSETS, CURVE, OWN_FUNDS = "balance_sheet.assets", "balance_sheet.curve", "balance_sheet.own_funds"
BONDS = ("government_bond", "bond")
_DURATION, _RATE = 4.0, 0.025
_MOST_MARKED = 200
_TOTALS: dict[str, dict[str, Any]] = {
    "cash": {"rating": "A"},
    "government_bond": {"duration": _DURATION},
    "bond": {"duration": _DURATION, "rating": "BBB"},
    "equity": {},
    "property": {},
}
"""The kinds of which a first balance sheet asks the total, and what it assumes of each."""


def without_scenarios(project: Project) -> Project:
    """For a draft. Scenarios keep what each edit moves, so they would keep its half-typed states."""
    return project.model_copy(update={"scenarios": ()})


def with_draft(project: Project, draft: Project) -> Project:
    """All that was done to a draft `without_scenarios`, as one edit."""
    old, new = project.balance_sheet, draft.balance_sheet
    if old and new and [each.name for each in old.assets] == [each.name for each in new.assets]:
        moved = sum(one is not other and one != other for one, other in zip(old.assets, new.assets, strict=True))
        if moved > _MOST_MARKED:
            # So many new values are new data, which reaches the scenarios as a file does.
            project = project.model_copy(update={"balance_sheet": old.model_copy(update={"assets": new.assets})})
    changes = {key: value for key, value in draft if value != getattr(project, key)}
    for key in ("scenarios", "capital"):
        changes.pop(key, None)
    same = set(draft.placeholders) == set(project.placeholders)
    return project.edited(changes | {"placeholders": (project if same else draft).placeholders})


def with_first_sheet(project: Project) -> Project:
    """With an empty row for each usual total. All else that a ratio needs is assumed, and marked so."""
    assets = [{"kind": kind, "value": 0.0, **assumed} for kind, assumed in _TOTALS.items()]
    segments = _unchosen_segments(project)
    made_up = [f"{ASSETS}.{row}.{name}" for row, assumed in enumerate(_TOTALS.values()) for name in assumed]
    kept = [key for key in project.placeholders if key != "capital" and key not in segments]
    sheet = {"assets": assets, "curve": _assumed_rate(project)}
    return project.edited({"balance_sheet": sheet, "placeholders": (*kept, *made_up, CURVE, *segments)})


def _unchosen_segments(project: Project) -> list[str]:
    """They stay empty: the formula has a segment for such a line, and its page says which."""
    return [project.line_key(index, "segment") for index, line in enumerate(project.lines) if line.segment is None]


def with_assumed_curve(project: Project) -> Project:
    """One rate for all terms, marked as assumed."""
    made_up = (*_placeholders_outside(project, CURVE), CURVE)
    return project.edited({CURVE: _assumed_rate(project), "placeholders": made_up})


def _assumed_rate(project: Project) -> float:
    """The market's riskless rate, where the project has a usable one."""
    market = project.market
    yearly = math.expm1(min(market.riskless_rate * DAYS_IN["year"] / DAYS_IN[market.per], 1.0))
    return round(yearly, 4) if 0 < yearly < 0.5 else _RATE


def without_sheet(project: Project, own_funds: float | None) -> Project:
    """Own funds stay as the capital. Where they are unknown or negative, the capital is asked for again."""
    known = own_funds is not None and own_funds >= 0
    made_up = [key for key in _placeholders_outside(project, "balance_sheet") if key not in _unchosen_segments(project)]
    made_up += [] if known else ["capital"]
    capital = float(f"{own_funds:.6g}") if known else 0.0
    return project.edited({"balance_sheet": None, "capital": capital, "placeholders": made_up})


def as_the_sheet_gives(project: Project) -> Project:
    """Without the cash that a set capital pays in or out."""
    sheet = project.balance_sheet
    if sheet is None or sheet.own_funds is None:
        return project
    return project.model_copy(update={"capital": 0.0, "balance_sheet": sheet.model_copy(update={"own_funds": None})})


def _placeholders_outside(project: Project, section: str) -> list[str]:
    return [key for key in project.placeholders if not keys.within(key, section)]


class HoldingsDraft:
    """The assets while they are edited. A cell costs the same however many rows there are."""

    def __init__(self, project: Project) -> None:
        self.rows: list[Asset] = list(project.get(ASSETS) or ())
        self.assumed: dict[tuple[int, str], None] = {}
        """Each made-up value's row and field, in order."""
        self._others = []
        for key in project.placeholders:
            row, _dot, name = key.removeprefix(f"{ASSETS}.").partition(".")
            if key.startswith(f"{ASSETS}.") and row.isdecimal() and name:
                self.assumed[int(row), name] = None
            elif keys.within(key, ASSETS):
                self._others.append(key)

    def set(self, row: int, name: str, value: Any) -> None:
        """Raises `UserError`. A bond always has a duration, or it would seem to bear no risk."""
        fields = dict(self.rows[row]) | {name: value}
        is_bond = fields["kind"] in BONDS
        lapsed = name == "kind" and not is_bond and (row, "duration") in self.assumed
        guessed = is_bond and fields["duration"] is None
        if lapsed or guessed:
            fields["duration"] = _DURATION if guessed else None
        try:
            self.rows[row] = Asset.model_validate(fields)
        except ValidationError as error:
            raise explain(error, fields) from error
        for settled in (name, "duration") if lapsed else (name,):
            self.assumed.pop((row, settled), None)
        if guessed:
            self.assumed[row, "duration"] = None

    def add(self) -> None:
        self.rows.append(Asset(kind="other", value=0.0))

    def remove(self, rows: Collection[int]) -> None:
        places = {old: new for new, old in enumerate(row for row in range(len(self.rows)) if row not in rows)}
        self.rows = [self.rows[old] for old in places]
        self.assumed = {(places[row], name): None for row, name in self.assumed if row in places}

    def remove_unused(self) -> None:
        """The rows in which nothing was entered."""
        self.remove({row for row, asset in enumerate(self.rows) if not (asset.value or asset.name or asset.issuer)})

    def put_into(self, project: Project) -> Project:
        made_up = (*self._others, *(f"{ASSETS}.{row}.{name}" for row, name in self.assumed))
        return project.edited(
            {ASSETS: tuple(self.rows), "placeholders": (*_placeholders_outside(project, ASSETS), *made_up)}
        )


def with_read_assets(before: Project, read: Project) -> tuple[Project, int]:
    """`read` has a file's holdings. What was assumed beside the assets stays so, and bonds get a duration.

    Also gives the number of those bonds. Only the largest are marked, as each mark is ranked by its effect.
    """
    holdings = HoldingsDraft(read)
    lacking = [row for row, asset in enumerate(holdings.rows) if asset.kind in BONDS and asset.duration is None]
    for row in sorted(lacking, key=lambda row: -holdings.rows[row].value):
        holdings.set(row, "duration", None)
    holdings.assumed = dict.fromkeys(list(holdings.assumed)[:_MOST_MARKED])
    kept = read.model_copy(update={"placeholders": tuple(_placeholders_outside(before, ASSETS))})
    return holdings.put_into(kept), len(lacking)


def with_reinsurers(project: Project, reinsurers: Sequence[Mapping[str, Any]], renamed: Mapping[str, str]) -> Project:
    """`renamed` has each former name that is still listed, with its new one. The stresses follow it."""
    names = {each["name"] for each in reinsurers}
    largest = max(reinsurers, key=lambda each: each["share"])["name"] if reinsurers else ""
    changes: dict[str, Any] = {"balance_sheet.reinsurers": [dict(each) for each in reinsurers]}
    for place, stress in enumerate(project.stresses):
        if stress.reinsurer_fails and reinsurers:
            name = renamed.get(stress.reinsurer_fails, stress.reinsurer_fails)
            changes[f"stresses.{place}.reinsurer_fails"] = name if name in names else largest
    return project.edited(changes)


def with_factor(project: Project, table: str, row: str, column: int, value: float | None) -> Project:
    """None goes back to the standard. A correlation changes on both sides of the diagonal."""
    standard = standard_factors(project.regulator.rules)[table]
    cells = {(table, row, column): value}
    if table in CORRELATIONS:
        names = list(standard)
        cells[table, names[column], names.index(row)] = value
    return _with_own_factors(project, project.regulator.rules, own_factors(project) | cells)


def with_rules(project: Project, rules: str) -> Project:
    """The analyst's own factors go over to the other rule set, and the rest of their rows become its."""
    own = own_factors(project)
    for row in (row for table, row, _column in own if row not in standard_factors(rules)[table]):
        message = _("The other rule set has no row “{row}”, in which you have a factor of your own.")
        raise UserError(message.format(row=row))
    return _with_own_factors(project, rules, own)


def own_factors(project: Project) -> dict[tuple[str, str, int], float | None]:
    """Those that differ from the standard, by table, row and column."""
    standard = standard_factors(project.regulator.rules)
    return {
        (table, row, column): value
        for table, rows in project.regulator.factors.items()
        for row, values in rows.items()
        for column, value in enumerate(values)
        if value != standard[table][row][column]
    }


def _with_own_factors(project: Project, rules: str, own: Mapping[tuple[str, str, int], float | None]) -> Project:
    standard = standard_factors(rules)
    factors: dict[str, dict[str, list[float]]] = {}
    for (table, row, column), value in own.items():
        if value is not None and not math.isclose(value, standard[table][row][column], abs_tol=1e-12):
            factors.setdefault(table, {}).setdefault(row, list(standard[table][row]))[column] = value
    return project.edited({"regulator.rules": rules, "regulator.factors": factors})


def with_segment_value(project: Project, segment: str, name: str, value: float | None) -> Project:
    """A segment in which nothing is overruled is not listed."""
    own: dict[str, dict[str, Any]] = {key: dict(rules) for key, rules in project.regulator.segments.items()}
    own.setdefault(segment, {})[name] = value
    return project.edited({"regulator.segments": {key: rules for key, rules in own.items() if _any(rules.values())}})


def _any(values: Iterable[float | None]) -> bool:
    return any(each is not None for each in values)
