"""Derivatives of a fixed order, by the chain rule on trees.

Wherever the tree that `differentiate` returns is defined, it is the derivative. A rule that holds only under a
condition wraps its result in a Piecewise without a default, so that the condition is decided at the point.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mm1sym.language.claims import Domain
from mm1sym.language.tree import (
    BINDERS,
    ONE,
    PI,
    TRUE,
    ZERO,
    Call,
    Expr,
    Number,
    Symbol,
    call,
    fresh_symbol,
    heads,
    substitute,
    walk,
)
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.registry import Table, rule
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term

HIGHEST_ORDER = 8
_WITH_A_CUT = {"log", "sqrt", "Pow", "atan", "asin", "acos", "LambertW", "hyper", "uppergamma", "lowergamma"}
_WITH_A_CUT |= {"besseli", "besselj", "besselk"}

# A partial rule gives the derivative of a function in the argument at one position; a total rule gives the derivative
# of any node in a variable. Either may return None. Their trees may hold variables that are not in the case's scope.
partial: Table[Callable[[Case, Call, int], Expr | None]] = Table()
total: Table[Callable[[Case, Call, Symbol], Expr | None]] = Table()

_ELEMENTARY: dict[str, Callable[[Expr], Expr]] = {
    "exp": lambda u: call("exp", u),
    "log": lambda u: 1 / u,
    "sqrt": lambda u: 1 / (2 * call("sqrt", u)),
    "sin": lambda u: call("cos", u),
    "cos": lambda u: -call("sin", u),
    "tan": lambda u: 1 + call("tan", u) ** 2,
    "sinh": lambda u: call("cosh", u),
    "cosh": lambda u: call("sinh", u),
    "tanh": lambda u: 1 - call("tanh", u) ** 2,
    "atan": lambda u: 1 / (1 + u**2),
    "asin": lambda u: provided(1 / call("sqrt", 1 - u**2), call("Gt", 1 - u**2, 0)),
    "acos": lambda u: provided(-1 / call("sqrt", 1 - u**2), call("Gt", 1 - u**2, 0)),
    "erf": lambda u: 2 * call("exp", -(u**2)) / call("sqrt", PI),
    "erfc": lambda u: -2 * call("exp", -(u**2)) / call("sqrt", PI),
    "gamma": lambda u: call("gamma", u) * call("digamma", u),
    "factorial": lambda u: call("factorial", u) * call("digamma", u + 1),
}


@rule("Derivative")
def _derivative(case: Case, node: Call) -> Term | None:
    body, variable, order, at = node.args
    count = case.normal(order).integer
    if count is None or not 0 <= count <= HIGHEST_ORDER:
        return None
    assert isinstance(variable, Symbol)
    if count and "I" in heads(body):
        _require_no_grazing(case, body, variable, at)
    return case.normal(worked_out(case, node, count, case.is_real))


def worked_out(case: Case, node: Call, count: int, is_real: Callable[[Expr], bool] | None = None) -> Expr:
    """The tree of a Derivative of this order. Unless `is_real` can judge its point, that is judged by its form."""
    body, variable, _, at = node.args
    assert isinstance(variable, Symbol)
    if case.kinds.get(variable.name) in ("real", "integer") and heads(body) & BINDERS.keys():
        if not (is_real(at) if is_real else _is_plainly_real(case, at)):
            # A closed form in a real variable of this name would not hold off the real line.
            renamed = fresh_symbol(variable.name, {*case.kinds, *body.free, *case.memory.get("under", ())})
            body, variable = substitute(body, {variable.name: renamed}), renamed
    with under(case, variable):
        for _ in range(count):
            body = differentiate(case, body, variable)
    return substitute(body, {variable.name: at})


def _is_plainly_real(case: Case, expr: Expr) -> bool:
    kinds = {case.kinds.get(name) for name in expr.free}
    return kinds <= {"real", "integer"} and heads(expr) <= {"Add", "Neg", "Mul", "Div", "exp", "pi"}


def _require_no_grazing(case: Case, body: Expr, x: Symbol, at: Expr) -> None:
    """A curved path can touch a cut from its far side, and so x log(-1 - I x^2) has the slope -I pi at 0, not I pi."""
    for part in walk(body):
        if not isinstance(part, Call) or part.head not in _WITH_A_CUT:
            continue
        path = part.args[0 if part.head in ("Pow", "log", "LambertW") else -1]
        if "I" not in heads(path) or _is_straight(path, x) or not part.free - x.free <= case.variables.keys():
            continue
        if part.head == "Pow" and x.name not in part.args[1].free and case.is_integer(part.args[1]):
            continue
        point = substitute(path, {x.name: at})
        across, along = (call(name, point) for name in (("re", "im") if part.head == "atan" else ("im", "re")))
        margin = 1 - along**2 if part.head in ("atan", "asin", "acos", "hyper") else along
        if case.is_real(at) and not (case.knows(margin, ">=") or case.decide(across, "!=")):
            raise Stuck(f"the argument of {part.head} may touch its branch cut")


def _is_straight(path: Expr, x: Symbol) -> bool:
    if not isinstance(path, Call) or x.name not in path.free:
        return True
    moving = [part for part in path.args if x.name in part.free]
    scaled = (path.head == "Mul" and len(moving) == 1) or (path.head == "Div" and x.name not in path.args[1].free)
    return (scaled or path.head in ("Add", "Neg")) and all(_is_straight(part, x) for part in moving)


@contextmanager
def under(case: Case, variable: Expr) -> Iterator[None]:
    """While a body is differentiated, the case's facts about a variable of the same name do not apply."""
    outer = case.memory.get("under", frozenset())
    case.memory["under"] = outer | variable.free
    try:
        yield
    finally:
        case.memory["under"] = outer


