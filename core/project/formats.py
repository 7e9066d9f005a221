"""Brings the content of a file of an earlier format up to today's, so that it gives the figures that it gave."""

from typing import Any

from core.parameters import keys
from core.project import catalogue

FORMAT = 3
MOVED_KEYS = {"analyses.one_year.regulator": "regulator", "analyses.dfa.tax": "plan.tax"}
"""Released keys of an analysis that now belong to the company. They go on working, in files and in `--set`."""


def upgraded(content: dict[str, Any]) -> dict[str, Any]:
    """Anything that is not as a released file has it passes through, for validation to refuse by name."""
    if content.get("format") == 1:
        content = _from_1(content)
    if content.get("format") == 2:
        content = _from_2(content)
    return _with_moved_keys(content)


def current_key(key: str) -> str:
    """Today's spelling of a dotted key."""
    return next((new + key.removeprefix(old) for old, new in MOVED_KEYS.items() if keys.within(key, old)), key)


def _with_moved_keys(content: dict[str, Any]) -> dict[str, Any]:
    for old, new in MOVED_KEYS.items():
        _analyses, analysis, name = old.split(".")
        settings = content["analyses"].get(analysis) if isinstance(content.get("analyses"), dict) else None
        if isinstance(settings, dict) and name in settings:
            rest, value = {key: each for key, each in settings.items() if key != name}, settings[name]
            content = content | {"analyses": content["analyses"] | {analysis: rest}}
            for key, each in (
                {f"{new}.{key}": value[key] for key in value} if isinstance(value, dict) else {new: value}
            ).items():
                content = keys.assign(content, key, each)
    return content


def _from_1(content: dict[str, Any]) -> dict[str, Any]:
    analyses = content.get("analyses", {})
    for name in catalogue.ANALYSES if isinstance(analyses, dict) else ():
        released, own = catalogue.settings_class(name).as_released, analyses.get(name, {})
        if released and isinstance(own, dict):
            analyses = analyses | {name: released | own}
    return content | {"format": 2, "analyses": analyses}


def _from_2(content: dict[str, Any]) -> dict[str, Any]:
    content = _with_moved_keys(_company_from_2(content)) | {"format": 3}
    if isinstance(scenarios := content.get("scenarios"), list):
        # What was a setting of an analysis held for every scenario.
        moved = {name: content[name] for key in MOVED_KEYS.values() if (name := key.partition(".")[0]) in content}
        content["scenarios"] = [moved | _company_from_2(each) if isinstance(each, dict) else each for each in scenarios]
    return content


def _company_from_2(company: dict[str, Any]) -> dict[str, Any]:
    company = {"ruin_counts_reserves": False} | _line_from_2(company)
    if isinstance(lines := company.get("lines"), list):
        company["lines"] = [_line_from_2(each) if isinstance(each, dict) else each for each in lines]
    return company


def _line_from_2(line: dict[str, Any]) -> dict[str, Any]:
    """A reserve of zero stood for none typed, and so now follows the triangle. Beside a typed one, nothing does."""
    reserve = line.get("reserve")
    if not isinstance(reserve, dict):
        return line
    if reserve.get("amount"):
        return line | {"reserve": {"variation": 0.0} | reserve}
    return line | {"reserve": reserve | {"amount": None, "variation": reserve.get("variation") or None}}
