"""Double sums: the order is exchanged when that gives the inner sum a closed form."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from mm1sym.language.tree import INFINITY, ONE, Call, Expr, Symbol, call, fresh_symbol, heads, substitute
from mm1sym.language.vocabulary import QUEUE
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import may_be_infinite, may_diverge, unevaluated
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Restart, Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import Note
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.sums.closed_forms import symbolic_stretch
from mm1sym.proof.sums.hypergeometric import Index
from mm1sym.proof.sums.majorants import majorant
from mm1sym.proof.sums.telescoping import Stretch

DEEPEST_EXCHANGE = 2
MANY_ATOMS = 96

REARRANGEMENT = principle(
    "rearrangement of a double series",
    "A double series has the same sum in every order.",
    "The sum of the moduli of its terms is finite in some order.",
    source="Knopp, Theory and Application of Infinite Series, section 16",
    instances=[Formula("Sum(Sum(x^n, (k, 0, n)), (n, 0, oo)) == Sum(x^k/(1 - x), (k, 0, oo))", {"x": "[-1/2, 1/2]"})],
)


@dataclass(frozen=True)
class Double:
    """The sum over `outer` of the sum over `inner`. The body of `outer` is not used."""

    outer: Stretch
    inner: Call

    @property
    def node(self) -> Call:
        return replace(self.outer, body=self.inner).node


@rule("Sum", order=70)
def _exchange(case: Case, node: Call) -> Term | None:
    active = case.memory.setdefault("exchanged sums", [])
    if not heads(node.args[0]) & {"Sum", "harmonic"} or len(active) >= DEEPEST_EXCHANGE or node.args[:2] in active:
        return None
    if any(atom.expr == node for atom in case.atoms("Sum")) or (outer := symbolic_stretch(case, node)) is None:
        return None
    if outer.upper is not None and "StepTransition" in heads(node):
        return None
    with outer.inside(case) as index:
        written = _with_an_inner_series(case, replace(outer, index=index), outer.at(case, index))
    if written and (value := _in_another_order(case, written)) is not None:
        return value
    with outer.inside(case) as index:
        term, outer = case.normal(outer.at(case, index)), replace(outer, index=index)
        atoms = [atom for atom in term.atoms_with(index.name) if atom.head in ("Sum", "harmonic")]
        groups = term.collect(atoms) if atoms else None
        if groups is None or any(sum(map(abs, powers)) != max(0, *powers) or sum(powers) > 1 for powers in groups):
            return None
        single = groups.pop((0,) * len(atoms), case.number(0))
        doubles = [_double(case, outer, weight, atoms[powers.index(1)]) for powers, weight in groups.items()]
    if outer.upper is None and len(case.ring.generators) < MANY_ATOMS:
        case.ring.layout.size = MANY_ATOMS  # it would come to this anyway, after the work had been done twice
        raise Restart
    total = case.normal(replace(outer, body=single.expr()).node) if not single.is_zero else single
    if outer.upper is None and _may_diverge(total):
        return None
    for double in doubles:
        if double is None or (value := _in_another_order(case, double)) is None:
            return None
        total += value
    return total


def _with_an_inner_series(case: Case, outer: Stretch, body: Expr) -> Double | None:
    """The sum as written: the normal form of an inner tail is a total less a head, and these diverge apart."""
    *others, last = body.args if isinstance(body, Call) and body.head == "Mul" else (body,)
    if not (isinstance(last, Call) and last.head == "Sum" and last.args[3] == INFINITY):
        return None
    if outer.index.name not in last.args[2].free or any("Sum" in heads(part) for part in (*others, last.args[0])):
        return None
    if heads(body) & set(QUEUE):
        return None
    index = fresh_symbol("j", case.variables)
    term = Call("Mul", (*others, substitute(last.args[0], dict.fromkeys(last.args[1].free, index))))
    return Double(outer, call("Sum", term, index, *last.args[2:]))


def _double(case: Case, outer: Stretch, weight: Term, atom: Atom) -> Double | None:
    index, written = fresh_symbol("j", case.variables), atom.expr
    assert isinstance(written, Call)
    if atom.head == "harmonic":
        if not (case.is_integer(atom.args[0]) and case.knows(atom.args[0], ">=")):
            return None
        written = call("Sum", 1 / index ** (*written.args, ONE)[1], index, 1, written.args[0])
    body = weight.expr() * substitute(written.args[0], dict.fromkeys(written.args[1].free, index))
    return Double(replace(outer, trusted=case.trusts(written)), call("Sum", body, index, *written.args[2:]))


def _may_diverge(term: Term) -> bool:
    return any(may_diverge(atom) for atom in term.atoms)


def _in_another_order(case: Case, double: Double) -> Term | None:
    active = case.memory["exchanged sums"]
    if (known := _as_a_known_sum(case, double)) is not None:
        return known
    for other, direct in _orders(case, double):
        active.append(other.node.args[:2])
        try:
            with case.attempt():
                finite = _closed_and_finite(case, other)
                # Finitely many convergent series may be added term by term.
                if may_be_infinite(double.node) and not (direct and finite and other.outer.upper is not None):
                    _require_absolute_convergence(case, other)
                if other.outer.trusted:
                    case.trust(other.node)
                case.note("In another order,", double.node, other.node)
                value = case.normal(other.node)
                if not any(map(_is_double, value.atoms)):
                    return value
                raise Stuck("the inner sum has no closed form")
        except Stuck:
            continue
        finally:
            active.pop()
    return None


def _as_a_known_sum(case: Case, double: Double) -> Term | None:
    """A finite double sum that has been met in the other order."""
    known = [atom for atom in case.atoms("Sum") if _is_double(atom) and atom.free == double.node.free]
    other = _exchanged(case, double) if known and not may_be_infinite(double.node) else None
    if other is None or (value := unevaluated(case, other.node)).atom not in known:
        return None
    case.note("In the other order,", double.node, value)
    return value


def _is_double(atom: Atom) -> bool:
    return isinstance(atom.expr, Call) and atom.head == "Sum" and "Sum" in heads(atom.expr.args[0])


def _closed_and_finite(case: Case, double: Double) -> bool:
    """Stuck if the inner sum has no closed form. False if it changes its form, or may be infinite."""
    outer = replace(double.outer, body=double.inner, trusted=double.outer.trusted and double.inner.args[3] != INFINITY)
    with outer.inside(case) as index, suppress(Split):
        value = case.normal(outer.at(case, index))
        if any(atom.head == "Sum" for atom in value.atoms_with(index.name)):
            raise Stuck("the inner sum has no closed form")
        return not _may_diverge(value)
    return False


def _require_absolute_convergence(case: Case, double: Double) -> None:
    mark = len(case.transcript.entries)
    with double.outer.inside(case) as outer_index:
        inner = substitute(double.inner, {double.outer.index.name: outer_index})
        assert isinstance(inner, Call)
        bound = majorant(case, inner, trusted=double.outer.trusted)
    node = replace(double.outer, body=bound, index=outer_index).node
    case.memory["exchanged sums"].append(node.args[:2])
    try:
        total = case.normal(node)
    finally:
        case.memory["exchanged sums"].pop()
    if _may_diverge(total):
        raise Stuck("the double series is not known to converge absolutely")
    case.transcript.entries[mark:] = [entry for entry in case.transcript.entries[mark:] if not isinstance(entry, Note)]
    case.use(REARRANGEMENT)
    case.note("The double series converges absolutely, since the moduli of its terms add up to at most", total)


def _orders(case: Case, double: Double) -> Iterator[tuple[Double, bool]]:
    """The plain exchange, and those after the inner index is counted from its lower limit. True for one exchange."""
    plain = _exchanged(case, double)
    yield from [(plain, True)] if plain else []
    for start in (double, plain):
        if start and start.outer.index.name in start.inner.args[2].free:
            body, index, lower, upper = start.inner.args
            moved = substitute(body, dict.fromkeys(index.free, index + lower))
            inner = call("Sum", moved, index, 0, upper if upper == INFINITY else upper - lower)
            if other := _exchanged(case, Double(start.outer, inner)):
                yield other, start is double


def _exchanged(case: Case, double: Double) -> Double | None:
    """The same pairs of indices in the other order, for inner limits that are linear or rounded linear functions."""
    outer, (body, inner_index, *limits) = double.outer, double.inner.args
    assert isinstance(inner_index, Symbol)
    lows, highs = [outer.lower.expr()], [] if outer.upper is None else [outer.upper.expr()]
    extremes: list[Term | None] = []
    with suppress(Stuck, Split), case.attempt():
        for limit, side in zip(limits, (1, -1), strict=True):
            if limit == INFINITY:
                extremes.append(None)
                continue
            slope, constant = _line(case, outer, limit, side)
            widest = outer.lower if side * slope.num.leading_coefficient() >= 0 else outer.upper
            extremes.append(widest and case.normal(substitute(limit, {outer.index.name: widest.expr()})))
            if not slope.is_zero:
                crossing = (inner_index - constant.expr()) / slope.expr()
                rising = case.knows(side * slope, ">")
                (highs if rising else lows).append(call("floor" if rising else "ceiling", crossing))
        if extremes[0] is None:
            return None
        new = Stretch(body, inner_index, extremes[0], extremes[1], outer.trusted)
        ends = [_extreme(case, new, "Max", lows), _extreme(case, new, "Min", highs)]
        return Double(new, call("Sum", body, outer.index, *ends))
    return None


def _line(case: Case, outer: Stretch, limit: Expr, side: int) -> tuple[Term, Term]:
    """The slope and the constant of a line that bounds the same integers as the lower (1) or upper (-1) limit."""
    with outer.inside(case) as symbol:
        index, value = Index(case, symbol), case.normal(substitute(limit, {outer.index.name: symbol}))
        if not case.is_integer(value):
            raise Stuck("a limit of a sum is not known to be an integer")
        for atom in [atom for atom in value.atoms_with(symbol.name) if atom.head == "floor"][:1]:
            if atom not in (rest := value + side * case.term(atom)).atoms:
                value = rest - side * atom.args[0]
        slope = index.slope(value) if symbol.name in value.free else case.number(0)
        if slope is None or slope.constant is None:
            raise Stuck("a limit of the inner sum is not linear")
        return slope, value - slope * index.term


def _extreme(case: Case, stretch: Stretch, head: str, limits: list[Expr]) -> Expr:
    if not limits:
        return INFINITY
    written = call(head, *limits) if len(limits) > 1 else limits[0]
    with stretch.inside(case) as index, suppress(Split):
        value = case.normal(substitute(written, {stretch.index.name: index})).expr()
        return substitute(value, {index.name: stretch.index})
    return written
