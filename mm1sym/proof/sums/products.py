"""Products: linear factors give rising factorials, powers give sums, and any other is related to those already met."""

from __future__ import annotations

from contextlib import suppress
from math import prod

from mm1sym.language.tree import Call, Expr, Symbol, call, substitute
from mm1sym.proof.forms.gamma import gamma, reciprocal_gamma
from mm1sym.proof.forms.ranges import LONGEST_RANGE, ends, over_range, part_of
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.sums.hypergeometric import LONGEST_SHIFT, Index

GAMMA_PRODUCT = principle(
    "infinite product of a rational function",
    "The product over k >= 0 of (k + a_1)...(k + a_m)/((k + b_1)...(k + b_m)) is the product of all gamma(b)/gamma(a).",
    "The sum of the a equals the sum of the b, and no b is 0 or a negative integer.",
    source="NIST Digital Library of Mathematical Functions, 5.8.5",
    instances=[Formula("Product((k + 1)^2/((k + 1/2)*(k + 3/2)), (k, 0, oo)) == gamma(1/2)*gamma(3/2)", {})],
)


@rule("Product", order=60)
def _closed_form(case: Case, node: Call) -> Term | None:
    lower, upper = ends(case, node)
    if lower is None or (upper is not None and ((upper - lower).integer or LONGEST_RANGE) < LONGEST_RANGE):
        return None
    if upper is not None and not case.decide(upper - lower + 1, ">"):
        return case.number(1)
    with over_range(case, node) as (symbol, body):
        index, rational, powers = Index(case, symbol), case.normal(body), []
        for factor, count in rational.factors()[1]:
            if not index.is_rational(factor):
                if upper is None or (power := _of_power(case, factor, symbol, node)) is None:
                    return None
                powers.append(power**count)
                rational = rational.over(factor**count) if count > 0 else rational * factor**-count
        ratio = index.factored(rational)
    if any(index.degree(factor) != 1 for factor in ratio.above + ratio.below):
        return None
    above, below = ([factor - index.term + lower for factor in side] for side in (ratio.above, ratio.below))
    for term in (ratio.constant, *above, *below):
        case.require_defined(term)
    if upper is None:
        return _infinite(case, node, ratio.constant, above, below)
    length = (upper - lower + 1).expr()
    top, bottom = (index.product(case.normal(call("rf", a.expr(), length)) for a in side) for side in (above, below))
    case.take_nonzero(bottom)  # each of its factors is a divisor of one term
    value = prod(map(case.normal, powers), start=case.normal(ratio.constant.expr() ** length) * top.over(bottom))
    case.note("Factor by factor,", node, value)
    return value


def _of_power(case: Case, factor: Term, index: Symbol, node: Call) -> Expr | None:
    """The product of one atom b^e(k), as b to the sum of the exponents."""
    atom = factor.atom
    if atom is None or atom.head not in ("Pow", "exp", "sign"):
        return None
    exponent = call("Sum", atom.args[-1].expr(), index, *node.args[2:])
    if atom.head != "Pow":
        return call("exp", exponent) if atom.head == "exp" else call("Pow", -1, exponent)
    safe = case.knows(atom.args[0], "!=") or case.knows(atom.args[1], ">=")
    return atom.args[0].expr() ** exponent if safe and index.name not in atom.args[0].free else None


def _infinite(case: Case, node: Call, constant: Term, above: list[Term], below: list[Term]) -> Term | None:
    if constant.constant != 1 or len(above) != len(below) or not (sum(above, constant) - sum(below)).equals(1):
        return None
    case.use(GAMMA_PRODUCT)
    value = prod(
        (gamma(case, b) * reciprocal_gamma(case, a) for a, b in zip(above, below, strict=True)), start=constant
    )
    case.note("The zeros and the poles of the factor give", node, value)
    return value


@rule("Product", order=78)
def _by_a_shorter_one(case: Case, node: Call) -> Term | None:
    lower, upper = ends(case, node)
    for atom in case.atoms("Product") if lower is not None and upper is not None else ():
        assert isinstance(atom.expr, Call) and lower is not None and upper is not None
        with suppress(Stuck), case.attempt():
            first, last = ends(case, atom.expr)
            if first is None or last is None or atom.expr == node:
                continue
            gaps = [(first - lower).integer, (upper - last).integer]
            if all(gap is not None and 0 <= gap <= LONGEST_SHIFT for gap in gaps) and _same(case, atom.expr, node):
                if case.decide(last - first + 1, ">="):
                    head = part_of(case, node, lower.expr(), (first - 1).expr())
                    return case.normal(head * part_of(case, node, (last + 1).expr(), upper.expr())) * case.term(atom)
    return None


def _same(case: Case, shorter: Call, longer: Call) -> bool:
    with suppress(Split), over_range(case, shorter) as (index, body):
        other = substitute(longer.args[0], dict.fromkeys(longer.args[1].free, index))
        return body == other or case.normal(case.body(longer, index)).equals(case.normal(body))
    return False
