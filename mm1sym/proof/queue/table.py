"""The table of transforms: all that is taken on trust about the queue, besides the definitions of its quantities.

tests/proof/test_queue_table.py derives the table from the Kolmogorov equations.
"""

from __future__ import annotations

from mm1sym.language.tree import Call, Expr, Symbol, call, fresh_symbol
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Trusted, formula
from mm1sym.proof.queue.frame import Frame, transform
from mm1sym.proof.queue.pieces import linear, speed

_STATE = "integer [0, oo)"
_RATES = {"lam": "positive", "mu": "positive"}
_SOURCE = "The Kolmogorov equations; see Abate and Whitt, Advances in Applied Probability 20 (1988), 145-178"


def _entry(name: str, quantity: str, value: str, states: dict[str, str], *assume: str) -> Trusted:
    text = f"Laplace({quantity}, t, (1 - z)*(mu - lam*z)/z) == {value}"
    variables = {**states, **_RATES, "z": "(0, 1)"}
    return formula(f"transform of {name}", text, variables, ("lam*z < mu", *assume), source=_SOURCE)


_WALK = "(lam*z/mu)^Max(j - i, 0)*z^Max(i - j, 0)"
UNRESTRICTED = _entry(
    "the unrestricted walk",
    "Unrestricted(k, t, lam, mu)",
    "z/(mu - lam*z^2)*(lam*z/mu)^Max(k, 0)*z^Max(-k, 0)",
    {"k": "integer"},
)
ZERO_AVOIDING = _entry(
    "the zero-avoiding probability",
    "ZeroAvoiding(i, j, t, lam, mu)",
    f"z/(mu - lam*z^2)*({_WALK} - z^i*(lam*z/mu)^j)",
    {"i": _STATE, "j": _STATE},
)
TRANSITION = _entry(
    "the transition probability",
    "Transition(i, j, t, lam, mu)",
    f"z/(mu - lam*z^2)*({_WALK} + z^(i + 1)*(lam*z/mu)^j*(1 - lam*z/mu)/(1 - z))",
    {"i": _STATE, "j": _STATE},
)
DOWNWARD = _entry(
    "a downward passage", "PassageDensity(i, j, t, lam, mu)", "z^(i - j)", {"i": _STATE, "j": _STATE}, "i > j"
)
UPWARD = _entry(
    "an upward passage",
    "PassageDensity(i, j, t, lam, mu)",
    "(lam*z/mu)^(j - i)*(1 - z + z*(1 - lam*z/mu)*(lam*z^2/mu)^i)/(1 - z + z*(1 - lam*z/mu)*(lam*z^2/mu)^j)",
    {"i": _STATE, "j": _STATE},
    "i < j",
)
BESSEL = formula(
    "transform of a modified Bessel function",
    "Laplace(besseli(n, b*t), t, b*(z + 1/z)/2) == 2*z^(Max(n, -n) + 1)/(b*(1 - z^2))",
    {"n": "integer", "b": "positive", "z": "(0, 1/2)"},
    source="Abramowitz and Stegun, Handbook of Mathematical Functions, 29.3.59",
)

ORDINARY_BESSEL = formula(
    "transform of an ordinary Bessel function",
    "Laplace(besselj(n, b*t), t, b*(1/z - z)/2) == 2*z*z^Max(n, 0)*(-z)^Max(-n, 0)/(b*(1 + z^2))",
    {"n": "integer", "b": "positive", "z": "(0, 1/2)"},
    source="Abramowitz and Stegun, Handbook of Mathematical Functions, 29.3.56",
)

_TIME = {**_RATES, "t": "[0, oo)"}
_DEFINITION = "The definition"
MOMENT = formula(
    "moment",
    "Moment(r, i, t, lam, mu) == Sum(j^r*Transition(i, j, t, lam, mu), (j, 0, oo))",
    {"r": _STATE, "i": _STATE, **_TIME},
    source=_DEFINITION,
)
FACTORIAL_MOMENT = formula(
    "factorial moment",
    "FactorialMoment(r, i, t, lam, mu) == Sum(ff(j, r)*Transition(i, j, t, lam, mu), (j, r, oo))",
    {"r": _STATE, "i": _STATE, **_TIME},
    source=_DEFINITION,
)
AUTOCORRELATION = formula(
    "autocorrelation",
    "Autocorrelation(t, lam, mu)"
    " == (1 - lam/mu)^3*Sum(i*(lam/mu)^(i - 1)*Moment(1, i, t, lam, mu), (i, 1, oo)) - lam/mu",
    _TIME,
    ["lam < mu"],
    source="The definition, with the geometric stationary law",
)


