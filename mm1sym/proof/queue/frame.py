"""The Laplace transform of a function of time, as a term in z.

With z the transform of the busy period, s = mu (1 - z)(1 - rho z)/z, and s = oo is z = 0. Every function that gets a
transform here is entire and of exponential type, so its transform is a power series in z. A result holds for all small
z > 0, and any condition that holds for all small z may be assumed on the way.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mm1sym.language.tree import Call, Expr, Symbol, call, fresh_symbol, heads, walk
from mm1sym.proof.kernel.case import POSITIVE_REAL, Case
from mm1sym.proof.kernel.registry import Table
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import Note, shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue import series
from mm1sym.proof.queue.pieces import HIGHEST_POWER, NotLinear, Piece, inheriting, pieces

CALCULUS = principle(
    "operational rules",
    "Under the Laplace transform t^n becomes n!/s^(n + 1), a factor exp(c t) shifts s by c, a factor t becomes -d/ds, "
    "division by t becomes the integral from s to infinity, a convolution becomes a product, and f' becomes "
    "s F(s) - f(0), where f(0) is the limit of s F(s) at infinity.",
    "The functions are entire and of exponential type, and s is large.",
    source="NIST Digital Library of Mathematical Functions, 1.14(iii)",
    instances=[
        Formula("Laplace(t^n*exp(-t), t, s) == factorial(n)/(s + 1)^(n + 1)", {"n": "integer [0, 3]", "s": "[1, 2]"}),
        Formula("Convolution(t, exp(-t), t) == t - 1 + exp(-t)", {"t": "[0, 2]"}),
    ],
)

# The transform of a node that holds the time, at a point s; or None, to leave it to the next entry.
transform: Table[Callable[[Frame, Call, Symbol, Term], Term | None]] = Table()

# The queue's quantities whose last three arguments are the time and the rates.
TIMED = (
    "Transition", "ZeroAvoiding", "Unrestricted", "PassageDensity", "PassageCDF", "Moment", "FactorialMoment",
    "Autocorrelation",
)  # fmt: skip

_HOW = {
    **dict.fromkeys(("Moment", "FactorialMoment", "Autocorrelation"), "From the table, summed over the states,"),
    **dict.fromkeys(("Convolution", "Derivative"), "From the table, by the operational rules,"),
    "Integral": "By the operational rules, or under the integral sign,",
    "Sum": "Term by term,",
}

Rates = tuple[Term, Term, Term]


class PoleAtZero(Stuck):
    """A quotient by t has no transform in closed form, or none at all."""


class _RatesFound(Exception):
    """The first queue or Bessel function has been met, and the frame is opened afresh with its rates."""

    def __init__(self, rates: Rates) -> None:
        self.rates = rates


class Frame:
    """The coordinate z, in which s = shift + (1 - z)(mu - lam z)/z. Without rates, lam is 0 and s is 1/z."""

    def __init__(self, case: Case, variable: Symbol, label: Symbol, rates: Rates | None) -> None:
        self.case, self.variable, self.z = case, variable, case.normal(variable)
        self.lam, self.mu, self.shift = rates or (case.number(0), case.number(1), case.number(1))
        self.s = self.s_at(self.z)
        # Divisors whose zeros off the cut lie strictly to the left of a known s.
        self.known_divisors: list[tuple[Term, Term]] = []
        self._outside = None if rates else case.variables.keys() - {variable.name}
        self._label, self._depth = label, 0
        if rates:
            self.assume_positive(1 - self.z, self.mu - self.lam * self.z, self.mu - self.lam * self.z**2)
        case.use(CALCULUS)
        case.note(f"Write Laplace transforms in a small {variable.name} > 0, where", label, self.s)

    def s_at(self, z: Term) -> Term:
        return self.shift + ((1 - z) * (self.mu - self.lam * z)).over(z)

    def slope(self, term: Term) -> Term:
        return series.slope(term, self.variable)

    def root(self, s: Term, lam: Term, mu: Term) -> Term:
        """The transform at s of the busy period with these rates: the small root of lam z^2 - (s + lam + mu) z + mu."""
        case, shift = self.case, self.s - s
        if self._outside is not None and lam.free | mu.free | shift.free <= self._outside:
            raise _RatesFound((lam, mu, shift))
        middle = s + lam + mu
        if (lam * mu).equals(self.lam * self.mu) and middle.equals(self.s - self.shift + self.lam + self.mu):
            return (mu * self.z).over(self.mu)
        radicand = (middle**2 - 4 * lam * mu) * self.z**2
        self.assume_positive(radicand)
        return (2 * mu * self.z).over(middle * self.z + case.normal(call("sqrt", radicand.expr())))

    def assume_positive(self, *terms: Term) -> None:
        """For terms that are positive at every small z if they are real."""
        for term in filter(self.case.is_real, terms):
            if (condition := call("Gt", term.expr(), 0)) not in self.case.assumptions:
                self.case.trust(condition)
                self.case.assume(condition)

    def of(self, expr: Expr, t: Symbol, s: Term) -> Term:
        """The transform of `expr` at `s`, which is `self.s` plus a term without z."""
        zero = self.case.number(0)
        by_power: dict[int, Term] = {}
        # The queue's own rates make the simplest frame, so its quantities go first.
        for piece in sorted(pieces(self.case, expr, t), key=lambda piece: not (piece.core and has_queue(piece.core))):
            power, value = self._of_piece(piece, t, s - piece.rate)
            by_power[power] = by_power.get(power, zero) + piece.coefficient * value
        ds = self.slope(self.s)
        above = below = zero
        for power in range(max(by_power, default=0), 0, -1):
            above = -self.slope(above + by_power.get(power, zero)).over(ds)
        for power in range(min(by_power, default=0), 0):
            integral = series.primitive(-(below + by_power.get(power, zero)) * ds, self.variable)
            if integral is None:
                raise PoleAtZero(f"a quotient by {t.name} has no transform in closed form")
            below = integral
        return above + by_power.get(0, zero) + below

    def _of_piece(self, piece: Piece, t: Symbol, s: Term) -> tuple[int, Term]:
        """The power of t that is still to be applied, and the transform without it."""
        case, core, power = self.case, piece.core, piece.power.integer
        if core is None and (power is None or power > 0):
            if not case.decide(piece.power, ">="):
                raise PoleAtZero(f"a negative power of {t.name} has no transform")
            self.assume_positive(s)
            count = piece.power.expr()
            return 0, case.normal(call("factorial", count)).over(case.normal(s.expr() ** (count + 1)))
        if power is None or abs(power) > HIGHEST_POWER:
            raise Stuck(f"the power of {t.name} is not a small fixed integer")
        if core is None:
            return power, case.number(1).over(s)
        if core.head == "Sum" and power and core.args[1] != t:
            # A factor may cancel a quotient by t in the terms, and a quotient is simplest term by term.
            weighted = Call("Sum", (t**power * core.args[0], *core.args[1:]))
            return 0, self.of(inheriting(case, core, weighted), t, s)
        return power, self._of_core(core, t, s)

    def _of_core(self, core: Call, t: Symbol, s: Term) -> Term:
        """The proof shows the transform of each outermost core, and not the work within it."""
        entries = self.case.transcript.entries
        mark, self._depth = len(entries), self._depth + 1
        try:
            value = next((v for attempt in transform[core.head] if (v := attempt(self, core, t, s)) is not None), None)
        finally:
            self._depth -= 1
        if value is None:
            raise NotLinear(f"{shown(core)} has no known transform in {t.name}")
        if not self._depth:
            entries[mark:] = [entry for entry in entries[mark:] if not isinstance(entry, Note)]
            point = self._label if (offset := s - self.s).is_zero else self._label + offset.factored()
            self.case.note(_HOW.get(core.head, "From the table,"), call("Laplace", core, t, point), value)
        return value

    def start(self, value: Term) -> Term:
        """f(0), from the transform of f."""
        return series.limit_at_zero(value * self.s, self.variable)


def has_queue(expr: Expr) -> bool:
    return not heads(expr).isdisjoint(TIMED)


@contextmanager
def transformed(case: Case, expr: Expr, t: Symbol) -> Iterator[tuple[Frame, Term]]:
    """A scope with a frame that suits `expr`, and the transform of `expr` in it."""
    names = {node.name for tree in (expr, case.statement) for node in walk(tree) if isinstance(node, Symbol)}
    taken = {t.name, *names, *case.variables}
    rates, mark = None, len(case.transcript.entries)
    while True:
        with case.bind(fresh_symbol("z", taken), POSITIVE_REAL, generic=True) as variable:
            frame = Frame(case, variable, fresh_symbol("s", {t.name, *expr.free, *case.variables}), rates)
            try:
                value = frame.of(expr, t, frame.s)
            except _RatesFound as found:
                rates = found.rates
            else:
                frame._outside = None
                yield frame, value
                return
        del case.transcript.entries[mark:]
        # The rates may have been met inside a sum that can be empty.
        for rate in rates:
            case.require_defined(rate)
        if not (case.decide(rates[1], ">") and (case.decide(rates[0], ">") or case.decide(rates[0], "<"))):
            raise Stuck("a rate is not positive")
