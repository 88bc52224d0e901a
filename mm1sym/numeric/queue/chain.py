"""Values from the chain itself, by uniformization: f(t) = sum over n of Poisson(n; (lam + mu) t) a_n.

A vector over the states is held as a polynomial, so that one step of the chain is one multiplication.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import repeat

from flint import acb, acb_poly, arb, arb_poly

from mm1sym.numeric.meter import meter, precision_cost


def constant_value(name: str, indices: tuple[int, ...]) -> int | None:
    """The value of a quantity that does not depend on the time."""
    if name == "ZeroAvoiding" and 0 in indices:
        return 0
    if name.startswith("Passage") and indices[0] == indices[1]:
        return int(name == "PassageCDF")
    if name.endswith("Moment") and indices[0] == 0:
        return 1
    return None


class Steps:
    """The vectors v_0, v_1, ... of a birth-and-death recursion, made on demand and kept.

    v_{n+1}[k] = rise v_n[k - 1] + fall v_n[k + 1], plus hold v_n[0] at k = 0, for 0 <= k < size.
    """

    def __init__(self, start: int, rise: arb, fall: arb, hold: arb | None = None, size: int | None = None) -> None:
        self._vectors = [arb_poly([1]).left_shift(start)]
        self._move = arb_poly([fall, 0, rise])
        self._hold = hold
        self._size = size

    def first(self, length: int) -> list[arb_poly]:
        """A list that holds at least `length` vectors."""
        vectors, move, hold, size = self._vectors, self._move, self._hold, self._size
        vector = vectors[-1]
        missing = length - len(vectors)
        if missing > 0:
            meter.spend(missing * (2 + 0.1 * min(len(vector) + missing / 2, size or math.inf) * precision_cost()))
        for _ in range(missing):
            moved = (vector * move).right_shift(1)
            if hold is not None:
                moved[0] += hold * vector[0]
            vector = moved if size is None else moved.truncate(size)
            vectors.append(vector)
        return vectors


Terms = Callable[[int, int], list[arb]]
"""Gives a_n for start <= n < stop. It is called with consecutive ranges."""


def entries(steps: Steps, state: int, factor: arb | None = None) -> Terms:
    def terms(start: int, stop: int) -> list[arb]:
        values = [vector[state] for vector in steps.first(stop)[start:stop]]
        return values if factor is None else [factor * value for value in values]

    return terms


def absorbed(steps: Steps, state: int, chance: arb) -> Terms:
    """The chance of absorption within n steps, when `steps` holds the chance of being one step from it."""

    return _running_totals(arb(0), entries(steps, state, chance))


def free_walk(k: int, p: arb, q: arb) -> Terms:
    """The chance that n steps on all the integers end at k: binomial(n, (n + k)/2) p^((n + k)/2) q^((n - k)/2)."""

    def chances() -> Iterator[arb]:
        ups, downs = max(k, 0), max(-k, 0)
        yield from [arb(0)] * abs(k)
        chance, pair = p**ups * q**downs, p * q
        while True:
            yield chance
            yield arb(0)
            ups, downs = ups + 1, downs + 1
            chance = chance * pair * ((ups + downs) * (ups + downs - 1)) / (ups * downs)

    return _drawn_from(chances())


def factorial_moments(row: Steps, order: int) -> Terms:
    one = arb(1)

    def moment(vector: arb_poly) -> arb:
        for _ in range(order):
            vector = vector.derivative()
        return vector(one)

    def terms(start: int, stop: int) -> list[arb]:
        vectors = row.first(stop)[start:stop]
        meter.spend(0.06 * (order + 1) * len(vectors) * len(vectors[-1]) * precision_cost())
        return [moment(vector) for vector in vectors]

    return terms


def correlations(column: Steps, p: arb, q: arb) -> Terms:
    """Corr(Q_0, Q_n) in steady state, from the column of state 0.

    The mean of Q_n from i is i + n (p - q), plus q for each visit to 0 before step n.
    """
    rho = p / q
    mean, variance = rho / (1 - rho), rho / (1 - rho) ** 2

    def changes(start: int, stop: int) -> list[arb]:
        visits = [(1 - rho) * rho * vector.derivative()(rho) for vector in column.first(stop)[start:stop]]
        return [((p - q) * mean + q * visit) / variance for visit in visits]

    return _running_totals(arb(1), changes)


def _running_totals(first: arb, changes: Terms) -> Terms:
    totals = [first]

    def terms(start: int, stop: int) -> list[arb]:
        for change in changes(start, stop):
            totals.append(totals[-1] + change)
        return totals[start:stop]

    return terms


def _drawn_from(values: Iterator[arb]) -> Terms:
    return lambda start, stop: [next(values) for _ in range(start, stop)]


class Mixture:
    """exp(-x) times the sum of a_n x^n/n!, where |a_n| <= scale (offset + n)^power and a_n = 0 for n < delay.

    The Taylor coefficient of order k is that of (d/dx - 1)^k applied to the sum. With N terms kept, and consecutive
    terms of the rest falling by half, the rest adds at most 2^(k + 1) scale (offset + N)^power |x|^(N - k)/(N - k)!.
    """

    def __init__(self, terms: Terms, delay: int = 0, scale: arb | int = 1, offset: int = 0, power: int = 0) -> None:
        self._terms = terms
        self._delay, self._scale, self._offset, self._power = delay, scale, offset, power
        self._sequence: list[arb] = []
        self._coefficients: list[arb] = []
        self._reciprocal_factorial = arb(1)
        self._polynomials: list[arb_poly] = []
        self._served = -1.0

    def taylor(self, x: arb | acb, order: int, bits: int) -> list[arb | acb]:
        """The Taylor coefficients in x up to `order`, with a truncation error near 2^-bits of each."""
        size = x.abs_upper()
        estimate = float(size)
        if estimate > self._served or order >= len(self._polynomials):
            shortest = int(2 * estimate) + 4 * self._power + 8
            self._extend(max(_poisson_length(estimate, bits + 4 + order), shortest) + self._delay + order)
            self._served = max(estimate, self._served)
        for attempt in range(8):
            sums = [self._evaluate(k, x) for k in range(order + 1)]
            rests = [self._rest(k, size) for k in range(order + 1)]
            if attempt == 7 or all(_negligible(rest, total, bits) for rest, total in zip(rests, sums, strict=True)):
                break
            self._extend(len(self._coefficients) * 9 // 8 + 4)
        meter.spend((order + 1) * (8 + 0.1 * len(self._coefficients) * precision_cost()))
        weight = (-x).exp()
        result = []
        for k, (total, rest) in enumerate(zip(sums, rests, strict=True)):
            error = arb(0, rest)
            result.append(weight * (total + (acb(error, error) if isinstance(x, acb) else error)))
            weight /= k + 1
        return result

    def convolved(self, other: Mixture) -> Mixture:
        """The convolution in x. Its term n is the sum of a_k b_l over k + l = n - 1."""

        def terms(start: int, stop: int) -> list[arb]:
            meter.spend(10 + stop * (0.5 + 0.01 * stop) * precision_cost())
            self._extend(stop)
            other._extend(stop)
            sums = (arb_poly(self._sequence[:stop]) * arb_poly(other._sequence[:stop])).left_shift(1)
            return [sums[n] for n in range(start, stop)]

        delay, power = self._delay + other._delay + 1, self._power + other._power + 1
        return Mixture(terms, delay, self._scale * other._scale, max(self._offset, other._offset), power)

    def _extend(self, length: int) -> None:
        known = len(self._coefficients)
        if length > known:
            meter.spend(2 * (length - known))
            weight = self._reciprocal_factorial
            self._sequence += self._terms(known, length)
            for n, term in enumerate(self._sequence[known:], known + 1):
                self._coefficients.append(term * weight)
                weight /= n
            self._reciprocal_factorial = weight
            self._polynomials = [arb_poly(self._coefficients)]

    def _evaluate(self, order: int, x: arb | acb) -> arb | acb:
        polynomials = self._polynomials
        while len(polynomials) <= order:
            polynomials.append(polynomials[-1].derivative() - polynomials[-1])
        return acb_poly(polynomials[order])(x) if isinstance(x, acb) else polynomials[order](x)

    def _rest(self, order: int, size: arb) -> arb:
        length = len(self._coefficients)
        growth = 2 ** (order + 1) * (self._offset + length) ** self._power * math.perm(length, order)
        return (size ** (length - order) * self._reciprocal_factorial * growth * self._scale).abs_upper()


def _negligible(rest: arb, total: arb | acb, bits: int) -> bool:
    return bool(rest * (1 << bits) <= total.abs_upper() or rest <= total.real.rad())


def _poisson_length(x: float, bits: int) -> int:
    """About the least n with exp(-x) x^n/n! < 2^-bits, by Newton's method on n log(n/(e x)) + x."""
    if x < 1e-300:
        return 1
    target = bits * math.log(2)
    n = 3 * x + target
    for _ in range(4):
        n = max((n - x + target) / math.log(n / x), 1.0)
    return int(n) + 1


