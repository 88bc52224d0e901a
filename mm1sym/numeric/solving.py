"""Candidate solutions of an equation, read off its tree. Whoever uses one tests it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from mm1sym.language.tree import PI, Call, Expr, Number, Symbol, call, substitute
from mm1sym.numeric.landmarks import calls_on, degree, hinges, singular_parts, switches

# The arcsine, arccosine and arctangent of simple values, as a reader would write them.
_ANGLES: Mapping[Expr, Sequence[Expr]] = {
    Number(0): (Number(0), PI / 2, Number(0)),
    Number(1): (PI / 2, Number(0), PI / 4),
    -Number(1): (-PI / 2, PI, -PI / 4),
}


def solutions(left: Expr, right: Expr, name: str) -> list[Expr]:
    """Trees for values of `name` that may make the sides equal. Some may not, and some that do may be missed."""
    if name in right.free:
        left, right = (left - right, Number(0)) if name in left.free else (right, left)
    if name not in left.free:
        return []
    if isinstance(left, Symbol):
        return [right]
    assert isinstance(left, Call)
    holding = [index for index, arg in enumerate(left.args) if name in arg.free]
    if len(holding) == 1 and (targets := _inverses(left, holding[0], right)):
        return [tree for target in targets for tree in solutions(left.args[holding[0]], target, name)]
    order = degree(left, name)
    if order not in (1, 2):
        factors = left.args if left.head == "Mul" and right == Number(0) else ()
        return [tree for factor in factors if name in factor.free for tree in solutions(factor, right, name)]
    at_minus, at_zero, at_one = (substitute(left, {name: value}) - right for value in (-1, 0, 1))
    if order == 1:
        return [at_zero / (at_zero - at_one)]
    a, b = (at_one + at_minus) / 2 - at_zero, (at_one - at_minus) / 2
    root = call("sqrt", b * b - 4 * a * at_zero)
    return [(root - b) / (2 * a), (-root - b) / (2 * a), -at_zero / b]


def _inverses(node: Call, position: int, target: Expr) -> list[Expr]:
    others = [arg for index, arg in enumerate(node.args) if index != position]
    match node.head:
        case "Add":
            return [-call("Add", *others) if target == Number(0) and len(others) > 1 else _less(target, others)]
        case "Mul":
            return [target / (others[0] if len(others) == 1 else call("Mul", *others))]
        case "Div":
            return [target * others[0] if position == 0 else others[0] / target]
        case "Pow" if position == 0:
            root = call("sqrt", target) if others[0] == Number(2) else target ** (1 / others[0])
            return [root, -root] if others[0] == Number(2) else [root, -root, -((-target) ** (1 / others[0]))]
        case "Pow":
            return [call("log", target) / call("log", others[0])]
    if others:
        return []
    arcsine, arccosine, arctangent = _ANGLES.get(target) or [call(head, target) for head in ("asin", "acos", "atan")]
    inverses: Mapping[str, list[Expr]] = {
        "Neg": [-target], "Abs": [target, -target], "sqrt": [target**2], "exp": [call("log", target)],
        "log": [call("exp", target)], "sin": [arcsine, PI - arcsine, arcsine + 2 * PI], "cos": [arccosine, -arccosine],
        "tan": [arctangent, arctangent + PI], "atan": [call("tan", target)], "asin": [call("sin", target)],
        "acos": [call("cos", target)],
    }  # fmt: skip
    return inverses.get(node.head, [])


def _less(target: Expr, terms: list[Expr]) -> Expr:
    for term in terms:
        negated = term.args[0] if isinstance(term, Call) and term.head == "Neg" else -term
        target = negated if target == Number(0) else target + negated
    return target


def curved_kinks(body: Expr, name: str) -> list[Expr]:
    """Places at which `body` may have a kink, a jump or a narrow peak, other than the zeros of linear expressions."""
    parts = switches(body)
    for node in calls_on(body, name):
        if node.head == "exp":
            parts += hinges(node.args[0])
        elif node.head in ("re", "im"):
            parts += singular_parts(node.args[0], name)
    curved = [part for part in parts if degree(part, name) not in (0, 1) and part.free <= body.free]
    return [tree for switch in curved[:8] for tree in solutions(switch, Number(0), name)[:8]]
