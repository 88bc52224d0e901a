"""Closed forms for large t, from the free walk X by the reflection principle.

With rho = lam/mu and a queue that starts at i,

    P(Q(t) >= n) = P(X(t) >= n - i) + rho^n P(X(t) <= -n - i - 1).
"""

from __future__ import annotations

import math
from functools import cached_property

from flint import arb, arb_mat, arb_poly, ctx

from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.queue.contour import Part, Tail

Taylor = list[arb]

# After this many separate values at one time, a sum over states is under way, and values come in blocks.
_SEPARATE_VALUES = 6
_BLOCK = 64
# Below this mean number of services, a tail has too few terms to be worth a contour integral.
_FEW_SERVICES = 100


class Walk:
    """The free walk at one time t > 0. It keeps the values that it has found."""

    def __init__(self, lam: arb, mu: arb, t: arb, bits: int) -> None:
        self.lam, self.mu, self.t, self.bits = lam, mu, t, bits
        self.rho = lam / mu
        self._descents: dict[int, arb] = {}
        self._tails: dict[int, arb] = {}

    @cached_property
    def mirror(self) -> Walk:
        return Walk(self.mu, self.lam, self.t, self.bits)

    def chance(self, k: int) -> arb:
        """P(X = k)."""
        if k > 0:
            return self.rho**k * self.chance(-k)
        descents = self._descents
        if -k not in descents:
            if len(descents) < _SEPARATE_VALUES:
                descents[-k] = self._descent(-k)
            else:
                # Bessel's recurrence, in the direction in which all its terms are positive
                top = -k - (-k % _BLOCK) + _BLOCK
                above, here = self._descent(top + 1), self._descent(top)
                meter.spend(_BLOCK * precision_cost())
                unit = 1 / (self.mu * self.t)
                for n in range(top, top - _BLOCK, -1):
                    above, here = here, self.rho * above + n * unit * here
                    descents[n - 1] = here
        return descents[-k]

    def _descent(self, n: int) -> arb:
        lam, mu, t = self.lam, self.mu, self.t
        x = 2 * (lam * mu).sqrt() * t
        meter.spend(40 * precision_cost())
        if x < 500 or n * n < x:
            value = x.bessel_i(n, scaled=True) * (x - (lam + mu) * t).exp() / self.rho.sqrt() ** n
            if value.rel_accuracy_bits() >= min(self.bits, x.rel_accuracy_bits() - 40):
                return value
        return Tail(lam, mu, t, n).taylor(0, ctx.prec * 4 // 5)[0]

    def chance_series(self, k: int, order: int) -> Taylor:
        """The Taylor coefficients of P(X = k) in t, by the forward equation."""
        if not order:
            return [self.chance(k)]
        meter.spend(order * (4 + 0.2 * order) * precision_cost())
        row = arb_poly([self.chance(n) for n in range(k - order, k + order + 1)])
        generator = arb_poly([self.mu, -self.lam - self.mu, self.lam])
        series = []
        for n in range(order + 1):
            series.append(row[order - n] / math.factorial(n))
            row = (row * generator).right_shift(2)
        return series

    def tail(self, m: int, part: Part) -> arb:
        """P(X <= -m)."""
        tails = self._tails
        if part == "transient" and self.lam < self.mu:
            return Tail(self.lam, self.mu, self.t, m, 1).taylor(0, self.bits, part)[0]
        if m not in tails:
            top = m if len(tails) < 3 else m - m % _BLOCK + _BLOCK - 1
            few_terms = top > 0 and self.mu * self.t < _FEW_SERVICES
            tails[top] = (
                self._summed(top) if few_terms else Tail(self.lam, self.mu, self.t, top, 1).taylor(0, self.bits)[0]
            )
            if len(tails) > 3:
                for n in range(top - 1, top - _BLOCK, -1):
                    tails[n] = tails[n + 1] + self.chance(-n)
        return tails[m]

    def _summed(self, m: int) -> arb:
        """P(X <= -m) term by term. P(X = -n - 1) is at most mu t/(n + 1) times P(X = -n), which bounds the rest."""
        services, rho = self.mu * self.t, self.rho
        mean, top, fall = float(services.upper()) + 1e-300, m, 0.0
        while fall < self.bits or top < 2 * mean:
            top += 1
            fall += max(math.log2(top / mean), 0)
        meter.spend((top - m) * 0.7 * precision_cost())
        above, here, unit = self._descent(top + 1), self._descent(top), 1 / services
        total = here + arb(0, 2 * above.abs_upper())
        for n in range(top, m, -1):
            above, here = here, rho * above + n * unit * here
            total += here
        return total

    def tail_series(self, m: int, order: int, part: Part) -> Taylor:
        series = [self.tail(m, part)]
        if order:
            flow = _mix((self.mu, self.chance_series(1 - m, order - 1)), (-self.lam, self.chance_series(-m, order - 1)))
            series += [value / n for n, value in enumerate(flow, 1)]
        return series


def _mix(*parts: tuple[arb | int, Taylor]) -> Taylor:
    return [sum(weight * series[n] for weight, series in parts) for n in range(len(parts[0][1]))]


def taylor(name: str, indices: tuple[int, ...], walk: Walk, order: int, part: Part) -> Taylor:
    """The Taylor coefficients in t of a quantity whose indices are not a trivial case."""
    rho = walk.rho
    if name == "Unrestricted":
        return walk.chance_series(indices[0], order)
    if name == "FactorialMoment":
        return _factorial_moment(indices[0], indices[1], walk, order, part)
    if name == "Autocorrelation":
        # Reversibility and the first two moment equations give 1 - E[Q(t) (Q(t) + 1) from 0]/(2 variance).
        weight = -((1 - rho) ** 2) / rho
        first, second = (_factorial_moment(r, 0, walk, order, "transient") for r in (1, 2))
        return _mix((weight, first), (weight / 2, second))
    i, j = indices
    if name == "ZeroAvoiding":
        return _mix((1, walk.chance_series(j - i, order)), (-(rho**j), walk.chance_series(-i - j, order)))
    if name == "Transition":
        parts = [(1, walk.chance_series(j - i, order)), (rho**j, walk.chance_series(-i - j - 1, order))]
        if not (1 - rho).is_zero():
            parts.append(((1 - rho) * rho**j, walk.tail_series(i + j + 2, order, part)))
        return _mix(*parts)
    if i < j:
        return _passage_up(name, i, j, walk, order, part)
    n = i - j
    if name == "PassageDensity":
        return _mix((walk.mu, taylor("ZeroAvoiding", (n, 1), walk, order, part)))
    return _mix((1, walk.tail_series(n, order, part)), (rho**-n, walk.mirror.tail_series(n + 1, order, part)))


def _factorial_moment(r: int, i: int, walk: Walk, order: int, part: Part) -> Taylor:
    free = Tail(walk.lam, walk.mu, walk.t, r - i, 0, r + 1).taylor(order, walk.bits, part)
    reflected = Tail(walk.lam, walk.mu, walk.t, r + i + 1, 1, r).taylor(order, walk.bits, part)
    weight = math.factorial(r) * walk.rho**r
    return _mix((weight / walk.rho**i, free), (weight, reflected))


def growing_moment(r: int, i: int, lam: arb, mu: arb, t: arb, order: int) -> Taylor:
    """For lam > mu, the polynomial in t that a factorial moment approaches."""
    rho = lam / mu
    free, reflected = Tail(lam, mu, t, r - i, 0, r + 1), Tail(lam, mu, t, r + i + 1, 1, r)
    weight = math.factorial(r) * rho**r
    return _mix((weight / rho**i, free.steady(order)), (weight, reflected.steady(order)))


def _passage_up(name: str, i: int, j: int, walk: Walk, order: int, part: Part) -> Taylor:
    """From the exponential of the generator on 0, ..., j, with j absorbing."""
    squarings = float((walk.t * (walk.lam + walk.mu) + 2).log().mid()) * 1.5 + 2 * math.sqrt(ctx.prec)
    meter.spend(20 + (0.03 * squarings * (j + 2) + 0.05 * order) * (j + 2) ** 2 * precision_cost())
    generator = arb_mat(j + 1, j + 1)
    for state in range(j):
        generator[state, state + 1] = walk.lam
        generator[state, state] = -walk.lam
        if state:
            generator[state, state - 1] = walk.mu
            generator[state, state] -= walk.mu
    exponential = (generator * walk.t).exp()
    row = arb_mat([[exponential[i, state] for state in range(j + 1)]])
    series = [-sum(row[0, state] for state in range(j)) if part == "transient" else row[0, j]]
    for _ in range(order + 1):
        row *= generator
        series.append(row[0, j])
    derivatives = series[1:] if name == "PassageDensity" else series[:-1]
    return [value / math.factorial(n) for n, value in enumerate(derivatives)]
