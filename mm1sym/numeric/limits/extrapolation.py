"""Limits from values at moderate arguments, for bodies such as a sum of n terms.

An estimate stands only if two different sets of nodes, one even and one odd, give it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import acb, acb_mat, arb, ctx

from mm1sym.numeric.limits.approach import Estimate, gap
from mm1sym.numeric.meter import meter, precision_cost, tolerance
from mm1sym.numeric.scalars import Value, ball, magnitude, radius

Method = Callable[[Sequence[int], Sequence[acb]], Estimate]

_LEAST_BITS = 20


def extrapolate(function: Callable[[int], Value], unit: int, geometric: bool) -> Estimate | None:
    """The limit of `function(n)`. `unit` spaces the nodes, which are in arithmetic or geometric progression."""
    count = min(ctx.prec // 5, 40)
    if meter.second_opinion:
        unit, count = unit + (unit + 1) // 2, count - 2
    if geometric:
        node_sets = [[unit * 2**j for j in range(1, 13)], [(unit | 1) * 3**j for j in range(1, 8)]]
        methods: list[Method] = [_shanks]
    else:
        node_sets = [[2 * unit * (j + 2) for j in range(count)], [2 * unit * (j + 8) + 1 for j in range(count - 4)]]
        methods = [_polynomial(1), _half_powers, _polynomial(2), _shanks, _with_logarithms]
    floor = tolerance()
    with ctx.workprec(ctx.prec + 3 * count):
        first, second = ([ball(function(n)) for n in nodes] for nodes in node_sets)
        meter.spend(8 * count * count * precision_cost())
        best = None
        for method in methods:
            if method is _with_logarithms and best and best.error <= floor * 2**12 * magnitude(best.value).max(1):
                break
            one, other = method(node_sets[0], first), method(node_sets[1], second)
            better = one if one.error <= other.error else other
            error = (4 * (gap(one.value, other.value) + better.error) + floor * magnitude(better.value)).upper()
            size = max(magnitude(better.value), magnitude(first[-1]))
            trusted = error * 2**_LEAST_BITS <= size and _closes_in(first, better.value, error)
            if trusted and (best is None or error < best.error):
                best = Estimate(better.value, error, by_expansion=True)
    return best


def _closes_in(values: Sequence[acb], limit: acb, error: arb) -> bool:
    """Extrapolation also gives a value to sequences that diverge or swing."""
    distances = [gap(value, limit) for value in values]
    half, quarter = len(values) // 2, len(values) // 4
    return bool(max(distances[-quarter - 1 :]) <= max(distances[:half]) * 0.8 + 2 * error)


def _polynomial(root: int) -> Method:
    """Richardson's method, for an expansion in powers of n^(-1/root), by Neville's scheme."""

    def method(nodes: Sequence[int], values: Sequence[acb]) -> Estimate:
        steps = [1 / arb(n).root(root) for n in nodes]
        column, estimates = list(values), []
        for order in range(1, len(nodes)):
            column = [
                later + (later - earlier) * (steps[j + order] / (steps[j] - steps[j + order]))
                for j, (earlier, later) in enumerate(pairwise(column))
            ]
            estimates.append(column[-1])
        return _steadiest(estimates)

    return method


def _half_powers(nodes: Sequence[int], values: Sequence[acb]) -> Estimate:
    """For n^(-1/2) times an expansion in 1/n, which divided differences of sqrt(n) times the value remove."""
    steps, bottoms = [1 / arb(n) for n in nodes], [arb(n).sqrt() for n in nodes]
    tops, estimates = [root * value for root, value in zip(bottoms, values, strict=True)], []
    for order in range(1, len(nodes)):
        tops, bottoms = (
            [(later - earlier) / (steps[j + order] - steps[j]) for j, (earlier, later) in enumerate(pairwise(column))]
            for column in (tops, bottoms)
        )
        estimates.append(tops[-1] / bottoms[-1])
    return _steadiest(estimates)


def _with_logarithms(nodes: Sequence[int], values: Sequence[acb]) -> Estimate:
    """For an expansion in 1/n and log(n)/n^k, which a Riemann sum has where its function has a logarithm."""
    estimates = []
    for depth in ((len(nodes) - 1) // 2 - 1, (len(nodes) - 1) // 2):
        size = 2 * depth + 1
        meter.spend(size * size * (1 + 0.03 * size) * precision_cost())
        rows = []
        for n in nodes[-size:]:
            step = arb(nodes[-1]) / n
            rows.append([1] + [step**k * factor for factor in (1, step.log()) for k in range(1, depth + 1)])
        with ctx.workprec(ctx.prec + 6 * size):
            solution = acb_mat(rows).solve(acb_mat(size, 1, values[-size:]), algorithm="approx")
        estimates.append(solution[0, 0].mid())
    return _steadiest(estimates)


def _shanks(nodes: Sequence[int], values: Sequence[acb]) -> Estimate:
    """Wynn's epsilon algorithm, for a sum of geometric sequences."""
    previous, column, estimates = [acb(0)] * len(values), list(values), [values[-2], values[-1]]
    for order in range(1, len(values)):
        steps = [later - earlier for earlier, later in pairwise(column)]
        if any(step.contains(0) for step in steps):
            if order % 2 and len(column) > 2:
                return Estimate(column[-1], max(map(magnitude, steps[-2:])) + radius(column[-1]))
            break
        previous, column = column, [base + 1 / step for base, step in zip(previous[1:], steps, strict=False)]
        if order % 2 == 0:
            estimates.append(column[-1])
    return _steadiest(estimates)


def _steadiest(estimates: Sequence[acb]) -> Estimate:
    pairs = [Estimate(later, gap(earlier, later)) for earlier, later in pairwise(estimates)]
    return min(pairs, key=lambda estimate: estimate.error)
