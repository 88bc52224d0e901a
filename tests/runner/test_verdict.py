import pytest

from mm1sym.language.statements import read_statement
from mm1sym.runner.options import Options
from mm1sym.runner.run import run_files
from mm1sym.runner.sources import load
from mm1sym.runner.verdict import decide


@pytest.fixture
def run(scripted, write):
    def run(only=None, jobs=1, **claims):
        results = run_files(load([write(scripted.claims(**claims))]), Options(jobs=jobs, cache=False), only)
        return {result.id: result for result in results}

    return run


@pytest.mark.parametrize(
    ("names", "verdict", "points"),
    [
        ("provable", "proved", 5),
        ("0", "checked", 25),
        ("wrong", "refuted", 1),
        ("subtle", "refuted", 1),
        ("nowhere", "undecided", 0),
        ("provable + nowhere", "undecided", 0),
        ("provable + narrow", "proved", 25),
        ("narrow", "checked", 25),
        ("badproof", "checked", 25),
        ("badproof + wrong", "refuted", 1),
        ("provable + crash", "undecided", 0),
    ],
)
def test_verdict_of_one_link(scripted, names, verdict, points):
    statement = read_statement(f"{names} == 0", dict.fromkeys(scripted.INSTRUCTIONS, "real"))
    link = decide(statement.goals[0])
    assert (link.verdict, link.evidence.points, link.fault) == (verdict, points, "")
    assert bool(link.reason) == (verdict == "undecided")


@pytest.mark.parametrize("expect", ["holds", "proved", "refuted", "undecided"])
@pytest.mark.parametrize("names", ["provable + wrong", "provable + narrow + subtle"])
def test_a_proof_with_a_counterexample_is_a_fault(run, names, expect):
    result = run(a={"statement": f"{names} == 0", "expect": expect})["a"]
    assert result.verdict == "undecided"
    assert not result.as_expected
    assert result.proof is None and result.counterexample is None
    assert "FAULT IN MM1SYM" in str(result)


def test_a_chain_gets_its_weakest_verdict(run):
    results = run(
        a="provable == 0 == 0", b="nowhere == 0 == 0", c="nowhere == 0 == wrong", d="provable == 0 == provable"
    )
    assert [result.verdict for result in results.values()] == ["checked", "undecided", "refuted", "proved"]
    assert [link.verdict for link in results["c"].links] == ["undecided", "refuted"]
    assert results["c"].counterexample.point == {"x": "1/2"}
    assert results["a"].proof is None
    assert [step.depth for step in results["d"].proof.steps] == [0, 1, 2, 0, 1, 2]
    assert [bool(result) for result in results.values()] == [True, False, False, True]


def test_a_correction_must_hold_and_may_be_pinned(run):
    refuted = {"statement": "wrong == 0", "expect": "refuted"}
    results = run(
        a={**refuted, "correction": "0 == 0"},
        b={**refuted, "correction": "subtle == 0"},
        c={**refuted, "correction": "0 == 0", "correction_expect": "proved"},
        d={**refuted, "correction": "provable == 0", "correction_expect": "proved"},
    )
    assert [result.as_expected for result in results.values()] == [True, False, False, True]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_proof_is_as_strong_as_what_it_uses(run, jobs):
    def using(name, statement="derived == 0"):
        return {"statement": statement, "uses": [name]}

    results = run(
        jobs=jobs,
        on_proved=using("sure"),
        on_checked=using("likely"),
        second_hand=using("on_checked"),
        on_false=using("false"),
        on_unknown=using("unknown"),
        on_mended=using("mended"),
        unneeded=using("likely", "either == 0"),
        misled=using("likely", "derived + subtle == 0"),
        sure="provable == 0",
        likely="0 == 0",
        false="wrong == 0",
        unknown="nowhere == 0",
        mended={"statement": "wrong == 0", "expect": "refuted", "correction": "provable == 0"},
    )
    assert [(result.verdict, result.links[0].uses) for result in results.values()][:8] == [
        ("proved", ("sure",)),
        ("checked", ("likely",)),
        ("checked", ("on_checked",)),
        ("checked", ()),
        ("checked", ()),
        ("proved", ("mended",)),
        ("proved", ()),
        ("refuted", ()),
    ]
    assert "likely" in results["on_checked"].reason
    assert results["on_checked"].points == 25


def test_a_selected_claim_still_gets_its_premises(run):
    results = run(only={"b"}, a="provable == 0", b={"statement": "derived == 0", "uses": ["a"]}, c="hang == 0")
    assert {name: result.verdict for name, result in results.items()} == {"b": "proved"}


def test_a_notebook_shows_the_formula_the_verdict_and_the_point(run):
    shown = run(a="wrong^2 == 1/2")["a"]._repr_latex_()
    for part in (r"\frac{1}{2}", r"\textbf{refuted: }", r"\text{at x = 1/2}", r"wrong}\hat{\ }\text{2]}"):
        assert part in shown
