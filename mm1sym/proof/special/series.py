"""Series that are values of hyper, zeta or digamma; and a terminating hyper as the finite sum that it is."""

from __future__ import annotations

from fractions import Fraction
from math import factorial, prod

from mm1sym.language.claims import Domain
from mm1sym.language.tree import BINDERS, INFINITY, ONE, ZERO, Call, Expr, Symbol, call, heads, map_args
from mm1sym.proof.forms.derivatives import times
from mm1sym.proof.forms.gamma import off_poles, rising
from mm1sym.proof.forms.powers import power
from mm1sym.proof.forms.ranges import ends, over_range
from mm1sym.proof.forms.rounding import split_by_residue
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.contiguity import aligned
from mm1sym.proof.special.hypergeometric import SERIES, Hyper
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, rewritten
from mm1sym.proof.special.transformations import any_square_root
from mm1sym.proof.sums.growth import summable
from mm1sym.proof.sums.hypergeometric import Index, Piece, Ratio, pieces

HURWITZ = formula(
    "series of zeta",
    "Sum((k + a)^(-s), (k, 0, oo)) == zeta(s, a)",
    {"s": "complex", "a": "complex"},
    ["re(s) > 1"],
    source=DLMF + "25.11.1",
)
DIGAMMA = formula(
    "series of digamma",
    "Sum(1/(k + 1) - 1/(k + a), (k, 0, oo)) == digamma(a) + EulerGamma",
    {"a": "complex"},
    source=DLMF + "5.7.6",
)


@identity("Sum", order=5)
def _as_special_function(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "Sum"):
        node = atom.expr
        assert isinstance(node, Call)
        if node.args[3] != INFINITY or (start := ends(case, node)[0]) is None:
            continue
        with over_range(case, node) as (symbol, body):
            summand, index = case.normal(body), Index(case, symbol)
            found = pieces(case, summand, symbol)
            if found is not None and not all(map(summable, found)):
                continue
            hurwitz = None if found is not None else _as_power(summand, index)
        if hurwitz is not None:
            scale, s, a = hurwitz
            case.trust(value := case.apply(HURWITZ, s=s, a=a + start))
            return rewritten(term, atom, scale * case.normal(value), "By definition,")
        if found is not None:
            values = [_rational(p, start) if p.kernel.constant else _hypergeometric(p, start) for p in found]
            return rewritten(term, atom, sum(values, case.number(0)), "By the series that define them,")
    return None


def _as_power(summand: Term, index: Index) -> tuple[Term, Term, Term] | None:
    """(c, s, a) for a summand c (k + a)^(-s)."""
    case = index.case
    powers = [atom for atom in summand.atoms_with(index.symbol.name) if atom.head == "Pow"]
    if not powers or (slope := index.slope(base := powers[0].args[0])) is None or not case.knows(slope, ">"):
        return None
    s = case.number(0)
    for factor, multiplicity in summand.factors()[1]:
        if factor.atom in powers and factor.atom:
            s -= multiplicity * factor.atom.args[1]
        elif factor.over(base).constant is not None:
            s -= multiplicity
    if index.symbol.name in s.free or not case.knows(base, "!="):
        return None
    scale = summand * power(case, base, s) * power(case, slope, -s)
    return None if index.symbol.name in scale.free else (scale, s, base / slope - index.term)


def _shifts(index: Index, factors: tuple[Term, ...], start: Term) -> list[Term]:
    """The b with which monic polynomials of degree 1 or 2 are products of factors k - start + b."""
    found = []
    for factor in factors:
        constant, *higher = index.coefficients(factor)
        if len(higher) > 2:
            raise Stuck("a factor of the term has too high a degree")
        for coefficient in (constant, *higher):
            index.case.require_defined(coefficient)
        if len(higher) == 1:
            found.append(start + constant)
        else:
            root = any_square_root(index.case, higher[0] ** 2 / 4 - constant)
            found += [start + higher[0] / 2 + root, start + higher[0] / 2 - root]
    return found


def _rational(piece: Piece, start: Term) -> Term:
    """By partial fractions. The series is defined, so no pole of its term lies in its range."""
    index, case = piece.index, start.case
    shifts = _shifts(index, index.factored(piece.term).below, start)
    orders = [1 + sum(b.equals(other) for other in shifts[:i]) for i, b in enumerate(shifts)]
    fractions = [case.number(1).over((index.term - start + b) ** n) for b, n in zip(shifts, orders, strict=True)]
    if (weights := combination(piece.term, fractions, [index.atom])) is None:
        raise Stuck("the term has no partial fractions")
    total = case.number(0)
    for weight, b, n in zip(weights, shifts, orders, strict=True):
        case.require_defined(weight)
        case.use(HURWITZ if n > 1 else DIGAMMA)
        case.trust(value := call("zeta", n, b.expr()) if n > 1 else -call("digamma", b.expr()))
        total += weight * case.normal(value)
    return total