class Chain:
    """The uniformized chain of one pair of rates at one precision. It keeps every pass that it has made."""

    def __init__(self, lam: arb, mu: arb) -> None:
        self.lam, self.mu, self.rate = lam, mu, lam + mu
        self.p, self.q = lam / self.rate, mu / self.rate
        self._passes: dict[tuple[str, int], Steps] = {}
        self._mixtures: dict[tuple[str, tuple[int, ...]], Mixture] = {}

    def __len__(self) -> int:
        return len(self._passes)

    def mixture(self, name: str, indices: tuple[int, ...]) -> Mixture:
        key = name, indices
        if key not in self._mixtures:
            self._mixtures[key] = self._build(name, indices)
        return self._mixtures[key]

    def _build(self, name: str, indices: tuple[int, ...]) -> Mixture:
        if (constant := constant_value(name, indices)) is not None:
            return Mixture(_drawn_from(repeat(arb(constant))), scale=constant)
        if name == "Unrestricted":
            return Mixture(free_walk(indices[0], self.p, self.q), abs(indices[0]))
        if name == "Autocorrelation":
            return Mixture(correlations(self._pass("column", 0), self.p, self.q))
        if name == "FactorialMoment":
            order, start = indices
            return Mixture(factorial_moments(self._pass("row", start), order), max(order - start, 0), 1, start, order)
        i, j = indices
        gap = abs(i - j)
        # A pass starts from the lesser state, so that one pass serves a sum over the other.
        if name == "Transition":
            return Mixture(entries(self._pass("row" if i <= j else "column", min(i, j)), max(i, j)), gap)
        if name == "ZeroAvoiding":
            steps = self._pass("killed row" if i <= j else "killed column", min(i, j) - 1)
            return Mixture(entries(steps, max(i, j) - 1), gap)
        if i > j:
            steps, state, chance = self._pass("killed column", 0), gap - 1, self.q
        else:
            steps, state, chance = self._pass("capped column", j - 1), i, self.p
        if name == "PassageCDF":
            return Mixture(absorbed(steps, state, chance), gap)
        return Mixture(entries(steps, state, chance * self.rate), gap - 1, self.rate)

    def _pass(self, kind: str, start: int) -> Steps:
        key = kind, start
        if key not in self._passes:
            rise, fall = (self.p, self.q) if kind.endswith("row") else (self.q, self.p)
            hold = None if kind.startswith("killed") else self.q
            self._passes[key] = Steps(start, rise, fall, hold, start + 1 if kind.startswith("capped") else None)
        return self._passes[key]
