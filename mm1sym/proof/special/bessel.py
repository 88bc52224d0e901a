"""The Bessel functions I, J and K: values at 0, signs, derivatives, recurrences and Wronskians."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations

from mm1sym.language.tree import PI, Call, Expr, call, substitute
from mm1sym.proof.forms.derivatives import partial
from mm1sym.proof.forms.gamma import off_poles
from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Trusted, formula
from mm1sym.proof.special.recurrences import lowered
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, leads_with_minus, rewritten, right_side

BESSEL = ("besseli", "besselj", "besselk")
_ANY, _WHOLE = {"n": "complex", "z": "complex"}, {"n": "integer", "z": "complex"}


def _off_zero(name: str, text: str, place: str) -> Trusted:
    return formula(name, text, _ANY, ["z != 0"], source=DLMF + place)


SERIES = {
    head: formula(
        f"series of {head}",
        f"{head}(n, z) == (z/2)^n*hyper([], [n + 1], {sign}z^2/4)/gamma(n + 1)",
        _ANY,
        ["1/gamma(n + 1) != 0"],
        source=DLMF + place,
    )
    for head, sign, place in (("besseli", "", "10.25.2"), ("besselj", "-", "10.2.2"))
}
RECURRENCES = {
    head: _off_zero(f"recurrence of {head}", f"{head}(n + 1, z) == {right}", place)
    for head, right, place in (
        ("besseli", "besseli(n - 1, z) - 2*n*besseli(n, z)/z", "10.29.1"),
        ("besselj", "2*n*besselj(n, z)/z - besselj(n - 1, z)", "10.6.1"),
        ("besselk", "besselk(n - 1, z) + 2*n*besselk(n, z)/z", "10.29.1"),
    )
}
SLOPES = {
    head: formula(f"derivative of {head}", f"Derivative({head}(n, z), z) == {right}", _ANY, source=DLMF + place)
    for head, right, place in (
        ("besseli", "(besseli(n - 1, z) + besseli(n + 1, z))/2", "10.29.1"),
        ("besselj", "(besselj(n - 1, z) - besselj(n + 1, z))/2", "10.6.1"),
        ("besselk", "-(besselk(n - 1, z) + besselk(n + 1, z))/2", "10.29.1"),
    )
}
MIRRORS = {
    head: formula(f"negative orders of {head}", f"{head}(n, z) == {right}", domain, source=DLMF + place)
    for head, right, domain, place in (
        ("besseli", "besseli(-n, z)", _WHOLE, "10.27.1"),
        ("besselj", "(-1)^n*besselj(-n, z)", _WHOLE, "10.4.1"),
        ("besselk", "besselk(-n, z)", _ANY, "10.27.3"),
    )
}
K_BY_I = formula(
    "besselk by besseli",
    "besselk(n, z) == pi*(besseli(-n, z) - besseli(n, z))/(2*sin(pi*n))",
    _ANY,
    ["z != 0", "sin(pi*n) != 0"],
    source=DLMF + "10.27.4",
)
WRONSKIANS = {
    heads: _off_zero(f"Wronskian of {' and '.join(dict.fromkeys(heads))}", text, place)
    for heads, text, place in (
        (("besseli", "besselk"), "besseli(n, z)*besselk(n + 1, z) + besseli(n + 1, z)*besselk(n, z) == 1/z", "10.28.2"),
        (
            ("besseli", "besseli"),
            "besseli(n, z)*besseli(-n - 1, z) - besseli(n + 1, z)*besseli(-n, z) == -2*sin(pi*n)/(pi*z)",
            "10.28.1",
        ),
        (
            ("besselj", "besselj"),
            "besselj(n + 1, z)*besselj(-n, z) + besselj(n, z)*besselj(-n - 1, z) == -2*sin(pi*n)/(pi*z)",
            "10.5.1",
        ),
    )
}
J_BOUNDED = formula(
    "bound on besselj", "Abs(besselj(n, x)) <= 1", {"n": "[0, oo)", "x": "[0, oo)"}, source=DLMF + "10.14.1"
)


@rule(*BESSEL)
def _bessel(case: Case, node: Call) -> Term | None:
    order, z = map(case.normal, node.args)
    regular = node.head != "besselk" and (case.is_integer(order) or case.knows(call("re", order.expr()), ">"))
    if node.head == "besselk":
        (case.take_nonzero if case.trusts(node) else case.require_nonzero)(z)
    elif not regular and not case.trusts(node) and not case.knows(order, ">="):
        case.require_nonzero(z)
    if z.is_zero:
        return case.number(int(case.decide(order, "==")))
    if order.constant is not None and order.constant < 0 and _has_mirror(case, node.head, order):
        return case.normal(case.apply(MIRRORS[node.head], n=order, z=z))
    return None


def _has_mirror(case: Case, head: str, order: Term) -> bool:
    return head == "besselk" or case.is_integer(order)


@traits(*BESSEL)
def _bessel_traits(case: Case, atom: Atom) -> Traits:
    (order, z), value = atom.args, case.term(atom)
    whole = case.is_integer(order) and atom.head != "besselk"
    if not (case.is_real(order) and case.is_real(z) and (whole or case.knows(z, ">="))):
        return Traits()
    if atom.head == "besselk":
        return Traits(real=True, nonzero=True, bounds=[(value, ">")])
    if atom.head == "besselj":
        return Traits(real=True, bounds=[(1 - value, ">="), (1 + value, ">=")] * (whole or case.knows(order, ">=")))
    # Every term of the series has the sign of z^order.
    if order.is_zero:
        return Traits(real=True, nonzero=True, bounds=[(value - 1, ">" if case.knows(z, "!=") else ">=")])
    if case.knows(z, ">=") and (whole or case.knows(order + 1, ">")):
        strict = case.knows(z, ">")
        return Traits(real=True, nonzero=strict, bounds=[(value, ">" if strict else ">=")])
    return Traits(real=True)


@partial(*BESSEL)
def _slope(case: Case, node: Call, position: int) -> Expr | None:
    if position == 0:
        return None
    case.use(SLOPES[node.head])
    return right_side(SLOPES[node.head], n=node.args[0], z=node.args[1])


@identity(*BESSEL, order=10)
def _mirrored(case: Case, term: Term) -> Term | None:
    """Orders n and -n + 1, say, become n and n - 1."""
    atoms = atoms_of(term, *BESSEL)
    for atom in atoms:
        order, z = atom.args
        if order.constant is None and leads_with_minus(order) and _has_mirror(case, atom.head, order):
            if any(other.head == atom.head and (other.args[0] + order).integer is not None for other in atoms):
                return rewritten(term, atom, case.apply(MIRRORS[atom.head], n=order, z=z), "By symmetry in the order,")
    return None


@identity(*BESSEL, order=12)
def _by_recurrence(case: Case, term: Term) -> Term | None:
    return lowered(case, [term], RECURRENCES)[0]


@identity("besselk", order=13)
def _across_zero(case: Case, term: Term) -> Term | None:
    """K(2/3) is K(-2/3), so K(4/3) and K(1/3) give it."""
    for atom in atoms_of(term, "besselk"):
        order, z = atom.args
        if order.constant is not None and order.constant > 1:
            return rewritten(term, atom, case.apply(RECURRENCES["besselk"], n=order - 1, z=z), "By the recurrence,")
    return None


@identity(*BESSEL, order=14)
def _by_wronskian(case: Case, term: Term) -> Term | None:
    atoms = atoms_of(term, *BESSEL)
    for one in atoms:
        for other in atoms:
            lemma = WRONSKIANS.get((one.head, other.head))
            gap = other.args[0] + one.args[0] * (1 if one.head == other.head else -1)
            if lemma is None or gap.integer is None or not one.args[1].equals(other.args[1]):
                continue
            if one.head == other.head and case.is_integer(one.args[0]):
                continue
            value = case.apply(lemma, n=one.args[0], z=one.args[1])
            product = substitute(lemma.formulas[0].goals[0].statement.args[0], _point(one))
            reduced, relation = lowered(case, [term, case.normal(product - value)], RECURRENCES)
            if not relation.is_zero and (reduced.num % relation.num).is_zero():
                case.note("What remains is a multiple of the Wronskian relation", product, value)
                return case.number(0)
    return None


def _point(atom: Atom) -> dict[str, Expr]:
    return {"n": atom.args[0].expr(), "z": atom.args[1].expr()}


@identity("besselk", order=50)
def _k_by_i(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "besselk"):
        order, z = atom.args
        if order.constant == Fraction(1, 2) or atoms_of(term, "besseli", "besselj", "hyper"):
            if case.knows(call("sin", PI * order.expr()), "!="):
                return rewritten(term, atom, case.apply(K_BY_I, n=order, z=z), "By definition,")
    return None


@identity("besseli", "besselj", order=11)
def _rotated(case: Case, term: Term) -> Term | None:
    """Apart from the factor z^n, the series of I is in z^2 and that of J is the same in -z^2."""
    for other, atom in combinations(atoms_of(term, "besseli", "besselj"), 2):
        (order, z), w = atom.args, other.args[1]
        if not z.equals(w) and (z * z).equals(w * w if atom.head == other.head else -w * w):
            case.require_nonzero(z)
            case.use(SERIES[atom.head], SERIES[other.head])
            value = (
                power(case, z, order) * power(case, w, -order) * case.normal(call(other.head, order.expr(), w.expr()))
            )
            return rewritten(term, atom, value, "By the series,")
    return None


@identity("besseli", "besselj", order=52)
def _by_series(case: Case, term: Term) -> Term | None:
    """This also leads to the elementary forms of half-integer orders."""
    for atom in atoms_of(term, "besseli", "besselj"):
        order, z = atom.args
        if atoms_of(term, "hyper") or (order + Fraction(1, 2)).integer is not None:
            scale = case.number(1)
            if case.is_integer(order) and not case.decide(order, ">="):
                case.use(MIRRORS[atom.head])
                scale, order = power(case, case.number(1 if atom.head == "besseli" else -1), order), -order
            if off_poles(case, order + 1):
                value = scale * case.normal(case.apply(SERIES[atom.head], n=order, z=z))
                return rewritten(term, atom, value, "By its series,")
    return None
