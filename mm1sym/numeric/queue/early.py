"""One transition probability at a small time, for less than a pass of the chain costs.

It is the reflection formula of `closed.py`, as power series in the mean numbers of arrivals and of services.
"""

from __future__ import annotations

import math

from flint import arb, ctx

from mm1sym.numeric.meter import meter, precision_cost


def transition(i: int, j: int, arrivals: arb, services: arb) -> arb:
    """`arrivals` is lam t and `services` is mu t. With m = i + j + 1, the two series in their product x are those of

        x^k/(k! (|j - i| + k)!)    and    x^k/(k! (m + k)!) (1 + (services - arrivals) u(m + k + 1)),

    where u(n) = 1/n + services/(n (n + 1)) + ..., which falls as n grows. Horner's rule sums each from a far term.
    From there on the terms fall by half, so that the rest is at most twice the bound on that term.
    """
    gap, m = abs(j - i), i + j + 1
    product, drift, one, rest = arrivals * services, services - arrivals, arb(1), arb(0, 2)
    size, rate = float(product) + 1e-300, float(services) + 1e-300
    top, fall, least = 0, 1.0, 2.0**-ctx.prec
    while fall > least or top * top < 2 * size + 1:
        top += 1
        fall *= size / (top * (top + gap))
    # The error in u shrinks by services/n at each step down.
    far, fall = m + 1, 1.0
    while fall > least or far <= max(m + top, 2 * rate + 1):
        fall *= rate / far
        far += 1
    meter.spend(20 + (2 * top + far - m) * precision_cost())

    u = rest
    for n in range(far - 1, m + top, -1):
        u = (u * services + one) / n
    direct, reflected = rest, rest * (one + abs(drift * u))
    for k in range(top, 0, -1):
        u = (u * services + one) / (m + k)
        direct = direct * product / (k * (gap + k)) + one
        reflected = reflected * product / (k * (m + k)) + one + drift * u
    direct *= (arrivals if j > i else services) ** gap / math.factorial(gap)
    reflected *= arrivals**j * services ** (i + 1) / math.factorial(m)
    return (direct + reflected) / (arrivals + services).exp()
