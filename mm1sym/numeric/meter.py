"""The state of the evaluation in progress: its work, and how far its value can be trusted.

Like FLINT's precision, it is one for the process. Work is counted and never timed, so that verdicts are deterministic.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flint import arb, ctx

from mm1sym.numeric.errors import OverBudget

GUARD_BITS = 14
DEFAULT_BUDGET = 60_000_000


class Meter:
    """A unit of work is about a microsecond."""

    def __init__(self) -> None:
        self.reset()

    def reset(self, budget: float = DEFAULT_BUDGET) -> None:
        """Start a claim, with nothing left of the last one."""
        self.spent: float = 0
        self.limit = budget
        self.memory: dict[Any, Any] = {}
        self.rigorous = True
        # The value rests on a convention, such as 1/gamma(0) = 0, by which no claim should be refuted.
        self.lenient = False
        # A mismatch of estimates is being confirmed: rules use another method, or other nodes.
        self.second_opinion = False
        # A wide enclosure is wanted more than a sharp estimate.
        self.certifying = False
        # A ball that straddles a jump, and is as narrow as the precision allows, is taken to lie on it.
        self.settling_ties = False
        # Arb's integrator is asking for proof that the integrand is holomorphic on a ball.
        self.analytic = False
        # An infinite sum or an integral is being evaluated.
        self.nested = False
        # The number of series variables in use.
        self.levels = 0

    def spend(self, units: float) -> None:
        self.spent += units
        if self.spent > self.limit:
            self.spent = min(self.spent, max(self.limit, self.spent - units))
            raise OverBudget("the work limit was reached")

    def require(self, units: float) -> None:
        """Refuse at once a task that is sure to pass the limit."""
        if units > self.remaining():
            raise OverBudget("the work limit would be passed")

    def remaining(self) -> float:
        return self.limit - self.spent

    def estimated(self) -> None:
        """Record that a radius is an estimate of the error, and not a bound."""
        self.rigorous = False

    @contextmanager
    def allowing(self, units: float) -> Iterator[None]:
        """Lower the limit for a while."""
        limit = self.limit
        self.limit = min(limit, self.spent + units)
        try:
            yield
        finally:
            self.limit = limit

    @contextmanager
    def granting(self, units: float) -> Iterator[None]:
        """Raise the limit for a while."""
        limit = self.limit
        self.limit = max(limit, self.spent + units)
        try:
            yield
        finally:
            self.limit = limit

    @contextmanager
    def mode(self, **flags: bool) -> Iterator[None]:
        before = {name: getattr(self, name) for name in flags}
        vars(self).update(flags)
        try:
            yield
        finally:
            vars(self).update(before)


meter = Meter()


def tolerance() -> arb:
    """The relative error at which a truncated process may stop."""
    return arb((1, GUARD_BITS - ctx.prec))


def precision_cost() -> float:
    """The cost of an operation at the working precision, relative to one at 128 bits."""
    ratio = ctx.prec / 512
    return 0.75 + ratio + 0.25 * ratio * ratio if ratio < 8 else 1.1 * ratio**1.5
