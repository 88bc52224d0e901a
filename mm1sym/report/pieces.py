"""A box with how tightly it binds, and the rules that put parentheses around it inside a notation."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import IntEnum

from mm1sym.report.boxes import Box, Fenced, Glyph, Root, Row, Scripts, Slot, Stack, Styled, items_of, role_of, row
from mm1sym.report.symbols import CHARACTERS

COMMA = CHARACTERS[","]


class Level(IntEnum):
    RELATION = 0
    SUM = 1
    SIGNED = 2
    INFIX = 3
    PRODUCT = 4
    FRACTION = 5
    POWER = 6
    ATOM = 7


@dataclass(frozen=True)
class Piece:
    """`greedy` marks what would swallow a factor written after it: a sum sign, a limit, a/b."""

    box: Box
    level: Level = Level.ATOM
    greedy: bool = False

    def at(self, level: Level, closed: bool = False) -> Box:
        """The box, in parentheses if it binds less than `level`, or is greedy where something follows."""
        return parenthesized(self.box) if self.level < level or (closed and self.greedy) else self.box


def parenthesized(box: Box) -> Box:
    """In round brackets, or in square ones where that sets a long group apart from those inside it."""
    nested = any(
        isinstance(inner := item.base if isinstance(item, Scripts) else item, Fenced)
        and inner.left == "("
        and inner.width > 9
        for item in items_of(box)
    )
    return Fenced("[", box, "]") if nested else Fenced("(", box, ")")


def listed(boxes: Iterable[Box], separator: Box = COMMA) -> Box:
    return row(*[item for box in boxes for item in (separator, box)][1:])


def fill(template: Box, argument: Callable[[int, bool], Piece], small: bool) -> Piece:
    """A notation with its arguments in place. `argument` lays one out, given its position and if it is in a script."""
    box = _fill(template, argument, small)
    items = items_of(template)
    if len(items) == 1 and isinstance(items[0], Slot):
        return argument(items[0].position, small)
    roles = {role_of(item.base if isinstance(item, Scripts) else item) for item in items}
    if "relation" in roles or "comma" in roles:
        return Piece(box, Level.RELATION)
    if "binary" in roles:
        return Piece(box, Level.SUM)
    last = items_of(box)[-1]
    greedy = "large" in roles or CHARACTERS["/"] in items or ("name" in roles and not isinstance(last, Fenced))
    if greedy or _is_product(items):
        return Piece(box, Level.PRODUCT, greedy)
    if isinstance(last, Stack) and not last.binomial:
        return Piece(box, Level.FRACTION)
    raised = isinstance(last, Root) or last == CHARACTERS["!"] or (isinstance(last, Scripts) and last.sup is not None)
    return Piece(box, Level.POWER if raised else Level.ATOM)


def _is_product(items: tuple[Box, ...]) -> bool:
    """Whether several things stand side by side, other than a name with its prescripts and its brackets."""
    things = [
        item
        for position, item in enumerate(items)
        if role_of(item) not in ("space", "sign")
        and not (isinstance(item, Scripts) and item.base == Row())
        and not (position and isinstance(item, Fenced))
    ]
    return len(things) > 1


def _fill(box: Box, argument: Callable[[int, bool], Piece], small: bool) -> Box:
    def inner(part: Box) -> Box:
        return _fill(part, argument, small)

    def script(part: Box | None) -> Box | None:
        return None if part is None else _fill(_separated(part, argument), argument, True)

    match box:
        case Slot(position):
            return argument(position, small).box
        case Row(items):
            padded = (COMMA, *items, COMMA)
            return row(
                *[
                    _place(argument(item.position, small), before, after) if isinstance(item, Slot) else inner(item)
                    for before, item, after in zip(padded, items, padded[2:], strict=False)
                ]
            )
        case Scripts(base, sub, sup):
            placed = argument(base.position, small).at(Level.ATOM, True) if isinstance(base, Slot) else inner(base)
            return Scripts(placed, script(sub), script(sup))
        case Stack(top, bottom, binomial):
            return Stack(inner(top), inner(bottom), binomial)
        case Root(body, index):
            return Root(inner(body), script(index))
        case Fenced() | Styled():
            return replace(box, body=inner(box.body))
    return box


def _separated(script: Box, argument: Callable[[int, bool], Piece]) -> Box:
    """Indices side by side, as in P_{ij}, get commas unless each is a single sign."""
    items = items_of(script)
    boxes = [argument(item.position, True).box for item in items if isinstance(item, Slot)]
    if len(boxes) < max(2, len(items)) or all(isinstance(box, Glyph) and len(box.text) == 1 for box in boxes):
        return script
    return listed(items)


def _place(piece: Piece, before: Box, after: Box) -> Box:
    def apart(neighbour: Box) -> bool:
        return role_of(neighbour) in ("comma", "relation", "open", "close") or neighbour == CHARACTERS["|"]

    plus, minus = CHARACTERS["+"], CHARACTERS["-"]
    if apart(after) or after in (plus, minus):
        if apart(before):
            return piece.box
        if before in (plus, minus):
            return piece.at(Level.PRODUCT)
    # A number beside anything else could merge with it: 2#1 must not become 23.
    if role_of(before) == "number" and role_of(items_of(piece.box)[0]) == "number":
        return parenthesized(piece.box)
    return piece.at(Level.ATOM if after == CHARACTERS["!"] else Level.POWER, closed=True)
