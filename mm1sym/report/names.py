"""How names and numbers look when the author gives no notation: the usual signs, and the papers' for the queue."""

from __future__ import annotations

import re

from mm1sym.report.boxes import Box, Glyph, Joint, Scripts, Styled, row
from mm1sym.report.notation import words
from mm1sym.report.symbols import CHARACTERS, COMMANDS, GREEK

# For each name, its LaTeX. The number of arguments is that of the highest #n.
STANDARD = {
    "pi": r"\pi", "E": r"\mathrm{e}", "I": r"\mathrm{i}", "oo": r"\infty", "EulerGamma": r"\gamma_{\mathrm{E}}",
    "GoldenRatio": r"\varphi", "True": r"\text{true}",
    "exp": r"\exp(#1)", "log": r"\log(#1)", "sin": r"\sin(#1)", "cos": r"\cos(#1)", "tan": r"\tan(#1)",
    "sinh": r"\sinh(#1)", "cosh": r"\cosh(#1)", "tanh": r"\tanh(#1)", "asin": r"\arcsin(#1)", "acos": r"\arccos(#1)",
    "atan": r"\arctan(#1)", "sqrt": r"\sqrt{#1}", "Abs": r"\left|#1\right|", "re": r"\operatorname{Re}(#1)",
    "im": r"\operatorname{Im}(#1)", "conjugate": r"\overline{#1}", "floor": r"\lfloor #1\rfloor",
    "ceiling": r"\lceil #1\rceil", "KroneckerDelta": r"\delta_{#1,#2}", "Norm": r"\left\|#1\right\|",
    "factorial": "#1!", "binomial": r"\binom{#1}{#2}", "rf": "(#1)_{#2}", "ff": r"(#1)^{\underline{#2}}",
    "catalan": r"\mathrm{C}_{#1}", "fibonacci": r"\mathrm{F}_{#1}", "harmonic": r"\mathrm{H}_{#1}",
    "bernoulli": r"\mathrm{B}_{#1}", "gamma": r"\Gamma(#1)", "beta": r"\mathrm{B}(#1,#2)", "digamma": r"\psi(#1)",
    "uppergamma": r"\Gamma(#1,#2)", "lowergamma": r"\gamma(#1,#2)", "besseli": "I_{#1}(#2)", "besselj": "J_{#1}(#2)",
    "besselk": "K_{#1}(#2)", "chebyshevt": r"\mathrm{T}_{#1}(#2)", "chebyshevu": r"\mathrm{U}_{#1}(#2)",
    "legendre": r"\mathrm{P}_{#1}(#2)", "laguerre": r"\mathrm{L}_{#1}(#2)", "hermite": r"\mathrm{H}_{#1}(#2)",
    "zeta": r"\zeta(#1)", "LambertW": r"\mathrm{W}(#1)",
    "Transition": "P_{#1,#2}(#3;#4,#5)", "ZeroAvoiding": "{}^0P_{#1,#2}(#3;#4,#5)", "Unrestricted": "U_{#1}(#2;#3,#4)",
    "PassageDensity": "f_{#1,#2}(#3;#4,#5)", "PassageCDF": "F_{#1,#2}(#3;#4,#5)", "Moment": "m_{#1}(#3,#2;#4,#5)",
    "FactorialMoment": "m_{(#1)}(#3,#2;#4,#5)", "Autocorrelation": "c_Q(#1;#2,#3)",
    "StepTransition": "P^{(#1)}_{#2,#3}(#4)", "ArrivalTransition": "P^{(#1)}_{#2,#3}(#4,#5)",
    "ArrivalRoot": r"\omega(#1,#2)",
}  # fmt: skip

