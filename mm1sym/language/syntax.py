"""The grammar: from tokens to a syntax tree, in which names have no meaning yet.

An operator names its variable after its body, so names can be resolved only in a second pass (written.py).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mm1sym.language import limits
from mm1sym.language.errors import TextError, quoted
from mm1sym.language.tokens import Token, tokenize
from mm1sym.language.tree import RELATIONS

_RELATION_OF = {sign: head for head, sign in RELATIONS.items()}
_CONNECTIVES = {"&": "And", "and": "And", "|": "Or", "or": "Or"}
_CLOSERS = {"(": ")", "[": "]"}
DECIMAL_COMMA = "write a decimal with a point, as in 0.5"


class Node(NamedTuple):
    """`kind` is number, name, string, call, tuple, list, arithmetic, relation or logic. `text` is a literal or head."""

    kind: str
    text: str
    offset: int
    args: Sequence[Node] = ()


def parse(text: str) -> Node:
    parser = _Parser(text)
    if parser.kind == "end":
        raise TextError("the formula is empty", "write one, such as x^2 >= 0")
    node = parser.formula()
    if parser.kind != "end":
        raise parser.unexpected()
    return node


def too_deep(offset: int = 0) -> TextError:
    cause = f"the formula is nested deeper than the limit of {limits.DEPTH} levels"
    return TextError(cause, "flatten it, or use Sum or Product", offset)


def comma_between_digits(text: str, offset: int) -> bool:
    return 0 < offset < len(text) - 1 and text[offset] == "," and (text[offset - 1] + text[offset + 1]).isdigit()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = tokenize(text)
        self.index = 0
        self.kind = self.tokens[0][0]
        self.depth = 0

    def take(self) -> Token:
        token = self.tokens[self.index]
        self.index += 1
        self.kind = self.tokens[self.index][0]
        return token

    def formula(self) -> Node:
        """Chains, joined by "and" and "or". One loop reads all three levels, to spare the stack."""
        alternatives: list[list[Node]] = [[]]
        while True:
            left, links = self.sum(), []
            while self.kind in _RELATION_OF:
                sign, _, offset = self.take()
                right = self.sum()
                links.append(Node("relation", _RELATION_OF[sign], offset, (left, right)))
                left = right
            chain = _joined("Chain", links) if links else left
            connective = _CONNECTIVES.get(self.tokens[self.index][1] if self.kind == "name" else self.kind)
            if connective is None and not alternatives[0]:
                return chain
            alternatives[-1].append(chain)
            if connective is None:
                return _joined("Or", [_joined("And", parts) for parts in alternatives])
            if connective == "Or":
                if chain.kind not in ("relation", "logic", "call"):
                    raise self.unexpected()
                alternatives.append([])
            self.take()

    def sum(self) -> Node:
        terms: list[Node] = []
        while not terms or self.kind in ("+", "-"):
            sign, _, offset = self.take() if self.kind in ("+", "-") else ("+", "", 0)
            term = self.product()
            terms.append(Node("arithmetic", "Neg", offset, (term,)) if sign == "-" else term)
        return terms[0] if len(terms) == 1 else Node("arithmetic", "Add", terms[0].offset, terms)

    def product(self) -> Node:
        factors = [self.power()]
        while self.kind in ("*", "/"):
            sign, _, offset = self.take()
            factor = self.power()
            if sign == "*":
                factors.append(factor)
            else:
                factors = [Node("arithmetic", "Div", offset, (_multiplied(factors), factor))]
        return _multiplied(factors)

    def power(self) -> Node:
        self.depth += 1
        if self.depth > limits.DEPTH:
            raise too_deep(self.tokens[self.index][2])
        if self.kind in ("+", "-"):
            sign, _, offset = self.take()
            node = self.power()
            if sign == "-":
                node = Node("arithmetic", "Neg", offset, (node,))
        elif self.kind == "√":
            offset = self.take()[2]
            node = Node("arithmetic", "sqrt", offset, (self.atom(),))
            if self.kind in ("^", "raised"):
                raise TextError("a power after √ is ambiguous", "write sqrt(x^2) or sqrt(x)^2", offset)
        else:
            node = self.atom()
            if self.kind == "^":
                node = Node("arithmetic", "Pow", self.take()[2], (node, self.power()))
            elif self.kind == "raised":
                node = Node("arithmetic", "Pow", self.take()[2], (node, self.atom()))
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if self.kind not in ("name", "number", "string", "(", "["):
            raise self.missing_value()
        kind, word, offset = self.take()
        if kind == "name" and self.kind == "(":
            return Node("call", word, offset, self.items(self.take()))
        if kind not in _CLOSERS:
            return Node(kind, word, offset)
        items = self.items((kind, word, offset))
        if kind == "(" and len(items) == 1 and self.tokens[self.index - 2][0] != ",":
            return items[0]
        return Node("tuple" if kind == "(" else "list", "", offset, items)

    def items(self, opener: Token) -> list[Node]:
        closer, items = _CLOSERS[opener[0]], []
        while self.kind != closer:
            items.append(self.formula())
            if self.kind == ",":
                self.take()
            elif self.kind == "end":
                raise TextError(f"this {opener[0]!r} is never closed", f"add {closer!r}", opener[2])
            elif self.kind != closer:
                raise self.unexpected()
        self.take()
        return items

    def missing_value(self) -> TextError:
        kind, word, offset = self.tokens[self.index]
        if kind == "|":
            return self.unexpected()
        if kind == "end":
            last = self.tokens[self.index - 1][1]
            return TextError(f"the formula ends after {last!r}", "add what should follow, or remove it", offset)
        return TextError(f"a value is missing before {word!r}", "add a number, a name or '(' here", offset)

    def unexpected(self) -> TextError:
        """The fault of a token that follows a complete value."""
        kind, word, offset = self.tokens[self.index]
        before = self.tokens[self.index - 1][1] if self.index else ""
        if kind == ",":
            if comma_between_digits(self.text, offset):
                return TextError("this looks like a decimal comma", DECIMAL_COMMA + ", and no thousands mark", offset)
            return TextError("a comma stands outside any function", "give one statement or condition a string", offset)
        if kind in (")", "]"):
            return TextError(f"this {word!r} closes nothing", "remove it, or add the bracket that it closes", offset)
        if kind == "|":
            return TextError("bars are not read as an absolute value", "write Abs(x) for |x|", offset)
        if kind == "[":
            return TextError("square brackets neither index nor group", "write f(n) or a*(b + c)", offset)
        if kind in ("^", "raised"):
            return TextError("two powers in a row are ambiguous", "write (x^a)^b or x^(a^b)", offset)
        if word in ("for", "if", "where", "when"):
            return TextError(f"{word!r} is not part of a formula", "put conditions in assume or Piecewise", offset)
        if kind == "number" and before[:1].isdigit():
            return TextError("two numbers stand side by side", "join their digits, or put * between them", offset)
        cause = f"an operator is missing between {quoted(before)} and {quoted(word)}"
        return TextError(cause, f"write a product with *, as in {before[:20]}*{word[:20]}", offset)


def _joined(head: str, parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Node("logic", head, parts[0].offset, parts)


def _multiplied(factors: list[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Node("arithmetic", "Mul", factors[0].offset, factors)
