"""A result as Jupyter shows it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from mm1sym.language.claims import Statement
from mm1sym.report.latex_math import to_latex
from mm1sym.runner.result import Result
from mm1sym.runner.text import details, summarize


def as_latex(result: Result, qualifiers: Sequence[str] = ()) -> str | None:
    """The statement typeset, with any `qualifiers` in LaTeX, above the same words that a terminal would show."""
    if not isinstance(result.subject, Statement):
        return None
    rows = [to_latex(link) for link in result.subject.links] + [rf"\quad {row}" for row in qualifiers]
    rows.append(rf"\textbf{{{result.verdict}: }}{_words(summarize(result))}")
    rows += [rf"\quad {_words(line.strip())}" for line in details(result)]
    return r"$\displaystyle \begin{array}{l}" + r" \\ ".join(rf"\displaystyle {row}" for row in rows) + r"\end{array}$"


def _words(text: str) -> str:
    """MathJax, KaTeX and TeX disagree about escapes inside \\text, so special characters are set outside it."""
    special = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", "<": "{<}", ">": "{>}"}
    pieces = re.split(r"([\\^~<>{}$%#&_])", text)
    return "".join(
        special.get(piece, f"\\{piece}") if position % 2 else rf"\text{{{piece}}}"
        for position, piece in enumerate(pieces)
        if piece
    )
