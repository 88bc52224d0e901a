"""The committed reports and generated pages are those that the engine writes today, and the reports compile.

These runs use the default cache and limits, as the plugin's tests of derivations/ do, so no claim is verified twice.
"""

from itertools import zip_longest
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAPERS = sorted(path.stem for path in (ROOT / "derivations").glob("*.toml"))


def require_fresh(name, fresh):
    """Names only the first difference: pytest's own account of two long texts takes minutes."""
    committed = (ROOT / name).read_text(encoding="utf-8") if (ROOT / name).exists() else ""
    for number, (old, new) in enumerate(zip_longest(committed.splitlines(), fresh.splitlines()), 1):
        if old != new:
            pytest.fail(f"{name} is stale: run `make reports`. Line {number}:\n- {old}\n+ {new}", pytrace=False)


@pytest.fixture
def report(command, tmp_path):
    def written(name, *words):
        run = command("report", *words, "--out", tmp_path, "--jobs", "1")
        assert (run.status, run.err) == (0, "")
        return (tmp_path / name).read_text(encoding="utf-8")

    return written


@pytest.mark.parametrize("paper", PAPERS)
def test_the_report_is_up_to_date(report, paper):
    require_fresh(f"reports/{paper}.tex", report(f"{paper}.tex", ROOT / f"derivations/{paper}.toml"))


def test_the_page_of_findings_is_up_to_date(report):
    require_fresh("docs/findings.md", report("findings.md", ROOT / "derivations", "--format", "findings"))


def test_the_page_of_lemmas_is_up_to_date(command):
    require_fresh("docs/lemmas.md", command("lemmas", "--format", "markdown").out)


def test_there_is_a_report_for_each_paper_and_no_other():
    assert sorted(path.stem for path in (ROOT / "reports").glob("*.tex") if "-appendix" not in path.name) == PAPERS


@pytest.mark.parametrize("paper", PAPERS)
def test_the_committed_report_compiles_cleanly(paper, typeset):
    text = typeset((ROOT / f"reports/{paper}.tex").read_text(encoding="ascii"), overfull=10)
    assert text is None or ("Findings" in text and "??" not in text and "[U+" not in text)
