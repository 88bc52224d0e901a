import json
from types import SimpleNamespace

import pytest

import mm1sym
from mm1sym.proof.lemmas import all_lemmas


@pytest.mark.parametrize(
    ("words", "status", "verdict"),
    [
        (["(x + 1)^2 == x^2 + 2*x + 1", "--var", "x: real"], 0, "proved"),
        (["-x==x", "--var", "x: real"], 1, "refuted"),
        (["--var=x, y: real", "--assume", "-1<x", "-h(x)==y-y-x", "--define", "h(u) = u"], 0, "proved"),
        (["--var", "x: real", "--", "-x==-x"], 0, "proved"),
        (["1/(x - x) == 1/(x - x)", "--var", "x: real"], 1, "undecided"),
    ],
)
def test_check(command, cold_cache, words, status, verdict):
    done = command("check", "--format", "json", *words)
    assert (done.status, json.loads(done.out)["results"][0]["verdict"]) == (status, verdict)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["x == x"], "x"),
        (["x == x", "--var", "x"], "n: integer"),
        (["x == x", "--var", "x: real", "--var", "x: complex"], "twice"),
        (["1 == 1", "--define", "f"], "f(x) = x^2"),
        (["1 == 1", "--timeout", "-1"], "positive"),
        (["1 == 1", "--colour"], "--colour"),
    ],
)
def test_check_refuses_bad_input(command, words, message):
    done = command("check", *words)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_explain_shows_a_proof_or_its_obstacles_for_each_file_with_the_id(command, scripted, write, tmp_path):
    write(scripted.claims(thm1="provable == 0"), "one.claims.toml")
    write(scripted.claims(thm1="0 == 0"), "two.toml")
    proof, obstacles = command("explain", "thm1", tmp_path).out.split("two.toml")
    for part in ("for provable: real", "Proof (algebra):", "Cancel.", "a lemma", "source: a book", "at 5 points"):
        assert part in proof
    assert "What stopped the provers:" in obstacles and "algebra: not rational" in obstacles
    assert "two.toml" not in command("explain", "one:thm1", tmp_path).out
    missing = command("explain", "thm11", tmp_path)
    assert missing.status == 2 and "did you mean 'thm1'?" in missing.err


def test_lemmas_lists_each_with_its_source(command):
    text = command("lemmas").out
    assert all_lemmas() and all(lemma.name in text and lemma.source in text for lemma in all_lemmas())
    assert len(json.loads(command("lemmas", "--format", "json").out)["lemmas"]) == len(all_lemmas())


def test_init_writes_a_project_that_verifies_and_overwrites_nothing(command, tmp_path):
    project = tmp_path / "new"
    assert command("init", project, "--source", "vendor/mm1sym").status == 0
    assert 'MM1SYM_SOURCE: "vendor/mm1sym"' in (project / ".github/workflows/claims.yml").read_text()
    assert command("verify", project).status == 0
    (project / "paper.claims.toml").write_text("mine")
    assert command("init", project).out.count("kept") == 2
    assert (project / "paper.claims.toml").read_text() == "mine"
    assert command("init", project / "paper.claims.toml").status == 2


def test_init_names_the_installed_commit_and_leaves_out_the_login(command, tmp_path, monkeypatch):
    origin = {"url": "https://me:secret@example.org/mm1sym", "vcs_info": {"vcs": "git", "commit_id": "abc"}}
    installed = SimpleNamespace(read_text=lambda name: json.dumps(origin))
    monkeypatch.setattr("importlib.metadata.distribution", lambda name: installed)
    command("init", tmp_path)
    assert '"git+https://example.org/mm1sym@abc"' in (tmp_path / ".github/workflows/claims.yml").read_text()


def test_assert_holds(scripted):
    variables = dict.fromkeys(scripted.INSTRUCTIONS, "real")
    assert mm1sym.assert_holds("provable == 0", variables, "provable > 0", proved=True).proof.method == "algebra"
    assert mm1sym.assert_holds("0 == 0").verdict == "checked"
    for statement, proved, message in [
        ("wrong == 0", False, "at x = 1/2"),
        ("nowhere == 0", False, "no usable point"),
        ("0 == 0", True, "not rational"),
    ]:
        with pytest.raises(AssertionError, match=message):
            mm1sym.assert_holds(statement, variables, proved=proved)
