"""The GI/M/1 queue length seen by arrivals: ArrivalTransition and ArrivalRoot."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from functools import cached_property

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz

from mm1sym.numeric.errors import Imprecise, Unevaluated
from mm1sym.numeric.laws import Law, as_law
from mm1sym.numeric.meter import meter, precision_cost, tolerance
from mm1sym.numeric.queue.functions import read_indices, require_positive
from mm1sym.numeric.queue.values import ball_key
from mm1sym.numeric.registry import function
from mm1sym.numeric.scalars import ONE, OO, ZERO, Value, ball, divide, magnitude, power, radius, sign, tamed, widened
from mm1sym.numeric.series import Series, centre

# Beyond this many steps, the value is the limit with a bound on the distance from it.
STEP_REACH = 2000
# Beyond this many, it is so if the bound is below the precision.
_FEW_STEPS = 100
_EXACT_STEPS = 8


class EmbeddedChain:
    """One law and service rate at one precision, with the rows found so far."""

    def __init__(self, law: Law, mu: Value) -> None:
        self.law, self.mu = law, mu
        self._services: list[Value] = []
        self._rows: dict[int, list[list[Value]]] = {}

    def services(self, count: int) -> list[Value]:
        """The chances of 0, ..., count - 1 services between two arrivals."""
        for k in range(len(self._services), count):
            self._services.append(tamed(self.law.moment(k, self.mu) * power(self.mu, k) / fmpz.fac_ui(k)))
        return self._services[:count]

    def row(self, n: int, i: int) -> list[Value]:
        """Item k is the chance of the state i + n - k."""
        meter.require((n + i) * 12)
        rows = self._rows.setdefault(i, [[ONE] + [ZERO] * i])
        while len(rows) <= n:
            last, size = rows[-1], len(rows[-1])
            meter.spend(10 + size * (1 + 0.02 * min(size, 200)) * precision_cost())
            services = self.services(size)
            kinds = {*map(type, last), *map(type, services)}
            if Series in kinds:
                row = [sum([last[k - m] * services[m] for m in range(k + 1)], ZERO) for k in range(size)]
            else:
                polynomial = fmpq_poly if acb not in kinds and len(rows) <= _EXACT_STEPS else acb_poly
                product = polynomial(last) * polynomial(services)
                row = [tamed(product[k]) for k in range(size)]
            rows.append([*row, 1 - sum(row, ZERO)])
        return rows[n]

    def pgf(self, z: Value) -> Value:
        """E[z^N], for N services."""
        return self.law.moment(0, self.mu * (1 - z))

    def _newton_step(self, z: Value) -> Value:
        return divide(self.pgf(z) - z, 1 - self.mu * self.law.moment(1, self.mu * (1 - z)))

    @cached_property
    def root(self) -> Value:
        drift = centre(self.mu * self.law.mean() - 1)
        if sign(drift) <= 0:
            return ONE
        if self.law.family == "Exponential":
            return divide(self.law.parameters[0], self.mu)
        if Series in map(type, (self.mu, *self.law.parameters)):
            plain = EmbeddedChain(Law(self.law.family, tuple(map(centre, self.law.parameters))), centre(self.mu))
            z = plain.root + self.mu * self.law.mean() * ZERO
            for _ in range(len(z.terms).bit_length() + meter.levels):
                z = z + self._newton_step(z)
            return z
        # The pgf is convex, so Newton's method climbs from 0 to the least root. A change of sign proves the ball.
        goal = tolerance() / 1024
        with ctx.workprec(ctx.prec + 32 + 2 * max(0, -int(float(magnitude(drift).log()) * 1.5))):
            z = acb(0)
            for _ in range(ctx.prec):
                step = ball(self._newton_step(z))
                z = (z + step).mid()
                if step.contains(0) or magnitude(step) <= goal * magnitude(z * (1 - z)):
                    error = 4 * (magnitude(step) + goal * magnitude(z * (1 - z))).upper()
                    below, above = (z - error).mid(), (z + error).mid()
                    if (self.pgf(below) - below).real > 0 and (self.pgf(above) - above).real < 0 and above.real < 1:
                        return acb(below.real.union(above.real))
                    break
        raise Imprecise("the root of the arrival equation was not isolated")

    def limit(self, j: int) -> Value:
        return (1 - self.root) * power(self.root, j)

    def near_limit(self, n: int, i: int, j: int) -> Value:
        """The limit, widened by a Chernoff bound for the free walk S of n steps, each 1 - N.

        If the queue is stable, chains from i and from the stationary state X have met unless max(i, X) + S > 0.
        If it is not, the state is j only if i + S <= j.
        """
        if Series in map(type, (self.mu, *self.law.parameters)):
            raise Unevaluated("a derivative is taken after too many steps")
        drift = sign(self.mu * self.law.mean() - 1)
        if drift == 0:
            raise Unevaluated("a critical queue is run for too many steps")
        if drift > 0:
            tilt = 2 / (1 + ball(self.root))
            factor, rate = tilt**i + (1 - self.root) / (1 - self.root * tilt), tilt * self.pgf(1 / tilt)
        else:
            tilt, rate = self._downward_tilt
            factor = ball(tilt) ** (i - j)
        bound = magnitude(factor) * (arb(n) * magnitude(rate).log()).exp()
        if not bound < 1:
            raise Unevaluated("the queue is run for too many steps, and has not settled")
        return widened(ball(self.limit(j)), bound.upper())

    @cached_property
    def _downward_tilt(self) -> tuple[Value, Value]:
        """A number below 1 whose power S has a mean below 1 for one step, and that mean."""
        slowest = min([magnitude(divide(rate, self.mu)) for _, _, rate in self.law.phases()] + [arb(1)])
        for halvings in range(1, ctx.prec // 2):
            z = acb(1 + slowest / 2**halvings).mid()
            rate = self.pgf(z) / z
            if rate.real < 1:
                return 1 / z, rate
        raise Imprecise("the queue is too close to critical")


def _chain(law: Value, mu: Value) -> EmbeddedChain:
    law = as_law(law)
    require_positive(mu, "a rate")
    if Series in map(type, (mu, *law.parameters)):
        return EmbeddedChain(law, mu)
    key: Hashable = law.family, ctx.prec, *[ball_key(v.real if type(v) is acb else v) for v in (mu, *law.parameters)]
    chains = meter.memory.setdefault("embedded chains", {})
    if key not in chains:
        if len(chains) >= 24:
            del chains[next(iter(chains))]
        chains[key] = EmbeddedChain(law, mu)
    return chains[key]


@function("ArrivalRoot", cost=8, extended=True)
def arrival_root(law: Value, mu: Value) -> Value:
    return _chain(law, mu).root


@function("ArrivalTransition", cost=12, extended=True)
def arrival_transition(n: Value, i: Value, j: Value, law: Value, mu: Value) -> Value:
    chain = _chain(law, mu)
    i, j = read_indices("ArrivalTransition", (i, j))
    if n is OO:
        return chain.limit(j)
    (n,) = read_indices("ArrivalTransition", (n,))
    if j > i + n:
        return fmpq(0)
    if n > STEP_REACH:
        return chain.near_limit(n, i, j)
    if n > _FEW_STEPS:
        with suppress(Unevaluated):
            if radius(settled := chain.near_limit(n, i, j)) < tolerance() / 2**12:
                return settled
    return chain.row(n, i)[i + n - j]
