"""Terms as functions of the variable of integration: derivatives, blocks, and where they are analytic."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import prod

from mm1sym.language.tree import Call, Expr, Number, Symbol, call
from mm1sym.proof.forms.derivatives import differentiate
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown

ENTIRE = ("exp", "cos", "sin", "erf", "erfc")
POWERS = ("Pow", "scaled root")


def slope(term: Term, x: Symbol) -> Term:
    """The derivative, in a scope of x."""
    case = term.case
    total = case.number(0)
    for atom in term.atoms_with(x.name):
        above, below = term.num.derivative(atom.position), term.den.derivative(atom.position)
        if below.is_zero():
            outer = Term(case, above, term.den)
        else:
            outer = Term(case, above * term.den - term.num * below, term.den * term.den)
        total += outer * case.normal(differentiate(case, atom.expr, x))
    return total


def monomial(case: Case, atoms: Sequence[Atom], exponents: Sequence[int]) -> Term:
    """Negative powers are not checked."""
    pairs = list(zip(atoms, exponents, strict=True))
    above = prod((atom.poly**count for atom, count in pairs if count > 0), start=case.ring.one)
    return Term(case, above, prod((atom.poly**-count for atom, count in pairs if count < 0), start=case.ring.one))


def blocks(term: Term, atoms: Sequence[Atom]) -> dict[tuple[int, ...], Term] | None:
    """`Term.collect`, with no root left in a denominator."""
    case, found = term.case, term.collect(atoms)
    if found is None:
        return None
    merged: dict[tuple[int, ...], Term] = {}
    for exponents, part in found.items():
        raised = list(exponents)
        for index, atom in enumerate(atoms):
            if atom.relation and raised[index] < 0:
                raised[index] += atom.relation[0]
                part = part.over(Term(case, atom.relation[1]))
        merged[tuple(raised)] = merged.get(tuple(raised), 0) + part
    return None if any(atom in atoms for part in merged.values() for atom in part.atoms) else merged


def polynomial(term: Term, x: Symbol) -> list[Term] | None:
    """The coefficients from the constant one up, if the term is a polynomial in x."""
    atoms = term.atoms_with(x.name)
    if not atoms:
        return [term]
    if len(atoms) > 1 or atoms[0].head != "variable" or x.name in term.denominator.free:
        return None
    return [Term(term.case, part, term.den) for part in term.case.ring.coefficients(term.num, atoms[0])]


def put(term: Term, images: Mapping[Atom, Term]) -> Term:
    """`Term.replace`, without a check of the new denominator."""
    return term.numerator.replace(images).over(term.denominator.replace(images))


def moving_atoms(term: Term, x: Symbol) -> list[Atom]:
    """The atoms that depend on x, and those inside their arguments."""
    found = term.atoms_with(x.name)
    inner = [atom for outer in found for argument in outer.args for atom in moving_atoms(argument, x)]
    return list(dict.fromkeys([*found, *inner]))


def require_analytic(term: Term, x: Symbol) -> None:
    """At every point of a scope that is `throughout` a range; or stuck."""
    case = term.case
    for factor, _ in term.denominator.factors()[1]:
        if x.name not in factor.free:
            case.require_nonzero(factor)
        elif not _never_zero(factor, x):
            raise Stuck(f"the divisor {shown(factor)} may vanish within the range of integration")
    for atom in term.atoms_with(x.name):
        for argument in atom.args:
            require_analytic(argument, x)
        if not _analytic(case, atom, x):
            raise Stuck(f"{shown(atom.expr)} is not known to be smooth within the range of integration")


def _never_zero(factor: Term, x: Symbol) -> bool:
    """By strict signs alone, which no generic variable can supply."""
    case = factor.case
    if (atom := factor.atom) and atom.head in ("exp", *POWERS):
        return _analytic(case, atom, x)
    parts = [factor] if case.is_real(factor) else [case.normal(call(part, factor.expr())) for part in ("re", "im")]
    return any(0 not in case.signs(part) for part in parts)


def _analytic(case: Case, atom: Atom, x: Symbol) -> bool:
    if atom.head in ("variable", *ENTIRE):
        return True
    if atom.head in POWERS:
        base, exponent = atom.args
        if x.name not in base.free:
            return case.knows(base, "!=")
        return case.knows(base, ">") or (case.is_integer(exponent) and _never_zero(base, x))
    if atom.head in ("log", "uppergamma", "lowergamma"):
        return case.knows(atom.args[-1], ">") and all(x.name not in order.free for order in atom.args[:-1])
    if atom.head in ("asin", "acos"):
        return case.is_real(atom.args[0]) and case.knows(1 - atom.args[0] ** 2, ">")
    return atom.head == "atan" and case.is_real(atom.args[0])


def is_entire(expr: Expr, names: frozenset[str], natural: Callable[[Expr], bool] = lambda exponent: False) -> bool:
    """Whether the tree is plainly analytic at all complex values of the named variables."""
    if names.isdisjoint(expr.free) or not isinstance(expr, Call):
        return True
    match expr:
        case Call("Div", (above, below)):
            return is_entire(above, names, natural) and _is_unit(below, names)
        case Call("Pow", (base, Number(power))) if power >= 0 and power.denominator == 1:
            return is_entire(base, names, natural)
        case Call("Pow", (base, exponent)) if names.isdisjoint(exponent.free):
            return is_entire(base, names, natural) and natural(exponent)
        case Call("Pow", (Number(base), exponent)) if base > 0:
            return is_entire(exponent, names)
    return expr.head in ("Add", "Mul", "Neg", "sinh", "cosh", *ENTIRE) and all(
        is_entire(a, names, natural) for a in expr.args
    )


def _is_unit(expr: Expr, names: frozenset[str]) -> bool:
    """Entire, and with no zero that depends on the variables."""
    match expr:
        case Call("Mul", factors):
            return all(_is_unit(factor, names) for factor in factors)
        case Call("Pow", (base, Number(power))) if power.denominator == 1:
            return _is_unit(base, names)
        case Call("exp", _) | Call("Pow", (Number(), _)):
            return is_entire(expr, names)
    return names.isdisjoint(expr.free)
