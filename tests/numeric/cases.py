"""Cases written as "truth; statement; variable: domain | ...; assumption | ..."."""

from mm1sym.language.statements import read_statement
from mm1sym.numeric.checking import check

ALLOWED = {
    "true": {"agrees"},
    "false": {"refuted"},
    "undefined": {"unknown"},
    "not false": {"agrees", "unknown"},
    "not true": {"refuted", "unknown"},
}


def goal_of(text):
    statement, variables, assumptions = [*text.split(";"), "", ""][:3]
    domains = dict(map(str.strip, part.split(":")) for part in variables.split("|") if part.strip())
    (goal,) = read_statement(statement, domains, [part for part in assumptions.split("|") if part.strip()]).goals
    return goal


def assert_decided(case):
    """The quick check is enough for a true identity. Anything else gets the thorough one too, as from the runner."""
    truth, text = case.split(";", 1)
    goal = goal_of(text)
    evidence = check(goal, thorough=False)
    if evidence.finding != "refuted" and (truth in ("false", "not true") or goal.statement.head != "Eq"):
        evidence = check(goal)
    assert evidence.finding in ALLOWED[truth], evidence
