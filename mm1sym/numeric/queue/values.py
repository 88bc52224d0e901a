"""The queue's quantities in continuous time, as enclosures at the current precision.

This file chooses between the chain and the closed forms, and remembers their work for the length of a check.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from flint import acb, arb, ctx, fmpq, fmpz

from mm1sym.numeric.meter import meter
from mm1sym.numeric.queue import closed, early
from mm1sym.numeric.queue.bounds import time_bound, uniformization_bound
from mm1sym.numeric.queue.chain import Chain, Mixture, constant_value
from mm1sym.numeric.queue.contour import Part

Real: TypeAlias = int | fmpz | fmpq | arb
Ball: TypeAlias = arb | acb
Item = TypeVar("Item")

# Each quantity's name, with the number of integer indices that come before t, lam and mu.
QUANTITIES = {
    "Transition": 2, "ZeroAvoiding": 2, "Unrestricted": 1, "PassageDensity": 2, "PassageCDF": 2, "Moment": 2,
    "FactorialMoment": 2, "Autocorrelation": 0,
}  # fmt: skip

# The chain serves up to this (lam + mu) t, and further for a quantity that is asked for at many times.
CHAIN_REACH = 16
_REACH_WHEN_REPEATED = 300
_REPEATS = 12
_LARGEST_START = 24
_LARGEST_DISTANCE = 24
_LARGEST_PASSAGE_UP = 150
_LARGEST_MOMENT = 200
_KEPT = 12
_EARLY_REACH = 40
# Its number of terms is found in floating point.
_EARLY_BITS = 900


@dataclass
class _Memory:
    chains: dict[Hashable, Chain] = field(default_factory=dict)
    walks: dict[Hashable, closed.Walk] = field(default_factory=dict)
    requests: Counter[Hashable] = field(default_factory=Counter)


def _memory() -> _Memory:
    if "queue" not in meter.memory:
        meter.memory["queue"] = _Memory()
    return meter.memory["queue"]


def value(name: str, indices: tuple[int, ...], t: Real | acb, lam: Real | acb, mu: Real | acb) -> Ball:
    return taylor(name, indices, t, lam, mu)[0]


def taylor(
    name: str,
    indices: tuple[int, ...],
    t: Real | acb,
    lam: Real | acb,
    mu: Real | acb,
    order: int = 0,
    part: Part = "whole",
) -> list[Ball]:
    """The Taylor coefficients in t up to `order`, or nan where there is no enclosure.

    The caller has checked the domain. A complex time gives the analytic continuation, and complex rates a bound.
    """
    if name == "Transition" and not order and part == "whole" and _is_early_and_alone(indices, t, lam, mu):
        bits = ctx.prec
        ctx.prec = bits + 16
        try:
            return [early.transition(indices[0], indices[1], arb(t * lam), arb(t * mu))]
        finally:
            ctx.prec = bits
    constant = constant_value(name, indices)
    if constant is not None:
        return [arb(constant if part == "whole" else 0)] + [arb(0)] * order
    t, lam, mu = _real_if_possible(t), _real_if_possible(lam), _real_if_possible(mu)
    if not (_is_sharp(lam) and _is_sharp(mu)) or (name == "Autocorrelation" and not lam < mu):
        t, lam, mu = acb(t), acb(lam), acb(mu)
        real = t.imag.is_zero() and lam.imag.is_zero() and mu.imag.is_zero()
        disc = acb(arb(0, 1), arb(0, 1)) if order else 0
        return [_ball(uniformization_bound(name, indices, t + disc, lam, mu), real)] * (order + 1)
    if name == "Moment":
        return _moment(indices, t, lam, mu, order, part)

    mean_steps = (acb(t) if isinstance(t, acb) else arb(t)) * (lam + mu)
    steps = float(mean_steps.abs_upper())
    sharp = mean_steps.real.rad() < 0.25 and mean_steps.imag.rad() < 0.25
    closed_form = sharp and not isinstance(t, acb) and t > 0
    rates = ball_key(lam), ball_key(mu)
    if part == "whole" and sharp and _suits_chain(name, indices, rates, steps, closed_form):
        return _from_chain(lambda chain: chain.mixture(name, indices), t, lam, mu, rates, order)
    if closed_form:
        return _from_closed_form(name, indices, t, lam, mu, rates, order, part)
    if part != "whole":
        return [arb("nan")] * (order + 1)
    # Cauchy's estimate, on a disc of radius 1/(lam + mu)
    rate = arb(lam + mu)
    disc = acb(arb(0, 1), arb(0, 1)) / rate if order else 0
    bound = time_bound(name, indices, acb(t) + disc, arb(lam), arb(mu))
    return [_ball(bound * rate**n, not isinstance(t, acb)) for n in range(order + 1)]


def convolution(sides: Sequence[tuple[str, tuple[int, ...]]], t: Real, lam: Real, mu: Real, order: int) -> list[Ball]:
    """The Taylor coefficients in t of the convolution of two quantities, each a name with its indices."""

    def mixture(chain: Chain) -> Mixture:
        return chain.mixture(*sides[0]).convolved(chain.mixture(*sides[1]))

    return [term / (lam + mu) for term in _from_chain(mixture, t, lam, mu, (ball_key(lam), ball_key(mu)), order)]


def _real_if_possible(x: Real | acb) -> Real | acb:
    return x.real if isinstance(x, acb) and x.imag.is_zero() else x


def _is_sharp(rate: Real | acb) -> bool:
    if isinstance(rate, acb):
        return False
    return bool(rate > 0) and (not isinstance(rate, arb) or rate.rel_accuracy_bits() > 20)


def _ball(bound: arb, real: bool) -> Ball:
    error = arb(0, bound.upper()) if bound.is_finite() else arb("nan")
    return error if real else acb(error, error)


def ball_key(x: Real) -> Hashable:
    if isinstance(x, arb):
        return x.mid().man_exp(), x.rad().man_exp()
    return int(x.numerator), int(x.denominator)


def _moment(indices: tuple[int, ...], t: Real | acb, lam: Real, mu: Real, order: int, part: Part) -> list[Ball]:
    r, start = indices
    if r > _LARGEST_MOMENT:
        return [arb("nan")] * (order + 1)
    total = [arb(0)] * (order + 1)
    for k in range(1, r + 1):
        series = taylor("FactorialMoment", (k, start), t, lam, mu, order, part)
        total = [so_far + fmpz.stirling_s2(r, k) * term for so_far, term in zip(total, series, strict=True)]
    return total


def _is_early_and_alone(states: tuple[int, ...], t: Real | acb, lam: Real | acb, mu: Real | acb) -> bool:
    """Only the first value for a pair of rates is found alone. If they come again, a pass of the chain serves many."""
    if not (type(t) is type(lam) is type(mu) is fmpq and max(states) <= _LARGEST_START and ctx.prec <= _EARLY_BITS):
        return False
    rates, seen = (lam, mu), meter.memory.setdefault("early rates", [])
    if not (lam > 0 and mu > 0 and 0 < t * (lam + mu) <= _EARLY_REACH) or rates in seen[-_KEPT:]:
        return False
    seen.append(rates)
    return True


def _suits_chain(name: str, indices: tuple[int, ...], rates: Hashable, steps: float, closed_form: bool) -> bool:
    if not closed_form:
        return steps <= _REACH_WHEN_REPEATED and max(map(abs, indices), default=0) <= 10**4
    if steps > _REACH_WHEN_REPEATED:
        return False
    passage_up = name.startswith("Passage") and indices[0] < indices[1]
    if passage_up:
        if indices[1] > 10**3:
            return False
        if steps <= CHAIN_REACH or indices[1] > _LARGEST_START:
            return True
    elif indices:
        distance = abs(indices[0] - indices[-1]) if len(indices) == 2 else abs(indices[0])
        start = 0 if name.startswith("Passage") or name == "Unrestricted" else min(indices)
        if distance > _LARGEST_DISTANCE or start > _LARGEST_START:
            return False
    if steps <= CHAIN_REACH:
        return True
    if not passage_up and name in ("Unrestricted", "ZeroAvoiding", "PassageDensity"):
        return False
    requests = _memory().requests
    if len(requests) > 10**4:
        requests.clear()
    requests[name, indices, rates] += 1
    return requests[name, indices, rates] > _REPEATS


def _from_chain(
    mixture: Callable[[Chain], Mixture], t: Real | acb, lam: Real, mu: Real, rates: Hashable, order: int
) -> list[Ball]:
    bits = ctx.prec
    precision = (bits + 12 + (6 * order if order > 4 else 0) + 63) // 64 * 64
    ctx.prec = precision
    try:
        chains = _memory().chains
        chain = chains.get((rates, precision))
        if chain is None or len(chain) > 64:
            chain = _keep(chains, (rates, precision), Chain(arb(lam), arb(mu)))
        series = mixture(chain).taylor(chain.rate * t, order, bits)
        return [term * chain.rate**n if n else term for n, term in enumerate(series)]
    finally:
        ctx.prec = bits


def _from_closed_form(
    name: str, indices: tuple[int, ...], t: Real, lam: Real, mu: Real, rates: Hashable, order: int, part: Part
) -> list[Ball]:
    passage_up = name.startswith("Passage") and indices[0] < indices[1]
    if (passage_up and indices[1] > _LARGEST_PASSAGE_UP) or (
        name == "FactorialMoment" and indices[0] > _LARGEST_MOMENT
    ):
        return [arb("nan")] * (order + 1)
    # The terms of a closed form cancel by a power of (lam + mu) t, and by another for each derivative.
    scale = _bit_length(arb(t) * (lam + mu))
    decay = arb(lam - mu) * arb(lam - mu) / (lam + mu)
    slowness = scale if passage_up else min(scale, _bit_length(arb(lam + mu) / decay))
    bits = ctx.prec + 8 + (_bit_length(decay * t) if part == "transient" or not indices else 0) + order * (2 + slowness)
    precision = bits * 5 // 4 + 2 * scale + 24
    if precision > 10**5:
        return [arb("nan")] * (order + 1)
    with ctx.workprec(precision):
        key = rates, ball_key(t), bits
        walks = _memory().walks
        walk = walks.get(key) or _keep(walks, key, closed.Walk(arb(lam), arb(mu), arb(t), bits))
        return closed.taylor(name, indices, walk, order, part)


def _bit_length(x: arb) -> int:
    """About log2 of x, and at least 0."""
    if not x.is_finite():
        return 10**9
    mantissa, exponent = x.abs_upper().man_exp()
    return max(int(mantissa.bit_length() + exponent), 0)


def _keep(store: dict[Hashable, Item], key: Hashable, item: Item) -> Item:
    if len(store) >= _KEPT:
        del store[next(iter(store))]
    store[key] = item
    return item
