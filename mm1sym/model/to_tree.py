"""From a SymPy expression to a tree of the same meaning. What has no exact counterpart is refused."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

import sympy as sp
from sympy.core.function import AppliedUndef

from mm1sym.language import tree
from mm1sym.language.errors import InputError, Problem
from mm1sym.language.tokens import is_name, plain_name
from mm1sym.language.tree import Call, Expr, Number, Symbol, call
from mm1sym.language.vocabulary import CONSTANTS, FUNCTIONS, SIGNATURES
from mm1sym.model.base import Evaluated

SYMPY_CONSTANTS = {name: getattr(sp, name) for name in CONSTANTS}
SYMPY_FUNCTIONS = {name: getattr(sp, name) for name in FUNCTIONS if hasattr(sp, name)}
SYMPY_RELATIONS = {name: getattr(sp, name) for name in tree.RELATIONS}

_CONSTANT_NAMES = {value: name for name, value in SYMPY_CONSTANTS.items()}
_HEADS = {function: name for name, function in (SYMPY_FUNCTIONS | SYMPY_RELATIONS).items()}

# Functions that the claim language lacks, by their definitions.
_SPELLED_OUT: dict[type, Callable[..., Expr]] = {
    sp.cot: lambda x: call("cos", x) / call("sin", x),
    sp.sec: lambda x: 1 / call("cos", x),
    sp.csc: lambda x: 1 / call("sin", x),
    sp.coth: lambda x: call("cosh", x) / call("sinh", x),
    sp.sech: lambda x: 1 / call("cosh", x),
    sp.csch: lambda x: 1 / call("sinh", x),
    sp.asinh: lambda x: call("log", x + call("sqrt", x**2 + 1)),
    sp.acosh: lambda x: call("log", x + call("sqrt", x + 1) * call("sqrt", x - 1)),
    sp.atanh: lambda x: (call("log", 1 + x) - call("log", 1 - x)) / 2,
    sp.sign: lambda x: call("Piecewise", 0, call("Eq", x, 0), x / call("Abs", x), tree.TRUE),
    sp.Mod: lambda a, b: a - b * call("floor", a / b),
    sp.UnevaluatedExpr: lambda x: x,
}


def refusal(cause: str, suggestion: str = "") -> InputError:
    return InputError([Problem(cause=cause, suggestion=suggestion)])


def as_sympy(value: object) -> sp.Basic:
    """Unlike `sympify`, this runs no text."""
    try:
        return sp.sympify(value, strict=True)
    except sp.SympifyError:
        raise TypeError(f"a number or a SymPy expression is needed here, not a {type(value).__name__}") from None


class TreeBuilder:
    """Converts some expressions, giving each symbol a name of its own in `names`.

    `nonnegative` lists expressions known to be at least 0. With `any_float`, a Float is its exact binary value.
    """

    def __init__(
        self, expressions: Sequence[sp.Basic], nonnegative: Iterable[sp.Expr] = (), any_float: bool = False
    ) -> None:
        self.nonnegative = [sp.S.Zero, *nonnegative]
        self.any_float = any_float
        self.names: dict[sp.Symbol, str] = {}
        whole = sp.Tuple(*expressions)
        # As text, a variable hides the built-in of the same name.
        self._taken = {"True", "and", "or", "oo"} | {_built_in_name(node) for node in sp.preorder_traversal(whole)}
        free = whole.free_symbols
        for symbol in sorted(
            whole.atoms(sp.Symbol), key=lambda s: (s not in free, not is_name(str(s)), s.is_Dummy, s.sort_key())
        ):
            self.names[symbol] = self._fresh(symbol.name)

    def _fresh(self, wish: str) -> str:
        stem = re.sub(r"[\\{}\s]", "", wish)
        name = tree.fresh_symbol(plain_name(stem) if is_name(stem) else "x", self._taken).name
        self._taken.add(name)
        return name

    def build(self, expr: sp.Basic) -> Expr:
        if isinstance(expr, sp.Symbol):
            if not expr.is_commutative:
                raise refusal(f"{expr} does not commute", 'write the statement as text, and declare it "matrix"')
            return Symbol(self.names[expr])
        if isinstance(expr, sp.Rational | sp.Float):
            return self._number(expr)
        if expr in _CONSTANT_NAMES:
            return Call(_CONSTANT_NAMES[expr])
        if expr is sp.S.NegativeInfinity:
            return -tree.INFINITY
        if isinstance(expr, Evaluated):
            return Call(expr.head, self._each(expr.args))
        if isinstance(expr, sp.MatrixExpr | sp.MatrixBase):
            raise refusal("a SymPy matrix cannot be read", 'write the statement as text, with a "matrix" variable')
        if isinstance(expr, sp.Add):
            return Call("Add", self._each(_positive_first(expr.args if _is_costly(expr) else expr.as_ordered_terms())))
        if isinstance(expr, sp.Mul | sp.Pow):
            return self._product(sp.Mul.make_args(expr) if _is_costly(expr) else expr.as_ordered_factors())
        if type(expr) in _HEADS and (type(expr) is not sp.KroneckerDelta or len(expr.args) == 2):
            return Call(_HEADS[type(expr)], self._each(expr.args))
        if type(expr) in _SPELLED_OUT:
            return _SPELLED_OUT[type(expr)](*self._each(expr.args))
        return self._form(expr)

    def _each(self, parts: Iterable[sp.Basic]) -> tuple[Expr, ...]:
        return tuple([self.build(part) for part in parts])

    def _number(self, number: sp.Number) -> Expr:
        exact = sp.Rational(number)
        is_short = exact.q <= 2**10 and abs(exact.p) <= 2**20
        if number.is_Float and not self.any_float and not is_short:
            decimal = str(number).rstrip("0") if "e" not in str(number) else str(number)
            raise refusal(f"the float {decimal} has been rounded to binary", f'write Rational("{decimal}")')
        size = Number(Fraction(abs(exact.p), exact.q))
        return -size if exact < 0 else size

    def _product(self, factors: Sequence[sp.Expr]) -> Expr:
        above: list[Expr] = []
        below: list[Expr] = []
        negative = False
        for factor in factors:
            if factor.is_Rational:
                negative ^= factor.p < 0
                above += [Number(abs(factor.p))] * (abs(factor.p) != 1)
                below += [Number(factor.q)] * (factor.q != 1)
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                below.append(self._power(factor.base, -factor.exp))
            else:
                above.append(self._power(*factor.args) if factor.is_Pow else self.build(factor))
        result = _multiplied(above) / _multiplied(below) if below else _multiplied(above)
        return -result if negative else result

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Expr:
        if exponent is sp.S.One:
            return self.build(base)
        return call("sqrt", self.build(base)) if exponent is sp.S.Half else self.build(base) ** self.build(exponent)

    def _form(self, expr: sp.Basic) -> Expr:
        match expr:
            case sp.Sum() | sp.Product() | sp.Integral():
                return self._ranged(type(expr).__name__, expr.function, expr.limits)
            case sp.Derivative():
                result = self.build(expr.expr)
                for variable, order in expr.variable_count:
                    bound = self._variable(variable)
                    result = call("Derivative", result, bound, self.build(order), bound)
                return result
            case sp.Subs():
                if len(expr.variables) > 1 and expr.point.has(*expr.variables):
                    raise refusal("SymPy reads this Subs both in turn and all at once", "nest one Subs in another")
                names = [self._variable(variable).name for variable in expr.variables]
                return tree.substitute(self.build(expr.expr), dict(zip(names, self._each(expr.point), strict=True)))
            case sp.Limit():
                return self._limit(*expr.args)
            case sp.Piecewise():
                return Call("Piecewise", tuple([part for pair in expr.args for part in self._branches(*pair)]))
            case sp.Heaviside():
                x, at_zero = self._each(expr.args)
                return call("Piecewise", 0, call("Lt", x, 0), 1, call("Gt", x, 0), at_zero, tree.TRUE)
            case sp.hyper():
                upper, lower = (Call("List", self._each(parameters)) for parameters in (expr.ap, expr.bq))
                return call("hyper", upper, lower, self.build(expr.argument))
            case sp.polygamma() if expr.args[0].is_zero:
                return call("digamma", self.build(expr.args[1]))
            case sp.LaplaceTransform():
                return Call("Laplace", self._each(expr.args))
            case AppliedUndef():
                raise refusal(f"{expr.func} is an undefined function", "replace it by its formula")
        if expr in (sp.nan, sp.zoo):
            raise refusal(f"SymPy has made {expr} of a part", "look for a division by 0, or a negative state")
        raise refusal(f"the claim language has no {type(expr).__name__}", "rewrite it with the functions that it has")

    def _variable(self, variable: sp.Basic) -> Symbol:
        if not isinstance(variable, sp.Symbol):
            raise refusal(f"{variable} stands where a symbol is needed")
        return Symbol(self.names[variable])

    def _ranged(self, head: str, body: sp.Expr, limits: Sequence[sp.Tuple]) -> Expr:
        if not limits:
            return self.build(body)
        if len(limits[-1]) != 3:
            raise refusal("an indefinite integral has no single value", "give it both limits")
        variable, lower, upper = limits[-1]
        is_forward = head != "Integral" and self._is_nonnegative(upper - lower + 1)
        outside = self.nonnegative
        within = [variable - lower, upper - variable] if is_forward and not limits[-1][1:].has(variable) else []
        self.nonnegative = [fact for fact in outside if not fact.has(variable)] + within
        inner, bound = self._ranged(head, body, limits[:-1]), self._variable(variable)
        self.nonnegative = outside
        forward = call(head, inner, bound, self.build(lower), self.build(upper))
        if head == "Integral" or is_forward:
            return forward
        # SymPy runs a reversed range backwards, and the claim language leaves it empty. One of these two is empty.
        backward = call(head, inner, bound, self.build(upper + 1), self.build(lower - 1))
        return forward - backward if head == "Sum" else forward / backward

    def _is_nonnegative(self, value: sp.Expr) -> bool:
        if value.has(sp.oo, -sp.oo):
            return value.as_coeff_Add()[0] is sp.oo
        facts = [fact for fact in self.nonnegative if not fact.has(sp.oo, -sp.oo)]
        return any((value - first - second).is_nonnegative for first in facts for second in facts)

    def _limit(self, body: sp.Expr, variable: sp.Symbol, point: sp.Expr, direction: sp.Symbol) -> Expr:
        if point.is_infinite:
            approach = tree.OVER_INTEGERS if variable.is_integer else tree.FROM_RIGHT
        elif str(direction) == "+-":
            raise refusal("a limit from both sides is two claims", 'state it with "+" and with "-"')
        elif variable.is_integer:
            raise refusal(f"the integer {variable} cannot tend to {point}", "use a real symbol")
        else:
            approach = tree.FROM_LEFT if str(direction) == "-" else tree.FROM_RIGHT
        return call("Limit", self.build(body), self._variable(variable), self.build(point), approach)

    def _branches(self, value: sp.Expr, condition: sp.Basic) -> list[Expr]:
        if value is sp.nan and condition is sp.true:
            return []
        parts: list[Expr] = []
        for case in sp.ordered(sp.Or.make_args(sp.to_dnf(condition))):
            links = [tree.TRUE] if case is sp.true else self.relations(case)
            parts += [self.build(value), links[0] if len(links) == 1 else Call("And", tuple(links))]
        return parts

    def relations(self, condition: sp.Basic) -> list[Expr]:
        """The single relations of a conjunction."""
        parts = list(sp.ordered(condition.args)) if isinstance(condition, sp.And) else [condition]
        for part in parts:
            if type(part) not in SYMPY_RELATIONS.values():
                raise refusal(f"{part} is not a relation", "use Eq, Ne, <, <=, > or >=, with one claim for each case")
        return list(self._each(parts))


def _built_in_name(node: sp.Basic) -> str:
    name = _CONSTANT_NAMES.get(node) or _HEADS.get(type(node)) or type(node).__name__
    return name if name in SIGNATURES or name in CONSTANTS else ""


def _is_costly(expr: sp.Expr) -> bool:
    """To put terms in order, SymPy would evaluate every constant sum and integral in them."""
    return any(not node.free_symbols for node in expr.atoms(sp.Sum, sp.Product, sp.Integral, sp.Limit, Evaluated))


def _positive_first(terms: Sequence[sp.Expr]) -> list[sp.Expr]:
    """1 - x, where SymPy has -x + 1."""
    first = next((index for index, term in enumerate(terms) if not term.as_coeff_Mul()[0].is_negative), 0)
    return [terms[first], *terms[:first], *terms[first + 1 :]]


def _multiplied(factors: Sequence[Expr]) -> Expr:
    return Call("Mul", tuple(factors)) if len(factors) > 1 else factors[0] if factors else tree.ONE
