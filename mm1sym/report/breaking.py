"""Where a formula may break. TeX or the browser picks among these places, because only it knows the line's width."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from mm1sym.report.boxes import Box, Fenced, Joint, Scripts, delimiter_size, items_of, role_of

# In ems. A group, or the tail of a formula, that is shorter than this stays in one piece.
_SHORT = 9


@dataclass(frozen=True)
class Break(Box):
    """`depth` counts the enclosing brackets. With `times`, the next line starts with a multiplication sign."""

    depth: int
    times: bool = False


@dataclass(frozen=True)
class Bracket(Box):
    """One of a pair of delimiters that may land on different lines."""

    text: str
    size: int
    opens: bool


def opened(box: Box, depth: int = 0) -> Iterator[Box]:
    """The formula as a flat run of unbreakable boxes, lone brackets and breaks."""
    items = items_of(box)
    roles = [role_of(item.base if isinstance(item, Scripts) else item) for item in items]
    for position, (item, role) in enumerate(zip(items, roles, strict=True)):
        previous = roles[position - 1] if position else "open"
        if role in ("binary", "relation") and previous not in ("open", "binary", "relation", "comma"):
            yield Break(depth)
        core = item.base if isinstance(item, Scripts) else item
        if isinstance(item, Joint):
            if _term_width(items, roles, position) > _SHORT:
                yield Break(depth + 1, item.times)
        elif isinstance(core, Fenced) and core.width > _SHORT:
            size = delimiter_size(core.body)
            yield Bracket(core.left, size, opens=True)
            yield from opened(core.body, depth + 1)
            closing = Bracket(core.right, size, opens=False)
            yield replace(item, base=closing) if isinstance(item, Scripts) else closing
        else:
            yield item
        if role == "comma" and position < len(items) - 1:
            yield Break(depth + 1)


def _term_width(items: tuple[Box, ...], roles: list[str], position: int) -> float:
    """The width of the term around a position, counted only until it is plainly long."""
    width = 0.0
    for indices in (range(position, -1, -1), range(position, len(items))):
        for index in indices:
            if roles[index] in ("binary", "relation") or width > _SHORT:
                break
            width += items[index].width
    return width
