"""Statements in the queue's usual variables, one a line: "STATEMENT | x: positive; ... | ASSUMPTION; ..."."""

from mm1sym.language.statements import read_expression
from mm1sym.numeric.checking import check
from mm1sym.numeric.values import enclose
from tests.proof.support import goals

USUAL = "lam, mu, s: positive; t: [0, oo); i, j, n: integer [0, oo); F: law; M, N: matrix"


def evidence(line, thorough=False):
    text, domains, assumptions, *_ = f"{line}||".split("|")
    declared = ";".join(filter(None, [USUAL, domains.strip()]))
    (goal,) = goals(f"{text}|{declared}|{assumptions}")
    return check(goal, thorough)


def assert_agrees(line):
    found = evidence(line)
    assert found.finding == "agrees", found


def assert_refuted(line):
    found = evidence(line, thorough=True)
    assert found.finding == "refuted", found
    return found.counterexample


def value_of(text, digits=30):
    return enclose(read_expression(text), {}, digits)
