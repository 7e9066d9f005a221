"""python -m build_scripts.key_tables: writes docs/project-keys.md from the parameters' declarations."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from core.project import catalogue, keys
from core.project.model import Project
from core.project.parameters import Parameter, Section, Unit, declared, types_in
from core.project.series import Series
from core.project.sizes import SizeLaw

PAGE = Path(__file__).resolve().parent.parent / "docs" / "project-keys.md"

_INTRODUCTION = """# Project keys

Every key of a [project file](project-file.md), as `--set` takes it. `python -m build_scripts.key_tables` writes this
page. Shares and rates are fractions here, though the window shows them in percent. `N` stands for a place in a list,
from 0. Where a key belongs to some variants only, they follow it in brackets. A key with no meaning here is
not in a form, and its analysis's page explains it.
"""
_UNITS = {
    Unit.COUNT: "whole number",
    Unit.PERCENT: "fraction",
    Unit.RETURN: "fraction per `market.per`",
    Unit.VOLATILITY: "fraction per √`market.per`",
    Unit.MONEY: "money",
    Unit.MONEY_PER_TIME: "money per `time_unit`",
    Unit.PER_TIME: "per `time_unit`",
    Unit.TIME: "`time_unit`s",
}

Row = tuple[str, str, str, str]


def _values(parameter: Parameter, is_list: bool) -> str:
    bounds = (("≥", parameter.at_least), (">", parameter.above), ("≤", parameter.at_most), ("<", parameter.below))
    parts = ["list" if is_list else "", _UNITS.get(parameter.unit, ""), parameter.unit_text]
    parts += [f"{sign} {limit:.10g}" for sign, limit in bounds if limit is not None]
    return ", ".join(filter(None, [*parts, *(f"`{choice}`" for choice in parameter.choices)]))


def _default(value: Any, parameter: Parameter | None) -> str:
    if value is None or value == ():
        return parameter.when_empty if parameter else ""
    return str(value).lower() if isinstance(value, bool | int | float | str) else ""


def _rows(kind: type[Section], key: str, skipped: tuple[str, ...] = ()) -> Iterator[tuple[Row, str]]:
    """Each row with the variant that it belongs to, if any."""
    variant = kind.model_fields[kind.tag].default if kind.tag else ""
    for name, info in kind.model_fields.items():
        if name == kind.tag or name in skipped:
            continue
        own_key, parameter, written = keys.join(key, name), declared(kind).get(name), str(info.annotation)
        meaning = f"{parameter.label}. {parameter.help}" if parameter else ""
        sections = [each for each in types_in(info.annotation) if issubclass(each, Section)]
        if not sections:
            values = _values(parameter, "tuple[" in written) if parameter else ""
            yield (
                (own_key, meaning, values, "required" if info.is_required() else _default(info.default, parameter)),
                variant,
            )
            continue
        own_key += ".N" if "tuple[" in written else ".NAME" if "dict[" in written else ""
        if issubclass(sections[0], Series):
            yield (own_key, meaning or "Loaded data.", "series", ""), variant
            continue
        if sections[0].tag:
            tags = ", ".join(f"`{each.model_fields[each.tag].default}`" for each in sections)
            yield (keys.join(own_key, sections[0].tag), meaning, tags, ""), variant
        if issubclass(sections[0], SizeLaw) and own_key != "claims.size":
            yield (f"{own_key}.…", "As under `claims.size`.", "", ""), variant
            continue
        for section in sections:
            yield from _rows(section, own_key)


def _table(title: str, kind: type[Section], key: str, skipped: tuple[str, ...] = ()) -> str:
    owners: dict[Row, list[str]] = {}
    for row, variant in _rows(kind, key, skipped):
        owners.setdefault(row, []).extend(filter(None, [variant]))
    lines = [
        "| " + " | ".join([f"`{row[0]}`" + (f" ({', '.join(variants)})" if variants else ""), *row[1:]]) + " |"
        for row, variants in owners.items()
    ]
    return (
        "\n".join([f"## {title}\n", "| Key | Meaning | Values | Default |", "|---|---|---|---|", *lines, ""])
        if lines
        else ""
    )


def page() -> str:
    tables = [_table("Company", Project, "", ("format", "placeholders", "scenarios", "analyses", "data", "lines"))]
    for name in catalogue.ANALYSES:
        settings = catalogue.settings_class(name)
        tables.append(_table(f"{settings.heading}: keys under `analyses.{name}`", settings, ""))
    return "\n".join([_INTRODUCTION, *filter(None, tables)])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
