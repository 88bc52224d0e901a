"""Series of the queue's quantities, by which of their arguments move."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import comb

from flint import fmpz

from mm1sym.language.tree import (
    BINDERS,
    INFINITY,
    ONE,
    OVER_INTEGERS,
    ZERO,
    Call,
    Expr,
    Symbol,
    call,
    heads,
    map_args,
    substitute,
    walk,
)
from mm1sym.language.vocabulary import QUEUE
from mm1sym.proof.forms.derivatives import differentiate, under
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.lemmas import Formula, formula, principle
from mm1sym.proof.limits import rates
from mm1sym.proof.limits.expansion import Expansion, big_o, expands
from mm1sym.proof.limits.series import Series
from mm1sym.proof.limits.special import near_its_value
from mm1sym.proof.limits.times import at_large_s, at_the_start, in_the_long_run
from mm1sym.proof.queue.frame import has_queue

_DOMAIN = {"t": "[0, oo)", "lam": "positive", "mu": "positive"}
_SMALL = {"t": "[0, 2]", "lam": "[1/2, 2]"}
FAR_STATES = principle(
    "far states",
    "The probability of n services by time t is at most (mu t)^n/n!, and that of n arrivals at most (lam t)^n/n!. "
    "Until it has had i services, the queue from state i moves as the unrestricted walk does.",
    "The quantities are defined.",
    source="Markov's inequality for the factorial moments of a Poisson variable",
    instances=[
        Formula(
            "Abs(Transition(i, j, t, lam, 1) - Unrestricted(j - i, t, lam, 1)) <= t^i/factorial(i)",
            {"i": "integer [1, 6]", "j": "integer [0, 6]", **_SMALL},
        )
    ],
)
WALK = formula(
    "the walk by Bessel functions",
    "Unrestricted(k, t, lam, mu) == exp(-(lam + mu)*t)*(lam/mu)^(k/2)*besseli(Abs(k), 2*sqrt(lam*mu)*t)",
    {"k": "integer", **_DOMAIN},
    source="Feller, An Introduction to Probability Theory II, II.7",
)
WAY_UP = principle(
    "tail of an upward passage",
    "The density and the complementary cdf of the time to leave a finite set of states decay exponentially.",
    "A way out can be reached from each state.",
    source="Neuts, Matrix-Geometric Solutions in Stochastic Models, 2.2",
    instances=[Formula("1 - PassageCDF(0, 2, t, 1, 1) <= 2*exp(-t/3)", {"t": "[0, 20]"})],
)
STEPS = principle(
    "limit of the uniformized chain",
    "StepTransition(n, i, j, p) tends to (1 - r) r^j with r = p/(1 - p) if p < 1/2, and to 0 otherwise.",
    "0 < p < 1, so that the chain is irreducible and aperiodic.",
    source="Feller, An Introduction to Probability Theory I, XV.7, with the geometric solution of detailed balance",
    instances=[Formula("Abs(StepTransition(60, 1, j, 1/5) - 3/4^(j + 1)) < 1/10^6", {"j": "integer [0, 4]"})],
)
STATIONARY_MOMENTS = principle(
    "convergence of moments",
    "Each moment of the queue length tends to that of the geometric stationary law, which is finite.",
    "lam < mu.",
    source="Meyn and Tweedie, Advances in Applied Probability 25 (1993), 518-548, Theorem 6.1",
    instances=[Formula("Abs(Moment(2, i, 30, 1, 4) - 5/9) < 1/10^6", {"i": "integer [0, 3]"})],
)
MOMENTS = formula(
    "moment equations",
    "Derivative(Moment(r, i, t, lam, mu), t) == Sum(binomial(r, k)*(lam + (-1)^(r - k)*mu)*Moment(k, i, t, lam, mu),"
    " (k, 0, r - 1)) - (-1)^r*mu*Transition(i, 0, t, lam, mu)",
    {"r": "integer [1, 8]", "i": "integer [0, oo)", **_DOMAIN},
    source="The forward Kolmogorov equations",
)


def _require_defined(expansion: Expansion, node: Call) -> None:
    *integers, time, lam, mu = node.args
    tests = [call("Ge", time, 0), call("Gt", lam, 0), call("Gt", mu, 0)]
    tests += [call("Lt", lam, mu)] * (node.head == "Autocorrelation")
    tests += [call("Ge", integer, 0) for integer in integers if node.head != "Unrestricted"]
    whole = all(expansion.case.is_integer(expansion.normal(integer)) for integer in integers)
    if not whole or not all(map(expansion.holds, tests)):
        raise Stuck(f"{node.head} is not known to be defined near the limit")


@expands("Moment", order=40)
def _moment_of_any_order(expansion: Expansion, node: Call) -> Series | None:
    case, (r, i, time, lam, mu) = expansion.case, node.args
    if expansion.moves(r, i, lam, mu) or case.normal(r).integer is not None or not expansion.grows(time):
        return None
    _require_defined(expansion, node)
    case.require(mu - lam, ">", "the limit of a moment of any order")
    case.use(STATIONARY_MOMENTS)
    j = case.fresh("j")
    moment = case.normal(call("Sum", j**r * (1 - lam / mu) * (lam / mu) ** j, j, 0, INFINITY))
    return replace(expansion.roughly(case.number(0)) + moment, real=True)


@expands(*QUEUE[:8])
def _quantity(expansion: Expansion, node: Call) -> Series | None:
    case, (*states, time, lam, mu) = expansion.case, node.args
    _require_defined(expansion, node)
    states = [expansion.reduced(state) if expansion.moves(state) else state for state in states]
    node = call(node.head, *states, time, lam, mu)
    if not expansion.moves(node):
        return expansion(node)
    if expansion.moves(*states) and not expansion.moves(time, lam, mu):
        return _far_states(expansion, node)
    limits = [expansion(argument).settled() for argument in (time, lam, mu)]
    if not expansion.moves(*states):
        if all(found and case.decide(found[0], ">") for found in limits[1:]) and limits[0]:
            inside = node.head != "Autocorrelation" or case.decide(limits[1][0] - limits[2][0], "<")  # type: ignore[index]
            if inside and (expansion.moves(lam, mu) or case.decide(limits[0][0], ">")):
                case.use(rates.ANALYTIC)
                return near_its_value(expansion, node)
        if not expansion.moves(lam, mu):
            t = case.fresh("t")
            return replace(_in_time(expansion, call(node.head, *states, t, lam, mu), t, time), real=True)
    if node.head == "Moment" and expansion.normal(states[0]).integer is None:
        return None
    if expansion.holds(call("Eq", time, 0)):
        return expansion(expansion.reduced(call(node.head, *states, 0, lam, mu)))
    if not expansion.moves(*states, load := expansion.reduced(lam / mu)) and expansion.grows(mu * time):
        # A common factor of the rates is a scale of time.
        rescaled = call(node.head, *states, mu * time, load, 1)
        return expansion(mu * rescaled if node.head == "PassageDensity" else rescaled)
    if node.head == "Unrestricted":
        return _walk(expansion, node)
    return rates.by_transform(expansion, node)


def _in_time(expansion: Expansion, function: Call, t: Symbol, time: Expr) -> Series:
    """The time is positive, and tends to 0 or to oo."""
    case = expansion.case
    if not expansion.grows(time):
        tree = at_the_start(case, function, t, expansion.size)
    elif function.head.startswith("Passage") and case.decide(function.args[0] - function.args[1], "<"):
        case.use(WAY_UP)
        tree = int(function.head == "PassageCDF") + big_o(t ** (-10 * expansion.size))
    elif function.head.startswith("Passage") and case.decide(function.args[0] - function.args[1], "=="):
        tree = ONE if function.head == "PassageCDF" else ZERO
    else:
        tree = _long_run(expansion, function, t)
    with expansion.finer(2):
        return expansion(substitute(tree, {t.name: time}))


def _long_run(expansion: Expansion, function: Call, t: Symbol) -> Expr:
    case = expansion.case
    if expansion.hasty:
        return in_the_long_run(case, function, t, 1)
    # New roots of the rates start the case afresh, which is cheaper before the transform is found than after.
    for node in walk(function):
        if (
            isinstance(node, Call)
            and node.head in QUEUE[:8]
            and (product := node.args[-2] * node.args[-1]).free <= function.free - {t.name}
        ):
            with suppress(Stuck, Split), case.attempt():
                case.normal(product ** Fraction(1, 4))
    return in_the_long_run(case, function, t, expansion.size)


@expands("Sum", "Integral", "Convolution", "Derivative", order=10)
def _function_of_time(expansion: Expansion, node: Call) -> Series | None:
    """An operator on the queue's quantities, as a whole, where the variable is the time."""
    if not has_queue(node) or expansion.side < 0 or not (expansion.point is None or expansion.point.is_zero):
        return None
    t = expansion.case.fresh("t")
    function = substitute(node, {expansion.x.name: t})
    assert isinstance(function, Call)
    if node in expansion.defined:
        expansion.case.trust(function)
    return _in_time(expansion, function, t, expansion.x)


