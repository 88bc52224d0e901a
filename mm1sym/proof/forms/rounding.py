"""floor and ceiling, by splitting an integer variable into its residue classes."""

from __future__ import annotations

from collections.abc import Sequence
from math import floor
from typing import NoReturn

from mm1sym.language.tree import Call
from mm1sym.proof.kernel.case import INTEGER, Case
from mm1sym.proof.kernel.constants import rational_bounds
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Branch, Split, Stuck
from mm1sym.proof.kernel.term import Term

LARGEST_MODULUS = 6


def split_by_residue(case: Case, atoms: Sequence[Atom], modulus: int) -> NoReturn:
    """Write one of these integer variables as modulus*m + r."""
    names = [name for atom in atoms if atom.head == "variable" for name in atom.free]
    if not names or modulus > LARGEST_MODULUS:
        raise Stuck("the value depends on a residue that is not known")
    assert case.variables[names[0]].kind == "integer"
    new = case.fresh("m")
    values = [modulus * new + residue if residue else modulus * new for residue in range(modulus)]
    raise Split(*[Branch((), (names[0], value), {new.name: INTEGER}) for value in values])


@rule("floor", "ceiling")
def _round(case: Case, node: Call) -> Term | None:
    argument = case.normal(node.args[0])
    if not case.is_real(argument):
        return None
    return floor_of(case, argument) if node.head == "floor" else -floor_of(case, -argument)


def floor_of(case: Case, argument: Term) -> Term:
    if case.is_integer(argument):
        return argument
    whole = case.number(0)
    if argument.den.is_one():
        for weight, monomial in case.ring.monomials(argument.num):
            if case.is_integer(unit := Term(case, monomial)) and (weight.denominator == 1 or unit.constant):
                whole += floor(weight) * unit
    rest = argument - whole
    if rest.constant is not None:
        return whole
    if not rest.free and (ends := rational_bounds(rest.expr())) and floor(ends[0]) == floor(ends[1]):
        return whole + floor(ends[0])
    if rest.den.is_one() and all(_is_own_integer(case, atom) for atom in rest.atoms):
        weight, monomial = next(pair for pair in case.ring.monomials(rest.num) if not pair[1].is_constant())
        if weight.denominator <= LARGEST_MODULUS:
            _split_a_sum(case, rest, weight.denominator)
            split_by_residue(case, case.ring.atoms_in(monomial), weight.denominator)
    for value in (0, -1):
        if case.knows(rest - value, ">=") and case.knows(rest - value - 1, "<"):
            return whole + value
    return whole + case.atom("floor", rest)


def _split_a_sum(case: Case, value: Term, modulus: int) -> None:
    """For (n + i - j)/2, two cases n = 2 m - i + j + r do the work of eight."""
    whole = modulus * value
    if len(whole.atoms) < 2 or whole.num.total_degree() > 1 or not case.is_integer(whole):
        return
    for atom in whole.atoms:
        rest, weight = (Term(case, part) for part in case.ring.coefficients(whole.num, atom))
        if weight.integer in (1, -1):
            new, (name,) = case.fresh("m"), atom.free
            multiple = modulus * new if weight.integer == 1 else -(modulus * new)
            values = [multiple + (weight * (r - rest)).expr() for r in range(modulus)]
            raise Split(*[Branch((), (name, value), {new.name: INTEGER}) for value in values])


def _is_own_integer(case: Case, atom: Atom) -> bool:
    return atom.head == "variable" and atom.free <= case.task.variables.keys() and case.facts.traits(atom).integer


@traits("floor")
def _floor_traits(case: Case, atom: Atom) -> Traits:
    if not case.is_real(atom.args[0]):
        return Traits()
    gap = atom.args[0] - case.term(atom)
    return Traits(real=True, integer=True, bounds=[(gap, ">="), (gap - 1, "<")])