# What a reader cannot be expected to know by sight: the parameters, and the meaning.
LEGEND = {
    "Transition": ("i j t lam mu", "the probability that the M/M/1 queue goes from $i$ to $j$ in time $t$"),
    "ZeroAvoiding": ("i j t lam mu", "the probability of going from $i$ to $j$ in time $t$ with the queue never empty"),
    "Unrestricted": ("k t lam mu", "the probability that the walk on all the integers has moved by $k$ at time $t$"),
    "PassageDensity": ("i j t lam mu", "the density of the first passage time from $i$ to $j$"),
    "PassageCDF": ("i j t lam mu", "the distribution function of the first passage time from $i$ to $j$"),
    "Moment": ("r i t lam mu", "the moment of order $r$ of the queue length at time $t$, starting from $i$"),
    "FactorialMoment": ("r i t lam mu", "the factorial moment of order $r$ of the queue length, starting from $i$"),
    "Autocorrelation": ("t lam mu", "the correlation of the stationary queue length at lag $t$"),
    "StepTransition": ("n i j p", "$n$ steps of the uniformized chain, which moves up with probability $p$"),
    "ArrivalTransition": ("n i j F mu", "$n$ steps of the GI/M/1 queue seen by arrivals, with interarrival law $F$"),
    "ArrivalRoot": ("F mu", r"the least root in $(0,1]$ of $z=\mathbb{E}\exp(-\mu(1-z)Y)$, where $Y$ has the law $F$"),
    "besseli": ("nu x", "the modified Bessel function of the first kind"),
    "besselk": ("nu x", "the modified Bessel function of the second kind"),
    "besselj": ("nu x", "the Bessel function of the first kind"),
    "chebyshevt": ("n x", "the Chebyshev polynomial of the first kind"),
    "chebyshevu": ("n x", "the Chebyshev polynomial of the second kind"),
    "legendre": ("n x", "the Legendre polynomial"),
    "laguerre": ("n x", "the Laguerre polynomial"),
    "hermite": ("n x", "the Hermite polynomial"),
    "catalan": ("n", "the Catalan number"),
    "fibonacci": ("n", "the Fibonacci number"),
    "harmonic": ("n", "the harmonic number"),
    "bernoulli": ("n", "the Bernoulli number"),
    "rf": ("x n", "the rising factorial"),
    "ff": ("x n", "the falling factorial"),
    "LambertW": ("x", "Lambert's function"),
    "Norm": ("M", "the largest absolute row sum"),
}

_LETTERS = {
    **GREEK,
    "lam": GREEK["lambda"],
    "lamda": GREEK["lambda"],
    "eps": GREEK["varepsilon"],
    "ell": COMMANDS["ell"],
}
_LONGEST_RUN = 16


def name_box(name: str) -> Box:
    """`rho`, `tau1`, `x_max`, `fhat` and `H1_bar` as a mathematician would write them."""
    stem, *scripts = name.split("_")
    if not stem or not all(scripts):
        return _letters(name)
    accents = [script for script in scripts if script in ("hat", "bar", "tilde")]
    scripts = [script for script in scripts if script not in accents]
    for _ in range(2):
        if (match := re.fullmatch(r"(.+)(hat|bar|tilde)", stem)) and _is_letter(match[1].rstrip("0123456789")):
            stem, accents = match[1], [match[2], *accents]
        if match := re.fullmatch(r"(\D+)([0-9]+)", stem):
            stem, scripts = match[1], [match[2], *scripts]
    box = _letters(stem)
    for accent in accents:
        box = Styled(accent, box)
    if not scripts:
        return box
    parts = [part for script in scripts for part in (CHARACTERS[","], _letters(script, font="mathrm"))]
    return Scripts(box, sub=row(*parts[1:]))


def digits_box(digits: str) -> Box:
    """An unsigned decimal. One that could fill a line may break."""
    if len(digits) <= 2 * _LONGEST_RUN:
        return Glyph(digits, digits, "number")
    return _jointed([Glyph(run, run, "number") for run in _runs(digits)])


def _is_letter(text: str) -> bool:
    return len(text) == 1 or text in _LETTERS


def _letters(text: str, font: str = "mathit") -> Box:
    if text in _LETTERS:
        return _LETTERS[text]
    if text.isascii() and text.isdigit():
        return digits_box(text)
    if text in CHARACTERS and text.isalpha():
        return CHARACTERS[text]
    if text.isascii() and text.isalnum():
        return _jointed([Styled(font, Glyph(run, run)) for run in _runs(text)])
    return _jointed([words(run) for run in _runs(text)])


def _runs(text: str) -> list[str]:
    return [text[start : start + _LONGEST_RUN] for start in range(0, len(text), _LONGEST_RUN)]


def _jointed(parts: list[Box]) -> Box:
    return row(*[item for part in parts for item in (Joint(times=False), part)][1:])
