"""Two functions of time are equal if their transforms are."""

from __future__ import annotations

from collections.abc import Iterator

from mm1sym.language.tree import BINDERS, Call, Expr, Symbol
from mm1sym.language.vocabulary import QUEUE
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue.frame import PoleAtZero, has_queue, transformed
from mm1sym.proof.queue.values import describe

HIGHEST_POLE = 3

UNIQUENESS = principle(
    "uniqueness of the Laplace transform",
    "Two functions with the same Laplace transform at all large s are equal at every t >= 0.",
    "The functions are continuous and grow at most exponentially.",
    source="Feller, An Introduction to Probability Theory and Its Applications II, XIII.1",
    instances=[Formula("Convolution(exp(-t), exp(-t), t) == t*exp(-t)", {"t": "[0, 3]"})],
)


@method("Laplace transform", order=8)
def by_transform(case: Case) -> bool:
    return has_queue(case.statement) and _in_some_time(case)


@method("Laplace transform", order=60)
def by_transform_without_a_queue(case: Case) -> bool:
    return not has_queue(case.statement) and _in_some_time(case)


def _in_some_time(case: Case) -> bool:
    failures = []
    for t in times(case) if case.statement.head == "Eq" else ():
        try:
            with case.attempt():
                _compare(case, t)
            return True
        except Stuck as stuck:
            failures.append(stuck)
    if failures:
        raise failures[0]
    return False


def times(case: Case) -> list[Symbol]:
    """The variables that may be the time of the statement."""
    slots = list(_slots(case.statement, frozenset()))
    names = {name for is_time, free in slots if is_time for name in free}
    names -= {name for is_time, free in slots if not is_time for name in free}
    found = [Symbol(name) for name in sorted(names, key=lambda name: (name != "t", name))]
    return [t for t in found if case.variables[t.name].kind == "real" and case.knows(t, ">=")]


def _slots(expr: Expr, bound: frozenset[str]) -> Iterator[tuple[bool, frozenset[str]]]:
    """The free variables of each argument that is a time (True), or a state or a rate (False)."""
    if not isinstance(expr, Call) or expr.free <= bound:
        return
    if expr.head in QUEUE[:8]:
        yield from ((place == len(expr.args) - 3, part.free - bound) for place, part in enumerate(expr.args))
    elif expr.head in ("Convolution", "besseli") or (expr.head == "Derivative" and has_queue(expr)):
        yield True, expr.args[-1].free - bound
    elif expr.head == "Integral" and any(is_time for is_time, _ in _slots(expr.args[0], frozenset())):
        yield True, (expr.args[2].free | expr.args[3].free) - bound
    position = BINDERS.get(expr.head, 0)
    for place, part in enumerate(expr.args):
        yield from _slots(part, bound | expr.args[position].free if place < position else bound)


def _compare(case: Case, t: Symbol) -> None:
    for power in range(HIGHEST_POLE + 1):
        try:
            with case.attempt():
                left, right = (t**power * side if power else side for side in case.statement.args)
                if power:
                    case.note(f"The statement divides by {t.name}. Multiply both sides by", t**power if power > 1 else t)
                return _compare_transforms(case, left, right, t)
        except PoleAtZero:
            if power == HIGHEST_POLE:
                raise


def _compare_transforms(case: Case, left: Expr, right: Expr, t: Symbol) -> None:
    with transformed(case, left - right, t) as (frame, difference):
        if not case.knows(difference, "=="):
            raise Stuck(f"the transforms of the sides differ by {shown(difference)}")
        case.use(UNIQUENESS)
        describe(frame, t, "the transform of the difference of the sides is", difference)
