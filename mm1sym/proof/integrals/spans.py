"""An integral over an open range whose ends are known to be in order, and changes of its variable."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from mm1sym.language.claims import Domain
from mm1sym.language.tree import BINDERS, INFINITY, Call, Expr, Symbol, call, flat_factors, fresh_symbol, substitute
from mm1sym.proof.forms.derivatives import differentiate, times
from mm1sym.proof.kernel.case import REAL, Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle

SUBSTITUTION = principle(
    "change of variable",
    "The integral of f(x) over g(I) is that of f(g(x)) |g'(x)| over I, whether finite or infinite.",
    "g is strictly monotone and continuously differentiable on the open interval I.",
    source="Rudin, Principles of Mathematical Analysis, Theorem 6.19",
    instances=[Formula("Integral(exp(-a/x), (x, 1, 2)) == Integral(exp(-a*x)/x^2, (x, 1/2, 1))", {"a": "(0, 3)"})],
)


@dataclass(frozen=True)
class Span:
    """lower < upper, with None for an infinite end. `x` is not in scope. A trusted body may be taken as defined."""

    body: Expr
    x: Symbol
    lower: Term | None
    upper: Term | None
    trusted: bool

    def node(self, integrand: Term | None = None) -> Call:
        lower = -INFINITY if self.lower is None else self.lower.factored()
        upper = INFINITY if self.upper is None else self.upper.factored()
        return call("Integral", self.body if integrand is None else integrand.factored(), self.x, lower, upper)

    def runs(self, lower: Term | int | None, upper: Term | int | None) -> bool:
        pairs = ((self.lower, lower), (self.upper, upper))
        return all(mine is end if mine is None or end is None else mine.equals(end) for mine, end in pairs)

    def cut(self, point: Term) -> list[Span]:
        """For a point strictly inside."""
        return [replace(self, upper=point), replace(self, lower=point)]


def as_integral(node: Call) -> Call:
    """A Laplace transform or a convolution, by its definition."""
    if node.head == "Integral":
        return node
    *bodies, bound, outside = node.args
    assert isinstance(bound, Symbol)
    taken = node.free | (bound.free if node.head == "Convolution" else frozenset())
    x = fresh_symbol(bound.name if node.head == "Laplace" else "u", taken)
    last = substitute(bodies[-1], {bound.name: x})
    if node.head == "Laplace":
        return call("Integral", last * call("exp", -outside * x), x, 0, INFINITY)
    return call("Integral", substitute(bodies[0], {bound.name: outside - x}) * last, x, 0, outside)


def unbound(case: Case, integral: Call) -> tuple[Expr, Symbol]:
    """The body, in a variable that is not in scope."""
    body, stem = integral.args[:2]
    assert isinstance(stem, Symbol)
    with case.bind(stem, REAL) as x:
        return substitute(body, {stem.name: x}), x


def span_of(case: Case, node: Call) -> tuple[int, Span]:
    """The integral is the sign times the span. With the sign 0 the range is a point, and the span must not be used."""
    integral = as_integral(node)
    first, second = integral.args[2:]
    if any(is_infinite(end) and end not in (INFINITY, -INFINITY) for end in (first, second)):
        raise Stuck("an infinite limit of integration is not written as oo or -oo")
    start, stop = (None if is_infinite(end) else case.normal(end) for end in (first, second))
    if not all(end is None or case.is_real(end) for end in (start, stop)):
        raise Stuck("a limit of integration is not known to be real")
    if start is not None and stop is not None:
        sign = 1 if case.decide(stop - start, ">") else 0 if case.decide(stop - start, "==") else -1
    elif first == second:
        raise Stuck("both limits of integration are the same infinity")
    else:
        sign = 1 if first == -INFINITY or second == INFINITY else -1
    body, x = unbound(case, integral)
    if sign and case.trusts(node):
        trust_constants(case, body, x)
    return sign, Span(body, x, *((start, stop) if sign > 0 else (stop, start)), case.trusts(node))


def trust_constants(case: Case, body: Expr, x: Symbol) -> None:
    """A body that is defined at some point has all its constant parts and divisors defined."""
    if x.name not in body.free:
        case.trust(body)
    elif isinstance(body, Call) and body.head not in (*BINDERS, "Piecewise"):
        for part in body.args:
            trust_constants(case, part, x)
        for factor in flat_factors(body.args[1]) if body.head == "Div" else ():
            if x.name not in factor.free:
                case.trust(1 / factor)


@contextmanager
def inside(case: Case, span: Span) -> Iterator[None]:
    """A scope for almost every point of the range."""
    with case.bind(span.x, _domain(span), generic=True) as x:
        assert x == span.x
        if span.trusted:
            case.trust(span.body)
        yield


@contextmanager
def throughout(case: Case, span: Span, *, with_lower: bool = False, with_upper: bool = False) -> Iterator[None]:
    """A scope for every point of the range. Nothing is trusted: a pole of the body must not be assumed away."""
    with case.bind(span.x, replace(_domain(span), lower_closed=with_lower, upper_closed=with_upper)) as x:
        assert x == span.x
        yield


def _domain(span: Span) -> Domain:
    lower, upper = (None if end is None else end.expr() for end in (span.lower, span.upper))
    return Domain("real", lower, upper)


def changed(case: Case, span: Span, image: Expr, lower: Term | None, upper: Term | None, direction: int) -> Span:
    """The same integral with `image` for x. It maps (lower, upper) onto the range, and rises or falls as told."""
    slope = differentiate(case, image, span.x)
    body = times(substitute(span.body, {span.x.name: image}), slope)
    return Span(body if direction > 0 else -body, span.x, lower, upper, span.trusted)


def note_change(case: Case, span: Span, image: Expr) -> None:
    case.use(SUBSTITUTION)
    case.note(f"In the integral, replace {span.x.name} by", image)
