"""Exponentials, sines and cosines over an infinite range, against a rational function or a Gaussian."""

from __future__ import annotations

from fractions import Fraction
from math import factorial

from mm1sym.language.tree import IMAGINARY_UNIT, PI, Symbol, call
from mm1sym.proof.integrals.calculus import blocks, polynomial
from mm1sym.proof.integrals.periods import as_exponentials
from mm1sym.proof.integrals.residues import Pole, Quotient, product
from mm1sym.proof.integrals.spans import Span, inside
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, formula, principle

GAUSSIAN = formula(
    "Gaussian integral",
    "Integral(exp(-p*x^2 + q*x), (x, -oo, oo)) == sqrt(pi/p)*exp(q^2/(4*p))",
    {"p": "positive", "q": "complex"},
    source="Gradshteyn and Ryzhik, Table of Integrals, Series, and Products, 3.323.2",
)
JORDAN = principle(
    "residue theorem on the line",
    "Along the real line, passing below 0, the integral of R(x) exp(i k x) is 2 pi i times the sum of the residues "
    "above the path if k >= 0, and -2 pi i times the sum of those below it if k <= 0.",
    "R is rational, has no real pole but 0, and is O(1/x) at infinity, or O(1/x^2) if k is 0.",
    source="Ahlfors, Complex Analysis, chapter 4, section 5.3",
    instances=[Formula("Integral(1/(x^2 + a^2)^2, (x, -oo, oo)) == pi/(2*a^3)", {"a": "[1, 2]"})],
)
FRULLANI = principle(
    "Frullani's integral",
    "In an integral over (0, oo) of a sum, exp(-p x)/x^(m + 1) counts as (-p)^m (harmonic(m) - log(p))/m!.",
    "The sum has no pole at 0, and each term has re(p) > 0, or p = 0 and m >= 1 and counts as 0.",
    source="The finite part of Euler's gamma integral at a pole",
    instances=[
        Formula("Integral((exp(-x) - exp(-p*x))/x, (x, 0, oo)) == log(p)", {"p": "[2, 3]"}),
        Formula("Integral((1 - exp(-x))^2/x^2, (x, 0, oo)) == 2*log(2)", {}),
    ],
)


def fourier_integral(case: Case, span: Span, integrand: Term) -> Term | None:
    """Over the whole line, or over (0, oo)."""
    if not (span.runs(None, None) or span.runs(0, None)):
        return None
    x, line = span.x, Span(span.body, span.x, None, None, False)
    if any(atom.head not in ("variable", "exp", "cos", "sin") for atom in integrand.atoms_with(x.name)):
        return None
    with inside(case, line):
        if (terms := _terms(integrand, x)) is None:
            return None
        even = span.lower is None or case.at(integrand, x, -x).equals(integrand)
    if not even:
        return _frullani(case, x, terms)
    if all(not square.is_zero for square, _, _ in terms):
        total = sum((_gaussian(case, x, *term) for term in terms), case.number(0))
    elif all(square.is_zero for square, _, _ in terms):
        total = _by_residues(case, line, [(-case.normal(IMAGINARY_UNIT) * rate, part) for _, rate, part in terms])
    else:
        return None
    return total if span.lower is None else total / 2


def _terms(integrand: Term, x: Symbol) -> list[tuple[Term, Term, Term]] | None:
    """The integrand as a sum of exp(square x^2 + rate x) times a rational part."""
    case = integrand.case
    if (found := as_exponentials(integrand, x)) is None:
        return None
    term, frequencies = found
    atoms = [atom for atom in term.atoms_with(x.name) if atom.head != "variable"]
    unit, terms = case.normal(IMAGINARY_UNIT), []
    for exponents, part in (groups := blocks(term, atoms) or {}).items():
        exponent = case.number(0)
        for atom, count in zip(atoms, exponents, strict=True):
            exponent += count * (unit * atom.args[0] if atom in frequencies else atom.args[0])
        coefficients = polynomial(exponent, x)
        if coefficients is None or len(coefficients) > 3 or not coefficients[0].is_zero:
            return None
        _, rate, square = [*coefficients, case.number(0), case.number(0)][:3]
        terms.append((square, rate, part))
    return terms if groups else None


