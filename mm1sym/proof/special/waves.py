"""De Moivre's formula, binomial sums of sines and cosines, and the angles pi/5, pi/8 and pi/10."""

from __future__ import annotations

from fractions import Fraction

from mm1sym.language.claims import Domain
from mm1sym.language.tree import IMAGINARY_UNIT, PI, ZERO, Call, Expr, Symbol, call, heads, substitute
from mm1sym.proof.forms.derivatives import plus
from mm1sym.proof.forms.exponential import exponential
from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.bessel_sums import line
from mm1sym.proof.special.factors import expanded
from mm1sym.proof.special.rewriting import atoms_of, identity, rewritten
from mm1sym.proof.sums.classical import BINOMIAL_THEOREM

RADICALS = {
    (head, Fraction(1, parts)): formula(f"{head}(pi/{parts})", f"{head}(pi/{parts}) == {value}", {}, source=source)
    for source in ("The regular pentagon and octagon",)
    for head, parts, value in (
        ("cos", 5, "(1 + sqrt(5))/4"),
        ("sin", 5, "sqrt(10 - 2*sqrt(5))/4"),
        ("cos", 8, "sqrt(2 + sqrt(2))/2"),
        ("sin", 8, "(sqrt(2) - 1)*sqrt(2 + sqrt(2))/2"),
        ("cos", 10, "sqrt(10 + 2*sqrt(5))/4"),
        ("sin", 10, "(sqrt(5) - 1)/4"),
    )
}


@identity("cos", "sin", order=48)
def _in_radicals(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "cos", "sin"):
        if not atom.free and (
            lemma := RADICALS.get((atom.head, atom.args[0].over(case.normal(PI)).constant or Fraction()))
        ):
            return rewritten(term, atom, case.apply(lemma), "In radicals,")
    return None


@identity("Pow", order=48)
def _by_de_moivre(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "Pow"):
        (base, exponent), unit = atom.args, case.normal(IMAGINARY_UNIT) if atoms_of(atom.args[0], "I") else None
        for angle in (n * wave.args[0] for wave in atoms_of(base, "cos", "sin") if unit for n in (1, -1, 2, -2)):
            assert unit
            for turn in (1, -1, unit, -unit) if case.is_integer(exponent) else (1,):
                principal = case.is_integer(exponent) or (
                    case.knows(PI - angle.expr(), ">=") and case.knows(PI + angle.expr(), ">")
                )
                if principal and base.equals(turn * exponential(case, unit * angle)):
                    value = power(case, turn * case.number(1), exponent) * exponential(case, unit * angle * exponent)
                    return rewritten(term, atom, value, "By de Moivre's formula,")
    return None


@identity("Sum", order=9)
def _by_binomial_theorem(case: Case, term: Term) -> Term | None:
    """A sum over the whole row of Pascal's triangle, or over the first half of it if its term is symmetric."""
    for atom in atoms_of(term, "Sum"):
        node = atom.expr
        assert isinstance(node, Call) and isinstance(stem := node.args[1], Symbol)
        body, _, low, high = node.args
        if low != ZERO or is_infinite(high) or "binomial" not in heads(body) or heads(body).isdisjoint(("cos", "sin")):
            continue
        tops = [f.args[0] for f in expanded(body, stem)[0][1] if isinstance(f, Call) and f.args[1:] == (stem,)]
        if not tops or stem.name in (top := tops[0]).free or not (case.is_integer(top) and case.knows(top, ">=")):
            continue
        gap, whole = case.normal(top - 2 * high).integer, case.normal(top - high).is_zero
        with case.bind(stem, Domain("integer", ZERO, top, True, True)) as k:
            body = substitute(body, {stem.name: k})
            if not whole and not (gap in (1, 2) and case.normal(body - substitute(body, {k.name: top - k})).is_zero):
                continue
            parts = [(scale, *_geometric(case, factors, top, k)) for scale, factors in expanded(body, k)]
        total = sum((case.normal(c) * first * _row(case, ratio, top) for c, first, ratio in parts), case.number(0))
        if not whole:
            total = (total - (case.normal(substitute(body, {k.name: high + 1})) if gap == 2 else 0)) / 2
        case.use(BINOMIAL_THEOREM)
        return rewritten(term, atom, total, "By the binomial theorem,")
    return None


def _geometric(case: Case, factors: list[Expr], top: Expr, k: Symbol) -> tuple[Term, tuple[Term, Term]]:
    """(first, (sign, exponent)) for binomial(top, k) times first*(sign*exp(exponent))^k."""
    rest = list(factors)
    if call("binomial", top, k) not in rest:
        raise Stuck("a term has no binomial coefficient")
    rest.remove(call("binomial", top, k))
    waves = [f.args[0] for f in rest if isinstance(f, Call) and f.head == "exp"]
    signs = [f.args[1] for f in rest if isinstance(f, Call) and f.head == "Pow" and case.normal(f.args[0] + 1).is_zero]
    if len(waves) + len(signs) < len(rest):
        raise Stuck("a term is not a binomial coefficient times exponentials")
    (rate, start), (step, parity), minus = line(case, plus(*waves), k), line(case, plus(*signs), k), case.number(-1)
    return exponential(case, start) * power(case, minus, parity), (power(case, minus, step), rate)


def _row(case: Case, ratio: tuple[Term, Term], top: Expr) -> Term:
    """(1 + sign*exp(rate))^top, with the factor exp(rate/2) taken out of the base."""
    (sign, rate), count = ratio, case.normal(top)
    base = exponential(case, -rate / 2) + sign * exponential(case, rate / 2)
    return exponential(case, rate * count / 2) * power(case, base, count)
