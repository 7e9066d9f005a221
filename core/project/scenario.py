"""A scenario: named changes to the project.

Pinning starts with none. When an edit moves a value, each scenario that does not hold that key yet takes the earlier
value. Whatever is not moved but arrives (a file, a line, a part that the company lacked) reaches every scenario.
"""

import datetime
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any, Self, TypeVar

from pydantic import field_validator

from core.base.columns import Dates, Numbers
from core.base.i18n import _
from core.experience.from_register import usable
from core.experience.on_level import claim_sample, on_level
from core.experience.registers import Register, Series
from core.experience.severity import FromSample
from core.experience.triangle import Triangle
from core.parameters import keys
from core.parameters.declaration import Section
from core.project.business import LINE_KEYS, Line
from core.project.company import Company
from core.project.perils import Events
from core.project.spelling import in_full
from core.project.time_units import restating

SIZE = "claims.size"
HISTORY = "data.claims.history"
"""The adjustments of a claims file: the only part of `data` that a scenario holds."""
_TRIANGLE = "reserve.triangle"
_TRIANGLE_FILE = ("rows", "paid_rows", "start", "labels", "source", "choices", "case_reserves")
# It chooses a method, and scenarios are compared under one.
_SHARED = ("ruin_counts_reserves",)
_FILES = (Series, Events)
_EXCLUDING = {"premium.loading": "premium.rate", "premium.rate": "premium.loading"}

Changes = dict[str, Any]
SomeCompany = TypeVar("SomeCompany", bound=Company)


class Scenario(Section):
    """`core.editing.scenarios.applied` gives the project as the scenario has it."""

    name: str
    changes: Changes = {}  # noqa: RUF012 - pydantic copies defaults
    """Values as a file holds them, by dotted key, with lines by name. A law that rests on the line's sample leaves
    the sample out."""
    other_lines: dict[str, Changes | None] = {}  # noqa: RUF012
    """By name: a whole line that the project lacks, or None for one that the scenario lacks."""

    @field_validator("changes")
    @classmethod
    def _of_the_company(cls, given: Changes) -> Changes:
        for key in given:
            if key.partition(".")[0] not in (*Company.model_fields, *LINE_KEYS) or key == "lines":
                raise ValueError(_("“{key}” is not a key of the company").format(key=key))
        return given

    @field_validator("changes", "other_lines")
    @classmethod
    def _as_in_a_file(cls, given: Changes) -> Changes:
        return _plain(given)

    def holding(self, changes: Changes) -> Self:
        """With these changes in place of its own. They must be plain values already."""
        return self if changes == self.changes else self.model_copy(update={"changes": changes})

    def with_line_renamed(self, company: Company, place: int, new: str | None) -> Self:
        """For a new name of the company's line at that place. None drops what it holds of that line."""
        old, found = company.lines[place].name, {key: placed(company, key) for key in self.changes}
        own = {key: rest for key, (at, rest) in found.items() if at == place}
        changes = {key: value for key, value in self.changes.items() if key not in own}
        others = {name: line for name, line in self.other_lines.items() if name != old}
        if new is not None:
            changes |= {key_of(new, rest): self.changes[key] for key, rest in own.items()}
            others |= {new: self.other_lines[old]} if old in self.other_lines else {}
        return self.model_copy(update={"changes": changes, "other_lines": others})


def key_of(line: str, key: str) -> str:
    """A scenario's spelling of a key within the line of that name."""
    return f"lines.{line}.{key}" if line else key


def placed(company: Company, key: str) -> tuple[int | None, str]:
    """The reverse of `key_of`, with the line's place; None and the key itself for one that is of no line."""
    # A name may hold a dot, and so begin with another line's name.
    for place, line in sorted(enumerate(company.lines), key=lambda pair: -len(pair[1].name)):
        rest = key.removeprefix(key_of(line.name, ""))
        if key == key_of(line.name, rest) and rest.partition(".")[0] in LINE_KEYS:
            return place, rest
    return None, key


