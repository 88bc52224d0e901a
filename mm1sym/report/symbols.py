"""Every LaTeX command that a formula may contain, with its Unicode. All are in LaTeX itself, amsmath or amssymb."""

from __future__ import annotations

import string

from mm1sym.report.boxes import Glyph, Role

_COMMANDS: dict[Role, str] = {
    "letter": "alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ "
    "varkappa ϰ lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ phi ϕ varphi φ "
    "chi χ psi ψ omega ω ell ℓ hbar ℏ imath ı jmath ȷ partial ∂ wp ℘",
    "upright": "Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω infty ∞ nabla ∇ "
    "aleph ℵ Re ℜ Im ℑ emptyset ∅ varnothing ⌀ ldots … dots … cdots ⋯ top ⊤ bot ⊥ forall ∀ exists ∃ neg ¬ "
    "square □ triangle △ sharp ♯ flat ♭ natural ♮ angle ∠ checkmark ✓ therefore ∴",
    "sign": "prime ′ vert | Vert ‖ | ‖ backslash \\ # # % %",
    "binary": "cdot ⋅ times × pm ± mp ∓ ast ∗ star ⋆ circ ∘ bullet ∙ div ÷ oplus ⊕ ominus ⊖ otimes ⊗ odot ⊙ wedge ∧ "
    "vee ∨ land ∧ lor ∨ cap ∩ cup ∪ setminus ∖ dagger † ddagger ‡ diamond ⋄ bmod mod",
    "relation": "le ≤ leq ≤ ge ≥ geq ≥ leqslant ⩽ geqslant ⩾ ne ≠ neq ≠ sim ∼ simeq ≃ approx ≈ cong ≅ equiv ≡ "
    "propto ∝ asymp ≍ ll ≪ gg ≫ lesssim ≲ gtrsim ≳ prec ≺ succ ≻ preceq ⪯ succeq ⪰ in ∈ notin ∉ ni ∋ subset ⊂ "
    "supset ⊃ subseteq ⊆ supseteq ⊇ mid ∣ nmid ∤ parallel ∥ perp ⟂ to → rightarrow → leftarrow ← gets ← "
    "leftrightarrow ↔ Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ mapsto ↦ uparrow ↑ downarrow ↓ nearrow ↗ searrow ↘ "
    "longrightarrow ⟶ Longrightarrow ⟹ Longleftrightarrow ⟺ triangleq ≜ doteq ≐",
    "open": "{ { lbrace { lbrack [ langle ⟨ lfloor ⌊ lceil ⌈ lvert | lVert ‖",
    "close": "} } rbrace } rbrack ] rangle ⟩ rfloor ⌋ rceil ⌉ rvert | rVert ‖",
    "large": "sum ∑ prod ∏ int ∫ oint ∮ iint ∬ bigcup ⋃ bigcap ⋂",
}
_FUNCTIONS = (
    "exp log ln lg sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan arg deg det dim gcd ker lim "
    "liminf limsup max min sup inf Pr"
)
_SPACES = {",": "\u2009", ":": "\u205f", ";": "\u2005", " ": "\u2004", "!": "", "quad": "\u2003", "qquad": "\u2003" * 2}


def _pairs(table: str) -> list[tuple[str, str]]:
    words = table.split()
    return list(zip(words[::2], words[1::2], strict=True))


COMMANDS: dict[str, Glyph] = {
    **{name: Glyph("\\" + name, text, role) for role, table in _COMMANDS.items() for name, text in _pairs(table)},
    **{name: Glyph("\\" + name, name, "name") for name in _FUNCTIONS.split()},
    **{name: Glyph("\\" + name, text, "space") for name, text in _SPACES.items()},
}

# Where two commands give one character, the first listed is used.
CHARACTERS: dict[str, Glyph] = {
    **{glyph.text: glyph for glyph in reversed(COMMANDS.values()) if len(glyph.text) == 1 and not glyph.text.isascii()},
    **{letter: Glyph(letter, letter) for letter in string.ascii_letters},
    **{digit: Glyph(digit, digit, "number") for digit in string.digits + "."},
    **{sign: Glyph(sign, sign, "relation") for sign in "=<>:"},
    **{sign: Glyph(sign, sign, "sign") for sign in "/!|?"},
    **{sign: Glyph(sign, sign, "comma") for sign in ",;"},
    **{sign: Glyph(sign, sign, "open") for sign in "(["},
    **{sign: Glyph(sign, sign, "close") for sign in ")]"},
    "+": Glyph("+", "+", "binary"),
    "-": Glyph("-", "−", "binary"),
    "−": Glyph("-", "−", "binary"),
    "*": Glyph("*", "∗", "binary"),
    "~": COMMANDS[" "],
}

GREEK = {name: glyph for name, glyph in COMMANDS.items() if "\u0370" <= glyph.text[:1] <= "\u03ff"}

DELIMITERS = {
    "": ".", "(": "(", ")": ")", "[": "[", "]": "]", "{": r"\{", "}": r"\}", "⟨": r"\langle", "⟩": r"\rangle",
    "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil", "|": "|", "‖": r"\|",
}  # fmt: skip

ACCENTS = {
    "hat": "^", "widehat": "^", "tilde": "~", "widetilde": "~", "bar": "¯", "overline": "‾", "underline": "_",
    "check": "ˇ", "breve": "˘", "dot": "˙", "ddot": "¨", "vec": "→", "acute": "´", "grave": "`", "mathring": "˚",
}  # fmt: skip

# Each font, with the words that Unicode's names use for its letters.
FONTS = {
    "mathrm": "", "mathit": "ITALIC", "mathbf": "BOLD", "mathsf": "SANS-SERIF", "mathtt": "MONOSPACE",
    "mathcal": "SCRIPT", "mathbb": "DOUBLE-STRUCK", "mathfrak": "FRAKTUR", "boldsymbol": "BOLD ITALIC",
}  # fmt: skip
