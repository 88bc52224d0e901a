"""Changes of variable and cuts that may bring an integral into a form that can be evaluated.

Each map is strictly monotone from its new range onto the old one, by the conditions under which it is proposed.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import floor

from mm1sym.language.tree import PI, Call, Expr, Symbol, call
from mm1sym.proof.forms.powers import power
from mm1sym.proof.integrals.calculus import POWERS, moving_atoms, polynomial
from mm1sym.proof.integrals.spans import Span, changed
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.term import Term

CHEBYSHEV = ("chebyshevt", "chebyshevu")


@dataclass(frozen=True)
class Change:
    """`image` maps (lower, upper) onto the old range; `direction` is 1 if it rises and -1 if it falls."""

    name: str
    image: Expr
    lower: Term | None
    upper: Term | None
    direction: int = 1

    def of(self, case: Case, span: Span) -> Span:
        return changed(case, span, self.image, self.lower, self.upper, self.direction)


def shifted(start: Term, x: Expr) -> Expr:
    return x if start.is_zero else start.factored() + x


def stretched(scale: Term, x: Expr) -> Expr:
    return x if scale.equals(1) else scale.factored() * x


def standard(case: Case, span: Span) -> Iterator[Change]:
    """To the range (0, 1), in both directions, or to (0, oo)."""
    x, lower, upper, zero = span.x, span.lower, span.upper, case.number(0)
    if lower is not None and upper is not None:
        if not span.runs(0, 1):
            yield Change("affine", shifted(lower, stretched(upper - lower, x)), zero, zero + 1)
        yield Change("affine", upper.factored() - stretched(upper - lower, x), zero, zero + 1, -1)
    elif lower is not None and not lower.is_zero:
        yield Change("affine", shifted(lower, x), zero, None)
    elif upper is not None:
        yield Change("affine", shifted(upper, -x), zero, None, -1)


def cosine(case: Case, span: Span, *, of_reciprocal: bool = False) -> Change:
    """x, or 1/x on a positive range, as the middle of its finite range less a multiple of cos y."""
    assert span.lower is not None and span.upper is not None
    lower, upper = (1 / span.upper, 1 / span.lower) if of_reciprocal else (span.lower, span.upper)
    image = shifted((lower + upper) / 2, -stretched((upper - lower) / 2, call("cos", span.x)))
    if of_reciprocal:
        return Change("cosine", 1 / image, case.number(0), case.normal(PI), -1)
    return Change("cosine", image, case.number(0), case.normal(PI))


def is_branch_point(case: Case, integrand: Term, x: Symbol, end: Term | None, *, square: bool = False) -> bool:
    """Whether the base of a power in the integrand, or with `square` that of a square root, vanishes at this end."""
    powers = [atom.args for atom in integrand.atoms_with(x.name) if atom.head == "Pow" and polynomial(atom.args[0], x)]
    bases = [base for base, exponent in powers if not square or exponent.constant == Fraction(1, 2)]
    return end is not None and any(case.at(base, x, end).is_zero for base in bases)


def to_angle(case: Case, span: Span, integrand: Term) -> Change | None:
    """The change that makes an arc's roots, and Chebyshev polynomials, trigonometric."""
    atoms = moving_atoms(integrand, span.x)
    arguments = [atom.args[-1] for atom in atoms if atom.head in (*CHEBYSHEV, "acos")]
    is_arc = all(is_branch_point(case, integrand, span.x, end, square=True) for end in _ends(span))
    if span.lower is None or span.upper is None or not (arguments or is_arc):
        return None
    arguments += [atom.args[0] for atom in atoms if atom.head == "exp"]
    inverted = any(span.x.name in argument.denominator.free for argument in arguments)
    return cosine(case, span, of_reciprocal=inverted and case.knows(span.lower, ">"))


@rule("acos", order=40)
def _of_cosine(case: Case, node: Call) -> Term | None:
    value, pi = case.normal(node.args[0]), case.normal(PI)
    atom = value.atom or (-value).atom
    if (
        atom is None
        or atom.head != "cos"
        or not (case.knows(atom.args[0], ">=") and case.knows(pi - atom.args[0], ">="))
    ):
        return None
    return atom.args[0] if value.atom else pi - atom.args[0]


def reciprocal(case: Case, span: Span) -> Change | None:
    if span.lower is None or not (span.lower.is_zero or case.knows(span.lower, ">")):
        return None
    lower = case.number(0) if span.upper is None else 1 / span.upper
    return Change("reciprocal", 1 / span.x, lower, None if span.lower.is_zero else 1 / span.lower, -1)


def root(case: Case, span: Span, line: list[Term], exponent: Term) -> Change | None:
    """(c + d x)^exponent becomes the variable."""
    c, d = line
    direction = 1 if case.knows(d, ">") else -1 if case.knows(d, "<") else 0
    low, high = [None if end is None else c + d * end for end in (span.lower, span.upper)][:: direction or 1]
    if not direction or low is None or not case.knows(low, ">=") or not case.knows(exponent, ">"):
        return None
    image = stretched(1 / d, shifted(-c, span.x ** (1 / exponent).factored()))
    return Change("root", image, power(case, low, exponent), high and power(case, high, exponent), direction)


