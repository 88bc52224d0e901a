"""Identities that are not linear in the functions of time: those functions are first written in a basis of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from mm1sym.language.tree import BINDERS, ONE, Call, Expr, Number, Symbol, call, heads, map_args, substitute, walk
from mm1sym.proof.forms.derivatives import differentiate, plus
from mm1sym.proof.forms.derivatives import times as product
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.queue.frame import TIMED, Frame, has_queue, transformed
from mm1sym.proof.queue.identities import UNIQUENESS, times
from mm1sym.proof.queue.pieces import NotLinear, pieces

MOST_FUNCTIONS = 12


@method("Laplace transform", order=40)
def by_linear_relations(case: Case) -> bool:
    if case.statement.head != "Eq" or not has_queue(case.statement):
        return False
    for t in times(case, case.statement)[:1]:
        if (opened := _with_products_opened(case, case.statement, t)) != case.statement:
            assert isinstance(opened, Call)
            trusted = case.trusts(case.statement) and _has_only_whole_powers(case, t)
            case.prove(opened, "By the chain rule, this is", defined=[opened] * trusted)
            return True
        if _by_a_factor(case, t):
            return True
    t, functions = _functions(case)
    if not 2 <= len(functions) <= MOST_FUNCTIONS:
        return False
    failure = None
    # A sign or a root may be plain in one basis and not in another.
    for order in (list(functions)[::-1], list(functions)):
        try:
            with case.attempt():
                relations = _relations(case, {node: functions[node] for node in order}, t)
                if not relations:
                    return False
                case.use(UNIQUENESS)
                for node, value in relations.items():
                    case.note("By uniqueness of the transform,", node, value)
                statement = _replaced(case.statement, relations)
                assert isinstance(statement, Call)
                case.prove(statement, "It remains to show", defined=[statement] * case.trusts(case.statement))
            return True
        except Stuck as stuck:
            failure = failure or stuck
    assert failure
    raise failure


def _has_only_whole_powers(case: Case, t: Symbol) -> bool:
    """Any other power can have a derivative where the chain rule gives none, as (y^4)^(1/2) and y^n have at y = 0."""
    powers = (node for node in walk(case.statement) if isinstance(node, Call) and node.head == "Pow")
    exponents = [node.args[1] for node in powers if t.name in node.free]
    return all(not exponent.free and case.normal(exponent).integer is not None for exponent in exponents)


def _by_a_factor(case: Case, t: Symbol) -> bool:
    """Whether the difference of the sides, over a common denominator, has a linear factor that is 0."""
    left, right = case.statement.args
    if _is_linear(case, left - right, t):
        return False
    for factor, _ in (case.normal(left) - case.normal(right)).numerator.factors()[1]:
        tree = factor.expr()
        if factor.atom is None and has_queue(tree) and _is_linear(case, tree, t):
            with suppress(Stuck), case.attempt():
                defined = [tree] * case.trusts(case.statement)
                case.prove(call("Eq", tree, 0), "A factor of the difference of the sides is 0:", defined=defined)
                return True
    return False


def _functions(case: Case) -> tuple[Symbol, dict[Expr, Expr]]:
    """A time, and the statement's values of the queue, each with the function of that time of which it is a value."""
    nodes = list(dict.fromkeys(_outermost(case.statement)))
    for t in times(case, case.statement):
        linear = _is_linear(case, case.statement.args[0] - case.statement.args[1], t)
        return t, {} if linear else {node: node for node in nodes if t.name in node.free}
    # Quantities at one and the same instant, such as 1 or x^2.
    t, nodes = case.fresh("t"), [node for node in nodes if node.head in TIMED]
    alike = [node for node in nodes if node.args[-3] == nodes[0].args[-3] and case.knows(node.args[-3], ">=")]
    return t, {node: call(node.head, *node.args[:-3], t, *node.args[-2:]) for node in alike}


def _with_products_opened(case: Case, expr: Expr, t: Symbol) -> Expr:
    """Takes each first derivative of a rational function of the queue's values by the chain rule."""
    match expr:
        case Call("Derivative", (body, x, Number(1), at)) if x == at == t and not _is_linear(case, body, t):
            inner = [node for node in dict.fromkeys(_outermost(body)) if t.name in node.free]
            names = {node: case.fresh(f"y{place}") for place, node in enumerate(inner)}
            outer = _replaced(body, names)
            if heads(outer) <= {"Add", "Neg", "Mul", "Div", "Pow", "exp"} and outer not in names.values():
                chain = [differentiate(case, outer, y) * call("Derivative", f, t, 1, t) for f, y in names.items()]
                return substitute(plus(differentiate(case, outer, t), *chain), {y.name: f for f, y in names.items()})
        case Call("Eq" | "Add" | "Neg" | "Mul" | "Div"):
            return map_args(expr, lambda part: _with_products_opened(case, part, t))
    return expr


def _is_linear(case: Case, expr: Expr, t: Symbol) -> bool:
    try:
        found = pieces(case, expr, t)
    except NotLinear:
        return False
    return all(piece.core is None or piece.core.head in (*TIMED, *BINDERS, "besseli") for piece in found)


def _outermost(expr: Expr) -> Iterator[Call]:
    if isinstance(expr, Call) and expr.head != "Piecewise" and has_queue(expr):
        if expr.head in (*TIMED, *BINDERS):
            yield expr
        else:
            for part in expr.args:
                yield from _outermost(part)


def _relations(case: Case, functions: Mapping[Expr, Expr], t: Symbol) -> dict[Expr, Expr]:
    """Each function that is a linear combination of 1 and of those before it, as that combination."""
    found: dict[Expr, Expr] = {}
    with transformed(case, next(iter(functions.values())), t) as (frame, _):
        basis: dict[Expr, Term] = {ONE: frame.of(ONE, t, frame.s)}
        for node, function in functions.items():
            value = frame.of(function, t, frame.s)
            if (weights := _weights(frame, value, list(basis.values()))) is None:
                basis[node] = value
            else:
                pairs = zip(weights, basis, strict=True)
                found[node] = plus(*[product(weight.factored(), other) for weight, other in pairs])
    return found


def _weights(frame: Frame, value: Term, basis: list[Term]) -> list[Term] | None:
    case = frame.case
    weights = combination(value, basis, [atom for atom in case.ring.atoms if frame.variable.name in atom.free])
    if weights is None or not sum((w * term for w, term in zip(weights, basis, strict=True)), -value).is_zero:
        return None
    for weight in weights:
        case.require_defined(weight)
    return weights


def _replaced(expr: Expr, values: Mapping[Any, Expr]) -> Expr:
    if expr in values or not isinstance(expr, Call) or expr.head in BINDERS:
        return values.get(expr, expr)
    return map_args(expr, lambda part: _replaced(part, values))
