"""Gaussian elimination over terms. Its answers are suggestions: pivots are not checked to be nonzero."""

from __future__ import annotations

from collections.abc import Sequence

from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term


def combination(target: Term, candidates: Sequence[Term], atoms: Sequence[Atom]) -> list[Term] | None:
    """Weights free of `atoms` with which the candidates add up to the target, or None."""
    case, ring = target.case, target.case.ring
    columns = [*candidates, target]
    common = ring.one
    for column in columns:
        common = ring.multiply(common, column.den / common.gcd(column.den))
    parts = [ring.collect(ring.reduce(ring.multiply(column.num, common / column.den)), atoms) for column in columns]
    monomials = sorted({monomial for part in parts for monomial in part})
    rows = [
        {j: Term(case, part[monomial]) for j, part in enumerate(parts) if monomial in part} for monomial in monomials
    ]
    solution = solve(rows, len(candidates))
    return None if solution is None else [solution.get(j, case.number(0)) for j in range(len(candidates))]


def solve(rows: list[dict[int, Term]], unknowns: int) -> dict[int, Term] | None:
    """Solve sparse equations whose right-hand sides are in column `unknowns`. Free unknowns are left out, as 0."""
    pivots: dict[int, dict[int, Term]] = {}
    for column in range(unknowns):
        holders = [index for index, row in enumerate(rows) if column in row]
        if not holders:
            continue
        pivot = rows.pop(min(holders, key=lambda index: (len(rows[index][column].num), len(rows[index]))))
        pivot = {j: entry.over(pivot[column]) for j, entry in pivot.items() if j != column}
        for row in [*rows, *pivots.values()]:
            if (weight := row.pop(column, None)) is not None:
                for j, entry in pivot.items():
                    row[j] = row[j] - weight * entry if j in row else -weight * entry
                    if row[j].is_zero:
                        del row[j]
        pivots[column] = pivot
    if any(rows):
        return None
    return {column: row[unknowns] for column, row in pivots.items() if unknowns in row}
