"""Summation by parts, between two series of hypergeometric terms times sines, cosines or Chebyshev polynomials.

The antidifference is sought among the parts of the two terms, and is shown to tend to 0 geometrically.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from math import prod

from mm1sym.language.tree import INFINITY, Call, Symbol, heads
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.sums.growth import size, vanishes
from mm1sym.proof.sums.hypergeometric import pieces
from mm1sym.proof.sums.telescoping import Stretch

_OSCILLATING = {"cos", "sin", "chebyshevt", "chebyshevu"}


@rule("Sum", order=79)
def _by_parts(case: Case, node: Call) -> Term | None:
    if node.args[3] != INFINITY or not heads(node) & _OSCILLATING or "Sum" in heads(node.args[0]):
        return None
    atoms = [atom for atom in case.atoms("Sum") if atom.free == node.free and heads(atom.expr) & _OSCILLATING]
    for atom in atoms if all(atom.expr != node for atom in atoms) else ():
        assert isinstance(atom.expr, Call)
        target, other = Stretch.of(case, node), Stretch.of(case, atom.expr)
        if target and other and other.upper is None and (gap := (other.lower - target.lower).integer) is not None:
            with suppress(Stuck), case.attempt():
                return _by_another(case, target, other, other.lower if gap > 0 else target.lower, case.term(atom))
    return None


def _by_another(case: Case, target: Stretch, other: Stretch, start: Term, value: Term) -> Term:
    core = replace(target, lower=start)
    with core.inside(case) as index:
        term, known = (case.normal(stretch.at(case, index)) for stretch in (target, other))
        parts = [part for whole in (term, known) for part in _decaying_parts(case, whole, index)]
        steps = [case.at(part, index, index + 1) - part for part in parts]
        moving = [atom for atom in case.ring.atoms if index.name in atom.free]
        weights = combination(term + 0, [column + 0 for column in (known, *steps)], moving)
        if weights is None or not case.knows(weights[0], "!="):
            raise Stuck("the two series do not differ by one that telescopes")
        for weight in weights:
            case.require_defined(weight)
        primitive = sum((weight * part for weight, part in zip(weights[1:], parts, strict=True)), case.number(0))
        if not (case.at(primitive, index, index + 1) - primitive + weights[0] * known).equals(term):
            raise Stuck("an antidifference failed its check")
    total = target.outside(case, core) + weights[0] * (value - other.outside(case, core))
    total -= case.at(primitive, index, start)
    case.note("Summation by parts gives", target.node, total)
    return total


def _decaying_parts(case: Case, term: Term, index: Symbol) -> list[Term]:
    waves = [atom for atom in (term + 0).atoms_with(index.name) if atom.head in _OSCILLATING]
    groups = (term + 0).collect(waves)
    if not groups or any(power < 0 for powers in groups for power in powers) or not all(map(_is_tame, waves)):
        raise Stuck("the terms may grow")
    parts = []
    for powers, weight in groups.items():
        wave = prod((case.term(atom) ** power for atom, power in zip(waves, powers, strict=True)), start=case.number(1))
        for piece in pieces(case, weight, index) or ():
            if not (vanishes(piece) and case.knows(1 - size(piece.ratio.constant), ">")):
                raise Stuck("the terms are not known to fall geometrically")
            parts.append(piece.term * wave)
    return parts


def _is_tame(atom: Atom) -> bool:
    """Bounded by a polynomial in the order."""
    case = atom.args[0].case
    if atom.head in ("cos", "sin"):
        return case.is_real(atom.args[0])
    order, x = atom.args
    plain = (
        all(other.head == "variable" for other in order.atoms) and case.is_integer(order) and not x.free & order.free
    )
    return plain and case.is_real(x) and case.knows(1 - x * x, ">=")
