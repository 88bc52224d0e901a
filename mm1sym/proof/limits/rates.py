"""Series of a queue's quantity whose rates tend to 0 or to infinity, from the series of its transform."""

from __future__ import annotations

from dataclasses import replace

from mm1sym.language.tree import ONE, ZERO, Call, Expr, call, substitute
from mm1sym.proof.kernel.case import INTEGER, POSITIVE_REAL, Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.limits.expansion import Expansion
from mm1sym.proof.limits.inversion import inverse
from mm1sym.proof.limits.series import Imprecise, Series
from mm1sym.proof.limits.times import busy_period
from mm1sym.proof.queue.frame import transformed

ANALYTIC = principle(
    "analyticity in the rates",
    "The queue's quantities are analytic in the time and the rates, also where one of these is 0. So are their "
    "transforms at large s, whose Taylor series in the rates may be inverted term by term.",
    "The states are fixed; for the autocorrelation, lam < mu.",
    source="The exponential series of the bounded generator; Norris, Markov Chains, 2.1",
    instances=[Formula("Abs(Moment(1, 0, 1, lam, 1) - lam*(1 - exp(-1))) < lam^2", {"lam": "(0, 1/2]"})],
)
CONTINUITY = principle(
    "continuity theorem for monotone functions",
    "If the transforms of nonnegative monotone functions converge for all s > 0 to that of a continuous function, then "
    "the functions converge to it at each t > 0. The moments from an empty queue and the cdf of a passage time "
    "increase, and the autocorrelation and the probability of being back at the start decrease.",
    "The queue is stochastically monotone and reversible, which gives the second sentence.",
    source="Feller, An Introduction to Probability Theory II, XIII.1, Theorem 2a; Keilson, Markov Chain Models",
    instances=[
        Formula("Abs(PassageCDF(n, 0, n^2, 1, 1) - erfc(1/2)) < 1/n^2", {"n": "integer [2, 3]"}),
        Formula("Moment(2, 0, t, lam, 1) < Moment(2, 0, t + 1/2, lam, 1)", {"t": "[0, 2]", "lam": "integer [1, 2]"}),
    ],
)


def by_transform(expansion: Expansion, node: Call) -> Series:
    """The time is positive. What moves in it goes into the rates."""
    case, (*states, time, lam, mu) = expansion.case, node.args
    first = expansion(time).led().terms[0][1]
    t = ONE if expansion.oscillates(first) else first.factored()
    speed = time / t if expansion.moves(time) else ONE
    lam, mu = lam * speed, mu * speed
    limits = [expansion(rate).settled() for rate in (lam, mu)]
    bounded = all(limits) and not expansion.moves(*states)
    if bounded and node.head == "Autocorrelation":
        assert limits[0] and limits[1]
        case.require(limits[1][0] - limits[0][0], ">", "an expansion of the autocorrelation")
    if not bounded and not _is_monotone(expansion, node):
        raise Stuck(f"{shown(node)} is not known to be monotone in time, so its transform does not give its limit")
    with case.bind(case.fresh("s"), POSITIVE_REAL, generic=True) as s:
        tree = _transform(expansion, node.head, states, lam, mu, s)
        with expansion.finer(1):
            series = expansion(tree)
        if any(expansion.oscillates(value) for _, value in series.terms):
            raise Stuck("the transform oscillates")
        if bounded:
            case.use(ANALYTIC)
            kept = series.terms[: expansion.size - 1]
            error = series.terms[len(kept)][0] if len(kept) < len(series.terms) else series.error
            terms = [expansion.monomial(inverse(value, s, t), scale) for scale, value in kept]
            result = sum(terms, expansion.order(error, real=True))
        elif series.terms:
            if s.name in series.terms[0][0].tree(expansion.large).free:
                raise Stuck("the order of magnitude of the transform depends on s")
            case.use(CONTINUITY)
            scale, value = series.terms[0]
            result = expansion.roughly(inverse(value, s, t), scale)
        else:
            raise Imprecise
        if series.terms and result.terms:
            case.note(
                f"The transform in {s.name} of {node.head}, with any scale of time moved into its rates, begins with",
                series.first(),
            )
            case.note("Inversion gives the leading term", result.first())
    return replace(result * expansion(1 / speed if node.head == "PassageDensity" else ONE), real=True)


def _is_monotone(expansion: Expansion, node: Call) -> bool:
    if node.head in ("PassageCDF", "Autocorrelation"):
        return True
    if node.head in ("Moment", "FactorialMoment"):
        return not expansion.moves(node.args[0]) and expansion.holds(call("Eq", node.args[1], 0))
    return node.head in ("Transition", "ZeroAvoiding") and expansion.holds(Call("Eq", node.args[:2]))


def _transform(expansion: Expansion, head: str, states: list[Expr], lam: Expr, mu: Expr, s: Expr) -> Expr:
    """It is found for rates that are variables, and for a state that moves as a variable too."""
    case: Case = expansion.case
    with (
        case.bind(case.fresh("lam"), POSITIVE_REAL) as up,
        case.bind(case.fresh("mu"), POSITIVE_REAL) as down,
        case.bind(case.fresh("i"), INTEGER) as far,
    ):
        values = {up.name: lam, down.name: mu}
        if head == "Autocorrelation":
            case.assume(call("Lt", up, down))
        if expansion.moves(*states):
            if head != "PassageCDF" or not expansion.grows(states[0] - states[1]):
                raise Stuck("there is no rule for a limit in both the states and the rates")
            # Only the distance matters on the way down.
            values[far.name], states = states[0] - states[1], [far, ZERO]
            case.assume(call("Gt", far, 0))
        t = case.fresh("t")
        with transformed(case, call(head, *states, t, up, down), t) as (frame, value):
            if not (value.is_zero or (frame.shift.is_zero and frame.mu.equals(case.normal(down)))):
                raise Stuck("the transform is not that of a queue")
            return substitute(value.factored(), {**values, frame.variable.name: busy_period(s, lam, mu)})
