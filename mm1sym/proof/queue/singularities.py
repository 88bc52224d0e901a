"""Where a transform is analytic, and so where its Laplace integral converges.

The plane of s, less the cut on which the radical is imaginary, is the disc rho |z|^2 < 1. As z(s) is the transform of
a density, |z(s)| <= z(Re s). A pole is a zero of the denominator in that disc. For besselj, lam is -mu, the disc
is |z| < 1, and the cut is upright.
"""

from __future__ import annotations

from mm1sym.language.tree import call
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue import series
from mm1sym.proof.queue.frame import Frame

CONVERGENCE = principle(
    "abscissa of convergence",
    "If the transform of f continues analytically to all s with Re s >= c, then f(t) exp(-c t) decays exponentially, "
    "and the Laplace integral converges to that continuation there.",
    "f is entire and of exponential type.",
    source="Boas, Entire Functions, 5.3.7 (Polya's theorem on the indicator diagram)",
    instances=[Formula("Laplace(1 - PassageCDF(1, 0, t, 1, mu), t, 0) == 1/(mu - 1)", {"mu": "[2, 4]"})],
)


def require_regular(frame: Frame, value: Term, edge: Term, *, strictly: bool = True) -> bool:
    """Shows that the transform is analytic for Re s >= edge (or > edge), and tells whether it has a removable pole."""
    case, z = frame.case, frame.variable.name
    case.use(CONVERGENCE)
    relation = ">" if strictly else ">="
    if frame.lam.is_zero:
        if not case.decide(edge, relation):
            series.value_at(in_plain_s(frame, value), frame.variable, case.number(0))
    else:
        middle = edge - real_part(frame.shift) + frame.lam + frame.mu
        if not (case.decide(middle, ">") and case.decide(middle**2 - 4 * frame.lam * frame.mu, relation)):
            raise Stuck("the transform has a branch point at or beyond this s, so the integral may diverge")
    removable = False
    for factor, _ in value.denominator.factors()[1]:
        if z in factor.free and not factor.atom and not _has_no_zero(frame, factor, edge, relation):
            _require_removable(frame, value, factor)
            removable = True
    for atom in value.atoms_with(z):
        if atom.head != "variable":
            base = atom.args[0] if atom.head == "Pow" and z not in atom.args[1].free else None
            if base is None or not case.is_integer(atom.args[1]):
                raise Stuck(f"the singularities of {shown(atom.expr)} are not known")
            if not base.equals(frame.z) and not _has_no_zero(frame, base, edge, relation):
                raise Stuck(f"{shown(base)} may vanish, so the integral may diverge")
    return removable


def in_plain_s(frame: Frame, value: Term) -> Term:
    """In a frame without rates: the same transform, with its variable standing for s and not for 1/s."""
    return frame.case.at(value, frame.variable, 1 / frame.z)


def real_part(value: Term) -> Term:
    return value if value.case.is_real(value) else value.case.normal(call("re", value.expr()))


def _coefficients(frame: Frame, factor: Term) -> list[Term] | None:
    (z,) = frame.z.atoms
    if factor.atoms_with(frame.variable.name) != [z] or not factor.den.is_one():
        return None
    return [Term(frame.case, part) for part in frame.case.ring.coefficients(factor.num, z)]


def _has_no_zero(frame: Frame, factor: Term, edge: Term, relation: str) -> bool:
    case = frame.case
    for divisor, abscissa in frame.known_divisors:
        if (divisor.num % factor.num).is_zero() and case.knows(edge - real_part(abscissa), ">="):
            return True
    coefficients = _coefficients(frame, factor)
    if coefficients is None or not case.knows(coefficients[0], "!="):
        return False
    if not frame.lam.is_zero and (factor * frame.mu).equals(coefficients[0] * (frame.mu - frame.lam * frame.z**2)):
        return True
    if len(coefficients) == 2 and not frame.lam.is_zero:
        return _lies_beyond(frame, -coefficients[1].over(coefficients[0]), edge, relation)
    in_s = _in_s(frame, factor, len(coefficients) - 1)
    if in_s is not None and len(in_s) == 2:
        return case.decide(edge + real_part(in_s[1]), relation)
    if in_s is not None and len(in_s) == 3 and all(map(case.is_real, in_s)):
        # Hurwitz's test, for the polynomial moved to the edge.
        return all(case.decide(test, relation) for test in (2 * edge + in_s[1], edge**2 + in_s[1] * edge + in_s[2]))
    return False


def _lies_beyond(frame: Frame, u: Term, edge: Term, relation: str) -> bool:
    """Whether the zero of 1 - u z lies outside the disc, or at an s to the left of the edge."""
    case = frame.case
    size = u if case.is_real(u) else case.normal(call("Abs", u.expr()))
    oscillating = case.knows(frame.lam, "<")
    outside = (-frame.lam if oscillating else frame.lam) - frame.mu * size**2
    if oscillating and not case.is_real(u):
        return case.decide(outside, ">=")
    # size times the distance from s(1/size) to the edge
    left = size * (edge - real_part(frame.shift)) - (size - 1) * (frame.mu * size - frame.lam)
    if case.knows(size, "<=") or case.knows(outside, ">=") or case.knows(left, relation):
        return True
    return case.decide(size, "<=") or case.decide(outside, ">=") or case.decide(left, relation)


def _in_s(frame: Frame, factor: Term, degree: int) -> list[Term] | None:
    """The monic polynomial in s, from the top down, that the factor is up to a constant and a power of z."""
    order = degree if frame.lam.is_zero else degree // 2
    rest, found = factor.over(frame.z**order), []
    for power in range(order, -1, -1):
        scaled = rest.over(frame.s**power)
        if frame.case.knows(frame.case.at(scaled.denominator, frame.variable, 0), "=="):
            return None
        found.append(frame.case.at(scaled, frame.variable, 0))
        rest -= found[-1] * frame.s**power
    return [coefficient.over(found[0]) for coefficient in found] if rest.is_zero else None


def _require_removable(frame: Frame, value: Term, factor: Term) -> None:
    coefficients = _coefficients(frame, factor)
    if coefficients is None or len(coefficients) != 2:
        raise Stuck(f"the transform may have a pole where {shown(factor)} is 0, so the integral may diverge")
    frame.case.require(coefficients[0], "!=", "a removable pole")
    series.value_at(value, frame.variable, -coefficients[0] / coefficients[1])
