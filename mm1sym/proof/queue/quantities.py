"""What algebra knows of the queue's quantities: where they are defined, their values at t = 0, and their range."""

from __future__ import annotations

from mm1sym.language.tree import Call, Symbol
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue.frame import TIMED, transformed

_DOMAIN = {"i": "integer [1, 3]", "j": "integer [0, 3]", "t": "(0, 5]", "lam": "[1/2, 2]"}
RANGE = principle(
    "range of the queue's quantities",
    "Probabilities lie in [0, 1], and densities and moments are not negative. At t > 0 every path with finitely many "
    "jumps has a positive probability, so only the values that are 0 or 1 by definition reach these bounds.",
    "The quantity is defined.",
    source="Norris, Markov Chains, Theorem 3.2.1",
    instances=[
        Formula("0 < Transition(i, j, t, lam, 1) < 1", _DOMAIN),
        Formula("0 < PassageDensity(i + j, j, t, lam, 1)", _DOMAIN),
    ],
)


@rule(*TIMED)
def _quantity(case: Case, node: Call) -> Term | None:
    *integers, time, lam, mu = map(case.normal, node.args)
    states = [] if node.head == "Unrestricted" else integers[-1:] if node.head == "Moment" else integers
    if any(case.knows(value, "<") for value in (*states, time)) or case.knows(lam, "<=") or case.knows(mu, "<="):
        raise case.undefined(node, "a state or the time is negative, or a rate is not positive")
    if node.head == "ZeroAvoiding" and any(state.is_zero for state in states):
        return case.number(0)
    if node.head.startswith("Passage") and states[0].equals(states[1]):
        return case.number(int(node.head == "PassageCDF"))
    if time.is_zero:
        return _at_the_start(case, node, integers)
    if case.statement.head != "Eq":
        case.use(RANGE)
    return None


def _at_the_start(case: Case, node: Call, integers: list[Term]) -> Term | None:
    if node.head in ("Moment", "FactorialMoment"):
        order, state = node.args[:2]
        return case.normal(Call("Pow" if node.head == "Moment" else "ff", (state, order)))
    t: Symbol = case.fresh("t")
    with transformed(case, Call(node.head, (*node.args[:-3], t, *node.args[-2:])), t) as (frame, value):
        return frame.start(value)


@traits(*TIMED)
def _traits(case: Case, atom: Atom) -> Traits:
    *integers, time, lam, mu = atom.args
    if not all(map(case.is_real, atom.args)):
        return Traits()
    value, head = case.term(atom), atom.head
    if head == "Autocorrelation":
        return Traits(real=True, bounds=[(1 - value, ">="), (1 + value, ">=")])
    started = case.knows(time, ">")
    if head == "ZeroAvoiding":
        possible = all(case.knows(state, ">") for state in integers)
    else:
        possible = head != "PassageDensity" or case.knows(integers[0] - integers[1], "!=")
    positive = started and possible or _stays_put(case, head, integers)
    bounds = [(value, ">" if positive else ">=")]
    if head in ("Transition", "ZeroAvoiding", "Unrestricted", "PassageCDF"):
        uncertain = case.knows(integers[0] - integers[1], "!=") if head == "PassageCDF" else started
        bounds.append((1 - value, ">" if uncertain else ">="))
    return Traits(real=True, nonzero=positive, bounds=bounds)


def _stays_put(case: Case, head: str, integers: list[Term]) -> bool:
    """Whether the path without jumps counts, so that the probability is positive at t = 0 too."""
    if head == "Unrestricted":
        return integers[0].is_zero
    return head == "Transition" and integers[0].equals(integers[1])
