"""The reflection and multiplication formulas, between gamma functions whose arguments they relate."""

from __future__ import annotations

from fractions import Fraction
from math import prod

from mm1sym.language.tree import PI, call
from mm1sym.proof.forms.gamma import HEAD, MULTIPLICATION, reciprocal_gamma
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, pairs_of, rewritten

REFLECTION = formula(
    "Euler's reflection formula",
    "1/gamma(z) == sin(pi*z)*gamma(1 - z)/pi",
    {"z": "complex"},
    ["1/gamma(1 - z) != 0"],
    source=DLMF + "5.5.3",
)


@identity(HEAD, order=40)
def _reflected(case: Case, term: Term) -> Term | None:
    pairs = [
        (atom, other) for atom, other in pairs_of(term, HEAD) if (atom.args[0] + other.args[0]).integer is not None
    ]
    for atom, _ in pairs:
        z = atom.args[0]
        if not case.is_integer(z) and case.knows(mirror := reciprocal_gamma(case, 1 - z), "!="):
            case.use(REFLECTION)
            value = case.normal(call("sin", PI * z.expr()) / PI).over(mirror)
            return rewritten(term, atom, value, "By the reflection formula,")
    # Neither factor need be nonzero for their product to be a sine.
    for atom, _ in pairs:
        z = atom.args[0]
        relation = reciprocal_gamma(case, 1 - z) * case.term(atom) - case.normal(call("sin", PI * z.expr()) / PI)
        if not relation.is_zero and (case.ring.reduce(term.num) % relation.num).is_zero():
            case.use(REFLECTION)
            case.note("What remains vanishes by the reflection formula.")
            return case.number(0)
    for atom, other in pairs:
        if not case.is_integer(z := atom.args[0]) and case.knows(case.term(other), "!="):
            case.require_nonzero(reciprocal_gamma(case, 1 - z).over(case.term(other)))
    return None


def _multiplied(case: Case, argument: Term, m: int) -> tuple[Term, list[Term]]:
    """1/gamma(argument) as a scale and m factors 1/gamma."""
    case.use(MULTIPLICATION)
    scale = case.normal(call("Pow", m, (Fraction(1, 2) - argument).expr()) * (2 * PI) ** Fraction(m - 1, 2))
    return scale, [reciprocal_gamma(case, (argument + k) / m) for k in range(m)]


@identity(HEAD, order=42)
def _by_multiplication(case: Case, term: Term) -> Term | None:
    for atom, other in pairs_of(term, HEAD):
        z, small = atom.args[0], other.args[0]
        for m in (2, 3, 4) if z.constant is None else ():
            if (z - m * small).integer is not None or (z + m * small).integer is not None:
                scale, factors = _multiplied(case, z, m)
                return rewritten(term, atom, prod(factors, start=scale), "By the multiplication formula,")
    # Among constants, those with an even denominator and in (1/2, 1) or with twice an odd one are given by others.
    for atom in atoms_of(term, HEAD):
        z = atom.args[0]
        if z.constant is not None and z.constant.denominator % 2 == 0 and z.constant.denominator > 4:
            if z.constant.denominator % 4 == 2 or z.constant % 1 > Fraction(1, 2):
                scale, (_, partner) = _multiplied(case, 2 * z, 2)
                value = reciprocal_gamma(case, 2 * z) / (scale * partner)
                return rewritten(term, atom, value, "By the duplication formula,")
    return None
