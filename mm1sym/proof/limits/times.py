"""A function of time at t = oo and at t = 0, from its transform.

A transform F that is rational in z has, as a function of s, only poles and one cut. The plane less the cut is the disc
|z| < r = sqrt(mu/lam), and the right end of the cut is z = r. The inversion integral runs around a large circle in s,
so it may be drawn in to the poles and the cut, with no condition on F at infinity left to check.
"""

from __future__ import annotations

from fractions import Fraction
from math import factorial

from mm1sym.language.tree import IMAGINARY_UNIT, INFINITY, ZERO, Call, Expr, Symbol, call, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.limits.expansion import big_o, powers_at, principal_part
from mm1sym.proof.queue.frame import Frame, transformed

SINGULARITIES = principle(
    "expansion at the rightmost singularities",
    "Let the transform F of f be the sum of c_k (s - b)^(k/2) near the right end b of its cut. As t tends to oo, f(t) "
    "is the sum of the residues of F(s) exp(s t) at the poles to the right of b, plus exp(b t) times the asymptotic "
    "series with the terms c_k t^(-k/2 - 1)/gamma(-k/2).",
    "f is entire and of exponential type, F is rational in the busy-period transform, and its poles are real.",
    source="Doetsch, Introduction to the Theory and Application of the Laplace Transformation, Theorems 35.1 and 37.1",
    instances=[
        Formula("Abs(sqrt(pi*t)*Transition(0, 0, t, 1, 1) - 1 + 1/(16*t)) < 1/t^2", {"t": "[4, 40]"}),
        Formula("Abs(2*sqrt(2*pi*t^3)*exp(t)*PassageDensity(1, 0, t, 1, 4) - 2 + 3/(16*t)) < 1/t^2", {"t": "[4, 40]"}),
    ],
)
START = principle(
    "expansion of the transform at infinity",
    "If the transform of f is the sum of c_k/s^(k + 1), then f(t) is the sum of c_k t^k/k!.",
    "f is entire and of exponential type.",
    source="Boas, Entire Functions, 5.3.1",
    instances=[Formula("Abs(Transition(0, 1, t, 2, 1) - 2*t + 5*t^2) < 10*t^3", {"t": "(0, 1/2]"})],
)


def busy_period(s: Expr, lam: Expr, mu: Expr) -> Expr:
    """z(s), written so that nothing cancels when the rates are large and close."""
    return 2 * mu / (s + lam + mu + call("sqrt", (lam - mu) ** 2 + 2 * s * (lam + mu) + s**2))


def at_large_s(case: Case, function: Expr, t: Symbol) -> tuple[Expr, Symbol]:
    """The transform, as a tree in a new symbol s that is right for all large s."""
    with transformed(case, function, t) as (frame, value):
        tree, s = value.factored(), frame.variable
    root = busy_period(s - frame.shift.expr(), frame.lam.expr(), frame.mu.expr())
    return substitute(tree, {s.name: root}), s


def at_the_start(case: Case, function: Expr, t: Symbol, size: int) -> Expr:
    """A tree in t, with an error term, that equals the function as t tends to 0."""
    tree, s = at_large_s(case, function, t)
    terms, order, real = powers_at(case, tree, s, INFINITY, size)
    case.use(START)
    powers = [value.expr() * t ** (p - 1).expr() * (1 / call("gamma", p.expr())) for p, value in terms]
    return call("Add", ZERO, *powers, *([] if order is None else [_error(t ** (order - 1).expr(), real)]))


def _error(size: Expr, real: bool) -> Expr:
    return big_o(size if real else IMAGINARY_UNIT * size)