def provided(value: Expr, *conditions: Expr) -> Expr:
    return Call("Piecewise", (value, Call("And", conditions)))


def differentiate(case: Case, expr: Expr, x: Symbol) -> Expr:
    if x.name not in expr.free:
        return ZERO
    if not isinstance(expr, Call):
        return ONE
    case.budget.spend(2)
    return _by_rules(case, expr, x)


def _by_rules(case: Case, node: Call, x: Symbol) -> Expr:
    for attempt in total[node.head]:
        if (found := attempt(case, node, x)) is not None:
            return found
    terms = []
    for position, argument in enumerate(node.args) if node.head not in BINDERS else ():
        if x.name in argument.free:
            slopes = (attempt(case, node, position) for attempt in partial[node.head])
            if (slope := next((slope for slope in slopes if slope is not None), None)) is None:
                break
            terms.append(times(slope, differentiate(case, argument, x)))
    else:
        if terms:
            return plus(*terms)
    raise Stuck(f"there is no rule for this derivative of {node.head}")


def plus(*terms: Expr) -> Expr:
    kept = tuple(term for term in terms if term != ZERO)
    return ZERO if not kept else kept[0] if len(kept) == 1 else Call("Add", kept)


def times(*factors: Expr) -> Expr:
    kept = tuple(factor for factor in factors if factor != ONE)
    return ZERO if ZERO in kept else ONE if not kept else kept[0] if len(kept) == 1 else Call("Mul", kept)


@total("Add", "Neg", "Mul", "Div")
def _arithmetic(case: Case, node: Call, x: Symbol) -> Expr:
    slopes = [differentiate(case, part, x) for part in node.args]
    if node.head in ("Add", "Neg"):
        return plus(*slopes) if node.head == "Add" else -slopes[0]
    if node.head == "Mul":
        return plus(*[times(*node.args[:i], slope, *node.args[i + 1 :]) for i, slope in enumerate(slopes)])
    top, bottom = node.args
    return slopes[0] / bottom if slopes[1] == ZERO else (slopes[0] - times(node, slopes[1])) / bottom


