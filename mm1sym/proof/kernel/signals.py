"""The ways in which an attempt at a proof ends early."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from mm1sym.language.claims import Domain
from mm1sym.language.tree import Call, Expr


class Stuck(Exception):
    """This rule or method cannot go on. The message is shown to the user as the reason."""


class Vacuous(Exception):
    """The case has no point at which the statement is defined, so there is nothing to prove."""


class Restart(Exception):
    """The ring needs more generators or finer ones; the request is already in the case's `Layout`."""


class Exhausted(Exception):
    """The work budget is spent. Only the driver catches this."""


@dataclass(frozen=True)
class Branch:
    """One case of a split: further conditions, or a variable replaced by a value in perhaps new variables."""

    conditions: tuple[Call, ...] = ()
    substitution: tuple[str, Expr] | None = None
    variables: Mapping[str, Domain] = field(default_factory=dict)
    doubtful: bool = False  # the conditions come from a scope that may be empty, so they need not be defined


class Split(Exception):
    """The answer depends on the point. The branches cover the case, and the driver starts afresh in each."""

    def __init__(self, *branches: Branch) -> None:
        self.branches = branches
        replaced = {branch.substitution[0] for branch in branches if branch.substitution}
        self.free = frozenset(replaced).union(*[test.free for branch in branches for test in branch.conditions])
        # After j = 2 m - n, to move n with m held is no longer to move it with j held.
        for branch in branches:
            if branch.substitution and branch.variables:
                self.free |= branch.substitution[1].free.difference(branch.variables)


class SureSplit(Split):
    """A split by the method that suits the statement best, so the others are left to be tried in its branches."""


class Budget:
    """Work is counted, not timed, so that a verdict does not depend on the machine."""

    def __init__(self, units: int) -> None:
        self.left = units

    def spend(self, units: int = 1) -> None:
        self.left -= units
        if self.left < 0:
            raise Exhausted
