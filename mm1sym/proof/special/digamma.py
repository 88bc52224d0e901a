"""digamma and the harmonic numbers. The identities of digamma are the logarithmic derivatives of those of gamma."""

from __future__ import annotations

from fractions import Fraction

from mm1sym.language.tree import ONE, PI, Call, Expr, call
from mm1sym.proof.forms.arithmetic import numeric_bounds
from mm1sym.proof.forms.derivatives import partial
from mm1sym.proof.forms.gamma import off_poles, reciprocal_gamma
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, leads_with_minus, pairs_of, rewritten, right_side

LONGEST_SHIFT = 60
_ANY = {"z": "complex"}

SHIFT = formula("recurrence of digamma", "digamma(z + 1) == digamma(z) + 1/z", _ANY, source=DLMF + "5.5.2")
REFLECTION = formula(
    "reflection of digamma", "digamma(z) == digamma(1 - z) - pi*cos(pi*z)/sin(pi*z)", _ANY, source=DLMF + "5.5.4"
)
MULTIPLICATION = formula(
    "multiplication formula of digamma",
    "digamma(z) == log(m) + Sum(digamma((z + k)/m), (k, 0, m - 1))/m",
    {"z": "complex", "m": "integer [2, 4]"},
    source=DLMF + "5.5.9",
)
GAUSS = formula(
    "Gauss's digamma theorem",
    "digamma(p/q) == -EulerGamma - log(q) - pi/2*cos(pi*p/q)/sin(pi*p/q)"
    " + Sum(cos(2*pi*k*p/q)*log(2 - 2*cos(2*pi*k/q)), (k, 1, q - 1))/2",
    {"p": "integer [1, 11]", "q": "integer [2, 12]"},
    ["p < q"],
    source=DLMF + "5.4.19",
)
HARMONIC = formula("harmonic by digamma", "harmonic(z) == digamma(z + 1) + EulerGamma", _ANY, source=DLMF + "5.4.14")
HARMONIC_BY_ZETA = formula(
    "harmonic by zeta",
    "harmonic(z, s) == zeta(s) - zeta(s, z + 1)",
    {"z": "complex", "s": "complex"},
    ["s != 1"],
    source=DLMF + "25.11.4",
)
TRIGAMMA = formula("derivative of digamma", "Derivative(digamma(z), z) == zeta(2, z)", _ANY, source=DLMF + "25.11.12")


@rule("digamma")
def _digamma(case: Case, node: Call) -> Term | None:
    z = case.normal(node.args[0])
    if case.is_integer(z) and not case.decide(z, ">"):
        raise case.undefined(node, "digamma has a pole there")
    if not case.trusts(node) and not off_poles(case, z):
        raise Stuck(f"digamma({z}) may be at a pole")
    if (value := z.constant) is None or abs(value) > LONGEST_SHIFT:
        return None
    base = value % 1 or Fraction(1)
    if base != value:
        case.use(SHIFT)
        low, sign = min(base, value), 1 if value > base else -1
        return case.normal(call("digamma", base)) + sign * sum(1 / (low + k) for k in range(int(abs(value - base))))
    if value == 1:
        return -case.normal(Call("EulerGamma"))
    if value.denominator in (2, 3, 4, 6, 8, 12):
        return case.normal(case.apply(GAUSS, p=value.numerator, q=value.denominator))
    return None


@rule("Derivative", order=10)
def _off_the_poles(case: Case, node: Call) -> None:
    """Where a derivative of gamma or digamma is defined, so is the function."""
    body, x, _, at = node.args
    if case.trusts(node) and isinstance(body, Call) and body.head in ("gamma", "digamma") and body.args[0] == x:
        case.take_nonzero(reciprocal_gamma(case, case.normal(at)))


@rule("harmonic", order=70)
def _harmonic(case: Case, node: Call) -> Term | None:
    n, order = map(case.normal, (*node.args, ONE)[:2])
    if (count := n.integer) is not None and 0 <= count <= LONGEST_SHIFT:
        return sum((case.normal(call("Pow", k, -order.expr())) for k in range(1, count + 1)), case.number(0))
    if not case.trusts(node) and not off_poles(case, n + 1):
        raise Stuck("harmonic may be at a pole")
    return case.atom("harmonic", n) if order.constant == 1 else None


@traits("digamma")
def _digamma_traits(case: Case, atom: Atom) -> Traits:
    return Traits(real=case.is_real(atom.args[0]), bounds=numeric_bounds(case, atom))


@traits("harmonic", order=70)
def _harmonic_traits(case: Case, atom: Atom) -> Traits:
    n = atom.args[0]
    if not (all(map(case.is_real, atom.args)) and case.knows(n, ">=")):
        return Traits()
    counted = case.is_integer(n) or len(atom.args) == 1
    return Traits(real=True, bounds=[(case.term(atom), ">" if case.knows(n, ">") else ">=")] * counted)


@partial("digamma")
def _slope(case: Case, node: Call, position: int) -> Expr:
    case.use(TRIGAMMA)
    return right_side(TRIGAMMA, z=node.args[0])


@partial("harmonic")
def _harmonic_slope(case: Case, node: Call, position: int) -> Expr | None:
    case.use(HARMONIC, TRIGAMMA)
    return right_side(TRIGAMMA, z=node.args[0] + 1) if len(node.args) == 1 else None


@identity("harmonic", order=18)
def _harmonic_by_digamma(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "harmonic"):
        z, *order = atom.args
        if not order:
            case.trust(call("digamma", z.expr() + 1))
            return rewritten(term, atom, case.apply(HARMONIC, z=z), "By definition,")
        return rewritten(term, atom, case.apply(HARMONIC_BY_ZETA, z=z, s=order[0]), "By definition,")
    return None


@identity("digamma", order=20)
def _between_digammas(case: Case, term: Term) -> Term | None:
    """Each atom is defined, which keeps the new arguments off the poles as well."""
    pairs = [(atom, atom.args[0], other.args[0]) for atom, other in pairs_of(term, "digamma")]
    for atom, z, other in pairs:
        if 0 < ((z - other).integer or 0) <= LONGEST_SHIFT:
            case.trust(value := case.apply(SHIFT, z=z - 1))
            return rewritten(term, atom, value, "By the recurrence,")
    for atom, z, other in pairs:
        if (gap := (z + other).integer) is not None and gap <= 1 and leads_with_minus(z - other):
            case.trust(value := case.apply(REFLECTION, z=z))
            return rewritten(term, atom, value, "By the reflection formula,")
    for atom, z, other in pairs:
        for m in (2, 3, 4) if z.constant is None else ():
            if (z - m * other).integer is not None:
                case.trust(value := case.apply(MULTIPLICATION, z=z, m=m))
                return rewritten(term, atom, value, "By the multiplication formula,")
    for atom, z, other in pairs:
        if (z + other).integer is not None and leads_with_minus(z - other):
            case.require_nonzero(case.normal(call("sin", PI * z.expr())))
            case.trust(value := case.apply(REFLECTION, z=z))
            return rewritten(term, atom, value, "By the reflection formula,")
    return None
