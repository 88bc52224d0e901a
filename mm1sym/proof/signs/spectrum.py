"""A function of time is a mixture of exponentials if its transform has positive residues and a positive jump."""

from __future__ import annotations

from mm1sym.language.tree import call
from mm1sym.proof.kernel.case import REAL
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue.frame import Frame

STIELTJES = principle(
    "Stieltjes inversion",
    "A transform A(s) + B(s) z, with A and B rational, belongs to a mixture of exponentials: each pole gives one, "
    "weighted by its residue, and the cut gives a density with the sign of B. A mixture of decaying exponentials "
    "with weights that are not negative is completely monotone, and so log-convex.",
    "The transform vanishes at infinity. Its poles are simple, real and off the cut, or simple in z at an end of it.",
    source="Widder, The Laplace Transform, IV.12 and VIII.7",
    instances=[
        Formula(
            "PassageDensity(1, 0, t, 1, 4) == 8/pi*Integral(sin(y)^2*exp(-(5 - 4*cos(y))*t), (y, 0, pi))",
            {"t": "[0, 2]"},
        )
    ],
)


def require_mixture(frame: Frame, value: Term) -> None:
    """The weights are not negative, and no exponential grows."""
    case, z = frame.case, frame.variable
    if value.atoms_with(z.name) not in ([], frame.z.atoms):
        raise Stuck(f"the transform {shown(value)} is not a rational function of {z.name}")
    on_the_edge = 0
    for factor, power in value.factors()[1]:
        if power < 0 and z.name in factor.free:
            on_the_edge += _lies_on_the_edge(frame, value, factor, -power)
    if on_the_edge > 1:
        raise Stuck("two poles of the transform may meet at an end of its cut")
    if not value.is_zero:
        (_require_positive_far_pole if frame.lam.is_zero else _require_positive_jump)(frame, value)
    case.use(STIELTJES)


def _require_positive_far_pole(frame: Frame, value: Term) -> None:
    """Without a cut, z = oo is the point s = shift - mu, and z itself is the transform of an exponential."""
    case = frame.case
    above, below = (case.ring.coefficients(part, *frame.z.atoms) for part in (value.num, value.den))
    if len(above) > len(below) + 1:
        raise Stuck("the transform has a multiple pole")
    if len(above) > len(below):
        case.require(Term(case, above[-1]) / Term(case, below[-1]), ">=", "a mixture of exponentials")
        case.require(frame.shift - frame.mu, "<=", "a mixture of decaying exponentials")


def _lies_on_the_edge(frame: Frame, value: Term, factor: Term, multiplicity: int) -> bool:
    """The plane without the cut is the disc lam |z|^2 < mu. A pole inside it must have a positive residue."""
    case, z = frame.case, frame.variable
    if multiplicity == 1 and z.name not in factor.over(frame.mu - frame.lam * frame.z**2).free:
        return True
    weights = [Term(case, part) for part in case.ring.coefficients(factor.num, *frame.z.atoms)]
    if len(weights) != 2 or not case.is_real(pole := -weights[0] / weights[1]):
        raise Stuck(f"the zeros of {shown(factor)} are not known")
    room = frame.mu - frame.lam * pole**2
    if case.decide(room, "<"):
        return False
    if multiplicity > 1:
        raise Stuck("the transform has a multiple pole")
    if not case.decide(room, ">"):
        return True
    residue = case.at(value * (frame.z - pole) * frame.slope(frame.s), z, pole)
    case.require(residue, ">=", "a mixture of exponentials")
    case.require(case.at(frame.s, z, pole), "<=", "a mixture of decaying exponentials")
    return False


def _require_positive_jump(frame: Frame, value: Term) -> None:
    """On the cut, lam z + mu/z is a real c with c^2 < 4 lam mu."""
    case, lam, mu = frame.case, frame.lam, frame.mu
    room = lam + mu - frame.shift
    case.require(room, ">=", "a mixture of decaying exponentials")
    case.require(room**2 - 4 * lam * mu, ">=", "a mixture of decaying exponentials")
    with case.bind(case.fresh("c"), REAL) as variable:
        c = case.normal(variable)
        case.assume(call("Lt", (c**2).expr(), (4 * lam * mu).expr()))

        def linear_part(polynomial: Term) -> tuple[Term, Term]:
            constant = slope = case.number(0)
            for weight in case.ring.coefficients(polynomial.num, *frame.z.atoms)[::-1]:
                constant, slope = Term(case, weight) - slope * mu / lam, constant + slope * c / lam
            return constant, slope

        (a, b), (p, q) = linear_part(value.numerator), linear_part(value.denominator)
        case.prove(
            call("Ge", (b * p - a * q).factored(), 0),
            f"On the cut, where s is {variable.name} plus a constant, the mixing density is not negative:",
        )