@expands("Laplace", order=10)
def _transform_at_infinity(expansion: Expansion, node: Call) -> Series | None:
    """The integral converges at large s, wherever the singularities may be."""
    body, t, s = node.args
    assert isinstance(t, Symbol)
    if not has_queue(body) or (t != expansion.x and expansion.moves(body)) or not expansion.grows(s):
        return None
    time = expansion.case.fresh("t")
    tree, point = at_large_s(expansion.case, substitute(body, {t.name: time}), time)
    return expansion(substitute(tree, {point.name: s})) if expansion(s).real else None


def _walk(expansion: Expansion, node: Call) -> Series:
    expansion.case.use(WALK)
    values = dict(zip(("k", "t", "lam", "mu"), node.args, strict=True))
    return replace(expansion(substitute(WALK.formulas[0].goals[0].statement.args[1], values)), real=True)


def _far_states(expansion: Expansion, node: Call) -> Series | None:
    *states, t, lam, mu = node.args
    if node.head == "Unrestricted":
        return _walk(expansion, node)

    def jumps(count: Expr) -> Expr:
        return big_o((1 + (lam + mu) * t) ** count / call("factorial", count))

    i, j = states
    expansion.case.use(FAR_STATES)
    if node.head in ("Transition", "ZeroAvoiding") and expansion.grows(i):
        return expansion(call("Unrestricted", j - i, t, lam, mu) + jumps(i))
    if node.head in ("Transition", "ZeroAvoiding", "PassageCDF", "PassageDensity"):
        # A density is at most a rate times the probability of being one step away.
        distance = call("Abs", j - i)
        return expansion(jumps(distance - 1)) if expansion.grows(distance) else None
    if not expansion.moves(i) and expansion.case.normal(i).constant == 1 and expansion.grows(j):
        return expansion(j + (lam - mu) * t + jumps(j))
    return None


