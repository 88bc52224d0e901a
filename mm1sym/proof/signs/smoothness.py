"""Shows that a real function is differentiable, which the mean value theorem needs."""

from __future__ import annotations

from mm1sym.language.tree import Call, Expr, Number, Symbol, call, substitute
from mm1sym.proof.forms.derivatives import differentiate, under
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle

MEAN_VALUE = principle(
    "mean value theorem",
    "A function rises where its derivative is positive, and is concave where its second derivative is not.",
    "The function is real and continuous on an interval, and differentiable inside it.",
    source="Rudin, Principles of Mathematical Analysis, Theorem 5.11",
    instances=[Formula("x - sin(x) > 0", {"x": "positive"}), Formula("log(x) <= x - 1", {"x": "positive"})],
)

_ENTIRE = {"Add", "Mul", "Neg", "exp", "sin", "cos", "sinh", "cosh", "tanh", "atan", "erf", "erfc"}
_POLYNOMIALS = {"chebyshevt", "chebyshevu", "legendre", "laguerre", "hermite"}


def require_smooth(case: Case, expr: Expr, x: Symbol) -> None:
    """`expr` is real and analytic in x throughout the scope, and continuous on its edge wherever it is defined."""
    if x.name not in expr.free:
        if not case.is_real(expr):
            raise Stuck(f"{shown(expr)} is not known to be real")
        return
    if not isinstance(expr, Call):
        return
    if expr.head == "Derivative" and isinstance(order := expr.args[2], Number) and order.value in (1, 2, 3):
        body, variable, _, at = expr.args
        assert isinstance(variable, Symbol)
        if variable == x or x.name not in body.free:
            return require_smooth(case, substitute(body, {variable.name: at}), x)
    for value, relation in _conditions(case, expr, x):
        case.require(value, relation, f"the smoothness of {shown(expr)}")
    for part in expr.args:
        require_smooth(case, part, x)


def _conditions(case: Case, node: Call, x: Symbol) -> list[tuple[Expr, str]]:
    match node:
        case Call(head, _) if head in _ENTIRE:
            return []
        case Call("Div", (_, divisor)):
            return [(divisor, "!=")] * (x.name in divisor.free)
        case Call("tan", (angle,)):
            return [(call("cos", angle), "!=")]
        case Call("log" | "sqrt" | "gamma" | "digamma", (argument,)):
            return [(argument, ">")]
        case Call("asin" | "acos", (argument,)):
            return [(1 - argument**2, ">")]
        case Call("Pow", (base, exponent)) if x.name not in exponent.free and case.is_integer(exponent):
            return [] if case.knows(exponent, ">=") else [(base, "!=")]
        # A base that tends to 0 with its exponent could make a jump at the edge; x^x makes none.
        case Call("Pow", (base, exponent)) if x.name not in base.free & exponent.free or base == exponent == x:
            return [(base, ">")]
        case Call("besseli" | "besselj", (order, argument)) if x.name not in order.free:
            return [] if case.is_integer(order) else [(argument, ">")]
        case Call(head, (degree, _)) if head in _POLYNOMIALS and case.is_integer(degree):
            return [(degree, ">=")]
    raise Stuck(f"{shown(node)} is not known to be smooth in {x.name}")


def derivative(case: Case, expr: Expr, x: Symbol) -> Expr:
    with under(case, x):
        return differentiate(case, expr, x)
