"""Sums of polynomials times powers, sines, cosines and Chebyshev polynomials of the index.

Such terms span a space of finite dimension that the shift k -> k + 1 maps into itself, so an antidifference is found
by linear algebra. It is then checked, and the sum telescopes.
"""

from __future__ import annotations

from math import prod

from mm1sym.language.tree import Call, Symbol, call
from mm1sym.proof.forms.ranges import ends, over_range
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown

LARGEST_SPACE = 40

_GEOMETRIC = ("Pow", "exp", "sign")
_OSCILLATING = ("cos", "sin", "chebyshevt", "chebyshevu")


@rule("Sum", order=30)
def _sum(case: Case, node: Call) -> Term | None:
    lower, upper = ends(case, node)
    if lower is None:
        return None
    with over_range(case, node) as (index, body):
        summand = case.normal(body)
        primitive = antidifference(case, summand, index)
        if primitive is None:
            return None
        if upper is None:
            require_decay(case, primitive, index)
    if upper is not None and not case.decide(upper - lower + 1, ">="):
        return case.number(0)
    value = (0 if upper is None else case.at(primitive, index, upper + 1)) - case.at(primitive, index, lower)
    case.note("The term has a closed antidifference, which gives", node, value)
    return value


def is_linear_in(case: Case, value: Term, index: Symbol) -> bool:
    k = case.normal(index).atoms[0]
    return (
        value.atoms_with(index.name) == [k]
        and case.ring.degree(value.num, k) == 1
        and not case.ring.degree(value.den, k)
    )


def blocks(case: Case, term: Term, index: Symbol) -> list[tuple[Term, Term]] | None:
    """The term as a sum of (power of the index) * (polynomial in the index and in oscillating atoms), or None."""
    atoms = term.atoms_with(index.name)
    for atom in atoms:
        if atom.head != "variable":
            moving = [argument for argument in atom.args if index.name in argument.free]
            exponent = atom.args[1] if atom.head == "Pow" else atom.args[0] if atom.args else None
            if (
                atom.head not in _GEOMETRIC + _OSCILLATING
                or moving != [exponent]
                or not is_linear_in(case, moving[0], index)
            ):
                return None
    powers = [atom for atom in atoms if atom.head in _GEOMETRIC]
    groups = term.collect(powers)
    if groups is None or any(index.name in part.denominator.free for part in groups.values()):
        return None
    return [(_monomial(case, powers, exponents), part) for exponents, part in groups.items()]


def _monomial(case: Case, atoms: list[Atom], exponents: tuple[int, ...]) -> Term:
    return prod(
        (
            case.term(a) ** e if e >= 0 else case.number(1).over(case.term(a) ** -e)
            for a, e in zip(atoms, exponents, strict=True)
        ),
        start=case.number(1),
    )


def antidifference(case: Case, term: Term, index: Symbol) -> Term | None:
    """A term F with F(k + 1) - F(k) = term, defined throughout the case; None if the term is not of this kind."""
    pieces = blocks(case, term, index)
    if pieces is None:
        return None
    total = case.number(0)
    for power, part in pieces:
        ratio = case.at(power, index, index + 1).over(power)
        if index.name in ratio.free:
            return None
        weights = None
        for extra in (0, 1, 2):
            space = _space(case, part, index, extra)
            images = [ratio * case.at(element, index, index + 1) - element for element in space]
            if any(index.name in image.denominator.free for image in images):
                return None
            moving = [atom for atom in case.ring.atoms if index.name in atom.free]
            if (weights := combination(part, images, moving)) is not None:
                break
        if weights is None:
            return None
        solution = sum((weight * element for weight, element in zip(weights, space, strict=True)), case.number(0))
        case.require_defined(solution)
        total += power * solution
    if not (case.at(total, index, index + 1) - total).equals(term):
        raise Stuck("an antidifference failed its check")
    return total


def _space(case: Case, part: Term, index: Symbol, extra: int) -> list[Term]:
    """Monomials that span the shifts of `part`, and of its product with the index to the power `extra`."""
    pending = [part * case.normal(index) ** power for power in range(extra + 1)]
    found: dict[str, Term] = {}
    while pending:
        term = pending.pop()
        atoms = term.atoms_with(index.name)
        for exponents in case.ring.collect(term.num, atoms):
            monomial = _monomial(case, atoms, exponents)
            if str(monomial.num) not in found:
                found[str(monomial.num)] = monomial
                pending.append(case.at(monomial, index, index + 1))
        if len(found) > LARGEST_SPACE:
            raise Stuck("the term has too many independent parts to sum")
    return list(found.values())


def require_decay(case: Case, term: Term, index: Symbol) -> None:
    """Shows that a term of this kind tends to 0 geometrically as the index grows, or is stuck."""
    pieces = blocks(case, term, index)
    if pieces is None:
        raise Stuck("the term is not known to tend to 0")
    for power, part in pieces:
        for atom in part.atoms_with(index.name):
            real = atom.head not in _OSCILLATING or all(map(case.is_real, atom.args))
            if not real or (atom.head.startswith("chebyshev") and not case.knows(1 - atom.args[1] ** 2, ">=")):
                raise Stuck(f"{shown(atom.expr)} may grow exponentially, so the series may diverge")
        require_small(case, case.at(power, index, index + 1).over(power))


def require_small(case: Case, ratio: Term) -> None:
    """|ratio| < 1, or stuck."""
    size = ratio if case.is_real(ratio) else case.normal(call("Abs", ratio.expr()))
    if not (case.knows(1 - size, ">") and case.knows(1 + size, ">")):
        raise Stuck(f"the series has the ratio {shown(ratio)}, which is not known to be below 1 in size")
