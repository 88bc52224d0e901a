"""Places that a statement itself points to: its kinks, cuts, ties and turning points, and the numbers that it names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, zip_longest
from typing import Literal, TypeAlias

from mm1sym.language.tree import BINDERS, PI, RELATIONS, ZERO, Call, E, Expr, Number, Symbol, heads, walk
from mm1sym.numeric.landmarks import branching_arguments, hinges, switches
from mm1sym.numeric.solving import solutions

NUMERIC_KINDS = ("real", "integer", "complex")


@dataclass(frozen=True)
class Wish:
    """How a variable is to be chosen: by its place in a list of candidates, or as a tree in the others.

    With a tree, an `index` of 1 or -1 asks for a value just above or below it.
    """

    source: Literal["special", "extreme", "tree", "small"]
    index: int = 0
    tree: Expr | None = None


Plan: TypeAlias = Mapping[str, Wish]


def interleaved(*streams: Sequence[Plan] | Iterator[Plan]) -> Iterator[Plan]:
    return (plan for row in zip_longest(*streams) for plan in row if plan is not None)


def _at(name: str, tree: Expr, side: int = 0) -> Plan:
    return {name: Wish("tree", side, tree)}


class Seams:
    """`kinds` has the variables in the order in which they are chosen. Plans are made only as they are asked for."""

    def __init__(self, statement: Call, kinds: Mapping[str, str]) -> None:
        self.statement, self.kinds = statement, kinds
        self.names = [name for name, kind in kinds.items() if kind in NUMERIC_KINDS]

    def plans(self) -> Iterator[Plan]:
        yield from interleaved(self._on_kinks(), self._equal_pairs(), self._mentioned(), self._on_hinges())
        yield from interleaved(self._on_kinks(), self._beside_kinks(), self._shifted_pairs())

    def _solved(self, parts: Sequence[Expr], target: Expr = ZERO) -> Iterator[tuple[str, list[Expr]]]:
        """For each part, and each of its last two variables, the values that may bring it to the target."""
        usable = [part for part in parts if part.free <= self.kinds.keys() and heads(part).isdisjoint(BINDERS)]
        for part in usable[:12]:
            for name in [name for name in reversed(self.names) if name in part.free][:2]:
                yield name, solutions(part, target, name)[:4]

    def _kinks(self) -> list[Expr]:
        statement = self.statement
        kinks = [kink for side in statement.args for kink in switches(side)]
        if statement.head in RELATIONS and statement.head != "Eq":
            kinks.append(statement.args[0] - statement.args[1])
        return kinks

    def _on_kinks(self) -> Iterator[Plan]:
        for name, roots in self._solved(self._kinks()):
            yield from (_at(name, root) for root in roots)

    def _beside_kinks(self) -> Iterator[Plan]:
        for name, roots in self._solved(self._kinks() + branching_arguments(self.statement)):
            if self.kinds[name] != "complex":
                yield from (_at(name, (a + b) / 2) for a, b in combinations(roots, 2))
                yield from (_at(name, root, side) for root in roots for side in (1, -1))

    def _on_hinges(self) -> Iterator[Plan]:
        if "complex" in self.kinds.values():
            for name, roots in self._solved(branching_arguments(self.statement), Number(Fraction(-1, 2))):
                yield from (_at(name, root) for root in roots if self.kinds[name] == "complex")
        if self.statement.head == "Eq":
            return
        all_at_once: dict[str, Wish] = {}
        for name, roots in self._solved(sorted(hinges(self.statement), key=lambda part: len(part.free))):
            yield from (_at(name, root) for root in roots)
            if roots and name not in all_at_once and roots[0].free <= all_at_once.keys():
                all_at_once |= _at(name, roots[0])
        if len(all_at_once) > 1:
            yield all_at_once

    def _pairs(self) -> list[tuple[str, Symbol]]:
        return [(b, Symbol(a)) for a, b in combinations(self.kinds, 2) if self.kinds[a] == self.kinds[b]]

    def _equal_pairs(self) -> Iterator[Plan]:
        yield from (_at(name, other) for name, other in self._pairs())
        alike = [name for name in self.names if self.kinds[name] == self.kinds[self.names[-1]]]
        if len(alike) > 2:
            yield {name: Wish("tree", tree=Symbol(alike[0])) for name in alike[1:]}

    def _shifted_pairs(self) -> Iterator[Plan]:
        for name, other in self._pairs():
            yield from (_at(name, tree) for tree in (other + 1, other - 1, -other) if name in self.names)

    def _mentioned(self) -> Iterator[Plan]:
        """The numbers that the statement names, and those at which its functions are simple."""
        used = heads(self.statement)
        trees: list[Expr] = []
        if not used.isdisjoint(("sin", "cos", "tan")):
            trees += [PI / 2, PI, -PI / 2, PI / 4, 2 * PI, -PI, 3 * PI / 2]
        numbers = [node.value for node in walk(self.statement) if isinstance(node, Number)]
        for value in [value for value in numbers if 4 < abs(value) <= 1000][:4]:
            trees += [Number(value), Number(value + 1), Number(value - 1)]
        trees += [E] if "log" in used else []
        integers = [name for name in self.names if self.kinds[name] == "integer"]
        for tree in trees:
            for name in self.names:
                if name in integers and isinstance(tree, Number):
                    yield {**dict.fromkeys(integers, Wish("small")), **_at(name, tree)}
                elif self.kinds[name] == "real" and self.statement.head != "Eq":
                    yield _at(name, tree)
