"""Formulas as MathML Core."""

from __future__ import annotations

import re
import unicodedata
from html import escape

from mm1sym.report.boxes import (
    Box,
    Cases,
    Fenced,
    Glyph,
    Root,
    Row,
    Scripts,
    Stack,
    Styled,
    delimiter_size,
    takes_limits,
)
from mm1sym.report.breaking import Bracket, Break, opened
from mm1sym.report.symbols import ACCENTS, FONTS

_BRACKET_SIZES = ("", "1.2em", "1.8em", "2.4em", "3em")
_SPACE_WIDTHS = {r"\,": "0.17em", r"\!": "0", r"\quad": "1em", r"\qquad": "2em"}
_NEVER_BROKEN = 18


def math(box: Box, display: bool = True, infix: bool = False) -> str:
    """Browsers do not break MathML, so a long formula is several elements, between which the line may wrap."""
    runs: list[list[Box]] = [[Row()] if infix else []]
    for item in opened(box) if box.width > _NEVER_BROKEN else [box]:
        if not isinstance(item, Break):
            runs[-1].append(item)
        elif sum(part.width for part in runs[-1]) > 3 * item.depth + 6 * item.times:
            # An empty row first keeps a leading sign binary.
            runs.append([Row()])
    opening = '<math displaystyle="true">' if display else "<math>"
    return "<wbr>".join(opening + _row(run) + "</math>" for run in runs)


def mathml(box: Box, font: str | None = None) -> str:
    match box:
        case Glyph():
            return _glyph(box, font)
        case Row(items):
            return f"<mrow>{_row(list(items), font)}</mrow>"
        case Bracket(text, size, opens):
            height = _BRACKET_SIZES[size]
            sizing = (
                f'stretchy="true" symmetric="true" minsize="{height}" maxsize="{height}"'
                if size
                else 'stretchy="false"'
            )
            return f'<mo form="{"prefix" if opens else "postfix"}" lspace="0" rspace="0" {sizing}>{text}</mo>'
        case Fenced(left, body, right):
            fixed = "" if delimiter_size(body) > 1 else ' stretchy="false"'
            return f"<mrow><mo{fixed}>{left}</mo>{mathml(body, font)}<mo{fixed}>{right}</mo></mrow>"
        case Stack(top, bottom, binomial):
            parts = mathml(top, font) + mathml(bottom, font)
            if binomial:
                return f'<mrow><mo>(</mo><mfrac linethickness="0">{parts}</mfrac><mo>)</mo></mrow>'
            return f"<mfrac>{parts}</mfrac>"
        case Scripts(base, sub, sup):
            below, above = ("under", "over") if takes_limits(base) else ("sub", "sup")
            tag = "m" + below * (sub is not None) + above * (sup is not None)
            scripts = "".join(mathml(part, font) for part in (sub, sup) if part)
            # Browsers space the signs in a script as widely as those on the line.
            tight = re.sub('<mo(?=>| form="infix")', '<mo lspace="0" rspace="0"', scripts)
            return f"<{tag}>{mathml(base, font)}{tight}</{tag}>"
        case Root(body, index):
            if index:
                return f"<mroot>{mathml(body, font)}{mathml(index, font)}</mroot>"
            return f"<msqrt>{mathml(body, font)}</msqrt>"
        case Styled(command, body) if command in FONTS:
            return mathml(body, command)
        case Styled("underline", body):
            return f'<mrow style="border-bottom:1px solid">{mathml(body, font)}</mrow>'
        case Styled("overline", body):
            return f'<mrow style="border-top:1px solid;padding-top:.1em">{mathml(body, font)}</mrow>'
        case Styled(command, body):
            mark = {"^": "ˆ", "~": "˜"}.get(ACCENTS[command], ACCENTS[command])
            return f'<mover accent="true">{mathml(body, font)}<mo stretchy="false" class="accent">{mark}</mo></mover>'
        case Cases(rows):
            lines = "".join(f"<mtr><mtd>{mathml(value)}</mtd><mtd>{mathml(when)}</mtd></mtr>" for value, when in rows)
            return f"<mrow><mo>{{</mo><mtable>{lines}</mtable></mrow>"
    return "<mrow></mrow>"


def _row(items: list[Box], font: str | None = None) -> str:
    parts = []
    for position, item in enumerate(items):
        before = items[position - 1] if position else None
        leads = (isinstance(before, Glyph) and before.role in ("relation", "comma")) or (
            isinstance(before, Bracket) and before.opens
        )
        if isinstance(item, Glyph) and item.role == "binary" and (leads or before is None):
            parts.append(f'<mo form="prefix" lspace="0" rspace="0">{item.text}</mo>')
        else:
            parts.append(mathml(item, font))
    return "".join(parts)


def _glyph(glyph: Glyph, font: str | None) -> str:
    text = escape(_in_font(glyph.text, FONTS[font]) if font else glyph.text)
    match glyph.role:
        case "letter" if font is None:
            return f"<mi>{text}</mi>"
        case "letter" | "upright":
            return f'<mi mathvariant="normal">{text}</mi>'
        case "name":
            limits = ' movablelimits="true"' if takes_limits(glyph) else ""
            return f'<mo lspace="0.1em" rspace="0.1em"{limits}>{text}</mo>'
        case "number":
            return f"<mn>{text}</mn>"
        case "words":
            return "<mtext>" + text.replace(" ", "\u00a0") + "</mtext>"
        case "space":
            return f'<mspace width="{_SPACE_WIDTHS.get(glyph.latex, "0.3em")}"></mspace>'
        case "sign" | "open" | "close":
            return f'<mo lspace="0" rspace="0" stretchy="false">{text}</mo>'
        case "relation":
            return f'<mo form="infix" stretchy="false">{text}</mo>'
    return f"<mo>{text}</mo>"


def _in_font(text: str, style: str) -> str:
    """MathML Core has no fonts but Unicode's mathematical alphabets, a few of whose letters have older names."""

    def letter(character: str) -> str:
        name = unicodedata.name(character, "").replace("LATIN ", "").replace("GREEK ", "").replace("LETTER ", "")
        older = style.replace("FRAKTUR", "BLACK-LETTER")
        for candidate in (f"MATHEMATICAL {style} {name}", f"{older} {name}"):
            try:
                return unicodedata.lookup(candidate)
            except KeyError:
                continue
        return "ℎ" if (character, style) == ("h", "ITALIC") else character

    return "".join(map(letter, text)) if style else text
