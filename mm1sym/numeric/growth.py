"""Positive functions of a large x, such as x^p, 4^x, x^x and exp(-x^2), and bounds on them from a point on."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from flint import arb, fmpq

from mm1sym.numeric.errors import Unevaluated
from mm1sym.numeric.meter import meter
from mm1sym.numeric.scalars import ONE, ZERO, Value, rational

# (q, j) stands for x^q log(x)^j, and (0, 0) for log(log(x)). They are ordered as they grow, and positive from x = 3.
Scale: TypeAlias = tuple[Fraction | int, Fraction | int]
LOG: Scale = (0, 1)
LOG_LOG: Scale = (0, 0)


class Unbounded(Unevaluated):
    def __init__(self) -> None:
        super().__init__("no bound on a tail was found")


class Growth:
    """The exponential of a sum of coefficient*scale*log(prime), where a prime of 1 stands for no such factor.

    Keeping primes apart lets 4^x cancel exactly. A coefficient is a rational, or a real ball in which it may vary.
    """

    def __init__(self, powers: Mapping[tuple[Scale, int], Value]) -> None:
        self.powers = {key: value for key, value in powers.items() if not value == 0}  # noqa: SIM201  (balls)

    def __mul__(self, other: Growth) -> Growth:
        if not self.powers or not other.powers:
            return self if self.powers else other
        meter.spend(2)
        powers = dict(self.powers)
        for key, value in other.powers.items():
            powers[key] = powers[key] + value if key in powers else value
        return Growth(powers)

    def __pow__(self, exponent: Value) -> Growth:
        return Growth({key: value * exponent for key, value in self.powers.items()})

    def __truediv__(self, other: Growth) -> Growth:
        return self * other**-1

    def is_same(self, other: Growth) -> bool:
        """Balls are equal only if they are single numbers."""
        mine, theirs = self.powers, other.powers
        return mine.keys() == theirs.keys() and all(value == theirs[key] for key, value in mine.items())

    @cached_property
    def rates(self) -> list[tuple[Scale, Value]]:
        """The coefficient of each scale in the logarithm, the fastest first."""
        rates: dict[Scale, Value] = {}
        for (scale, prime), value in self.powers.items():
            rates[scale] = rates.get(scale, ZERO) + (value if prime == 1 else arb(prime).log() * value)
        return sorted(rates.items(), key=lambda item: item[0], reverse=True)

    @property
    def trend(self) -> int | None:
        """1 if it tends to infinity, -1 if to 0, 0 for the constant 1, and None if that is not known."""
        if not self.rates:
            return 0
        leading = self.rates[0][1]
        return 1 if leading > 0 else -1 if leading < 0 else None

    def as_scale(self) -> Scale | None:
        """(q, j), if this is exactly x^q log(x)^j."""
        rates = dict(self.rates)
        if rates.keys() - {LOG, LOG_LOG} or any(type(value) is not fmpq for value in rates.values()):
            return None
        q, j = (rates.get(scale, ZERO) for scale in (LOG, LOG_LOG))
        return _plain(q), _plain(j)

    def at(self, x: arb) -> arb:
        meter.spend(2 + 3 * len(self.rates))
        parts = [rate * (x.log().log() if scale == LOG_LOG else _value(scale, x)) for scale, rate in self.rates]
        exponent = sum(parts, arb(0))
        value = exponent.exp()
        return value if value.is_finite() else arb(0).union(exponent.upper().exp())

    def steepest(self, start: arb) -> arb | None:
        """A bound s on x d/dx of the logarithm, so that f(x) <= f(start) (x/start)^s."""
        meter.spend(3 + 6 * len(self.rates))
        slopes: dict[Scale, Value] = {}
        for (q, j), rate in self.rates:
            for scale, factor in (((0, -1), 1),) if (q, j) == LOG_LOG else (((q, j), q), ((q, j - 1), j)):
                if factor:
                    slopes[scale] = slopes.get(scale, ZERO) + rate * rational(factor)
        top = max((*slopes, (0, 0)))
        # Measured against the fastest part, the others only fall.
        share = arb(slopes.pop(top, 0))
        for (q, j), slope in slopes.items():
            ratio = q - top[0], j - top[1]
            if not slope <= 0:
                if not _is_monotone(ratio, start, -1):
                    return None
                share += arb(slope).upper() * _value(ratio, start)
        if top != (0, 0) and not (share < 0 and _is_monotone(top, start, 1)):
            return None
        return (share * _value(top, start)).upper()

    def values(self, start: arb) -> Value:
        """A ball that holds every value from `start` on."""
        if not self.powers:
            return ONE
        slope = self.steepest(start)
        if slope is None or not slope <= 0 or not (first := self.at(start)).is_finite():
            raise Unbounded
        return arb(0).union(first)

    def integral(self, start: arb) -> arb:
        """An enclosure of the integral from `start` to infinity."""
        weighted = self * X
        scale = weighted.as_scale()
        if scale is not None and scale[0] == 0 and scale[1] < -1:
            return _value((0, scale[1] + 1), start) / rational(-scale[1] - 1)
        least, most = weighted.steepest(start), (weighted**-1).steepest(start)
        if least is None or not least < 0:
            raise Unbounded
        first = weighted.at(start)
        return (first / -least).union(arb(0) if most is None else first / most)

    def is_integrable(self) -> bool | None:
        weighted = self * X
        if weighted.rates and weighted.rates[0][0] == LOG_LOG:
            rate = weighted.rates[0][1]
            return True if rate < -1 else False if rate >= -1 else None
        # A scale between log(log(x)) and log(x) outweighs every power of log(x), as the faster ones do.
        return None if weighted.trend is None else weighted.trend < 0


def _plain(value: fmpq) -> Fraction | int:
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def _value(scale: Scale, x: arb) -> arb:
    q, j = scale
    return (x ** rational(q) if q else arb(1)) * (x.log() ** rational(j) if j else 1)


def _is_monotone(scale: Scale, start: arb, direction: int) -> bool:
    """Whether x^q log(x)^j, which does so in the end, rises (1) or falls (-1) all the way from `start`."""
    q, j = scale
    return j * direction >= 0 or (rational(q) + rational(j) / start.log()) * direction > 0


def of_scale(scale: Scale) -> Growth:
    return Growth({(LOG, 1): rational(scale[0]), (LOG_LOG, 1): rational(scale[1])})


CONSTANT, X = Growth({}), of_scale((1, 0))
