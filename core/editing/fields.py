"""A project's parameters as a form or a report lists them: each with its key, value and unit in words."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from core.base import formatting
from core.base.i18n import N_, _, ngettext
from core.experience.observation import DAYS_IN
from core.experience.registers import Series
from core.experience.triangle import Triangle
from core.parameters import keys
from core.parameters.declaration import Parameter, Section, Unit, declared, types_in, variants
from core.project.business import LINE_KEYS, Premium
from core.project.company import Company
from core.project.model import SHEET_DETAILS, SHEET_KEYS, Project
from core.project.reserve import FOLLOWING, Reserve, from_triangle
from core.project.spelling import holder_of, split_line_key

_PER = {"day": N_("a day"), "month": N_("a month"), "year": N_("a year")}
_SPANS = {"day": N_("days"), "month": N_("months"), "year": N_("years")}


@dataclass(frozen=True)
class Field:
    """One parameter of a project with its present value, as a form shows it."""

    key: str
    heading: str
    """The translated name of the group that it stands in."""
    parameter: Parameter
    value: Any
    """For a choice among variants, the tag."""
    value_type: type
    """float, int, bool, str or tuple."""
    choices: Mapping[str, str]
    """Translated names by value; empty unless the field is a choice."""
    unit: str
    follows: bool | None = None
    """True while the value is the triangle's, and False where one is typed over it. None without such a source."""

    @property
    def label(self) -> str:
        return _(self.parameter.label)

    @property
    def text(self) -> str:
        """The value without its unit."""
        if self.value is None:
            return _(self.parameter.when_empty) or formatting.NO_VALUE
        if self.choices:
            return self.choices[self.value]
        if isinstance(self.value, bool):
            return _("Yes") if self.value else _("No")
        if isinstance(self.value, str | datetime.date):
            return str(self.value)
        factor = 100 if self.parameter.unit.in_percent else 1
        items = self.value if isinstance(self.value, tuple) else (self.value,)
        return "; ".join(formatting.number(factor * item, 6) for item in items)


def per_time(time_unit: str) -> str:
    """ "a day", "a month" or "a year"."""
    return _(_PER[time_unit])


def time_span(time_unit: str) -> str:
    """ "days", "months" or "years"."""
    return _(_SPANS[time_unit])


def readable_unit(length: float, time_unit: str) -> tuple[str, float]:
    """The unit in which people would say this time, and how many of it make one `time_unit`."""
    days, unit = length * DAYS_IN[time_unit], time_unit
    if length < 1:
        months = days / DAYS_IN["month"]
        unit = "month" if months >= 1 - 1e-9 and abs(months - round(months)) < 1e-6 else "day"
    elif days >= 3 * DAYS_IN["year"]:
        unit = "year"
    return unit, DAYS_IN[time_unit] / DAYS_IN[unit]


def time_text(length: float, time_unit: str) -> str:
    """ "1 day" or "2.5 years"; "13 days" for 0.0347 years."""
    unit, factor = readable_unit(length, time_unit)
    if unit != time_unit:
        length, time_unit = round(length * factor, max(formatting.decimals_for(length * factor, 2), 0)), unit
    # A fraction takes the form that 2 takes, in English and in Russian.
    form = round(length) if abs(length - round(length)) < 1e-9 * length else 2
    patterns = {
        "day": ngettext("{number} day", "{number} days", form),
        "month": ngettext("{number} month", "{number} months", form),
        "year": ngettext("{number} year", "{number} years", form),
    }
    return patterns[time_unit].format(number=formatting.number(length))


def unit_text(project: Project, parameter: Parameter) -> str:
    """The parameter's unit in the project's currency and time unit."""
    words = {
        Unit.PERCENT: "%",
        Unit.RETURN: f"% {per_time(project.market.per)}",
        Unit.VOLATILITY: f"% {per_time(project.market.per)}",
        Unit.MONEY: project.currency,
        Unit.MONEY_PER_TIME: f"{project.currency} {per_time(project.time_unit)}",
        Unit.PER_TIME: per_time(project.time_unit),
        Unit.TIME: time_span(project.time_unit),
    }
    return f"{words.get(parameter.unit, '')} {_(parameter.unit_text)}".strip()


