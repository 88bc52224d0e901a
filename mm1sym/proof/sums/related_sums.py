"""A sum without a closed form is expressed by the sums already met, if it can be.

The limits may differ by constants, the index may be shifted or reversed, and hypergeometric terms may differ by a part
that telescopes. For S(n + 1) and S(n), this is Zeilberger's creative telescoping.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from mm1sym.language.tree import BINDERS, Call, Expr
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.sums.closed_forms import symbolic_stretch
from mm1sym.proof.sums.telescoping import Known, Stretch, telescope

WIDEST_GAP = 8
MOST_RELATIVES = 12
DEEPEST_COMPARISON = 2


@rule("Sum", order=78)
def _by_relatives(case: Case, node: Call) -> Term | None:
    depth, nesting = case.memory.get("related sums", 0), _nesting(node)
    atoms = [atom for atom in case.atoms("Sum") if atom.free & node.free or atom.free == node.free]
    atoms = [atom for atom in atoms if _nesting(atom.expr) == nesting]
    if depth >= DEEPEST_COMPARISON or not atoms or any(atom.expr == node for atom in atoms):
        return None
    if (target := symbolic_stretch(case, node)) is None:
        return None
    case.memory["related sums"] = depth + 1
    try:
        return _compared(case, target, atoms)
    finally:
        case.memory["related sums"] = depth


def _nesting(expr: Expr) -> int:
    """How deep its operators go. A sum is never compared with one that it may stand in."""
    return (expr.head in BINDERS) + max(map(_nesting, expr.args), default=0) if isinstance(expr, Call) else 0


def _compared(case: Case, target: Stretch, atoms: list[Atom]) -> Term | None:
    aligned = []
    for atom in atoms:
        assert isinstance(atom.expr, Call)
        with suppress(Stuck, Split), case.attempt():
            other = Stretch.of(case, atom.expr)
            for rank, stretch in _alignments(case, target, other) if other else ():
                aligned.append((rank, Known(stretch, partial(_named, case, stretch, case.term(atom)))))
    knowns = [known for _, known in sorted(aligned, key=lambda pair: pair[0])][:MOST_RELATIVES]
    return telescope(case, target, knowns) if knowns else None


def _named(case: Case, stretch: Stretch, value: Term) -> Term:
    case.note("Compare with the sum", stretch.node)
    return value


def _alignments(case: Case, target: Stretch, other: Stretch) -> Iterator[tuple[int, Stretch]]:
    """The other sum in each index that brings its limits near those of the target, the plainest with the least rank."""
    if (target.upper is None) != (other.upper is None):
        return
    candidates = [other]
    offsets = [other.lower - target.lower]
    if target.upper is not None and other.upper is not None and not offsets[0].equals(other.upper - target.upper):
        offsets.append(other.upper - target.upper)
    candidates += [other.moved(case, offset) for offset in offsets if not offset.is_zero]
    if other.upper is not None:
        candidates.append(other.moved(case, target.lower + other.upper, -1))
    for position, stretch in enumerate(candidates):
        pairs = (stretch.lower, target.lower), (stretch.upper, target.upper)
        gaps = [(mine - theirs).integer for mine, theirs in pairs if mine is not None and theirs is not None]
        if all(gap is not None and abs(gap) <= WIDEST_GAP for gap in gaps):
            yield min(position, 1), stretch
