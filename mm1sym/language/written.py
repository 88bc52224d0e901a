"""From a syntax tree to a written tree: every name gets its meaning, and every form its checked arguments."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias, TypeVar

from mm1sym.language import limits
from mm1sym.language.errors import TextError, did_you_mean, quoted
from mm1sym.language.syntax import DECIMAL_COMMA, Node, comma_between_digits, parse, too_deep
from mm1sym.language.tree import (
    FROM_LEFT,
    FROM_RIGHT,
    ONE,
    OVER_INTEGERS,
    RELATIONS,
    TRUE,
    ZERO,
    Call,
    Expr,
    Number,
    Symbol,
    Use,
)
from mm1sym.language.vocabulary import ARITIES, CONSTANTS, RESPELLINGS, SIGNATURES, WHOLE_STATEMENTS

_APPROACHES = {"+": FROM_RIGHT, "-": FROM_LEFT, "integers": OVER_INTEGERS}
_Result = TypeVar("_Result")

# The kind of each variable in reach. A definition's parameter has the kind "" unless the file declares its name.
Kinds: TypeAlias = Mapping[str, str]


@dataclass(frozen=True)
class Names:
    """What a formula may mention. `defined` and `not_yet_defined` give each definition's parameters."""

    variables: Kinds = field(default_factory=dict)
    defined: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    not_yet_defined: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    defining: str = ""  # a definition may mention variables that only its place of use declares or binds


def written_expression(text: str, names: Names) -> Expr:
    reader = _Reader(text, names)
    return reader.run(reader.value)


def written_statement(text: str, names: Names) -> tuple[Call, ...]:
    """The links of a chain, or one whole statement."""
    reader = _Reader(text, names)
    return reader.run(reader.statement)


def written_assumption(text: str, names: Names) -> tuple[Call, ...]:
    reader = _Reader(text, names)
    return reader.run(reader.relations)


