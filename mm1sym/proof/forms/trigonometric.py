"""cos and sin by the addition formulas, with one pair of atoms for each unit of angle; and their inverses."""

from __future__ import annotations

from fractions import Fraction

from mm1sym.language.tree import IMAGINARY_UNIT, PI, Call, call
from mm1sym.proof.forms.arithmetic import numeric_bounds
from mm1sym.proof.forms.basis import in_grains, parts
from mm1sym.proof.forms.exponential import imaginary_split
from mm1sym.proof.forms.powers import comparison, power, power_of_minus_one
from mm1sym.proof.forms.rotation import Rotation, identity
from mm1sym.proof.forms.rounding import split_by_residue
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term

HALF = Fraction(1, 2)


@rule("cos", "sin", "tan")
def _circular(case: Case, node: Call) -> Term:
    turned = rotation(case, case.normal(node.args[0]))
    if node.head != "tan":
        return turned.cosine if node.head == "cos" else turned.sine
    if case.trusts(node):
        case.take_nonzero(turned.cosine)
    return turned.sine / turned.cosine


def rotation(case: Case, angle: Term) -> Rotation:
    angle, imaginary = imaginary_split(case, angle)
    total = identity(case.number(-1))
    if not imaginary.is_zero:
        cosh, sinh = (call(head, imaginary.expr()) for head in ("cosh", "sinh"))
        total = _pair(case.normal(cosh), case.normal(IMAGINARY_UNIT * sinh))
    for weight, unit in parts(case, angle, "angles"):
        total *= _multiple_of_pi(case, unit, weight) or _general(case, unit, weight)
    return total


def _pair(cosine: Term, sine: Term) -> Rotation:
    return Rotation(cosine, sine, cosine.case.number(-1))


def _multiple_of_pi(case: Case, unit: Term, weight: Fraction) -> Rotation | None:
    if not any(atom.head == "pi" for atom in unit.atoms):
        return None
    count = unit.over(case.normal(PI))
    if count.constant == 1 and 12 % weight.denominator == 0:
        return _twelfths_of_pi(case, int(weight * 12) % 24)
    if count.constant is None and case.is_integer(count):
        if weight.denominator == 1:
            return _pair(power_of_minus_one(case, count * weight), case.number(0))
        if weight.denominator <= 4 and all(
            atom.head == "variable" and atom.free <= case.task.variables.keys() for atom in count.atoms
        ):
            split_by_residue(case, count.atoms, weight.denominator)
    return None


def _twelfths_of_pi(case: Case, count: int) -> Rotation:
    """As a product of turns by pi/4, pi/6 and pi/2, so that no root is brought in without need."""
    total = identity(case.number(-1))
    if count % 2:
        root = power(case, case.number(2), case.number(HALF))
        total, count = _pair(root / 2, root / 2), count - 3
    while count % 3:
        total *= _pair(power(case, case.number(3), case.number(HALF)) / 2, case.number(HALF))
        count -= 2
    return total * _pair(case.number(0), case.number(1)) ** (count // 6)


def _general(case: Case, unit: Term, weight: Fraction) -> Rotation:
    small, count = in_grains(case, Call("cos"), unit, weight)
    if (atom := small.atom) and atom.head in ("asin", "acos", "atan") and (known := _of_inverse(case, atom)):
        return known**count
    if not case.find_atom("cos", small):
        cosine, sine = case.atom("cos", small), case.ring.add_atom("sin", (small,), call("sin", small.expr()))
        case.ring.relate(sine, 2, 1 - cosine.num**2)
    return _pair(case.atom("cos", small), case.atom("sin", small)) ** count


def _of_inverse(case: Case, atom: Atom) -> Rotation | None:
    (x,) = atom.args
    if atom.head == "atan":
        secant = power(case, 1 + x * x, case.number(HALF)) if case.is_real(x) else None
        return _pair(1 / secant, x / secant) if secant else None
    if not case.knows(1 - x * x, ">=") or not case.is_real(x):
        return None
    other = power(case, 1 - x * x, case.number(HALF))
    return _pair(x, other) if atom.head == "acos" else _pair(other, x)


@traits("cos", "sin")
def _circular_traits(case: Case, atom: Atom) -> Traits:
    (angle,), value = atom.args, case.term(atom)
    if not case.is_real(angle):
        return Traits()
    if not atom.free:
        return Traits(real=True, bounds=numeric_bounds(case, atom))
    pi = case.normal(PI)
    bounds = [(1 - value, ">="), (1 + value, ">=")]
    start, end = (case.number(0), pi) if atom.head == "sin" else (-pi / 2, pi / 2)
    if case.knows(angle - start, ">=") and case.knows(end - angle, ">="):
        bounds.append((value, ">" if case.knows(angle - start, ">") and case.knows(end - angle, ">") else ">="))
    if atom.head == "cos":
        bounds += [(1 - value, ">")] if case.knows(angle, ">") and case.knows(2 * pi - angle, ">") else []
        bounds += [(1 + value, ">")] if case.knows(angle + pi, ">") and case.knows(pi - angle, ">") else []
    return Traits(real=True, bounds=bounds)


@rule("asin", "acos", "atan")
def _inverse(case: Case, node: Call) -> Term | None:
    x = case.normal(node.args[0])
    if not x.free and case.is_real(x):
        for twelfths in range(0, 13) if node.head == "acos" else range(-6, 7):
            if twelfths % 2 == 0 or twelfths % 3 == 0 if x.constant is None else twelfths in _RATIONAL[node.head]:
                turned = rotation(case, case.normal(PI) * Fraction(twelfths, 12))
                sides = {"asin": (turned.sine, x), "acos": (turned.cosine, x), "atan": (turned.sine, x * turned.cosine)}
                if sides[node.head][0].equals(sides[node.head][1]):
                    return case.normal(PI) * Fraction(twelfths, 12)
    if node.head != "acos" and case.is_real(x) and x.num.leading_coefficient() < 0:
        if node.head == "atan" or case.knows(1 - x * x, ">="):
            return -case.atom(node.head, -x)
    return None


# The multiples of pi/12 at which each inverse function has a rational argument.
_RATIONAL = {"asin": (-6, -2, 0, 2, 6), "acos": (0, 4, 6, 8, 12), "atan": (-3, 0, 3)}


@traits("asin", "acos", "atan")
def _inverse_traits(case: Case, atom: Atom) -> Traits:
    (x,), value, pi = atom.args, case.term(atom), case.normal(PI)
    if not case.is_real(x) or (atom.head != "atan" and not case.knows(1 - x * x, ">=")):
        return Traits()
    inside = ">" if atom.head == "atan" or case.knows(1 - x * x, ">") else ">="
    if atom.head == "acos":
        return Traits(real=True, bounds=[(value, inside), (pi - value, inside), *numeric_bounds(case, atom)])
    bounds = [(pi - 2 * value, inside), (pi + 2 * value, inside), *comparison(value, case.signs(x))]
    return Traits(real=True, bounds=bounds + numeric_bounds(case, atom))
