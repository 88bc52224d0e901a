"""What all of mm1sym's SymPy objects share: values from the evaluator, code for lambdify, series and LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count, islice
from typing import Any

import sympy as sp
from sympy.core.function import PoleError

from mm1sym.language.errors import InputError
from mm1sym.language.vocabulary import FUNCTIONS

MOST_VANISHING_TERMS = 40

_COUNT = {"integer": True, "nonnegative": True}
_POSITIVE = {"positive": True}
# By the name of a parameter, and where a function differs, by the names of both.
_RANGES = {
    "i": _COUNT, "j": _COUNT, "n": _COUNT, "r": _COUNT, "k": {"integer": True}, "t": {"nonnegative": True},
    "lam": _POSITIVE, "mu": _POSITIVE, "rate": _POSITIVE, "rate1": _POSITIVE, "rate2": _POSITIVE, "d": _POSITIVE,
    "p": {"nonnegative": True}, "a": {"nonnegative": True}, "b": _POSITIVE, "F": {},
    "Moment r": {"nonnegative": True}, "Erlang k": {"integer": True, "positive": True},
}  # fmt: skip


class ByEvaluator(sp.Expr):
    """An expression whose `evalf` and `lambdify` go to the evaluator."""

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        from mm1sym.model.evaluation import evalf

        try:
            return None if self.free_symbols else evalf(self, prec)
        except InputError:
            return None

    def _pythoncode(self, printer: Any) -> str:
        from mm1sym.model.evaluation import code_for

        return code_for(self, printer)

    _numpycode = _mpmathcode = _lambdacode = _pythoncode


class Evaluated(ByEvaluator):
    """An object whose arguments are those of the tree's `Call` with the same head."""

    is_commutative = True

    @property
    def head(self) -> str:
        return type(self).__name__

    def is_entire_in(self, x: sp.Symbol) -> bool:
        """Whether this is sure to be the restriction of an entire function of x."""
        return False

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        from mm1sym.model.operators import Partial

        return Partial(self, x, 1, x)

    def _taylor_terms(self, x: sp.Symbol) -> Iterator[sp.Expr]:
        if not self.is_entire_in(x):
            raise PoleError(f"{self.head} has no series here")
        derivative = self
        for order in count():
            yield sp.factor(derivative.subs(x, 0)) / sp.factorial(order) * x**order
            derivative = sp.expand_mul(derivative.diff(x))

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: Any = None, cdir: int = 0) -> sp.Expr:
        return sp.Add(*islice(self._taylor_terms(x), max(0, int(sp.ceiling(n))))) + sp.Order(x**n, x)

    def _eval_as_leading_term(self, x: sp.Symbol, logx: Any = None, cdir: int = 0) -> sp.Expr:
        for term in islice(self._taylor_terms(x), MOST_VANISHING_TERMS):
            if term.has(sp.KroneckerDelta, sp.Piecewise):
                break
            if term != 0:
                return term
        raise PoleError(f"the leading term of {self.head} depends on its states")


class Named(Evaluated, sp.Function):
    """A function of the claim language. Outside the ranges of its arguments it is nan."""

    def __new__(cls, *args: object, **options: Any) -> Any:
        from mm1sym.model.to_tree import as_sympy

        if len(args) != len(cls.ranges()):
            raise TypeError(f"{cls.__name__}({FUNCTIONS[cls.__name__]}) cannot take {len(args)} arguments")
        return sp.Function.__new__(cls, *map(as_sympy, args), **options)

    @classmethod
    def ranges(cls) -> list[dict[str, bool]]:
        """For each argument, SymPy's assumptions that it must meet."""
        name = cls.__name__
        return [_RANGES.get(f"{name} {parameter}", _RANGES[parameter]) for parameter in FUNCTIONS[name].split(", ")]

    @classmethod
    def eval(cls, *args: sp.Expr) -> sp.Expr | None:
        for argument, facts in zip(args, cls.ranges(), strict=True):
            is_outside = any(getattr(argument, f"is_{fact}") is False for fact in facts)
            if argument is sp.nan or is_outside and not (argument is sp.oo and facts is _RANGES["t"]):
                return sp.nan
        return cls.special_value(*args)

    @classmethod
    def special_value(cls, *args: sp.Expr) -> sp.Expr | None:
        return None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        from mm1sym.report.names import STANDARD

        parts = [printer._print(argument) for argument in self.args]
        if self.head in STANDARD:
            source = re.sub(r"#(\d)", lambda slot: parts[int(slot[1]) - 1], STANDARD[self.head])
        else:
            source = rf"\operatorname{{{self.head}}}\left({', '.join(parts)}\right)"
        return source if exp is None else f"{{{source}}}^{{{exp}}}"


def is_entire(expr: sp.Expr, x: sp.Symbol) -> bool:
    """True only for what is surely entire in x, so that it may be differentiated and expanded anywhere."""
    if expr == x or x not in expr.free_symbols:
        return True
    if isinstance(expr, Evaluated):
        return expr.is_entire_in(x)
    if expr.is_Pow:
        if x in expr.base.free_symbols:
            is_count = expr.exp.is_integer and expr.exp.is_nonnegative and x not in expr.exp.free_symbols
            return bool(is_count) and is_entire(expr.base, x)
        return bool(expr.base.is_positive) and is_entire(expr.exp, x)
    is_closed = isinstance(expr, sp.Add | sp.Mul | sp.exp | sp.sin | sp.cos | sp.sinh | sp.cosh)
    return is_closed and all(is_entire(part, x) for part in expr.args)