def _gaussian(case: Case, x: Symbol, square: Term, rate: Term, part: Term) -> Term:
    """A polynomial is averaged over the normal law with the mean -rate/(2 square)."""
    if (coefficients := polynomial(part, x)) is None:
        raise Stuck("a Gaussian is divided by a polynomial")
    case.require_defined(part)
    mass = case.normal(case.apply(GAUSSIAN, p=-square, q=rate))
    variance, moments = -1 / (2 * square), [case.number(0), case.number(1)]
    for k in range(len(coefficients) - 1):
        moments.append(variance * (rate * moments[-1] + k * moments[-2]))
    return mass * sum((c * moment for c, moment in zip(coefficients, moments[1:], strict=True)), case.number(0))


def _frullani(case: Case, x: Symbol, terms: list[tuple[Term, Term, Term]]) -> Term | None:
    """Damped terms whose poles at 0 cancel."""
    total, at_zero, variable = case.number(0), dict[int, Term](), [a for _, _, p in terms for a in p.atoms_with(x.name)]
    for square, rate, part in terms:
        if not variable or not square.is_zero or (powers := part.collect(variable[:1])) is None:
            return None
        for (k,), weight in powers.items():
            case.require_defined(weight)
            for j in range(k, 0):
                at_zero[j] = weight * rate ** (j - k) / factorial(j - k) + at_zero.get(j, 0)
            if rate.is_zero and k < -1:
                continue
            case.require(call("re", rate.expr()), "<", "the convergence of the integral")
            if k >= 0:
                total += weight * factorial(k) / (-rate) ** (k + 1)
            else:
                harmonic = sum(Fraction(1, j) for j in range(1, -k))
                total += (
                    weight
                    * rate ** (-k - 1)
                    * (harmonic - case.normal(call("log", (-rate).expr())))
                    / factorial(-k - 1)
                )
    if not at_zero or not all(case.knows(value, "==") for value in at_zero.values()):
        return None
    case.use(FRULLANI)
    return total


def _by_residues(case: Case, line: Span, waves: list[tuple[Term, Term]]) -> Term:
    unit, total = case.normal(IMAGINARY_UNIT), case.number(0)
    at_zero: dict[int, Term] = {}
    for frequency, part in waves:
        quotient = _factored(case, line.x, part)
        if not case.is_real(frequency) or quotient.degree > (-2 if case.decide(frequency, "==") else -1):
            raise Stuck("the integrand does not decay fast enough for the integral to be known to converge")
        sign = 1 if case.decide(frequency, ">=") else -1
        for pole in quotient.poles:
            factors = [case.normal(call("exp", (unit * frequency * pole.at).expr()))]
            for k in range(1, pole.order):
                factors.append(factors[-1] * unit * frequency / k)
            principal = product(quotient.series(pole.at, pole.order, pole), factors)[::-1]
            if (pole.place or 1) == sign:
                total += sign * principal[0]
            for order, value in enumerate(principal) if not pole.place else ():
                at_zero[order] = value + at_zero.get(order, 0)
    if not all(case.knows(value, "==") for value in at_zero.values()):
        raise Stuck("the integrand has a pole at 0")
    case.use(JORDAN)
    return 2 * case.normal(PI) * unit * total


def _factored(case: Case, x: Symbol, part: Term) -> Quotient:
    """The place of a pole is the sign of its imaginary part. Only 0 and pairs of conjugates are allowed."""
    above, below = polynomial(part.numerator, x), polynomial(part.denominator, x)
    assert above and below
    case.require_nonzero(below[-1])
    poles = []
    for factor, order in part.denominator.factors()[1]:
        match polynomial(factor, x):
            case [_]:
                pass
            case [c, _] if c.is_zero:
                poles.append(Pole(c, order, 0))
            case [c, b, a] if all(map(case.is_real, (a, b, c))) and case.decide(4 * a * c - b * b, ">"):
                middle = -b / (2 * a)
                height = case.normal(IMAGINARY_UNIT * call("sqrt", (c / a - middle * middle).expr()))
                poles += [Pole(middle + place * height, order, place) for place in (1, -1)]
            case _:
                raise Stuck("the poles of the integrand are not known to be pairs of conjugates")
    return Quotient([c / below[-1] for c in above], poles)
