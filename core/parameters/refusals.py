"""Turns pydantic's findings into one translated line that names the key and the cause."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from core.base.errors import UserError
from core.base.i18n import _


class InvalidValue(UserError):
    """The refusal of one value, which knows its key so that a form can mark the field."""

    def __init__(self, key: str, reason: str) -> None:
        self.key, self.reason = key, reason
        self.sentence = f"{reason[:1].upper()}{reason[1:]}."
        """The cause alone, to show beside a field."""
        super().__init__(f"{key}: {reason}." if key else self.sentence)

    @classmethod
    def unknown(cls, key: str) -> Self:
        return cls(key, _("there is no such key"))


def explain(error: ValidationError, content: Any, prefix: str = "") -> InvalidValue:
    """One plain refusal from all of pydantic's complaints."""
    findings = error.errors()
    # A misspelt key also leaves the right one missing; the misspelling is the cause.
    finding = next((each for each in findings if each["type"] == "extra_forbidden"), findings[0])
    key = ".".join([prefix, *_steps(finding, content)]).strip(".")
    if finding["type"] == "extra_forbidden":
        return InvalidValue.unknown(key)
    return InvalidValue(key, _reason(finding))


def _steps(finding: ErrorDetails, node: Any) -> list[str]:
    """The finding's place, less the names of variants, which pydantic puts in but a key does not have."""
    steps = []
    for position, step in enumerate(finding["loc"], start=1):
        places = node if isinstance(node, Mapping) else range(len(node)) if isinstance(node, list | tuple) else ()
        if step in places:
            node = node[step]
        elif not (finding["type"] == "missing" and position == len(finding["loc"])):
            continue
        steps.append(str(step))
    return steps


def _reason(finding: ErrorDetails) -> str:
    kind, context = finding["type"], finding.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return _("a value is required")
    if kind == "union_tag_not_found":
        return _("“{key}” is required").format(key=context["discriminator"].strip("'"))
    if kind in ("literal_error", "union_tag_invalid"):
        choices = context.get("expected") or context["expected_tags"]
        return _("must be one of: {choices}").format(choices=choices.replace(" or ", ", ").replace("'", ""))
    expected = {
        "float": _("must be a number"),
        "finite": _("must be a number"),
        "int": _("must be a whole number"),
        "bool": _("must be true or false"),
        "string": _("must be text"),
        "date": _("must be a date such as 2024-12-31"),
        "tuple": _("must be a list"),
        "model": _("must be a section of keys and values"),
        "dict": _("must be a section of keys and values"),
    }
    return expected.get(kind.split("_")[0], _("is not valid"))
