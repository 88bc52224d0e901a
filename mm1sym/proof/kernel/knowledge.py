"""Questions about a term in one case: is it real, an integer, positive, nonzero?"""

from __future__ import annotations

from dataclasses import replace
from itertools import product
from math import lcm, prod
from typing import TYPE_CHECKING, NoReturn

from mm1sym.language.tree import RELATIONS, Call, call
from mm1sym.proof.kernel.constraints import ANY, HEADS, NONZERO, SIGNS, ZERO_SIGN, Signs, sign_of, times
from mm1sym.proof.kernel.facts import Facts
from mm1sym.proof.kernel.ring import Atom, Poly
from mm1sym.proof.kernel.signals import Branch, Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown

if TYPE_CHECKING:
    from mm1sym.proof.kernel.case import Case


def signs(term: Term) -> Signs:
    case = term.case
    if (value := term.constant) is not None:
        return sign_of(value)
    num, den = case.ring.reduce(term.num), case.ring.reduce(term.den)
    if num.is_zero() or _follows_from_equations(case.facts, num):
        return ZERO_SIGN
    if not is_real(term):
        return ANY
    return times(case.facts.signs(num), case.facts.signs(den) - ZERO_SIGN)


def _follows_from_equations(facts: Facts, poly: Poly) -> bool:
    for zero in facts.zeros:
        poly = facts.ring.reduce(poly % zero)
    return bool(poly.is_zero())


def is_real(term: Term) -> bool:
    return term.case.facts.is_real(term.num) and term.case.facts.is_real(term.den)


def is_integer(term: Term) -> bool:
    atoms = term.atoms
    if not term.den.is_one() or not all(term.case.facts.traits(atom).integer for atom in atoms):
        return False
    # A polynomial such as n (n + 1)/2 is an integer everywhere if it is one on a full set of residues.
    period = lcm(1, *[int(value.q) for value in term.num.coeffs()])
    if period == 1 or not atoms or period ** len(atoms) > 600:
        return period == 1
    points = product(range(period), repeat=len(atoms))
    values = (term.num.subs({atom.position: r for atom, r in zip(atoms, point, strict=True)}) for point in points)
    return all(value.is_zero() or value.leading_coefficient().q == 1 for value in values)


def doubtful_factors(term: Term) -> list[Term]:
    """The factors of the numerator that may vanish."""
    case = term.case
    content, factors = case.ring.factor(case.ring.reduce(term.num))
    if content == 0:
        return [term]
    return [Term(case, factor) for factor, _ in factors if not _never_zero(Term(case, factor))]


def _never_zero(factor: Term) -> bool:
    case = factor.case
    if case.facts.marked_nonzero(factor.num):
        return True
    if 0 not in case.facts.factor_signs(factor.num) if is_real(factor) else _complex_nonzero(factor):
        if not case.generic and not is_real(factor):
            case.facts.mark_nonzero(factor.num)  # this search is long, and is asked for often
        return True
    if _nonzero_norm(factor):
        return True
    if _generic(factor):
        case.leaned_on |= factor.free & case.generic
        return True
    return False


def _nonzero_norm(factor: Term) -> bool:
    """z + sqrt(z^2 - 1) is not zero, since its product with z - sqrt(z^2 - 1) is a nonzero number."""
    case, root = factor.case, next(reversed(factor.atoms), None)
    if (
        not root
        or root.head != "Pow"
        or not root.relation
        or root.relation[0] != 2
        or not root.free
        or len(factor.num) > 4
    ):
        return False
    return bool((factor * Term(case, case.ring.replace(factor.num, root, -root.poly))).constant)


def _complex_nonzero(factor: Term) -> bool:
    case, ring = factor.case, factor.case.ring
    if len(factor.num) > 400 or factor.num in case.asking:
        return False
    if (unit := case.find_atom("I")) and len(atoms := factor.atoms) == 1 and factor.num == atoms[0].poly ** 2 + 1:
        if all(case.facts.marked_nonzero(ring.factor(atoms[0].poly + s * unit.poly)[1][0][0]) for s in (1, -1)):
            return True
    case.asking.append(factor.num)
    try:
        if (norm := _norm(factor)) is not None and not doubtful_factors(norm):
            return True
        if len(factor.num) > 8 or len(parts := _by_complex_monomials(factor)) > 4:
            return False
        if any(0 not in signs(case.normal(call(part, factor.expr()))) for part in ("re", "im", "Abs")):
            return True
        sizes = [case.normal(call("Abs", ring.expr(part))) for part in parts]
        return any(signs(2 * size - sum(sizes)) <= SIGNS[">"] for size in sizes)
    except (Stuck, Split):
        return False
    finally:
        case.asking.pop()


def _by_complex_monomials(factor: Term) -> list[Poly]:
    """The parts of a polynomial that are real multiples of one monomial; each monomial alone if a sign is unknown."""
    case, parts = factor.case, []
    atoms = [atom for atom in factor.atoms if not case.facts.traits(atom).real]
    for exponents, weight in case.ring.collect(factor.num, atoms).items():
        unit = prod((atom.poly**power for atom, power in zip(atoms, exponents, strict=True)), start=case.ring.one)
        mixed = {-1, 1} <= case.facts.signs(weight)
        parts += (
            [case.ring.constant(c) * m * unit for c, m in case.ring.monomials(weight)] if mixed else [weight * unit]
        )
    return parts


