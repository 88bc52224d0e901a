"""The limit of partial sums that converge slowly. Each method gives a value only if two forms of it agree."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, acb_mat, arb, ctx, fmpq, fmpq_series

from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.scalars import ZERO, Extended, Value, ball, is_real, magnitude, midpoint, radius, widened


def _gaussian_weights(count: int, bits: int) -> list[acb]:
    key = ("gaussian weights", count, bits, ctx.prec)
    if key not in meter.memory:
        meter.spend(2 * count * precision_cost())
        rate = bits * arb.const_log2() * 4 / (count - 1) ** 2
        weights = [(-rate * (index - arb(count - 1) / 2) ** 2).exp() for index in range(count)]
        total = sum(weights, arb(0))
        meter.memory[key] = [acb(weight / total) for weight in weights]
    return meter.memory[key]


def _smoothed(partials: Sequence[Value], start: int, count: int, bits: int) -> Value:
    meter.spend(0.4 * count * precision_cost())
    weights = _gaussian_weights(count, bits)
    return sum(
        [partial * weight for partial, weight in zip(partials[start : start + count], weights, strict=True)], ZERO
    )


def _agreed(first: Value, second: Value, allowed: arb) -> Value | None:
    error = magnitude(midpoint(first) - midpoint(second))
    return widened(first, 2 * error + allowed / 16) if error <= allowed or error <= radius(first) else None


def by_averaging(partials: Sequence[Value], allowed: arb, bits: int) -> Value | None:
    """For terms that oscillate: a Gaussian mean of n partial sums damps frequency w by exp(-(w n)^2/(11 bits))."""
    length = len(partials)
    count = length * 4 // 5
    return _agreed(
        _smoothed(partials, length - count, count, bits), _smoothed(partials, length // 16 | 1, count, bits), allowed
    )


def _entries(value: Value) -> list[Value]:
    return [leaf for entry in value.entries() for leaf in _entries(entry)] if isinstance(value, Extended) else [value]


def _rebuilt(shape: Value, leaves: list[Value]) -> Value:
    remaining = iter(leaves)

    def fill(value: Value) -> Value:
        return value.map(fill) if isinstance(value, Extended) else next(remaining)

    return fill(shape)


def _solve(sums: Sequence[acb], places: Sequence[fmpq], order: int, depth: int) -> acb | None:
    """Levin and Sidi's transformation: S - S(n) is the sum over i < order of n^(i + 1) Delta^(i + 1) S(n) p_i(1/n)."""
    size = order * depth + 1
    meter.spend((size * size * (0.8 + size * 0.03)) * precision_cost())
    differences = [list(sums)]
    for _ in range(order):
        differences.append([b - a for a, b in zip(differences[-1], differences[-1][1:], strict=False)])
    rows, last = [], len(sums) - order
    for index in range(last - size, last):
        place, row = acb(places[index] / places[-1]), [acb(1)]
        inverse = 1 / place
        for level in range(order):
            entry = differences[level + 1][index] * place ** (level + 1)
            for _ in range(depth):
                row.append(entry)
                entry = entry * inverse
        rows.append(row)
    try:
        solution = acb_mat(rows).solve(acb_mat(size, 1, sums[last - size : last]), algorithm="approx")
    except ZeroDivisionError:
        return None
    return solution[0, 0].mid() if solution[0, 0].is_finite() else None


def _limit_of_numbers(sums: list[Value], places: Sequence[fmpq], order: int, allowed: arb) -> Value | None:
    count = len(sums)
    steps = [magnitude(sums[index] - sums[index - 1]) for index in (count // 2, count - 1)]
    if max(steps) * count * count <= allowed:
        return widened(sums[-1], allowed)
    # The transformation also gives a value to a sum that diverges.
    if not steps[1] * places[-1] < steps[0] * places[count // 2]:
        return None
    points = [ball(partial).mid() for partial in sums]
    depth = (count - order - 1) // order
    first = _solve(points, places, order, depth)
    second = None if first is None else _solve(points[:-2], places[:-2], order, depth - 3)
    if first is None or second is None or not abs(first - second) <= allowed:
        return None
    return widened(acb(first.real) if is_real(sums[-1]) else first, 2 * magnitude(first - second) + allowed / 16)


def by_fitting(sums: Sequence[Value], places: Sequence[fmpq], order: int, allowed: arb) -> Value | None:
    """For evenly spaced partial sums whose remainder has powers of n and `order - 1` logarithms."""
    shape = sums[-1] * ZERO
    columns = zip(*[_entries(partial + shape) for partial in sums], strict=False)
    leaves = []
    for column in columns:
        leaves.append(_limit_of_numbers(list(column), places, order, allowed))
        if leaves[-1] is None:
            return None
    return _rebuilt(shape, leaves) if len(leaves) == len(_entries(shape)) else None


def by_plain_fit(partials: Sequence[Value], first: int, order: int, allowed: arb, bits: int) -> Value | None:
    count = order * (bits // 4 + 4) + 2
    stride = len(partials) // count
    # A stride that is a multiple of the period of the signs makes the partial sums smooth.
    stride -= stride % (12 if stride >= 12 else 2)
    if not stride:
        return None
    indices = range(len(partials) - 1 - stride * (count - 1), len(partials), stride)
    places = [fmpq(max(first, 0) + index + 1) for index in indices]
    return by_fitting([partials[index] for index in indices], places, order, allowed)


def by_smoothed_fit(partials: Sequence[Value], first: int, allowed: arb, bits: int) -> Value | None:
    """For terms such as sin(k)^2/k^2, with a part that oscillates and one that does not."""
    count, window = bits // 4 + 4, len(partials) // 3
    stride = (len(partials) - window) // count
    starts = [len(partials) - window - stride * index for index in reversed(range(count))]
    sums = [_smoothed(partials, start, window, 2 * bits) for start in starts]
    return by_fitting(sums, [fmpq(max(first, 0) + start + window // 2) for start in starts], 1, allowed)


def _gregory_coefficients(count: int) -> list[fmpq]:
    """Those of x/log(1 + x), from that of x on."""
    key = ("gregory", count)
    if key not in meter.memory:
        meter.spend(count * count / 10)
        cap, ctx.cap = ctx.cap, count + 1
        try:
            logarithm = fmpq_series([fmpq((-1) ** k, k + 1) for k in range(count + 1)], prec=count + 1)
            meter.memory[key] = logarithm.inv().coeffs()[1:]
        finally:
            ctx.cap = cap
    return meter.memory[key]


def gregory_correction(terms: Sequence[Value], allowed: arb) -> Value | None:
    """Gregory's formula: the sum of f(n), f(n + 1), ... less the integral of f from n, from the first few terms."""
    row, total, quiet = list(terms), ZERO, 0
    previous = None
    for coefficient in _gregory_coefficients(len(terms)):
        size = magnitude(row[0])
        total = total + row[0] * coefficient
        quiet = quiet + 1 if size <= allowed else 0
        if quiet == 2:
            return widened(total, allowed)
        if previous is not None and size > previous[0] and size > previous[1] and not quiet:
            return None
        previous = (size, size if previous is None else previous[0])
        meter.spend(0.2 * len(row) * precision_cost())
        row = [b - a for a, b in zip(row, row[1:], strict=False)]
    return None
