"""The several ways in which a key may name a line."""

from collections.abc import Iterator

from core.base.i18n import _
from core.parameters import keys
from core.parameters.declaration import Section
from core.parameters.refusals import InvalidValue
from core.project.business import LINE_KEYS
from core.project.company import Company

FOR_ALL_LINES = (
    "segment",
    "growth",
    "claims.variation",
    "claims.largest",
    "premium.loading",
    "premium.expenses",
    "reinsurance.ceded_share",
    "reinsurance.retention",
    "reinsurance.loading",
    "reinsurance.deviation_loading",
    "reserve.variation",
)
"""The keys at which one value makes sense for every line."""


def spelled_out(company: Company, key: str) -> list[str]:
    """The keys in their usual spelling.

    A line goes by its place or its name: `lines.0.premium.loading`, `lines.Motor.premium.loading`. Where there are
    several, a key of `FOR_ALL_LINES` alone stands for all of them.
    """
    if key.startswith("lines."):
        return [_of_one_line(company, key)]
    if not company.has_several_lines or key.partition(".")[0] not in LINE_KEYS:
        return [key]
    if key not in FOR_ALL_LINES:
        example = f"lines.{company.lines[0].name}.{key}"
        raise InvalidValue(key, _("the company has several lines, so name one, as in {key}").format(key=example))
    return [company.line_key(index, key) for index in range(len(company.lines))]


def _of_one_line(company: Company, key: str) -> str:
    places = [(str(index), index) for index in range(len(company.lines))]
    names = [(line.name, index) for index, line in enumerate(company.lines) if line.name]
    # A name may hold a dot, and so begin with another line's name.
    for word, index in [*places, *sorted(names, key=lambda pair: -len(pair[0]))]:
        if keys.within(key, f"lines.{word}"):
            rest = key.removeprefix(f"lines.{word}").removeprefix(".")
            if company.has_several_lines:
                return f"lines.{index}.{rest}".rstrip(".")
            if rest == "name" or rest.partition(".")[0] in LINE_KEYS:
                return "line_name" if rest == "name" else rest
    raise InvalidValue.unknown(key)


def in_full(company: Company, key: str) -> str:
    """The path to a key's value, which for the only line passes through `lines.0`."""
    if company.has_several_lines:
        return key
    return "lines.0.name" if key == "line_name" else f"lines.0.{key}" if key.partition(".")[0] in LINE_KEYS else key


def holder_of(company: Company, name: str) -> Section:
    """The section that declares an undotted key: the only line, or else the company."""
    return company.line if name in LINE_KEYS and not company.has_several_lines else company


def as_usual(company: Company, key: str) -> str:
    """The reverse of `in_full`."""
    return key if company.has_several_lines else key.removeprefix("lines.0.")


def sections_of(company: Company) -> Iterator[tuple[str, Section]]:
    """Every section of the project, with its key in the usual spelling."""
    return ((as_usual(company, key), section) for key, section in keys.sections(company))


def split_line_key(key: str) -> tuple[int | None, str]:
    """`lines.2.premium.loading` gives 2 and `premium.loading`; any other key gives None and itself."""
    steps = key.split(".", 2)
    return (
        (int(steps[1]), steps[2]) if len(steps) == 3 and steps[0] == "lines" and steps[1].isdecimal() else (None, key)
    )
