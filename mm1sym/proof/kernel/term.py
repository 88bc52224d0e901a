"""Rational functions of atoms: the normal form itself."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from mm1sym.language.tree import Expr
from mm1sym.proof.kernel.legibility import arranged
from mm1sym.proof.kernel.ring import Atom, Poly, fraction, raised, scaled
from mm1sym.proof.kernel.signals import Stuck

if TYPE_CHECKING:
    from mm1sym.proof.kernel.case import Case

Scalar: TypeAlias = "Term | int | Fraction"

HIGHEST_POWER = 400
HIGHEST_MONOMIAL = 20_000
LONG_DIVISOR = 8


def _rationalised(case: Case, num: Poly, den: Poly) -> tuple[Poly, Poly]:
    """A square root hides common factors from the gcd. The divisor's conjugate shows them, if it is safe to use."""
    ring = case.ring
    roots = [atom for atom in ring.atoms_in(den) if atom.head == "Pow" and atom.relation and atom.relation[0] == 2]
    if len(roots) != 1 or len(den) > 300 or case.asking:
        return num, den
    mirror = ring.replace(den, roots[0], -roots[0].poly)
    mirror /= mirror.gcd(den)
    top, bottom = ring.reduce(ring.multiply(num, mirror)), ring.reduce(ring.multiply(den, mirror))
    if bottom.is_zero():
        return num, den
    common = top.gcd(bottom)
    top, bottom = top / common, bottom / common
    shorter = len(top) + len(bottom) < len(num) + len(den)
    # The common factor may be one such as 1 + (-1)^n, which is zero at every other point.
    same = shorter and ring.reduce(ring.multiply(top, den) - ring.multiply(num, bottom)).is_zero()
    return (top, bottom) if same and case.knows(Term(case, bottom), "!=") else (num, den)


