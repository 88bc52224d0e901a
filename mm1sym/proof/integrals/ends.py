"""The limit of an antiderivative at an end of the range.

Near a singular end, at the distance h, the term is a quotient of sums of exp(E) h^a (-log h)^k times bounded factors.
One term of the denominator must outgrow the others, and no term of the numerator may outgrow that one.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from mm1sym.language.tree import FROM_LEFT, FROM_RIGHT, PI, Expr, Symbol, call, substitute
from mm1sym.proof.forms.powers import power
from mm1sym.proof.integrals.calculus import ENTIRE, POWERS, put, require_analytic
from mm1sym.proof.integrals.spans import Span, inside, throughout
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import may_diverge
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula

ERFC_TAIL = formula(
    "tail of erfc",
    "0 < erfc(z) < exp(-z^2)/z",
    {"z": "positive"},
    source="NIST Digital Library of Mathematical Functions, 7.8.2",
)
_SCALED_TAIL = "scaled erfc"


def end_value(case: Case, span: Span, primitive: Term, *, upper: bool) -> Term:
    """The finite limit of a term that is analytic within the range; or stuck."""
    end = span.upper if upper else span.lower
    if end is not None:
        with suppress(Stuck):
            with throughout(case, span, with_lower=not upper, with_upper=upper):
                require_analytic(primitive, span.x)
            return case.at(primitive, span.x, end)
    near = _near(case, span, primitive, upper)
    with suppress(Stuck), inside(case, near):
        return _Approach(case, span.x).limit(case.normal(near.body))
    target = span.node().args[3 if upper else 2]
    with suppress(Stuck), case.attempt():
        value = case.normal(call("Limit", primitive.expr(), span.x, target, FROM_LEFT if upper else FROM_RIGHT))
        if not any(map(may_diverge, set(value.atoms) - set(primitive.atoms))):
            return value
    raise Stuck("the antiderivative is not known to have a finite limit at an end, so the integral may diverge")


def end_direction(case: Case, span: Span, primitive: Term, *, upper: bool) -> int:
    """1 or -1 if the term tends to oo or to -oo at this end, and 0 if that is not known."""
    near = _near(case, span, primitive, upper)
    with inside(case, near):
        return _Approach(case, span.x).direction(case.normal(near.body))


def require_integrable(case: Case, span: Span, integrand: Term) -> None:
    """Analytic within the range, O(h^(-3/4)) at the distance h from a finite end, and O(|x|^(-5/4)) at infinity."""
    with throughout(case, span):
        require_analytic(integrand, span.x)
    for upper, end in ((False, span.lower), (True, span.upper)):
        near = _near(case, span, integrand, upper)
        with inside(case, near):
            _Approach(case, span.x).limit(case.normal(near.body), Fraction(-5 if end is None else 3, 4))


def _near(case: Case, span: Span, primitive: Term, upper: bool) -> Span:
    """The term in a variable that falls to 0 at this end."""
    (end, other), sign = ((span.upper, span.lower), 1) if upper else ((span.lower, span.upper), -1)
    image: Expr
    if end is not None:
        image, width = end.expr() - sign * span.x, None if other is None else sign * (end - other)
    elif other is None or case.knows(sign * other, "<="):
        image, width = sign / span.x, None
    elif case.knows(sign * other, ">"):
        image, width = sign / span.x, sign / other
    else:
        image, width = other.expr() + sign / span.x, None
    return Span(substitute(primitive.expr(), {span.x.name: image}), span.x, case.number(0), width, True)


@dataclass(frozen=True)
class _Scale:
    """exp(exponent) h^order (-log h)^logs."""

    exponent: Term
    order: Term
    logs: int

    def times(self, other: _Scale, count: int) -> _Scale:
        return _Scale(
            self.exponent + count * other.exponent, self.order + count * other.order, self.logs + count * other.logs
        )

    @property
    def is_one(self) -> bool:
        return self.exponent.is_zero and self.order.is_zero and not self.logs


class _Approach:
    """Limits as h falls to 0, in a scope of h."""

    def __init__(self, case: Case, h: Symbol) -> None:
        self.case, self.h = case, h
        self.one = _Scale(case.number(0), case.number(0), 0)
        self._values: dict[Atom, Term | None] = {}

    def limit(self, term: Term, order: Fraction = Fraction(0)) -> Term:
        """Of the term times h^order."""
        if self.h.name not in term.free and not order:
            return term
        term = self._with_tails(term)
        divisor, size = self._dominant(term.denominator)
        total, size = self.case.number(0), replace(size, order=size.order - order)
        for part, scale in self._terms(term.numerator):
            relative = scale.times(size, -1)
            if relative.is_one:
                total += self._settled(part)
            elif not self._vanishes(relative):
                raise Stuck("a term is not known to stay bounded")
        return total / divisor

    def _with_tails(self, term: Term) -> Term:
        """erf(z) as 1 - exp(-z^2) times a factor that tends to 0, where z grows."""
        case, images = self.case, {}
        for atom in term.atoms_with(self.h.name):
            if atom.head in ("erf", "erfc") and (sign := self.direction(atom.args[0])):
                z = sign * atom.args[0]
                case.use(ERFC_TAIL)
                scaled = case.atom(_SCALED_TAIL, z, expr=call("exp", z.expr() ** 2) * call("erfc", z.expr()))
                erf = sign * (1 - scaled * case.normal(call("exp", (-z * z).expr())))
                images[atom] = erf if atom.head == "erf" else 1 - erf
        return put(term, images)

    def direction(self, term: Term) -> int:
        """1 or -1 for a real term that tends to oo or to -oo, and 0 if that is not known."""
        if self.case.is_real(term):
            with suppress(Stuck):
                lead, scale = self._leading(term)
                if self._vanishes(self.one.times(scale, -1)) and self.case.is_real(scale.order):
                    return 1 if self.case.decide(lead, ">") else -1
        return 0

    def _leading(self, term: Term) -> tuple[Term, _Scale]:
        (above, top), (below, bottom) = self._dominant(term.numerator), self._dominant(term.denominator)
        return above / below, top.times(bottom, -1)

    def _dominant(self, polynomial: Term) -> tuple[Term, _Scale]:
        terms = self._terms(polynomial)
        for part, scale in terms:
            if all(other is scale or self._vanishes(other.times(scale, -1)) for _, other in terms):
                lead = self._settled(part)
                self.case.require_nonzero(lead)
                return lead, scale
        raise Stuck("no term is known to outgrow the others")

    def _vanishes(self, scale: _Scale) -> bool:
        case = self.case
        if not scale.exponent.is_zero:
            lead, growth = self._leading(scale.exponent)
            steep = growth.exponent.is_zero and case.knows(growth.order, "<")
            return steep and case.knows(call("re", lead.expr()), "<")
        return scale.logs < 0 if scale.order.is_zero else case.knows(call("re", scale.order.expr()), ">")

    def _terms(self, polynomial: Term) -> list[tuple[Term, _Scale]]:
        """Bounded coefficients, each with its scale."""
        scales = {atom: scale for atom in polynomial.atoms_with(self.h.name) if (scale := self._scale(atom))}
        terms = []
        for exponents, part in (polynomial.collect(list(scales)) or {}).items():
            total = self.one
            for scale, count in zip(scales.values(), exponents, strict=True):
                total = total.times(scale, count)
            terms.append((part * (-1) ** total.logs, total))
        return terms

    def _scale(self, atom: Atom) -> _Scale | None:
        """None for a bounded atom."""
        case, zero = self.case, self.case.number(0)
        if atom.head == "variable":
            return _Scale(zero, zero + 1, 0)
        if atom.head in ("Pow", "log") and atom.args[0].equals(case.normal(self.h)):
            if atom.head == "log":
                return _Scale(zero, zero, 1)
            if self.h.name not in atom.args[1].free:
                return _Scale(zero, atom.args[1], 0)
        if self._value(atom) is not None or (atom.head in ("cos", "sin") and case.is_real(atom.args[0])):
            return None
        if atom.head == "exp":
            return _Scale(atom.args[0], zero, 0)
        if atom.head == "Pow" and self.h.name not in atom.args[0].free and case.knows(atom.args[0], ">"):
            return _Scale(atom.args[1] * case.normal(call("log", atom.args[0].expr())), zero, 0)
        raise Stuck("a factor has no known limit")

    def _settled(self, part: Term) -> Term:
        images = {}
        for atom in part.atoms_with(self.h.name):
            if (value := self._value(atom)) is None:
                raise Stuck("a factor oscillates")
            images[atom] = value
        return part.replace(images)

    def _value(self, atom: Atom) -> Term | None:
        if atom not in self._values:
            self._values[atom] = None
            with suppress(Stuck):
                self._values[atom] = self._limit_of_function(atom)
        return self._values[atom]

    def _limit_of_function(self, atom: Atom) -> Term | None:
        case = self.case
        if atom.head == _SCALED_TAIL:
            return case.number(0)
        if atom.head == "atan" and (sign := self.direction(atom.args[0])):
            return sign * case.normal(PI) / 2
        if atom.head not in (*ENTIRE, *POWERS, "log", "atan", "asin", "acos"):
            return None
        first, *others = map(self.limit, atom.args)
        if atom.head in POWERS:
            reaches_zero = case.knows(atom.args[0], ">=") and case.knows(others[0], ">")
            if atom.head != "Pow" or not (reaches_zero or case.knows(first, ">")):
                return None
            return power(case, first, others[0])
        if atom.head == "log" and not case.knows(first, ">"):
            return None
        if atom.head in ("atan", "asin", "acos"):
            if not case.is_real(atom.args[0]) or not (atom.head == "atan" or case.knows(1 - atom.args[0] ** 2, ">=")):
                return None
        return case.normal(call(atom.head, first.expr()))
