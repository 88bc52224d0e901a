"""Antiderivatives, by parts and by an ansatz in the manner of Risch and Norman.

All of this is a search. The caller differentiates what is found, and shows that it is analytic on the range.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from mm1sym.language.tree import Expr, Symbol, call
from mm1sym.proof.integrals.calculus import POWERS, blocks, monomial, polynomial, slope
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term

LARGEST_ANSATZ = 80
MOST_PARTS = 6

# Differentiation makes these simpler.
BY_PARTS = ("log", "atan", "asin", "acos", "erf", "erfc", "uppergamma", "lowergamma")


def antiderivative(term: Term, x: Symbol, depth: int = 0) -> Term:
    """An antiderivative of as much of the term as can be done, in a scope of x."""
    case = term.case
    special = [atom for atom in term.atoms_with(x.name) if atom.head in BY_PARTS]
    if not special:
        return _by_ansatz(term, x)
    atom, total = special[-1], case.number(0)
    if depth > MOST_PARTS or atom in term.denominator.atoms:
        return total
    function = case.term(atom)
    for power in range(case.ring.degree(term.num, atom), -1, -1):
        if (part := (term.collect([atom]) or {}).get((power,))) is None:
            continue
        inner = antiderivative(part, x, depth + 1)
        found = inner * function**power
        # As in the integral of log(x)/x, the coefficient may integrate to the function itself.
        own = (inner.collect([atom]) or {}).get((1,))
        if own is not None and x.name not in own.free:
            found -= own * function ** (power + 1) * power / (power + 1)
        total, term = total + found, term - slope(found, x)
    return total


def _by_ansatz(term: Term, x: Symbol) -> Term:
    case = term.case
    for sine in (atom for atom in term.denominator.atoms_with(x.name) if atom.head == "sin"):
        # A sine that divides the numerator shows only once its square has become 1 - cos^2.
        term = Term(case, term.num * sine.poly, term.den * sine.poly)
    atoms = [atom for atom in term.atoms_with(x.name) if atom.head in ("exp", *POWERS)]
    total = case.number(0)
    for exponents, part in (blocks(term, atoms) or {}).items():
        if not part.is_zero and polynomial(part.denominator, x) is not None:
            used = [atom for atom, count in zip(atoms, exponents, strict=True) if count]
            total += _of_block(monomial(case, atoms, exponents), used, part, x)
    return total


def _of_block(weight: Term, atoms: list[Atom], part: Term, x: Symbol) -> Term:
    """For weight*part, where the weight is a product of powers and exponentials and the part is rational or waves."""
    case = part.case
    rate = slope(weight, x).over(weight)
    poles = [(factor, count) for factor, count in part.denominator.factors()[1] if x.name in factor.free]
    below = prod((factor ** (count - 1) for factor, count in poles), start=case.number(1))
    (variable,) = case.normal(x).atoms
    above, all_below, fewer = (case.ring.degree(poly, variable) for poly in (part.num, part.den, below.num))
    degree, waves = max(above - all_below + 1, 0) + fewer, _waves(part, x)
    if (degree + 1) * len(waves) > LARGEST_ANSATZ:
        return case.number(0)
    trials = [(case.normal(x) ** power * wave).over(below) for power in range(degree + 1) for wave in waves]
    candidates = [weight * trial for trial in trials]
    columns = [slope(trial, x) + rate * trial for trial in trials]
    moving = [atom for atom in case.ring.atoms if x.name in atom.free]
    if (weights := combination(part, columns, moving)) is None:
        new = _new_functions(weight, atoms, rate, [factor for factor, _ in poles], x)
        extras = list(map(case.normal, new))
        candidates += extras
        columns += [slope(extra, x).over(weight) for extra in extras]
        moving = [atom for atom in case.ring.atoms if x.name in atom.free]
        if not extras or (weights := combination(part, columns, moving)) is None:
            return case.number(0)
    return sum((a * b for a, b in zip(weights, candidates, strict=True)), case.number(0))


def _waves(part: Term, x: Symbol) -> list[Term]:
    """The monomials in sines and cosines that span the derivatives of those in the part."""
    case = part.case
    found: dict[str, Term] = {}
    pending = [part.numerator, case.number(1)]
    while pending and len(found) <= LARGEST_ANSATZ:
        term = pending.pop()
        atoms = [atom for atom in term.atoms_with(x.name) if atom.head in ("cos", "sin")]
        for exponents in case.ring.collect(term.num, atoms):
            wave = monomial(case, atoms, exponents)
            if str(wave.num) not in found:
                found[str(wave.num)] = wave
                pending.append(slope(wave, x))
    return list(found.values())


def _new_functions(weight: Term, atoms: list[Atom], rate: Term, poles: list[Term], x: Symbol) -> Iterator[Expr]:
    """The logarithms, inverse sines and tangents and error functions that an integral of this kind can bring."""
    case = weight.case
    roots = [atom for atom in atoms if atom.relation and atom.relation[0] == 2]
    root = monomial(case, roots, [1] * len(roots))
    radicand = polynomial(root * root, x) or []
    if not atoms:
        for pole in poles:
            yield from _of_pole(pole, x)
    elif atoms == roots and len(radicand) == 3:
        c, b, a = radicand
        middle = 2 * a * case.normal(x) + b
        if case.knows(a, "<") and case.knows(b * b - 4 * a * c, ">"):
            yield call("asin", middle.over(_root(b * b - 4 * a * c)).expr())
        elif case.knows(a, ">"):
            yield from _logarithm(middle + 2 * _root(a) * root)
    elif not roots and len(line := polynomial(rate, x) or []) == 2 and case.knows(line[1], "<"):
        yield call("erf", rate.over(_root(-2 * line[1])).expr())
    elif len(radicand) == 2:
        decay = slope(root, x).over(root) - rate
        if x.name not in decay.free and case.knows(decay * radicand[1], ">"):
            yield call("erf", (_root(decay.over(radicand[1])) * root).expr())


def _of_pole(pole: Term, x: Symbol) -> Iterator[Expr]:
    case, variable = pole.case, pole.case.normal(x)
    yield from _logarithm(pole)
    coefficients = polynomial(pole, x) or []
    if not case.is_real(pole):
        return
    if len(coefficients) == 3:
        c, b, a = coefficients
        discriminant, middle = b * b - 4 * a * c, 2 * a * variable + b
        if case.decide(discriminant, "<"):
            yield call("atan", middle.over(_root(-discriminant)).expr())
        else:
            yield from _logarithm(middle + _root(discriminant))
    elif len(coefficients) == 5 and coefficients[1].is_zero and coefficients[3].is_zero:
        c, b = coefficients[0].over(coefficients[4]), coefficients[2].over(coefficients[4])
        for sign in (1, -1):
            if case.knows(b * b - 4 * c, ">"):
                yield from _of_pole(variable**2 + (b + sign * _root(b * b - 4 * c)) / 2, x)
            elif case.knows(b * b - 4 * c, "<"):
                yield from _of_pole(variable**2 + sign * _root(2 * _root(c) - b) * variable + _root(c), x)


def _logarithm(argument: Term) -> Iterator[Expr]:
    for sign in (1, -1):
        if argument.case.knows(sign * argument, ">="):
            yield call("log", (sign * argument).expr())


def _root(term: Term) -> Term:
    case: Case = term.case
    return case.normal(call("sqrt", term.expr()))
