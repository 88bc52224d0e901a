import json

import pytest

from mm1sym.language.statements import read_statement
from mm1sym.numeric.checking import check
from mm1sym.repair import search
from mm1sym.runner.options import Options
from mm1sym.runner.run import run_statement
from mm1sym.runner.steps import STEPS

VARIABLES = {
    "n": "integer [0, oo)", "k": "integer [0, oo)", "x": "real", "t": "[0, oo)", "rho": "(0, 1)", "A": "matrix",
    "B": "matrix",
}  # fmt: skip
DEFINE = {"P(i, j)": "Transition(i, j, t, rho, 1)", "theta": "(1 - rho)/2", "g1(u)": "u^2", "g2(u)": "u^2 + 2*u"}


def suggestion(text, assume=()):
    statement = read_statement(text, VARIABLES, assume, DEFINE)
    points = [(example := check(goal, False).counterexample) and example.point for goal in statement.goals]
    assert points != [None] * len(points)
    return search.suggest(statement, points)


@pytest.mark.parametrize(
    ("false", "old", "new"),
    [
        ("Sum(k, (k, 1, n)) == n*(n - 1)/2", "n - 1", "n + 1"),
        ("Sum(rho^k, (k, 0, n)) == (1 - rho^n)/(1 - rho)", "rho^n", "rho^(n + 1)"),
        ("fibonacci(n) - 1 == Sum(fibonacci(k), (k, 1, n))", "fibonacci(n)", "fibonacci(n + 2)"),
        ("2^n == Sum(binomial(n, k), (k, 1, n))", "k, 1, n", "k, 0, n"),
        ("zeta(4) == pi^4/96", "96", "90"),
        ("sin(2*x) == sin(x)*cos(x)", "== ", "== 2*"),
        ("(1 - rho)^2 == 4*theta", "theta", "theta^2"),
        ("P(0, n) == rho^(-n)*P(n, 0)", "(-n)", "n"),
        ("(x + 1)^2 - 1 == g1(x)", "g1", "g2"),
        ("(x + 1)^2 == x^2 + x + 1 == x*(x + 2) + 1", "+ x +", "+ 2*x +"),
        ("(A + B)^2 == A^2 + A*B - B*A + B^2", "- B", "+ B"),
        ("x^2 + 1 > 2*x", ">", ">="),
        ("Asymptotic(binomial(2*n, n), 4^n/(3*sqrt(pi*n)), n, oo)", "(3*sqrt(pi*n))", "sqrt(pi*n)"),
        ("Increasing(-x, x)", "In", "De"),
    ],
)
def test_a_slip_is_mended_in_the_author_s_notation(false, old, new):
    assert suggestion(false) == false.replace(old, new)


@pytest.mark.parametrize(
    ("false", "condition"),
    [
        ("sqrt(x^2) == x", "x >= 0"),
        ("Sum(k, (k, 2, n)) == n*(n + 1)/2 - 1", "n >= 1"),
        ("Sum(x^k, (k, 0, oo)) == 1/(1 - x)", "Abs(x) < 1"),
        ("Min(n, k) == k", "k <= n"),
    ],
)
def test_a_missing_assumption_is_found(false, condition):
    assert suggestion(false) == f"{false}, assuming {condition}"


@pytest.mark.parametrize(
    ("false", "assume"),
    [
        ("x + 1 == 2 + x", []),
        ("x^2 == x^3", []),
        ("n^2 == n", []),
        ("sin(x) == x", ["x >= 0"]),
        ("P(0, 0) == 0", []),
        ("exp(x)*cos(x) == 0", []),
        ("2^(n - k) == n - k + 1", ["n <= k + 1", "k <= n + 5"]),
        ("pi == 3", []),
        ("Sum(k*binomial(9, k), (k, 0, 9)) == 0", []),
    ],
)
def test_no_trivial_or_vacuous_repair_is_offered(false, assume):
    assert suggestion(false, assume) == ""


def test_a_repair_must_hold_beyond_the_screen(monkeypatch):
    monkeypatch.setattr(search._Search, "_passes_screen", lambda self, link: True)
    assert suggestion("(x + 1)^2 == x^2 + 3*x + 1") == "(x + 1)^2 == x^2 + 2*x + 1"


def test_a_chain_is_not_mended_by_breaking_another_link():
    assert suggestion("sin(x)^2 + cos(x)^2 + pi == pi + 1 == 1 + 4*atan(1) == exp(x)") == ""


def test_the_search_ends_with_its_budget(monkeypatch):
    monkeypatch.setattr(search, "BUDGET", 0)
    assert suggestion("2 + 2 == 5") == ""


CLAIMS = """
    [[claim]]
    id = "slip"
    statement = "2 + 2 == 5"

    [[claim]]
    id = "known"
    statement = "2 + 2 == 5"
    expect = "refuted"
"""


def test_verify_suggests_only_where_a_refutation_is_unexpected(command, write, cold_cache, monkeypatch):
    def suggestions():
        run = command("verify", write(CLAIMS), "--format", "json", "--jobs", "1")
        return [(result["verdict"], result.get("suggestion")) for result in json.loads(run.out)["results"]]

    assert suggestions() == [("refuted", "2 + 2 == 4"), ("refuted", None)]
    monkeypatch.setitem(STEPS, "repair", "builtins:divmod")
    assert suggestions()[0] == ("refuted", "2 + 2 == 4")


def test_check_prints_the_suggestion(command, cold_cache):
    run = command("check", "3*7 == 22")
    assert run.status == 1 and "did you mean: 3*7 == 21" in run.out


def test_a_search_that_fails_leaves_the_verdict(monkeypatch):
    monkeypatch.setitem(STEPS, "repair", "builtins:divmod")
    result = run_statement(read_statement("2 + 2 == 5"), Options(cache=False, repair=True))
    assert (result.verdict, result.suggestion, result.reason) == ("refuted", "", "")
