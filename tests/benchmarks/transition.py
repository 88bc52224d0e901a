"""Transition probabilities at 30 digits, against the Bessel series in mpmath."""

from fractions import Fraction
from itertools import count, product
from statistics import geometric_mean
from time import process_time

import mpmath
from flint import arb, ctx, fmpq

from mm1sym.numeric.meter import meter
from mm1sym.numeric.queue import values

DIGITS = 30
TIMES = ("0.1", "1", "10", "100", "1000", "10000")
LOADS = ("0.5", "0.9", "1.25")
STATES = ((0, 0), (2, 5))
# At large times the series takes minutes. It is cut off after this many seconds, so that the ratio is a lower bound.
PATIENCE = 0.4


def bessel_series(i, j, t, lam, mu, deadline=float("inf")):
    """The textbook formula, summed until its terms are below the working precision, or None if it is cut off."""
    rho, x = lam / mu, 2 * t * mpmath.sqrt(lam * mu)
    root, decay = mpmath.sqrt(rho), mpmath.exp(-(lam + mu) * t)

    def bessel(order):
        return mpmath.besseli(order, x, maxterms=10**6)

    tail = 0
    for k in count(i + j + 2):
        term = bessel(k) / root**k
        tail += term
        if term < tail * mpmath.eps:
            break
        if process_time() > deadline:
            return None
    near = root ** (j - i) * bessel(j - i) + root ** (j - i - 1) * bessel(i + j + 1)
    return decay * (near + (1 - rho) * rho**j * tail)


def seconds_at(t, rho, i, j):
    """The CPU time of the series and of mm1sym, which starts cold. They must agree, if the series ends."""
    t, rho = Fraction(t), Fraction(rho)
    with mpmath.workdps(DIGITS + 3):
        start = process_time()
        expected = bessel_series(
            i, j, *(mpmath.mpf(x.numerator) / x.denominator for x in (t, rho, 1)), start + PATIENCE
        )
        baseline, text = process_time() - start, str(expected)
    with ctx.workprec(int(DIGITS * 3.33) + 12):
        meter.reset()
        start = process_time()
        found = values.value("Transition", (i, j), *(fmpq(x.numerator, x.denominator) for x in (t, rho, 1)))
        ours = process_time() - start
        assert found.rel_accuracy_bits() >= DIGITS * 3.33, (t, rho, i, j)
        assert expected is None or abs(found / arb(text) - 1) < arb(10) ** (2 - DIGITS), (t, rho, i, j)
    return baseline, ours


def by_time():
    """For each time, the seconds of the series and of mm1sym, over all loads and states."""
    runs = {t: [seconds_at(t, rho, *states) for rho, states in product(LOADS, STATES)] for t in TIMES}
    return {t: tuple(map(sum, zip(*pairs, strict=True))) for t, pairs in runs.items()}


def measure():
    """How many times more CPU the series takes than mm1sym: the geometric mean over the times."""
    return geometric_mean(series / own for series, own in by_time().values())


if __name__ == "__main__":
    for time, (series, own) in by_time().items():
        print(f"t = {time:>5}: series {series:8.4f} s, mm1sym {own:7.4f} s, ratio {series / own:7.1f}")
