"""Rational functions of sines and cosines over a period, or over half of one if they are even.

With w = exp(i y) the integrand is a sum of terms w^m R(w), where m is an integer, perhaps symbolic. Its mean is the
constant term of its Laurent series just inside the unit circle. A term may have a pole on the circle; the sum may not.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import gcd

from mm1sym.language.tree import IMAGINARY_UNIT, PI, Symbol, call
from mm1sym.proof.integrals.calculus import polynomial, put
from mm1sym.proof.integrals.poles import poles_of
from mm1sym.proof.integrals.residues import Quotient
from mm1sym.proof.integrals.spans import Span, inside
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle

RESIDUES = principle(
    "residue theorem on the circle",
    "The mean of R(exp(i y)) over a period is the sum of the residues of R(w)/w inside the unit circle.",
    "R is rational and has no pole on the circle.",
    source="Ahlfors, Complex Analysis, chapter 4, section 5.3",
    instances=[
        Formula(
            "Integral(cos(n*y)/(1 - 2*r*cos(y) + r^2), (y, 0, pi)) == pi*r^n/(1 - r^2)",
            {"n": "integer [0, 6]", "r": "(-3/4, 3/4)"},
        )
    ],
)


@dataclass(frozen=True)
class Wave:
    """w^exponent times a quotient of polynomials, by their coefficients from the constant ones up, which are not 0."""

    exponent: Term
    above: list[Term]
    below: list[Term]


def over_a_period(case: Case, span: Span, integrand: Term) -> Term | None:
    if span.lower is None or span.upper is None:
        return None
    length = span.upper - span.lower
    with inside(case, span):
        integrand = without_half_angles(integrand, span.x)
        waves = as_waves(integrand, span.x, length)
        if waves is None and is_even(integrand, span.x) and case.is_integer(span.lower / length):
            waves = as_waves(integrand, span.x, 2 * length)
        if waves is None:
            return None
        mean = _mean(case, waves, span.x)
    case.use(RESIDUES)
    return length * mean


def without_half_angles(term: Term, x: Symbol) -> Term:
    """sqrt(1 + cos y) as sin(y)/sqrt(1 - cos y), so that a product or a quotient of the two roots is rational."""
    case = term.case
    for atom in term.atoms_with(x.name):
        cosine = (atom.args[0] - 1).atom if atom.head == "Pow" and atom.args[1].constant == Fraction(1, 2) else None
        if cosine and cosine.head == "cos" and case.knows(sine := case.atom("sin", *cosine.args), ">"):
            return put(term, {atom: sine.over(case.normal(call("sqrt", 1 - cosine.expr)))})
    return term


def is_even(term: Term, x: Symbol) -> bool:
    """For a term in sines and cosines of multiples of x."""
    case = term.case
    return put(term, {atom: -case.term(atom) for atom in term.atoms_with(x.name) if atom.head == "sin"}).equals(term)


def as_exponentials(term: Term, x: Symbol) -> tuple[Term, dict[Atom, Term]] | None:
    """The term in new atoms exp(i k x) in place of sines and cosines, and the frequency k of each."""
    case, unit = term.case, term.case.normal(IMAGINARY_UNIT)
    images, frequencies = {}, {}
    for atom in term.atoms_with(x.name):
        if atom.head in ("cos", "sin"):
            (angle,) = atom.args
            line = polynomial(angle, x)
            if line is None or len(line) != 2 or not line[0].is_zero:
                return None
            turn = case.atom("turn", angle, expr=call("exp", IMAGINARY_UNIT * angle.expr()))
            frequencies[turn.atoms[0]] = line[1]
            images[atom] = (turn * turn + 1 if atom.head == "cos" else unit * (1 - turn * turn)).over(2 * turn)
    return put(term, images), frequencies


def as_waves(term: Term, x: Symbol, period: Term) -> list[Wave] | None:
    """The term as a sum of waves in w = exp(2 pi i x/p), where p divides the period; None if it is not one."""
    case = term.case
    if any(atom.head not in ("cos", "sin") for atom in term.atoms_with(x.name)):
        return None
    if (found := as_exponentials(term, x)) is None:
        return None
    rational, frequencies = found
    turns = {atom: k * period / (2 * case.normal(PI)) for atom, k in frequencies.items()}
    fixed = [atom for atom, count in turns.items() if count.constant is not None][:1]
    others = [atom for atom in turns if atom not in fixed]
    if (groups := rational.collect(others)) is None:
        return None
    step = turns[fixed[0]] if fixed else case.number(0)
    parts = []
    for exponents, part in groups.items():
        above, below = (_by_power(case, poly, fixed) for poly in (part.numerator, part.denominator))
        shift = step * (min(above) - min(below))
        parts.append((sum((e * turns[atom] for e, atom in zip(exponents, others, strict=True)), shift), above, below))
    gap = gcd(*[k - min(side) for _, *sides in parts for side in sides for k in side])
    if not case.is_integer(step * gap) or not all(case.is_integer(exponent) for exponent, _, _ in parts):
        return None
    # Each polynomial is one in w^turn. As much of that power as the exponents allow becomes the new w.
    turn = (step * gap).integer or 1
    if turn < 0:
        return None
    divisor = max(d for d in range(1, turn + 1) if not turn % d and all(case.is_integer(p[0] / d) for p in parts))
    stride = Fraction(turn, divisor * (gap or 1))
    return [Wave(exponent / divisor, _dense(above, stride), _dense(below, stride)) for exponent, above, below in parts]


def _by_power(case: Case, poly: Term, atoms: list[Atom]) -> dict[int, Term]:
    return {sum(key): Term(case, part) for key, part in case.ring.collect(poly.num, atoms).items()}


def _dense(coefficients: dict[int, Term], stride: Fraction) -> list[Term]:
    low = min(coefficients)
    spread = {int((k - low) * stride): c for k, c in coefficients.items()}
    return [spread.get(k, 0 * coefficients[low]) for k in range(max(spread) + 1)]


def _mean(case: Case, waves: list[Wave], x: Symbol) -> Term:
    quotients = [(wave.exponent, _factored(case, wave, x)) for wave in waves]
    on_circle = [
        (pole.at, quotient.principal_part(pole, exponent))
        for exponent, quotient in quotients
        for pole in quotient.poles
        if not pole.place
    ]
    for point, _ in on_circle:
        parts = [part for other, part in on_circle if other.equals(point)]
        for order in range(max(map(len, parts))):
            if not case.knows(sum((part[order] for part in parts if order < len(part)), case.number(0)), "=="):
                raise Stuck("the integrand has a pole within the range of integration or at an end")
    return sum((_constant_term(case, *entry) for entry in quotients), case.number(0))


def _constant_term(case: Case, exponent: Term, quotient: Quotient) -> Term:
    """The residues of w^(exponent - 1) times the quotient inside the circle, or less those elsewhere."""

    def residues(within: bool) -> Term:
        poles = [pole for pole in quotient.poles if (pole.place < 0) == within]
        return sum((quotient.principal_part(pole, exponent - 1)[0] for pole in poles), case.number(0))

    none_at_infinity = exponent + quotient.degree
    if not case.knows(exponent, ">") and case.knows(none_at_infinity, "<"):
        return -residues(within=False)
    if case.decide(exponent, ">"):
        return residues(within=True)
    if case.decide(none_at_infinity, "<"):
        return -residues(within=False)
    order = next(k for k in range(quotient.degree + 1) if case.decide(exponent + k, ">="))
    return residues(within=True) + quotient.series(case.number(0), order + 1)[order]


def _factored(case: Case, wave: Wave, x: Symbol) -> Quotient:
    poles = poles_of(case, wave.below, x)
    return Quotient([c / wave.below[-1] for c in wave.above], poles)
