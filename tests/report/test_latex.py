"""The LaTeX compiles, says what it should, and stays on the page."""

import re
import shutil
import sys
import unicodedata

import pytest

from mm1sym.report import pdf
from mm1sym.report.latex_text import escape
from mm1sym.report.symbols import ACCENTS, COMMANDS, FONTS

PACKAGES = re.compile(r"\\usepackage\{.*\}")


def paper(preamble, *fragments):
    """A user's paper, with just the packages that the fragment's first lines name."""
    packages = PACKAGES.search("\n".join(fragments[0].splitlines()[:3]))[0]
    opening = r"\begin{document}\tableofcontents See \ref{mm1sym:awkward}, \ref{mm1sym:awkward:slip}. \appendix"
    return "\n".join([preamble, packages, opening, *fragments, r"The end.\end{document}"])


def test_the_report_shows_text_as_typed_and_each_kind_of_evidence(awkward, typeset):
    text = typeset(awkward("latex")["awkward.tex"])
    if text is None:
        return
    text = unicodedata.normalize("NFC", text)
    in_order = [
        r"100% of Takács & Erdős: ρ ≤ 1, a_b \end{document}", "Findings", "Notation", "chain_1 & $2",
        "Proof (transforms)", "The formula is too large to print", "Lemmas L1, L2", "Spot check, not a proof",
        r'50% of x_1 & {y} cost $5 #1 ~ ^ | "q" \input{x}', "[U+4E2D]", "Counterexample", "Certified", "Correction",
        "No usable point", "estimates, not enclosures", "A dagger marks", "Euclid, I.47", "SHA-256",
        "mm1sym report awkward.toml --out reports",
    ]  # fmt: skip
    assert re.search(".*".join(map(re.escape, in_order)), text), [part for part in in_order if part not in text]


@pytest.mark.parametrize(
    "preamble",
    [
        r"\documentclass{article}",
        r"\documentclass[twocolumn,12pt]{article}\usepackage{hyperref}",
        r"\documentclass{amsart}\usepackage{hyperref}",
        r"\documentclass[twocolumn]{amsart}",
    ],
)
def test_two_appendices_share_a_paper(awkward, typeset, preamble):
    whole = awkward("latex")["awkward-appendix.tex"]
    brief = awkward("latex", brief=True, options=("--brief",))["awkward-appendix.tex"]
    text = typeset(paper(preamble, whole, brief))
    assert text is None or ("See A, 3." in text and "The end." in text)


def test_a_column_too_narrow_for_any_estimate_is_not_overrun(awkward, typeset):
    preamble = r"\documentclass{article}\textwidth=150pt \renewcommand\tableofcontents{}"
    typeset(paper(preamble, awkward("latex")["awkward-appendix.tex"]))


def test_the_appendix_defines_only_names_of_its_own(awkward):
    source = awkward("latex")["awkward-appendix.tex"]
    defined = re.findall(r"\\(?:[eg]?def\\(?!csname)|definecolor\{|label\{)([\w:-]+)", source)
    assert len(defined) > 30
    assert [name for name in defined if not name.startswith(("mmsym", "mm1sym:"))] == []


def test_definitions_are_listed_once_and_only_when_used(awkward):
    source = awkward("latex")["awkward.tex"]
    assert source.count(r"\frac{1-\rho}{2}") == 1
    assert "x^{41}" not in source


def test_every_character_and_every_allowed_command_compiles(typeset):
    characters = [chr(code) for code in [*range(0x500), *range(0x1D00, 0x2300), *range(0x1D400, 0x1D800, 7)]]
    characters += ["\ud800", "\ufeff", "a\u0301\u0328\u0308\u0301", "\u0301", "ρ\u0302", "ﬁ", chr(sys.maxunicode)]
    lines = [escape(" ".join(characters[start : start + 8])) for start in range(0, len(characters), 8)]
    lines += [f"${glyph.latex} x$" for glyph in COMMANDS.values()]
    lines += [f"$\\{command}{{X}}$" for command in [*ACCENTS, *FONTS]]
    preamble = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,amssymb}\raggedright"
    typeset(preamble + "\\begin{document}\n" + "\n\n".join(lines) + "\n\\end{document}")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_shell_escape_is_off_and_an_error_is_named(tmp_path):
    source = tmp_path / "doc.tex"
    source.write_text(
        r"\documentclass{article}\begin{document}\errmessage{escape is \the\pdfshellescape}\end{document}"
    )
    with pytest.raises(pdf.CompileError, match="escape is 0"):
        pdf.compile_pdf(source, "pdflatex")
    assert list(tmp_path.iterdir()) == [source]
