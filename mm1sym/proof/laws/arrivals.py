"""ArrivalRoot and ArrivalTransition, from their definitions and from general theorems on Markov chains."""

from __future__ import annotations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import INFINITY, ONE, Call, Expr, call, walk
from mm1sym.proof.forms.ranges import over_range
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.laws.expectation import mean, require_valid
from mm1sym.proof.lemmas import Formula, formula, principle

_QUEUE = {"F": "law", "mu": "positive"}
_NATURAL = "integer [0, oo)"
_SERVED = "Expectation(exp(-mu*y)*(mu*y)^{0}/factorial({0}), y, F)"
_DEFINITION = "The definition of ArrivalTransition"

LEAST_FIXED_POINT = principle(
    "least fixed point of a generating function",
    "z = E[z^N] has a root in (0, 1) if and only if E[N] > 1, and then only one.",
    "N is a count with P(N = 0) > 0.",
    source="Feller, An Introduction to Probability Theory, vol. I, XII.4",
    instances=[
        Formula("ArrivalRoot(F, mu) < 1", _QUEUE, ["mu*Expectation(y, y, F) > 1"]),
        Formula("ArrivalRoot(F, mu) == 1", _QUEUE, ["mu*Expectation(y, y, F) <= 1"]),
    ],
)
STEP_TO_BUSY = formula(
    "one arrival step",
    f"ArrivalTransition(1, i, j, F, mu) == {_SERVED.format('(i + 1 - j)')}",
    {"i": _NATURAL, "j": "integer [1, oo)", **_QUEUE},
    ["j <= i + 1"],
    source=_DEFINITION,
)
STEP_TO_EMPTY = formula(
    "one arrival step to 0",
    f"ArrivalTransition(1, i, 0, F, mu) == 1 - Sum({_SERVED.format('k')}, (k, 0, i))",
    {"i": _NATURAL, **_QUEUE},
    source=_DEFINITION,
)
LAST_STEP = formula(
    "last arrival step",
    "ArrivalTransition(n + 1, i, j, F, mu)"
    " == Sum(ArrivalTransition(n, i, k, F, mu)*ArrivalTransition(1, k, j, F, mu), (k, 0, oo))",
    {"n": _NATURAL, "i": _NATURAL, "j": _NATURAL, **_QUEUE},
    source="The Chapman-Kolmogorov equation",
)
ERGODIC = principle(
    "ergodic theorem",
    "If a probability vector meets the balance equations at all states but one, the n-step probabilities tend to it.",
    "The Markov chain is irreducible and aperiodic.",
    source="Feller, An Introduction to Probability Theory, vol. I, XV.7",
    instances=[Formula("Limit(StepTransition(n, 2, j, 1/5), n, oo) == 3/4^(j + 1)", {"j": "integer [0, 3]"})],
)
NO_EQUILIBRIUM = principle(
    "drift criterion",
    "If no state has a negative mean step, the n-step probabilities tend to 0.",
    "The Markov chain is irreducible on all of 0, 1, 2, ..., and the mean size of a step is bounded.",
    source="Meyn and Tweedie, Markov Chains and Stochastic Stability, Theorem 11.5.1",
    instances=[Formula("Limit(StepTransition(n, 2, j, 4/5), n, oo) == 0", {"j": "integer [0, 3]"})],
)


def _excess_service(case: Case, law: Expr, mu: Expr) -> Term:
    """E[N] - 1, for the N services that fit between two arrivals."""
    require_valid(case, law)
    case.require(mu, ">", "the service rate")
    return case.normal(mu) * mean(case, law) - 1


@rule("ArrivalRoot")
def _root(case: Case, node: Call) -> Term:
    law, mu = node.args
    excess = _excess_service(case, law, mu)
    case.use(LEAST_FIXED_POINT)
    if not case.decide(excess, ">"):
        case.note("At most one service fits between two arrivals on average, so", node, ONE)
        return case.number(1)
    if isinstance(law, Call) and law.head == "Exponential":
        # The equation is quadratic and 1 is a root, which leaves this one.
        z, y = (case.normal(law.args[0]) / case.normal(mu)).expr(), case.fresh("y")
        equation = call("Eq", call("Expectation", call("exp", -mu * (1 - z) * y), y, law), z)
        case.prove(equation, "The root in (0, 1) is known, since")
        return case.normal(z)
    return case.atom("ArrivalRoot", case.normal(law), case.normal(mu), expr=node)


