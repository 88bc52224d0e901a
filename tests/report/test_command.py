"""mm1sym report, with the real engine."""

import os
import re
import shutil
import subprocess
import sys

import pytest

NOTES = """
    title = "Notes"
    [variables]
    x = "(0, oo)"
    [[claim]]
    id = "square"
    statement = "(x + 1)^2 == x^2 + 2*x + 1"
    [[claim]]
    id = "slip"
    statement = "(x + 1)^2 == x^2 + 1"
    expect = "refuted"
    correction = "(x + 1)^2 > x^2 + 1"
"""


@pytest.fixture
def report(command, tmp_path):
    return lambda *words: command("report", *words, "--out", tmp_path / "out", "--jobs", "1")


def written(tmp_path):
    return {path.name: path.read_bytes() for path in sorted((tmp_path / "out").iterdir())}


def test_writes_a_document_and_an_appendix(report, write, tmp_path):
    assert report(write(NOTES)).status == 0
    files = written(tmp_path)
    assert list(files) == ["notes-appendix.tex", "notes.tex"]
    assert rb"\documentclass" in files["notes.tex"] and rb"\documentclass" not in files["notes-appendix.tex"]
    assert b"Counterexample" in files["notes.tex"] and files["notes.tex"].count(rb"\begin{axis}") == 1


def test_an_unexpected_verdict_is_reported_and_fails(report, write, tmp_path):
    run = report(write(NOTES.replace('expect = "refuted"', "").replace("correction", "note")), "--format", "markdown")
    assert run.status == 1 and "slip: refuted, but expected to hold" in run.err
    assert b"Expected to hold." in written(tmp_path)["notes.md"]


def test_a_finding_without_a_note_gives_its_counterexample(report, write, tmp_path):
    report(write(NOTES + '    [[claim]]\n    id = "sum"\n    statement = "1 + 1 == 3"'), "--no-plots")
    findings = written(tmp_path)["notes.tex"].decode().partition("{Findings}")[2].partition("{Claims}")[0]
    assert "Fails at $x" in findings and "The sides are $2$ and $3$." in findings


@pytest.mark.parametrize(("extra", "domains"), [("", 1), ('correction_assume = ["x > 1"]', 2)])
def test_a_correction_follows_the_original_and_repeats_only_another_domain(report, write, tmp_path, extra, domains):
    report(write(NOTES + extra), "--only", "slip", "--no-plots")
    claim = written(tmp_path)["notes.tex"].decode().partition("{Claims}")[2].partition("{Lemmas}")[0]
    assert claim.index("{Correction}") < claim.index("Counterexample")
    assert claim.count("{For ") == domains


def test_a_proof_that_the_correction_repeats_is_printed_once(report, write, tmp_path):
    report(write(NOTES.replace('"(x + 1)^2', '"(x + 1)*(1 + x) == (x + 1)^2')), "--only", "slip", "--format", "html")
    page = written(tmp_path)["notes.html"].decode()
    assert re.findall(r"(\w+, link \d)\. <b[^>]*>(\w+)", page)[:3] == [
        ("Original, link 1", "Proved"),
        ("Original, link 2", "Counterexample"),
        ("Correction, link 1", "Proof"),
    ]


def test_a_failure_that_may_have_changed_the_report_is_named(report, write, scripted):
    run = report(write(scripted.claims(odd="badproof == 0")))
    assert run.status == 0 and "odd: cut short: internal error" in run.err


def test_the_bytes_depend_on_nothing_but_the_claims(report, write, tmp_path):
    report(write(NOTES))
    elsewhere = write(NOTES, "far/away/notes.claims.toml")
    elsewhere.write_bytes(elsewhere.read_bytes().replace(b"\n", b"\r\n"))
    command = [sys.executable, "-m", "mm1sym", "report", elsewhere.name, "--out", "out", "--no-cache", "--jobs", "2"]
    environment = {**os.environ, "PYTHONHASHSEED": "7", "LC_ALL": "C", "TZ": "Asia/Tokyo"}
    subprocess.run(command, cwd=elsewhere.parent, env=environment, check=True, capture_output=True)
    assert written(elsewhere.parent) == written(tmp_path)
    assert sys.version.split()[0].encode() not in written(tmp_path)["notes.tex"]


