"""Finds values for a premise's variables at which it speaks of the same things as the goal.

The search is a heuristic: every instance of a premise is true, provided that it lies in the premise's domain.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from mm1sym.language.claims import Goal
from mm1sym.language.tree import BINDERS, RELATIONS, Call, Expr, Symbol, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Split, Stuck

_ARITHMETIC = ("Add", "Mul", "Neg", "Div", "Pow", "And", "Piecewise", *RELATIONS)


def applications(expr: Expr) -> list[Call]:
    """The functions and operators that stand outside every binding."""
    if not isinstance(expr, Call):
        return []
    outside = expr.args[BINDERS[expr.head] + 1 :] if expr.head in BINDERS else expr.args
    own = [expr] if expr.args and expr.head not in _ARITHMETIC else []
    return list(dict.fromkeys(own + [node for part in outside for node in applications(part)]))


def points(case: Case, premise: Goal, targets: Sequence[Call]) -> Iterator[dict[str, Expr]]:
    """The variables under their own names first, then each way to turn an application into one of the targets."""
    pairings: list[list[tuple[Expr, Expr]]] = [[]]
    for pattern in applications(premise.statement):
        pairings += [
            list(_arguments(pattern, target, frozenset())) for target in targets if target.head == pattern.head
        ]
    for pairs in pairings:
        if (point := _solve(case, premise, pairs)) is not None:
            yield point


def _arguments(pattern: Expr, target: Expr, bound: frozenset[str]) -> Iterator[tuple[Expr, Expr]]:
    """Pairs of parts that stand in the same place and hold no bound variable, outermost first."""
    if bound.isdisjoint(pattern.free | target.free):
        yield pattern, target
    if isinstance(pattern, Call) and isinstance(target, Call):
        if pattern.head == target.head and len(pattern.args) == len(target.args):
            position = BINDERS.get(pattern.head, -1)
            inner = bound | pattern.args[position].free | target.args[position].free if position > 0 else bound
            for index, parts in enumerate(zip(pattern.args, target.args, strict=True)):
                yield from _arguments(*parts, inner if index <= position else bound)


def _solve(case: Case, premise: Goal, pairs: list[tuple[Expr, Expr]]) -> dict[str, Expr] | None:
    point: dict[str, Expr] = {}
    while unknown := [name for name in premise.variables if name not in point]:
        ready = sorted((pair for pair in pairs if len(pair[0].free - point.keys()) == 1), key=lambda pair: pair[0].size)
        for pattern, target in ready:
            (name,) = pattern.free - point.keys()
            if (value := _affine_solution(case, pattern, target, name, point)) is not None:
                point[name] = value
                break
        else:
            namesakes = [name for name in unknown if name in case.variables]
            if not namesakes:
                return None
            point[namesakes[0]] = Symbol(namesakes[0])
    return point


def _affine_solution(case: Case, pattern: Expr, target: Expr, name: str, point: dict[str, Expr]) -> Expr | None:
    if isinstance(pattern, Symbol):
        return target
    if applications(pattern):
        return None
    try:
        first, second, third = (case.normal(substitute(pattern, {**point, name: value})) for value in (1, 2, 3))
        if not (third - second).equals(second - first):
            return None
        return (1 + (case.normal(target) - first) / (second - first)).factored()
    except (Stuck, Split):
        return None
