"""The parts of the company that an analysis does not use, so that none is ignored in silence."""

from collections.abc import Iterator, Sequence

from core.base.i18n import _
from core.parameters import keys
from core.parameters.declaration import Section, declared
from core.presentation.answer import Finding
from core.project.business import LINE_KEYS
from core.project.model import COMPANY_KEYS, Project


def left_out(project: Project, analysis: str) -> dict[str, str]:
    """Names by key, of the unused parts that the company has. A line's key stands for that of any line."""
    settings = project.get(f"analyses.{analysis}")
    used, ignored = settings.company_keys(), settings.ignored_keys()
    return {
        key: name
        for top in COMPANY_KEYS
        for holder in (project.lines if top in LINE_KEYS else (project,))
        for key, name in _unused(holder, top, used, ignored)
    }


def left_out_findings(project: Project, analysis: str) -> list[Finding]:
    names = ", ".join(f"“{name}”" for name in left_out(project, analysis).values())
    return (
        [Finding(_("These parts of the company are left out here: {names}.").format(names=names), omission=True)]
        if names
        else []
    )


def _unused(holder: Section, key: str, used: Sequence[str], ignored: Sequence[str]) -> Iterator[tuple[str, str]]:
    name = key.rpartition(".")[2]
    value, parameter = getattr(holder, name), declared(type(holder)).get(name)
    if value == type(holder).model_fields[name].default:
        return
    if key in ignored or not any(keys.overlap(key, other) for other in used):
        section = value[0] if isinstance(value, tuple) and value else value
        yield key, _(parameter.label if parameter else getattr(section, "heading", "") or name)
    elif isinstance(value, Section) and any(other.startswith(f"{key}.") for other in (*used, *ignored)):
        for inner in type(value).model_fields:
            # The period of the market's rates is a unit, and no part of the company.
            if keys.join(key, inner) != "market.per":
                yield from _unused(value, keys.join(key, inner), used, ignored)