def usual_key(company: Company, key: str) -> str:
    """A scenario's key as `Project.edited` takes it, which would read a line named “1” as a place."""
    place, rest = placed(company, key)
    return key if place is None else company.line_key(place, rest)


def sample_of(line: Line) -> Numbers | None:
    """What a law without its sample takes: the sample of the law in use, or else that of the claims file."""
    if line.claims and isinstance(line.claims.size, FromSample):
        return line.claims.size.values
    register = line.data.claims and usable(line.data.claims)
    return claim_sample(register) if register and on_level(register).counts is None else None


def between(name: str, wanted: Company, base: Company) -> Scenario:
    """The scenario that turns `base` into `wanted`, but for files. Lines are matched by name, unless each has one."""
    changes, others = dict(_company_differences(wanted, base)), dict[str, Changes | None]()
    own = {line.title: line for line in wanted.lines}
    if not (base.has_several_lines or wanted.has_several_lines):
        own = {base.line.title: wanted.line}
    for line in base.lines:
        if line.title in own:
            changes |= _named(line.name, _line_differences(own.pop(line.title), line))
        else:
            others[line.title] = None
    others |= {title: {key: getattr(line, key) for key in LINE_KEYS if key != "data"} for title, line in own.items()}
    return Scenario(name=name, changes=changes, other_lines=others)


def from_copy(content: Mapping[str, Any], base: Company) -> Scenario:
    """Formats 1 and 2 held a whole company under a name. Raises pydantic's `ValidationError`."""
    copy: Any = Company.model_validate({key: value for key, value in content.items() if key != "name"})
    draft = copy
    for key, value in restating(copy, base.time_unit, base.market.per).items():
        draft = keys.assign(draft, in_full(copy, key), value)
    return between(content.get("name"), Company.model_validate(draft), base)  # type: ignore[arg-type]


def after_edit(
    scenarios: tuple[Scenario, ...],
    before: SomeCompany,
    after: SomeCompany,
    edit: Callable[[SomeCompany, Changes], SomeCompany],
    made_up: Collection[str],
) -> tuple[Scenario, ...]:
    """The scenarios, keeping what an edit moved. `edit` makes another edit, with all that it entails.

    Values that are still `made_up` after the edit were moved by the program, and so reach the scenarios.
    """

    def adjusted(company: SomeCompany, name: str, changes: Changes) -> Line:
        place = [line.name for line in company.lines].index(name)
        return (
            edit(company, {company.line_key(place, key): changes[key] for key in changes}) if changes else company
        ).lines[place]

    def moved_in(old: Line, new: Line, held: Changes) -> Changes:
        """Going back on an adjustment restates the claims by itself, so only what that would miss is kept."""
        found = adjustments(old, new) | held if _same_files(old, new) else {}
        pair = (adjusted(before, old.name, held), adjusted(after, new.name, found)) if found else (old, new)
        found |= {key: value for key, value in _line_differences(*pair) if _is_moved(key, value, old, new)}
        return _named(new.name, found.items())

    def kept(scenario: Scenario) -> Scenario:
        moved, may_drop = dict(of_company), True
        for (old, new, place), plainly in zip(edited, of_lines, strict=True):
            scenario = scenario.with_line_renamed(before, place, new.name) if old.name != new.name else scenario
            scenario, prefix = _beside_new_files(scenario, old, new), key_of(new.name, "")
            held = {
                key.removeprefix(prefix): value
                for key, value in scenario.changes.items()
                if keys.within(key, prefix + HISTORY)
            }
            moved |= moved_in(old, new, held) if held else plainly
            may_drop = may_drop and not held
        moved = {key: value for key, value in moved.items() if not made_up or usual_key(after, key) not in made_up}
        return _keeping(scenario, moved, after if may_drop else None)

    edited, of_company = list(_edited_lines(before, after)), {}
    renamed = any(old.name != new.name for old, new, _place in edited)
    for key, value in _company_differences(before, after):
        if _names(value) or _names(keys.lookup(after, key)):
            scenarios = tuple(
                _in_new_list(each, key, _names(value), _names(keys.lookup(after, key))) for each in scenarios
            )
        elif not (_arrives(key, value, after) or isinstance(value, _FILES) or (renamed and key.endswith(".line"))):
            of_company[key] = _plain(value)
    if after.balance_sheet and not before.balance_sheet:
        of_company.pop("capital", None)
    of_lines = [moved_in(old, new, {}) for old, new, _place in edited]
    return tuple(map(kept, scenarios))


