"""Closed forms for Laplace transforms, for integrals over all time, and for derivatives at t = 0."""

from __future__ import annotations

from mm1sym.language.tree import BINDERS, INFINITY, ZERO, Call, Expr, Symbol, call, heads, substitute
from mm1sym.proof.forms.derivatives import differentiate, provided, times, total
from mm1sym.proof.kernel.case import POSITIVE_REAL, Case
from mm1sym.proof.kernel.memo import remembered
from mm1sym.proof.kernel.registry import method, rule
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue import series
from mm1sym.proof.queue.frame import CALCULUS, Frame, has_queue, transformed
from mm1sym.proof.queue.pieces import trust_constants
from mm1sym.proof.queue.singularities import CONVERGENCE, in_plain_s, real_part, require_regular

MONOTONE = principle(
    "monotone convergence",
    "The Laplace integral of f at c, finite or not, is the limit of its values as s falls to c.",
    "f is not negative.",
    source="Feller, An Introduction to Probability Theory and Its Applications II, IV.2",
    instances=[Formula("Integral(exp(-c*t), (t, 0, oo)) == Limit(1/(s + c), s, 0)", {"c": "[1, 2]"})],
)


class Diverges(Stuck):
    """The integral is oo."""


def laplace_value(case: Case, body: Expr, t: Symbol, s: Term) -> Term:
    """The integral over all t > 0 of exp(-s t) times the body, shown to converge."""
    with transformed(case, body, t) as (frame, value):
        try:
            with case.attempt():
                return _evaluated(frame, value, s, require_regular(frame, value, real_part(s)))
        except (Stuck, Split):
            if not (case.is_real(s) and _is_nonnegative(case, body, t)):
                raise
        require_regular(frame, value, s, strictly=False)
        case.use(MONOTONE)
        try:
            return _evaluated(frame, value, s, True)
        except series.Pole:
            raise Diverges("the integral diverges to oo") from None


def _is_nonnegative(case: Case, body: Expr, t: Symbol) -> bool:
    if not heads(body).isdisjoint(BINDERS):
        return False
    with case.bind(t, POSITIVE_REAL) as time:
        return case.knows(substitute(body, {t.name: time}), ">=")


def _evaluated(frame: Frame, value: Term, s: Term, as_a_limit: bool) -> Term:
    case, z = frame.case, frame.variable
    if frame.lam.is_zero:
        return series.value_at(in_plain_s(frame, value), z, s)
    middle = s - frame.shift + frame.lam + frame.mu
    point = (middle - case.normal(call("sqrt", (middle**2 - 4 * frame.lam * frame.mu).expr()))).over(2 * frame.lam)
    case.take_nonzero(point)
    if case.is_real(point):
        case.assume(call("Gt", point.expr(), 0))
    if as_a_limit:
        return series.value_at(value, z, point)
    return case.at(value.numerator, z, point).over(case.at(value.denominator, z, point))


@method("Laplace transform", order=9)
def by_a_pole(case: Case) -> bool:
    """An integral of the queue's quantities over all time is oo."""
    match case.statement:
        case Call("Eq", (Call("Integral", (body, Symbol() as t, lower, upper)) as node, Call("oo"))):
            if (lower, upper) == (ZERO, INFINITY) and has_queue(body) and _is_nonnegative(case, body, t):
                try:
                    laplace_value(case, body, t, case.number(0))
                except Diverges:
                    case.use(CALCULUS, CONVERGENCE, MONOTONE)
                    case.note("The integrand is not negative and its transform has a pole at 0, so", node, INFINITY)
                    return True
    return False


def _closed(case: Case, node: Call) -> Term | None:
    return _over_all_time(case, node) if node.head == "Laplace" or node.args[2:] == (ZERO, INFINITY) else None


@remembered
def _over_all_time(case: Case, node: Call) -> Term:
    body, t, *rest = node.args
    assert isinstance(t, Symbol)
    if case.trusts(node):
        trust_constants(case, body, t)
    value = _whole_or_in_parts(case, body, t, case.normal(rest[0]))
    case.note("No singularity of the transform keeps this integral from converging, so", node, value)
    return value


def _whole_or_in_parts(case: Case, body: Expr, t: Symbol, s: Term) -> Term:
    """Poles may cancel between the terms of a sum, but terms with different rates need frames of their own."""
    try:
        with case.attempt():
            return laplace_value(case, body, t, s)
    except Stuck:
        if not (isinstance(body, Call) and body.head == "Add" and sum(map(has_queue, body.args)) > 1):
            raise
    return sum((_whole_or_in_parts(case, part, t, s) for part in body.args), case.number(0))


@total("Laplace")
def _slope_in_s(case: Case, node: Call, x: Symbol) -> Expr | None:
    body, t, s = node.args
    if not has_queue(body) or (x != t and x.name in body.free):
        return None
    slope = differentiate(case, s, x)
    value = times(call("Laplace", -t * body, t, s), slope)
    # Where s turns round it may touch the abscissa, at which the transform need not have a derivative.
    return provided(value, call("Ne", slope, 0)) if x.name in slope.free else value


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
    if not has_queue(body) or t.name in order.free or not case.normal(at).is_zero:
        return None
    with transformed(case, Call("Derivative", (body, t, order, t)), t) as (frame, value):
        start = frame.start(value)
    case.note("The expansion of the transform at infinity gives", node, start)
    return start
