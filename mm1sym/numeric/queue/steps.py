"""StepTransition: by stepping the chain for moderate n, and from binomial tails beyond."""

from __future__ import annotations

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from mm1sym.numeric.errors import Imprecise
from mm1sym.numeric.meter import meter, precision_cost, tolerance
from mm1sym.numeric.queue.contour import Part
from mm1sym.numeric.queue.values import ball_key
from mm1sym.numeric.scalars import ONE, ZERO, Value, finite, is_zero, sign, tamed

STEP_REACH = 300


def step_transition(n: int, i: int, j: int, p: Value, part: Part = "whole") -> Value:
    """For 0 <= p <= 1. The transient part leaves out the limit as n grows."""
    if abs(i - j) > n and part == "whole":
        return ZERO
    if type(p) is fmpq and p in (0, 1) and part == "whole":
        return fmpq(int(j == (i + n if p else max(i - n, 0))))
    if part == "whole" and n <= STEP_REACH:
        shift = max(i - n - 1, 0)
        return _row(n, i - shift, p)[j - shift]
    if type(p) is not fmpq and not p.imag.is_zero():
        raise Imprecise("a probability is not known to be real")
    with ctx.workprec(ctx.prec + 3 * n.bit_length() + 16):
        return finite(acb(_by_reflection(n, i, j, p if type(p) is fmpq else p.real, part)))


def step_polynomial(n: int, i: int, j: int, p: Value) -> Value:
    """The same for any value with arithmetic, such as a series."""
    meter.require(n * n)
    row, q = {i: ONE}, 1 - p
    for _ in range(n):
        moved: dict[int, Value] = {}
        for state, chance in row.items():
            for target, weight in ((state + 1, p), (max(state - 1, 0), q)):
                moved[target] = moved.get(target, ZERO) + chance * weight
        row = moved
    return row.get(j, ZERO)


def _row(n: int, i: int, p: Value) -> fmpq_poly | acb_poly:
    exact = type(p) is fmpq and p.height_bits() * n <= 6 * ctx.prec
    key = (i, p) if exact else (i, ctx.prec, ball_key(acb(p).real), ball_key(acb(p).imag))
    kept = meter.memory.setdefault("step rows", {})
    if key not in kept:
        if len(kept) >= 32:
            del kept[next(iter(kept))]
        kept[key] = [(fmpq_poly if exact else acb_poly)([1]).left_shift(i)]
    rows = kept[key]
    if len(rows) <= n:
        meter.spend((n + 1 - len(rows)) * (4 + 0.15 * (i + n) * precision_cost()))
        q = tamed(1 - p)
        move = type(rows[0])([q, 0, p])
        while len(rows) <= n:
            rows.append((rows[-1] * move).right_shift(1) + q * rows[-1][0])
    return rows[n]


def _by_reflection(n: int, i: int, j: int, p: fmpq | arb, part: Part) -> arb:
    """P(S = j - i) + rho^j P(S = -i - j - 1) + (1 - rho) rho^j P(S <= -i - j - 2), for n steps S of the free walk."""
    up, down = arb(p), arb(1 - p)
    rho, drift = up / down, 1 - 2 * p
    total = _chance(n, j - i, up, down) + rho**j * _chance(n, -i - j - 1, up, down)
    if is_zero(drift):
        return total
    weight, most = drift / down * rho**j, (n - i - j - 2) // 2
    if part == "transient":
        floor = arb(0)
        steady = int(sign(drift if type(drift) is fmpq else acb(drift)) > 0)
    else:
        floor, steady = arb(1), 0
    if most < up * n:
        return total + weight * (_lower_tail(n, most, up, down, arb(0)) - steady)
    return total + weight * ((1 - steady) - _lower_tail(n, n - most - 1, down, up, floor))


def _chance(n: int, k: int, up: arb, down: arb) -> arb:
    if abs(k) > n or (n + k) % 2:
        return arb(0)
    ups, downs = (n + k) // 2, (n - k) // 2
    meter.spend(60 * precision_cost())
    logarithm = arb(n + 1).lgamma() - arb(ups + 1).lgamma() - arb(downs + 1).lgamma()
    return (logarithm + ups * up.log() + downs * down.log()).exp()


def _lower_tail(n: int, most: int, up: arb, down: arb, floor: arb) -> arb:
    """P(at most `most` steps go up), below the mean, where the terms fall at least geometrically."""
    if most < 0:
        return arb(0)
    term, odds = _chance(n, 2 * most - n, up, down), down / up
    total, goal = term, tolerance() * 2 ** (3 * n.bit_length() // 2)
    for ups in range(most, 0, -1):
        ratio = odds * ups / (n - ups + 1)
        term *= ratio
        if (most - ups) % 16 == 0:
            meter.spend(30 * precision_cost())
            rest = (term / (1 - ratio)).abs_upper()
            if ratio < 1 and rest <= goal * (total + floor).abs_upper():
                return total + arb(0, rest)
        total += term
    return total