def fields_under(project: Project, key: str) -> list[Field]:
    """The parameter at a key, or all those that matter in the section at it and below."""
    section_key, _dot, name = key.rpartition(".")
    section = _section_at(project, section_key) if section_key else holder_of(project, key)
    if isinstance(section, Section):
        return list(_fields_of(project, section, section_key, _(section.heading), name))
    return list(_fields_in(project, project.get(key), key, ""))


def company_fields(project: Project, analysis: str, line: int | None = None) -> list[Field]:
    """Those that affect the analysis. See `fields_of_company`."""
    settings = project.get(f"analyses.{analysis}").asked_of(project)
    # What only the balance sheet needs is edited on its page.
    hidden = (*settings.ignored_keys(), *(() if analysis == "solvency" else (*SHEET_KEYS, *SHEET_DETAILS)))
    return [
        field
        for field in fields_of_company(project, settings.company_keys(), line)
        if not any(keys.within(split_line_key(field.key)[1], ignored) for ignored in hidden)
    ]


def fields_of_company(project: Project, company_keys: Iterable[str], line: int | None = None) -> list[Field]:
    """Of several lines, those of the one given; with None, those of all, under headings that name the line."""
    found: dict[int | None, list[Field]] = {None: []}
    for key in company_keys:
        if not project.has_several_lines or key.partition(".")[0] not in LINE_KEYS:
            found[None] += fields_under(project, key)
        elif line is not None:
            found[None] += fields_under(project, project.line_key(line, key))
        else:
            for index, each in enumerate(project.lines):
                own = fields_under(project, project.line_key(index, key))
                found.setdefault(index, []).extend(replace(one, heading=f"{each.name}: {one.heading}") for one in own)
    return [field for fields in found.values() for field in fields]


def analysis_fields(project: Project, analysis: str) -> list[Field]:
    """The fields of an analysis's settings that have an effect on this project."""
    key = f"analyses.{analysis}"
    idle = [keys.join(key, name) for name in project.get(key).idle_fields(project)]
    return [field for field in fields_under(project, key) if field.key not in idle]


def variant_at(project: Project, key: str, tag: str) -> Section | None:
    """What the field at `key` becomes when the user picks that variant; None if it cannot be picked now."""
    section_key, _dot, name = key.rpartition(".")
    section: Section = project.get(section_key)
    line = split_line_key(key)[0]
    return variants(type(section), name)[tag].succeeding(project.get(key), project.lines[line or 0])


def _section_at(project: Project, key: str) -> Any:
    if (
        split_line_key(key)[1] == "premium"
        and not project.get(key)
        and project.get(key.removesuffix("premium") + "claims")
    ):
        return Premium.model_construct()
    return project.get(key)


def _fields_in(project: Project, node: Any, key: str, heading: str) -> Iterator[Field]:
    if isinstance(node, Series | Triangle):
        return
    if isinstance(node, Section):
        own_heading = _(node.heading) if node.heading and not node.tag else heading
        for name in type(node).model_fields:
            yield from _fields_of(project, node, key, own_heading, name)


def _fields_of(project: Project, section: Section, section_key: str, heading: str, name: str) -> Iterator[Field]:
    key = keys.join(section_key, name)
    value = _section_at(project, key)
    parameter = declared(type(section)).get(name)
    if parameter and parameter.shown and not parameter.shown(section):
        return
    if parameter:
        kinds = variants(type(section), name)
        if kinds:
            names = {tag: _(kind.heading) for tag, kind in kinds.items()}
            yield Field(key, heading, parameter, value and getattr(value, value.tag), str, names, "")
        elif not isinstance(value, Section):
            annotation = type(section).model_fields[name].annotation
            choices = {choice: _(label) for choice, label in parameter.choices.items()}
            unit, follows = unit_text(project, parameter), _follows(section, name)
            yield Field(key, heading, parameter, value, _value_type(annotation), choices, unit, follows)
    if not isinstance(value, Company):
        yield from _fields_in(project, value, key, heading)


def _follows(section: Section, name: str) -> bool | None:
    if isinstance(section, Reserve) and name in FOLLOWING and from_triangle(section, 0.0):
        return getattr(section, name) is None
    return None


def _value_type(annotation: Any) -> type:
    if "tuple[" in str(annotation):
        return tuple
    return next((kind for kind in (bool, float, int) if kind in types_in(annotation)), str)
