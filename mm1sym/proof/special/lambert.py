"""Lambert's W, the inverse of w exp(w)."""

from __future__ import annotations

from collections.abc import Iterator

from mm1sym.language.tree import PI, Call, Expr, call
from mm1sym.proof.forms.derivatives import partial
from mm1sym.proof.forms.exponential import exponential
from mm1sym.proof.forms.powers import comparison
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, rewritten

LAMBERT = principle(
    "Lambert's function",
    "LambertW(z, k) is a solution w of w exp(w) = z. A real solution is on branch 0 if w >= -1 and on branch -1 if "
    "w <= -1, and one with re(w) >= 0 and -pi/2 < im(w) <= pi/2 is on branch 0.",
    "z is not 0 unless k is.",
    source=DLMF + "4.13",
    instances=[
        Formula("LambertW(z, k)*exp(LambertW(z, k)) == z", {"z": "complex", "k": "integer [-2, 2]"}),
        Formula("LambertW(w*exp(w)) == w", {"w": "(-1, 20)"}),
        Formula("LambertW(w*exp(w), -1) == w", {"w": "(-20, -1)"}),
        Formula("LambertW((x + I*y)*exp(x + I*y)) == x + I*y", {"x": "[0, 5]", "y": "[-3/2, 3/2]"}),
    ],
)


@rule("LambertW")
def _lambert(case: Case, node: Call) -> Term | None:
    z, *rest = map(case.normal, node.args)
    branch = rest[0] if rest else case.number(0)
    if rest and case.knows(branch, "!=") and case.trusts(node):
        case.take_nonzero(z)
    elif not branch.is_zero and case.decide(z, "==") and not case.decide(branch, "=="):
        raise case.undefined(node, "only the principal branch has a value at 0")
    if branch.is_zero and z.is_zero:
        return z
    for w in _guesses(case, z) if branch.constant in (0, -1) else ():
        if (w * exponential(case, w)).equals(z) and _on_branch(case, w, branch.is_zero):
            case.use(LAMBERT)
            return w
    return case.atom("LambertW", z) if branch.is_zero else None


def _guesses(case: Case, z: Term) -> Iterator[Term]:
    """z over its exponential factors, a multiple of a logarithm in it, and the solution of w exp(w) = -pi/2."""
    exponent = case.number(0)
    for factor, multiplicity in z.factors()[1]:
        if (atom := factor.atom) and atom.head == "exp":
            exponent += multiplicity * atom.args[0]
        elif any(part.head == "log" for part in factor.atoms) and multiplicity == 1:
            yield from (factor * weight for weight in (1, -1, 2, -2))
    if not exponent.is_zero:
        yield from (exponent, z.over(exponential(case, exponent)))
    if [atom.head for atom in z.atoms] == ["pi"]:
        yield -z * case.normal(Call("I"))


def _on_branch(case: Case, w: Term, principal: bool) -> bool:
    if case.is_real(w) or not principal:
        tests = (w + 1, exponential(case, w) - exponential(case, case.number(-1))) if case.is_real(w) else ()
        return any(case.knows(test, ">=" if principal else "<=") for test in tests)
    height = call("im", w.expr())
    # The lower edge is left out: -I pi/2 is the value of branch -1 at -pi/2.
    within = case.knows(PI - 2 * height, ">=") and case.knows(PI + 2 * height, ">")
    return within and case.knows(call("re", w.expr()), ">=")


@traits("LambertW")
def _lambert_traits(case: Case, atom: Atom) -> Traits:
    (z, *branch), value = atom.args, case.term(atom)
    nonzero = bool(branch and case.knows(branch[0], "!=")) or case.knows(z, "!=")
    if not case.is_real(z):
        return Traits(nonzero=nonzero)
    margin = z if case.knows(z, ">") else z + exponential(case, case.number(-1))
    if not case.knows(margin, ">="):
        return Traits(nonzero=nonzero)
    strict = ">" if case.knows(margin, ">") else ">="
    if not branch:
        return Traits(real=True, nonzero=nonzero, bounds=[(value + 1, strict), *comparison(value, case.signs(z))])
    lowest = branch[0].constant == -1 and case.knows(z, "<")
    return Traits(real=lowest, nonzero=nonzero, bounds=[(-1 - value, strict)] * lowest)


@partial("LambertW")
def _slope(case: Case, node: Call, position: int) -> Expr | None:
    case.use(LAMBERT)
    return None if position else call("exp", -node) / (1 + node)


@identity("exp", order=15)
def _by_definition(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "exp"):
        if (inner := atom.args[0].atom) is not None and inner.head == "LambertW":
            case.require_nonzero(inner.args[0])
            case.use(LAMBERT)
            return rewritten(term, atom, inner.args[0].over(atom.args[0]), "By definition,")
    return None


@identity("log", order=15)
def _of_logarithm(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "log"):
        (w,) = atom.args
        if (inner := w.atom) is not None and inner.head == "LambertW" and case.knows(w, ">"):
            case.use(LAMBERT)
            return rewritten(term, atom, case.normal(call("log", inner.args[0].expr())) - w, "By definition,")
    return None
