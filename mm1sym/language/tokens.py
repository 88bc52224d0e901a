"""A formula's text as tokens. Signs pasted from a typeset page become their plain spellings here."""

from __future__ import annotations

import re
import unicodedata
from typing import TypeAlias

from mm1sym.language import limits
from mm1sym.language.errors import TextError

# The kind ("number", "name", "string", "end", or the sign itself), the text, and the offset.
Token: TypeAlias = tuple[str, str, int]

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon "
    "phi chi psi omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξοπρςστυφχψω", _GREEK_NAMES.split(), strict=True))
_SPELLED_OUT = str.maketrans(_GREEK | {letter.upper(): name.capitalize() for letter, name in _GREEK.items()})

MINUS_SIGNS = "−–‐‑‒﹣－"
INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff"
_SIGNS = {
    **dict.fromkeys(MINUS_SIGNS, "-"), **dict.fromkeys("×·⋅∙∗•\u2062", "*"), **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≤⩽≦", "<="), **dict.fromkeys("≥⩾≧", ">="), "≠": "!=", "**": "^", "ˆ": "^", "=": "==", "∧": "&",
    "∨": "|", "√": "√", **{sign: sign for sign in ("==", "!=", "<=", ">=", *"+-*/^()[],<>&|")},
}  # fmt: skip
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏʲᵐʳᵗˣ"
_FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_LETTER = rf"[^\W{_RAISED}{_FRACTIONS}ˆ]"
_NAME = rf"(?!\d){_LETTER}(?:{_LETTER}|[\u0300-\u036f])*"
_TOKEN = re.compile(
    rf"""[ \t\n]*(?:
      (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+{MINUS_SIGNS}]?[0-9]+)?)
    | (?P<name>{_NAME})
    | (?P<string>["'“”‘’][-+\w{MINUS_SIGNS}]*["'“”‘’])
    | (?P<raised>[{_RAISED}]+)
    | (?P<sign>\*\*|[=!<>]=|=[<>]|<>|[^ \t\n])
    )""",
    re.VERBOSE,
)
_WHOLE_NAME = re.compile(_NAME)

# In a TOML string, \b, \f and \r of \beta, \frac and \rho have already become control characters.
_LATEX = re.compile(r"[\\$\x08\x0c]|\r(?=[a-z])|\t(?=(?:heta|au|imes|frac|ext|o)\b)|[_^]\{")
LATEX_ADVICE = r"write SymPy's spelling, such as (1 - rho)/2 for \frac{1-\rho}{2}; LaTeX belongs in [notation]"
_ADVICE = {
    "!": "write factorial(n) for n!",
    "{": "group with ( and )",
    "}": "group with ( and )",
    "'": "write Derivative(f(x), x) for a derivative; a name cannot hold a prime",
    "′": "write Derivative(f(x), x) for a derivative; a name cannot hold a prime",
    "%": "write a - b*floor(a/b) for a remainder, and 0.05 for 5%",
    "~": "write Asymptotic(f, g, x, a)",
    "∼": "write Asymptotic(f, g, x, a)",
    "≈": "state the error, as in Abs(a - b) < 0.001",
    "±": "make one claim for each sign",
    "∑": "write Sum(f, (k, a, b))",
    "∏": "write Product(f, (k, a, b))",
    "∫": "write Integral(f, (x, a, b))",
    "∂": "write Derivative(f, x)",
    ";": "separate arguments with commas, and make one claim for each statement",
    ".": "write * for a product; methods and attributes are not part of the language",
    "=<": "write <=",
    "=>": "write >=, or put a hypothesis in assume",
    "<>": "write !=",
}


def plain_name(name: str) -> str:
    """The one spelling of a name: ρ₁ is rho_1, whatever its font."""
    if name.isascii():
        return name
    name = re.sub("_?([₀-₉ₐ-ₜᵢⱼᵣ]+)", r"_\1", name)
    return unicodedata.normalize("NFKC", name).translate(_SPELLED_OUT)


def is_name(text: str) -> bool:
    return _WHOLE_NAME.fullmatch(text) is not None and _WHOLE_NAME.fullmatch(plain_name(text)) is not None


def plain_signs(text: str) -> str:
    """`text` with plain minus signs and spaces, and the same length."""
    if text.isascii():
        return text
    return "".join("-" if c in MINUS_SIGNS else " " if c.isspace() or c in INVISIBLE else c for c in text)


def tokenize(text: str) -> list[Token]:
    if len(text) > limits.FORMULA_CHARACTERS:
        cause = f"this formula is longer than the limit of {limits.FORMULA_CHARACTERS:,} characters"
        raise TextError(cause, "name its parts in [define]")
    if latex := _LATEX.search(text):
        raise TextError("this looks like LaTeX, which is not read as a formula", LATEX_ADVICE, latex.start())
    tokens: list[Token] = []
    for match in _TOKEN.finditer(text.rstrip()):
        kind = match.lastgroup or ""
        word, offset = match[kind], match.start(kind)
        if kind == "name":
            tokens.append((kind, plain_name(word), offset))
        elif kind == "sign":
            tokens += [(_SIGNS[word], word, offset)] if word in _SIGNS else _unusual(word, offset)
        elif kind == "number":
            tokens.append((kind, plain_signs(word), offset))
        elif kind == "string":
            tokens.append((kind, plain_signs(word[1:-1]), offset))
        else:
            tokens += [("raised", word, offset), *_grouped(word, offset)]
    tokens.append(("end", "", len(text.rstrip())))
    return tokens


def _grouped(word: str, offset: int) -> list[Token]:
    return [(kind, text, offset) for kind, text, _ in tokenize(f"({unicodedata.normalize('NFKC', word)})")[:-1]]


def _unusual(sign: str, offset: int) -> list[Token]:
    if sign.isspace() or sign in INVISIBLE:
        return []
    if sign == "∞":
        return [("name", "oo", offset)]
    if sign in _FRACTIONS:
        return _grouped(sign, offset)
    plain = unicodedata.normalize("NFKC", sign)
    if plain in _SIGNS and sign not in "₊₋₌₍₎⁼":
        return [(_SIGNS[plain], plain, offset)]
    described = repr(sign) if sign.isascii() else f"{sign!r} ({unicodedata.name(sign, 'no name').lower()})"
    raise TextError(f"{described} is not part of the claim language", _ADVICE.get(sign, "remove or retype it"), offset)
