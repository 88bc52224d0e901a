"""The small edits of one side of a statement, each with a rank. The lower the rank, the likelier the slip."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from os.path import commonprefix
from typing import TypeAlias

from mm1sym.language.claims import Definition
from mm1sym.language.tree import BINDERS, ONE, RELATIONS, ZERO, Call, Expr, Number, Symbol, Use, map_args, walk
from mm1sym.repair.algebra import (
    added,
    assembled,
    constant_of,
    factors_of,
    negated,
    scaled,
    shifted,
    terms_of,
)

SIGN, INDEX, FAR_INDEX, FACTOR, NAME, TERM = range(6)
# An edit under one of these is dear to try, and waits for the cheap edits of the next ranks.
_DEAR = frozenset(BINDERS) - {"Sum", "Product", "Subs"}
_DELAY = 2

_LOOKALIKES = [
    ("sin", "cos"), ("sinh", "cosh"), ("floor", "ceiling"), ("Min", "Max"), ("erf", "erfc"), ("rf", "ff"),
    ("besseli", "besselj"), ("chebyshevt", "chebyshevu"), ("uppergamma", "lowergamma"), ("gamma", "factorial"),
    ("Moment", "FactorialMoment"), ("PassageDensity", "PassageCDF"), ("Transition", "ZeroAvoiding"),
]  # fmt: skip
_TWINS = dict(_LOOKALIKES) | {second: first for first, second in _LOOKALIKES}
_ARITHMETIC = ("Add", "Neg", "Mul", "Div")

Edit: TypeAlias = tuple[int, Expr]


@dataclass(frozen=True)
class Vocabulary:
    """What an edit may bring in. `kinds` covers the variables in reach, and `parameters` may become factors."""

    kinds: Mapping[str, str]
    parameters: Sequence[Expr]
    definitions: Mapping[str, Definition]

    def siblings(self, use: Use) -> list[str]:
        """Definitions with as many arguments and a like name."""
        alike = [
            name
            for name, definition in self.definitions.items()
            if name != use.name and len(definition.parameters) == len(use.args) and name[0] == use.name[0]
        ]
        return sorted(alike, key=lambda name: (-len(commonprefix([name, use.name])), len(name)))[:3]


def edits(side: Expr, vocabulary: Vocabulary, only_small: bool = False) -> Iterator[Edit]:
    """With `only_small`, just signs and indices: many other changes make an inequality true, or a limit 0."""
    found = [*_within(side, "", vocabulary), *_throughout(side, vocabulary)]
    if not only_small:
        return iter(found)
    # The nearest index gives the tightest bound.
    return ((rank if rank != SIGN else FACTOR, changed) for rank, changed in found if rank <= FAR_INDEX)


def _within(node: Expr, parent: str, vocabulary: Vocabulary) -> Iterator[Edit]:
    yield from _at(node, parent, vocabulary)
    if not isinstance(node, Call | Use):
        return
    head = node.head if isinstance(node, Call) else "Use"
    bodies = BINDERS.get(head, 0)
    inner = vocabulary
    if bodies:
        (name,) = node.args[bodies].free
        kind = "integer" if head in ("Sum", "Product") else vocabulary.kinds.get(name, "real")
        inner = replace(vocabulary, kinds={**vocabulary.kinds, name: kind})
    for index, part in enumerate(node.args):
        if bodies and (index == bodies or head in ("Derivative", "Convolution", "Limit") and index == 3):
            continue
        for rank, changed in _within(part, head, inner if index < bodies else vocabulary):
            delay = _DELAY if head in _DEAR and index < bodies else 0
            yield rank + delay, _with_args(node, [*node.args[:index], changed, *node.args[index + 1 :]])


def _with_args(node: Call | Use, args: Sequence[Expr]) -> Expr:
    return Call(node.head, tuple(args)) if isinstance(node, Call) else Use(node.name, tuple(args))


def _at(node: Expr, parent: str, vocabulary: Vocabulary) -> Iterator[Edit]:
    head = node.head if isinstance(node, Call) else ""
    if head in RELATIONS or head in ("And", "True", "List", "oo"):
        return
    stands_alone = parent not in _ARITHMETIC
    if parent == "Add" or stands_alone and not (isinstance(node, Number) and parent in ("Sum", "Product")):
        yield SIGN, negated(node)
    is_index = all(vocabulary.kinds.get(name) == "integer" for name in node.free) and _is_arithmetic(node)
    if isinstance(node, Number) and not node.text or is_index and parent != "Add" and (node.free or stands_alone):
        yield from _shifts(node)
    elif not parent:
        yield from ((rank + FACTOR, changed) for rank, changed in _shifts(node) if rank == INDEX)
        yield FACTOR, added([ONE, *map(negated, terms_of(node))])
    if (
        parent == "Add"
        and constant_of(node) is None
        or stands_alone
        and node != ZERO
        or parent == "Div"
        and head == "Add"
    ):
        yield from ((FACTOR, scaled(node, number)) for number in (2, Fraction(1, 2)))
    if not is_index and (parent == "Add" or stands_alone) or isinstance(node, Number) and parent == "Add":
        for parameter in vocabulary.parameters:
            yield from ((FACTOR, scaled(node, 1, parameter, power)) for power in (1, -1))
    yield from _of_structure(node, parent, vocabulary)


def _shifts(node: Expr) -> Iterator[Edit]:
    return ((INDEX if abs(step) == 1 else FAR_INDEX, shifted(node, step)) for step in (1, -1, 2, -2))


def _is_arithmetic(node: Expr) -> bool:
    return all(isinstance(part, Symbol | Number) or getattr(part, "head", "") in _ARITHMETIC for part in walk(node))


def _of_structure(node: Expr, parent: str, vocabulary: Vocabulary) -> Iterator[Edit]:
    match node:
        case Symbol(name):
            alike = [other for other, kind in vocabulary.kinds.items() if kind == vocabulary.kinds.get(name)]
            yield from ((NAME, Symbol(other)) for other in alike)
        case Call("Add", terms):
            yield from ((TERM, added([*terms[:index], *terms[index + 1 :]])) for index in range(len(terms)))
            for symbol in [parameter for parameter in vocabulary.parameters if isinstance(parameter, Symbol)]:
                yield from ((TERM, added([*terms, term])) for term in (symbol, -symbol))
        case Call("Mul" | "Div") if parent not in ("Mul", "Div"):
            coefficient, above, below = factors_of(node)
            if coefficient:
                yield SIGN if parent == "Pow" else FACTOR, assembled(1 / coefficient, below, above)
            for factor in above + below if coefficient else ():
                sign = 1 if factor in above else -1
                yield from ((FACTOR, scaled(node, 1, factor, sign * power)) for power in (-1, -2, 1))
        case Call(head, args) if head in _TWINS:
            yield NAME, Call(_TWINS[head], args)
        case Use(_, args):
            yield from ((NAME, Use(name, args)) for name in vocabulary.siblings(node))
    if (
        isinstance(node, Use)
        or isinstance(node, Call)
        and node.head not in (*BINDERS, *_ARITHMETIC, "Piecewise", "hyper")
    ):
        for index in range(len(node.args) - 1):
            swapped = [*node.args[:index], node.args[index + 1], node.args[index], *node.args[index + 2 :]]
            yield NAME, _with_args(node, swapped)


def _throughout(side: Expr, vocabulary: Vocabulary) -> Iterator[Edit]:
    """One slip that was carried through: an offset, an index or a name."""
    nodes = list(walk(side))
    offsets = [constant_of(node.args[-1]) for node in nodes if isinstance(node, Call) and node.head == "Add"]
    for offset in dict.fromkeys(offset for offset in offsets if offset):
        yield from ((FAR_INDEX, _with_offset_moved(side, offset, step)) for step in (1, -1))
    for name in [name for name, kind in vocabulary.kinds.items() if kind == "integer" and name in side.free]:
        if not any(isinstance(node, Call) and node.head in BINDERS and Symbol(name) == node.args[1] for node in nodes):
            yield from ((FAR_INDEX, _with_index_moved(side, Symbol(name), step)) for step in (1, -1))
    for use in {node.name: node for node in nodes if isinstance(node, Use)}.values():
        yield from ((NAME, _renamed(side, use.name, name)) for name in vocabulary.siblings(use))


def _with_offset_moved(node: Expr, offset: Fraction, step: int) -> Expr:
    changed = map_args(node, lambda part: _with_offset_moved(part, offset, step))
    is_offset = isinstance(node, Call) and node.head == "Add" and constant_of(node.args[-1]) == offset
    return shifted(changed, step) if is_offset else changed


def _with_index_moved(node: Expr, index: Symbol, step: int) -> Expr:
    terms = terms_of(node)
    slope = terms.count(index) - terms.count(-index)
    if not slope:
        return map_args(node, lambda part: _with_index_moved(part, index, step))
    rest = [term if term in (index, -index) else _with_index_moved(term, index, step) for term in terms]
    return shifted(added(rest), slope * step)


def _renamed(node: Expr, old: str, new: str) -> Expr:
    node = map_args(node, lambda part: _renamed(part, old, new))
    return Use(new, node.args) if isinstance(node, Use) and node.name == old else node
