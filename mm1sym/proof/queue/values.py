"""Closed forms for Laplace transforms, for integrals over all time, and for derivatives at t = 0."""

from __future__ import annotations

from mm1sym.language.tree import INFINITY, ZERO, Call, Expr, Symbol, call, heads
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.queue import series
from mm1sym.proof.queue.frame import Frame, has_queue, transformed
from mm1sym.proof.queue.pieces import HIGHEST_POWER, inheriting
from mm1sym.proof.queue.singularities import real_part, require_regular


def laplace_value(case: Case, body: Expr, t: Symbol, s: Term) -> Term:
    """The integral over all t > 0 of exp(-s t) times the body, shown to converge."""
    with transformed(case, body, t) as (frame, value):
        removable = require_regular(frame, value, real_part(s))
        describe(frame, t, "the transform is", value)
        return _evaluated(frame, value, s, removable)


def describe(frame: Frame, t: Symbol, text: str, *sides: Term) -> None:
    case = frame.case
    case.note(f"Take Laplace transforms in {t.name}, at the point", frame.s)
    case.note(f"For small {frame.variable.name} > 0, {text}", *sides)


def _evaluated(frame: Frame, value: Term, s: Term, removable: bool) -> Term:
    case, z = frame.case, frame.variable
    if frame.lam.is_zero:
        if case.decide(s, "=="):
            if value.is_zero:
                return value
            (atom,) = frame.z.atoms
            if value.atoms_with(z.name) == [atom]:
                return series.limit_at_zero(value.replace({atom: 1 / frame.z}), z)
            inverted = case.at(value, z, 1 / frame.z)
            return series.limit_at_zero(inverted, z)
        point = 1 / s
    else:
        middle = s - frame.shift + frame.lam + frame.mu
        point = (middle - case.normal(call("sqrt", (middle**2 - 4 * frame.lam * frame.mu).expr()))).over(2 * frame.lam)
        case.take_nonzero(point)
        if case.is_real(point):
            case.assume(call("Gt", point.expr(), 0))
    if removable:
        return series.value_at(value, z, point)
    return case.at(value.numerator, z, point).over(case.at(value.denominator, z, point))


def _closed(case: Case, node: Call) -> Term | None:
    body, t, *rest = node.args
    assert isinstance(t, Symbol)
    if node.head == "Integral" and rest != [ZERO, INFINITY]:
        return None
    value = laplace_value(case, inheriting(case, node, body), t, case.normal(rest[0]))
    case.note("The integral converges, and", node, value)
    return value


@rule("Laplace", "Integral", order=15)
def _of_the_queue(case: Case, node: Call) -> Term | None:
    return _closed(case, node) if has_queue(node.args[0]) else None


@rule("Laplace", "Integral", order=85)
def _of_other_functions(case: Case, node: Call) -> Term | None:
    if has_queue(node.args[0]) or (node.head == "Integral" and heads(node.args[0]).isdisjoint(("exp", "Convolution"))):
        return None
    return _closed(case, node)


@rule("Derivative", order=20)
def _at_the_start(case: Case, node: Call) -> Term | None:
    body, t, order, at = node.args
    assert isinstance(t, Symbol)
    if not has_queue(body) or not case.normal(at).is_zero or (count := case.normal(order).integer) is None:
        return None
    if not 0 <= count <= HIGHEST_POWER:
        raise Stuck("the order of a derivative is negative or too high")
    with transformed(case, Call("Derivative", (body, t, order, t)), t) as (frame, value):
        start = frame.start(value)
    case.note("The expansion of the transform at infinity gives", node, start)
    return start
