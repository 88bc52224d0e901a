"""Powers and roots on the principal branch.

A base is factored, and a power of a product is a product of powers only where that is true: for an integer exponent,
or for nonnegative factors. What is left becomes atoms base^unit, one for each unit of the exponent.
"""

from __future__ import annotations

from fractions import Fraction
from math import prod

from flint import fmpz

from mm1sym.language.tree import IMAGINARY_UNIT, ONE, PI, Call, Expr, Number, Symbol, call
from mm1sym.proof.forms.arithmetic import numeric_bounds, reciprocal
from mm1sym.proof.forms.basis import in_grains, parts
from mm1sym.proof.forms.rounding import split_by_residue
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.constraints import NONNEGATIVE, NONPOSITIVE
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Restart, Stuck
from mm1sym.proof.kernel.term import Term


@rule("sqrt")
def _square_root(case: Case, node: Call) -> Term:
    return power(case, case.normal(node.args[0]), case.number(Fraction(1, 2)))


@rule("Pow")
def _power(case: Case, node: Call) -> Term:
    exponent = case.normal(node.args[1])
    if (fixed := exponent.integer) is not None and fixed < 0:
        return reciprocal(case, node.args[0], case.trusts(node)) ** -fixed
    base = case.normal(node.args[0])
    if fixed is None and case.trusts(node) and (case.knows(exponent, "<") or _no_power_of_zero(case, base, exponent)):
        case.take_nonzero(base)
    return power(case, base, exponent)


def _no_power_of_zero(case: Case, base: Term, exponent: Term) -> bool:
    return base.is_zero and not case.decide(exponent, "==") and not case.decide(call("re", exponent.expr()), ">")


def _keeps_a_zero_base(case: Case, exponent: Term) -> bool:
    """Whether b^(u + v) = b^u b^v holds for the parts of this exponent even where b is 0."""
    monomials = case.ring.monomials(exponent.num)
    return exponent.den.is_one() and all(w > 0 and case.knows(Term(case, unit), ">=") for w, unit in monomials)


def power(case: Case, base: Term, exponent: Term) -> Term:
    if (fixed := exponent.integer) is not None:
        return base**fixed
    if base.is_zero or not _keeps_a_zero_base(case, exponent):
        if exponent.constant and exponent.constant < 0:
            case.require_nonzero(base)
        if case.decide(base, "=="):
            return _power_of_zero(case, exponent)
    content, factors = base.factors()
    integer = case.is_integer(exponent)
    if not integer:
        factors = _with_known_squares(case, factors)
    result, rest, sign = case.number(1), case.number(1), 1 if content > 0 else -1
    for factor, multiplicity in factors:
        signs = case.signs(factor)
        if not integer and multiplicity % 2 == 0 and case.is_real(factor) and {-1, 1} <= signs:
            signs = _sign_by_cases(case, factor)
        if signs <= NONPOSITIVE:
            factor, sign = -factor, sign * (-1) ** abs(multiplicity)
        if integer or signs <= NONPOSITIVE or signs <= NONNEGATIVE:
            result *= _power_of_factor(case, factor, exponent * multiplicity)
        else:
            rest *= factor**multiplicity if multiplicity > 0 else case.number(1).over(factor**-multiplicity)
    for prime, multiplicity in prime_factors(abs(content)):
        result *= _atoms(case, case.number(prime), exponent * multiplicity)
    if rest.constant != 1:
        return result * _atoms(case, rest * sign, exponent)
    return result if sign > 0 else result * power_of_minus_one(case, exponent)


def _power_of_zero(case: Case, exponent: Term) -> Term:
    if case.decide(exponent, "=="):
        return case.number(1)
    if case.decide(case.normal(call("re", exponent.expr())), ">"):
        return case.number(0)
    raise Stuck("0 is raised to a power that is not positive")


def _sign_by_cases(case: Case, factor: Term) -> frozenset[int]:
    try:
        return NONNEGATIVE if case.decide(factor, ">=") else NONPOSITIVE
    except Stuck:
        return case.signs(factor)


