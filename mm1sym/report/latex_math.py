"""Formulas as LaTeX. `to_latex` needs only amsmath and amssymb; `breakable` needs the macros of a report."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from mm1sym.language.claims import Notation
from mm1sym.language.tree import Expr
from mm1sym.report.boxes import Box, Cases, Fenced, Glyph, Root, Row, Scripts, Stack, Styled, delimiter_size
from mm1sym.report.breaking import Bracket, Break, opened
from mm1sym.report.layout import Chain, Layout
from mm1sym.report.symbols import DELIMITERS

_SIZES = ("", r"\big", r"\Big", r"\bigg", r"\Bigg")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")
# In ems: a formula this short fits the narrowest column, and the shrinking macro catches it if not.
_NEVER_BROKEN = 14
_SOURCE_LINE = 100


def to_latex(expr: Expr, notation: Mapping[str, Notation] | None = None) -> str:
    """The expression or statement on one line, without dollar signs."""
    return latex(Layout(notation, widest=60).box(expr))


def latex(box: Box, display: bool = True) -> str:
    """`display` is false in a script or a fraction, where LaTeX's fixed sizes of delimiter are too large."""
    match box:
        case Glyph(source, _, role):
            return f" {source} " if display and role == "relation" else source
        case Row(items):
            return _joined(latex(item, display) for item in items)
        case Bracket(text, size, opens):
            if not size:
                return {"|": r"\lvert" if opens else r"\rvert", "": ""}.get(text, DELIMITERS[text])
            return _SIZES[size] + ("l" if opens else "r") + DELIMITERS[text]
        case Fenced(left, body, right):
            size = delimiter_size(body)
            if size == 4 or (size > 1 and not display):
                return _joined([r"\left" + DELIMITERS[left], latex(body, display), r"\right" + DELIMITERS[right]])
            size *= display
            return latex(Row((Bracket(left, size, True), body, Bracket(right, size, False))), display)
        case Stack(top, bottom, binomial):
            return (r"\binom" if binomial else r"\frac") + _group(top) + _group(bottom)
        case Scripts(base, sub, sup):
            source = latex(base, display).strip()
            if isinstance(base, Row | Scripts | Stack) or not source or source.endswith("\\"):
                source = "{" + latex(base, display) + "}"
            return source + ("_" + _group(sub) if sub else "") + ("^" + _group(sup) if sup else "")
        case Root(body, index):
            return r"\sqrt" + (f"[{_group(index)}]" if index else "") + "{" + latex(body, display) + "}"
        case Styled(command, body):
            return "\\" + command + _group(body)
        case Cases(rows):
            lines = [rf"\displaystyle {latex(value)} & {latex(when)}" for value, when in rows]
            gap = r" \\[1.5ex] " if any(value.height > 2 for value, _ in rows) else r" \\ "
            return r"\begin{cases}" + gap.join(lines) + r"\end{cases}"
    return ""


def aligned(chain: Chain) -> str:
    """A chain for MathJax or KaTeX, with a line for each link if it has several."""
    if len(chain.rest) < 2:
        return latex(chain.box)
    return (
        r"\begin{aligned}"
        + latex(chain.first)
        + r" \\ ".join("&" + latex(link) for link in chain.rest)
        + r"\end{aligned}"
    )


def breakable(box: Box, display: bool = True) -> str:
    """With a mark at each place where TeX may break the line, the dearer the deeper it is."""
    if box.width < _NEVER_BROKEN:
        return latex(box, display)
    parts: list[str] = []
    length = 0
    for position, item in enumerate(opened(box)):
        if isinstance(item, Break):
            part = r"\mmsymtimes" if item.times else rf"\mmsymbreak{min(item.depth, 4)}"
            if length > _SOURCE_LINE and position:
                part, length = "\n  " + part, 0
        else:
            part = latex(item, display)
        parts.append(part)
        length += len(part)
    return _joined(parts)


def _group(box: Box) -> str:
    return "{" + latex(box, display=False) + "}"


def _joined(parts: Iterable[str]) -> str:
    kept: list[str] = []
    for part in filter(None, parts):
        if kept and part[0].isalpha() and _ENDS_IN_COMMAND.search(kept[-1][-24:]):
            kept.append(" ")
        kept.append(part)
    return "".join(kept)
