"""Quadrature rules that need only values at points. Their error is estimated from two rules that agree.

The double-exponential rules are those of Takahasi and Mori (1974).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from flint import acb, arb, ctx

from mm1sym.numeric.errors import Imprecise, Unevaluated
from mm1sym.numeric.meter import meter, precision_cost, tolerance
from mm1sym.numeric.scalars import ZERO, Value, log2, magnitude, midpoint, radius, widened

Integrand: TypeAlias = Callable[[Value], Value]
# A map takes u to the side on which its node lies, the node's distance from that side's end, and its weight.
Node: TypeAlias = tuple[int, arb, arb]
Map: TypeAlias = Callable[[arb], Node]
# Takes a side, a distance, and the error that may be allowed, to the integrand's value.
Sampler: TypeAlias = Callable[[int, arb, arb], Value]

NODE_COST = 5


class NoConvergence(Unevaluated):
    def __init__(self) -> None:
        super().__init__("the quadrature did not converge")


def tanh_sinh(u: arb) -> Node:
    """The interval (0, 1)."""
    decay = (-arb.pi() * abs(u).sinh()).exp()
    distance = decay / (1 + decay)
    return int(u > 0), distance.mid(), (arb.pi() * u.cosh() * distance / (1 + decay)).mid()


def exp_sinh(u: arb) -> Node:
    """The half line, for algebraic decay."""
    distance = (arb.pi() / 2 * u.sinh()).exp()
    return 0, distance.mid(), (arb.pi() / 2 * u.cosh() * distance).mid()


def exp_exp(u: arb) -> Node:
    """The half line, for exponential decay."""
    inner = (-u).exp()
    distance = (u - inner).exp()
    return 0, distance.mid(), ((1 + inner) * distance).mid()


def _node(change: Map, position: float) -> Node:
    nodes = meter.memory.setdefault((change, ctx.prec), {})
    if position not in nodes:
        meter.spend(6 * precision_cost())
        with ctx.workprec(ctx.prec + 20 + int(1.5 * abs(position)) if change is not exp_exp else ctx.prec + 30):
            nodes[position] = change(arb(position))
    return nodes[position]


def _settled(errors: list[float], gain: float) -> float | None:
    """The logarithm of the last rule's error, from those of the changes, if each has `gain` times the digits."""
    goal = log2(tolerance())
    if len(errors) >= 2 and errors[-1] <= goal:
        return errors[-1]
    if len(errors) >= 2 and not meter.second_opinion and errors[-1] <= min(goal / gain, gain * errors[-2]):
        return max(errors[-1] * gain, goal - 6)
    return None


def _estimate(value: Value, scale: arb, error: float) -> Value:
    meter.estimated()
    return widened(value, scale * arb((1, int(max(error, 6 - ctx.prec)))))


