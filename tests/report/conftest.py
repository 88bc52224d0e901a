import math
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from mm1sym.language.files import read_claim_file
from mm1sym.language.tree import Call, Number, Symbol, call
from mm1sym.numeric.evidence import Cell, Counterexample, Evidence
from mm1sym.proof.record import Lemma, Proof, Step
from mm1sym.report import pdf
from mm1sym.report.document import Settings
from mm1sym.report.plots import questions
from mm1sym.report.writing import documents
from mm1sym.runner.cache import key_for
from mm1sym.runner.result import Link, Result, weakest

AWKWARD = Path(__file__).with_name("awkward.toml")


def polynomial(terms):
    return Call("Add", tuple(Number(power) * Symbol("z") ** power for power in range(2, terms + 2)))


def made_up_results(file):
    """Every kind of evidence, so that the layout is tested apart from what the engine can do."""
    lemmas = (
        Lemma("Pythagoras", "sin(x)^2 + cos(x)^2 == 1", "x: real; x != 7", "Euclid, I.47"),
        Lemma("Uniqueness", "Equal transforms have equal functions.", "both are continuous", "Lerch"),
    )
    steps = (
        Step("Put rho <= 1 aside."),
        Step("Case n = 0."),
        Step("Substitute", call("Eq", Symbol("z"), 1), depth=1),
        Step("Both sides are", call("Eq", polynomial(24) / polynomial(3), 0), depth=1),
        Step("This leaves", polynomial(900), depth=1),
        *[Step(f"Step {number}.", depth=number) for number in range(20)],
    )
    sampled = Evidence("agrees", "ball arithmetic", True, 25, 30)
    proved = Link("proved", Proof("transforms", steps, lemmas), sampled, uses=("long",))
    checked = Link("checked", evidence=sampled)
    estimated = Link("checked", evidence=Evidence("agrees", "extrapolation", False, 9, 12))
    example = Counterexample({"rho": "1/2", "t": "2", "n": "1"}, "0.094625", "3.785e-1")
    refuted = Link("refuted", evidence=Evidence("refuted", "ball arithmetic", True, counterexample=example))
    table = file.entries[-1]
    cells = tuple(
        Cell(row, column, printed, f"{exact:.9f}", abs(exact - float(printed)) < 0.001)
        for row, time in enumerate((0.5, 1, 2, 4))
        for column, printed in enumerate(table.printed[row])
        if printed and (exact := 1 - math.exp(-time * (0.1 + 0.2 * column)))
    )

    def result(entry, subject, links, expect, correction=None):
        verdict = weakest(link.verdict for link in links)
        return Result(file.path, entry.id, verdict, tuple(links), expect, correction, subject=subject)

    links = {
        "chain_1 & $2": [proved, checked],
        "long": [checked, checked],
        "slip": [refuted],
        "operators": [Link("undecided", reason="no usable point")],
        "tail": [estimated],
        "shape": [Link("proved", Proof("signs", (Step("It is a mixture of exponentials."),)), sampled)],
        "matrix": [Link("undecided", reason="time limit of 1 s")],
    }
    return [
        result(
            claim,
            claim.statement,
            links[claim.id],
            claim.expect,
            claim.correction and result(claim, claim.correction, [proved], "holds"),
        )
        for claim in file.entries[:-1]
    ] + [result(table, table, [Link("refuted", evidence=Evidence("refuted", "balls", True, cells=cells))], "refuted")]


def made_up_traces(results):
    sides = tuple((str(x / 4), str(math.exp(-x / 8)), "" if x == 12 else f"{x}e-1", "1") for x in range(1, 25))
    ratio = tuple((str(x), str(1 - 1 / (2 * x * x + 1))) for x in (1, 2, 5, 10, 100, 1000))
    return {
        key_for(question): ("sides", "t", {"rho": "1/2", "n": "1"}, "2", sides)
        if question[1]
        else ("ratio", "t", {}, "", ratio)
        for result in results
        for _, question in questions(result)
    }


@pytest.fixture(scope="session")
def awkward():
    """awkward(format, ...) gives the files of a report on awkward.toml, by name."""
    file = read_claim_file(AWKWARD)
    results = made_up_results(file)

    def texts(format, templates=None, **settings):
        return documents([file], results, made_up_traces(results), Settings(**settings), format, templates)

    return texts


@pytest.fixture
def typeset(tmp_path):
    """typeset(source) compiles it, requires a clean log, and gives the PDF's text if pdftotext is there to read it."""
    engine = shutil.which("pdflatex")
    if not engine:
        pytest.skip("pdflatex is not installed")

    def run(source, overfull=1):
        path = tmp_path / "typeset.tex"
        path.write_text(source, encoding="ascii")
        log = pdf.compile_pdf(path, engine)
        assert not re.findall(r"Reference .* undefined|undefined references|multiply.defined|Missing character.*", log)
        assert not [box for box in re.findall(r"Overfull \\[hv]box \(([\d.]+)pt.*", log) if float(box) > overfull]
        if reader := shutil.which("pdftotext"):
            command = [reader, "-enc", "UTF-8", path.with_suffix(".pdf"), "-"]
            return " ".join(subprocess.run(command, capture_output=True, check=True).stdout.decode().split())
        return None

    return run
