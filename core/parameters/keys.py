"""Dotted keys such as `claims.size.shape` or `analyses.dfa.lines.0.name`."""

from collections.abc import Iterator, Mapping
from typing import Any

from core.parameters.declaration import Section
from core.parameters.refusals import InvalidValue


class _Draft(dict[str, Any]):
    """A section's fields while they are being changed."""

    def __init__(self, section: Section) -> None:
        super().__init__(section)
        self.kind = type(section)


def lookup(node: Any, key: str) -> Any:
    """None where the key passes through an absent section."""
    rest = key.split(".") if key else []
    while rest:
        if node is None:
            return None
        step, rest = _next_step(node, rest)
        if isinstance(node, Section) and step in type(node).model_fields:
            node = getattr(node, step)
        elif isinstance(node, Mapping) and step in node:
            node = node[step]
        elif _is_index(node, step):
            node = node[int(step)]
        else:
            raise InvalidValue.unknown(key)
    return node


def assign(root: Any, key: str, value: Any) -> Any:
    """`root` with the value replaced. Only the nodes on the way are copied, and nothing is validated yet."""

    def replace(node: Any, steps: list[str]) -> Any:
        if not steps:
            return value
        step, rest = _next_step(node, steps)
        if _is_index(node, step):
            return [replace(item, rest) if index == int(step) else item for index, item in enumerate(node)]
        if isinstance(node, Section):
            node = _Draft(node)
        elif node is None or type(node) is dict:
            node = dict(node or {})
        elif not isinstance(node, _Draft):
            raise InvalidValue.unknown(key)
        if isinstance(node, _Draft):
            if step == node.kind.tag and value != node[step]:
                return {step: value}
            if step in node.kind.exclusive and value is not None:
                node.update(dict.fromkeys(node.kind.exclusive))
        node[step] = replace(node.get(step), rest)
        return node

    return replace(root, key.split("."))


def within(key: str, section_key: str) -> bool:
    """Is the dotted key that section's own, or one under it?"""
    return key == section_key or key.startswith(f"{section_key}.")


def overlap(first: str, second: str) -> bool:
    """Is one dotted key within the other?"""
    return within(first, second) or within(second, first)


def join(section_key: str, name: str | int) -> str:
    """The dotted key of a name within a section."""
    return f"{section_key}.{name}" if section_key else str(name)


def sections(node: Any, key: str = "") -> Iterator[tuple[str, Section]]:
    """Every section at or below the node, with its key."""
    children: Any = ()
    if isinstance(node, Section):
        yield key, node
        children = node
    elif isinstance(node, Mapping):
        children = node.items()
    elif isinstance(node, tuple):
        children = enumerate(node)
    for name, child in children:
        yield from sections(child, join(key, name))


def _next_step(node: Any, steps: list[str]) -> tuple[str, list[str]]:
    """A name that the user gave, such as a line's or an asset's, may itself hold dots."""
    if type(node) is dict:
        for count in range(len(steps), 1, -1):
            if (name := ".".join(steps[:count])) in node:
                return name, steps[count:]
    return steps[0], steps[1:]


def _is_index(node: Any, step: str) -> bool:
    return isinstance(node, tuple | list) and step.isdecimal() and int(step) < len(node)
