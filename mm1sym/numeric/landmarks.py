"""Places where the body of a sum or an integral may change its habit, read off the tree."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeGuard

from mm1sym.language.tree import BINDERS, RELATIONS, Call, Expr, Number, call, substitute, walk

KINKS = frozenset({"Abs", "floor", "ceiling", "Min", "Max", "Piecewise", "KroneckerDelta"})
_POLYNOMIALS = ("chebyshevt", "chebyshevu", "legendre", "laguerre", "hermite")
_PLAIN = frozenset({"Add", "Mul", "Neg", "Piecewise", "sin", "cos", *_POLYNOMIALS})


def degree(expr: Expr, name: str) -> int | None:
    """A bound on the degree of a polynomial in `name`, or None for what is not plainly one."""
    if name not in expr.free:
        return 0
    if not isinstance(expr, Call):
        return 1
    if expr.head not in ("Add", "Mul", "Neg", "Div", "Pow"):
        return None
    found = [degree(arg, name) for arg in expr.args]
    degrees = [value for value in found if value is not None]
    if len(degrees) < len(found):
        return None
    if expr.head == "Div":
        return None if degrees[1] else degrees[0]
    if expr.head == "Pow":
        exponent = expr.args[1]
        return degrees[0] * int(exponent.value) if _is_natural(exponent) else None
    return sum(degrees) if expr.head == "Mul" else max(degrees)


def _is_natural(expr: Expr) -> TypeGuard[Number]:
    return isinstance(expr, Number) and expr.value.denominator == 1 and expr.value >= 0


def calls_on(expr: Expr, name: str) -> Iterator[Call]:
    """The calls that depend on `name`."""
    return (node for node in walk(expr) if isinstance(node, Call) and name in node.free)


def switches(expr: Expr) -> list[Expr]:
    """The expressions at whose zeros `expr` has a kink or a jump, other than those of floor and ceiling."""
    found: list[Expr] = []
    for node in walk(expr):
        if isinstance(node, Call):
            if node.head == "Abs":
                found.append(node.args[0])
            elif node.head in RELATIONS or node.head in ("Min", "Max", "KroneckerDelta"):
                found += [a - b for index, a in enumerate(node.args) for b in node.args[:index]]
    return [switch for switch in found if switch.free and switch.free <= expr.free]


def hinges(expr: Expr) -> list[Expr]:
    """The sums that stand as the base of a power or in an elementary function: `expr` may turn at their zeros."""
    found = [
        node.args[0]
        for node in walk(expr)
        if isinstance(node, Call) and node.head in ("Pow", "sqrt", "log", "exp", "sin", "cos", "atan", "tanh")
    ]
    sums = [part for part in dict.fromkeys(found) if isinstance(part, Call) and part.head == "Add"]
    return [part for part in sums if part.free and part.free <= expr.free]


def branching_arguments(expr: Expr) -> list[Expr]:
    """The arguments of logarithms, roots and powers, whose cut is the negative axis."""
    calls = [node for node in walk(expr) if isinstance(node, Call) and node.head in ("sqrt", "log", "Pow")]
    found = [node.args[0] for node in calls if node.head != "Pow" or not _is_natural(node.args[1])]
    return [part for part in dict.fromkeys(found) if isinstance(part, Call) and part.free <= expr.free]


def singular_parts(body: Expr, name: str) -> list[Expr]:
    """The factors of divisors, and of arguments with a branch point at 0, that depend on `name`."""
    pending: list[Expr] = []
    for node in calls_on(body, name):
        if node.head == "Div":
            pending.append(node.args[1])
        elif node.head in ("sqrt", "log") or node.head == "Pow" and not _is_natural(node.args[1]):
            pending.append(node.args[0])
        elif node.head == "tan":
            pending.append(Call("cos", node.args))
    found: list[Expr] = []
    while pending:
        part = pending.pop()
        if isinstance(part, Call) and part.head in ("Mul", "Neg", "Div", "Abs", "sqrt"):
            pending += part.args
        elif isinstance(part, Call) and part.head == "Pow":
            pending.append(part.args[0])
        elif name in part.free and part.free <= body.free:
            found.append(part)
    return list(dict.fromkeys(found))


def linear_landmarks(body: Expr, name: str) -> list[Expr]:
    """Linear expressions in `name` near whose zeros there may be a kink, a pole or a peak."""
    found = [switch for switch in switches(body) if degree(switch, name) == 1]
    for mean in calls_on(body, name):
        if mean.head == "Expectation":
            # A kink under an expectation shows where it crosses an end of the law's range.
            ends = [{y: call("LawEnd", mean.args[2], index)} for y in mean.args[1].free for index in (0, 1)]
            crossings = [substitute(switch, end) for switch in switches(mean.args[0]) for end in ends]
            found += [crossing for crossing in crossings if degree(crossing, name) == 1]
    seen: set[tuple[Expr, bool]] = set()
    pending: list[tuple[Expr, bool]] = [(body, False)]
    while pending:
        node, exposed = item = pending.pop()
        if item in seen or name not in node.free:
            continue
        seen.add(item)
        if degree(node, name) == 1:
            if exposed:
                found.append(node)
        elif isinstance(node, Call) and node.head not in RELATIONS:
            if node.head == "binomial":
                pending.append((node.args[0] - node.args[1], True))
            for index, arg in enumerate(node.args):
                harmless = node.head in _PLAIN or node.head in BINDERS or index == 0 and node.head == "Div"
                if node.head == "Pow":
                    harmless = _is_natural(node.args[1])
                if node.head not in ("exp", "sin", "cos") or degree(arg, name) != 1:
                    pending.append((arg, exposed or not harmless))
    return [part for part in dict.fromkeys(found) if part.free <= body.free]
