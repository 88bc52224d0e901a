"""Sums compared term by term, after a shift or a reversal of the index, on each piece of their common range.

Series need not converge: the statement holds for their partial sums, and so in the limit wherever it is defined.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from mm1sym.language.tree import ZERO, Call, Expr, call
from mm1sym.proof.kernel.case import INTEGER, Case
from mm1sym.proof.kernel.opaque import may_diverge
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.sums.telescoping import Stretch

MOST_SUMS = 4
DEEPEST_SUBGOAL = 2

Weighted = list[tuple[Term, Stretch]]


@method("termwise", order=55)
def by_terms(case: Case) -> bool:
    if case.statement.head != "Eq" or case.task.depth > DEEPEST_SUBGOAL:
        return False
    difference = case.normal(case.statement.args[0]) - case.normal(case.statement.args[1])
    atoms = [atom for atom in difference.atoms if atom.head == "Sum"]
    groups = difference.collect(atoms) if 2 <= len(atoms) <= MOST_SUMS else None
    if groups is None or any(min(powers) < 0 or sum(powers) > 1 for powers in groups):
        return False
    if any(may_diverge(atom) for part in groups.values() for atom in part.atoms):
        return False
    rest, sums = groups.pop((0,) * len(atoms), case.number(0)), []
    for powers, weight in groups.items():
        node = atoms[powers.index(1)].expr
        assert isinstance(node, Call)
        stretch = Stretch.of(case, node)
        if stretch is None or (stretch.upper is None and not stretch.trusted):
            return False
        sums.append((weight, stretch))
    for aligned in _alignments(case, sums):
        try:
            with case.attempt():
                _compare(case, aligned, rest)
            return True
        except Stuck:
            continue
    return False


def _alignments(case: Case, sums: Weighted) -> Iterator[Weighted]:
    yield sums
    first = sums[0][1]
    if any(not stretch.lower.equals(first.lower) for _, stretch in sums):
        yield [(weight, stretch.moved(case, stretch.lower - first.lower)) for weight, stretch in sums]
    weight, last = sums[-1]
    if len(sums) == 2 and last.upper is not None and first.upper is not None:
        if (last.upper - last.lower).equals(first.upper - first.lower):
            yield [sums[0], (weight, last.moved(case, first.lower + last.upper, -1))]


def _compare(case: Case, sums: Weighted, rest: Term) -> None:
    sums = [pair for pair in sums if pair[1].upper is None or case.decide(pair[1].upper - pair[1].lower + 1, ">=")]
    cuts: list[Term] = []
    for end in [end for _, s in sums for end in (s.lower, s.upper and s.upper + 1) if end is not None]:
        if not any(end.equals(cut) for cut in cuts):
            cuts.insert(sum(_not_above(case, cut, end) for cut in cuts), end)
    claims = []
    for start, stop in zip_longest(cuts, cuts[1:]):
        place = next(i for i, cut in enumerate(cuts) if cut is start)
        present = [
            (w, s) for w, s in sums if _position(cuts, s.lower) <= place < _position(cuts, s.upper and s.upper + 1)
        ]
        if stop is not None and (stop - start).integer is not None:
            rest += sum(weight * stretch.part(case, start, stop - 1) for weight, stretch in present)
        elif present:
            claims.append((start, stop, present))
    if not rest.is_zero and any(atom.head == "Sum" for atom in rest.atoms) and not claims:
        raise Stuck("the sums have no common range")
    for start, stop, present in claims:
        _prove_on_a_piece(case, start, stop, present)
    if not rest.is_zero:
        case.prove(call("Eq", rest.expr(), ZERO), "The other terms cancel:", generic=case.generic)


def _not_above(case: Case, cut: Term, end: Term) -> bool:
    return case.knows(cut - end, "<=") or (not case.knows(cut - end, ">=") and case.decide(cut - end, "<="))


def _position(cuts: list[Term], end: Term | None) -> int:
    return next((place for place, cut in enumerate(cuts) if end is not None and cut.equals(end)), len(cuts))


def _prove_on_a_piece(case: Case, start: Term, stop: Term | None, sums: Weighted) -> None:
    k = case.fresh("k")
    bodies: list[Expr] = [replace(stretch, trusted=False).at(case, k) for _, stretch in sums]
    first, *others = [weight.factored() * body for (weight, _), body in zip(sums, bodies, strict=True)]
    case.prove(
        call("Eq", Call("Add", (first, *others)) if others else first, ZERO),
        f"The terms cancel from {k.name} = {start}" + (" on:" if stop is None else f" to {stop - 1}:"),
        defined=[body for body, (_, stretch) in zip(bodies, sums, strict=True) if stretch.trusted],
        variables={k.name: INTEGER},
        assume=[call("Ge", k, start.expr()), *([] if stop is None else [call("Lt", k, stop.expr())])],
    )
