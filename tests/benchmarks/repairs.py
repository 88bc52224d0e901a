"""With the corrections hidden, for how many of the papers' false identities does the search find a true statement?

Run `python tests/benchmarks/repairs.py [PART-OF-AN-ID ...]` to see each one.
"""

import sys

from mm1sym.language.claims import Claim
from mm1sym.numeric.checking import check
from mm1sym.repair.search import suggest
from mm1sym.runner.sources import load

TARGET = 0.5


def false_identities():
    """The refuted claims that have an equation among their links."""
    return [
        entry
        for file in load([])
        for entry in file.entries
        if isinstance(entry, Claim) and entry.expect == "refuted"
        if any(link.head == "Eq" for link in entry.statement.links)
    ]


def repair(claim):
    """What `verify` would suggest. It sees the statement, and never the correction."""
    findings = [check(goal) for goal in claim.statement.goals]
    points = [evidence.counterexample and evidence.counterexample.point for evidence in findings]
    is_mendable = "unknown" not in [evidence.finding for evidence in findings] and any(p is not None for p in points)
    return suggest(claim.statement, points) if is_mendable else ""


def measure():
    suggestions = [repair(claim) for claim in false_identities()]
    repaired = sum(map(bool, suggestions))
    return {"false identities": len(suggestions), "repaired": repaired, "share": repaired / len(suggestions)}


if __name__ == "__main__":
    chosen = [claim for claim in false_identities() if any(word in claim.id for word in sys.argv[1:] or [""])]
    found = 0
    for claim in chosen:
        suggestion = repair(claim)
        found += bool(suggestion)
        print(f"{claim.id}: {suggestion or '-'}", flush=True)
    print(f"{found} of {len(chosen)} repaired; the target is {TARGET:.0%}")
