"""The Laplace transform in time of a spectral integral: a trigonometric or arc weight times exp(-x t).

In the angle y the rate x is A - B cos y. With s + A = B (r + 1/r)/2 the transform of the kernel is Poisson's, whose
pole r is a multiple of the transform of the busy period.
"""

from __future__ import annotations

from dataclasses import replace
from math import factorial

from mm1sym.language.claims import Domain
from mm1sym.language.tree import ONE, ZERO, Call, Expr, Symbol, substitute
from mm1sym.proof.integrals.periods import over_a_period
from mm1sym.proof.integrals.spans import Span, inside, note_change, span_of
from mm1sym.proof.integrals.substitutions import cosine
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue.frame import Frame, has_queue, transform
from mm1sym.proof.queue.pieces import HIGHEST_POWER, Piece, inheriting, pieces

TIME = Domain("real", ZERO, None, True)
_DISC = Domain("real", ZERO, ONE)

UNDER_THE_INTEGRAL = principle(
    "transform of a mixture",
    "The integral of w(y) t^m exp(-x(y) t) dy has as its transform that of m! w(y)/(s + x(y))^(m + 1).",
    "The range is finite, the integrand is bounded on it, and s is large.",
    source="Fubini's theorem",
    instances=[
        Formula(
            "Laplace(exp(-2*t)*besseli(0, t), t, s) == Integral(1/(s + 2 - cos(y)), (y, 0, pi))/pi", {"s": "[1, 2]"}
        )
    ],
)


@transform("Integral", order=60)
def _spectral(frame: Frame, node: Call, t: Symbol, s: Term) -> Term | None:
    case, (body, _, *ends) = frame.case, node.args
    if any(t.name in end.free or is_infinite(end) for end in ends) or has_queue(body):
        return None
    with case.bind(t, TIME) as time:
        moved = inheriting(case, node, substitute(node, {t.name: time}))
        assert isinstance(moved, Call)
        sign, span = span_of(case, moved)
        if not sign:
            return case.number(0)
        with inside(case, span):
            rates = (-piece.rate for piece in _pieces(case, _kernel(span.body, time), time))
            if (rate := next((rate for rate in rates if span.x.name in rate.free), None)) is None:
                return None
            real = case.is_real(rate)
    case.use(UNDER_THE_INTEGRAL)
    if not real:
        # Such a kernel is the generating function of the free walk, and has its poles at z and mu/(lam z) as it stands.
        frame.assume_positive(1 - frame.z, frame.mu - frame.lam * frame.z)
        return sign * _transformed(case, span, time, s)
    slowest, fastest = _extremes(case, span, rate)
    quarter = (fastest - slowest) / 4
    root = frame.root(s + slowest, quarter, quarter)
    if all(atom.head == "variable" for atom in rate.atoms_with(span.x.name)):
        span = _in_the_angle(case, span, inverted=span.x.name in rate.denominator.free)
    with case.bind(case.memory.setdefault("pole", case.fresh("r")), _DISC, generic=True) as r:
        pole = case.normal(r)
        case.note(f"Write {r.name} for", root)
        value = _transformed(case, span, time, quarter * (pole + 1 / pole - 2) - slowest)
    return sign * case.at(value, r, root)


def _extremes(case: Case, span: Span, rate: Term) -> tuple[Term, Term]:
    """The least and the greatest rate. Any two numbers in this order would lead to a true result."""
    assert span.lower is not None and span.upper is not None
    first, last = (case.at(rate, span.x, end) for end in (span.lower, span.upper))
    if first.equals(last):
        last = case.at(rate, span.x, (span.lower + span.upper) / 2)
    if case.decide(last - first, "=="):
        raise Stuck("the rates of a mixture of exponentials do not fill an interval")
    return (first, last) if case.decide(last - first, ">") else (last, first)


def _in_the_angle(case: Case, span: Span, *, inverted: bool) -> Span:
    if inverted and span.lower is not None:
        case.require(span.lower, ">", "the substitution of a reciprocal")
    change = cosine(case, span, of_reciprocal=inverted)
    note_change(case, span, change.image)
    return change.of(case, span)


def _kernel(expr: Expr, t: Symbol) -> Expr:
    """The expression without its factors that are free of t, which are costly and say nothing of the rate."""
    match expr:
        case _ if t.name not in expr.free:
            return ONE
        case Call("Mul" | "Div" | "Neg", parts):
            return Call(expr.head, tuple(_kernel(part, t) for part in parts))
    return expr


def _pieces(case: Case, expr: Expr, t: Symbol) -> list[Piece]:
    found = pieces(case, expr, t)
    return pieces(case, case.normal(expr).expr(), t) if any(piece.core for piece in found) else found


def _transformed(case: Case, span: Span, t: Symbol, s: Term) -> Term:
    integrand = case.number(0)
    with case.bind(t, TIME), inside(case, span):
        for piece in _pieces(case, span.body, t):
            if piece.core or (power := piece.power.integer) is None or not 0 <= power <= HIGHEST_POWER:
                raise Stuck("an integrand is not a sum of polynomials times exponentials in time")
            if span.x.name in piece.rate.denominator.free:
                raise Stuck("the rates of a mixture of exponentials are not known to be bounded")
            integrand += (factorial(power) * piece.coefficient).over((s - piece.rate) ** (power + 1))
    # This also shows that the integrand is bounded.
    if (value := over_a_period(case, replace(span, trusted=False), integrand)) is None:
        raise Stuck("the weight of a mixture of exponentials is not rational in the sine and cosine of an angle")
    case.note("Transformed under the integral sign, and then by residues, the integral becomes", value)
    return value
