"""What the generating function of I and J gives: sums over the order, and integrals over a period."""

from __future__ import annotations

from fractions import Fraction

from mm1sym.language.tree import IMAGINARY_UNIT, INFINITY, PI, Call, Expr, Symbol, call, heads, substitute
from mm1sym.proof.forms.derivatives import differentiate, plus, times, under
from mm1sym.proof.forms.exponential import exponential
from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.case import INTEGER, REAL, Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.factors import expanded
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, rewritten, right_side, vanishes

KINDS = ("besseli", "besselj")
MOST_LEADING_TERMS = 4

GENERATING = {
    head: formula(
        f"generating function of {head}",
        f"Sum(t^k*{head}(k, z), (k, -oo, oo)) == exp(z*(t {sign} 1/t)/2)",
        {"t": "complex", "z": "complex"},
        ["t != 0"],
        source=DLMF + place,
    )
    for head, sign, place in (("besseli", "+", "10.35.1"), ("besselj", "-", "10.12.1"))
}
ADDITION = {
    head: formula(
        f"addition theorem of {head}",
        f"Sum({head}(k, z)*{head}(n - k, w), (k, -oo, oo)) == {head}(n, z + w)",
        {"n": "integer", "z": "complex", "w": "complex"},
        source=DLMF + place,
    )
    for head, place in (("besseli", "10.44.3"), ("besselj", "10.23.2"))
}


def line(case: Case, expr: Expr, k: Symbol) -> tuple[Term, Term]:
    """The slope and the intercept of an expression that is linear in a variable in scope."""
    value = case.normal(expr)
    intercept = case.at(value, k, 0)
    slope = case.at(value, k, 1) - intercept
    if not value.equals(slope * case.normal(k) + intercept):
        raise Stuck("an order or an exponent is not linear in the index")
    return slope, intercept


@identity("Sum", order=6)
def _over_the_order(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "Sum"):
        node = atom.expr
        assert isinstance(node, Call) and isinstance(stem := node.args[1], Symbol)
        if node.args[3] == INFINITY and not heads(node).isdisjoint(KINDS):
            with case.bind(stem, INTEGER) as k:
                body = substitute(node.args[0], {stem.name: k})
                total = sum((case.normal(c) * _bilateral(case, f, k) for c, f in expanded(body, k)), case.number(0))
                if node.args[2] != -INFINITY:
                    total = _one_side(case, body, k, case.normal(node.args[2]), total)
            return rewritten(term, atom, total, "By the generating function,")
    return None


def _one_side(case: Case, body: Expr, k: Symbol, start: Term, total: Term) -> Term:
    """The sum from `start` on, for a term that is even about 0 or about a point 1/2 from it."""

    def at(index: Expr | int) -> Term:
        return case.normal(substitute(body, {k.name: index}))

    first = start.integer
    for centre in (0, -1, 1) if first is not None and abs(first) <= MOST_LEADING_TERMS else ():
        if first is not None and vanishes(case, at(k) - at(centre - k)):
            upper = (centre + 2) // 2
            half = (total - at(0) if centre == 0 else total) / 2
            return half + sum(map(at, range(first, upper))) - sum(map(at, range(upper, first)))
    raise Stuck("a sum of Bessel functions is not symmetric in the order")


def _bilateral(case: Case, factors: list[Expr], k: Symbol) -> Term:
    """The sum over all k of powers of k, geometric factors, and one or two Bessel functions."""
    functions = [f for f in factors if isinstance(f, Call) and f.head in KINDS and k.name not in f.args[1].free]
    geometric = [f for f in factors if f != k and f not in functions]
    orders = [line(case, f.args[0], k) for f in functions]
    strides = [slope.integer or 0 for slope, _ in orders]
    if not all(case.is_integer(offset) for _, offset in orders) or strides not in _STRIDES:
        raise Stuck("a sum of Bessel functions has orders that the generating function does not reach")
    # With a stride of 2 the ratio is that of half a step.
    scale, ratio = case.number(1), case.number(1)
    for factor in geometric:
        if not isinstance(factor, Call) or factor.head not in ("exp", "Pow") or k.name in times(*factor.args[:-1]).free:
            raise Stuck("a sum of Bessel functions has a factor that is not geometric")
        slope, intercept = line(case, factor.args[-1], k)
        if factor.head == "Pow":
            case.require_nonzero(base := case.normal(factor.args[0]))
            scale, ratio = scale * power(case, base, intercept), ratio * power(case, base, slope / strides[0])
        else:
            scale, ratio = scale * exponential(case, intercept), ratio * exponential(case, slope / strides[0])
    if len(functions) == 2:
        if k in factors:
            raise Stuck("a sum of products of Bessel functions has a factor that is not geometric")
        return scale * _of_products(case, functions, [offset for _, offset in orders], strides, ratio)
    (function,), t, offset = functions, case.fresh("ratio"), orders[0][1].expr()
    case.use(lemma := GENERATING[function.head])
    signs = (1, -1) if abs(strides[0]) == 2 else (1,)
    value = plus(*[(sign * t) ** -offset * right_side(lemma, t=sign * t, z=function.args[1]) for sign in signs])
    for _ in range(factors.count(k)):
        with under(case, t):
            value = t * differentiate(case, value, t) / strides[0]
    case.trust(value := substitute(value, {t.name: ratio.expr()}))
    return scale * case.normal(value) / len(signs)