def in_the_long_run(case: Case, function: Expr, t: Symbol, size: int) -> Expr:
    """A tree in t, with an error term, that equals the function as t tends to oo. At size 1 the cut is only bounded."""
    with transformed(case, function, t) as (frame, value):
        if not case.knows(frame.lam, ">") or not case.is_real(frame.shift):
            raise Stuck("the transform has no real branch point")
        poles = _poles(frame, value)
        tree, z, real = value.factored(), frame.variable, case.is_real(value)
    case.use(SINGULARITIES)
    parts = [_residue(frame, tree, pole, t) for pole in poles]
    if size == 1 and not case.decide(frame.lam - frame.mu, "=="):
        # This spares the radicals of the branch point, which is shift - (sqrt(mu) - sqrt(lam))^2.
        beyond = frame.shift - ((frame.mu - frame.lam) ** 2).over(2 * (frame.lam + frame.mu))
        case.note("All other singularities lie to the left of s =", beyond)
        return call("Add", *parts, _error(call("exp", beyond.factored() * t), real))
    radius = case.normal(call("sqrt", (frame.mu / frame.lam).expr()))
    # With this z, s is the branch point plus 4 sqrt(lam mu) v^2.
    near = substitute(tree, {z.name: radius.expr() * (call("sqrt", 1 + z**2) - z) ** 2})
    terms, order, _ = powers_at(case, near, z, ZERO, size + 1)
    unit, powers = 4 * (frame.lam * radius).expr(), []
    for power, coefficient in terms:
        if (k := power.integer) is None:
            raise Stuck("the order of the branch point is not known")
        if k < 0 or k % 2:
            coefficient *= case.normal(unit ** Fraction(-k, 2) / call("gamma", Fraction(-k, 2)))
            powers.append(coefficient.factored() * t ** (Fraction(-k, 2) - 1))
    # The error also covers the singularities further to the left, so an exact expansion gets one too.
    if (last := size if order is None else order.integer) is None:
        raise Stuck("the order of the branch point is not known")
    error = _error(t ** (Fraction(-(last | 1 if last >= 0 else last), 2) - 1), real)
    edge: Expr = -((call("sqrt", frame.mu.factored()) - call("sqrt", frame.lam.factored())) ** 2)
    edge = edge if frame.shift.is_zero else frame.shift.factored() + edge
    case.note("The rightmost singularity other than a pole is a square-root branch point, at s =", edge)
    if powers:
        case.note(f"The cut contributes exp(s {t.name}) at this s, times a series that begins with", powers[0])
    return call("Add", *parts, call("exp", edge * t) * call("Add", *powers, error))


def _residue(frame: Frame, value: Expr, pole: Term, t: Symbol) -> Expr:
    """Of F(s) exp(s t), at the s of this z."""
    case, z, place = frame.case, frame.variable, frame.s_at(pole)
    lam, mu = frame.lam.expr(), frame.mu.expr()
    distance = (z - pole.expr()) * (lam - mu / (z * pole.expr()))
    weighted, terms = value * (lam - mu / z**2), []
    part = principal_part(case, weighted, z, pole)
    for m in range(max(part, default=0)):
        residue = (principal_part(case, weighted * distance**m, z, pole) if m else part).get(1, case.number(0))
        terms.append((residue / factorial(m)).factored() * t**m if m else residue.factored())
    if not terms:
        return ZERO
    total = terms[0] if len(terms) == 1 else Call("Add", tuple(terms))
    total = total if place.is_zero else total * call("exp", place.factored() * t)
    case.note("A pole to the right of the cut contributes", total)
    return total


def _poles(frame: Frame, value: Term) -> list[Term]:
    """The zeros of the denominator with 0 < z < r, each once. All others are shown to be negative or off the disc."""
    case, z = frame.case, frame.variable.name
    for atom in value.atoms_with(z):
        if atom.head != "variable":
            rational = atom.head == "Pow" and z not in atom.args[1].free and case.is_integer(atom.args[1])
            if not rational or _inner_zero(frame, atom.args[0]) is not None:
                raise Stuck(f"the singularities of {shown(atom.expr)} are not known")
    poles: list[Term] = []
    for factor, _ in value.denominator.factors()[1]:
        if z in factor.free and not factor.atom and (pole := _inner_zero(frame, factor)) is not None:
            if not any(case.decide(pole - other, "==") for other in poles):
                poles.append(pole)
    return poles


def _inner_zero(frame: Frame, factor: Term) -> Term | None:
    """Works with u = 1/z, for which the disc is |u|^2 > lam/mu."""
    case, (z,) = frame.case, frame.z.atoms
    square = frame.lam.over(frame.mu)
    unknown = Stuck(f"the transform may have poles where {shown(factor)} is 0")
    if factor.atoms_with(frame.variable.name) != [z] or not factor.den.is_one():
        raise unknown
    coefficients = [Term(case, part) for part in case.ring.coefficients(factor.num, z)]
    while coefficients and case.decide(coefficients[0], "=="):
        coefficients.pop(0)
    match [coefficient.over(coefficients[0]) for coefficient in coefficients[1:]]:
        case [] if coefficients:
            return None
        case [b] if case.is_real(b):
            return case.number(-1).over(b) if case.decide(b, "<") and case.decide(b**2 - square, ">") else None
        case [b] if case.knows(case.normal(call("Abs", b.expr())) ** 2 - square, "<="):
            return None
        case [b, c] if case.is_real(b) and case.knows(c - square, "<="):
            if case.decide(square + c + (b if b.is_zero else b * case.normal(call("sqrt", square.expr()))), ">="):
                return None
            return case.number(2).over(case.normal(call("sqrt", (b**2 - 4 * c).expr())) - b)
    raise unknown