def _with_known_squares(case: Case, factors: list[tuple[Term, int]]) -> list[tuple[Term, int]]:
    """Puts sin(x)^2 back for 1 - cos(x)^2, to which the normal form has reduced it."""
    for atom in case.atoms("sin"):
        cosine = case.atom("cos", *atom.args)
        pair = [i for i, (factor, _) in enumerate(factors) if factor.equals(cosine - 1) or factor.equals(cosine + 1)]
        if len(pair) == 2 and factors[pair[0]][1] == factors[pair[1]][1]:
            count = factors[pair[0]][1]
            factors = [entry for i, entry in enumerate(factors) if i not in pair]
            factors += [(case.term(atom), 2 * count), (case.number(-1), count)]
    return factors


def prime_factors(value: Fraction) -> list[tuple[int, int]]:
    """A large cofactor is left whole, which loses nothing but relations between such bases."""
    found = []
    for part, direction in ((value.numerator, 1), (value.denominator, -1)):
        factors = fmpz(part).factor() if part.bit_length() <= 80 else fmpz(part).factor_smooth(12)
        found += [(int(prime), direction * int(count)) for prime, count in factors]
    return found


def _power_of_factor(case: Case, factor: Term, exponent: Term) -> Term:
    """For a nonnegative factor, or an integer exponent."""
    if (fixed := exponent.integer) is not None:
        return factor**fixed
    if factor.constant == 1:
        return factor
    if (atom := factor.atom) is None:
        related = _through_a_power(case, factor, exponent) or _through_a_conjugate(case, factor, exponent)
        return related or _atoms(case, factor, exponent)
    integer = case.is_integer(exponent)
    if atom.head == "I":
        return power_of_minus_one(case, exponent / 2)
    if atom.head == "sign" and integer:
        return power_of_minus_one(case, atom.args[0] * exponent)
    if atom.head == "exp" and (integer or case.is_real(atom.args[0])):
        return case.normal(call("exp", (atom.args[0] * exponent).expr()))
    if atom.head == "Pow" and (integer or (case.knows(atom.args[0], ">=") and case.is_real(atom.args[1]))):
        return _atoms(case, atom.args[0], atom.args[1] * exponent)
    if atom.head == "root":
        variable = case.normal(Symbol(*atom.free))
        return _atoms(case, variable, exponent / case.ring.degree(variable.num, atom))
    return _atoms(case, factor, exponent)


def _through_a_conjugate(case: Case, factor: Term, exponent: Term) -> Term | None:
    """(sqrt(5) - 1)^n as 4^n/(sqrt(5) + 1)^n, so that conjugate bases share their atoms."""
    if not any(atom.relation for atom in factor.atoms):
        return None
    bases = [
        atom.args[0] for atom in case.atoms("Pow") if atom.args[0].atoms == factor.atoms and len(atom.args[0].num) > 1
    ]
    if any(base.equals(factor) for base in bases):
        return None
    for base in bases:
        norm = base * factor
        if not any(atom.relation for atom in norm.atoms) and case.knows(norm, "!="):
            if case.is_integer(exponent) or (case.knows(base, ">") and case.knows(norm, ">")):
                return power(case, norm, exponent) * _atoms(case, base, -exponent)
    return None


def _through_a_power(case: Case, factor: Term, exponent: Term) -> Term | None:
    """(3 + sqrt(5))^n as (1 + sqrt(5))^(2 n)/2^n: the normal form hides that the one base is a power of the other."""
    roots = [atom for atom in factor.atoms if atom.relation]
    if len(roots) != 1 or not case.is_integer(exponent):
        return None
    bases = [atom.args[0] for atom in case.atoms("Pow") if roots[0] in atom.args[0].atoms and len(atom.args[0].num) > 1]
    if factor.atoms == roots and roots[0].expr == call("sqrt", 5):
        bases = [1 + case.term(roots[0])]  # Binet's formula needs this one base for all of its powers
    for base in bases:
        for count in (1, -1, 2, -2, 3, -3, 4, -4) if not base.equals(factor) and case.knows(base, "!=") else ():
            rest = factor.over(base**count) if count > 0 else factor * base**-count
            if roots[0] not in rest.atoms and case.knows(rest.denominator, "!="):
                return power(case, rest, exponent) * _atoms(case, base, count * exponent)
    return None


def _atoms(case: Case, base: Term, exponent: Term) -> Term:
    """The base is nonzero, or each part of the exponent is nonnegative."""
    pieces = parts(case, exponent, "exponents")
    return prod((_atom_power(case, base, unit, weight) for weight, unit in pieces), start=case.number(1))


