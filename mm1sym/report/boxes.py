"""The visual structure of a formula, which the LaTeX and MathML printers share, and an estimate of its size."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

Role = Literal[
    "letter", "upright", "number", "name", "words", "sign", "binary", "relation", "comma", "open", "close", "large",
    "space",
]  # fmt: skip

_PADDING = {"binary": 0.75, "relation": 0.85, "comma": -0.05, "large": 0.9, "sign": 0.1, "space": -0.25}
_SCRIPT_SCALE = 0.7


class Box:
    """`width` is in ems. `height` is in lines: 1 for a letter, a little over 2 for a displayed fraction."""

    @cached_property
    def width(self) -> float:
        return _width(self)

    @cached_property
    def height(self) -> float:
        return _height(self)


@dataclass(frozen=True)
class Glyph(Box):
    latex: str
    text: str
    role: Role = "letter"


@dataclass(frozen=True)
class Row(Box):
    items: tuple[Box, ...] = ()


@dataclass(frozen=True)
class Fenced(Box):
    """`left` and `right` are delimiters as Unicode, or empty."""

    left: str
    body: Box
    right: str


@dataclass(frozen=True)
class Stack(Box):
    """A fraction, or a binomial coefficient."""

    top: Box
    bottom: Box
    binomial: bool = False


@dataclass(frozen=True)
class Scripts(Box):
    base: Box
    sub: Box | None = None
    sup: Box | None = None


@dataclass(frozen=True)
class Root(Box):
    body: Box
    index: Box | None = None


@dataclass(frozen=True)
class Styled(Box):
    """An accent or a font, by the name of its LaTeX command."""

    command: str
    body: Box


@dataclass(frozen=True)
class Cases(Box):
    rows: tuple[tuple[Box, Box], ...]


@dataclass(frozen=True)
class Joint(Box):
    """An invisible place where a line may break: between two factors, or inside a long number or name."""

    times: bool = True


@dataclass(frozen=True)
class Slot(Box):
    """Where an argument goes in a notation, counted from 0."""

    position: int


def row(*items: Box) -> Box:
    flat = [inner for item in items for inner in items_of(item)]
    return flat[0] if len(flat) == 1 else Row(tuple(flat))


def items_of(box: Box) -> tuple[Box, ...]:
    return box.items if isinstance(box, Row) else (box,)


def role_of(box: Box) -> str:
    return box.role if isinstance(box, Glyph) else ""


def takes_limits(box: Box) -> bool:
    """Whether scripts go above and below, as on a sum."""
    return isinstance(box, Glyph) and box.latex in (r"\sum", r"\prod", r"\lim", r"\max", r"\min", r"\sup", r"\inf")


def delimiter_size(body: Box) -> int:
    """From 0 for a plain parenthesis to 4 for LaTeX's Bigg."""
    return sum(body.height > limit for limit in (1.17, 1.7, 2.0, 3.3))


def _width(box: Box) -> float:
    match box:
        case Glyph(_, text, role):
            return 0.53 * len(text) + _PADDING.get(role, 0)
        case Row(items):
            return sum(item.width for item in items)
        case Fenced(_, body, _):
            return body.width + 0.8 + 0.2 * delimiter_size(body)
        case Stack(top, bottom, binomial):
            return max(top.width, bottom.width) + (1.5 if binomial else 0.25)
        case Scripts(base, sub, sup):
            scripts = _SCRIPT_SCALE * max(part.width for part in (sub, sup, Row()) if part)
            return max(base.width, scripts) if takes_limits(base) else base.width + scripts
        case Root(body, index):
            return body.width + 0.9 + (index.width / 2 if index else 0)
        case Styled(_, body):
            return body.width
        case Cases(rows):
            return max(value.width for value, _ in rows) + max(condition.width for _, condition in rows) + 2
    return 0


def _height(box: Box) -> float:
    match box:
        case Glyph(_, _, "large"):
            return 2.1
        case Row(items):
            return max((item.height for item in items), default=1)
        case Fenced(_, body, _):
            return body.height + (0.1 if body.height < 1.5 else 0.03)
        case Stack(top, bottom, _):
            return _inline_height(top) + _inline_height(bottom) + 0.1
        case Scripts(base, sub, sup):
            if takes_limits(base):
                return base.height + 0.8
            return base.height + max(0.05 + 0.6 * (part.height - 1) for part in (sub, sup, Row()) if part)
        case Root(body, _):
            return body.height + 0.15
        case Styled(_, body):
            return body.height + 0.05
        case Cases(rows):
            return sum(max(value.height, condition.height) + 0.3 for value, condition in rows)
    return 1


def _inline_height(box: Box) -> float:
    # The parts of a fraction are set in a smaller style, where sums and inner fractions are lower.
    return 1 + 0.55 * (box.height - 1)
