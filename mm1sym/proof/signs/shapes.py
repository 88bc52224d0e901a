"""Increasing, Decreasing, Concave, LogConvex and CompletelyMonotone, on an interval that holds the whole range."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from mm1sym.language.claims import Domain
from mm1sym.language.tree import RELATIONS, SHAPES, Call, Expr, Number, Symbol, call, heads, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.task import bounds
from mm1sym.proof.queue.frame import has_queue
from mm1sym.proof.signs.in_time import require_completely_monotone, require_nonnegative
from mm1sym.proof.signs.monotone_terms import CLOSURE, is_completely_monotone
from mm1sym.proof.signs.smoothness import MEAN_VALUE, derivative, require_smooth

# The order of the derivative, and its sign.
_CRITERIA = {"Increasing": (1, 1), "Decreasing": (1, -1), "Concave": (2, -1)}


def _shape(case: Case, kind: str) -> tuple[str, Expr, Symbol] | None:
    if case.statement.head not in SHAPES:
        return None
    function, x = case.statement.args
    assert isinstance(x, Symbol)
    return (case.statement.head, function, x) if case.variables[x.name].kind == kind else None


@method("positive transform", order=30)
def by_transform(case: Case) -> bool:
    if not (found := _shape(case, "real")) or not case.knows(found[2], ">="):
        return False
    head, function, t = found
    if not has_queue(function) and heads(function).isdisjoint(("exp", "besseli")):
        return False
    if head not in _CRITERIA:
        require_completely_monotone(case, function, t)
        return True
    order, sign = _CRITERIA[head]
    slope = Call("Derivative", (function, t, Number(order), t))
    case.use(MEAN_VALUE)
    case.note("It is enough that this is not negative:", slope if sign > 0 else -slope)
    require_nonnegative(case, slope if sign > 0 else -slope, t)
    return True


def _interval(case: Case, x: Symbol) -> list[Call]:
    """The conditions on x that are linear in it. They leave an interval, and the others can only narrow that."""
    kept = bounds(x, case.variables[x.name])
    for test in case.task.assumptions:
        if x.name in test.free and RELATIONS[test.head] not in ("==", "!="):
            try:
                slope = derivative(case, test.args[0] - test.args[1], x)
                if _is_polynomial(test, x) and x.name not in case.normal(slope).free and case.knows(slope, "!="):
                    kept.append(test)
            except (Stuck, Split):
                continue
    return kept


def _is_polynomial(expr: Expr, x: Symbol) -> bool:
    if not isinstance(expr, Call) or x.name not in expr.free:
        return True
    if expr.head == "Div":
        return x.name not in expr.args[1].free and _is_polynomial(expr.args[0], x)
    return expr.head in ("Add", "Mul", "Neg", *RELATIONS) and all(_is_polynomial(part, x) for part in expr.args)


@contextmanager
def _within(case: Case, x: Symbol, steps: int = 0) -> Iterator[Symbol]:
    """A scope with a point inside the interval; for an integer, one that is followed by `steps` more."""
    kind, tests = case.variables[x.name].kind, _interval(case, x)
    with case.bind(case.fresh("u" if kind == "real" else "m"), Domain(kind)) as point:
        for test in tests:
            head = test.head if kind == "integer" else test.head[0] + "t"
            for value in dict.fromkeys((point, point + steps if steps else point)):
                moved = call(head, *(substitute(side, {x.name: value}) for side in test.args))
                case.trust(moved)
                case.assume(moved)
        yield point


@method("derivatives", order=31)
def by_derivatives(case: Case) -> bool:
    if not (found := _shape(case, "real")) or has_queue(found[1]):
        return False
    head, function, x = found
    with _within(case, x) as u:
        function = substitute(function, {x.name: u})
        require_smooth(case, function, u)
        if head not in _CRITERIA and is_completely_monotone(case, case.normal(function), u):
            case.use(CLOSURE)
            case.note("The function is built from completely monotone parts:", case.normal(function))
            return True
        if head == "CompletelyMonotone":
            raise Stuck("the function is not known to be built from completely monotone parts")
        case.use(MEAN_VALUE)
        first = case.normal(derivative(case, function, u)).expr()
        if head == "LogConvex":
            case.prove(call("Gt", function, 0), "The function is positive:")
            criterion = call("Ge", function * derivative(case, first, u), first**2)
        else:
            order, sign = _CRITERIA[head]
            criterion = call("Ge" if sign > 0 else "Le", first if order == 1 else derivative(case, first, u), 0)
        case.prove(criterion, "Inside the range, the derivatives meet", forget=x.free)
    return True


@method("differences", order=32)
def by_differences(case: Case) -> bool:
    if not (found := _shape(case, "integer")) or found[0] == "CompletelyMonotone":
        return False
    head, function, n = found
    with _within(case, n, 1 if head in ("Increasing", "Decreasing") else 2) as m:
        a, b, c = (substitute(function, {n.name: point}) for point in (m, m + 1, m + 2))
        criteria = {
            "Increasing": [call("Le", a, b)],
            "Decreasing": [call("Ge", a, b)],
            "Concave": [call("Le", a + c, 2 * b)],
            "LogConvex": [call("Gt", a, 0), call("Gt", b, 0), call("Le", b**2, a * c)],
        }
        for criterion in criteria[head]:
            case.prove(criterion, "At neighbouring points,", forget=n.free)
    return True
