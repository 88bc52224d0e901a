"""Logarithms, inverse trigonometric functions and complex powers, on their principal branches.

A sum of logarithms whose exponential is 1 is a multiple of 2 pi i. It is zero if its imaginary part is below 2 pi in
size, which bounds on the arguments show.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm, prod
from typing import NamedTuple

from mm1sym.language.tree import BINDERS, IMAGINARY_UNIT, PI, Call, Expr, Symbol, call, heads
from mm1sym.proof.forms.derivatives import partial
from mm1sym.proof.forms.exponential import exponential, imaginary_split
from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.constraints import NONZERO
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.arguments import HALF, Span, argument, around_zero, exactly, hull, part_signs, size_signs
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, leads_with_minus, rewritten

LARGEST_MULTIPLE = 400
MOST_BRANCHES = 4
INVERSES = ("atan", "asin", "acos")

DEFINITIONS = {
    head: formula(f"{head} as a logarithm", f"{head}(z) == {right}", {"z": "complex"}, source=DLMF + place)
    for head, right, place in (
        ("atan", "I*(log(1 - I*z) - log(1 + I*z))/2", "4.23.26"),
        ("asin", "-I*log(I*z + sqrt(1 - z^2))", "4.23.19"),
        ("acos", "pi/2 - asin(z)", "4.23.16"),
    )
}


class Logarithm(NamedTuple):
    """scale*atom is a logarithm of top/bottom, and its imaginary part lies in the span."""

    scale: Term
    top: Term
    bottom: Term
    span: Span


@rule("atan", order=40)
def _off_its_poles(case: Case, node: Call) -> None:
    z = case.normal(node.args[0])
    if case.is_real(z):
        return
    if not case.trusts(node):
        case.require_nonzero(1 + z * z)
    # The facts are entered directly, since asking whether they are known already is slow.
    unit = case.normal(IMAGINARY_UNIT)
    for factor in (1 + z * z, 1 + unit * z, 1 - unit * z):
        if factor.is_zero:
            raise case.undefined(node, "atan has a pole there")
        case.facts.add(factor.num, NONZERO)


@partial("asin", "acos", order=40)
def _slope(case: Case, node: Call, position: int) -> Expr:
    """As with log, this is the derivative along the cut for a point on it."""
    return (1 if node.head == "asin" else -1) / call("sqrt", 1 - node.args[0] ** 2)


def _as_logarithm(case: Case, atom: Atom) -> Logarithm:
    (z,), one, unit = atom.args, case.number(1), case.normal(IMAGINARY_UNIT)
    if atom.head == "log":
        return Logarithm(one, z, one, argument(case, z))
    case.use(DEFINITIONS[atom.head])
    signs, inside = part_signs(case, "re", z), size_signs(case, z, Fraction(1))
    if len(signs) > 1 and case.knows(z, "!="):
        signs = next((frozenset({s}) for s in (1, -1) if argument(case, s * z).within(around_zero(HALF))), signs)
    if atom.head == "atan":
        # On the imaginary axis the real part of atan is 0 between the poles, and pi/2 in size beyond them.
        on_axis = exactly(0) if -1 not in inside or case.is_real(z) else around_zero(1, False)
        sides = {1: Span(Fraction(0), Fraction(1), True, True), -1: Span(Fraction(-1), Fraction(0), True, True)}
        span = hull([sides.get(sign, on_axis) for sign in signs])
        if -1 not in inside:
            span = span.meet(around_zero(HALF, 0 not in inside))
        return Logarithm(2 * unit, 1 + unit * z, 1 - unit * z, span)
    strict = -1 not in inside and 0 not in inside
    sides = {1: Span(Fraction(0), HALF, True, strict), -1: Span(-HALF, Fraction(0), strict, True), 0: exactly(0)}
    span, root = hull([sides[sign] for sign in signs]), power(case, 1 - z * z, case.number(HALF))
    if atom.head == "asin":
        return Logarithm(unit, unit * z + root, one, span)
    return Logarithm(unit, z + unit * root, one, exactly(HALF).plus(span.times(-1)))


def _ratio(case: Case, top: Term, bottom: Term) -> Fraction | None:
    """top/bottom, if it is rational; I may stand in the denominator of its normal form."""
    unit = case.normal(IMAGINARY_UNIT)
    found = top.over(bottom).constant
    return (top * unit).over(bottom * unit).constant if found is None else found


@identity("log", *INVERSES, order=44)
def _sum_of_logarithms(case: Case, term: Term) -> Term | None:
    atoms = atoms_of(term, "log", *INVERSES)
    parts = term.collect(atoms)
    if parts is None or any(sum(exponents) > 1 for exponents in parts):
        return None
    rest = parts.pop((0,) * len(atoms), case.number(0))
    members = [atoms[exponents.index(1)] for exponents in parts]
    logarithms = [_as_logarithm(case, atom) for atom in members]
    weights = [part * log.scale**3 / (log.scale**4) for part, log in zip(parts.values(), logarithms, strict=True)]
    ratios = [ratio for weight in weights if (ratio := _ratio(case, weight, weights[0]))]
    if len(ratios) < len(weights):
        return None
    scale = Fraction(lcm(*[r.denominator for r in ratios]), gcd(*[r.numerator for r in ratios]))
    counts = [int(ratio * scale) for ratio in ratios]
    if max(map(abs, counts)) > LARGEST_MULTIPLE:
        return None
    rest = _without_unit_below(case, (rest * scale).over(weights[0]))
    sides = [(log.top, log.bottom)[:: 1 if n > 0 else -1] for log, n in zip(logarithms, counts, strict=True)]
    top, bottom = (
        prod((side[i] ** abs(n) for side, n in zip(sides, counts, strict=True)), start=case.number(1)) for i in (0, 1)
    )
    if not case.knows(rest.denominator, "!=") or not case.knows(top * exponential(case, rest) - bottom, "=="):
        return None
    height, span = case.normal(call("im", rest.expr())), exactly(0)
    for atom, log, count in zip(members, logarithms, counts, strict=True):
        if not atom.free and case.is_real(case.term(atom)):
            height += count * case.normal(call("im", (log.scale * case.term(atom)).expr()))
        else:
            span = span.plus(log.span.times(count))
    pi = case.normal(PI)
    if case.knows((2 - span.high) * pi - height, ">=" if span.open_high else ">"):
        if case.knows((2 + span.low) * pi + height, ">=" if span.open_low else ">"):
            case.note("This is a multiple of a logarithm of 1 whose imaginary part is below 2 pi in size, so 0:", term)
            return case.number(0)
    for atom in members:
        if case.is_real(atom.args[0]):
            case.decide(atom.args[0], ">")
            case.decide(atom.args[0], "<")
    return None


def _without_unit_below(case: Case, value: Term) -> Term:
    unit = case.normal(IMAGINARY_UNIT)
    return (value.numerator * unit).over(value.denominator * unit) if unit.atom in value.denominator.atoms else value


@identity(*INVERSES, order=46)
def _by_symmetry(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, *INVERSES):
        (z,) = atom.args
        if atom.head == "acos":
            return rewritten(term, atom, case.apply(DEFINITIONS["acos"], z=z), "By definition,")
        if leads_with_minus(z):
            case.use(DEFINITIONS[atom.head])
            return rewritten(term, atom, -case.atom(atom.head, -z), "The function is odd:")
    return None


@identity("atan", "asin", order=70)
def _by_definition(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "atan", "asin"):
        if atoms_of(term, "log") or any(part.head == "I" for part in atom.args[0].atoms):
            value = case.apply(DEFINITIONS[atom.head], z=atom.args[0])
            case.trust(value)
            return rewritten(term, atom, value, "By definition,")
    return None


@identity("cos", "sin", order=46)
def _of_inverse(case: Case, term: Term) -> Term | None:
    """The cosine and the sine of an inverse function of a complex number, or of a whole multiple of it."""
    for atom in atoms_of(term, "cos", "sin"):
        inverses = atoms_of(atom.args[0], *INVERSES)
        if len(inverses) != 1 or not case.is_integer(count := atom.args[0].over(case.term(inverses[0]))):
            continue
        head, (z,) = inverses[0].head, inverses[0].args
        case.use(DEFINITIONS[head])
        if head == "atan":
            root = power(case, 1 + z * z, case.number(HALF))
            cosine, sine = 1 / root, z / root
        else:
            root = power(case, 1 - z * z, case.number(HALF))
            cosine, sine = (z, root) if head == "acos" else (root, z)
        if count.constant == 1:
            return rewritten(term, atom, cosine if atom.head == "cos" else sine, "By definition,")
        n, x = count.expr(), cosine.expr()
        value = call("chebyshevt", n, x) if atom.head == "cos" else sine.expr() * call("chebyshevu", n - 1, x)
        return rewritten(term, atom, value, "By the multiple-angle formula,")
    return None


def _factored(case: Case, value: Term) -> list[tuple[Term, int]] | None:
    """Factors whose logarithms add up to that of the value, wherever that is not zero."""
    content, found = value.factors()
    factors = []
    for factor, multiplicity in found:
        if argument(case, -factor).within(around_zero(HALF, False)) and (factor * factor).constant != -1:
            factor, content = -factor, content * (-1) ** abs(multiplicity)
        factors.append((factor, multiplicity))
    if len(factors) == 1 and factors[0][1] == 1 and content > 0:
        return None
    total, own = exactly(0), argument(case, value)
    if len(factors) == 1 and factors[0][1] == 1 and own.within(around_zero(HALF, False)):
        return None
    for factor, multiplicity in factors:
        total = total.plus(argument(case, factor).times(multiplicity))
    for turn in (0,) if content > 0 else (1, -1):
        if total.plus(exactly(turn)).plus(own.times(-1)).within(around_zero(2)):
            return [(case.number(abs(content)), 1), (case.number(-1), turn), *factors]
    return None


def _exact_argument(case: Case, value: Term) -> Fraction | None:
    """The argument of a constant over pi, if it is a multiple of 1/12."""
    span = argument(case, value)
    for angle in (Fraction(k, 12) for k in range(-11, 13)):
        if exactly(angle).within(span) and case.knows(
            value * exponential(case, case.normal(-IMAGINARY_UNIT * PI * angle)), ">"
        ):
            return angle
    return None


@identity("Pow", "scaled root", "log", order=72)
def _of_product(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "Pow", "scaled root", "log"):
        base = atom.args[0]
        scale = base.denominator if atom.head == "scaled root" else case.number(1)
        if case.is_real(base) or (atom.head == "Pow" and case.is_integer(atom.args[1])):
            continue
        if not base.free:
            if (angle := _exact_argument(case, base)) is None:
                continue
            value = case.normal(call("log", call("Abs", base.expr())) + IMAGINARY_UNIT * PI * angle)
            value = value if atom.head == "log" else scale * exponential(case, value * atom.args[1])
            return rewritten(term, atom, value, "In polar form,")
        if (factors := _factored(case, base)) is None:
            continue
        case.require_nonzero(base)
        if atom.head == "log":
            value = sum((n * case.normal(call("log", f.expr())) for f, n in factors), case.number(0))
        else:
            value = prod((power(case, f, n * atom.args[1]) for f, n in factors), start=scale)
        return rewritten(term, atom, value, "The arguments of the factors add up to a principal value, so")
    return None


@identity("Pow", "scaled root", "log", *INVERSES, order=90)
def _by_quadrants(case: Case, term: Term) -> None:
    """Splits on the signs that decide a branch, where these are signs of polynomials in real variables."""
    atoms = atoms_of(term, "Pow", "scaled root", "log", *INVERSES)
    if not 1 < len(atoms) <= MOST_BRANCHES or not heads(case.statement).isdisjoint(("hyper", "conjugate", *BINDERS)):
        return
    for atom in atoms:
        base = atom.args[0]
        if atom.head == "Pow" and case.is_integer(atom.args[1]):
            continue
        if len(unknown := [name for name in term.free if case.variables[name].kind == "complex"]) == 1:
            for name in ("im", "re") if unknown[0] in base.free else ():
                case.decide(call(name, Symbol(unknown[0])), ">")
                case.decide(call(name, Symbol(unknown[0])), "<")
            continue
        real, imaginary = imaginary_split(case, base.numerator * base.denominator if case.is_real(base) else base)
        if imaginary.is_zero and atom.head not in INVERSES and len(real.factors()[1]) < 2:
            continue
        for part in (imaginary, real, *([1 - imaginary**2] if real.is_zero and atom.head == "atan" else [])):
            for factor, _ in part.factors()[1]:
                if case.is_real(factor) and all(inner.head == "variable" for inner in factor.atoms):
                    case.decide(factor, ">")
                    case.decide(factor, "<")
