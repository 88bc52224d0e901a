"""What a user would write without mm1sym: sympy.simplify under a time cap, then sample points in mpmath."""

import signal
from contextlib import contextmanager, suppress
from functools import reduce
from itertools import islice
from operator import mul

import mpmath as mp
import sympy as sp

from mm1sym.language.tree import INFINITY, RELATIONS, ZERO, Call, Number, Symbol, call, heads, map_args, substitute
from mm1sym.model.base import Named
from mm1sym.model.from_tree import from_tree, symbol_for
from mm1sym.numeric.sampling import Sampler
from tests.benchmarks.transition import bessel_series

SIMPLIFY_SECONDS = 5
POINTS_SECONDS = 20
POINTS, DIGITS = 25, 30


class OutOfTime(BaseException):
    """Not an Exception, which SymPy catches in places."""


@contextmanager
def cpu_cap(seconds):
    def stop(signum, frame):
        raise OutOfTime

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds, 0.5)
    try:
        with suppress(OutOfTime):
            yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def with_integrals(tree):
    match tree := map_args(tree, with_integrals):
        case Call("Laplace", (body, t, s)):
            u = Symbol(f"#{t.name}")
            return call("Integral", call("exp", -s * u) * substitute(body, {t.name: u}), u, ZERO, INFINITY)
        case Call("Convolution", (f, g, t, at)):
            u = Symbol(f"#{tree.size}")
            return call("Integral", substitute(f, {t.name: at - u}) * substitute(g, {t.name: u}), u, ZERO, at)
    return tree


def simplify_proves(goal):
    """The queue's quantities are unknown functions to SymPy, and a symbol has what it can hold of its domain."""
    if goal.statement.head not in RELATIONS:
        return False
    # A statement that SymPy cannot hold, or on which it raises, is not proved by it.
    with cpu_cap(SIMPLIFY_SECONDS), suppress(Exception):
        symbols = {name: symbol_for(name, domain) for name, domain in goal.variables.items()}
        left, right = (from_tree(with_integrals(side), symbols) for side in goal.statement.args)
        difference = (left - right).replace(
            lambda node: isinstance(node, Named), lambda node: sp.Function(f"{type(node).__name__}_")(*node.args)
        )
        return sp.Rel(sp.simplify(difference), 0, RELATIONS[goal.statement.head]) is sp.true
    return False


def unrestricted(k, t, lam, mu):
    return mp.exp(-(lam + mu) * t) * (lam / mu) ** (k / 2) * mp.besseli(abs(k), 2 * t * mp.sqrt(lam * mu))


def transition(i, j, t, lam, mu):
    return bessel_series(int(i), int(j), t, lam, mu) if t else mp.mpf(i == j)


def passage_density(i, j, t, lam, mu):
    return (i - j) / t * unrestricted(j - i, t, lam, mu)


def moment(weight):
    return lambda r, i, *rest: mp.nsum(lambda j: weight(j, r) * transition(i, j, *rest), [0, mp.inf])


SAME_NAME = "exp log sqrt sin cos tan factorial binomial gamma erf erfc besseli floor re im"
FUNCTIONS = {
    **{name: getattr(mp, name) for name in SAME_NAME.split()},
    "Add": lambda *parts: mp.fsum(parts),
    "Mul": lambda *parts: reduce(mul, parts),
    "Neg": lambda x: -x,
    "Div": lambda a, b: a / b,
    "Pow": mp.power,
    "Abs": abs,
    "Min": min,
    "Max": max,
    "pi": lambda: +mp.pi,
    "oo": lambda: mp.inf,
    "chebyshevt": mp.chebyt,
    "chebyshevu": mp.chebyu,
    "catalan": lambda n: mp.binomial(2 * n, n) / (n + 1),
    "KroneckerDelta": lambda i, j: mp.mpf(i == j),
    "Unrestricted": unrestricted,
    "Transition": transition,
    "ZeroAvoiding": lambda i, j, t, lam, mu: (
        unrestricted(j - i, t, lam, mu) - (lam / mu) ** j * unrestricted(-i - j, t, lam, mu)
    ),
    "PassageDensity": passage_density,
    "PassageCDF": lambda i, j, t, *rates: mp.quad(lambda u: passage_density(i, j, u, *rates), [0, t]),
    "Moment": moment(mp.power),
    "FactorialMoment": moment(mp.ff),
}
KNOWN = {*FUNCTIONS, *RELATIONS, "Sum", "Integral", "Derivative", "Laplace", "Convolution"}


def can_evaluate(goal):
    return heads(goal.statement) <= KNOWN and all(d.kind in ("real", "integer") for d in goal.variables.values())


def value(tree, point):
    match tree:
        case Number(number):
            return mp.mpf(number.numerator) / number.denominator
        case Symbol(name):
            return point[name]
        case Call("Sum" | "Integral" | "Derivative" as head, (body, Symbol(name), *outside)):
            a, b = (value(part, point) for part in outside)

            def function(x):
                return value(body, {**point, name: mp.mpf(x)})

            if head == "Derivative":
                return mp.diff(function, b, int(a))
            if head == "Sum" and mp.isfinite(b - a):
                return mp.fsum(map(function, range(int(a), int(b) + 1)))
            return (mp.nsum if head == "Sum" else mp.quad)(function, [a, b])
    return FUNCTIONS[tree.head](*[value(part, point) for part in tree.args])


def sample_points(goal):
    return list(islice(Sampler(goal).points(), POINTS))


def spot_check(goal, points):
    """Only its cost is measured. The cap makes that a lower bound."""
    with cpu_cap(POINTS_SECONDS), mp.workdps(DIGITS):
        for point in points:
            with suppress(ArithmeticError, ValueError, TypeError, KeyError, mp.libmp.NoConvergence):
                values = {name: value(tree, {}) for name, tree in point.items()}
                for side in goal.statement.args:
                    value(with_integrals(side), values)
