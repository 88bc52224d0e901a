"""The ways in which an evaluation ends without a value."""


class NoValue(Exception):
    """The message says why, in words fit for a report."""


class Undefined(NoValue):
    """The expression has no value here: a pole, 0/0, a sum that oscillates."""


class GammaPole(Undefined):
    """A pole of the gamma function, whose reciprocal is 0 there."""


class Unevaluated(NoValue):
    """There may be a value, and it was not found."""


class Imprecise(Unevaluated):
    """A higher precision may find the value."""


class NearPole(Imprecise):
    """A ball holds a singularity. If it does so at every precision, the point is most likely on it."""


class OverBudget(NoValue):
    """The work allowed is spent. It is no `Unevaluated`, so that no fallback swallows it."""


class Declined(Exception):
    """A shortcut does not apply to these values, and the next rule is to be tried."""