def _hypergeometric(piece: Piece, start: Term) -> Term:
    index, case, ratio = piece.index, start.case, piece.ratio
    divisor = index.factored(piece.rational.denominator)
    poles = _shifts(index, divisor.above, start)
    upper = [*_shifts(index, ratio.above, start), *poles, case.number(1)]
    lower = [*_shifts(index, ratio.below, start), *[b + 1 for b in poles]]
    if not all(off_poles(case, b, generically=False) for b in (*lower, *poles)):
        raise Stuck("the ratio of the terms of a series may have a pole in its range")
    case.use(SERIES)
    scale = case.at(piece.kernel.over(piece.rational.denominator), index.symbol, start)
    # The polynomial factor is expanded in falling factorials, and each of these gives a derivative.
    f, total, polynomial = Hyper(tuple(upper), tuple(lower), ratio.constant), case.number(0), piece.rational.numerator
    for order in range(index.degree(polynomial) + 1):
        if not (weight := case.at(polynomial, index.symbol, start)).is_zero:
            total += scale * weight * f.value() / factorial(order)
        polynomial = index.shifted(polynomial, 1) - polynomial
        scale, f = scale * f.z * prod(f.upper) / prod(f.lower), f.raised()
    return total


@identity("hyper", order=58)
def _of_rational_terms(case: Case, term: Term) -> Term | None:
    """At 1, where each lower parameter exceeds an upper one by a whole number."""
    for atom in atoms_of(term, "hyper"):
        f = Hyper.of_atom(atom)
        if f.z.constant != 1 or not f.has_cut or not f.regular or not case.knows(f.excess, ">"):
            continue
        below = Hyper((*f.lower, case.number(1)), (), f.z)
        if (above := aligned(Hyper(f.upper, (), f.z), below)) is None:
            continue
        with case.bind(case.fresh("k"), Domain("integer", ZERO, None, True)) as symbol:
            index, summand = Index(case, symbol), case.number(1)
            for a, b in zip(above.upper, below.upper, strict=True):
                low, gap = (a, (b - a).integer or 0) if ((b - a).integer or 0) >= 0 else (b, (a - b).integer or 0)
                share = rising(low + index.term, gap) / rising(low, gap)
                summand = summand / share if low is a else summand * share
        value = _rational(Piece(index, summand, case.number(1), Ratio(case.number(1))), case.number(0))
        return rewritten(term, atom, value, "The terms of the series are rational, so")
    return None


@method("terminating series", order=64)
def by_finite_sums(case: Case) -> bool:
    if case.statement.head != "Eq" or "hyper" not in heads(case.statement):
        return False
    statement = _written_out(case, case.statement)
    if statement == case.statement:
        return False
    assert isinstance(statement, Call)
    case.use(SERIES)
    case.prove(statement, "The hypergeometric series ends:", generic=case.generic)
    case.leaned_on |= case.generic
    return True


def _written_out(case: Case, expr: Expr) -> Expr:
    if not isinstance(expr, Call) or expr.head in BINDERS or not case.trusts(expr):
        return expr
    if expr.head != "hyper":
        return map_args(expr, lambda part: _written_out(case, part))
    f = Hyper.of_node(case, expr)
    if f.degree is None:
        for a in f.upper:
            if case.is_integer(a) and not a.constant and case.decide(a, "<="):
                break
            if not a.constant and case.is_integer(2 * a) and case.knows(a - Fraction(1, 2), "<="):
                if not case.is_integer(a) and not case.is_integer(a + Fraction(1, 2)):
                    split_by_residue(case, a.atoms, 2)
    # A lower parameter -m does no harm if the series ends before it.
    if (n := f.degree) is None or not all(off_poles(case, b) or case.knows(b + n, "<=") for b in f.lower):
        return expr
    k: Symbol = case.fresh("k")
    above, below = ([call("rf", p.expr(), k) for p in row] for row in (f.upper, f.lower))
    return call("Sum", times(*above, expr.args[2] ** k) / times(*below, call("factorial", k), ONE), k, 0, n.expr())
