"""Linear relations between hypergeometric functions whose parameters differ by integers.

With T = z d/dz, raising an upper parameter a applies (T + a)/a, and lowering a lower one b applies (T + b - 1)/(b - 1).
So all are polynomials in T applied to one function, and its differential equation reduces these to a basis.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations, zip_longest
from math import prod

from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.elimination import solve
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.special.hypergeometric import SERIES, Hyper
from mm1sym.proof.special.rewriting import atoms_of, identity, rewritten

LONGEST_SHIFT = 8

Operator = list[Term]  # the coefficients of 1, T, T^2, ...


def aligned(f: Hyper, model: Hyper) -> Hyper | None:
    """f with its parameters in an order in which each differs from the model's by a small integer."""
    if (len(f.upper), len(f.lower)) != (len(model.upper), len(model.lower)) or not f.z.equals(model.z):
        return None
    upper, lower = _matched(f.upper, model.upper), _matched(f.lower, model.lower)
    return None if upper is None or lower is None else Hyper(upper, lower, f.z)


def _matched(row: tuple[Term, ...], model: tuple[Term, ...]) -> tuple[Term, ...] | None:
    gaps = [[(p - q).integer for q in model] for p in row]
    best, least = None, LONGEST_SHIFT**2 + 1
    for order in permutations(range(len(row))) if len(row) <= 5 else ():
        chosen = [gaps[i][j] for j, i in enumerate(order)]
        if None not in chosen and (distance := sum(gap**2 for gap in chosen if gap)) < least:
            best, least = tuple(row[i] for i in order), distance
    return best


def _with_roots(case: Case, shifts: Sequence[Term]) -> Operator:
    """The product of T + shift."""
    zero, operator = case.number(0), [case.number(1)]
    for shift in shifts:
        operator = [shift * low + high for low, high in zip([*operator, zero], [zero, *operator], strict=True)]
    return operator


def equation(f: Hyper, power: int = 0) -> tuple[Operator, Term]:
    """(L, c) with L f = c: T^power applied to the differential equation. An upper parameter 1 lowers its order."""
    case = f.z.case
    zero, one = case.number(0), case.number(1)
    upper, left, constant = list(f.upper), [b - 1 for b in f.lower], zero
    if (unit := next((i for i, a in enumerate(upper) if a.constant == 1), None)) is None:
        left.append(zero)
    else:
        del upper[unit]
        constant = zero if power else prod(left, start=one)
    rows = _with_roots(case, left + [zero] * power), _with_roots(case, upper + [one] * power)
    return [p - f.z * q for p, q in zip_longest(*rows, fillvalue=zero)], constant


def _coordinates(case: Case, f: Hyper, base: Hyper) -> list[Term]:
    """The weights of 1, base, T base, ... that add up to f."""
    shifts = [a + k for a, top in zip(base.upper, f.upper, strict=True) for k in range((top - a).integer or 0)]
    shifts += [low + k for b, low in zip(base.lower, f.lower, strict=True) for k in range((b - low).integer or 0)]
    scale = 1 / prod(shifts, start=case.number(1))
    operator, constant = [scale * weight for weight in _with_roots(case, shifts)], case.number(0)
    order = len(equation(base)[0]) - 1
    while len(operator) > order:
        relation, value = equation(base, len(operator) - 1 - order)
        weight = operator[-1] / relation[-1]
        operator = [mine - weight * theirs for mine, theirs in zip(operator[:-1], relation, strict=False)]
        constant += weight * value
    return [constant, *operator, *[case.number(0)] * (order - len(operator))]


def weights_in(case: Case, target: Hyper, others: Sequence[Hyper]) -> list[Term] | None:
    """Weights of 1 and of the others that add up to the target, wherever they are defined. All must be aligned."""
    family = [target, *others]
    if not all(f.regular for f in family) or (target.has_cut and target.z.constant == 1):
        return None

    def extreme(column: tuple[Term, ...], sign: int) -> Term:
        return max(column, key=lambda p: sign * ((p - column[0]).integer or 0))

    upper = tuple(extreme(column, -1) for column in zip(*[f.upper for f in family], strict=True))
    upper = tuple(case.number(1) if 0 < (a.integer or 0) <= LONGEST_SHIFT else a for a in upper)
    lower = tuple(extreme(column, 1) for column in zip(*[f.lower for f in family], strict=True))
    if target.has_cut and not all(f.degree for f in family):
        case.require_nonzero(target.z - 1)
    wanted, *columns = (_coordinates(case, f, Hyper(upper, lower, target.z)) for f in family)
    columns.insert(0, [case.number(int(i == 0)) for i in range(len(wanted))])
    rows = list(zip(*columns, wanted, strict=True))
    solution = solve([{j: entry for j, entry in enumerate(row) if not entry.is_zero} for row in rows], len(columns))
    if solution is None:
        return None
    weights = [solution.get(j, case.number(0)) for j in range(len(columns))]
    sums = (sum((w * entry for w, entry in zip(weights, row, strict=False)), -row[-1]) for row in rows)
    return weights if all(total.is_zero for total in sums) else None


def of_lower_order(f: Hyper) -> list[Hyper]:
    """A contiguous function in which an upper parameter cancels a lower one, if there is one."""
    for i, a in enumerate(f.upper):
        for b in f.lower:
            if 0 < ((b - a).integer or 0) <= LONGEST_SHIFT:
                return [Hyper((*f.upper[:i], b, *f.upper[i + 1 :]), f.lower, f.z)]
    return []


def combined(case: Case, weights: Sequence[Term], values: Sequence[Term]) -> Term:
    case.use(SERIES)
    for weight in weights:
        case.require_defined(weight)
    return sum((weight * value for weight, value in zip(weights[1:], values, strict=True)), weights[0])


@identity("hyper", order=30)
def _by_contiguity(case: Case, term: Term) -> Term | None:
    atoms, found = atoms_of(term, "hyper"), []
    for atom in atoms:
        target = Hyper.of_atom(atom)
        family = [(other, f) for other in atoms if other is not atom and (f := aligned(Hyper.of_atom(other), target))]
        simpler = of_lower_order(target)
        if (family or simpler) and (weights := weights_in(case, target, [*simpler, *[f for _, f in family]])):
            doubts = sum(not case.knows(weight.denominator, "!=") for weight in weights)
            found.append((doubts, atom, weights, [*[f.value() for f in simpler], *[case.term(a) for a, _ in family]]))
            if not doubts:
                break
    if not found:
        return None
    _, atom, weights, values = min(found, key=lambda entry: entry[0])
    return rewritten(term, atom, combined(case, weights, values), "By a contiguous relation,")