def _edited_lines(before: Company, after: Company) -> Iterator[tuple[Line, Line, int]]:
    """A line is the one of its name, or else the one that stood in its place and has lost its name."""
    old, names = {line.name: line for line in before.lines}, {line.name for line in after.lines}
    for place, new in enumerate(after.lines):
        renamed = len(before.lines) == len(after.lines) and before.lines[place].name not in names
        earlier = old.get(new.name) or (before.lines[place] if renamed else None)
        if earlier is not None and earlier is not new:
            yield earlier, new, place


def _keeping(scenario: Scenario, moved: Changes, after: Company | None) -> Scenario:
    """A number to which the company has come back is dropped, if the company is given."""
    changes = dict(scenario.changes)
    for key, value in moved.items():
        twin = next((key.removesuffix(one) + other for one, other in _EXCLUDING.items() if key.endswith(one)), None)
        if twin not in changes and not any(keys.within(key, held) for held in scenario.changes):
            changes[key] = value
        elif after and isinstance(changes.get(key), float | int) and changes[key] == _value_at(after, key):
            del changes[key]
    return scenario.holding(changes)


def _value_at(company: Company, key: str) -> Any:
    place, rest = placed(company, key)
    return keys.lookup(company if place is None else company.lines[place], rest)


def _names(items: Any) -> list[str]:
    """Of a list of named parts, such as perils or assets; empty for anything else."""
    return [each.name for each in items if hasattr(each, "name")] if isinstance(items, tuple) else []


def _in_new_list(scenario: Scenario, list_key: str, old: list[str], new: list[str]) -> Scenario:
    """Parts have come, gone or been renamed. What the scenario holds of one goes with its name, or else its place."""
    changes = {}
    for key, value in scenario.changes.items():
        place, _dot, rest = key.removeprefix(f"{list_key}.").partition(".")
        if not (key.startswith(f"{list_key}.") and place.isdecimal() and int(place) < len(old)):
            changes[key] = value
        elif old.count(name := old[int(place)]) == 1 == new.count(name):
            changes[f"{list_key}.{new.index(name)}.{rest}"] = value
        elif len(old) == len(new) and sum(one != other for one, other in zip(old, new, strict=True)) == 1:
            changes[key] = value
    return scenario.holding(changes)


def _beside_new_files(scenario: Scenario, old: Line, new: Line) -> Scenario:
    changes, size_key = scenario.changes, key_of(new.name, SIZE)
    if not _same_triangle(old.reserve.triangle, new.reserve.triangle):
        changes = {key: value for key, value in changes.items() if not keys.within(key, key_of(new.name, _TRIANGLE))}
    # A sample that no file holds would go with the last law that rests on it.
    size = changes.get(size_key)
    if isinstance(size, dict) and lacks_sample(size) and sample_of(new) is None and (sample := sample_of(old)):
        changes = changes | {size_key: size | {"values": _plain(sample)}}
    return scenario.holding(changes)


def lacks_sample(size: Mapping[str, Any]) -> bool:
    """Is this, as a scenario holds it, a law that rests on the line's sample?"""
    laws = (each.model_fields["law"].default for each in _subclasses(FromSample))
    return "values" not in size and size.get("law") in laws


def _subclasses(kind: type[Section]) -> list[type[Section]]:
    return [each for child in kind.__subclasses__() for each in (child, *_subclasses(child))]


