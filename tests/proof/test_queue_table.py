"""The table of transforms, derived from the Kolmogorov equations.

For s > 0 the transformed backward equations (s + lam + mu) G(i) = lam G(i + 1) + mu G(i - 1) + source are a contraction
on bounded sequences, so they have one bounded solution. Each entry of the table is shown, by exact algebra and for
symbolic states, to solve them with its own boundary condition, and to be bounded.
"""

import pytest

from mm1sym.language.printing import to_text
from mm1sym.language.tree import Call, heads, substitute, walk
from mm1sym.proof.lemmas import Trusted
from mm1sym.proof.prover import prove
from mm1sym.proof.queue import table
from mm1sym.proof.queue.frame import has_queue
from mm1sym.proof.record import Proof
from tests.proof.support import assert_not_proved, assert_proved, goals

DOMAIN = "lam, mu: positive; z: (0, 1); i, j: integer [0, oo); k: integer"
RATE = "((1 - z)*(mu - lam*z)/z + lam + mu)"


def entry(lemma, **states):
    """The right side of the lemma, at other states."""
    point = {name: goals(f"{text} == 0 | {DOMAIN}")[0].statement.args[0] for name, text in states.items()}
    return f"({to_text(substitute(lemma.formulas[0].goals[0].statement.args[1], point))})"


def claim(statement, *conditions):
    return f"{statement} | {DOMAIN} | {'; '.join(['lam*z < mu', *conditions])}"


def backward(lemma, below="i - 1", source="0"):
    return f"{RATE}*{entry(lemma)} == lam*{entry(lemma, i='i + 1')} + mu*{entry(lemma, i=below)} + {source}"


def decays(lemma):
    return f"{entry(lemma, i='i + 1')} == z*{entry(lemma)}"


WALK = table.UNRESTRICTED
DERIVATION = {
    "walk": claim(
        f"{RATE}*{entry(WALK)} == lam*{entry(WALK, k='k - 1')} + mu*{entry(WALK, k='k + 1')} + KroneckerDelta(k, 0)"
    ),
    "walk is bounded above": claim(f"{entry(WALK, k='k + 1')} == lam*z/mu*{entry(WALK)}", "k >= 0"),
    "walk is bounded below": claim(f"{entry(WALK, k='k - 1')} == z*{entry(WALK)}", "k <= 0"),
    "transition": claim(backward(table.TRANSITION, "Max(i - 1, 0)", "KroneckerDelta(i, j)")),
    "transition is bounded": claim(decays(table.TRANSITION), "i >= j"),
    "avoiding": claim(backward(table.ZERO_AVOIDING, source="KroneckerDelta(i, j)"), "i >= 1"),
    "avoiding is killed at 0": claim(f"{entry(table.ZERO_AVOIDING, i='0')} == 0"),
    "avoiding is bounded": claim(decays(table.ZERO_AVOIDING), "i >= j"),
    "downward": claim(backward(table.DOWNWARD), "i > j"),
    "downward arrives": claim(f"{entry(table.DOWNWARD, i='j')} == 1"),
    "downward is bounded": claim(decays(table.DOWNWARD), "i >= j"),
    "upward": claim(backward(table.UPWARD, "Max(i - 1, 0)"), "i < j"),
    "upward arrives": claim(f"{entry(table.UPWARD, i='j')} == 1"),
}


@pytest.mark.parametrize("step", DERIVATION)
def test_the_table_follows_from_the_kolmogorov_equations(step):
    proof = prove(goals(DERIVATION[step])[0])
    assert isinstance(proof, Proof), proof
    assert not any("transform" in lemma.name for lemma in proof.lemmas)


QUEUE_ENTRIES = (WALK, table.TRANSITION, table.ZERO_AVOIDING, table.DOWNWARD, table.UPWARD)


def test_no_entry_for_the_queue_is_left_without_a_derivation():
    lemmas = [value for value in vars(table).values() if isinstance(value, Trusted)]
    statements = {lemma.lemma.name: lemma.formulas[0].goals[0].statement for lemma in lemmas}
    transforms = {name for name, tree in statements.items() if "Laplace" in heads(tree) and has_queue(tree)}
    assert transforms == {lemma.lemma.name for lemma in QUEUE_ENTRIES}
    assert all(any(entry(lemma) in step for step in DERIVATION.values()) for lemma in QUEUE_ENTRIES)


@pytest.mark.parametrize("lemma", QUEUE_ENTRIES, ids=lambda lemma: lemma.lemma.name)
def test_no_divisor_of_an_entry_vanishes(lemma):
    """The derivation holds only where its sides are defined."""
    value = lemma.formulas[0].goals[0].statement.args[1]
    divisors = {node.args[1] for node in walk(value) if isinstance(node, Call) and node.head == "Div"}
    assert divisors or lemma is table.DOWNWARD
    for divisor in divisors:
        assert_proved(claim(f"{to_text(divisor)} > 0"))


def test_the_boundary_conditions_tell_the_entries_apart():
    assert_not_proved(claim(backward(table.ZERO_AVOIDING, "Max(i - 1, 0)", "KroneckerDelta(i, j)")))
    assert_not_proved(claim(f"{entry(table.TRANSITION, i='0')} == 0"))
