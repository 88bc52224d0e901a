"""From an expanded tree to a SymPy expression of the same meaning."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from mm1sym.language import tree
from mm1sym.language.claims import Domain
from mm1sym.language.tree import Call, Expr, Number, Symbol
from mm1sym.language.vocabulary import LAWS, QUEUE
from mm1sym.model import laws, operators, quantities
from mm1sym.model.to_tree import SYMPY_CONSTANTS, SYMPY_FUNCTIONS, SYMPY_RELATIONS, refusal

_BUILDERS = {
    **SYMPY_FUNCTIONS,
    **SYMPY_RELATIONS,
    **{name: getattr(quantities, name, None) or getattr(laws, name) for name in (*QUEUE, *LAWS)},
    "Add": sp.Add,
    "Mul": sp.Mul,
    "Pow": sp.Pow,
    "And": sp.And,
    "List": sp.Tuple,
    "hyper": sp.hyper,
    "Neg": lambda x: -x,
    "Div": lambda a, b: a / b,
    "True": lambda: sp.true,
    "Piecewise": lambda *parts: sp.Piecewise(*zip(parts[::2], parts[1::2], strict=True)),
}


def symbol_for(name: str, domain: Domain) -> sp.Symbol:
    """A symbol with as much of the domain as SymPy's assumptions can say."""
    if domain.kind == "matrix":
        raise refusal(f"{name} is a matrix, and SymPy's objects here take numbers only")
    facts: dict[str, bool] = {domain.kind: True} if domain.kind in ("real", "integer") else {}
    for end, closed, direction, strict, weak in (
        (domain.lower, domain.lower_closed, 1, "positive", "nonnegative"),
        (domain.upper, domain.upper_closed, -1, "negative", "nonpositive"),
    ):
        if end is not None and (margin := direction * from_tree(end, {})).is_nonnegative:
            facts[strict if margin.is_positive or not closed else weak] = True
    return sp.Symbol(name, **facts)


def from_tree(expr: Expr, symbols: Mapping[str, sp.Symbol]) -> sp.Basic:
    if isinstance(expr, Number):
        return sp.Rational(expr.value.numerator, expr.value.denominator)
    if isinstance(expr, Symbol):
        return symbols[expr.name]
    assert isinstance(expr, Call)
    if expr.head in SYMPY_CONSTANTS:
        return SYMPY_CONSTANTS[expr.head]
    if expr.head in tree.BINDERS and expr.head != "Asymptotic":
        return _bound(expr, symbols)
    if expr.head not in _BUILDERS:
        raise refusal(f"{expr.head} has no SymPy object")
    args = [from_tree(part, symbols) for part in expr.args]
    if expr.head in ("floor", "ceiling") and args[0].is_number and not args[0].is_Rational:
        # SymPy rounds some surds to the wrong integer.
        return _BUILDERS[expr.head](*args, evaluate=False)
    return _BUILDERS[expr.head](*args)


def _bound(expr: Call, symbols: Mapping[str, sp.Symbol]) -> sp.Basic:
    head, position = expr.head, tree.BINDERS[expr.head]
    (name,) = expr.args[position].free
    outer = expr.args[position + 1 :]
    outside = [from_tree(part, symbols) for part in (outer[:-1] if head == "Limit" else outer)]
    stays_free = head in ("Derivative", "Convolution") and outer[-1] == Symbol(name)
    if stays_free and (head == "Derivative" or symbols[name].is_nonnegative):
        variable = symbols[name]
    else:
        variable = sp.Dummy(name, **_facts_within(expr, outside))
    bodies = [from_tree(body, {**symbols, name: variable}) for body in expr.args[:position]]
    match head:
        case "Sum" | "Product":
            lower, upper = outside
            # A reversed range is empty here, and runs backwards in SymPy.
            if not (upper - lower + 1).is_extended_nonnegative and upper is not sp.oo and lower is not -sp.oo:
                upper = sp.Max(upper, lower - 1)
            return getattr(sp, head)(*bodies, (variable, lower, upper))
        case "Integral":
            return sp.Integral(*bodies, (variable, *outside))
        case "Derivative":
            derivative = sp.Derivative(*bodies, (variable, outside[0]))
            return derivative if stays_free else sp.Subs(derivative, variable, outside[1])
        case "Limit":
            return sp.Limit(*bodies, variable, outside[0], "-" if outer[-1] == tree.FROM_LEFT else "+")
    return getattr(operators, head)(*bodies, variable, *outside)


def _facts_within(expr: Call, outside: list[sp.Expr]) -> dict[str, bool]:
    """What is sure of a bound variable."""
    match expr.head:
        case "Sum" | "Product":
            sign = "positive" if outside[0].is_positive else "nonnegative" if outside[0].is_nonnegative else "integer"
            return {"integer": True, sign: True}
        case "Integral" if all(end.is_extended_real for end in outside):
            return {"nonnegative" if all(end.is_extended_nonnegative for end in outside) else "real": True}
        case "Laplace" | "Expectation":
            return {"positive": True}
        case "Convolution" if outside[0].is_nonnegative:
            return {"nonnegative": True}
        case "Limit" | "Derivative" if outside[-1].is_extended_real:
            return {"integer" if expr.args[-1] == tree.OVER_INTEGERS else "real": True}
    return {}