def _is_moved(key: str, earlier: Any, old: Line, new: Line) -> bool:
    if keys.within(key, _TRIANGLE):
        return _same_triangle(old.reserve.triangle, new.reserve.triangle)
    if key.startswith(("claims", "premium")) and not _same_files(old, new):
        return False
    return key.startswith("reinsurance") or not _arrives(key, earlier, new)


def _arrives(key: str, earlier: Any, holder: Section) -> bool:
    return earlier is None and isinstance(keys.lookup(holder, key), Section)


def _same_files(old: Line, new: Line) -> bool:
    def as_loaded(register: Register | None) -> Changes | None:
        return dict(register) | dict.fromkeys(("history", "threshold", "tail_start")) if register else None

    first, second = old.data, new.data
    return first is second or (
        as_loaded(first.claims) == as_loaded(second.claims) and first.premiums == second.premiums
    )


def _same_triangle(old: Triangle | None, new: Triangle | None) -> bool:
    return old is new or all(getattr(old, name, None) == getattr(new, name, None) for name in _TRIANGLE_FILE)


def adjustments(wanted: Line, base: Line) -> Changes:
    """The adjustments of the claims file in which `wanted` differs, by their keys within the line."""
    if wanted.data.claims is None or base.data.claims is None:
        return {}
    return {
        key: _plain(value) for key, value in _differences(wanted.data.claims.history, base.data.claims.history, HISTORY)
    }


def _company_differences(wanted: Company, base: Company) -> Iterator[tuple[str, Any]]:
    """Beside a balance sheet, the capital is what own funds are brought to, and None leaves them as the sheet gives."""
    own, other = (each.balance_sheet.own_funds if each.balance_sheet else each.capital for each in (wanted, base))
    if own != other:
        yield "capital", own
    for name in Company.model_fields:
        if name not in ("lines", "capital", *_SHARED):
            found = _differences(getattr(wanted, name), getattr(base, name), name)
            yield from (each for each in found if each[0] != "balance_sheet.own_funds")


def _line_differences(wanted: Line, base: Line) -> Iterator[tuple[str, Any]]:
    for name in LINE_KEYS:
        for key, value in _differences(getattr(wanted, name), getattr(base, name), name) if name != "data" else ():
            if isinstance(value, FromSample) and value.values == sample_of(base):
                yield key, _plain({name: item for name, item in value if name != "values"})
            elif value is not None or key not in _EXCLUDING:
                yield key, _plain(value)


def _differences(wanted: Any, base: Any, key: str) -> Iterator[tuple[str, Any]]:
    """A law, a file and a list without names are each one value, since their parts mean nothing alone."""
    if wanted is base:
        return
    in_parts = (
        isinstance(wanted, Section) and type(wanted) is type(base) and not (wanted.tag or isinstance(wanted, _FILES))
    )
    if in_parts and (not isinstance(wanted, Triangle) or _same_triangle(wanted, base)):
        for name, value in vars(wanted).items():
            if value is not (other := getattr(base, name)):
                yield from _differences(value, other, keys.join(key, name))
    elif _names(wanted) and _names(wanted) == _names(base):
        for place, pair in enumerate(zip(wanted, base, strict=True)):
            yield from _differences(pair[0], pair[1], keys.join(key, place))
    elif not _is_same(wanted, base):
        yield key, wanted


def _is_same(first: Any, second: Any) -> bool:
    """But for the rounding that a change and its reverse leave."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-13)
    if isinstance(first, Section) and type(first) is type(second):
        return all(_is_same(value, getattr(second, name)) for name, value in first)
    return bool(first == second)


def _named(line: str, changes: Iterable[tuple[str, Any]]) -> Changes:
    return {key_of(line, key): value for key, value in changes}


def _plain(value: Any) -> Any:
    if isinstance(value, Section | Mapping):
        return {key: _plain(item) for key, item in dict(value).items()}
    if isinstance(value, Numbers | Dates):
        value = value.as_list(slice(None))
    if isinstance(value, list | tuple):
        return tuple(map(_plain, value))
    return value.isoformat() if isinstance(value, datetime.date) else value
