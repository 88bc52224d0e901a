"""erf, erfc and the incomplete gamma functions, all by way of lowergamma's series."""

from __future__ import annotations

from mm1sym.language.tree import Call, Expr, call
from mm1sym.proof.forms.arithmetic import numeric_bounds
from mm1sym.proof.forms.derivatives import partial
from mm1sym.proof.forms.gamma import off_poles
from mm1sym.proof.forms.powers import comparison
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, leads_with_minus, pairs_of, rewritten

INCOMPLETE = ("lowergamma", "uppergamma")
_ANY = {"a": "complex", "z": "complex"}

ERF_SERIES = formula(
    "series of erf", "erf(z) == 2*z*hyper([1/2], [3/2], -z^2)/sqrt(pi)", {"z": "complex"}, source=DLMF + "7.6.1"
)
LOWER_SERIES = formula(
    "series of lowergamma",
    "lowergamma(a, z) == z^a*hyper([a], [a + 1], -z)/a",
    _ANY,
    ["1/gamma(a) != 0"],
    source=DLMF + "8.5.1",
)
COMPLEMENT = formula(
    "the incomplete gamma functions add up to gamma",
    "uppergamma(a, z) == gamma(a) - lowergamma(a, z)",
    _ANY,
    ["1/gamma(a) != 0"],
    source=DLMF + "8.2.3",
)
RECURRENCES = {
    head: formula(
        f"recurrence of {head}",
        f"{head}(a + 1, z) == a*{head}(a, z) {sign} z^a*exp(-z)",
        _ANY,
        source=DLMF + place,
    )
    for head, sign, place in (("lowergamma", "-", "8.8.1"), ("uppergamma", "+", "8.8.2"))
}


@rule("erfc")
def _complement(case: Case, node: Call) -> Term:
    return 1 - case.normal(call("erf", node.args[0]))


@rule("erf")
def _odd(case: Case, node: Call) -> Term | None:
    z = case.normal(node.args[0])
    if z.is_zero:
        return z
    return -case.atom("erf", -z) if leads_with_minus(z) else None


@traits("erf")
def _erf_traits(case: Case, atom: Atom) -> Traits:
    (z,), value = atom.args, case.term(atom)
    if not case.is_real(z):
        return Traits()
    bounds = [(1 - value, ">"), (1 + value, ">"), *comparison(value, case.signs(z)), *numeric_bounds(case, atom)]
    return Traits(real=True, nonzero=case.knows(z, "!="), bounds=bounds)


@rule(*INCOMPLETE)
def _incomplete(case: Case, node: Call) -> Term | None:
    a, z = map(case.normal, node.args)
    if not case.trusts(node) and not case.knows(call("re", a.expr()), ">"):
        case.require_nonzero(z)
        if node.head == "lowergamma" and not off_poles(case, a):
            raise Stuck("lowergamma may be at a pole")
    if z.is_zero and case.knows(call("re", a.expr()), ">"):
        return z if node.head == "lowergamma" else case.normal(call("gamma", a.expr()))
    return None


@traits(*INCOMPLETE)
def _incomplete_traits(case: Case, atom: Atom) -> Traits:
    (a, z), value = atom.args, case.term(atom)
    if not (case.is_real(a) and case.knows(z, ">=")):
        return Traits()
    if atom.head == "uppergamma" or case.knows(a, ">"):
        strict = atom.head == "uppergamma" or case.knows(z, ">")
        return Traits(real=True, nonzero=strict, bounds=[(value, ">" if strict else ">=")])
    return Traits(real=True)


@partial(*INCOMPLETE)
def _slope(case: Case, node: Call, position: int) -> Expr | None:
    a, z = node.args
    density = z ** (a - 1) * call("exp", -z)
    return None if position == 0 else density if node.head == "lowergamma" else -density


@identity(*INCOMPLETE, order=12)
def _by_recurrence(case: Case, term: Term) -> Term | None:
    for atom, other in pairs_of(term, *INCOMPLETE):
        a, z = atom.args
        if z.equals(other.args[1]) and 0 < ((a - other.args[0]).integer or 0) <= 12:
            return rewritten(term, atom, case.apply(RECURRENCES[atom.head], a=a - 1, z=z), "By the recurrence,")
    return None


@identity("uppergamma", order=20)
def _by_complement(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "uppergamma"):
        a, z = atom.args
        related = atoms_of(term, "lowergamma", "erf", "hyper") or (2 * a).integer is not None
        if related and off_poles(case, a):
            return rewritten(term, atom, case.apply(COMPLEMENT, a=a, z=z), "By definition,")
    return None


@identity("lowergamma", "erf", order=52)
def _by_series(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "lowergamma"):
        a, z = atom.args
        if atoms_of(term, "erf", "hyper") or a.integer is not None:
            return rewritten(term, atom, case.apply(LOWER_SERIES, a=a, z=z), "By its series,")
    for atom in atoms_of(term, "erf") if atoms_of(term, "hyper") else ():
        return rewritten(term, atom, case.apply(ERF_SERIES, z=atom.args[0]), "By its series,")
    return None
