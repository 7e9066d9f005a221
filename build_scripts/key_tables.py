"""python -m build_scripts.key_tables: writes project-keys.md, in each language, from the parameters' declarations."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from build_scripts import key_words as words
from build_scripts.key_words import said
from core.base.i18n import _, language, set_language
from core.experience.history import History
from core.experience.registers import Series
from core.experience.severity import Severity
from core.parameters import keys
from core.parameters.declaration import Parameter, Section, declared, types_in
from core.project import catalogue
from core.project.business import Line
from core.project.model import Project
from core.project.report_layout import ReportLayout
from core.project.spelling import FOR_ALL_LINES
from core.project.treaties import Reinsurance

_DOCS = Path(__file__).resolve().parent.parent / "docs"
PAGES = {"en": _DOCS / "project-keys.md", "ru": _DOCS / "ru" / "project-keys.md"}

_LISTED_ONCE = {Severity: "claims.size", Reinsurance: "reinsurance"}
_NOT_THE_COMPANYS = ("format", "placeholders", "company_files", "scenarios", "analyses", "lines", "report")

Row = tuple[str, str, str, str]


def _values(parameter: Parameter, is_list: bool) -> str:
    bounds = (("≥", parameter.at_least), (">", parameter.above), ("≤", parameter.at_most), ("<", parameter.below))
    parts = [said(words.LIST) * is_list, said(words.UNITS.get(parameter.unit, ("", ""))), _(parameter.unit_text)]
    parts += [f"{sign} {limit:.10g}" for sign, limit in bounds if limit is not None]
    return ", ".join(filter(None, [*parts, *(f"`{choice}`" for choice in parameter.choices)]))


def _default(value: Any, parameter: Parameter | None) -> str:
    if value is None or value == ():
        return _(parameter.when_empty) if parameter else ""
    return f"`{str(value).lower()}`" if isinstance(value, bool | int | float | str) and value != "" else ""


def _meaning(key: str, parameter: Parameter | None) -> str:
    if parameter:
        return f"{_(parameter.label)}. {_(parameter.help)}"
    if key in words.MEANINGS or not key.startswith("analyses."):
        return said(words.MEANINGS.get(key, ("", "")))
    name = key.split(".")[1]
    return said(words.ON_ITS_PAGE).format(title=catalogue.title_of(name), name=name)


def _rows(kind: type[Section], key: str, skipped: Collection[str] = ()) -> Iterator[tuple[Row, str]]:
    """Each row with the variant that it belongs to, if any."""
    variant = kind.model_fields[kind.tag].default if kind.tag else ""
    for name, info in kind.model_fields.items():
        if name == kind.tag or name in skipped:
            continue
        own_key, parameter, written = keys.join(key, name), declared(kind).get(name), str(info.annotation)
        meaning = _meaning(own_key, parameter)
        sections = [each for each in types_in(info.annotation) if issubclass(each, Section)]
        if not sections:
            values = _values(parameter, "tuple[" in written) if parameter else ""
            default = said(words.REQUIRED) if info.is_required() else _default(info.default, parameter)
            yield (own_key, meaning, values, default), variant
            continue
        own_key += ".N" if "tuple[" in written else ".NAME" if "dict[" in written else ""
        if issubclass(sections[0], Series):
            yield (own_key, meaning if parameter else said(words.LOADED), said(words.SERIES), ""), variant
            continue
        if sections[0].tag:
            tags = ", ".join(f"`{each.model_fields[each.tag].default}`" for each in sections)
            yield (keys.join(own_key, sections[0].tag), meaning, tags, ""), variant
        home = next((home for listed, home in _LISTED_ONCE.items() if issubclass(sections[0], listed)), own_key)
        if home != own_key:
            yield (f"{own_key}.…", said(words.AS_UNDER).format(key=home), "", ""), variant
            continue
        for section in sections:
            yield from _rows(section, own_key)


def _table(title: str, kind: type[Section], key: str = "", skipped: Collection[str] = (), preface: str = "") -> str:
    owners: dict[Row, list[str]] = {}
    for row, variant in _rows(kind, key, skipped):
        owners.setdefault(row, []).extend(filter(None, [variant]))
    lines = []
    for (own_key, *cells), variants in owners.items():
        named = f"`{own_key.removeprefix(f'{key}.')}`" + (f" ({', '.join(variants)})" if variants else "")
        lines.append(f"| {' | '.join([named, *cells])} |")
    heading = said(words.KEYS_UNDER).format(title=title, key=key) if key else title
    parts = [f"## {heading}\n", *filter(None, [preface]), said(words.HEADER), "|---|---|---|---|", *lines, ""]
    return "\n".join(parts) if lines else ""


def _page() -> str:
    about_lines = said(words.LINES).format(keys=", ".join(f"`{key}`" for key in FOR_ALL_LINES))
    tables = [
        _table(_("Company"), Project, skipped=_NOT_THE_COMPANYS),
        _table(_("Line of business"), Line, skipped=("name", "data"), preface=about_lines),
        _table(_(History.heading), History, "data.claims.history"),
        _table(_("Report"), ReportLayout, "report"),
        *(
            _table(catalogue.title_of(name), catalogue.settings_class(name), f"analyses.{name}")
            for name in catalogue.ANALYSES
        ),
    ]
    return "\n".join([said(words.INTRODUCTION), *filter(None, tables)])


def page(code: str) -> str:
    before = language()
    set_language(code)
    try:
        return _page()
    finally:
        set_language(before)


if __name__ == "__main__":
    for code, path in PAGES.items():
        path.write_text(page(code), "utf-8", newline="\n")
