"""The premises here are about functions that the provers know little of, and need not be true."""

import pytest

from mm1sym.proof.prover import prove
from mm1sym.proof.record import NoProof, Proof
from tests.proof.support import goals

STEP = "bernoulli(n + 1) == 2*bernoulli(n) + 1 | n: integer [3, oo)"
POSITIVE = "LambertW(x) > x - 1/3 | x: (0, 1)"
SERIES = "Sum(1/(k^k + x), (k, 1, oo))"


def outcome(line, *premises):
    (goal,) = goals(line)
    return prove(goal, [premise for text in premises for premise in goals(text)])


@pytest.mark.parametrize(
    ("line", "premises", "used"),
    [
        ("bernoulli(m + 2) == 4*bernoulli(m) + 3 | m: integer [3, oo)", [POSITIVE, STEP], (1,)),
        ("bernoulli(3*m)^2 == (2*bernoulli(3*m - 1) + 1)^2 | m: integer [2, oo)", [STEP], (0,)),
        (f"2*{SERIES} == 2*erf(x) | x: positive", [f"{SERIES} == erf(x) | x: positive"], (0,)),
        ("cos(y/2) > y | y: (0, 2)", ["cos(x) > 2*x | x: (0, 1)"], (0,)),
        ("n + n == 2*n | n: integer", [STEP], ()),
    ],
)
def test_a_proof_names_just_the_premises_that_it_needs(line, premises, used):
    proof = outcome(line, *premises)
    assert isinstance(proof, Proof), proof
    assert proof.premises == used


@pytest.mark.parametrize(
    ("line", "premise"),
    [
        ("bernoulli(m + 2) == 4*bernoulli(m) + 3 | m: integer [2, oo)", STEP),
        ("bernoulli(m + 2) == 4*bernoulli(m) + 2 | m: integer [3, oo)", STEP),
        ("bernoulli(x + 1) == 2*bernoulli(x) + 1 | x: [3, oo)", STEP),
        ("LambertW(x) > x - 1/3 | x: (0, 1]", POSITIVE),
        ("n*bernoulli(n) == 1 | n: integer [0, oo)", "bernoulli(n) == 1/n | n: integer [0, oo)"),
        (
            "Sum(1/(k + x), (k, 1, oo)) == 0 | x: positive",
            "Sum(1/(k + x), (k, 1, oo)) == 2*Sum(1/(k + x), (k, 1, oo)) | x: positive",
        ),
        ("a*b == b*a | a, b: matrix", "a*b == b*a | a, b: complex"),
        ("Increasing(x - 2*x, x) | x: (2, 3)", "Increasing(x - 2*a, x) | x, a: (2, 3)"),
        ("Increasing(zeta(x), x) | x: (2, 4)", "Increasing(zeta(x), x) | x: (2, 3)"),
    ],
)
def test_a_premise_is_not_applied_beyond_what_it_says(line, premise):
    assert isinstance(outcome(line, premise), NoProof)