def rates(case: Case, node: Call, t: Symbol) -> tuple[Term, Term]:
    """The rates that a quantity has when its time is t itself."""
    *integers, time, lam, mu = node.args
    if any(t.name in argument.free for argument in (*integers, lam, mu)):
        raise Stuck(f"{shown(node)} has {t.name} in a state or a rate")
    scale = speed(case, time, t)
    return scale * case.normal(lam), scale * case.normal(mu)


def arguments(case: Case, node: Call, t: Symbol) -> tuple[list[Term], Term, Term]:
    """The states and orders of a quantity, and its rates."""
    lam, mu = rates(case, node, t)
    return [case.normal(integer) for integer in node.args[:-3]], lam, mu


def _look_up(frame: Frame, lemma: Trusted, s: Term, lam: Term, mu: Term, **states: Term) -> Term:
    case = frame.case
    if not (case.decide(lam, ">") and case.decide(mu, ">")):
        raise Stuck("a rate is not positive")
    z = frame.root(s, lam, mu)
    frame.assume_positive(z, 1 - z, mu - lam * z, mu - lam * z**2)
    return _defined(case, case.apply(lemma, lam=lam, mu=mu, z=z, **states))


def _defined(case: Case, value: Expr) -> Term:
    case.trust(value)
    return case.normal(value)


@transform("Unrestricted")
def _walk(frame: Frame, node: Call, t: Symbol, s: Term) -> Term:
    (k,), lam, mu = arguments(frame.case, node, t)
    return _look_up(frame, UNRESTRICTED, s, lam, mu, k=k)


@transform("Transition", "ZeroAvoiding")
def _probability(frame: Frame, node: Call, t: Symbol, s: Term) -> Term:
    (i, j), lam, mu = arguments(frame.case, node, t)
    return _look_up(frame, TRANSITION if node.head == "Transition" else ZERO_AVOIDING, s, lam, mu, i=i, j=j)


@transform("PassageDensity", "PassageCDF")
def _passage(frame: Frame, node: Call, t: Symbol, s: Term) -> Term:
    case = frame.case
    (i, j), lam, mu = arguments(case, node, t)
    if case.decide(i - j, "=="):
        value = case.number(int(node.head == "PassageCDF"))
    elif case.decide(i - j, ">"):
        value = _look_up(frame, DOWNWARD, s, lam, mu, i=i, j=j)
    else:
        value = _look_up(frame, UPWARD, s, lam, mu, i=i, j=j)
        # The time to leave a finite set of states has an exponential tail.
        frame.known_divisors.append((value.denominator, frame.s - s))
    return value.over(s if node.head == "PassageCDF" else speed(case, node.args[2], t))


@transform("Moment", "FactorialMoment", "Autocorrelation")
def _by_definition(frame: Frame, node: Call, t: Symbol, s: Term) -> Term:
    integers, lam, mu = arguments(frame.case, node, t)
    lemma = {"Moment": MOMENT, "FactorialMoment": FACTORIAL_MOMENT, "Autocorrelation": AUTOCORRELATION}[node.head]
    case = frame.case
    with case.bind(fresh_symbol("t", case.variables), lemma.formulas[0].goals[0].variables["t"]) as time:
        tree = case.apply(lemma, t=time, lam=lam, mu=mu, **dict(zip(("r", "i"), integers, strict=False)))
        return frame.of(tree, time, s)


@transform("besseli", "besselj")
def _bessel(frame: Frame, node: Call, t: Symbol, s: Term) -> Term | None:
    case, (order, argument) = frame.case, node.args
    if t.name in order.free or not case.is_integer(order):
        return None
    b, start = linear(case, argument, t)
    if not start.is_zero or not case.is_real(b) or case.decide(b, "=="):
        return None
    sign, b = (case.number(1), b) if case.decide(b, ">") else (case.normal(call("Pow", -1, order)), -b)
    modified = node.head == "besseli"
    z = frame.root(s - b, b / 2, b / 2) if modified else frame.root(s, -b / 2, b / 2)
    frame.assume_positive(z, 1 - 2 * z)
    return sign * _defined(case, case.apply(BESSEL if modified else ORDINARY_BESSEL, n=order, b=b, z=z))