def double_exponential(sample: Sampler, change: Map, reach: tuple[float, float], floor: arb) -> Value:
    """The trapezoidal rule in u, over `reach` and on until the terms are negligible beside `floor` or their sum."""
    epsilon = tolerance() / 16
    scale = floor
    offset = 0.203125 if meter.second_opinion else 0.0

    def term(position: float) -> Value:
        side, distance, weight = _node(change, position + offset)
        return sample(side, distance, scale * epsilon / weight) * acb(weight)

    step = 0.5
    terms = {0.0: term(0.0)}
    scale += magnitude(terms[0.0])
    for direction, least in ((-1, reach[0]), (1, reach[1])):
        position = 0.0
        while abs(position) < least or not _negligible(terms[position], scale * epsilon):
            position += direction * step
            if abs(position) > (ctx.prec if change is not exp_exp else 30):
                raise Unevaluated("an integral converges too slowly at an end")
            terms[position] = term(position)
            scale += magnitude(terms[position])
    large = [position for position, value in terms.items() if not _negligible(value, scale * epsilon)] or [*terms]
    first, last = max(min(large) - step, min(terms)), min(max(large) + step, max(terms))
    total = sum(terms.values(), ZERO) * step
    scale = floor + (scale - floor) * step
    errors: list[float] = []
    for level in range(2, 9 + (ctx.prec // 100).bit_length()):
        step /= 2
        count = round((last - first) / step)
        meter.spend(NODE_COST * count / 2 * precision_cost())
        fresh = [term(first + index * step) for index in range(1, count, 2)]
        previous, total = total, total / 2 + sum(fresh, ZERO) * acb(step)
        scale = (scale + floor) / 2 + sum(map(magnitude, fresh), arb(0)) * step
        if scale.is_zero():
            if level > 3:
                return _estimate(ZERO, scale, 0)
            continue
        noise = log2(radius(total) / scale)
        errors.append(log2(magnitude(midpoint(total) - midpoint(previous)) / scale))
        error = noise if level > 3 and errors[-1] <= noise else _settled(errors, 1.6)
        if error is not None and (level > 2):
            return _estimate(total, scale, error)
        if level >= 7 and errors[-1] > max(-25, 1.4 * errors[-2]) - (5 if level > 7 else -20 * (errors[-1] > -8)):
            break
    raise NoConvergence


def _negligible(value: Value, threshold: arb) -> bool:
    return magnitude(value) <= threshold


def chebyshev(sample: Sampler, limit: int) -> Value:
    """The midpoint rule after x = (1 - cos y)/2, on (0, 1), for ends that are both like square roots."""
    total: Value = ZERO
    scale = arb(0)
    errors: list[float] = []
    count, epsilon = 3, tolerance() / 16
    while count <= limit:
        meter.spend(NODE_COST * count * precision_cost())
        fresh = []
        for side, distance, weight in _chebyshev_nodes(count):
            fresh.append(sample(side, distance, scale * epsilon) * acb(weight))
        previous, total = total, total / 3 + sum(fresh, ZERO)
        scale = scale / 3 + sum(map(magnitude, fresh), arb(0))
        if count > 3 and not scale.is_zero():
            errors.append(log2(magnitude(midpoint(total) - midpoint(previous)) / scale))
            if (error := _settled(errors, 2.4)) is not None:
                return _estimate(total, scale, error)
            if count >= 81 and errors[-1] > 1.8 * errors[-2] and errors[-1] < -8:
                break
        count *= 3
    raise NoConvergence


def _chebyshev_nodes(count: int) -> list[Node]:
    """The nodes of the rule with `count` points that the rule with a third as many lacks."""
    key = ("chebyshev", count, ctx.prec)
    if key not in meter.memory:
        nodes = []
        with ctx.workprec(ctx.prec + 20):
            for index in range(count):
                if count == 3 or index % 3 != 1:
                    mirror = count - 1 - index
                    sine, cosine = (arb(2 * min(index, mirror) + 1) / (4 * count)).sin_cos_pi()
                    weight = arb.pi() / count * sine * cosine
                    nodes.append((int(mirror < index), (sine * sine).mid(), weight.mid()))
        meter.memory[key] = nodes
    return meter.memory[key]


def _legendre_nodes(degree: int) -> list[tuple[acb, acb]]:
    key = ("legendre", degree, ctx.prec)
    if key not in meter.memory:
        meter.spend(degree * 30 * precision_cost())
        with ctx.workprec(ctx.prec + 20):
            roots = [arb.legendre_p_root(degree, index, weight=True) for index in range(degree)]
        meter.memory[key] = [(acb(root.mid()), acb(weight.mid())) for root, weight in roots]
    return meter.memory[key]


def gauss_legendre(function: Integrand, start: Value, stop: Value, degree: int) -> tuple[Value, arb]:
    """One rule's value, and that for the absolute value of the integrand."""
    middle, half = acb((start + stop) / 2), acb((stop - start) / 2)
    meter.spend(3 * degree * precision_cost())
    terms = [function(middle + half * root) * weight for root, weight in _legendre_nodes(degree)]
    return sum(terms, ZERO) * half, sum(map(magnitude, terms), arb(0)) * magnitude(half)


def gauss_sequence(function: Integrand, start: Value, stop: Value) -> Value:
    """Gauss-Legendre rules of rising degree, for as long as they converge as they do for an analytic integrand."""
    degree, goal = ctx.prec // 10, log2(tolerance())
    previous = gauss_legendre(function, start, stop, degree)[0]
    for expected in (0.12, 0.3, 0.5, 0.7):
        degree = degree * 8 // 5
        value, scale = gauss_legendre(function, start, stop, degree)
        if scale.is_zero():
            break
        change = log2(magnitude(midpoint(value) - midpoint(previous)) / scale)
        if change <= 0.72 * goal:
            return _estimate(value, scale, max(change / 0.72, goal - 6))
        if change > expected * goal:
            break
        previous = value
    raise NoConvergence


def adaptive(function: Integrand, start: Value, stop: Value, floor: arb) -> Value:
    """Gauss-Legendre rules, on halves of halves until a piece agrees with its two parts. The ends must be regular."""
    degree = ctx.prec // 5 + (5 if meter.second_opinion else 0)
    value, scale = gauss_legendre(function, start, stop, degree)
    scale += floor
    total: Value = ZERO
    found = floor
    pending = [(start, stop, value, 0)]
    while pending:
        left, right, whole, depth = pending.pop()
        if depth > ctx.prec - 8 or len(pending) > 4000:
            raise NoConvergence
        middle = midpoint(acb((left + right) / 2))
        try:
            first, first_size = gauss_legendre(function, left, middle, degree)
            second, second_size = gauss_legendre(function, middle, right, degree)
        except Imprecise:
            if depth < 20:
                raise
            raise NoConvergence from None
        both, size = first + second, first_size + second_size
        scale = max(scale, size.abs_upper())
        error = magnitude(midpoint(both) - midpoint(whole))
        if error <= scale * tolerance() / 16 or error <= radius(both) <= size * arb((1, -40)):
            total, found = total + widened(both, error), found + size
        else:
            pending += [(middle, right, second, depth + 1), (left, middle, first, depth + 1)]
    return _estimate(total, found, 0.0 - ctx.prec)