@partial(*_ELEMENTARY)
def _elementary(case: Case, node: Call, position: int) -> Expr | None:
    return _ELEMENTARY[node.head](node.args[0]) if len(node.args) == 1 else None


@partial("Pow")
def _of_power(case: Case, node: Call, position: int) -> Expr:
    base, exponent = node.args
    if position == 1:
        return node * call("log", base)
    if isinstance(exponent, Number):
        return times(exponent, base ** Number(exponent.value - 1)) if exponent != ZERO else ZERO
    return exponent * base ** (exponent - 1)


@total("Abs")
def _of_modulus(case: Case, node: Call, x: Symbol) -> Expr:
    (inner,) = node.args
    return call("re", call("conjugate", inner) * differentiate(case, inner, x)) / node


@total("Piecewise")
def _of_branches(case: Case, node: Call, x: Symbol) -> Expr:
    """Away from the points at which a condition changes; the sides of the conditions must be smooth."""
    tests = [test for condition in node.args[1::2] for test in _relations(condition) if x.name in test.free]
    smooth = [differentiate(case, side, x) for test in tests for side in test.args]
    branches = tuple(differentiate(case, part, x) if i % 2 == 0 else part for i, part in enumerate(node.args))
    guards = [Call("Ne", test.args) for test in tests] + [Call("Eq", (slope, slope)) for slope in smooth]
    return provided(Call("Piecewise", branches), *guards) if guards else Call("Piecewise", branches)


def _relations(condition: Expr) -> list[Call]:
    assert isinstance(condition, Call)
    if condition.head == "And":
        return [test for part in condition.args for test in _relations(part)]
    return [] if condition == TRUE else [condition]


@total("Sum")
def _of_finite_sum(case: Case, node: Call, x: Symbol) -> Expr | None:
    body, index, *ends = node.args
    if any(is_infinite(end) or x.name in end.free for end in ends):
        return None
    with under(case, index):
        return Call("Sum", (differentiate(case, body, x), index, *ends))


@total("Derivative")
def _of_derivative(case: Case, node: Call, x: Symbol) -> Expr | None:
    body, variable, order, at = node.args
    assert isinstance(variable, Symbol)
    if x.name in order.free:
        return None
    if isinstance(order, Number) and order.value.denominator == 1 and 0 <= order.value <= HIGHEST_ORDER:
        return differentiate(case, worked_out(case, node, int(order.value)), x)
    if x != variable and x.name in body.free:
        return None
    return times(Call("Derivative", (body, variable, order + 1, at)), differentiate(case, at, x))


@total(*BINDERS, order=90)
def _of_closed_form(case: Case, node: Call, x: Symbol) -> Expr | None:
    """Evaluate the operator on an open range of x, and differentiate what it comes to there."""
    domain = case.variables.get(x.name)
    if domain is None or domain.kind not in ("real", "complex") or not node.free <= case.variables.keys():
        return None
    others = case.memory.get("under", frozenset()) - x.free
    if node.free & others:
        return None
    strict = [test for test in case.assumptions if test.head in ("Lt", "Gt", "Ne") and x.name in test.free]
    strict = [test for test in strict if not test.free & others and not any(map(_jumps, walk(test)))]
    with case.bind(x, Domain(domain.kind)) as near:
        case.generic = frozenset()
        for test in strict:
            moved = substitute(test, {x.name: near})
            assert isinstance(moved, Call)
            case.trust(moved)
            case.assume(moved)
        closed = case.normal(substitute(node, {x.name: near}))
        if any(atom.head in BINDERS for atom in closed.atoms_with(near.name)):
            return None
        case.note("On an open range,", substitute(node, {x.name: near}), closed)
    return provided(differentiate(case, substitute(closed.expr(), {near.name: x}), x), *strict)


def _jumps(part: Expr) -> bool:
    return isinstance(part, Call) and part.head in ("floor", "ceiling", "Piecewise", "KroneckerDelta", *BINDERS)
