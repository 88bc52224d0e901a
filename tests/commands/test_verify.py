import contextlib
import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

TABLE = """
[[table]]
id = "squares"
expression = "x^2*y"
rows = { x = ["1", "2"] }
columns = { y = ["1"] }
values = [["1.0"], ["4.5"]]
"""


@pytest.fixture
def paper(scripted, write):
    claims = scripted.claims(
        sure="provable == 0",
        likely="0 == 0",
        slip={"statement": "wrong == 0", "expect": "refuted", "correction": "provable == 1"},
        chain="provable == 0 <= wrong",
        open={"statement": "nowhere == 0", "expect": "undecided"},
    )
    return write(claims + TABLE)


def test_text_says_what_is_wrong_and_where(command, paper):
    done = command("verify", paper)
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert (done.status, done.err) == (1, "")
    assert lines[:-1] == [
        str(paper),
        "proved sure algebra",
        "checked likely 25 points, 30 digits (enclosures)",
        "refuted slip balls",
        "at x = 1/2",
        "left = 0.25 [wrong]",
        "right = 0.75 [0]",
        "correction proved: algebra",
        "refuted chain balls",
        "link 2 of 2 breaks: 0 <= wrong",
        "at x = 1/2",
        "left = 0.25 [0]",
        "right = 0.75 [wrong]",
        "UNEXPECTED: refuted, but expected to hold",
        "undecided open no usable point",
        "refuted squares 1 of 2 cells off (enclosures)",
        "at x = 2, y = 1: printed 4.5, computed 4.00",
        "UNEXPECTED: refuted, but expected to hold",
        "",
        f"{paper}:33: chain: refuted, but expected to hold",
        f"{paper}:42: squares: refuted, but expected to hold",
        "",
    ]
    assert lines[-1].startswith("6 claims: 1 proved, 1 checked, 3 refuted, 1 undecided. 2 not as expected.")
    assert "likely" not in command("verify", paper, "--quiet").out


def test_json_keeps_the_contract(command, paper):
    document = json.loads(command("verify", paper, "--format", "json").out)
    sure, _, slip, chain, undecided, table = document["results"]
    assert document["format"] == 1
    assert {
        "file": str(paper),
        "id": "slip",
        "verdict": "refuted",
        "as_expected": True,
        "method": "balls",
        "rigorous": True,
        "counterexample": {"x": "1/2"},
    }.items() <= slip.items()
    assert slip["correction"]["verdict"] == "proved" and slip["seconds"] >= 0
    assert [link["verdict"] for link in chain["links"]] == ["proved", "refuted"] and not chain["as_expected"]
    assert (undecided["reason"], undecided["rigorous"]) == ("no usable point", False)
    assert table["cells"] == [{"row": 1, "column": 0, "printed": "4.5", "computed": "4.00"}]
    assert "counterexample" not in sure


def test_junit_has_a_case_for_each_claim_and_keeps_names_as_text(command, paper):
    path = paper.rename(paper.with_name("<ρ> & \x01.toml"))
    root = ElementTree.fromstring(command("verify", path, "--format", "junit").out)
    assert (root.get("tests"), root.get("failures"), root.get("errors")) == ("6", "2", "0")
    assert root[0].get("name").endswith("<ρ> & ?.toml")
    assert [case.get("name") for case in root.iterfind(".//failure/..")] == ["chain", "squares"]
    assert "at x = 1/2" in root.find(".//failure").text


def test_github_gets_annotations_beside_clean_json(command, paper, write, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(paper.parent))
    done = command("verify", paper, "--format", "json")
    first, _ = done.err.splitlines()
    assert first.startswith("::error file=notes.claims.toml,line=33,title=chain::refuted, but expected to hold%0A")
    assert len(json.loads(done.out)["results"]) == 6
    broken = write('[[claim]]\nid = "a"\nstatement = "1 +"', "a,b.toml")
    assert command("verify", broken).err.startswith("::error file=a%2Cb.toml,line=3,")


def test_keywords_and_shards_choose_claims(command, paper):
    def ids(*words):
        return [result["id"] for result in json.loads(command("verify", paper, "--format=json", *words).out)["results"]]

    assert ids("-k", "sure or slip") == ["sure", "slip"]
    assert ids("--shard", "2/3") == ["likely", "open"]
    assert command("verify", paper, "-k", "not (chain or squares)").status == 0
    assert command("verify", paper, "--shard", "9/9").status == 0


def test_a_pinned_claim_fails_when_it_loses_its_proof(command, scripted, write):
    path = write(scripted.claims(a="provable == 0", b="0 == 0"))
    assert "pinned 1 proof" in command("verify", path, "--pin").err
    write(path.read_text().replace("provable == 0", "1 == 1"))
    done = command("verify", path)
    assert done.status == 1
    assert "a: checked, but expected to be proved" in done.out and "algebra: not rational" in done.out


@pytest.mark.parametrize(
    "words",
    ["--jobs 0", "--jobs two", "--timeout -1", "--timeout nan", "--shard 0/2", "--shard 3/2", "--format yaml", "--pin",
     "--memory 2", "no-such-file.toml"],
)  # fmt: skip
def test_bad_usage_exits_2(command, words):
    done = command("verify", *words.split())
    assert (done.status, done.out) == (2, "")
    assert words.split()[0] in done.err


def modules_after(*words):
    script = "import sys\nfrom mm1sym.cli import main\ntry: main()\nfinally: print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    return set(done.stderr.split())


def test_help_and_a_warm_run_import_nothing_heavy(command, write, cold_cache):
    path = write('[variables]\nx = "(0, 1)"\n[[claim]]\nid = "a"\nstatement = "x^2 < x"')
    assert command("verify", path).status == 0
    for words in (["--help"], ["verify", "--help"], ["verify", path]):
        assert not modules_after(*words) & {"sympy", "flint", "mpmath", "rich", "jinja2"}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar_and_a_pipe_does_not(paper, scripted, pytestconfig):
    screen, terminal = os.openpty()
    words = [sys.executable, "-m", scripted.__name__, "verify", paper, "--format", "json"]
    environment = {**os.environ, "TERM": "xterm", "GITHUB_ACTIONS": ""}
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=terminal, env=environment, cwd=pytestconfig.rootpath
    ) as run:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
        os.close(screen)
        assert len(json.load(run.stdout)["results"]) == 6
    assert b"verifying" in shown and b"6/6" in shown
