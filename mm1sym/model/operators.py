"""Operators that bind a variable. Their arguments are the bodies, the variable, and what lies outside the binding."""

from __future__ import annotations

from typing import Any

import sympy as sp

from mm1sym.language.tree import BINDERS
from mm1sym.model.base import Evaluated, is_entire
from mm1sym.model.laws import Deterministic, Law, Uniform, require_law
from mm1sym.model.to_tree import as_sympy


class Operator(Evaluated):
    @classmethod
    def _of(cls, bodies: tuple[object, ...], variable: object, *outside: object) -> Any:
        if not isinstance(variable, sp.Symbol):
            raise TypeError(f"{cls.__name__} needs a symbol for its variable, not {variable!r}")
        args = [as_sympy(argument) for argument in (*bodies, variable, *outside)]
        if sp.nan in args:
            return sp.nan
        return sp.S.Zero if sp.S.Zero in args[: len(bodies)] else sp.Expr.__new__(cls, *args)

    @property
    def bodies(self) -> tuple[sp.Expr, ...]:
        return self.args[: BINDERS[self.head]]

    @property
    def variable(self) -> sp.Symbol:
        return self.args[BINDERS[self.head]]

    @property
    def outside(self) -> tuple[sp.Expr, ...]:
        return self.args[BINDERS[self.head] + 1 :]

    @property
    def bound_symbols(self) -> list[sp.Symbol]:
        return [self.variable]

    @property
    def parameters(self) -> set[sp.Symbol]:
        """The free symbols of the bodies."""
        return sp.Tuple(*self.bodies).free_symbols - {self.variable}

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return self.parameters | sp.Tuple(*self.outside).free_symbols

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr:
        bodies, variable = sp.Tuple(*self.bodies), self.variable
        if variable not in old.free_symbols and bodies._subs(old, new) != bodies:
            if variable in new.free_symbols:
                variable = sp.Dummy(variable.name, **variable.assumptions0)
            bodies = bodies._subs(self.variable, variable)._subs(old, new)
        return self.func(*bodies, variable, *[part._subs(old, new) for part in self.outside])

    def closed_form(self) -> sp.Expr | None:
        return None

    def doit(self, **hints: Any) -> sp.Expr:
        """A closed form with its conditions, or the operator itself."""
        if (closed := self.closed_form()) is not None:
            return closed
        if not hints.get("deep", True):
            return self
        inner = self.func(*[argument.doit(**hints) for argument in self.args])
        return self if inner == self else inner.doit(deep=False)

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: Any = None, cdir: int = 0) -> sp.Expr:
        closed = None if self.is_entire_in(x) else self.closed_form()
        if closed is None or closed.has(Operator):
            return super()._eval_nseries(x, n, logx, cdir)
        return closed._eval_nseries(x, n, logx, cdir)

    def _latex(self, printer: Any) -> str:
        return self._typeset(*[printer._print(argument) for argument in self.args])

    def _typeset(self, *parts: str) -> str:
        raise NotImplementedError


class Laplace(Operator):
    """Laplace(f, t, s) is the integral of f exp(-s t) over t in [0, oo)."""

    def __new__(cls, f: object, t: object, s: object) -> Any:
        return cls._of((f,), t, s)

    def closed_form(self) -> sp.Expr | None:
        from mm1sym.model.transforms import in_radicals, transform

        found = transform(*self.args)
        return found and sp.Piecewise((in_radicals(found.value), found.condition), (self, True))

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        f, t, s = self.args
        return super()._eval_derivative(x) if x in self.parameters else -s.diff(x) * Laplace(t * f, t, s)

    def _eval_rewrite_as_Integral(self, f: sp.Expr, t: sp.Symbol, s: sp.Expr, **hints: Any) -> sp.Expr:
        u = sp.Dummy(t.name, positive=True)
        return sp.Integral(f.subs(t, u) * sp.exp(-s * u), (u, 0, sp.oo))

    def _typeset(self, *parts: str) -> str:
        return r"\mathcal{{L}}_{{{1}}}\left\{{{0}\right\}}\left({2}\right)".format(*parts)


