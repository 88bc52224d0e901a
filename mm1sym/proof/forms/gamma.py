"""Gamma functions, factorials, binomial coefficients and Catalan numbers, through the entire function 1/gamma.

1/gamma(a) = a/gamma(a + 1) holds at every a. So among arguments that differ by integers the highest gives the atom,
the others are polynomial multiples of it, and no pole is ever crossed.
"""

from __future__ import annotations

from fractions import Fraction
from math import factorial, floor, gcd, prod

from mm1sym.language.tree import PI, Call, call
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula

HEAD = "reciprocal gamma"
LONGEST_SHIFT = 60
LARGEST_FACTORIAL = 5000

MULTIPLICATION = formula(
    "Gauss's multiplication formula",
    "gamma(m*z) == m^(m*z - 1/2)*(2*pi)^((1 - m)/2)*Product(gamma(z + k/m), (k, 0, m - 1))",
    {"m": "integer [2, 4]", "z": "complex"},
    source="NIST Digital Library of Mathematical Functions, 5.5.6",
)


def rising(start: Term, count: int) -> Term:
    if count > (LONGEST_SHIFT if start.constant is None else LARGEST_FACTORIAL):
        raise Stuck("a factorial product is too long to expand")
    return prod((start + step for step in range(count)), start=start.case.number(1))


def reciprocal_gamma(case: Case, argument: Term) -> Term:
    if (value := argument.constant) is not None:
        return _of_number(case, value)
    if case.is_integer(argument) and case.knows(argument, "<="):
        return case.number(0)
    if argument.den.is_one():
        weights = [weight for weight, monomial in case.ring.monomials(argument.num) if not monomial.is_constant()]
        if all(weight.denominator == 1 for weight in weights) and 2 <= (m := gcd(*map(int, weights))) <= 4:
            case.use(MULTIPLICATION)
            scale = case.normal(call("Pow", m, (Fraction(1, 2) - argument).expr()) * (2 * PI) ** Fraction(m - 1, 2))
            return prod((_shifted(case, (argument + k) / m) for k in range(m)), start=scale)
    return _shifted(case, argument)


def _of_number(case: Case, value: Fraction) -> Term:
    if value.denominator == 1:
        if value > LARGEST_FACTORIAL:
            raise Stuck("a factorial is too large to write out")
        return case.number(Fraction(1, factorial(int(value) - 1)) if value > 0 else 0)
    base = case.number(value - floor(value))
    known = 1 / case.normal(call("sqrt", PI)) if value.denominator == 2 else _shifted(case, base)
    return known / rising(base, floor(value)) if value > 0 else known * rising(case.number(value), -floor(value))


def _shifted(case: Case, argument: Term) -> Term:
    for atom in case.atoms(HEAD):
        gap = None if atom.relation else (atom.args[0] - argument).integer
        if gap is None:
            continue
        if gap >= 0:
            return rising(argument, gap) * case.term(atom)
        ratio = rising(atom.args[0], -gap)
        if not ratio.den.is_one():
            return case.term(atom) / ratio
        higher = _new_atom(case, argument)
        case.ring.relate(atom, 1, ratio.num * higher.poly)
        return case.term(higher)
    return case.term(_new_atom(case, argument))


def _new_atom(case: Case, argument: Term) -> Atom:
    return case.ring.add_atom(HEAD, (argument,), 1 / call("gamma", argument.expr()))


@traits(HEAD)
def _reciprocal_gamma_traits(case: Case, atom: Atom) -> Traits:
    (argument,), value = atom.args, case.term(atom)
    if case.knows(argument, ">"):
        return Traits(real=True, nonzero=True, bounds=[(value, ">")])
    if case.is_integer(argument):
        return Traits(real=True, bounds=[(value, ">=")])
    return Traits(real=case.is_real(argument), nonzero=off_poles(case, argument, generically=False))


def off_poles(case: Case, argument: Term, generically: bool = True) -> bool:
    """Whether the argument is known not to be 0, -1, -2, ..."""
    constant = next((w for w, monomial in case.ring.monomials(argument.num) if monomial.is_constant()), Fraction(0))
    if argument.den.is_one() and constant.denominator > 1 and case.is_integer(argument - constant):
        return True
    if case.is_real(argument):
        found = case.knows(argument, ">")
    else:
        found = case.knows(call("re", argument.expr()), ">") or 0 not in case.signs(call("im", argument.expr()))
    return found or (
        generically and not case.is_integer(argument) and case.knows(reciprocal_gamma(case, argument), "!=")
    )


def gamma(case: Case, argument: Term, node: Call | None = None) -> Term:
    """`node` is the expression in which this gamma stands as a factor, if a pole here leaves that undefined."""
    trusted = node is not None and case.trusts(node)
    if case.is_integer(argument) and not case.decide(argument, ">"):
        raise case.undefined(node, "gamma has a pole there") if node else Stuck("gamma has a pole there")
    inverse = reciprocal_gamma(case, argument)
    if trusted:
        case.take_nonzero(inverse)
    elif not off_poles(case, argument):
        raise Stuck(f"gamma({argument}) may be at a pole")
    return case.number(1).over(inverse)


@rule("gamma", "factorial")
def _gamma(case: Case, node: Call) -> Term:
    return gamma(case, case.normal(node.args[0]) + int(node.head == "factorial"), node)


@rule("binomial")
def _binomial(case: Case, node: Call) -> Term | None:
    top, bottom = map(case.normal, node.args)
    if (count := bottom.integer) is not None and count <= LONGEST_SHIFT:
        return rising(top - count + 1, count) / factorial(count) if count >= 0 else case.number(0)
    if case.is_integer(top) and case.is_integer(bottom) and not case.decide(top, ">="):
        if not case.decide(bottom, ">="):
            return case.number(0)
        return case.normal(call("Pow", -1, bottom.expr()) * call("binomial", (bottom - top - 1).expr(), bottom.expr()))
    if not off_poles(case, top + 1):
        return None
    return gamma(case, top + 1) * reciprocal_gamma(case, bottom + 1) * reciprocal_gamma(case, top - bottom + 1)


@rule("rf", "ff")
def _factorial_power(case: Case, node: Call) -> Term | None:
    start, count = map(case.normal, node.args)
    if (fixed := count.integer) is not None and 0 <= fixed <= LONGEST_SHIFT:
        return rising(start if node.head == "rf" else start - fixed + 1, fixed)
    # ff(x, k) is gamma(x + 1)/gamma(x - k + 1), and rf(x, k) is ff(x + k - 1, k).
    top = start + count if node.head == "rf" else start + 1
    if case.is_integer(top) and case.is_integer(count) and not case.decide(top, ">"):
        if not case.decide(count, ">="):
            return None
        sign = case.normal(call("Pow", -1, count.expr()))
        return sign * gamma(case, count - top + 1) * reciprocal_gamma(case, 1 - top)
    return gamma(case, top) * reciprocal_gamma(case, top - count) if off_poles(case, top) else None


@rule("catalan")
def _catalan(case: Case, node: Call) -> Term | None:
    index = case.normal(node.args[0])
    if not (case.decide(index, ">=") if case.is_integer(index) else case.knows(2 * index + 1, ">")):
        return None
    return gamma(case, 2 * index + 1) * reciprocal_gamma(case, index + 1) * reciprocal_gamma(case, index + 2)


@rule("beta")
def _beta(case: Case, node: Call) -> Term | None:
    a, b = map(case.normal, node.args)
    if not case.trusts(node) and not (off_poles(case, a) and off_poles(case, b)):
        return None
    return gamma(case, a, node) * gamma(case, b, node) * reciprocal_gamma(case, a + b)