class _Reader:
    def __init__(self, text: str, names: Names) -> None:
        self.text = text
        self.names = names
        self.faults: dict[str, TextError] = {}
        self.depth = 0

    def run(self, read: Callable[[Node, Kinds], _Result]) -> _Result:
        try:
            result = read(parse(self.text), self.names.variables)
        except TextError as fault:
            self.note(fault)
        if self.faults:
            first, *others = sorted(self.faults.values(), key=lambda fault: fault.offset)
            first.others = others
            raise first
        return result

    def note(self, fault: TextError) -> Expr:
        """Record a fault and go on, so that one run lists them all."""
        self.faults.setdefault(fault.cause, fault)
        if len(self.faults) >= 20:
            raise fault
        return ZERO

    def statement(self, node: Node, kinds: Kinds) -> tuple[Call, ...]:
        if node.kind == "call" and node.text in WHOLE_STATEMENTS and self.is_built_in(node.text, kinds):
            if node.text == "Asymptotic":
                return (self.limit(node, kinds, bodies=2),)
            body, variable = self.arguments(node, 2)
            return (Call(node.text, (self.value(body, kinds), self.free_variable(variable, node, kinds))),)
        if node.kind == "logic" and node.text != "Chain":
            raise TextError("a statement is one relation or one chain", "make a claim of each part", node.offset)
        return self.relations(node, kinds)

    def relations(self, node: Node, kinds: Kinds) -> tuple[Call, ...]:
        """The single relations of a chain or a conjunction."""
        is_form = node.kind == "relation" or node.kind == "logic"
        if is_form or node.kind == "call" and self.is_built_in(node.text, kinds):
            if node.text in RELATIONS and len(node.args) == 2:
                return (Call(node.text, (self.value(node.args[0], kinds), self.value(node.args[1], kinds))),)
            if node.text in ("Chain", "And") and node.args:
                return tuple(link for part in node.args for link in self.relations(part, kinds))
            if node.text == "Or":
                raise TextError("'or' cannot stand here", "make a claim or a branch of each case", node.offset)
        self.value(node, kinds)
        raise TextError("this is an expression, where a relation is needed", "compare it with ==, !=, <, <=, > or >=")

    def value(self, node: Node, kinds: Kinds) -> Expr:
        kind = node.kind
        if kind == "name":
            return self.name(node, kinds)
        if kind == "number":
            return _number(node)
        levels = 2 if kind == "call" else 1  # typesetting a call takes twice the stack
        self.depth += levels
        if self.depth >= limits.DEPTH:
            raise too_deep(node.offset)
        if kind == "arithmetic":
            result: Expr = Call(node.text, tuple([self.value(part, kinds) for part in node.args]))
        elif kind == "call":
            result = self.call(node, kinds)
        else:
            raise self.not_a_value(node)
        self.depth -= levels
        return result

    def not_a_value(self, node: Node) -> TextError:
        if node.kind == "string":
            return TextError("quoted text is not a value", "remove the quotes", node.offset)
        if node.kind == "list":
            return TextError("square brackets do not group", "use ( and )", node.offset)
        if node.kind == "tuple":
            if commas := self.tight_commas(node):
                return TextError("this looks like a decimal comma", DECIMAL_COMMA, commas[0])
            return TextError("these parentheses must hold one value", "check their commas", node.offset)
        advice = "for an indicator write Piecewise((1, condition), (0, True))"
        return TextError("a relation stands where a value is needed", advice, node.offset)

    def is_built_in(self, name: str, kinds: Kinds) -> bool:
        return name not in kinds and name not in self.names.defined

    def spelling(self, node: Node, kinds: Kinds) -> str:
        """A pasted λ means `lam` where only that is declared."""
        pasted = node.text == "lambda" and not self.text.startswith("lambda", node.offset)
        return (
            "lam" if pasted and self.is_built_in("lambda", kinds) and not self.is_built_in("lam", kinds) else node.text
        )

    def name(self, node: Node, kinds: Kinds) -> Expr:
        name, defined = self.spelling(node, kinds), self.names.defined
        if name in kinds:
            return Symbol(name)
        if defined.get(name) == ():
            return Use(name)
        if self.names.not_yet_defined.get(name) == ():
            return self.note(self.not_yet_defined(node))
        if name in CONSTANTS and name not in defined:
            return Call(name)
        if self.names.defining:
            return Symbol(name)
        if name in defined:
            return self.note(self.wrong_count(node, ", ".join(defined[name])))
        return self.note(TextError(f"{quoted(name)} is not declared", self.advice_on_name(name, kinds), node.offset))

    def advice_on_name(self, name: str, kinds: Kinds) -> str:
        known = [*kinds, *self.names.defined, *CONSTANTS]
        declare = f'declare it, as {name[:30]} = "real" under [variables] or with --var "{name[:30]}: real"'
        if name in SIGNATURES:
            return f"{declare}, or call the function: {name}({SIGNATURES[name]})"
        if RESPELLINGS.get(name) in CONSTANTS:
            return f"write {RESPELLINGS[name]} for the constant, or {declare}"
        for first in known:
            if name.startswith(first) and name[len(first) :] in known:
                return f"write {first}*{name[len(first) :]} for a product, or {declare}"
        guess = did_you_mean(name, known)
        return f"{guess} If not, {declare}" if guess else declare

    def not_yet_defined(self, node: Node) -> TextError:
        if node.text == self.names.defining:
            cause = f"the definition of {node.text} refers to itself"
            return TextError(cause, "give a closed form, and state the recurrence as a claim", node.offset)
        advice = "move it up: a definition may use only earlier ones, so that none can refer to itself"
        return TextError(f"{node.text} is used before its definition", advice, node.offset)

    def call(self, node: Node, kinds: Kinds) -> Expr:
        name, count = node.text, len(node.args)
        if parameters := self.names.defined.get(name):
            if count != len(parameters):
                return self.note(self.wrong_count(node, ", ".join(parameters)))
            return Use(name, tuple([self.value(part, kinds) for part in node.args]))
        later = self.names.not_yet_defined.get(name)
        if later is not None and (len(later) == count or name not in SIGNATURES):
            return self.note(self.not_yet_defined(node))
        # With two arguments or more, beta(a, b) cannot be a product with the variable beta.
        if not self.is_built_in(name, kinds) and (count < 2 or name not in SIGNATURES) or name in CONSTANTS:
            advice = f"write {name}*(...) for a product"
            if name in SIGNATURES:
                advice += f", or rename your {name} to reach the built-in function"
            return self.note(
                TextError(f"{name} is not a function here, so {name}(...) is ambiguous", advice, node.offset)
            )
        if name in ARITIES:
            return self.function(node, kinds)
        if name in WHOLE_STATEMENTS:
            raise TextError(f"{name} is a whole statement", "make it the statement of a claim, alone", node.offset)
        if name in SIGNATURES:
            return self.operator(node, kinds)
        if name in RELATIONS or name in ("And", "Or"):
            raise self.not_a_value(node)
        advice = f"write {RESPELLINGS[name]}" if name in RESPELLINGS else ""
        advice = advice or did_you_mean(name, [*SIGNATURES, *self.names.defined]) or "define it in [define]"
        return self.note(TextError(f"unknown function {quoted(name)}", advice, node.offset))

    def function(self, node: Node, kinds: Kinds) -> Expr:
        fewest, most = (1, 2) if node.text == "log" else ARITIES[node.text]
        if not fewest <= len(node.args) <= (most or len(node.args)):
            return self.note(self.wrong_count(node, SIGNATURES[node.text]))
        if len(node.args) > fewest:
            self.refuse_ambiguous_comma(node)
        args = tuple([self.value(part, kinds) for part in node.args])
        if node.text == "log" and len(args) == 2:
            return Call("log", args[:1]) / Call("log", args[1:])
        return Call(node.text, args)

    def tight_commas(self, node: Node) -> list[int]:
        """The offsets of the commas of `node` that have a digit on each side."""
        offsets = []
        for part in node.args[1:]:
            while part.kind == "arithmetic":
                part = part.args[0]
            if comma_between_digits(self.text, part.offset - 1):
                offsets.append(part.offset - 1)
        return offsets

    def refuse_ambiguous_comma(self, node: Node) -> None:
        """Max(x, 0,5) can be read in two ways. An author who never puts a space after a comma means three values."""
        if (commas := self.tight_commas(node)) and (", " in self.text or node.text == "log"):
            advice = f"{DECIMAL_COMMA}, or put a space after a comma that separates arguments"
            raise TextError("this may be a decimal comma", advice, commas[0])

    def wrong_count(self, node: Node, parameters: str) -> TextError:
        advice = f"write {node.text}({parameters})"
        if self.tight_commas(node):
            advice += f"; if that is a decimal comma, {DECIMAL_COMMA}"
        count = len(node.args)
        return TextError(f"{node.text} cannot take {count} argument{'s' * (count != 1)}", advice, node.offset)

    def arguments(self, node: Node, fewest: int, most: int = 0) -> Sequence[Node]:
        if not fewest <= len(node.args) <= (most or fewest):
            raise self.wrong_count(node, SIGNATURES[node.text])
        return node.args

    def malformed(self, part: Node, form: Node, need: str) -> TextError:
        advice = f"write {form.text}({SIGNATURES[form.text]})"
        if self.tight_commas(part):
            advice += f"; if that is a decimal comma, {DECIMAL_COMMA}"
        return TextError(f"{form.text} needs {need} here", advice, part.offset)

    def bound_variable(self, part: Node, form: Node, kinds: Kinds) -> Symbol:
        if part.kind != "name" or part.text == "oo":
            raise self.malformed(part, form, "the name of a variable")
        return Symbol(self.spelling(part, kinds))

    def free_variable(self, part: Node, form: Node, kinds: Kinds) -> Symbol:
        """The variable of a derivative, a convolution or a shape, on which the result still depends."""
        variable = self.bound_variable(part, form, kinds)
        if isinstance(self.name(part, kinds), Call | Use):
            cause = f"{form.text} needs a variable, and {part.text} is a definition or a constant"
            raise TextError(cause, "name a declared variable", part.offset)
        return variable

    def operator(self, node: Node, kinds: Kinds) -> Expr:
        match node.text:
            case "Sum" | "Product" | "Integral":
                return self.ranged(node, kinds)
            case "Derivative":
                return self.derivative(node, kinds)
            case "Limit":
                return self.limit(node, kinds, bodies=1)
            case "Piecewise":
                return self.piecewise(node, kinds)
            case "Rational":
                return Call("Div", tuple([self.value(part, kinds) for part in self.arguments(node, 2)]))
            case "hyper":
                upper, lower, point = self.arguments(node, 3)
                lists = [self.parameter_list(part, node, kinds) for part in (upper, lower)]
                return Call("hyper", (*lists, self.value(point, kinds)))
            case "Convolution":
                first, second, part = self.arguments(node, 3)
                time = self.free_variable(part, node, kinds)
                return Call("Convolution", (self.value(first, kinds), self.value(second, kinds), time, time))
        self.arguments(node, 3)
        return Call(node.text, self.binding(node, kinds, bodies=1))

    def binding(self, node: Node, kinds: Kinds, bodies: int) -> tuple[Expr, ...]:
        """The bodies, the variable bound in them, and the argument after it."""
        part = node.args[bodies]
        variable = self.bound_variable(part, node, kinds)
        inner = {**kinds, variable.name: kinds.get(variable.name, "real")}
        values = [self.value(body, inner) for body in node.args[:bodies]]
        is_definition = variable.name not in kinds and self.names.defined.get(variable.name) == ()
        if is_definition and not any(variable.name in value.free for value in values):
            cause = f"{node.text} needs a variable, and {part.text} is a definition"
            raise TextError(cause, "name a variable that the definition is made of", part.offset)
        return (*values, variable, self.value(node.args[bodies + 1], kinds))

    def limit(self, node: Node, kinds: Kinds, bodies: int) -> Call:
        approach = FROM_RIGHT
        for part in self.arguments(node, bodies + 2, bodies + 3)[bodies + 2 :]:
            if part.kind == "relation" and part.text == "Eq" and part.args[0].text == "dir":
                part = part.args[1]
            if part.kind != "string" or part.text not in _APPROACHES:
                advice = 'write "-" for the left, "+" for the right or "integers"; claim each side on its own'
                raise TextError(f"the last argument of {node.text} is not a direction", advice, part.offset)
            approach = _APPROACHES[part.text]
        return Call(node.text, (*self.binding(node, kinds, bodies), approach))

    def ranged(self, node: Node, kinds: Kinds) -> Expr:
        """As in SymPy, the first of several ranges is the innermost."""
        body, *ranges = self.arguments(node, 2, 10)
        outside = []
        for part in reversed(ranges):
            if part.kind not in ("tuple", "list") or len(part.args) != 3:
                raise self.malformed(part, node, "a variable with its two limits")
            variable = self.bound_variable(part.args[0], node, kinds)
            outside.append((variable, self.value(part.args[1], kinds), self.value(part.args[2], kinds)))
            kinds = {**kinds, variable.name: "real" if node.text == "Integral" else "integer"}
        result = self.value(body, kinds)
        for span in reversed(outside):
            result = Call(node.text, (result, *span))
        return result

    def derivative(self, node: Node, kinds: Kinds) -> Expr:
        body, *parts = self.arguments(node, 2, 20)
        result = self.value(body, kinds)
        while parts:
            part = parts.pop(0)
            order: Expr = ONE
            if part.kind in ("tuple", "list") and len(part.args) == 2:
                part, order = part.args[0], self.value(part.args[1], kinds)
            elif parts and parts[0].text != part.text and self.is_order(parts[0], result, kinds):
                order = self.value(parts.pop(0), kinds)
            variable = self.free_variable(part, node, kinds)
            result = Call("Derivative", (result, variable, order, variable))
        return result

    def is_order(self, part: Node, body: Expr, kinds: Kinds) -> bool:
        """Whether the n of Derivative(f, x, n) counts derivatives, or is a second variable."""
        if part.kind != "name":
            return part.kind not in ("tuple", "list")
        if kind := kinds.get(part.text):
            return kind == "integer"
        if part.text not in kinds and part.text in self.names.defined:
            return True
        if self.names.defining and part.text not in body.free:
            advice = f"write (x, {part.text}) for an order, or ({part.text}, 1) for a second variable"
            raise TextError(f"{part.text} may be an order or a variable", advice, part.offset)
        return False

    def piecewise(self, node: Node, kinds: Kinds) -> Expr:
        args: list[Expr] = []
        for branch in self.arguments(node, 1, limits.EXPANDED_NODES):
            if branch.kind != "tuple" or len(branch.args) != 2:
                raise self.malformed(branch, node, "a value with its condition")
            if args and args[-1] == TRUE:
                raise TextError("this branch is never reached", "put the True branch last", branch.offset)
            value, condition = self.value(branch.args[0], kinds), branch.args[1]
            is_either = condition.text == "Or" and condition.kind in ("logic", "call") and condition.args
            for case in condition.args if is_either else [condition]:
                links = (TRUE,) if case[:2] == ("name", "True") else self.relations(case, kinds)
                args += [value, links[0] if len(links) == 1 else Call("And", links)]
        return Call("Piecewise", tuple(args))

    def parameter_list(self, part: Node, form: Node, kinds: Kinds) -> Expr:
        if part.kind not in ("list", "tuple"):
            raise self.malformed(part, form, "a list")
        if any(self.text[comma - 1] == "0" and not self.text[comma - 2].isdigit() for comma in self.tight_commas(part)):
            self.refuse_ambiguous_comma(part)
        return Call("List", tuple([self.value(item, kinds) for item in part.args]))


def _number(node: Node) -> Number:
    text = node.text
    if len(text) <= limits.LITERAL_DIGITS:
        if text.isdigit():
            return Number(int(text))
        if abs(int(text.lower().partition("e")[2] or 0)) <= limits.LITERAL_DIGITS:
            return Number(Fraction(text), text)
    cause = f"this number passes the limit of {limits.LITERAL_DIGITS:,} digits"
    raise TextError(cause, "write a large number with a power, such as 10^5000", node.offset)
