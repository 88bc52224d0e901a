"""Abs, re, im and conjugate."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from mm1sym.language.tree import IMAGINARY_UNIT, Call
from mm1sym.proof.forms.exponential import exponential, imaginary_split
from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import may_diverge
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term


@rule("Abs")
def _modulus(case: Case, node: Call) -> Term:
    return modulus(case, case.normal(node.args[0]))


def modulus(case: Case, value: Term) -> Term:
    if case.is_real(value):
        return -value if case.knows(value, "<=") or not case.decide(value, ">=") else value
    content, factors = value.factors()
    result = case.number(abs(content))
    for factor, multiplicity in factors:
        size = _modulus_of_factor(case, factor) ** abs(multiplicity)
        result = result * size if multiplicity > 0 else result.over(size)
    return result


def _modulus_of_factor(case: Case, factor: Term) -> Term:
    if case.is_real(factor):
        return modulus(case, factor)
    real, imaginary = imaginary_split(case, factor)
    if case.is_real(real) and case.is_real(imaginary):
        return power(case, real * real + imaginary * imaginary, case.number(Fraction(1, 2)))
    atom = factor.atom
    if atom and atom.head == "exp":
        return exponential(case, real_and_imaginary(case, atom.args[0])[0])
    if atom and atom.head == "Pow" and case.is_real(atom.args[1]):
        return power(case, modulus(case, atom.args[0]), atom.args[1])
    if atom and atom.head == "Pow" and case.knows(atom.args[0], ">"):
        return power(case, atom.args[0], real_and_imaginary(case, atom.args[1])[0])
    return case.atom("Abs", factor)


@traits("Abs")
def _modulus_traits(case: Case, atom: Atom) -> Traits:
    nonzero = case.facts.marked_nonzero(atom.args[0].num)
    if may_diverge(atom):
        return Traits(nonzero=nonzero)  # oo is no real number: 1/(1 + oo) is not positive
    bounds = [(case.term(atom), ">" if nonzero else ">="), *_beside_a_root(case, atom)]
    if atom.args[0].den.is_one() and len(monomials := case.ring.monomials(atom.args[0].num)) == 2:
        with suppress(Stuck, Split):  # the triangle inequality, both ways
            a, b = (abs(weight) * modulus(case, Term(case, monomial)) for weight, monomial in monomials)
            bounds += [
                (gap, ">=") for gap in (a + b - case.term(atom), case.term(atom) + a - b, case.term(atom) + b - a)
            ]
    return Traits(real=True, nonzero=nonzero, bounds=bounds)


def _beside_a_root(case: Case, atom: Atom) -> list[tuple[Term, str]]:
    """|c + d sqrt(w)| >= c + d re(sqrt(w)) for c, d >= 0, and the principal root has re(sqrt(w))^2 >= re(w)."""
    roots = [other for other in atom.args[0].atoms if not case.facts.traits(other).real]
    if len(roots) != 1 or roots[0].head != "Pow" or roots[0].args[1].constant != Fraction(1, 2):
        return []
    parts = atom.args[0].collect(roots) or {}
    if set(parts) != {(0,), (1,)} or not all(case.knows(part, ">=") for part in parts.values()):
        return []
    excess, radicand = case.term(atom) - parts[0,], roots[0].args[0]
    others = [other for other in radicand.atoms if not case.facts.traits(other).real]
    real = (radicand.collect(others) or {}).get((0,) * len(others), case.number(0))
    slack = modulus(case, radicand - real)
    # A strict bound is far easier to use, and a modulus below 1 gives one.
    small = [other for other in slack.atoms if other.head == "Abs" and case.knows(case.term(other) - 1, "<")]
    wider = slack.replace(dict.fromkeys(small, case.number(1)))
    strict = case.knows(wider - slack, ">") and case.knows(parts[1,], ">")
    gap = excess**2 - parts[1,] ** 2 * (real - (wider if strict else slack))
    return [(excess, ">" if strict and case.knows(real - wider, ">=") else ">="), (gap, ">" if strict else ">=")]


@rule("re", "im", "conjugate")
def _part(case: Case, node: Call) -> Term:
    real, imaginary = real_and_imaginary(case, case.normal(node.args[0]))
    if node.head == "conjugate":
        return real - case.normal(IMAGINARY_UNIT) * imaginary
    return real if node.head == "re" else imaginary


def real_and_imaginary(case: Case, value: Term) -> tuple[Term, Term]:
    """Linear over the real atoms; each product of the others has two atoms of its own."""
    written = imaginary_split(case, value)
    (a, b), (c, d) = (_parts_without_unit(case, part) for part in written)
    return a - d, b + c


def _parts_without_unit(case: Case, value: Term) -> tuple[Term, Term]:
    unknown = [atom for atom in value.atoms if not case.facts.traits(atom).real]
    if not unknown:
        return value, case.number(0)
    if not case.facts.is_real(value.den):
        return case.atom("re", value), case.atom("im", value)
    real, imaginary = case.number(0), case.number(0)
    for exponents, coefficient in (value.collect(unknown) or {}).items():
        product = case.number(1)
        for atom, count in zip(unknown, exponents, strict=True):
            product *= case.term(atom) ** count
        real += coefficient * (case.atom("re", product) if any(exponents) else 1)
        imaginary += coefficient * (case.atom("im", product) if any(exponents) else 0)
    return real, imaginary


@traits("re", "im")
def _part_traits(case: Case, atom: Atom) -> Traits:
    if may_diverge(atom):
        return Traits()
    size, inner = case.find_atom("Abs", *atom.args), atom.args[0].atom
    bounds = [(case.term(size) - sign * case.term(atom), ">=") for sign in (1, -1)] if size else []
    if atom.head == "re" and inner and inner.head == "Pow" and inner.relation:
        bounds.append((case.term(atom), ">="))  # a principal root
    return Traits(real=True, bounds=bounds)
