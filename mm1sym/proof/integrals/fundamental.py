"""The fundamental theorem of calculus, in both directions."""

from __future__ import annotations

from mm1sym.language.tree import ZERO, Call, Expr, Symbol, call, fresh_symbol, substitute
from mm1sym.proof.forms.derivatives import differentiate, plus, times, total, under
from mm1sym.proof.integrals.antiderivatives import antiderivative
from mm1sym.proof.integrals.calculus import is_entire, require_analytic, slope
from mm1sym.proof.integrals.ends import end_value
from mm1sym.proof.integrals.spans import Span, as_integral, inside, throughout, trust_constants, unbound
from mm1sym.proof.kernel.case import REAL, Case
from mm1sym.proof.kernel.opaque import is_infinite, may_be_infinite, may_diverge
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle

FUNDAMENTAL = principle(
    "fundamental theorem of calculus",
    "The integral of F' from a to b is the limit of F at b less its limit at a.",
    "F is analytic between a and b, and the limits exist and are not the same infinity.",
    source="Rudin, Principles of Mathematical Analysis, Theorem 6.21",
    instances=[Formula("Integral(2*x*cos(x^2), (x, a, 1)) == sin(1) - sin(a^2)", {"a": "(-2, 2)"})],
)
LEIBNIZ = principle(
    "Leibniz's integral rule",
    "The derivative of the integral of f(u, x) du from a to b is f(b, x) b' - f(a, x) a' plus the integral of df/dx.",
    "f is an entire function of u and x, and the ends are finite and differentiable.",
    source="NIST Digital Library of Mathematical Functions, 1.5.22",
    instances=[
        Formula(
            "Derivative(Integral(exp(u*x), (u, 0, x)), x) == exp(x^2) + Integral(u*exp(u*x), (u, 0, x))",
            {"x": "(0, 2)"},
        )
    ],
)


def along_a_segment(case: Case, node: Call) -> Term | None:
    """An entire integrand needs neither the order of its finite limits nor that they be real."""
    integral = as_integral(node)

    def natural(exponent: Expr) -> bool:
        return case.is_integer(exponent) and case.knows(exponent, ">=")

    if any(map(is_infinite, integral.args[2:])) or not is_entire(integral.args[0], integral.args[1].free, natural):
        return None
    lower, upper = map(case.normal, integral.args[2:])
    if any(map(may_diverge, (*lower.atoms, *upper.atoms))):
        return None
    if case.knows(upper - lower, "=="):
        return case.number(0)
    body, x = unbound(case, integral)
    if case.trusts(node) and case.knows(upper - lower, "!="):
        trust_constants(case, body, x)
    with case.bind(x, REAL, generic=True):
        integrand = case.normal(body)
        primitive = antiderivative(integrand, x)
        if not is_entire(primitive.expr(), x.free, natural) or not slope(primitive, x).equals(integrand):
            return None
        case.require_defined(primitive)
    value = case.at(primitive, x, upper) - case.at(primitive, x, lower)
    case.use(FUNDAMENTAL)
    case.note("An antiderivative, checked by differentiation, is", primitive)
    case.note("Hence", node, value)
    return value


def by_antiderivative(case: Case, span: Span, integrand: Term) -> tuple[Term, Term] | None:
    """(value, rest): the integral is the value plus the integral of the rest, if that converges."""
    with inside(case, span):
        primitive = antiderivative(integrand, span.x)
        if span.x.name not in primitive.free:
            return None
        case.require_defined(primitive)
        rest = integrand - slope(primitive, span.x)
    with throughout(case, span):
        require_analytic(primitive, span.x)
    case.use(FUNDAMENTAL)
    part = "the integrand" if rest.is_zero else "a part of the integrand"
    case.note(f"This antiderivative of {part} is analytic within the range, and is taken to both ends:", primitive)
    return end_value(case, span, primitive, upper=True) - end_value(case, span, primitive, upper=False), rest


@total("Integral", "Convolution", order=60)
def _under_the_integral(case: Case, node: Call, x: Symbol) -> Expr | None:
    body, bound, lower, upper = as_integral(node).args
    u = fresh_symbol(min(bound.free), node.free | x.free)
    body = substitute(body, dict.fromkeys(bound.free, u))
    if not is_entire(body, u.free | x.free) or any(map(may_be_infinite, (body, lower, upper))):
        return None
    case.use(LEIBNIZ)
    with under(case, u):
        inner = differentiate(case, body, x)
    top, bottom = (times(substitute(body, {u.name: end}), differentiate(case, end, x)) for end in (upper, lower))
    return plus(top, -bottom, ZERO if inner == ZERO else call("Integral", inner, u, lower, upper))