def _norm(factor: Term) -> Term | None:
    """(a + b r)(a - b r) for the newest square root r in a + b r. Where this is nonzero, so is the factor."""
    case = factor.case
    roots = [atom for atom in factor.atoms if atom.head == "Pow" and atom.relation and atom.relation[0] == 2]
    return factor * Term(case, case.ring.replace(factor.num, roots[-1], -roots[-1].poly)) if roots else None


def _generic(factor: Term) -> bool:
    """Whether the factor vanishes only on a nowhere dense set of values of the generic variables."""
    case = factor.case
    moving = [atom for atom in factor.atoms if atom.free & case.generic]
    if not moving:
        return False
    if (atom := factor.atom) and atom.head in ("reciprocal gamma", "sin", "cos"):
        return any(_has_slope(atom.args[0], other) for other in atom.args[0].atoms if other.free & case.generic)
    if not all(_independent(case, atom) for atom in moving):
        return False
    return any(not doubtful_factors(Term(case, part)) for part in case.ring.collect(factor.num, moving).values())


def _has_slope(argument: Term, atom: Atom) -> bool:
    plain = all(other.head == "variable" for other in argument.atoms) and argument.den.is_one()
    return plain and bool(argument.num.derivative(atom.position).is_constant())


def _independent(case: Case, atom: Atom) -> bool:
    """A variable, its root, and the exponential, cosine and sine of a multiple of it obey no further relation."""
    if atom.head in ("exp", "cos", "sin"):
        (argument,) = atom.args
        siblings = [other for other in case.ring.atoms if other.head == atom.head and other.free == atom.free]
        linear = argument.den.is_one() and len(argument.num) == 1 and argument.num.total_degree() == 1
        return linear and argument.atoms[0].head == "variable" and len(siblings) == 1
    return atom.head in ("variable", "root")


def split_on(term: Term, wanted: Signs) -> NoReturn:
    """Split the case so that each branch is nearer to knowing whether the sign of `term` is among `wanted`."""
    case = term.case
    if wanted in (ZERO_SIGN, NONZERO):
        factor = doubtful_factors(term)[0]
        if (atom := factor.atom) and atom.head in ("Pow", "Abs") and not case.knows(atom.args[0], "!="):
            factor = doubtful_factors(atom.args[0])[0]
        if not is_real(factor) and (norm := _norm(factor)) is not None:
            # An equation in a root cannot be solved for a variable, but those of its norm often can.
            others = [other for other in doubtful_factors(norm) if other.atom and other.atom.head == "variable"]
            factor = others[0] if others else factor
        if is_integer(factor):
            _raise_split(factor, [frozenset({sign}) for sign in sorted(signs(factor), key=abs)])
        _raise_split(factor, [ZERO_SIGN, NONZERO])
    if not is_real(term):
        raise Stuck(f"{shown(term)} is not known to be real")
    content, factors = term.factors()
    known, unknown = sign_of(content), []
    for factor, power in factors:
        found = case.facts.factor_signs(factor.num) - (ZERO_SIGN if power < 0 else frozenset())
        if len(effect := times(SIGNS[">"], found, power)) == 1:
            known = times(known, effect)
        else:
            unknown.append((factor, power, found))
    factor, power, found = unknown[0]
    groups = [frozenset({sign}) for sign in sorted(found, key=abs)]
    if len(unknown) == 1:
        inside = frozenset(sign for sign in found if times(known, frozenset({sign}), power) <= wanted)
        if NONZERO not in (inside, found - inside) or not is_integer(factor):
            groups = [inside, found - inside]
    _raise_split(factor, groups)


def _raise_split(factor: Term, groups: list[Signs]) -> NoReturn:
    conditions = [_condition(factor, HEADS[group]) for group in groups if group]
    if not factor.free or len(conditions) < 2 or any(test in factor.case.assumptions for test in conditions):
        raise Stuck(f"the sign of {shown(factor)} is not known")
    raise Split(*[Branch((test,)) for test in conditions])


def covering(case: Case, split: Split) -> Split:
    """A split that leaves a scope. It covers only the points at which the scope is not empty, so add the others."""
    tests = [test for branch in split.branches if not branch.substitution for test in branch.conditions]
    if not tests:
        return split
    left, right = sides = tests[0].args
    assert all(test.args == sides for test in tests)
    gap = case.normal(left) - case.normal(right)
    if not is_real(gap) and any(test.head not in ("Eq", "Ne") for test in tests):
        raise Stuck(f"{shown(gap)} is not known to be real")
    covered = frozenset().union(*[SIGNS[RELATIONS[test.head]] for test in tests])
    missing = None if covered == ANY else signs(gap) - covered
    branches = [*split.branches, *([Branch((Call(HEADS[missing], sides),))] if missing else [])]
    return type(split)(*[replace(branch, doubtful=True) for branch in branches])


def _condition(factor: Term, head: str) -> Call:
    """factor ? 0, with its negative terms moved to the right."""
    ring = factor.case.ring
    left = sum((ring.constant(c) * monomial for c, monomial in ring.monomials(factor.num) if c > 0), 0 * ring.one)
    return Call(head, (ring.expr(left), ring.expr(left - factor.num)))
