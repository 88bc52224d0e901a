"""exp, log and the hyperbolic functions."""

from __future__ import annotations

from fractions import Fraction

from mm1sym.language.tree import IMAGINARY_UNIT, PI, Call, E, call
from mm1sym.proof.forms.arithmetic import numeric_bounds
from mm1sym.proof.forms.basis import in_grains, parts
from mm1sym.proof.forms.powers import comparison, power, prime_factors
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term


@rule("E")
def _euler_number(case: Case, node: Call) -> Term:
    return exponential(case, case.number(1))


@rule("exp")
def _exponential(case: Case, node: Call) -> Term:
    return exponential(case, case.normal(node.args[0]))


def imaginary_split(case: Case, value: Term) -> tuple[Term, Term]:
    """(a, b) with value = a + I*b, by the powers of I that are written. Neither need be real."""
    unit = case.find_atom("I")
    if unit is None or unit not in value.atoms:
        return value, case.number(0)
    if case.ring.degree(value.den, unit):
        mirror = Term(case, case.ring.replace(value.den, unit, -unit.poly))
        if not case.knows(mirror, "!="):
            return value, case.number(0)
        value = (value.numerator * mirror).over(value.denominator * mirror)
    found = value.collect([unit])
    if not found or not found.keys() <= {(0,), (1,)}:  # the square of a root can bring I back into the divisor
        return value, case.number(0)
    return found.get((0,), case.number(0)), found.get((1,), case.number(0))


def exponential(case: Case, exponent: Term) -> Term:
    exponent, angle = imaginary_split(case, exponent)
    result = case.number(1)
    if not angle.is_zero:
        result = case.normal(call("cos", angle.expr()) + IMAGINARY_UNIT * call("sin", angle.expr()))
    for weight, unit in parts(case, exponent, "exponents"):
        logarithms = [atom for atom in unit.atoms if atom.head == "log" and case.ring.degree(unit.num, atom) == 1]
        if len(logarithms) == 1:
            result *= power(case, logarithms[0].args[0], weight * unit.over(case.term(logarithms[0])))
        else:
            small, count = in_grains(case, E, unit, weight)
            result *= case.atom("exp", small) ** count
    return result


@traits("exp")
def _exponential_traits(case: Case, atom: Atom) -> Traits:
    if not case.is_real(atom.args[0]):
        return Traits(nonzero=True)
    value = case.term(atom)
    bounds = [(value, ">"), *comparison(value - 1, case.signs(atom.args[0])), *numeric_bounds(case, atom)]
    return Traits(real=True, nonzero=True, bounds=bounds)


@rule("sinh", "cosh", "tanh")
def _hyperbolic(case: Case, node: Call) -> Term:
    argument = case.normal(node.args[0])
    up, down = exponential(case, argument), exponential(case, -argument)
    if node.head != "tanh":
        return (up + down if node.head == "cosh" else up - down) * Fraction(1, 2)
    if case.trusts(node):
        case.take_nonzero(up + down)
    return (up - down) / (up + down)


@rule("log")
def _logarithm(case: Case, node: Call) -> Term:
    argument = case.normal(node.args[0])
    if len(node.args) == 2:
        return case.normal(call("log", node.args[0]) / call("log", node.args[1]))
    (case.take_nonzero if case.trusts(node) else case.require_nonzero)(argument)
    return logarithm(case, argument)


def logarithm(case: Case, argument: Term) -> Term:
    """For a nonzero argument. Only positive factors are split off."""
    content, factors = argument.factors()
    total, rest = case.number(0), case.number(1 if content > 0 else -1)
    for factor, multiplicity in factors:
        if case.knows(factor, "<="):
            factor, rest = -factor, rest * (-1) ** abs(multiplicity)
        if case.knows(factor, ">="):
            total += multiplicity * _of_positive_factor(case, factor)
        else:
            rest = rest * factor**multiplicity if multiplicity > 0 else rest.over(factor**-multiplicity)
    for prime, multiplicity in prime_factors(abs(content)):
        total += multiplicity * case.atom("log", case.number(prime))
    if rest.constant is not None:
        return total if rest.constant == 1 else total + case.normal(IMAGINARY_UNIT * PI)
    if (rest * rest).constant == -1:
        return total + rest * case.normal(PI) / 2
    return total + case.atom("log", rest)


def _of_positive_factor(case: Case, factor: Term) -> Term:
    atom = factor.atom
    if atom and atom.head == "exp" and case.is_real(atom.args[0]):
        return atom.args[0]
    if atom and atom.head == "Pow" and case.knows(atom.args[0], ">=") and case.is_real(atom.args[1]):
        if not case.knows(atom.args[1], "!="):
            case.require_nonzero(atom.args[0])  # 0^0 has a logarithm
        return atom.args[1] * logarithm(case, atom.args[0])
    return case.atom("log", factor)


@traits("log")
def _logarithm_traits(case: Case, atom: Atom) -> Traits:
    (argument,) = atom.args
    if not case.knows(argument, ">="):
        return Traits(nonzero=case.knows(argument - 1, "!="))
    bounds = comparison(case.term(atom), case.signs(argument - 1)) + numeric_bounds(case, atom)
    return Traits(real=True, nonzero=case.knows(argument - 1, "!="), bounds=bounds)
