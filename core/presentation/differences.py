"""How two companies differ, parameter by parameter. Lines are matched by name."""

from collections.abc import Iterator
from typing import NamedTuple

from core.base import formatting
from core.base.i18n import _
from core.editing.fields import Field, fields_under
from core.experience.severity import FromSample
from core.project.business import LINE_KEYS
from core.project.model import COMPANY_KEYS, Project
from core.project.spelling import split_line_key
from core.project.treaties import Layer


class Difference(NamedTuple):
    label: str
    first: str | None
    second: str | None
    """None where that company lacks it."""


def differences(first: Project, second: Project) -> list[Difference]:
    """A line that only one of them has is named, and not described."""
    names = [[line.name for line in each.lines] for each in (first, second)]
    several = bool(first.has_several_lines or second.has_several_lines)
    found = _between(dict(_company_values(first)), dict(_company_values(second)), "")
    for name in dict.fromkeys([*names[1], *names[0]]) if several else ():
        if all(name in each for each in names):
            one, other = (
                dict(_line_values(each, own.index(name))) for each, own in zip((first, second), names, strict=True)
            )
            found += _between(one, other, f"{name}: ")
        else:
            label = _("Line “{name}”").format(name=name or _("All business"))
            found.append(Difference(label, *(_("Yes") if name in each else _("No") for each in names)))
    return found if several else found + _between(dict(_line_values(first, 0)), dict(_line_values(second, 0)), "")


_Values = dict[str, tuple[str, str]]
"""A label and a text, by key."""


def _between(first: _Values, second: _Values, prefix: str) -> list[Difference]:
    found = (
        Difference(prefix + label, *(each[key][1] if key in each else None for each in (first, second)))
        for key, (label, _text) in (first | second).items()
    )
    return [each for each in found if each.first != each.second]


def _entry(field: Field, pattern: str = "{}") -> tuple[str, tuple[str, str]]:
    text = field.text if field.value in (None, ()) else f"{field.text} {field.unit}".strip()
    return split_line_key(field.key)[1], (pattern.format(field.label), text)


def _company_values(project: Project) -> Iterator[tuple[str, tuple[str, str]]]:
    for key in (key for key in COMPANY_KEYS if key not in LINE_KEYS):
        yield from map(_entry, fields_under(project, key))


def _line_values(project: Project, index: int) -> Iterator[tuple[str, tuple[str, str]]]:
    line = project.lines[index]
    for key in (key for key in COMPANY_KEYS if key in LINE_KEYS):
        for field in fields_under(project, project.line_key(index, key)):
            yield _entry(field, _("Stop loss") + ": {}" if ".stop_loss." in field.key else "{}")
    for place in range(len(line.reinsurance.layers)):
        for field in fields_under(project, project.line_key(index, f"reinsurance.layers.{place}")):
            if field.value != Layer.model_fields[field.key.rpartition(".")[2]].default:
                yield _entry(field, _("Layer {number}").format(number=place + 1) + ": {}")
    if line.claims and isinstance(line.claims.size, FromSample):
        yield "sample", (_("Claims in the sample"), formatting.count(len(line.claims.size.values)))
        yield "mean", (_("Mean claim"), formatting.money(line.claims.law.mean, project.currency))
