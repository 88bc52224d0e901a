"""Series of the gamma function and its relatives: Stirling's at infinity, Taylor's and Laurent's elsewhere."""

from __future__ import annotations

from fractions import Fraction
from math import factorial

from flint import fmpq

from mm1sym.language.tree import ONE, PI, ZERO, Call, Expr, Number, call
from mm1sym.proof.forms.gamma import off_poles
from mm1sym.proof.kernel.ring import fraction
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.limits.expansion import Expansion, big_o, expands, polynomial
from mm1sym.proof.limits.series import Series

STIRLING = principle(
    "Stirling's series",
    "log gamma(z) has the asymptotic expansion (z - 1/2) log z - z + log(2 pi)/2 + the sum of "
    "B_2k/(2k (2k - 1) z^(2k - 1)). Those of digamma(z) and of zeta(s, z) are the Euler-Maclaurin series likewise.",
    "z tends to infinity, and its angle to 0.",
    source="NIST Digital Library of Mathematical Functions, 5.11.1, 5.11.2 and 25.11.43",
    instances=[
        Formula(
            "Abs(log(gamma(z)) - (z - 1/2)*log(z) + z - log(2*pi)/2 - 1/(12*z)) < 1/(360*z^3)", {"z": "integer [1, 12]"}
        ),
        Formula("Abs(digamma(z) - log(z) + 1/(2*z) + 1/(12*z^2)) < 1/(120*z^4)", {"z": "integer [1, 12]"}),
    ],
)

HALF = Number(Fraction(1, 2))
EULER_GAMMA = call("EulerGamma")


def _bernoulli(expansion: Expansion) -> list[tuple[int, Fraction]]:
    return [(2 * k, fraction(fmpq.bernoulli(2 * k))) for k in range(1, expansion.size // 2 + 2)]


def _regular_point(expansion: Expansion, u: Expr) -> Term | None:
    """The limit of u; None if that is a pole of gamma, or is -oo."""
    case, found = expansion.case, expansion(u).settled()
    if found is None:
        if expansion.grows(-u):
            return None
        raise Stuck("the argument of gamma tends to infinity off the real axis")
    a = found[0]
    if off_poles(case, a, generically=False) or (case.is_real(a) and case.decide(a, ">")):
        return a
    if case.is_integer(a):
        return None
    raise Stuck("the argument of gamma may tend to a pole")


def _hurwitz(k: int, a: Term) -> Expr:
    return call("zeta", k) if a.constant == 1 else call("zeta", k, a.expr())


@expands("gamma")
def _gamma(expansion: Expansion, node: Call) -> Series:
    (u,) = node.args
    if expansion.grows(u):
        expansion.case.use(STIRLING)
        tail = u**-1 * polynomial([Number(b / (k * (k - 1))) for k, b in _bernoulli(expansion)], u**-2)
        with expansion.finer(3):
            main = expansion(call("exp", (u - HALF) * call("log", u) - u))
        return main * expansion(call("sqrt", 2 * PI) * call("exp", tail))
    if (a := _regular_point(expansion, u)) is None:
        return expansion(PI / (call("sin", PI * u) * call("gamma", 1 - u)))
    slopes = [Fraction((-1) ** k, k) * _hurwitz(k, a) for k in range(2, expansion.size)]
    exponent = polynomial([ZERO, call("digamma", a.expr()), *slopes], u - a.expr())
    return expansion(call("gamma", a.expr()) * call("exp", exponent))


@expands("digamma")
def _digamma(expansion: Expansion, node: Call) -> Series:
    (u,) = node.args
    if expansion.grows(u):
        expansion.case.use(STIRLING)
        tail = u**-2 * polynomial([Number(b / k) for k, b in _bernoulli(expansion)], u**-2)
        return expansion(call("log", u) - 1 / (2 * u) - tail)
    if (a := _regular_point(expansion, u)) is None:
        return expansion(call("digamma", 1 - u) - PI * call("cos", PI * u) / call("sin", PI * u))
    slopes = [(-1) ** k * _hurwitz(k, a) for k in range(2, expansion.size + 1)]
    return expansion(polynomial([call("digamma", a.expr()), *slopes], u - a.expr()))


@expands("factorial", "catalan", "beta", "harmonic")
def _by_definition(expansion: Expansion, node: Call) -> Series | None:
    match node:
        case Call("factorial", (n,)):
            return expansion(call("gamma", n + 1))
        case Call("catalan", (n,)):
            return expansion(4**n * call("gamma", n + HALF) / (call("sqrt", PI) * call("gamma", n + 2)))
        case Call("beta", (a, b)):
            return expansion(call("gamma", a) * call("gamma", b) / call("gamma", a + b))
        case Call("harmonic", (n, s)) if not expansion.holds(call("Eq", s, 1)):
            return expansion(call("zeta", s) - call("zeta", s, n + 1))
    return expansion(call("digamma", node.args[0] + 1) + EULER_GAMMA)


@expands("binomial", "rf", "ff")
def _quotient_of_gammas(expansion: Expansion, node: Call) -> Series:
    case, (a, k) = expansion.case, node.args
    if not expansion.moves(k) and (count := case.normal(k).integer) is not None and 0 <= count <= 20:
        factors = [a + step if node.head == "rf" else a - step for step in range(count)]
        return expansion(call("Mul", Fraction(1, factorial(count) if node.head == "binomial" else 1), *factors))
    if node.head == "rf":
        return expansion(call("gamma", a + k) * (1 / call("gamma", a)))
    if not expansion.moves(a) and expansion.grows(k) and case.is_integer(expansion.normal(k)):
        falling: Expr = (-ONE) ** k * call("rf", -a, k)
    else:
        falling = call("gamma", a + 1) / call("gamma", expansion.reduced(a - k + 1))
    return expansion(falling / call("gamma", k + 1) if node.head == "binomial" else falling)


@expands("zeta")
def _zeta(expansion: Expansion, node: Call) -> Series | None:
    case, s, a = expansion.case, node.args[0], (*node.args, ONE)[1]
    if not expansion.moves(s):
        if not expansion.grows(a):
            return None
        case.use(STIRLING)
        weights = [b / factorial(k) * call("rf", s, k - 1) for k, b in _bernoulli(expansion)]
        return expansion.through(a ** (1 - s) * (1 / (s - 1) + 1 / (2 * a) + a**-2 * polynomial(weights, a**-2)), node)
    if expansion.moves(a) or not case.knows(a, ">"):
        return None
    if expansion.grows(s):
        terms = [(a + k) ** -s for k in range(expansion.size)]
        return expansion.through(call("Add", *terms, big_o((a + expansion.size) ** -s)), node)
    if (found := expansion(s).settled()) is None or not case.decide(found[0] - 1, "=="):
        return None
    constant = EULER_GAMMA if a == ONE else -call("digamma", a)
    return expansion(1 / (s - 1) + constant + big_o(s - 1))
