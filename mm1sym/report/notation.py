"""Read the LaTeX of a notation into boxes.

An author's LaTeX is never copied into a report. It is parsed here against a list of harmless commands, and printed
again from the boxes, so it can neither run anything nor break the document, and it serves for MathML too.
"""

from __future__ import annotations

import difflib
import re
from functools import lru_cache

from mm1sym.report.boxes import Box, Fenced, Glyph, Root, Row, Scripts, Slot, Stack, Styled, role_of, row
from mm1sym.report.latex_text import escape
from mm1sym.report.symbols import ACCENTS, CHARACTERS, COMMANDS, DELIMITERS, FONTS

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|#\d|\^\^|.", re.DOTALL)
_LONGEST = 400
_DEEPEST = 12
_STACKS = ("frac", "dfrac", "tfrac", "binom", "dbinom", "tbinom")
_WORDS = ("text", "textrm", "textnormal", "textup", "textit", "mbox", "operatorname")
_FONT_ALIASES = {"bm": "boldsymbol", "mathscr": "mathcal", "mathds": "mathbb", "mathbbm": "mathbb"}
_FONT_SWITCHES = {"rm": "mathrm", "bf": "mathbf", "it": "mathit", "cal": "mathcal", "sf": "mathsf"}
# Sizes are chosen when the formula is laid out.
_IGNORED = re.compile(r"\\([bB]igg?[lrm]?|middle|(no)?limits|(display|text|script)style|math(op|ord|bin|rel))|\s")


class NotationError(ValueError):
    """A notation that is not plain mathematics."""


@lru_cache(maxsize=1024)
def parse_notation(template: str, arity: int) -> Box:
    if len(template) > _LONGEST:
        raise NotationError(f"it is longer than {_LONGEST} characters")
    box = _Parser(template, arity).sequence(until="")
    if box == Row():
        raise NotationError("it is empty")
    return box


class _Parser:
    def __init__(self, template: str, arity: int) -> None:
        self.tokens = _TOKEN.findall(template)[::-1]
        self.arity = arity
        self.depth = 0

    def peek(self) -> str:
        while self.tokens and _IGNORED.fullmatch(self.tokens[-1]):
            self.tokens.pop()
        return self.tokens[-1] if self.tokens else ""

    def take(self) -> str:
        if not self.peek():
            raise NotationError("it ends too soon; an argument or a closing brace is missing")
        return self.tokens.pop()

    def sequence(self, until: str) -> Box:
        items: list[Box] = []
        while (token := self.peek()) != until:
            if token in ("^", "_", "'"):
                self.attach(items)
            elif token[:1] == "\\" and token[1:] in _FONT_SWITCHES:
                items.append(self.font_switch(until))
            else:
                items.append(self.atom())
                _close_fence(items)
        return row(*items)

    def font_switch(self, until: str) -> Box:
        font = _FONT_SWITCHES[self.take()[1:]]
        return Styled(font, self.sequence(until))

    def attach(self, items: list[Box]) -> None:
        base = items.pop() if items else Row()
        sub: Box | None = None
        sup: Box | None = None
        primes: list[Box] = []
        while self.peek() in ("^", "_", "'"):
            token = self.take()
            if (sub if token == "_" else sup) is not None:
                raise NotationError("it has a double subscript or superscript; group the first in braces")
            if token == "'":
                primes.append(COMMANDS["prime"])
            elif token == "_":
                sub = self.atom()
            else:
                sup = self.atom()
        items.append(Scripts(base, sub, row(*primes, sup or Row()) if primes else sup))

    def atom(self) -> Box:
        self.depth += 1
        if self.depth > _DEEPEST:
            raise NotationError(f"it is nested more than {_DEEPEST} deep")
        box = self.read_atom(self.take())
        self.depth -= 1
        return box

    def read_atom(self, token: str) -> Box:
        if token == "{":
            body = self.sequence(until="}")
            self.take()
            return body
        if re.fullmatch(r"#[0-9]", token):
            if not 1 <= int(token[1]) <= self.arity:
                raise NotationError(f"it uses {token}, but the name has {self.arity} argument(s)")
            return Slot(int(token[1]) - 1)
        if token[0] == "\\":
            return self.command(token[1:])
        if token in CHARACTERS:
            return CHARACTERS[token]
        hint = "; write the formula without dollar signs" if token == "$" else ""
        raise NotationError(f"'{token}' is not allowed here{hint}")

    def command(self, name: str) -> Box:
        name = _FONT_ALIASES.get(name, name)
        if name in COMMANDS:
            return COMMANDS[name]
        if name in ACCENTS or name in FONTS:
            return Styled(name, self.atom())
        if name in _STACKS:
            return Stack(self.atom(), self.atom(), binomial=name.endswith("binom"))
        if name in _WORDS:
            return self.words(name)
        if name == "sqrt":
            index = None
            if self.peek() == "[":
                self.take()
                index = self.sequence(until="]")
                self.take()
            return Root(self.atom(), index)
        if name == "left":
            left, body = self.delimiter(), self.sequence(until=r"\right")
            self.take()
            return Fenced(left, body, self.delimiter())
        known = [*COMMANDS, *ACCENTS, *FONTS, *_STACKS, *_WORDS, "sqrt"]
        close = difflib.get_close_matches(name, known, n=1, cutoff=0.8)
        hint = f"; did you mean \\{close[0]}?" if close else "; only symbols, accents, fonts and fractions are"
        raise NotationError(f"\\{name} is not allowed{hint}")

    def delimiter(self) -> str:
        if self.peek() == ".":
            self.take()
            return ""
        glyph = self.atom()
        if not isinstance(glyph, Glyph) or not glyph.text or glyph.text not in DELIMITERS:
            raise NotationError(r"\left and \right need a delimiter, such as ( or [")
        return glyph.text

    def words(self, command: str) -> Box:
        if self.take() != "{" or "}" not in self.tokens:
            raise NotationError(f"\\{command} needs its text in braces")
        text = ""
        while (token := self.tokens.pop()) != "}":
            if token[0] in "\\{#$^":
                raise NotationError(f"\\{command} may hold only plain text, not '{token}'")
            text += token
        if command == "operatorname" and text.isascii() and text.isalnum():
            return Glyph(rf"\operatorname{{{text}}}", text, "name")
        return words(text)


def words(text: str) -> Glyph:
    """Plain text inside a formula, with the spaces at its ends."""
    latex = " " * text.startswith(" ") + escape(text) + " " * text.endswith(" ")
    return Glyph(rf"\text{{{latex}}}", text, "words")


def _close_fence(items: list[Box]) -> None:
    """When the last item closes a bracket, gather what the pair encloses, so that the pair can grow with it."""
    last = items[-1]
    if isinstance(last, Glyph) and last.role == "close":
        for start in reversed(range(len(items))):
            first = items[start]
            if isinstance(first, Glyph) and role_of(first) == "open":
                items[start:] = [Fenced(first.text, row(*items[start + 1 : -1]), last.text)]
                return
