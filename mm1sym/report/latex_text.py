"""Any text as ASCII LaTeX that prints it as typed, in the T1 encoding or a Unicode one."""

from __future__ import annotations

import re
import unicodedata

from mm1sym.report.symbols import CHARACTERS

_SPECIAL = {
    "\\": r"\textbackslash{}", "{": r"\{", "}": r"\}", "$": r"\$", "&": r"\&", "#": r"\#", "%": r"\%", "_": r"\_",
    "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "<": r"\textless{}", ">": r"\textgreater{}",
    "|": r"\textbar{}", '"': r"\textquotedbl{}", "'": r"\textquotesingle{}", "`": r"\textasciigrave{}",
    "[": "{[}", "]": "{]}", "\u00a0": "~", "\u00ad": r"\-", "⁄": "/", "√": r"\ensuremath{\surd}",
    "µ": r"\ensuremath{\mu}", "∆": r"\ensuremath{\Delta}", "‐": "-", "‑": "-", "ŀ": r"l\textperiodcentered{}",
}  # fmt: skip
_NAMED = (
    "ß ss æ ae Æ AE œ oe Œ OE ø o Ø O ł l Ł L ð dh Ð DH þ th Þ TH đ dj Đ DJ ŋ ng Ŋ NG ı i – textendash — textemdash "
    "‘ textquoteleft ’ textquoteright “ textquotedblleft ” textquotedblright ‚ quotesinglbase „ quotedblbase "
    "« guillemotleft » guillemotright ‹ guilsinglleft › guilsinglright ¡ textexclamdown ¿ textquestiondown § S ¶ P "
    "† dag ‡ ddag • textbullet · textperiodcentered … dots ° textdegree © textcopyright ® textregistered "
    "™ texttrademark £ pounds € texteuro ¥ textyen ¢ textcent ‰ textperthousand"
)
_SPECIAL |= {character: f"\\{name}{{}}" for character, name in re.findall(r"(\S) (\w+)", _NAMED)}
_SPECIAL |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_SPECIAL |= {sign: rf"\ensuremath{{\mathbb{{{letter}}}}}" for sign, letter in zip("ℕℤℚℝℂℙ𝔼", "NZQRCPE", strict=True)}

_ACCENTS_ABOVE = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv", strict=True)
)
_ACCENTS = _ACCENTS_ABOVE | {"\u0323": "d", "\u0326": "c", "\u0327": "c", "\u0328": "k", "\u0331": "b"}

# A word may break after this many letters, so that none is wider than the narrowest column.
_LONGEST_RUN = 18
_BREAK = r"\allowbreak{}"
_LONGEST_SOURCE_LINE = 2000


def escape(text: str, code: bool = False) -> str:
    """`text` as one paragraph. With `code`, an apostrophe stays straight and a hyphen is a good place to break."""
    clusters = _clusters(" ".join(re.split(r"[^\S\u00a0]+", text.strip())))
    parts: list[str] = []
    run = line = 0
    for position, cluster in enumerate(clusters):
        before, after = "".join(clusters[position - 1 : position]), "".join(clusters[position + 1 : position + 2])
        latex = _cluster(cluster)
        if cluster == "'" and not code and before.isalpha() and after.isalpha():
            latex = "'"
        if cluster in "-," and after == cluster:
            latex += "{}"
        run = 0 if cluster == " " else run + (8 * latex.count("U+") or 1)
        if run > _LONGEST_RUN or (run > 8 and before in ("/", "_", "*", "-", ",", "(")):
            latex, run = _BREAK + latex, 1 + 8 * latex.count("U+")
        line += len(latex)
        if line > _LONGEST_SOURCE_LINE:
            latex, line = latex + "%\n{}", 0
        parts.append(latex)
    return "".join(parts)


def is_portable(text: str) -> bool:
    """Whether the text can go in a table of contents or a running head, whatever the document's font encoding."""
    plain = unicodedata.normalize("NFD", text)
    return len(text) <= 120 and all(
        character in _ACCENTS_ABOVE or (character.isascii() and (character.isalnum() or character in " .,:;!?()/-+=&%"))
        for character in plain
    )


def _clusters(text: str) -> list[str]:
    """Each character with the combining marks that follow it."""
    clusters: list[str] = []
    for character in unicodedata.normalize("NFC", text):
        if clusters and unicodedata.combining(character) and len(clusters[-1]) < 3:
            clusters[-1] += character
        else:
            clusters.append(character)
    return clusters


def _cluster(cluster: str) -> str:
    if (known := _known(cluster)) is not None:
        return known
    base, *marks = list(unicodedata.normalize("NFD", cluster))
    latex = _known(base)
    if marks and latex and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            dotless = latex in ("i", "j") and mark in _ACCENTS_ABOVE
            latex = "\\" + _ACCENTS[mark] + "{" + "\\" * dotless + latex + "}"
        return latex
    return "".join(_compatible(character) for character in cluster)


def _known(character: str) -> str | None:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if character.isascii() and character.isprintable():
        return character
    if character in CHARACTERS:
        glyph = CHARACTERS[character]
        return rf"\ensuremath{{{{{glyph.latex}}}}}"
    return None


def _compatible(character: str) -> str:
    """A character by its plain equivalent. pdflatex has no font for the rest, so they show their code point."""
    if (known := _known(character)) is not None:
        return known
    plain = unicodedata.normalize("NFKC", character)
    if plain != character and all(_known(part) is not None for part in plain):
        latex = "".join(map(_compatible, plain))
        kind = unicodedata.decomposition(character).partition(" ")[0]
        script = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}.get(kind)
        return f"{script}{{{latex}}}" if script else latex
    if character in "\u200b\u200c\u200d\u2060\ufe0f\ufeff":
        return ""
    return f"{{[}}U+{ord(character):04X}{{]}}"
