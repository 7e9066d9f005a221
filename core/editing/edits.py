"""What setting one field of a form does to the project, with the other values that must follow it."""

from types import NoneType
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.editing import units
from core.editing.fields import variant_at
from core.parameters import keys
from core.parameters.declaration import Section, types_in, variants
from core.project.company import Investment
from core.project.model import Project
from core.project.spelling import holder_of

_OTHER_SHARE = {
    "investment.riskless_share": "investment.risky_share",
    "investment.risky_share": "investment.riskless_share",
}


def with_value(project: Project, key: str, value: Any) -> Project:
    """For a choice among variants, `value` is the tag. None stands for a field left empty."""
    if key == "time_unit":
        return units.with_time_unit(project, value)
    if key == "market.per":
        return units.with_market_period(project, value)
    section_key, _dot, name = key.rpartition(".")
    section = project.get(section_key) if section_key else holder_of(project, key)
    if isinstance(section, Section) and value is None:
        value = _emptied(type(section), name)
    elif isinstance(section, Section) and variants(type(section), name):
        value = _variant(project, key, value)
    changes = {key: value}
    other = _OTHER_SHARE.get(key)
    # Until one is typed, both shares are the balance sheet's, and what leaves one asset goes to the other.
    from_sheet = project.balance_sheet and project.investment == Investment()
    if other and 0 <= value <= 1 and (from_sheet or value + project.get(other) > 1):
        changes[other] = round(1 - value, 12)
    confirmed = _standing_for(project, key)
    changes["placeholders"] = tuple(each for each in project.placeholders if each not in confirmed)
    return project.edited(changes)


def is_assumed(project: Project, key: str) -> bool:
    """Did the program make this value up, or the one that it follows from?"""
    return bool(project.placeholders and _standing_for(project, key))


def _standing_for(project: Project, key: str) -> list[str]:
    section_key, _dot, name = key.rpartition(".")
    exclusive = getattr(project.get(section_key), "exclusive", ())
    twins = [keys.join(section_key, each) for each in exclusive] if name in exclusive else [key]
    return [placeholder for twin in twins for placeholder in project.placeholders if keys.overlap(placeholder, twin)]


def _emptied(section: type[Section], name: str) -> Any:
    info = section.model_fields[name]
    if NoneType in types_in(info.annotation) and name not in section.exclusive:
        return None
    if "tuple[" in str(info.annotation):
        return ()
    if info.annotation is str:
        return ""
    raise UserError(_("Enter a number."))


def _variant(project: Project, key: str, tag: str) -> Section:
    try:
        variant = variant_at(project, key, tag)
    except (ValueError, ArithmeticError) as error:
        raise UserError(_("This choice does not suit the present values.")) from error
    if variant is None:
        raise UserError(_("This choice needs data. Open a claims file first."))
    return variant