def logarithm(case: Case, span: Span, rate: Term) -> Change | None:
    """exp(rate x), with the sign of the rate that keeps it bounded if one does, becomes the variable."""
    if not (case.knows(rate, ">") or case.knows(rate, "<")):
        return None
    direction = -1 if span.upper is None else 1
    rate = rate if case.knows(direction * rate, ">") else -rate
    ends = [None if end is None else case.normal(call("exp", (rate * end).expr())) for end in (span.lower, span.upper)]
    low, high = ends[::direction]
    return Change("logarithm", stretched(1 / rate, call("log", span.x)), low or case.number(0), high, direction)


def exponential(case: Case, span: Span) -> Change | None:
    """log(x), or -log(x) on a range that starts at 0, becomes the variable."""
    if span.lower is None or not (span.lower.is_zero or case.knows(span.lower, ">")):
        return None
    low, high = (None if end is None or end.is_zero else case.normal(call("log", end.expr())) for end in _ends(span))
    if low is None:
        return Change("logarithm", call("exp", -span.x), high and -high, None, -1)
    return Change("logarithm", call("exp", span.x), low, high)


def _ends(span: Span) -> tuple[Term | None, Term | None]:
    return span.lower, span.upper


def for_algebraic(case: Case, span: Span, integrand: Term, roots: bool) -> Iterator[Change | None]:
    """Changes that remove what stands in a denominator or inside another function; with `roots`, any root."""
    x, outer = span.x, integrand.atoms_with(span.x.name)
    nested = [inner for atom in outer for argument in atom.args for inner in moving_atoms(argument, x)]
    for factor, _ in integrand.denominator.factors()[1]:
        nested += factor.atoms_with(x.name) if len(factor.num) > 1 or factor.atoms[0].head == "log" else []
    for atom in [*nested, *[atom for atom in outer if roots and atom.head == "Pow" and atom.relation]]:
        line = polynomial(atom.args[0], x) or [] if atom.args else []
        if atom.head == "Pow" and len(line) == 2 and x.name not in atom.args[1].free:
            yield root(case, span, line, atom.args[1])
        elif atom.head == "exp" and len(line) == 2:
            yield logarithm(case, span, line[1])
        elif atom.head == "log" and len(line) == 2 and line[0].is_zero:
            yield exponential(case, span)
    exponents = [atom.args[0] for atom in outer if atom.head == "exp"]
    if exponents and all(_is_even_in_powers(exponent, x) for exponent in exponents):
        yield root(case, span, [case.number(0), case.number(1)], case.number(2))
    if any(atom.head in POWERS for atom in outer) and span.upper is None and not span.runs(0, None):
        yield reciprocal(case, span)


def _is_even_in_powers(term: Term, x: Symbol) -> bool:
    atoms = term.atoms_with(x.name)
    powers = term.collect(atoms) if [atom.head for atom in atoms] == ["variable"] else None
    return powers is not None and all(count % 2 == 0 for (count,) in powers)


def _is_linear(term: Term, x: Symbol) -> bool:
    return len(polynomial(term, x) or []) == 2


def frequency(integrand: Term, x: Symbol) -> Term | None:
    """k, if k > 0 and the only angle in the integrand is k x."""
    angles = [atom.args[0] for atom in moving_atoms(integrand, x) if atom.head in ("cos", "sin")]
    if not angles or not all(angle.equals(angles[0]) for angle in angles) or not _is_linear(angles[0], x):
        return None
    start, k = polynomial(angles[0], x) or []
    return k if start.is_zero and integrand.case.knows(k, ">") else None


def quarter_turns(case: Case, span: Span, k: Term) -> tuple[Fraction, Fraction] | None:
    """The ends of the range of k x, in units of pi/2."""
    low, high = (None if end is None else (2 * k * end / case.normal(PI)).constant for end in _ends(span))
    return None if low is None or high is None else (low, high)


def by_quadrant(case: Case, span: Span, k: Term) -> Term | Change | None:
    """A point at which k x enters a new quadrant, or else a shift of the range into the first one."""
    if (turns := quarter_turns(case, span, k)) is None or span.lower is None or span.upper is None:
        return None
    quarter, first = case.normal(PI) / (2 * k), floor(turns[0])
    if turns[1] > first + 1:
        return quarter * max(first + 1, floor(sum(turns) / 2))
    start = quarter * first
    return Change("shift", shifted(start, span.x), span.lower - start, span.upper - start) if first else None


def for_trigonometric(case: Case, span: Span, integrand: Term, k: Term) -> Iterator[Term | Change | None]:
    x, zero = span.x, case.number(0)
    atoms = moving_atoms(integrand, x)
    bare = [atom for atom in integrand.atoms_with(x.name) if atom.head in ("variable", "exp")]
    if bare or (turns := quarter_turns(case, span, k)) is None:
        return
    if any(atom.head in POWERS for atom in atoms):
        if turns in ((0, 1), (0, 2)):
            yield Change("angle", stretched(turns[1] / k, call("asin", call("sqrt", x))), zero, zero + 1)
    elif turns[0] >= 0 and turns[1] <= 2 and span.lower is not None and span.upper is not None:
        low, high = (None if end == 2 else _tangent(case, end) for end in turns)
        yield Change("angle", stretched(2 / k, call("atan", x)), low, high)
    yield by_quadrant(case, span, k)


def _tangent(case: Case, quarters: Fraction) -> Term:
    """Of half the angle, by a formula that brings in no finer angle."""
    angle = PI * (quarters / 2)
    return case.normal(call("sin", angle) / (1 + call("cos", angle)))
