"""No prover, called on its own, accepts a mutant of a bundled claim that the evaluator refutes.

MM1SYM_MUTANTS sets the number of rounds for each claim; a round is one altered statement and one widened domain.
Without it there is one round, with a share of the usual work that is still enough for most proofs.
"""

import os
from pathlib import Path

import pytest

from mm1sym.language.claims import Claim
from mm1sym.language.files import read_claim_file
from mm1sym.language.printing import to_text
from mm1sym.numeric.checking import check
from mm1sym.proof.prover import prove
from mm1sym.proof.record import Proof
from tests.proof.mutants import mutants
from tests.proof.support import goals

ROUNDS = int(os.environ.get("MM1SYM_MUTANTS", "1"))
EFFORT = 1.0 if "MM1SYM_MUTANTS" in os.environ else 0.05
PAPERS = sorted((Path(__file__).parents[2] / "derivations").glob("*.toml"))


def true_claims():
    for path in PAPERS:
        claims = {entry.id: entry for entry in read_claim_file(path).entries if isinstance(entry, Claim)}
        true = {key: c.correction if c.expect == "refuted" else c.statement for key, c in claims.items()}
        for key, statement in true.items():
            if statement:
                premises = [goal for used in claims[key].uses for goal in true[used].goals]
                yield pytest.param(key, statement.goals, premises, id=f"{path.stem}-{key}")


def false_but_accepted(candidates, premises=(), prover=prove):
    accepted = [goal for goal in candidates if isinstance(prover(goal, premises, EFFORT), Proof)]
    return [goal for goal in accepted if check(goal, False).finding == "refuted"]


@pytest.mark.parametrize(("key", "links", "premises"), list(true_claims()))
def test_no_false_mutant_is_proved(key, links, premises):
    wrong = false_but_accepted(mutants(links, key, ROUNDS), premises)
    assert not wrong, [(to_text(goal.statement), goal.variables, goal.assumptions) for goal in wrong]


def test_a_prover_that_accepts_everything_is_caught():
    links = goals("Sum(rho^k, (k, n, oo)) == rho^n/(1 - rho) | rho: (0, 1); n: integer [0, oo)")
    wrong = false_but_accepted(mutants(links, 0, 12), prover=lambda *arguments: Proof("credulity", ()))
    assert any(goal.statement != links[0].statement for goal in wrong)
    assert any(goal.variables != links[0].variables for goal in wrong)
