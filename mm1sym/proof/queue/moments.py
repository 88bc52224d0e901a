"""Integrals of t^n f(t) over all time for a symbolic n, in terms of the moments of the busy period.

Such an integral is (-1)^n n! times the coefficient of s^n in the transform. Where that is (A(s) + B(s) z)/s^d with
polynomials A and B, the coefficient comes from those of z, which are the busy period's moments.
"""

from __future__ import annotations

from mm1sym.language.tree import INFINITY, ONE, ZERO, Call, Symbol, call
from mm1sym.proof.kernel import opaque
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.queue.frame import Frame, has_queue, transformed
from mm1sym.proof.queue.pieces import pieces
from mm1sym.proof.queue.singularities import require_regular

HIGHEST_DEGREE = 8


@rule("Integral", order=14)
def _of_symbolic_order(case: Case, node: Call) -> Term | None:
    body, t, *ends = node.args
    assert isinstance(t, Symbol)
    if ends != [ZERO, INFINITY] or not has_queue(body):
        return None
    found = pieces(case, body, t)
    if not found or (order := found[0].power).integer is not None:
        return None
    if not all(piece.power.equals(order) and piece.rate.is_zero for piece in found) or not case.knows(order, ">="):
        return None
    function = call("Add", ZERO, *[piece.coefficient.expr() * (piece.core or ONE) for piece in found])
    with transformed(case, function, t) as (frame, value):
        if not (frame.shift.is_zero and case.knows(frame.lam, ">") and case.knows(frame.mu - frame.lam, ">")):
            raise Stuck("a moment of symbolic order needs a stable queue")
        require_regular(frame, value, case.number(0))
        total = case.number(0)
        for power, plain, weight in _in_powers_of_s(frame, value):
            total += plain if not plain.is_zero and case.decide(order - power, "==") else 0
            total += 0 if weight.is_zero else weight * _coefficient_of_z(frame, order - power, t)
    total *= case.normal(call("Pow", -1, order.expr()) * call("factorial", order.expr()))
    if total.atom is None:
        case.note("The integral converges, and the expansion of the transform at 0 gives", node, total)
    return total


def _in_powers_of_s(frame: Frame, value: Term) -> list[tuple[int, Term, Term]]:
    """Triples (k, a, b) such that the value is the sum of s^k (a + b z)."""
    case, z = frame.case, frame.z
    if value.atoms_with(frame.variable.name) == z.atoms:
        for depth in range(HIGHEST_DEGREE):
            if (parts := (scaled := value * frame.s**depth).collect(z.atoms)) is None:
                continue
            degree = max(abs(exponent) for (exponent,) in parts)
            basis = [frame.s**power * unit for power in range(degree + 1) for unit in (case.number(1), z)]
            if degree > HIGHEST_DEGREE or (weights := combination(scaled, basis, z.atoms)) is None:
                break
            assert sum((weight * term for weight, term in zip(weights, basis, strict=True)), -scaled).is_zero
            for weight in weights:
                case.require_defined(weight)
            return [(power - depth, weights[2 * power], weights[2 * power + 1]) for power in range(degree + 1)]
    raise Stuck("a moment of symbolic order does not reduce to those of the busy period")


def _coefficient_of_z(frame: Frame, power: Term, t: Symbol) -> Term:
    """Of s^power, by a moment of the busy period with mu = 1."""
    case, n = frame.case, power.expr()
    if case.decide(power, "<"):
        return case.number(0)
    time = case.fresh(t.name) if t.name in power.free | frame.lam.free | frame.mu.free else t
    density = call("PassageDensity", 1, 0, time, frame.lam.over(frame.mu).expr(), 1)
    moment = call("Integral", time**n * density, time, ZERO, INFINITY)
    value = case.normal(moment) if power.integer is not None else opaque.unevaluated(case, moment)
    return value * case.normal((-1 / frame.mu.expr()) ** n / call("factorial", n))
