"""Signs of functions of time, from their transforms."""

from __future__ import annotations

from mm1sym.language.tree import Call, Expr, Symbol
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.queue.frame import Frame, PoleAtZero, transform, transformed
from mm1sym.proof.queue.identities import times
from mm1sym.proof.signs.densities import require_positive_series
from mm1sym.proof.signs.orientation import excess
from mm1sym.proof.signs.spectrum import require_mixture


def require_nonnegative(case: Case, expr: Expr, t: Symbol, strict: bool = False) -> None:
    """At all t >= 0; with `strict`, positive at all t > 0."""
    with transformed(case, expr, t) as (frame, value):
        _require_real_rates(frame)
        case.note("The transform is", value)
        try:
            with case.attempt():
                require_positive_series(frame, value, strict)
                case.note("Its power series has no negative coefficient, so the function is a sum of densities.")
        except Stuck:
            if strict:
                raise
            require_mixture(frame, value)


def require_completely_monotone(case: Case, expr: Expr, t: Symbol) -> None:
    with transformed(case, expr, t) as (frame, value):
        _require_real_rates(frame)
        case.note("The transform is", value)
        require_mixture(frame, value)
        case.note("So the function is a mixture of decaying exponentials, with no negative weight.")


def _require_real_rates(frame: Frame) -> None:
    case = frame.case
    if not (
        case.is_real(frame.shift) and case.knows(frame.mu, ">") and (frame.lam.is_zero or case.knows(frame.lam, ">"))
    ):
        raise Stuck("the rates of the transform are not known to be positive")


@method("positive transform", order=62)
def by_transform(case: Case) -> bool:
    if not (found := excess(case)) or len(candidates := times(case, case.statement)) != 1:
        return False
    t, strict = candidates[0], found.relation == "Gt"
    if strict and not case.decide(t, ">"):
        return False
    try:
        with case.attempt():
            require_nonnegative(case, found.value, t, strict)
    except PoleAtZero:
        if not case.decide(t, ">"):
            raise
        case.note("Multiply both sides by", t)
        require_nonnegative(case, t * found.value, t, strict)
    return True


def _sign_for_all_time(case: Case, expr: Expr, t: Symbol) -> int:
    for sign in (1, -1):
        try:
            with case.attempt():
                require_nonnegative(case, expr if sign > 0 else -expr, t)
            return sign
        except (Stuck, Split):
            continue
    return 0


@transform("Abs")
def _of_modulus(frame: Frame, node: Call, t: Symbol, s: Term) -> Term | None:
    sign = _sign_for_all_time(frame.case, node.args[0], t)
    return sign * frame.of(node.args[0], t, s) if sign else None