def _atom_power(case: Case, base: Term, unit: Term, weight: Fraction) -> Term:
    if unit.constant != 1:
        small, count = in_grains(case, base.expr(), unit, weight)
        return case.atom("Pow", base, small) ** count
    if weight.denominator == 1:
        return base ** int(weight)
    if (symbol := _nonnegative_variable(case, base)) is not None:
        small, count = in_grains(case, symbol, unit, weight)
        (atom,) = base.atoms
        if small.constant != Fraction(1, case.ring.degree(base.num, atom)):
            raise Restart
        return case.term(atom) ** count
    # A bare variable as the owner would mean that its root is the generator.
    small, count = in_grains(case, call("sqrt", base.expr()), unit, weight)
    assert small.constant
    whole, count = divmod(count, small.constant.denominator)
    return base**whole * _root(case, base, small.constant.denominator) ** count


def _nonnegative_variable(case: Case, base: Term) -> Symbol | None:
    """The variable that `base` is, if it is one of the task's own and its root may serve as the generator."""
    names = list(base.free)
    if len(names) != 1 or names[0] not in case.task.variables or not base.equals(case.normal(Symbol(names[0]))):
        return None
    lower = case.task.variables[names[0]].lower
    fits = case.variables[names[0]].kind == "real" and lower is not None and case.knows(lower, ">=")
    return Symbol(names[0]) if fits else None


def _root(case: Case, base: Term, degree: int) -> Term:
    """The atom is den*base^(1/degree), whose power is a polynomial."""
    exponent = case.number(Fraction(1, degree))
    head = "Pow" if base.den.is_one() else "scaled root"
    if not case.find_atom(head, base, exponent):
        root: Expr = call("sqrt", base.expr()) if degree == 2 else base.expr() ** (ONE / Number(degree))
        atom = case.ring.add_atom(head, (base, exponent), root if base.den.is_one() else base.denominator.expr() * root)
        case.ring.relate(atom, degree, base.num * base.den ** (degree - 1))
    return case.atom(head, base, exponent).over(base.denominator)


def power_of_minus_one(case: Case, exponent: Term) -> Term:
    if not case.is_integer(exponent):
        return case.normal(call("exp", IMAGINARY_UNIT * PI * exponent.expr()))
    result = case.number(1)
    for weight, monomial in case.ring.monomials(exponent.num):
        atoms = case.ring.atoms_in(monomial)
        if weight.denominator > 1:
            split_by_residue(case, atoms, 2)
        if weight % 2:
            # n^2 and n have the same parity.
            unit = prod(map(case.term, atoms), start=case.number(1))
            result *= _sign(case, unit) if atoms else -1
    return result


def _sign(case: Case, unit: Term) -> Term:
    if not case.find_atom("sign", unit):
        case.ring.relate(case.ring.add_atom("sign", (unit,), (-ONE) ** unit.expr()), 2, case.ring.one)
    return case.atom("sign", unit)


@traits("sign")
def _sign_traits(case: Case, atom: Atom) -> Traits:
    return Traits(real=True, nonzero=True, bounds=[(case.term(atom) + 1, ">="), (case.term(atom) - 1, "<=")])


@traits("Pow")
def _power_traits(case: Case, atom: Atom) -> Traits:
    (base, exponent), value = atom.args, case.term(atom)
    nonzero = case.knows(base, "!=")
    if not (case.is_real(exponent) and case.knows(base, ">=")):
        return Traits(real=case.is_real(base) and case.is_integer(exponent), nonzero=nonzero)
    bounds = [(value, ">" if nonzero else ">="), *([] if atom.relation else numeric_bounds(case, atom))]
    if not atom.relation:
        bounds += comparison(value - 1, {a * b for a in case.signs(base - 1) for b in case.signs(exponent)})
    return Traits(real=True, nonzero=nonzero, bounds=bounds)


@traits("scaled root")
def _scaled_root_traits(case: Case, atom: Atom) -> Traits:
    base = atom.args[0]
    real = case.knows(base, ">=")
    return Traits(
        real, nonzero=case.knows(base, "!="), bounds=comparison(case.term(atom), {0, *case.signs(base.denominator)})
    )


def comparison(term: Term, signs: set[int] | frozenset[int]) -> list[tuple[Term, str]]:
    """The bound which says that the sign of the term is among `signs`, if one does."""
    relation = {(1,): ">", (0, 1): ">=", (-1,): "<", (-1, 0): "<=", (0,): "=="}.get(tuple(sorted(signs)))
    return [(term, relation)] if relation else []
