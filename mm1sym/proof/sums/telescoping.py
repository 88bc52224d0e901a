"""Expresses a sum by sums of known value and a part that telescopes.

The certificate is checked on a core of the range that is free of its poles. The terms outside the core are written
out, so nothing is assumed about the summand at or beyond its limits.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

from mm1sym.language.claims import Domain
from mm1sym.language.tree import INFINITY, OVER_INTEGERS, Call, Expr, Symbol, call, substitute
from mm1sym.proof.forms.ranges import ends
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.opaque import may_be_infinite
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.sums.gosper import gosper
from mm1sym.proof.sums.growth import summable, vanishes
from mm1sym.proof.sums.hypergeometric import Piece, pieces

MARGINS = ((0, 0), (0, 1), (1, 0), (1, 1), (2, 2), (4, 4))


@dataclass(frozen=True)
class Stretch:
    """A sum from an integer to an integer, or to oo if `upper` is None. `trusted`: its terms are defined."""

    body: Expr
    index: Symbol
    lower: Term
    upper: Term | None
    trusted: bool = False

    @staticmethod
    def of(case: Case, node: Call) -> Stretch | None:
        (lower, upper), index = ends(case, node), node.args[1]
        assert isinstance(index, Symbol)
        return None if lower is None else Stretch(node.args[0], index, lower, upper, case.trusts(node))

    @property
    def node(self) -> Call:
        upper = INFINITY if self.upper is None else self.upper.expr()
        return call("Sum", self.body, self.index, self.lower.expr(), upper)

    @contextmanager
    def inside(self, case: Case) -> Iterator[Symbol]:
        upper = None if self.upper is None else self.upper.expr()
        with case.bind(self.index, Domain("integer", self.lower.expr(), upper, True, True)) as index:
            yield index

    def at(self, case: Case, point: Expr) -> Expr:
        """The term at a point of the range."""
        body = substitute(self.body, {self.index.name: point})
        if self.trusted:
            case.trust(body)
        return body

    def part(self, case: Case, lower: Term, upper: Term | None) -> Term:
        """The sum over a part of the range."""
        node = replace(self, lower=lower, upper=upper).node
        if self.trusted:
            case.trust(node)
        return case.normal(node)

    def outside(self, case: Case, core: Stretch) -> Term:
        """The sum of the terms that lie outside a core of the range."""
        head = self.part(case, self.lower, core.lower - 1)
        return head if core.upper is None else head + self.part(case, core.upper + 1, self.upper)

    def moved(self, case: Case, offset: Term, sign: int = 1) -> Stretch:
        """The same terms, in a new index k for which the old one is sign*k + offset. Only a finite sum is reversed."""
        index = case.fresh("k") if self.index.name in offset.free else self.index
        body = substitute(self.body, {self.index.name: (index if sign > 0 else -index) + offset.expr()})
        if sign > 0:
            upper = None if self.upper is None else self.upper - offset
            return Stretch(body, index, self.lower - offset, upper, self.trusted)
        assert self.upper is not None
        return Stretch(body, index, offset - self.upper, offset - self.lower, self.trusted)


@dataclass(frozen=True)
class Known:
    """A sum whose value is found only if it is needed. `convergent`: finding the value shows it to be finite."""

    stretch: Stretch
    value: Callable[[], Term]
    convergent: bool = False


def telescope(case: Case, target: Stretch, knowns: Sequence[Known] = ()) -> Term | None:
    """The value of the target, or None if it is not a combination of the known sums and a telescoping one."""
    with _core(case, target, knowns).inside(case) as index:
        found = _search(case, index, target, knowns)
    if found is None:
        return None
    certificate, used = found
    values = []
    for weight, known in used:
        case.require_defined(weight)
        values.append(known.value())
    if certificate is not None:
        case.require_nonzero(certificate.index.factored(certificate.rational.denominator).constant)
    core = _free_of_poles(case, _core(case, target, [known for _, known in used]), target, certificate, used)
    if core.upper is not None and not case.decide(core.upper - core.lower + 1, ">="):
        return _few_terms(case, target)
    total = target.outside(case, core)
    for (weight, known), value in zip(used, values, strict=True):
        total += weight * (value - known.stretch.outside(case, core))
    if certificate is not None and not certificate.rational.is_zero:
        primitive = certificate.term
        end = _limit(case, core, certificate) if core.upper is None else case.at(primitive, index, core.upper + 1)
        total += end - case.at(primitive, index, core.lower)
        rest = "Up to multiples of the sums just named, the" if used else "The"
        case.note(f"{rest} term is G({index.name} + 1) - G({index.name}), where G is", primitive)
    case.note("With the terms at the ends of the range, this gives" if certificate else "So", target.node, total)
    return total


def _core(case: Case, target: Stretch, knowns: Sequence[Known]) -> Stretch:
    lower, upper = target.lower, target.upper
    for stretch in (known.stretch for known in knowns):
        if not case.knows(stretch.lower - lower, "<=") and case.decide(stretch.lower - lower, ">="):
            lower = stretch.lower
        if upper is not None and stretch.upper is not None and case.decide(stretch.upper - upper, "<"):
            upper = stretch.upper
    return replace(target, lower=lower, upper=upper)


Used = list[tuple[Term, Known]]


def _search(case: Case, index: Symbol, target: Stretch, knowns: Sequence[Known]) -> tuple[Piece | None, Used] | None:
    term, others = case.normal(target.at(case, index)), []
    for known in knowns:
        with suppress(Stuck, Split), case.attempt():
            others.append((case.normal(known.stretch.at(case, index)), known))
    found = pieces(case, term, index)
    if found is None or len(found) != 1:
        return _search_without_certificate(case, index, term, others, infinite=target.upper is None)
    (piece,), similar = found, []
    for other, known in others:
        rational = other.over(piece.kernel)
        if piece.index.is_rational(rational) and not rational.is_zero:
            if target.upper is not None or known.convergent or summable(replace(piece, rational=rational)):
                similar.append((rational, known))
    solution = gosper(piece, [rational for rational, _ in similar])
    if solution is None:
        return _search_without_certificate(case, index, term, others, infinite=True) if target.upper is None else None
    return solution[0], [(w, known) for w, (_, known) in zip(solution[1], similar, strict=True) if not w.is_zero]


def _search_without_certificate(
    case: Case, index: Symbol, term: Term, others: Used, *, infinite: bool
) -> tuple[None, Used] | None:
    """A series that may diverge is related to just one other, by a nonzero factor, so that no oo - oo arises."""
    moving = [atom for atom in case.ring.atoms if index.name in atom.free]
    safe = [pair for pair in others if not infinite or pair[1].convergent]
    for group in (safe, *[[pair] for pair in others if infinite and not pair[1].convergent]):
        weights = combination(term + 0, [other + 0 for other, _ in group], moving) if group else None
        if weights is not None and (group is safe or case.knows(weights[0], "!=")):
            return None, [(w, known) for w, (_, known) in zip(weights, group, strict=True) if not w.is_zero]
    return None


def _free_of_poles(case: Case, core: Stretch, target: Stretch, certificate: Piece | None, used: Used) -> Stretch:
    """The largest part of the core on which the certificate is defined and does what it should."""
    for below, above in MARGINS if certificate else MARGINS[:1]:
        if core.upper is None and below != above:
            continue
        part = replace(core, lower=core.lower + below, upper=None if core.upper is None else core.upper - above)
        with suppress(Stuck), part.inside(case) as index:
            error = case.normal(target.at(case, index))
            for weight, known in used:
                error -= weight * case.normal(known.stretch.at(case, index))
            if certificate is not None:
                require_same_name(certificate.index.symbol, index)
                error -= case.at(certificate.term, index, index + 1) - case.at(certificate.term, index, index)
            if error.is_zero:
                return part
    raise Stuck("a certificate of summation may have a pole within the range")


def require_same_name(old: Symbol, new: Symbol) -> None:
    """A term is carried from one scope to the next only if the index keeps its name."""
    if old != new:
        raise Stuck("the index of a sum has been renamed")


def _few_terms(case: Case, target: Stretch) -> Term:
    assert target.upper is not None
    count = 0
    while not case.decide(target.upper - target.lower + 1 - count, "<="):
        count += 1
    return target.part(case, target.lower, target.lower + count - 1)


def _limit(case: Case, core: Stretch, certificate: Piece) -> Term:
    index, rational = certificate.index, certificate.rational
    with core.inside(case):
        if vanishes(certificate):
            return case.number(0)
        if certificate.kernel.constant == 1 and index.degree(rational) == 0:
            return index.coefficients(rational.numerator)[-1] / index.coefficients(rational.denominator)[-1]
    with suppress(Stuck), case.attempt():
        limit = case.normal(call("Limit", certificate.term.expr(), index.symbol, INFINITY, OVER_INTEGERS))
        if not any(may_be_infinite(atom.expr) for atom in limit.atoms):
            return limit
    raise Stuck(f"the series may diverge, since {shown(certificate.term)} is not known to have a limit")