@traits("ArrivalRoot")
def _root_traits(case: Case, atom: Atom) -> Traits:
    law, mu = atom.args
    stable = case.knows(_excess_service(case, law.expr(), mu.expr()), ">")
    return Traits(
        real=True, nonzero=True, bounds=[(case.term(atom), ">"), (1 - case.term(atom), ">" if stable else ">=")]
    )


def _require_counts(case: Case, *counts: Expr) -> None:
    if not all(case.is_integer(count) and case.decide(count, ">=") for count in counts):
        raise Stuck("a state or a number of steps is not known to be one of 0, 1, 2, ...")


@rule("ArrivalTransition")
def _transition(case: Case, node: Call) -> Term | None:
    n, i, j, law, mu = node.args
    require_valid(case, law)
    case.require(mu, ">", "the service rate")
    _require_counts(case, n, i, j)
    steps = case.normal(n)
    if steps.is_zero:
        return case.normal(call("KroneckerDelta", i, j))
    if steps.integer == 1:
        if case.decide(j - i - 1, ">"):
            return case.number(0)
        if case.decide(j, ">"):
            return case.normal(case.apply(STEP_TO_BUSY, i=i, j=j, F=law, mu=mu))
        return case.normal(case.apply(STEP_TO_EMPTY, i=i, F=law, mu=mu))
    # n + 1 steps are written by n steps, which are left as they are.
    offset = case.ring.monomials(steps.num)[-1]
    if offset[1].is_one() and 0 < offset[0] <= 2:
        return case.normal(case.apply(LAST_STEP, n=steps - 1, i=i, j=j, F=law, mu=mu))
    return None


@rule("Sum", order=69)
def _over_one_step(case: Case, node: Call) -> Term | None:
    """A step to 0 hides a sum, and written out the whole is a double sum."""
    steps = [part for part in walk(node.args[0]) if isinstance(part, Call) and part.head == "ArrivalTransition"]
    if not steps or any(step.args[0] != ONE for step in steps):
        return None
    with over_range(case, node) as (index, body):
        written = case.normal(body).expr()
    return case.normal(Call("Sum", (written, index, *node.args[2:])))


@traits("ArrivalTransition")
def _probability_traits(case: Case, atom: Atom) -> Traits:
    return Traits(real=True, bounds=[(case.term(atom), ">="), (1 - case.term(atom), ">=")])


@rule("Limit", order=10)
def _equilibrium(case: Case, node: Call) -> Term | None:
    body, n, at, _ = node.args
    if not (isinstance(body, Call) and body.head == "ArrivalTransition" and at == INFINITY):
        return None
    steps, i, j, law, mu = body.args
    if steps != n or any(part.free & n.free for part in body.args[1:]):
        return None
    _require_counts(case, i, j)
    # A step can go up by one or down to any state, so the chain is irreducible and aperiodic.
    if not case.decide(_excess_service(case, law, mu), ">"):
        case.use(NO_EQUILIBRIUM)
        case.note("The mean step is at least 1 - mu E[Y], which is not negative, so", node, case.number(0))
        return case.number(0)
    ratio = call("ArrivalRoot", law, mu)
    _show_balance(case, ratio, law, mu)
    case.use(ERGODIC)
    limit = case.normal((1 - ratio) * ratio**j)
    case.note("So the geometric law with this ratio is the limit:", node, limit)
    return limit


def _show_balance(case: Case, ratio: Expr, law: Expr, mu: Expr) -> None:
    source, state = case.fresh("nu"), case.fresh("m")
    inflow = call("Sum", ratio**source * call("ArrivalTransition", 1, source, state, law, mu), source, 0, INFINITY)
    case.prove(
        call("Eq", inflow, ratio**state),
        "A geometric sequence meets the balance equations at every state above 0:",
        variables={state.name: Domain("integer", ONE, None, True)},
    )
