"""A statement and its domain on one line: "STATEMENT | x: positive; n: integer [0, oo) | ASSUMPTION; ASSUMPTION"."""

from mm1sym.language.statements import read_statement
from mm1sym.proof.prover import prove
from mm1sym.proof.record import Proof


def goals(line):
    text, domains, assumptions, *_ = [part.strip() for part in f"{line}||".split("|")]
    variables = {}
    for declaration in filter(None, domains.split(";")):
        names, domain = declaration.split(":")
        variables |= {name.strip(): domain.strip() for name in names.split(",")}
    return read_statement(text, variables, [part for part in assumptions.split(";") if part.strip()]).goals


def assert_proved(line):
    for goal in goals(line):
        outcome = prove(goal)
        assert isinstance(outcome, Proof), outcome


def assert_not_proved(line):
    assert not all(isinstance(prove(goal), Proof) for goal in goals(line))


def lines(text):
    return [line.strip() for line in text.strip().splitlines() if line.strip()]
