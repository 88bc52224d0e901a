"""A function of time is not negative if its transform is a power series in z with no negative coefficient."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, product
from math import prod

from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue.frame import Frame
from mm1sym.proof.queue.series import by_powers

FURTHER_TERMS = 4
MOST_DIVISORS = 5

DENSITIES = principle(
    "series of passage densities",
    "If a transform is the sum of c(n) z^n over n >= 1, the function is the sum of c(n) times the passage density "
    "from n to 0. These densities are positive at t > 0.",
    "The series converges for small z, and no c(n) is negative.",
    source="Feller, An Introduction to Probability Theory and Its Applications II, XIII.1 and XIV.6",
    instances=[
        Formula(
            "Sum(PassageDensity(2*n + 1, 0, t, 1, 2)/2^(n + 1), (n, 0, oo)) == Unrestricted(0, t, 1, 2)",
            {"t": "[0, 2]"},
        )
    ],
)


@dataclass
class _Product:
    """A transform as scale * factors / divisors, without its powers of z and other harmless powers."""

    scale: Term
    factors: list[Term]
    divisors: list[Term]


def require_positive_series(frame: Frame, value: Term, strict: bool) -> None:
    """With `strict`, some coefficient is positive too. The transform is known to be a power series."""
    case = frame.case
    if value.is_zero and not strict:
        return
    found = _factored(frame, value)
    whole = [prod(found.factors, start=found.scale)]
    if not any(
        _share_divisors(frame, factors, found.divisors, strict) for factors in (whole, [found.scale, *found.factors])
    ):
        raise Stuck(f"the transform {shown(value)} is not known to have a series without negative coefficients")
    case.use(DENSITIES)


def _share_divisors(frame: Frame, factors: list[Term], divisors: list[Term], strict: bool) -> bool:
    """Gives each factor as few of the divisors as it needs for a series of one sign."""
    free, overall = set(range(min(len(divisors), MOST_DIVISORS))), 1
    for factor in factors:
        choices = (chosen for count in range(len(free) + 1) for chosen in combinations(sorted(free), count))
        for chosen, sign in product(choices, (1, -1)):
            if _quotient_is_positive(frame, sign * factor, [divisors[position] for position in chosen], strict):
                free, overall = free - set(chosen), overall * sign
                break
        else:
            return False
    return overall > 0


def _factored(frame: Frame, value: Term) -> _Product:
    case, z = frame.case, frame.variable
    content, factors = value.factors()
    found = _Product(case.number(content), [], [])
    for factor, power in factors:
        atom = factor.atom
        if z.name not in factor.free:
            found.scale = found.scale * factor**power if power > 0 else found.scale.over(factor**-power)
        elif atom and atom.head == "Pow" and z.name not in atom.args[1].free:
            _require_harmless_power(frame, atom.args[0], power * atom.args[1])
        elif factor.equals(frame.z):
            continue
        elif power > 0:
            found.factors += [factor] * power
        else:
            start, divisor = _normalized(frame, factor)
            if not _has_positive_inverse(frame, divisor):
                # 1 + a z becomes 1 - a^2 z^2.
                mirror = case.at(divisor, z, -z)
                found.factors, divisor = found.factors + [mirror] * -power, divisor * mirror
                if not _has_positive_inverse(frame, divisor):
                    raise Stuck(f"the series of 1/({shown(factor)}) may have negative coefficients")
            found.scale = found.scale / start**-power
            found.divisors += [divisor] * -power
    return found


def _normalized(frame: Frame, factor: Term) -> tuple[Term, Term]:
    if factor.atoms_with(frame.variable.name) != frame.z.atoms:
        raise Stuck(f"{shown(factor)} is not a polynomial in {frame.variable.name}")
    start = frame.case.at(factor, frame.variable, 0)
    return start, factor / start


def _has_positive_inverse(frame: Frame, divisor: Term) -> bool:
    return all(frame.case.knows(weight, ">=") for _, weight in _terms(frame, 1 - divisor))


def _require_harmless_power(frame: Frame, base: Term, exponent: Term) -> None:
    case = frame.case
    if case.is_integer(exponent):
        if base.equals(frame.z):
            return
        start, unit = _normalized(frame, base)
        if case.knows(start, ">") and case.knows(exponent, "<=") and _has_positive_inverse(frame, unit):
            return
    raise Stuck(f"the series of a power of {shown(base)} may have negative coefficients")


def _terms(frame: Frame, polynomial: Term) -> list[tuple[Term, Term]]:
    """Exponents and coefficients."""
    terms = [] if polynomial.is_zero else by_powers(polynomial.numerator, frame.variable)
    if any(frame.variable.name in weight.free for _, weight in terms):
        raise Stuck(f"{shown(polynomial)} is not a sum of powers of {frame.variable.name}")
    return [(exponent, weight.over(polynomial.denominator)) for exponent, weight in terms]


def _quotient_is_positive(frame: Frame, numerator: Term, divisors: list[Term], strict: bool) -> bool:
    case, terms = frame.case, _terms(frame, numerator)
    if not divisors:
        return _all_positive(case, [weight for _, weight in terms], strict)
    if all(exponent.integer is not None for exponent, _ in terms):
        return _divides_out(frame, numerator, prod(divisors, start=case.number(1)), strict)
    steps = _terms(frame, 1 - divisors[0])
    if len(divisors) > 1 or len(steps) > 1:
        return False
    # Under 1 - a z^k, each coefficient is a power of a times a partial sum.
    ((stride, ratio),) = steps
    terms = [((exponent - terms[0][0]) / stride, weight) for exponent, weight in terms]
    if not case.knows(ratio, ">") or not all(case.is_integer(exponent) for exponent, _ in terms):
        return False
    total, sums = case.number(0), []
    while terms:
        lowest = next((term for term in terms if all(case.knows(e - term[0], ">=") for e, _ in terms)), None)
        if lowest is None:
            return False
        terms = [term for term in terms if term is not lowest]
        total += lowest[1] * case.normal(ratio.expr() ** (-lowest[0]).expr())
        sums.append((total, all(case.knows(exponent - lowest[0], ">") for exponent, _ in terms)))
    # A partial sum is a coefficient only if no further term has the same exponent.
    if not _all_positive(case, [value for value, _ in sums], False):
        return False
    return not strict or any(complete and case.knows(value, ">") for value, complete in sums)


def _divides_out(frame: Frame, rest: Term, divisor: Term, strict: bool) -> bool:
    """Long division from the lowest power, until what is left has no negative coefficient."""
    case = frame.case
    quotient: list[Term] = []
    for order in range(case.ring.degree(rest.num, *frame.z.atoms) + FURTHER_TERMS):
        terms = _terms(frame, rest)
        if _all_positive(case, [*quotient, *[weight for _, weight in terms]], strict):
            return True
        weight = next((weight for exponent, weight in terms if exponent.integer == order), case.number(0))
        if not case.knows(weight, ">="):
            return False
        quotient.append(weight)
        rest -= weight * frame.z**order * divisor
    return False


def _all_positive(case: Case, weights: list[Term], strict: bool) -> bool:
    if not all(case.knows(weight, ">=") for weight in weights):
        return False
    return not strict or any(case.knows(weight, ">") for weight in weights)