_STRIDES = ([1], [-1], [2], [-2], [1, 1], [1, -1], [-1, 1])


def _of_products(case: Case, functions: list[Call], offsets: list[Term], strides: list[int], ratio: Term) -> Term:
    """The sum of ratio^(s k) f(s k + a, z) f(+-k + b, w), for a ratio 1 or -1, which changes the sign of z."""
    (one, other), (a, b) = functions, offsets
    if one.head != other.head or ratio.constant not in (1, -1):
        raise Stuck("a sum of products of Bessel functions is not of the kind in the addition theorem")
    z, w = ratio * case.normal(one.args[1]), case.normal(other.args[1])
    if strides[0] == strides[1]:
        b, w = -b, w if one.head == "besseli" else -w
    return power(case, ratio, a) * case.normal(case.apply(ADDITION[one.head], n=a + b, z=z, w=w))


@identity("Integral", order=6)
def _over_a_period(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "Integral"):
        node = atom.expr
        assert isinstance(node, Call) and isinstance(stem := node.args[1], Symbol)
        if any(map(is_infinite, node.args[2:])) or heads(node.args[0]).isdisjoint(("cos", "sin")):
            continue
        low, high = (case.normal(end / PI).constant for end in node.args[2:])
        if low is None or high is None or (2 * low).denominator > 1 or (2 * high).denominator > 1:
            continue
        with case.bind(stem, REAL) as t:
            body = substitute(node.args[0], {stem.name: t})
            mean = sum((case.normal(c) * _mean(case, f, t) for c, f in expanded(body, t)), case.number(0))
            _require_symmetry(case, body, t, low, high)
        case.use(GENERATING["besseli"])
        value = mean * case.normal(PI) * (high - low)
        return rewritten(term, atom, value, "The Fourier coefficients of the generating function give")
    return None


def _require_symmetry(case: Case, body: Expr, t: Symbol, low: Fraction, high: Fraction) -> None:
    """The mean over the range, whose ends are multiples of pi/2, is that over a period."""

    def keeps(image: Expr) -> bool:
        return case.normal(body).equals(case.normal(substitute(body, {t.name: image})))

    if not keeps(t + (high - low) * PI) and not (keeps(2 * low * PI - t) and keeps(2 * high * PI - t)):
        raise Stuck("the range of an integral is neither a period nor half of one")


def _mean(case: Case, factors: list[Expr], t: Symbol) -> Term:
    """The mean of exp(a cos t + b sin t + I n t + c) over a period, where a or b is 0."""
    if not all(isinstance(factor, Call) and factor.head == "exp" for factor in factors):
        raise Stuck("an integrand is not made of exponentials")
    exponent = case.normal(plus(*[factor.args[0] for factor in factors if isinstance(factor, Call)]))
    waves = [case.normal(part).atom for part in (call("cos", t), call("sin", t), t)]
    parts = exponent.collect([atom for atom in waves if atom]) if all(waves) else None
    keys = ((1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 0))
    if parts is None or not parts.keys() <= set(keys) or any(t.name in part.free for part in parts.values()):
        raise Stuck("an exponent is not linear in the cosine and the sine")
    a, b, frequency, c = (parts.get(key, case.number(0)) for key in keys)
    unit = case.normal(IMAGINARY_UNIT)
    if not case.is_integer(n := -unit * frequency) or not (a.is_zero or b.is_zero):
        raise Stuck("an integrand does not have the period 2 pi, or has both a cosine and a sine in its exponent")
    head, order, z = ("besseli", n, a) if b.is_zero else ("besselj", -n, -unit * b)
    return exponential(case, c) * case.normal(call(head, order.expr(), z.expr()))
