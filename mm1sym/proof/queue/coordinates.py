"""An identity between transforms at s > 0 is rational in z, so it is proved there, without radicals."""

from __future__ import annotations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import ONE, ZERO, Call, Expr, Symbol, call, substitute, walk
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.task import bounds
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.queue.frame import TIMED
from mm1sym.proof.queue.table import rates


@method("Laplace transform", order=7)
def in_the_busy_period_transform(case: Case) -> bool:
    if case.statement.head != "Eq" or (found := _point_and_rates(case)) is None:
        return False
    s, lam, mu = found
    z = case.fresh("z")
    point = (1 - z) * (mu.factored() - lam.factored() * z) / z

    def moved(expr: Expr) -> Call:
        result = substitute(expr, {s.name: point})
        assert isinstance(result, Call)
        return result

    known = [test for test in (*bounds(s, case.variables[s.name]), *case.task.assumptions) if s.name in test.free]
    within = [call("Lt", lam.factored() * power, mu.factored()) for power in (z, z**2)]
    statement = moved(case.statement)
    case.note(f"Each {s.name} > 0 comes from one {z.name} in (0, 1), the transform of the busy period:", s, point)
    case.prove(
        statement,
        defined=[statement] * case.trusts(case.statement),
        variables={z.name: Domain("real", ZERO, ONE)},
        assume=[*within, *[moved(test) for test in known if test != call("Gt", s, 0)]],
    )
    return True


def _point_and_rates(case: Case) -> tuple[Symbol, Term, Term] | None:
    """A positive variable at which a transform is taken, and the rates of the first quantity in that transform."""
    for node in walk(case.statement):
        match node:
            case Call("Laplace", (body, Symbol() as t, Symbol() as s)) if s.name in case.statement.free:
                quantities = [part for part in walk(body) if isinstance(part, Call) and part.head in TIMED]
                if not quantities or case.variables[s.name].kind != "real" or not case.knows(s, ">"):
                    continue
                time, *others = quantities[0].args[-3:]
                names = time.free.union(*[rate.free for rate in others])
                if t.name in time.free and names - {t.name} <= case.statement.free - {s.name}:
                    lam, mu = rates(case, quantities[0], t)
                    if case.knows(lam, ">") and case.knows(mu, ">"):
                        return s, lam, mu
    return None
