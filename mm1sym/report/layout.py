"""From a tree to boxes, in the order written and with only the parentheses that its meaning needs.

A fraction, root, power or table of cases cannot break across lines, so one that is too large takes a linear form.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from mm1sym.language.claims import Domain, Notation
from mm1sym.language.tree import BINDERS, FROM_LEFT, FROM_RIGHT, INFINITY, ONE, TRUE, Call, Expr, Number, Symbol, Use
from mm1sym.report.boxes import Box, Cases, Fenced, Glyph, Joint, Row, Scripts, Stack, Styled, items_of, role_of, row
from mm1sym.report.names import STANDARD, digits_box, name_box
from mm1sym.report.notation import parse_notation, words
from mm1sym.report.pieces import Level, Piece, fill, listed, parenthesized
from mm1sym.report.symbols import CHARACTERS, COMMANDS

PLUS, MINUS, SLASH, EQUALS = (CHARACTERS[sign] for sign in "+-/=")
THIN, QUAD = COMMANDS[","], COMMANDS["quad"]
_D = Styled("mathrm", CHARACTERS["d"])
_RELATIONS = {
    "Eq": EQUALS, "Ne": COMMANDS["ne"], "Lt": CHARACTERS["<"], "Le": COMMANDS["le"], "Gt": CHARACTERS[">"],
    "Ge": COMMANDS["ge"],
}  # fmt: skip
_SHAPES = {
    "Increasing": "increasing", "Decreasing": "decreasing", "Concave": "concave", "LogConvex": "log-convex",
    "CompletelyMonotone": "completely monotone",
}  # fmt: skip
_WAYS = ({"Lt", "Le"}, {"Gt", "Ge"})
_TALLEST = 14


@dataclass(frozen=True)
class Chain:
    """A displayed formula. Each of `rest` starts with its relation, and they are aligned there."""

    first: Box
    rest: tuple[Box, ...] = ()

    @property
    def box(self) -> Box:
        return row(self.first, *self.rest)


class Layout:
    """`widest` is the width in ems past which nothing is left unbreakable."""

    def __init__(self, notation: Mapping[str, Notation] | None = None, widest: float = 24) -> None:
        self.notation = notation or {}
        self.widest = widest
        self._done: dict[tuple[int, bool], tuple[Expr, Piece]] = {}

    def box(self, expr: Expr, small: bool = False) -> Box:
        return self.piece(expr, small).box

    def chain(self, links: Sequence[Expr]) -> Chain:
        """The links of a statement, each starting where the one before ends, or any single formula."""
        relations = [link for link in links if isinstance(link, Call) and link.head in _RELATIONS]
        if len(relations) == len(links):
            rest = [row(_RELATIONS[link.head], self.piece(link.args[1]).at(Level.SUM)) for link in relations]
            return Chain(self.piece(relations[0].args[0]).at(Level.SUM), tuple(rest))
        match links:
            case [Call("Asymptotic", (left, right, variable, point, approach))]:
                where = parenthesized(self._approach(variable, point, approach, False))
                return Chain(self.box(left), (row(COMMANDS["sim"], self.box(right), Joint(False), QUAD, where),))
        return Chain(listed(map(self.box, links)))

    def conditions(self, relations: Sequence[Call]) -> list[Box]:
        """For running text. Inequalities that run on, as a < x and x <= b do, are one chain."""
        boxes: list[Box] = []
        for before, relation in zip([TRUE, *relations], relations, strict=False):
            if any({before.head, relation.head} <= way for way in _WAYS) and before.args[1] == relation.args[0]:
                boxes[-1] = row(boxes[-1], _RELATIONS[relation.head], self.piece(relation.args[1], True).at(Level.SUM))
            else:
                boxes.append(self.box(relation, True))
        return boxes

    def membership(self, names: Sequence[str], domain: Domain) -> Box:
        """That the variables lie in the domain."""
        subject = listed(self.box(Symbol(name)) for name in names)
        if domain.kind in ("law", "matrix"):
            one, many = ("a law", "laws") if domain.kind == "law" else ("a square matrix", "square matrices")
            return row(subject, words(f" {one if len(names) == 1 else many}"))
        whole = Styled("mathbb", CHARACTERS[{"real": "R", "integer": "Z", "complex": "C"}[domain.kind]])
        lower, upper = domain.lower, domain.upper
        if lower is None and upper is None:
            return row(subject, COMMANDS["in"], whole)
        if domain.kind == "integer" and upper is None and isinstance(lower, Number) and lower.value.denominator == 1:
            start = lower.value + (not domain.lower_closed)
            members = listed([self.box(Number(start)), self.box(Number(start + 1)), COMMANDS["dots"]])
            return row(subject, COMMANDS["in"], Fenced("{", members, "}"))
        ends = listed([self.box(lower or -INFINITY, True), self.box(upper or INFINITY, True)])
        interval = Fenced("[" if domain.lower_closed else "(", ends, "]" if domain.upper_closed else ")")
        return row(subject, COMMANDS["in"], interval, *[COMMANDS["cap"], whole] * (domain.kind == "integer"))

    def piece(self, expr: Expr, small: bool = False) -> Piece:
        """`small` is for scripts and running text, where a fraction is written with a slash."""
        # By identity, because 0.5 and 0.50 are equal trees.
        key = id(expr), small
        if key not in self._done:
            self._done[key] = expr, self._lay_out(expr, small)
        return self._done[key][1]

    def _lay_out(self, expr: Expr, small: bool) -> Piece:
        match expr:
            case Number():
                return self._number(expr, small)
            case Symbol(name):
                return self._named(name, (), small)
            case Use(name, args):
                return self._named(name, args, small)
            case Call("Add", terms) if terms:
                return self._sum(terms, small)
            case Call("Mul", factors) if factors:
                return self._product(factors, small)
            case Call("Neg", (operand,)):
                piece = self.piece(operand, small)
                inner = piece.at(Level.PRODUCT)
                return Piece(row(MINUS, inner), Level.SIGNED, piece.greedy and inner is piece.box)
            case Call("Div", (top, bottom)):
                return self._fraction(top, bottom, small)
            case Call("Pow", (base, exponent)):
                return self._power(self.piece(base, small), exponent, small)
            case Call(head, (_, _)) if head in _RELATIONS:
                left, right = (self.piece(side, small).at(Level.SUM) for side in expr.args)
                return Piece(row(left, _RELATIONS[head], right), Level.RELATION)
            case Call("Asymptotic", (_, _, _, _, _)):
                return Piece(self.chain([expr]).box, Level.RELATION)
            case Call(head, (body, variable)) if head in _SHAPES:
                claim = row(Joint(False), words(f" is {_SHAPES[head]} in "), self.box(variable))
                return Piece(row(self.box(body), claim), Level.RELATION)
            case Call(head, _) if head in BINDERS:
                operator = self._operator(expr, small)
                return operator if operator and self._fits(operator.box) else self._plain(head, expr.args, small)
        assert isinstance(expr, Call)
        return self._function(expr, small)

    def _fits(self, box: Box) -> bool:
        """Whether each part that cannot break is small enough for a line."""
        for item in items_of(box):
            core = item.base if isinstance(item, Scripts) else item
            if isinstance(core, Fenced | Row):
                inside = core.body if isinstance(core, Fenced) else core
                if item.width - core.width > self.widest or (inside.width > self.widest and not self._fits(inside)):
                    return False
            elif item.width > self.widest or item.height > _TALLEST:
                return False
        return True

    def _number(self, number: Number, small: bool) -> Piece:
        value = abs(number.value)
        if typed := re.fullmatch(r"-?([0-9.]+)(?:[eE]\+?(-?[0-9]+))?", number.text):
            piece = Piece(digits_box(typed[1]))
            if typed[2]:
                power = Scripts(digits_box("10"), sup=self.box(Number(int(typed[2]))))
                piece = Piece(row(piece.box, COMMANDS["times"], power), Level.PRODUCT)
        elif value.denominator == 1:
            # Through Decimal, because Python refuses to print a very long int.
            piece = Piece(digits_box(str(Decimal(value.numerator))))
        else:
            piece = self._fraction(Number(value.numerator), Number(value.denominator), small)
        return Piece(row(MINUS, piece.box), Level.SIGNED, piece.greedy) if number.value < 0 else piece

    def _named(self, name: str, args: tuple[Expr, ...], small: bool) -> Piece:
        if piece := self._authors(name, args, small):
            return piece
        given = self.notation.get(name)
        head = parse_notation(given.template, 0) if given and not given.arity else name_box(name)
        return Piece(row(head, self._arguments(args, small)) if args else head)

    def _authors(self, name: str, args: tuple[Expr, ...], small: bool) -> Piece | None:
        given = self.notation.get(name)
        return self._template(given.template, args, small) if given and given.arity == len(args) else None

    def _template(self, template: str, args: tuple[Expr, ...], small: bool) -> Piece | None:
        def argument(position: int, in_script: bool) -> Piece:
            # One of several arguments is lighter with a slash, if it is short.
            slashed = self.piece(args[position], True)
            return slashed if in_script or (len(args) > 1 and slashed.box.width < 4) else self.piece(args[position])

        piece = fill(parse_notation(template, len(args)), argument, small)
        return piece if self._fits(piece.box) else None

    def _arguments(self, args: Sequence[Expr], small: bool) -> Box:
        return Fenced("(", listed(self.box(arg, small) for arg in args), ")")

    def _plain(self, head: str, args: tuple[Expr, ...], small: bool) -> Piece:
        simple = head.isascii() and head.isalnum()
        name = Glyph(rf"\operatorname{{{head}}}", head, "name") if simple else words(head)
        return Piece(row(name, self._arguments(args, small)) if args else name)

    def _sum(self, terms: tuple[Expr, ...], small: bool) -> Piece:
        parts: list[Box] = [self.piece(terms[0], small).at(Level.SUM)]
        for term in terms[1:]:
            piece = self.piece(term, small)
            parts += [piece.box] if piece.level == Level.SIGNED else [PLUS, piece.at(Level.SIGNED)]
        return Piece(row(*parts), Level.SUM)

    def _product(self, factors: tuple[Expr, ...], small: bool) -> Piece:
        pieces = [self.piece(factor, small) for factor in factors]
        signed = pieces[0].level == Level.SIGNED
        parts: list[Box] = []
        for position, piece in enumerate(pieces):
            level = Level.SIGNED if signed and not position else Level.PRODUCT
            box = piece.at(level, closed=position < len(pieces) - 1)
            parts += [*_between(parts[-1], box), box] if parts else [box]
        greedy = pieces[-1].greedy and parts[-1] is pieces[-1].box
        return Piece(row(*parts), Level.SIGNED if signed else Level.PRODUCT, greedy)

    def _fraction(self, top: Expr, bottom: Expr, small: bool) -> Piece:
        match top:
            case Call("Mul", (Call("Div") as first, *rest)) if rest and not small:
                # a/b*c/d is typed for two fractions side by side.
                return self._product((first, (Call("Mul", tuple(rest)) if rest[1:] else rest[0]) / bottom), small)
        if not small:
            above = self.piece(top)
            signed = above.level == Level.SIGNED
            stack = Stack(row(*items_of(above.box)[signed:]), self.box(bottom))
            if self._fits(stack):
                return Piece(row(MINUS, stack), Level.SIGNED) if signed else Piece(stack, Level.FRACTION)
        above, below = self.piece(top, small), self.piece(bottom, small)
        signed = above.level == Level.SIGNED and not above.greedy
        left = above.box if signed else above.at(Level.PRODUCT, closed=True)
        box = row(left, Joint(False), SLASH, below.at(Level.POWER, closed=True))
        return Piece(box, Level.SIGNED if signed else Level.PRODUCT, greedy=True)

    def _power(self, base: Piece, exponent: Expr, small: bool) -> Piece:
        raised, below = self.box(exponent, True), base.at(Level.ATOM, closed=True)
        if raised.width > self.widest:
            power = row(below, COMMANDS["uparrow"], Fenced("(", self.box(exponent, small), ")"))
            return Piece(power, Level.RELATION)
        *before, last = items_of(below)
        if isinstance(last, Scripts) and last.sup is None and not isinstance(last.base, Fenced):
            return Piece(row(*before, Scripts(last.base, last.sub, raised)), Level.POWER)
        return Piece(row(*before, Scripts(last, sup=raised)), Level.POWER)

    def _function(self, expr: Call, small: bool) -> Piece:
        head, args = expr.head, expr.args
        # A notation for a name that the file defines or declares must not pass to the built-in of that name.
        if head[:1].isupper() and len(args) > 1 and (piece := self._authors(head, args, small)):
            return piece
        match head, args:
            case "exp", (exponent,) if (raised := self.box(exponent, True)).width < 9 and raised.height < 1.3:
                return Piece(Scripts(Styled("mathrm", CHARACTERS["e"]), sup=raised), Level.POWER)
            case "Min" | "Max", _:
                return Piece(row(COMMANDS[head.lower()], self._arguments(args, small)))
            case "And", _:
                conditions = [self.box(arg, small) for arg in args]
                return Piece(listed(conditions, row(Joint(False), words(" and "))), Level.RELATION)
            case "List", _:
                return Piece(listed(self.box(arg, small) for arg in args) if args else CHARACTERS["-"])
            case "Piecewise", _:
                return self._cases(args, small)
            case "hyper", (Call("List", above), Call("List", below), _):
                before, after = (digits_box(str(len(part))) for part in (above, below))
                inside = listed((self.box(arg, small or arg is not args[2]) for arg in args), CHARACTERS[";"])
                return Piece(row(Scripts(Row(), before), Scripts(CHARACTERS["F"], after), Fenced("(", inside, ")")))
        template = STANDARD.get(head)
        if template and len(set(re.findall(r"#\d", template))) == len(args):
            if piece := self._template(template, args, small):
                return piece
            if head == "sqrt":
                return self._power(self.piece(args[0], small), ONE / 2, small)
        return self._plain(head, args, small)

    def _cases(self, args: tuple[Expr, ...], small: bool) -> Piece:
        rows = tuple(
            (self.box(value, small), words("otherwise") if when == TRUE else row(words("if "), self.box(when, True)))
            for value, when in zip(args[::2], args[1::2], strict=True)
        )
        if not small and self._fits(Cases(rows)):
            return Piece(Cases(rows), Level.PRODUCT, greedy=True)
        inline = (row(value, Joint(False), COMMANDS[" "], when) for value, when in rows)
        return Piece(Fenced("{", listed(inline, row(CHARACTERS[";"], COMMANDS[" "])), "}"))

    def _approach(self, variable: Expr, point: Expr, approach: Expr, small: bool) -> Box:
        target = self.piece(point, True)
        side = PLUS if approach == FROM_RIGHT else MINUS if approach == FROM_LEFT else None
        if side is None or point in (INFINITY, -INFINITY):
            return row(self.box(variable), COMMANDS["to"], target.box)
        *before, last = items_of(target.at(Level.ATOM, closed=True))
        return row(self.box(variable), COMMANDS["to"], *before, Scripts(last, sup=side))

    def _operator(self, expr: Call, small: bool) -> Piece | None:
        def script(part: Expr) -> Box:
            return self.box(part, True)

        def applied(sign: Box, body: Expr) -> Piece:
            return Piece(row(sign, self.piece(body, small).at(Level.PRODUCT)), Level.PRODUCT, greedy=True)

        def evaluated(piece: Piece, variable: Expr, point: Expr) -> Piece:
            where = row(script(variable), EQUALS, script(point))
            return Piece(Scripts(Fenced("[", piece.box, "]"), where), Level.POWER)

        def integral(lower: Box, upper: Box, body: Expr, measure: Box) -> Piece:
            inside = self.piece(body, small).at(Level.PRODUCT)
            return Piece(row(Scripts(COMMANDS["int"], lower, upper), inside, THIN, _D, measure), Level.PRODUCT)

        sign: Box
        top: Box
        match expr.head, expr.args:
            case "Sum" | "Product", (body, variable, lower, upper):
                sign = COMMANDS["sum" if expr.head == "Sum" else "prod"]
                return applied(Scripts(sign, row(script(variable), EQUALS, script(lower)), script(upper)), body)
            case "Integral", (body, variable, lower, upper):
                return integral(script(lower), script(upper), body, self.box(variable))
            case "Expectation", (body, variable, Symbol() as law):
                measure = row(self.box(law), Fenced("(", self.box(variable), ")"))
                return integral(digits_box("0"), script(INFINITY), body, measure)
            case "Expectation", (body, variable, law):
                sign = Scripts(Styled("mathbb", CHARACTERS["E"]), row(script(variable), COMMANDS["sim"], script(law)))
                return Piece(row(sign, Fenced("[", self.box(body, small), "]")))
            case "Derivative", (body, variable, order, point):
                top, bottom = _D, self.box(variable)
                if order != ONE:
                    top, bottom = Scripts(_D, sup=script(order)), self._power(self.piece(variable), order, small).box
                piece = applied(Stack(top, row(_D, bottom)), body)
                return piece if point == variable else evaluated(piece, variable, point)
            case "Subs", (body, variable, point):
                return evaluated(self.piece(body, small), variable, point)
            case "Limit", (body, variable, point, approach):
                return applied(Scripts(COMMANDS["lim"], self._approach(variable, point, approach, True)), body)
            case "Laplace", (body, variable, point):
                sign = Scripts(Styled("mathcal", CHARACTERS["L"]), script(variable))
                return Piece(row(sign, Fenced("{", self.box(body, small), "}"), self._arguments([point], small)))
            case "Coefficient", (body, variable, order):
                return applied(row(Fenced("[", self._power(self.piece(variable), order, True).box, "]"), THIN), body)
            case "Convolution", (left, right, variable, point):
                star: Box = COMMANDS["ast"] if variable == Symbol("t") else Scripts(COMMANDS["ast"], script(variable))
                first, second = (self.piece(side, small).at(Level.FRACTION, closed=True) for side in (left, right))
                piece = Piece(row(first, star, second), Level.INFIX)
                return piece if point == variable else evaluated(piece, variable, point)
        return None


def _between(left: Box, right: Box) -> list[Box]:
    """What stands between two factors: a dot where a digit or a prescript would join the first, or some space."""
    last, first = items_of(left)[-1], items_of(right)[0]
    core = first.base if isinstance(first, Scripts) else first
    mixed_number = role_of(last) == "number" and isinstance(first, Stack) and role_of(first.top) == "number"
    scripts_meet = core == Row() and isinstance(last, Scripts)
    if role_of(core) == "number" or mixed_number or scripts_meet:
        return [COMMANDS["cdot"]]
    spaced = (
        any(_is_word(item) for item in (last, core))
        or core == Row()
        or last == CHARACTERS["!"]
        or _D in items_of(left)
        or (
            isinstance(last, Fenced | Stack) and not isinstance(core, Fenced) and role_of(core) not in ("large", "name")
        )
    )
    return [Joint(), THIN] if spaced else [Joint()]


def _is_word(box: Box) -> bool:
    core = box.base if isinstance(box, Scripts) else box
    return isinstance(core, Styled) and core.body.width > 0.6