def test_the_printed_command_reproduces_the_report(command, report, write, tmp_path, monkeypatch):
    report(write(NOTES), "--format", "markdown", "--only", "sq*", "--brief", "--exact-versions")
    first = written(tmp_path)["notes.md"].decode()
    assert "`square`" in first and "`slip`" not in first and sys.version.split()[0] in first
    monkeypatch.chdir(tmp_path)
    assert command(*re.search(r"by `mm1sym (.*)`", first)[1].replace("'", "").split()).status == 0
    assert (tmp_path / "reports/notes.md").read_text(encoding="utf-8") == first


def test_files_of_one_name_keep_their_own_reports(report, write, tmp_path):
    names = ["a/notes.toml", "b/Notes.claims.toml", "c/a/notes.toml", "x.toml", "x-appendix.toml"]
    assert report(*[write(NOTES, name) for name in names], "--brief").status == 0
    assert len({name.lower() for name in written(tmp_path)}) == 2 * len(names)


def test_the_users_own_file_is_not_replaced(report, write, tmp_path):
    paper = write("my paper", "out/notes.tex")
    run = report(write(NOTES), "--brief")
    assert run.status == 2 and "will not replace" in run.err
    assert written(tmp_path) == {paper.name: b"my paper"}


def test_a_template_overrides_and_still_escapes(report, write, tmp_path):
    write(
        '<% extends "default/report.tex.jinja" %><% block title %>For << "50%" >>: << report.title >><% endblock %>',
        "own/report.tex.jinja",
    )
    write("<< report.entries|length >> claims", "own/appendix.tex.jinja")
    for _ in range(2):
        assert report(write(NOTES), "--template", tmp_path / "own", "--no-plots").status == 0
    files = written(tmp_path)
    assert rb"For 50\%: Notes" in files["notes.tex"] and b"Counterexample" in files["notes.tex"]
    assert files["notes-appendix.tex"].startswith(b"2 claims")


@pytest.mark.parametrize("mistake", ["<< report.nothing >>", "<% if %>", "<< 1 / 0 >>"])
def test_a_faulty_template_is_bad_input(report, write, tmp_path, mistake):
    write(f"first line\n{mistake}", "own/report.tex.jinja")
    run = report(write(NOTES), "--template", tmp_path / "own", "--brief")
    assert run.status == 2 and "report.tex.jinja:2: the template failed" in run.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--only", "sqare"], 'did you mean "square"?'),
        (["--template", "nowhere"], "no such folder"),
        (["--pdf", "--format", "html"], "--pdf compiles LaTeX"),
    ],
)
def test_bad_usage_writes_nothing(report, write, tmp_path, words, message):
    run = report(write(NOTES), *words)
    assert run.status == 2 and message in run.err and not (tmp_path / "out").exists()


def test_a_file_in_place_of_the_folder_is_bad_input(report, write):
    write("", "out")
    run = report(write(NOTES))
    assert run.status == 2 and "cannot make this folder" in run.err


def test_notation_that_is_not_mathematics_is_refused_with_its_line(report, write):
    run = report(write(NOTES + "    [notation]\n    x = '\\input{other}'\n"))
    assert run.status == 2 and re.search(r"notes.claims.toml:14\b.*\\input is not allowed", run.err)


def test_without_tex_the_source_is_left_with_advice(report, write, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    run = report(write(NOTES), "--pdf", "--brief")
    assert run.status == 2 and "texlive-latex-base" in run.err and "notes.tex" in written(tmp_path)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_pdf_leaves_no_litter(report, write, tmp_path):
    assert report(write(NOTES, "my notes 100%.toml"), "--pdf", "--brief").status == 0
    files = written(tmp_path)
    assert list(files) == ["my-notes-100-appendix.tex", "my-notes-100.pdf", "my-notes-100.tex"]
    assert files["my-notes-100.pdf"].startswith(b"%PDF")
