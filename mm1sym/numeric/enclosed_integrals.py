"""Rigorous integrals, by Arb's integrator."""

from __future__ import annotations

from flint import acb, arb, ctx, fmpq

from mm1sym.language.tree import RELATIONS, Expr, heads
from mm1sym.numeric.envelopes import OnEnvelopes, far_tail, tail_enclosure
from mm1sym.numeric.errors import Imprecise, NoValue, OverBudget, Undefined, Unevaluated
from mm1sym.numeric.landmarks import calls_on
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.quadrature import Integrand
from mm1sym.numeric.registry import FUNCTIONS
from mm1sym.numeric.scalars import ONE, ZERO, Infinity, Value, ball, is_real, is_zero, magnitude, radius

_STRUCTURE = frozenset({"Add", "Mul", "Neg", "Div", "Piecewise", "And", "Or", "Not", *RELATIONS})
_NO_VALUE = acb(arb.nan(), arb.nan())


def can_integrate(body: Expr, name: str) -> bool:
    """Whether the body can be enclosed on wide balls."""
    for node in calls_on(body, name):
        if node.head in ("Sum", "Product"):
            if any(name in end.free or "oo" in heads(end) for end in node.args[2:]):
                return False
        elif node.head not in _STRUCTURE and not (node.head in FUNCTIONS and FUNCTIONS[node.head].wide):
            return False
    return True


def _by_arb(function: Integrand, start: Value, stop: Value, scale: arb, evaluations: int) -> acb | None:
    failure: BaseException | None = None
    # At a high precision, Arb spends most of its time on the nodes of its rules.
    if ctx.prec > 1000:
        meter.spend(ctx.prec**2 / 25)

    def integrand(x: acb, analytic: bool) -> acb:
        nonlocal failure
        if failure is None:
            meter.analytic = analytic
            try:
                meter.spend(2.5)
                return ball(function(x))
            except (Imprecise, Undefined):
                return _NO_VALUE
            except BaseException as error:  # noqa: BLE001  (it cannot pass through Arb, and is raised again below)
                failure = error
        return acb(0)

    with meter.mode(analytic=False):
        value = acb.integral(
            integrand, ball(start), ball(stop), rel_tol=tolerance() / 64, abs_tol=scale * tolerance() / 64,
            eval_limit=evaluations, depth_limit=4 * ctx.prec, use_heap=True,
        )  # fmt: skip
    if failure is not None and not isinstance(failure, Unevaluated):
        raise failure
    return value if failure is None and value.is_finite() else None


def _is_regular(function: Integrand, end: Value, width: Value) -> bool:
    spread = arb(0, 1) * magnitude(width) * arb((1, -24))
    try:
        with meter.mode(analytic=True):
            ball(function(ball(end) + acb(spread, spread)))
    except (Undefined, Unevaluated):
        return False
    return True


def _samples(function: Integrand, start: Value, stop: Value) -> list[Value]:
    return [ball(function(ball(start + (stop - start) * fmpq(share, 101)))) for share in (2, 19, 43, 61, 83, 99)]


