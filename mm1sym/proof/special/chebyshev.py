"""Chebyshev polynomials of an argument that is itself a Chebyshev polynomial, a sine or an algebraic number."""

from __future__ import annotations

from mm1sym.language.tree import PI, Call, call, heads
from mm1sym.proof.forms.chebyshev import CHEBYSHEV
from mm1sym.proof.forms.exponential import exponential
from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.special.rewriting import atoms_of, identity, rewritten
from mm1sym.proof.special.transformations import any_square_root

KINDS = ("chebyshevt", "chebyshevu")


@rule(*KINDS, order=40)
def _of_sine_or_surd(case: Case, node: Call) -> Term | None:
    order, x = map(case.normal, node.args)
    n, first_kind = order + int(node.head == "chebyshevu"), node.head == "chebyshevt"
    if n.constant is not None or not case.is_integer(n):
        return None
    if (atom := x.atom) is not None and atom.head == "sin" or x.is_zero:
        case.use(CHEBYSHEV)
        angle = PI / 2 - atom.args[0].expr() if atom else PI / 2
        return case.normal(
            call("cos", n.expr() * angle) if first_kind else call("sin", n.expr() * angle) / call("sin", angle)
        )
    if x.free or x.constant in (-1, 1) or heads(case.statement).isdisjoint(("fibonacci", "GoldenRatio")):
        return None
    case.use(CHEBYSHEV)
    root = any_square_root(case, x * x - 1)
    up, down = power(case, x + root, n), power(case, x + root, -n)
    return (up + down) / 2 if first_kind else (up - down) / (2 * root)


@identity(*KINDS, order=22)
def _composed(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, *KINDS):
        inner, n = atom.args[1].atom, atom.args[0] + int(atom.head == "chebyshevu")
        if inner is None or inner.head != "chebyshevt" or not inner.args[1].den.is_one():
            continue
        if not (case.is_integer(n) and case.is_integer(inner.args[0])):
            continue
        m, x = (part.expr() for part in inner.args)
        cosine, sine = call("chebyshevt", n.expr() * m, x), call("chebyshevu", n.expr() * m - 1, x)
        first = call("chebyshevu", m - 1, x)
        case.use(CHEBYSHEV)
        if atom.head == "chebyshevt":
            return rewritten(term, atom, cosine, "The angles multiply:")
        # No division is needed if the factor is there already.
        relation = case.normal(first) * case.term(atom) - case.normal(sine)
        if (term.num % relation.num).is_zero():
            case.note("The angles multiply:", first * atom.expr, sine)
            return case.number(0)
        return rewritten(term, atom, sine / first, "The angles multiply:")
    return None


@identity("Pow", order=56)
def _of_related_bases(case: Case, term: Term) -> Term | None:
    """Whole powers of bases that are rational multiples of powers of each other, as are 3 + sqrt(5) and 1 + sqrt(5)."""
    atoms = [atom for atom in atoms_of(term, "Pow") if not atom.args[0].free and case.is_integer(atom.args[1])]
    for atom in reversed(atoms):
        for other in atoms if len(atom.args[0].num) > 1 else ():
            base = other.args[0]
            for count in (1, 2, 3, -1, -2, -3) if other is not atom and len(base.num) > 1 else ():
                product = atom.args[0] * base**-count if count < 0 else atom.args[0] * _conjugate(base) ** count
                if product.constant and (norm := (base * _conjugate(base)).constant):
                    scale = product if count < 0 else product / norm**count
                    value = power(case, scale, atom.args[1]) * power(case, base, count * atom.args[1])
                    return rewritten(term, atom, value, "The bases are related:")
    return None


@identity("exp", order=56)
def _with_rational_divisor(case: Case, term: Term) -> Term | None:
    """exp(1/(x + sqrt(x^2 - 1))) is exp(x - sqrt(x^2 - 1))."""
    for atom in atoms_of(term, "exp"):
        exponent, divisor = atom.args[0], atom.args[0].denominator
        if divisor.atoms and (divisor * _conjugate(divisor)).constant:
            value = exponential(case, exponent.numerator * _conjugate(divisor) / (divisor * _conjugate(divisor)))
            return rewritten(term, atom, value, "With a rational divisor,")
    return None


def _conjugate(value: Term) -> Term:
    root = value.atoms[-1]
    return Term(value.case, value.case.ring.replace(value.num, root, -root.poly))
