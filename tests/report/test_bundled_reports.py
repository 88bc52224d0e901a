"""The committed reports are those that the engine writes today, and they compile."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAPERS = sorted(path.stem for path in (ROOT / "derivations").glob("*.toml"))


def text_of(path):
    return path.read_text(encoding="utf-8") if path.exists() else ""


def first_difference(committed, fresh):
    """pytest's own account of two long texts takes minutes."""
    pairs = zip([*text_of(committed).splitlines(), "(end)"], [*text_of(fresh).splitlines(), "(end)"], strict=False)
    return next(
        (f"line {number}: {old!r} is now {new!r}" for number, (old, new) in enumerate(pairs, 1) if old != new), ""
    )


def test_reports_and_findings_are_up_to_date(command, tmp_path):
    for format in ("latex", "findings"):
        run = command("report", ROOT / "derivations", "--format", format, "--out", tmp_path)
        assert run.status in (0, 1), run.err
    assert {path.stem for path in (ROOT / "reports").glob("*.tex") if "-appendix" not in path.name} == set(PAPERS)
    committed = [ROOT / "docs/findings.md", *(ROOT / f"reports/{paper}.tex" for paper in PAPERS)]
    stale = {path.name: change for path in committed if (change := first_difference(path, tmp_path / path.name))}
    assert not stale, "run `make reports`"


@pytest.mark.parametrize("paper", PAPERS)
def test_the_committed_report_compiles_cleanly(paper, typeset):
    text = typeset((ROOT / f"reports/{paper}.tex").read_text(encoding="ascii"))
    assert text is None or ("Findings" in text and "??" not in text and "[U+" not in text)
