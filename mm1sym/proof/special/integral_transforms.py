"""Integrals of a hypergeometric function against a gamma or a beta weight, taken term by term."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from mm1sym.language.claims import Domain
from mm1sym.language.tree import INFINITY, ONE, PI, ZERO, Call, Expr, Symbol, call, heads, map_args, substitute
from mm1sym.proof.forms.derivatives import differentiate, times
from mm1sym.proof.kernel.case import POSITIVE_REAL, Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.special import bessel, orthogonal
from mm1sym.proof.special.arguments import off_the_cut
from mm1sym.proof.special.error_functions import ERF_SERIES
from mm1sym.proof.special.factors import factors_of
from mm1sym.proof.special.hypergeometric import Hyper
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, rewritten, right_side

TERMWISE = principle(
    "gamma and beta integrals of hyper",
    "Against t^(a - 1) exp(-s t) on (0, oo), or t^(a - 1) (1 - t)^(b - 1) on (0, 1), the series of hyper at w t or "
    "w t^2 may be integrated term by term, and the result continued analytically in w.",
    "re(a), re(b) and re(s) are positive, the function grows more slowly than exp(s t), and it meets no cut.",
    source=DLMF + "16.5.2, 16.5.3",
    instances=[
        Formula("Integral(exp(-t)*besselj(0, w*t), (t, 0, oo)) == hyper([1/2], [], -w^2)", {"w": "(0, 2)"}),
        Formula("2*Integral(t*hyper([1/3], [], w*t), (t, 0, 1)) == hyper([1/3, 2], [3], w)", {"w": "(-5, 1/2)"}),
    ],
)

_SPECIAL = ("besseli", "besselj", "hyper", "laguerre", "erf")
_ELEMENTARY = ("exp", "cos", "cosh", "sin", "sinh", "Pow", "sqrt")


@identity("Integral", "Laplace", order=7)
def _termwise(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "Integral", "Laplace"):
        node = atom.expr
        assert isinstance(node, Call) and isinstance(t := node.args[1], Symbol)
        if node.head == "Laplace" and t.name in node.args[2].free:
            continue
        # Elementary integrands are tried only where the other side suggests it.
        cores = _SPECIAL + _ELEMENTARY * bool(atoms_of(term, "hyper", "besseli", "besselj"))
        with suppress(Stuck), case.attempt():
            bodies, bounded = _standard(case, node, t) if not heads(node).isdisjoint(cores) else ([], False)
            if bodies:
                value = sum((_integral(case, body, t, bounded, cores) for body in bodies), case.number(0))
                case.use(TERMWISE)
                return rewritten(term, atom, value, "Term by term,")
    return None


def _standard(case: Case, node: Call, t: Symbol) -> tuple[list[Expr], bool]:
    """Integrands whose integrals add up to the node, and whether they are over (0, 1) rather than (0, oo)."""
    body = node.args[0]
    if node.head == "Laplace":
        return [body * call("exp", -node.args[2] * t)], False
    low, high = node.args[2:]
    if is_infinite(low) or is_infinite(high):
        return [body] * (low == ZERO and high == INFINITY), False
    turn = case.normal(high / PI).constant
    if low == ZERO and turn in (1, Fraction(1, 2)):
        body = _in_the_cosine(body, t) / call("sqrt", 1 - t**2)
        low, high = -ONE if turn == 1 else ZERO, ONE
    if (
        (case.normal(low + high).is_zero or case.normal(low).is_zero)
        and case.knows(high, ">")
        and t.name not in high.free
    ):
        scaled = body if high == ONE else high * substitute(body, {t.name: high * t})
        return [scaled if case.normal(low).is_zero else 2 * _even_part(case, scaled, t)], True
    return [], True


def _in_the_cosine(expr: Expr, t: Symbol) -> Expr:
    if expr == t:
        raise Stuck("the integrand is not a function of the cosine")
    if expr in (call("cos", t), call("sin", t)):
        return t if expr == call("cos", t) else call("sqrt", 1 - t**2)
    return map_args(expr, lambda part: _in_the_cosine(part, t)) if t.name in expr.free else expr


def _even_part(case: Case, body: Expr, t: Symbol) -> Expr:
    """For an even function, or one times exp(w t), which is bounded and so leaves the integral as convergent."""
    constant, factors = factors_of(body, t)
    with case.bind(t, Domain("real", ZERO, ONE)) as u:

        def mirrored(expr: Expr, sign: int) -> bool:
            return case.normal(substitute(expr, {t.name: u}) - sign * substitute(expr, {t.name: -u})).is_zero

        odd = [factor for factor in factors if not mirrored(factor, 1)]
        match odd:
            case []:
                return body
            case [Call("exp", (exponent,))] if mirrored(exponent, -1):
                return times(constant, call("cosh", exponent), *[factor for factor in factors if factor not in odd])
    raise Stuck("the integrand is not even")


def _as_series(case: Case, core: Call, t: Symbol) -> Expr:
    """A product of which one factor is a hyper."""
    head, z = core.head, core.args[-1]
    if head in ("Pow", "sqrt"):
        exponent = z if head == "Pow" else ONE / 2
        return call("hyper", call("List", -exponent), call("List"), 1 - core.args[0])
    if head in bessel.SERIES or head == "laguerre":
        lemma = orthogonal.SERIES[head] if head == "laguerre" else bessel.SERIES[head]
        case.apply(lemma, n=core.args[0], z=1)
        return right_side(lemma, n=core.args[0], z=z)
    if head == "erf":
        case.use(ERF_SERIES)
        return right_side(ERF_SERIES, z=z)
    if head in ("hyper", "exp"):
        return core if head == "hyper" else call("hyper", call("List"), call("List"), z)
    odd, square = head.startswith("sin"), z**2 / (4 if head.endswith("h") else -4)
    return times(z if odd else ONE, call("hyper", call("List"), call("List", Fraction(1, 2) + odd), square))


def _integral(case: Case, body: Expr, t: Symbol, bounded: bool, cores: tuple[str, ...]) -> Term:
    constant, factors = factors_of(body, t)
    for position, core in enumerate(factors):
        if isinstance(core, Call) and core.head in cores:
            if core.head != "Pow" and any(t.name in part.free for part in core.args[:-1]):
                continue
            with suppress(Stuck), case.attempt():
                scale, parts = factors_of(_as_series(case, core, t), t)
                series = next((part for part in parts if isinstance(part, Call) and part.head == "hyper"), None)
                if series is None or t.name in series.args[0].free | series.args[1].free:
                    continue
                rest = [*factors[:position], *factors[position + 1 :], *[part for part in parts if part != series]]
                return case.normal(constant * scale) * _against(case, series, times(*rest), t, bounded)
    raise Stuck("the integrand is no hypergeometric function times a gamma or a beta weight")


def _against(case: Case, series: Call, weight: Expr, t: Symbol, bounded: bool) -> Term:
    with case.bind(t, Domain("real", ZERO, ONE) if bounded else POSITIVE_REAL) as u:
        f, variable = Hyper.of_node(case, substitute(series, {t.name: u})), case.normal(u)
        weight = substitute(weight, {t.name: u})
        degree, slope = (
            variable * case.normal(differentiate(case, part, u)).over(case.normal(part))
            for part in (f.z.expr(), weight)
        )
        # The weight's logarithmic derivative suggests its parameters, in the variable u^stride.
        for stride in (1, 2):
            parts = (slope * (1 - variable**stride) if bounded else slope).collect(variable.atoms)
            if parts is not None and parts.keys() <= {(0,), (stride,)} and (degree / stride).constant in (1, 2):
                break
        else:
            raise Stuck("the weight is not of the gamma or the beta kind")
        first, second = (parts.get(key, case.number(0)) for key in ((0,), (stride,)))
        other = 1 - (first + second) / stride if bounded else -second / stride
        tail = (1 - u**stride) ** (other - 1).expr() if bounded else call("exp", -other.expr() * u**stride)
        scale, count = case.normal(weight / (u ** first.expr() * tail)) / stride, (degree / stride).integer or 1
        w = f.z / variable ** (count * stride)
        if any(u.name in part.free for part in (scale, w, first, second)):
            raise Stuck("the weight is not of the gamma or the beta kind")
    a, f = (first + 1) / stride, Hyper(f.upper, f.lower, w)
    for part in (a, other):
        case.require_defined(part)
        case.require(call("re", part.expr()), ">", "the convergence of the integral")
    if not f.regular:
        raise Stuck("a lower parameter of hyper may be at a pole")
    return scale * (_beta_integral if bounded else _gamma_integral)(case, f, count, a, other)


def _spread(start: Term, count: int) -> tuple[Term, ...]:
    return tuple((start + j) / count for j in range(count))


def _beta_integral(case: Case, f: Hyper, count: int, a: Term, b: Term) -> Term:
    if f.has_cut and f.degree is None and not off_the_cut(case, 1 - f.z):
        raise Stuck("the integrand may meet a branch cut")
    series = Hyper(f.upper + _spread(a, count), f.lower + _spread(a + b, count), f.z)
    return case.normal(call("beta", a.expr(), b.expr())) * series.value()


def _gamma_integral(case: Case, f: Hyper, count: int, a: Term, s: Term) -> Term:
    room = len(f.lower) + 1 - len(f.upper) - count
    if f.degree is None and room <= 0:
        if room < 0:
            raise Stuck("the integrand grows too fast, or has a branch cut")
        if count == 1:
            case.require(call("re", (s - f.z).expr()), ">", "the convergence of the integral")
        elif not case.knows(f.z, "<="):
            case.require(f.z, ">=", "the convergence of the integral")
            case.require(case.normal(call("re", s.expr())) ** 2 - 4 * f.z, ">", "the convergence of the integral")
    series = Hyper(f.upper + _spread(a, count), f.lower, f.z * (count / s) ** count)
    return case.normal(call("gamma", a.expr()) * s.expr() ** (-a).expr()) * series.value()