class Term:
    """num/den in lowest terms. The denominator is nonzero at every point of the case that matters.

    `/` and negative powers keep that true by asking the case, and so may raise `Split`. `over` does not ask: it is
    for a search whose result is checked afterwards, with `case.require_defined`.
    """

    __slots__ = ("case", "num", "den", "_atoms")

    def __init__(self, case: Case, num: Poly, den: Poly | None = None) -> None:
        ring = case.ring
        ring.budget.spend(1 + len(num) // 32)
        num = ring.reduce(num)
        if den is None or den.is_one():
            den = ring.one
        else:
            den = ring.reduce(den)
            if den.is_zero():
                raise Stuck("a divisor is zero")
            if not den.is_constant():
                ring.budget.spend((len(num) + len(den)) // 4)
                common = num.gcd(den)
                if not common.is_one():
                    num, den = num / common, den / common
                if len(den) >= LONG_DIVISOR:
                    num, den = _rationalised(case, num, den)
            leading = den.leading_coefficient()
            num, den = num / leading, den / leading
        self.case, self.num, self.den = case, num, den
        self._atoms: list[Atom] | None = None

    def _lift(self, other: Scalar) -> Term:
        return other if isinstance(other, Term) else self.case.number(other)

    def __add__(self, other: Scalar) -> Term:
        other, multiply = self._lift(other), self.case.ring.multiply
        if self.den == other.den:
            return Term(self.case, self.num + other.num, self.den)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        return Term(self.case, multiply(self.num, theirs) + multiply(other.num, mine), multiply(self.den, theirs))

    def __mul__(self, other: Scalar) -> Term:
        other, multiply = self._lift(other), self.case.ring.multiply
        return Term(self.case, multiply(self.num, other.num), multiply(self.den, other.den))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Term:
        return Term(self.case, -self.num, self.den)

    def __sub__(self, other: Scalar) -> Term:
        return self + -other

    def __rsub__(self, other: Scalar) -> Term:
        return -self + other

    def over(self, other: Scalar) -> Term:
        other, multiply = self._lift(other), self.case.ring.multiply
        return Term(self.case, multiply(self.num, other.den), multiply(self.den, other.num))

    def __truediv__(self, other: Scalar) -> Term:
        other = self._lift(other)
        self.case.require_nonzero(other)
        return self.over(other)

    def __rtruediv__(self, other: Scalar) -> Term:
        return self._lift(other) / self

    def __pow__(self, power: int) -> Term:
        if power < 0:
            return 1 / self**-power
        if power > (HIGHEST_MONOMIAL if len(self.num) + len(self.den) <= 2 else HIGHEST_POWER):
            raise Stuck("a power is too high to expand")
        if (value := self.constant) is not None:
            if power * (value.numerator.bit_length() + value.denominator.bit_length()) > 1_000_000:
                raise Stuck("a number is too large to write out")
            return self.case.number(value**power)
        if power <= 1:
            return self if power else self.case.number(1)
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    def __repr__(self) -> str:
        from mm1sym.language.printing import to_text

        return to_text(self.factored())

    @property
    def is_zero(self) -> bool:
        """Zero as a polynomial. `case.knows(term, "==")` also uses the case's equations."""
        return bool(self.case.ring.reduce(self.num).is_zero())

    def equals(self, other: Scalar) -> bool:
        other = self._lift(other)
        if self.den == other.den:
            return bool(self.case.ring.reduce(self.num - other.num).is_zero())
        return (self - other).is_zero

    @property
    def constant(self) -> Fraction | None:
        """The value, if it is a rational number."""
        if not (self.num.is_constant() and self.den.is_one()):
            return None
        return Fraction(0) if self.num.is_zero() else fraction(self.num.leading_coefficient())

    @property
    def integer(self) -> int | None:
        """The value, if it is a fixed integer."""
        value = self.constant
        return value.numerator if value is not None and value.denominator == 1 else None

    @property
    def atoms(self) -> list[Atom]:
        if self._atoms is None:
            self._atoms = self.case.ring.atoms_in(self.num, self.den)
        return self._atoms.copy()

    @property
    def atom(self) -> Atom | None:
        """The atom that this term is, if it is one."""
        atoms = self.atoms if len(self.num) == 1 and self.den.is_one() else []
        return atoms[0] if len(atoms) == 1 and self.num == atoms[0].poly else None

    @property
    def free(self) -> frozenset[str]:
        return frozenset().union(*[atom.free for atom in self.atoms])

    @property
    def numerator(self) -> Term:
        return Term(self.case, self.num)

    @property
    def denominator(self) -> Term:
        return Term(self.case, self.den)

    def atoms_with(self, name: str) -> list[Atom]:
        return [atom for atom in self.atoms if name in atom.free]

    def factors(self) -> tuple[Fraction, list[tuple[Term, int]]]:
        """The content and the factors, those of the denominator with negative multiplicities."""
        ring = self.case.ring
        (top, above), (bottom, below) = ring.factor(ring.reduce(self.num)), ring.factor(ring.reduce(self.den))
        factors = [*above, *[(factor, -power) for factor, power in below]]
        return top / bottom, [(Term(self.case, factor), power) for factor, power in factors]

    def collect(self, atoms: Sequence[Atom]) -> dict[tuple[int, ...], Term] | None:
        """The coefficients as a Laurent polynomial in `atoms`, by exponents; None if it is not one."""
        ring = self.case.ring
        below = ring.collect(self.den, atoms)
        if len(below) != 1:
            return None
        ((shift, rest),) = below.items()
        return {
            tuple(a - b for a, b in zip(exponents, shift, strict=True)): Term(self.case, part, rest)
            for exponents, part in ring.collect(self.num, atoms).items()
        }

    def replace(self, images: Mapping[Atom, Term]) -> Term:
        """The term with some atoms replaced, all at once. The new denominator is checked."""
        if not images:
            return self
        top = self._evaluate(self.num, images)
        return top if self.den.is_one() else top / self._evaluate(self.den, images)

    def _evaluate(self, poly: Poly, images: Mapping[Atom, Term]) -> Term:
        ring = self.case.ring
        atoms = [atom for atom in ring.atoms_in(poly) if atom in images]
        degrees = [ring.degree(poly, atom) for atom in atoms]
        total, divisor = 0 * ring.one, ring.one
        for exponents, part in ring.collect(poly, atoms).items():
            for atom, power, degree in zip(atoms, exponents, degrees, strict=True):
                image = images[atom]
                part = ring.multiply(part, self._power(image.num, power) * self._power(image.den, degree - power))
            total += part
        for atom, degree in zip(atoms, degrees, strict=True):
            divisor = ring.multiply(divisor, self._power(images[atom].den, degree))
        return Term(self.case, total, divisor)

    def _power(self, poly: Poly, power: int) -> Poly:
        return poly**power if len(poly) <= 1 or power <= 2 else (Term(self.case, poly) ** power).num

    def expr(self) -> Expr:
        """A tree of the same value, expanded."""
        ring = self.case.ring
        return ring.expr(self.num) if self.den.is_one() else ring.expr(self.num) / ring.expr(self.den)

    def factored(self) -> Expr:
        """A tree of the same value, factored for a reader."""
        ring = self.case.ring
        if len(self.num) > 200 or self.is_zero:
            return self.expr()
        content, factors = self.factors()
        above: list[Expr] = []
        below: list[Expr] = []
        content, polys = arranged(ring, content, [(factor.num, power) for factor, power in factors])
        for factor, power in polys:
            (above if power > 0 else below).append(raised(ring.expr(factor), abs(power)))
        if not below:
            return scaled(content, above)
        quotient = scaled(Fraction(abs(content.numerator)), above) / scaled(Fraction(content.denominator), below)
        return quotient if content > 0 else -quotient