def on_regular_segment(function: Integrand, start: Value, stop: Value, kinked: bool = False) -> acb | None:
    """A sharp enclosure, if the ends are regular and one comes quickly."""
    width = stop - start
    if not kinked and not (_is_regular(function, start, width) and _is_regular(function, stop, width)):
        return None
    try:
        samples = _samples(function, start, stop)
    except (Undefined, Unevaluated):
        return None
    scale = max(map(magnitude, samples)) * magnitude(width)
    value = _by_arb(function, start, stop, scale, ctx.prec * (ctx.prec // 4 + 20) * (3 if kinked else 1))
    if value is None:
        return None
    noise = max(map(radius, samples)) * magnitude(width)
    return value if value.rad() <= 4096 * (max(scale, magnitude(value)) * tolerance() + noise) else None


def _middle(start: Value, stop: Value) -> Value:
    with ctx.workprec(6 * ctx.prec):
        if isinstance(start, Infinity):
            return ZERO if isinstance(stop, Infinity) else stop + start.sign()
        return start + stop.sign() if isinstance(stop, Infinity) else (start + stop) / 2


def _stretched(body: Integrand, middle: Value, end: Value) -> Integrand:
    """The integrand, over u >= 1, of the integral from `middle` to `end`."""
    if isinstance(end, Infinity):
        return lambda u: body(middle + (u - 1) * end.sign()) * end.sign()
    with ctx.workprec(6 * ctx.prec):
        width = end - middle
    return lambda u: body(end - width / u) * width / (u * u)


def converges_at_ends(on_envelopes: OnEnvelopes, start: Value, stop: Value) -> bool:
    """Whether the integral is known to converge at both ends."""
    middle = _middle(start, stop)
    return all(far_tail(_stretched(on_envelopes, middle, end), False) is ZERO for end in (start, stop))


def settles_late(on_envelopes: OnEnvelopes, start: Value, stop: Value) -> bool:
    """Whether an infinite tail has a bound only far out, so that values at points may miss what comes before."""
    middle = _middle(start, stop)
    tails = [_stretched(on_envelopes, middle, end) for end in (start, stop) if isinstance(end, Infinity)]
    return any(tail_enclosure(tail, 256, False) is None and far_tail(tail, False) is ZERO for tail in tails)


def certified(
    function: Integrand, on_envelopes: OnEnvelopes | None, start: Value, stop: Value, oscillates: bool
) -> Value | None:
    """An enclosure, however wide, for a range whose ends may be singular, and one of them infinite."""
    if isinstance(start, Infinity):
        if isinstance(stop, Infinity):
            return None
        value = certified(function, on_envelopes, stop, start, oscillates)
        return None if value is None else -value
    try:
        middle = _middle(start, stop)
        scale = max(map(magnitude, _samples(function, start, middle))) * magnitude(middle - start)
        halves = [_towards(function, on_envelopes, middle, end, scale, oscillates) for end in (stop, start)]
    except OverBudget:
        raise
    except NoValue:
        return None
    return None if halves[0] is None or halves[1] is None else halves[0] - halves[1]


def _towards(
    function: Integrand, on_envelopes: OnEnvelopes | None, middle: Value, end: Value, scale: arb, oscillates: bool
) -> Value | None:
    """The integral from a regular point to an end, as one over u >= 1 whose tail is bounded."""
    evaluations = 300 * ctx.prec
    infinite = isinstance(end, Infinity)
    with ctx.workprec(6 * ctx.prec):
        width = ONE * end.sign() if infinite else end - middle
    if not infinite and _is_regular(function, end, width):
        return _by_arb(function, middle, end, scale, evaluations)

    enveloped = on_envelopes and _stretched(on_envelopes, middle, end)
    if enveloped and isinstance(divergent := far_tail(enveloped, False), Infinity):
        return divergent
    best: tuple[int, Value] | None = None
    depths = [4, 6, 8, 10] + ([] if oscillates and infinite else [12, 16, *range(24, 2 * ctx.prec + 60, 24)])
    for depth in depths:
        with ctx.workprec(ctx.prec + depth):
            tail = tail_enclosure(enveloped, 2**depth, discrete=False) if enveloped else None
            if tail is None and not infinite:
                tail = _bounded_end(function, end, width / 2**depth)
        if tail is not None and (best is None or radius(tail) < radius(best[1])):
            best = depth, tail
            if radius(tail) <= max(scale, ball(tail).abs_lower()) * tolerance():
                break
    if best is None:
        return None
    body, bits = _stretched(function, middle, end), ctx.prec + (0 if infinite or is_zero(end) else best[0])

    def in_logarithm(s: acb) -> Value:
        with ctx.workprec(bits):
            u = s.exp()
            return body(u) * u

    value = _by_arb(in_logarithm, 0, best[0] * arb.const_log2(), scale, evaluations)
    return None if value is None else value + best[1]


def _bounded_end(function: Integrand, end: Value, width: Value) -> acb | None:
    try:
        value = ball(function(ball(end).union(ball(end - width)))) * width
    except (Undefined, Unevaluated):
        return None
    return value if is_real(end) and value.is_finite() else None