class Convolution(Operator):
    """Convolution(f, g, t) is the integral of f(t - u) g(u) over u in [0, t]. A fourth argument is a value for t."""

    def __new__(cls, f: object, g: object, t: object, at: object = None) -> Any:
        convolution = cls._of((f, g), t, t if at is None else at)
        return sp.S.Zero if at == 0 and convolution.args and convolution._is_regular() else convolution

    def _is_regular(self) -> bool:
        return all(is_entire(body, self.variable) for body in self.bodies)

    def is_entire_in(self, x: sp.Symbol) -> bool:
        return x not in self.parameters and self._is_regular() and is_entire(self.args[3], x)

    def closed_form(self) -> sp.Expr | None:
        from mm1sym.model.convolutions import convolve

        f, g, t, at = self.args
        closed = convolve(f, g, t)
        return None if closed is None else closed.subs(t, at)

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        f, g, t, at = self.args
        if x in self.parameters or not self._is_regular():
            return super()._eval_derivative(x)
        return (f.subs(t, 0) * g.subs(t, at) + Convolution(f.diff(t), g, t, at)) * at.diff(x)

    def _eval_rewrite_as_Integral(self, f: sp.Expr, g: sp.Expr, t: sp.Symbol, at: sp.Expr, **hints: Any) -> sp.Expr:
        u = sp.Dummy("u", nonnegative=at.is_nonnegative or None)
        return sp.Integral(f.subs(t, at - u) * g.subs(t, u), (u, 0, at))

    def _sympystr(self, printer: Any) -> str:
        shown = self.args[:3] if self.args[2] == self.args[3] else self.args
        return f"Convolution({', '.join(map(printer._print, shown))})"

    def _typeset(self, *parts: str) -> str:
        shown = [
            rf"\left({part}\right)" if body.is_Add else part for part, body in zip(parts, self.bodies, strict=False)
        ]
        return _at_point(rf"\left[{shown[0]} \ast_{{{parts[2]}}} {shown[1]}\right]", *parts[2:])


class Coefficient(Operator):
    """Coefficient(f, z, n) is the coefficient of z^n in the series of f at 0."""

    def __new__(cls, f: object, z: object, n: object) -> Any:
        return cls._of((f,), z, n)

    def closed_form(self) -> sp.Expr | None:
        from mm1sym.model.coefficients import coefficient

        return coefficient(*self.args)

    def _typeset(self, *parts: str) -> str:
        return r"\left[{{{1}}}^{{{2}}}\right]\left({0}\right)".format(*parts)


class Expectation(Operator):
    """Expectation(f, y, F) is the integral of f dF(y)."""

    def __new__(cls, f: object, y: object, law: object) -> Any:
        require_law(as_sympy(law))
        return cls._of((f,), y, law)

    def _by_law(self) -> sp.Expr:
        f, y, law = self.args
        if y not in f.free_symbols:
            return f
        if isinstance(law, Deterministic):
            return f.subs(y, law.mean)
        if isinstance(law, Uniform):
            u, (a, b) = sp.Dummy(y.name, positive=True), law.args
            return sp.Integral(f.subs(y, u), (u, a, b)) / (b - a)
        if isinstance(law, Law):
            terms = [w * rate**k / sp.gamma(k) * Laplace(y ** (k - 1) * f, y, rate) for w, k, rate in law.phases()]
            return sp.Add(*terms)
        return self

    def closed_form(self) -> sp.Expr | None:
        spelled_out = self._by_law()
        return None if spelled_out == self else spelled_out.doit()

    def _eval_rewrite_as_Integral(self, *args: sp.Expr, **hints: Any) -> sp.Expr:
        return Expectation(*args)._by_law().rewrite(Laplace, sp.Integral)

    def _typeset(self, *parts: str) -> str:
        return r"\mathbb{{E}}_{{{1} \sim {2}}}\left[{0}\right]".format(*parts)


class Partial(Operator):
    """Partial(f, x, n, a) is the n-th derivative of f in x, at a. Unlike SymPy's Derivative, it has a value."""

    head = "Derivative"

    def __new__(cls, f: object, x: object, order: object, at: object) -> Any:
        return cls._of((f,), x, order, at)

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        f, variable, order, at = self.args
        return super()._eval_derivative(x) if x in self.parameters else Partial(f, variable, order + 1, at) * at.diff(x)

    def _typeset(self, *parts: str) -> str:
        f, x, order, at = parts
        power = "" if order == "1" else f"^{{{order}}}"
        return _at_point(rf"\frac{{\partial{power}}}{{\partial {{{x}}}{power}}} {f}", x, at)


def _at_point(source: str, variable: str, point: str) -> str:
    return source if variable == point else rf"\left.{source}\right|_{{{variable} = {point}}}"
