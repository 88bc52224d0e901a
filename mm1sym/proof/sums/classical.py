"""The classical sums on which closed forms rest, and which of them a term resembles. Each runs from n = 0."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import floor

from mm1sym.language.tree import call
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, Trusted, formula
from mm1sym.proof.sums.derived import Derived
from mm1sym.proof.sums.hypergeometric import Piece, Ratio

# A formula, values for its variables, and the value of the term's index at which n is 0.
Proposal = tuple[Trusted | Derived, dict[str, Term], Term]

_X, _DISC = {"x": "complex"}, ["Abs(x) < 1"]


def _series(name: str, term: str, value: str, section: str, assume: list[str] | None = None, **others: str) -> Trusted:
    variables = {**(_X if "x" in term else {}), **others}
    source = f"NIST Digital Library of Mathematical Functions, {section}"
    return formula(name, f"Sum({term}, (n, 0, oo)) == {value}", variables, assume or (), source=source)


BINOMIAL_THEOREM = formula(
    "binomial theorem",
    "Sum(binomial(m, n)*x^n, (n, 0, m)) == (1 + x)^m",
    {"m": "integer [0, oo)", "x": "complex"},
    source="NIST Digital Library of Mathematical Functions, 1.2.2",
)
EXPONENTIAL = _series("exponential series", "x^n/factorial(n)", "exp(x)", "4.2.19")
COSINE = _series("cosine series", "(-1)^n*x^(2*n)/factorial(2*n)", "cos(x)", "4.19.2")
SINE = _series("sine series", "(-1)^n*x^(2*n + 1)/factorial(2*n + 1)", "sin(x)", "4.19.1")
COSH = _series("hyperbolic cosine series", "x^(2*n)/factorial(2*n)", "cosh(x)", "4.33.2")
SINH = _series("hyperbolic sine series", "x^(2*n + 1)/factorial(2*n + 1)", "sinh(x)", "4.33.1")
BINOMIAL = _series("binomial series", "rf(a, n)*x^n/factorial(n)", "(1 - x)^(-a)", "4.6.7", _DISC, a="complex")
CLOSED_BINOMIAL = _series(
    "binomial series on the closed disc",
    "rf(a, n)*x^n/factorial(n)",
    "(1 - x)^(-a)",
    "4.6.7, with Abel's theorem",
    ["Abs(x) <= 1"],
    a="(-oo, 0)",
)
LOGARITHM = _series("logarithmic series", "x^(n + 1)/(n + 1)", "-log(1 - x)", "4.6.1", ["Abs(x) <= 1", "x != 1"])
ARCTANGENT = _series(
    "arctangent series", "(-1)^n*x^(2*n + 1)/(2*n + 1)", "atan(x)", "4.24.3", ["Abs(x) <= 1", "x^2 != -1"]
)
ODD_LOGARITHM = _series(
    "odd logarithmic series", "x^(2*n + 1)/(2*n + 1)", "(log(1 + x) - log(1 - x))/2", "4.38.5", _DISC
)
ARCSINE = _series(
    "arcsine series", "rf(1/2, n)*x^(2*n + 1)/(factorial(n)*(2*n + 1))", "asin(x)", "4.24.1", ["Abs(x) <= 1"]
)
ARCSINE_QUOTIENT = _series(
    "Euler's arcsine series", "factorial(n)*x^(2*n + 1)/rf(3/2, n)", "asin(x)/sqrt(1 - x^2)", "15.4.4, 15.8.1", _DISC
)
ZETA = _series("zeta series", "1/(n + 1)^s", "zeta(s)", "25.2.1", ["re(s) > 1"], s="complex")
ODD_ZETA = _series("odd zeta series", "1/(2*n + 1)^s", "(1 - 2^(-s))*zeta(s)", "25.2.2", ["re(s) > 1"], s="complex")
ALTERNATING_ZETA = _series(
    "alternating zeta series",
    "(-1)^n/(n + 1)^s",
    "(1 - 2^(1 - s))*zeta(s)",
    "25.2.3",
    ["re(s) > 0", "s != 1"],
    s="complex",
)
DIGAMMA = _series(
    "digamma series", "1/((n + 1)*(n + a))", "(digamma(a) + EulerGamma)/(a - 1)", "5.7.6", ["a != 1"], a="positive"
)
GAUSS = _series(
    "Gauss's sum",
    "rf(a, n)*rf(b, n)/(rf(c, n)*factorial(n))",
    "gamma(c)*gamma(c - a - b)/(gamma(c - a)*gamma(c - b))",
    "15.4.20",
    ["c > a + b"],
    a="real",
    b="real",
    c="positive",
)
CATALAN_POWER = Derived(
    "The binomial series gives m = 1 and m = 2, and induction on m then gives, for |x| <= 1/4,",
    (
        Formula(
            "Sum(m*factorial(2*n + m - 1)*x^n/(factorial(n)*factorial(n + m)), (n, 0, oo)) "
            "== (2/(1 + sqrt(1 - 4*x)))^m",
            {"m": "integer [1, oo)", "x": "complex"},
            ["Abs(x) <= 1/4"],
        ),
    ),
)


def finite_proposals(piece: Piece, lower: Term, upper: Term) -> Iterator[Proposal]:
    ratio = _essential(piece)
    if ratio and len(ratio.above) == len(ratio.below) == 1:
        start, end = 1 - ratio.below[0], -ratio.above[0]
        if (start - lower).integer is not None and (end - upper).integer is not None:
            yield BINOMIAL_THEOREM, {"m": end - start, "x": -ratio.constant}, start


def series_proposals(piece: Piece) -> Iterator[Proposal]:
    """Series whose terms are rational multiples of this one. A wrong guess costs only time."""
    case, ratio = piece.index.case, _essential(piece)
    if ratio is None:
        return
    x, above, shape = ratio.constant, ratio.above, (len(ratio.above), len(ratio.below))
    whole = [b for b in ratio.below if case.is_integer(b)]
    halves = [b for b in ratio.below if case.is_integer(b + Fraction(1, 2))]
    if shape == (0, 0):
        yield from _rational_proposals(piece, x)
    elif shape == (0, 1) and whole:
        yield EXPONENTIAL, {"x": x}, 1 - whole[0]
    elif shape == (0, 2) and whole and halves and (whole[0] - halves[0]).constant:
        sign, root = _square_root(case, 4 * x)
        for lemma in (COSH, SINH) if sign > 0 else (COSINE, SINE):
            yield lemma, {"x": root}, 1 - whole[0]
    elif shape == (1, 1) and whole:
        yield from _binomial_proposals(piece, above[0] + 1 - whole[0], x, 1 - whole[0])
    elif shape == (1, 1) and halves and above[0].integer is not None:
        yield ARCSINE_QUOTIENT, {"x": _square_root(case, x, signed=False)[1]}, case.number(0)
    elif shape == (2, 2) and whole:
        yield from _second_order_proposals(case, ratio, whole)


def _essential(piece: Piece) -> Ratio | None:
    """The ratio without the part that a rational function explains, each factor k + a being given as a."""
    index = piece.index
    ratio, _ = index.without_shifts(piece.ratio * index.ratio_of(piece.rational))
    if any(index.degree(factor) != 1 for factor in ratio.above + ratio.below):
        return None
    return Ratio(ratio.constant, *(tuple(f - index.term for f in side) for side in (ratio.above, ratio.below)))


def _binomial_proposals(piece: Piece, a: Term, x: Term, start: Term) -> Iterator[Proposal]:
    case = x.case
    if a.constant is not None:
        a -= floor(a.constant) + 1
    yield CLOSED_BINOMIAL if case.knows(a, "<") else BINOMIAL, {"x": x, "a": a}, start
    if a.constant == Fraction(-1, 2) and any(case.is_integer(b + a) for b, _ in _poles(piece)):
        yield ARCSINE, {"x": _square_root(case, x, signed=False)[1]}, start


def _second_order_proposals(case: Case, ratio: Ratio, whole: list[Term]) -> Iterator[Proposal]:
    for first in whole:
        start = 1 - first
        a, b, c = (shift + start for shift in (*ratio.above, sum(ratio.below, -first)))
        if len(whole) == 2 and (2 * a - c).integer is not None and (2 * b - c).integer is not None:
            orders = [m for m in (c - 1 + step for step in range(4)) if case.knows(m - 1, ">=")]
            if orders and CATALAN_POWER.available:
                yield from ((CATALAN_POWER, {"m": orders[0] + s, "x": ratio.constant / 4}, start) for s in (0, 1))
                return
        elif ratio.constant.constant == 1 and case.knows(c, ">"):
            yield GAUSS, {"a": a, "b": b, "c": c}, start
            return


def _rational_proposals(piece: Piece, x: Term) -> Iterator[Proposal]:
    case, seen = x.case, list[Term]()
    for b, order in _poles(piece):
        whole, half = case.is_integer(b), case.is_integer(b + Fraction(1, 2))
        start = 1 - b if whole else Fraction(1, 2) - b
        start = case.number(0) if start.constant is not None else start
        lemma = {(1, True): ZETA, (1, False): ODD_ZETA, (-1, True): ALTERNATING_ZETA}.get((x.integer or 0, whole))
        if lemma and (whole or half):
            yield from ((lemma, {"s": case.number(s)}, start) for s in range(2, order + 1))
        if x.integer == 1:
            a = b + 1 if b.constant is None else b - floor(b.constant)
            if not a.is_zero and not any((a - other).integer is not None for other in seen):
                seen.append(a)
                yield DIGAMMA, {"a": a}, case.number(0)
        elif whole:
            yield LOGARITHM, {"x": x}, start
        elif half:
            sign, root = _square_root(case, x)
            yield ODD_LOGARITHM if sign > 0 else ARCTANGENT, {"x": root}, start


def _poles(piece: Piece) -> list[tuple[Term, int]]:
    """Each b for which k + b divides the denominator, with its multiplicity, once gamma functions have cancelled."""
    index = piece.index
    _, rational = index.without_shifts(piece.ratio * index.ratio_of(piece.rational))
    factors = [factor - index.term for factor in index.factored(rational).below if index.degree(factor) == 1]
    firsts = [b for position, b in enumerate(factors) if not any(b.equals(other) for other in factors[:position])]
    return [(b, sum(b.equals(other) for other in factors)) for b in firsts]


def _square_root(case: Case, x: Term, signed: bool = True) -> tuple[int, Term]:
    """(sign, root) with x = sign * root^2, and as little as possible under a radical."""
    content, factors = x.factors()
    root, rest = case.number(1), case.number(content)
    for factor, power in factors:
        root = root * factor ** (power // 2) if power > 0 else root.over(factor ** -(power // 2))
        rest *= factor ** (power % 2)
    sign = -1 if signed and (case.knows(rest, "<=") or (content < 0 and not case.knows(rest, ">="))) else 1
    return sign, root * case.normal(call("sqrt", (sign * rest).expr()))
