"""Each lemma is held against the evaluator, which shares no formula with the provers."""

import pytest

from mm1sym.numeric.checking import check
from mm1sym.proof.lemmas import all_trusted


@pytest.mark.parametrize("trusted", all_trusted(), ids=lambda trusted: trusted.lemma.name)
def test_lemma_holds_over_its_side_conditions(trusted):
    for formula in trusted.formulas:
        for goal in formula.goals:
            evidence = check(goal)
            assert evidence.finding == "agrees", (formula.text, evidence)