@expands("Derivative", order=20)
def _slope_of_moments(expansion: Expansion, node: Call) -> Series | None:
    """Each moment gives way to its tangent, whose slope the moment equations give."""
    case, (body, variable, order, at) = expansion.case, node.args
    if order != ONE or not has_queue(body):
        return None
    u = case.fresh("u")

    def with_tangents(expr: Expr) -> Expr:
        if not isinstance(expr, Call) or expr.head in BINDERS:
            return expr
        if expr.head not in ("Moment", "FactorialMoment") or expr.args[2] != u:
            return map_args(expr, with_tangents)
        r, i, _, lam, mu = expr.args
        if (
            u.name in call("Add", r, i, lam, mu).free
            or (count := expansion.normal(r).integer) is None
            or not 0 < count <= 8
        ):
            return expr
        case.use(MOMENTS)
        weights = (
            {count: 1} if expr.head == "Moment" else {k: int(fmpz.stirling_s1(count, k)) for k in range(1, count + 1)}
        )
        slope = call("Add", *[weight * _moment_slope(k, i, at, lam, mu) for k, weight in weights.items()])
        return call(expr.head, r, i, at, lam, mu) + slope * (u - at)

    with under(case, u):
        slope = differentiate(case, with_tangents(substitute(body, dict.fromkeys(variable.free, u))), u)
    tree = substitute(slope, {u.name: at})
    return None if "Derivative" in heads(tree) else expansion(tree)


def _moment_slope(r: int, i: Expr, t: Expr, lam: Expr, mu: Expr) -> Expr:
    moments = [call("Moment", k, i, t, lam, mu) if k else ONE for k in range(r)]
    terms = [comb(r, k) * (lam + (-1) ** (r - k) * mu) * moment for k, moment in enumerate(moments)]
    return call("Add", *terms) - (-1) ** r * mu * call("Transition", i, 0, t, lam, mu)


@expands("StepTransition")
def _steps(expansion: Expansion, node: Call) -> Series | None:
    case, (n, i, j, p) = expansion.case, node.args
    if (
        expansion.moves(i, j, p)
        or not expansion.grows(n)
        or not all(case.is_integer(expansion.normal(v)) for v in (n, i, j))
    ):
        return None
    if not all(map(case.holds, (call("Ge", i, 0), call("Ge", j, 0), call("Gt", p, 0), call("Lt", p, 1)))):
        return None
    case.use(STEPS)
    ratio = p / (1 - p)
    return expansion.roughly(case.normal((1 - ratio) * ratio**j if case.decide(2 * p - 1, "<") else ZERO))


@expands("ArrivalTransition")
def _arrivals(expansion: Expansion, node: Call) -> Series | None:
    """Its limit has a rule of its own."""
    case, (n, *others) = expansion.case, node.args
    if expansion.moves(*others) or not expansion.grows(n) or not case.is_integer(expansion.normal(n)):
        return None
    return expansion.roughly(
        case.normal(call("Limit", call(node.head, expansion.x, *others), expansion.x, INFINITY, OVER_INTEGERS))
    )
