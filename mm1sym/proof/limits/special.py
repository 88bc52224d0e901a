"""Series of Bessel, error and other special functions: at infinity, at 0, and at the points where they are analytic."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import factorial, prod

from mm1sym.language.tree import ONE, PI, Call, Expr, Number, call, heads, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.limits.expansion import Expansion, big_o, expands, polynomial
from mm1sym.proof.limits.gamma import EULER_GAMMA, HALF
from mm1sym.proof.limits.scales import UNIT
from mm1sym.proof.limits.series import Series

HANKEL = principle(
    "Hankel's expansions",
    "besseli(n, z) and besselk(n, z) are exp(z)/sqrt(2 pi z) and exp(-z) sqrt(pi/(2 z)) times the asymptotic series "
    "with the terms (-1)^k a_k/z^k and a_k/z^k, where a_k = (4 n^2 - 1)(4 n^2 - 9)...(4 n^2 - (2 k - 1)^2)/(k! 8^k). "
    "The same terms, by parity, multiply the cosine and the sine in besselj(n, z).",
    "The order is fixed, and z tends to oo.",
    source="NIST Digital Library of Mathematical Functions, 10.17.3, 10.40.1 and 10.40.2",
    instances=[
        Formula("Abs(sqrt(2*pi*z)*exp(-z)*besseli(1, z) - 1 + 3/(8*z)) < 1/z^2", {"z": "integer [5, 12]"}),
        Formula("Abs(sqrt(2*z/pi)*exp(z)*besselk(1, z) - 1 - 3/(8*z)) < 1/z^2", {"z": "integer [5, 12]"}),
    ],
)
BESSEL_SERIES = principle(
    "power series of a Bessel function",
    "The power series of besseli(n, z) and besselj(n, z) are asymptotic as z tends to 0, and as n tends to oo. "
    "At 0, besselk(n, z) begins with gamma(n) (2/z)^n/2 for n > 0, and with -log(z/2) - EulerGamma for n = 0.",
    "The other argument stays bounded.",
    source="NIST Digital Library of Mathematical Functions, 10.2.2, 10.25.2, 10.30.2 and 10.31.2",
    instances=[Formula("Abs(besseli(n, 2)*factorial(n) - 1 - 1/(n + 1)) < 1/n^2", {"n": "integer [2, 40]"})],
)
GAMMA_TAIL = principle(
    "expansion of the incomplete gamma function",
    "uppergamma(a, z) is z^(a - 1) exp(-z) times the asymptotic series 1 + (a - 1)/z + (a - 1)(a - 2)/z^2 + ..., "
    "and erfc(z) is uppergamma(1/2, z^2)/sqrt(pi).",
    "a is fixed, and z tends to oo.",
    source="NIST Digital Library of Mathematical Functions, 8.11.2 and 7.12.1",
    instances=[Formula("Abs(sqrt(pi)*z*exp(z^2)*erfc(z) - 1 + 1/(2*z^2)) < 3/(4*z^4)", {"z": "[1, 9]"})],
)

LEADING_COEFFICIENTS = principle(
    "leading coefficients",
    "The leading coefficient at degree n is 2^(n - 1) for chebyshevt, 2^n for chebyshevu and hermite, "
    "binomial(2 n, n)/2^n for legendre, and (-1)^n/n! for laguerre.",
    "n is a positive integer.",
    source="NIST Digital Library of Mathematical Functions, Table 18.3.1",
    instances=[
        Formula(f"Abs({name}(n, 10^6)/10^(6*n)/({leading}) - 1) < 1/1000", {"n": "integer [1, 6]"})
        for name, leading in (
            ("chebyshevt", "2^(n - 1)"),
            ("chebyshevu", "2^n"),
            ("hermite", "2^n"),
            ("legendre", "binomial(2*n, n)/2^n"),
            ("laguerre", "(-1)^n/factorial(n)"),
        )
    ],
)

MOST_DERIVATIVES = 5
BESSEL = ("besseli", "besselj", "besselk")
POLYNOMIALS = ("chebyshevt", "chebyshevu", "legendre", "laguerre", "hermite")
ANALYTIC = (*BESSEL, *POLYNOMIALS, "erf", "erfc", "uppergamma", "lowergamma", "zeta", "LambertW")


def _vanishes(expansion: Expansion, u: Expr) -> bool:
    found = expansion(u).settled()
    return found is not None and expansion.case.decide(found[0], "==")


def _rising(start: Expr, count: int) -> Expr:
    return prod((start + step for step in range(count)), start=ONE)


@expands(*BESSEL)
def _bessel(expansion: Expansion, node: Call) -> Series | None:
    case, (n, u) = expansion.case, node.args
    if not expansion.moves(n) and expansion.grows(u) and expansion(u).real:
        case.use(HANKEL)
        return expansion.through(_hankel(node.head, n, u, expansion.size), node)
    if node.head == "besselk":
        return _macdonald_at_zero(expansion, n, u)
    if not (expansion.grows(n) and expansion(u).settled() if expansion.moves(n) else _vanishes(expansion, u)):
        return None
    if not expansion.moves(n) and case.is_integer(n) and case.decide(n, "<"):
        return expansion(call(node.head, -n, u) * (-ONE if node.head == "besselj" else ONE) ** n)
    if not (
        expansion.moves(n) or case.is_integer(n) or case.knows(n + 1, ">") or case.knows(call("sin", PI * n), "!=")
    ):
        return None
    case.use(BESSEL_SERIES)
    square = (u / 2) ** 2 if node.head == "besseli" else -((u / 2) ** 2)
    terms = [square**k / (factorial(k) * _rising(n + 1, k)) for k in range(expansion.size + 1)]
    return expansion.through((u / 2) ** n / call("gamma", n + 1) * call("Add", *terms[:-1], big_o(terms[-1])), node)


def _hankel(head: str, n: Expr, u: Expr, size: int) -> Expr:
    weights: list[Expr] = [ONE]
    for k in range(1, 2 * size):
        weights.append(weights[-1] * (4 * n**2 - (2 * k - 1) ** 2) / (8 * k))
    if head == "besseli":
        return call("exp", u) / call("sqrt", 2 * PI * u) * polynomial(weights[:size], -1 / u)
    if head == "besselk":
        return call("exp", -u) * call("sqrt", PI / (2 * u)) * polynomial(weights[:size], 1 / u)
    even, odd = (polynomial(weights[start::2], -(u**-2)) for start in (0, 1))
    angle = u - n * PI / 2 - PI / 4
    return call("sqrt", 2 / (PI * u)) * (call("cos", angle) * even - call("sin", angle) * odd / u)


def _macdonald_at_zero(expansion: Expansion, n: Expr, u: Expr) -> Series | None:
    case = expansion.case
    if expansion.moves(n) or not case.is_real(n) or not _vanishes(expansion, u) or expansion(u).sign() <= 0:
        return None
    case.use(BESSEL_SERIES)
    if case.decide(n, "=="):
        return expansion(-call("log", u / 2) - EULER_GAMMA + big_o(u**2 * call("log", u)))
    order = call("Abs", n)
    return expansion(call("gamma", order) * (2 / u) ** order / 2) * expansion.roughly(case.number(1))


@expands("erf", "erfc")
def _error_function(expansion: Expansion, node: Call) -> Series | None:
    (u,) = node.args
    if not (series := expansion(u)).real:
        return None
    if series.wavers:
        return expansion.order(UNIT, real=True)
    if found := series.settled():
        if not found[0].is_zero:
            return None
        weights = [Number(Fraction(1, factorial(k) * (2 * k + 1))) for k in range(expansion.size)]
        erf = 2 * u / call("sqrt", PI) * polynomial(weights, -(u**2))
    else:
        erf = series.sign() * (1 - call("uppergamma", HALF, u**2) / call("sqrt", PI))
    with expansion.finer(1):
        return expansion(erf if node.head == "erf" else 1 - erf)


@expands("uppergamma", "lowergamma")
def _incomplete_gamma(expansion: Expansion, node: Call) -> Series | None:
    case, (a, u), steps = expansion.case, node.args, range(expansion.size)
    if expansion.moves(a):
        return None
    if expansion.grows(u):
        case.use(GAMMA_TAIL)
        head, tree = (
            "uppergamma",
            u ** (a - 1) * call("exp", -u) * polynomial([_rising(1 - a, k) for k in steps], -1 / u),
        )
    elif not _vanishes(expansion, u):
        return None
    elif node.head == "uppergamma" and case.knows(a, "=="):
        weights = [Number(Fraction(1, (k + 1) * factorial(k + 1))) for k in steps]
        head, tree = node.head, -call("log", u) - EULER_GAMMA + u * polynomial(weights, -u)
    elif case.knows(a, ">"):
        head, tree = "lowergamma", u**a * polynomial([1 / (factorial(k) * (a + k)) for k in steps], -u)
    else:
        return None
    return expansion.through(tree if head == node.head else call("gamma", a) - tree, node)


@expands("LambertW")
def _lambert(expansion: Expansion, node: Call) -> Series | None:
    u, *branch = node.args
    if branch:
        return None
    if expansion.grows(u):
        first, second = call("log", u), call("log", call("log", u))
        return expansion.through(first - second + second / first + big_o((second / first) ** 2), node)
    if not _vanishes(expansion, u):
        return None
    return expansion(
        u * polynomial([Number(Fraction((-k) ** (k - 1), factorial(k))) for k in range(1, expansion.size + 1)], u)
    )


@expands("fibonacci")
def _fibonacci(expansion: Expansion, node: Call) -> Series | None:
    if len(node.args) > 1 or not expansion.case.is_integer(expansion.normal(n := node.args[0])):
        return None
    golden = call("GoldenRatio")
    return expansion((golden**n - (-ONE) ** n * golden**-n) / call("sqrt", 5))


@expands("chebyshevt", "chebyshevu")
def _chebyshev_of_high_order(expansion: Expansion, node: Call) -> Series | None:
    n, u = node.args
    if not expansion.moves(n) or not expansion.case.is_integer(expansion.normal(n)) or not expansion(u).real:
        return None
    first = node.head == "chebyshevt"
    if expansion.holds(call("Lt", u, -1)) or expansion.holds(call("Eq", u, -1)):
        return expansion((-ONE) ** n * call(node.head, n, -u))
    if expansion.holds(call("Eq", u, 1)):
        return expansion(ONE if first else n + 1)
    if expansion.holds(call("Lt", u, 1)):
        angle = call("acos", u)
        return expansion(call("cos", n * angle) if first else call("sin", (n + 1) * angle) / call("sqrt", 1 - u**2))
    radical = call("sqrt", u**2 - 1)
    base = u + radical
    return expansion((base**n + base**-n) / 2 if first else (base ** (n + 1) - base ** -(n + 1)) / (2 * radical))


@expands(*POLYNOMIALS, order=60)
def _polynomial_at_infinity(expansion: Expansion, node: Call) -> Series | None:
    case, n, u = expansion.case, node.args[0], node.args[-1]
    if expansion.moves(n) or len(node.args) != 2 or not case.is_integer(n) or expansion(u).settled() is not None:
        return None
    if case.normal(n).integer is not None:
        tree = expansion.reduced(node)
        if node.head not in heads(tree):
            return expansion(tree)
    if not case.decide(n, ">"):
        return expansion(ONE) if case.decide(n, "==") else None
    case.use(LEADING_COEFFICIENTS)
    leading = {
        "chebyshevt": 2 ** (n - 1),
        "legendre": call("binomial", 2 * n, n) / 2**n,
        "laguerre": (-ONE) ** n / call("factorial", n),
    }.get(node.head, 2**n)
    return expansion(leading * u**n * (1 + big_o(1 / u)))


@expands("hyper")
def _hypergeometric(expansion: Expansion, node: Call) -> Series | None:
    above, below, u = node.args
    assert isinstance(above, Call) and isinstance(below, Call)
    case, excess = expansion.case, len(above.args) - len(below.args)
    if expansion.moves(above, below) or excess > 1 or not all(case.knows(b, ">") for b in below.args):
        return None
    if (found := expansion(u).settled()) is None:
        return None
    if excess == 1 and not _below_one(case, found[0]):
        margin = call("Add", 0, *below.args) - call("Add", *above.args)
        if not (found[0].constant == 1 and case.knows(margin, ">") and expansion.holds(call("Lt", u, 1))):
            return None
        # The series converges absolutely at 1, and so uniformly up to it.
        value = expansion.roughly(case.normal(call("hyper", above, below, 1)))
        return replace(value, real=all(map(case.is_real, above.args)))
    series = taylor(expansion, node, 2)
    return replace(series, real=found[1].real and all(map(case.is_real, (*above.args, *below.args))))


def _below_one(case: Case, value: Term) -> bool:
    return case.knows(value - 1, "<") or case.knows(call("Abs", value.expr()) - 1, "<")


def taylor(expansion: Expansion, node: Call, position: int) -> Series:
    """For a function that is analytic in its only moving argument, at the finite limit of that argument."""
    case, found = expansion.case, expansion(node.args[position]).settled()
    assert found
    y, a = case.fresh("y"), found[0].expr()
    function = Call(node.head, (*node.args[:position], y, *node.args[position + 1 :]))

    def coefficient(k: int) -> Term:
        value = call("Derivative", function, y, k, a) if k else substitute(function, {y.name: a})
        return case.normal(value) * Fraction(1, factorial(k))

    return found[1].into(coefficient, min(expansion.size, MOST_DERIVATIVES))


def near_its_value(expansion: Expansion, node: Call) -> Series:
    """For a function that is analytic in all its moving arguments at their finite limits, and real for real ones."""
    arguments = [expansion(argument) for argument in node.args]
    moving = [position for position, argument in enumerate(node.args) if expansion.moves(argument)]
    if len(moving) == 1:
        series = taylor(expansion, node, moving[0])
    else:
        parts = [argument.parts() for argument in arguments]
        series = expansion(Call(node.head, tuple(constant.expr() for _, constant, _ in parts)))
        for _, _, small in parts:
            series += expansion.order(small.bound, real=True)
    return replace(series, real=all(argument.real for argument in arguments))


@expands(*ANALYTIC, order=80)
def _at_a_regular_point(expansion: Expansion, node: Call) -> Series | None:
    limits = [found[0] for argument in node.args if (found := expansion(argument).settled())]
    fixed = not expansion.moves(node.args[0])
    if len(limits) < len(node.args) or not _is_regular(expansion.case, node.head, limits, fixed):
        return None
    return near_its_value(expansion, node)


def _is_regular(case: Case, head: str, point: Sequence[Term], first_is_fixed: bool) -> bool:
    first, last = point[0], point[-1]
    whole = first_is_fixed and case.is_integer(first)
    if head in POLYNOMIALS:
        return len(point) == 2 and whole and (head.startswith("chebyshev") or case.knows(first, ">="))
    if head == "zeta":
        return case.knows(first - 1, "!=") and (len(point) == 1 or case.knows(last, ">"))
    if head == "LambertW":
        return len(point) == 1 and case.knows(first.expr() + call("exp", -1), ">")
    if head.startswith("erf") or (whole and head in ("besseli", "besselj")):
        return True
    return case.knows(last, ">") and (head != "lowergamma" or case.knows(first, ">"))
