"""Applies the claims that a claim `uses`, at points inside their domains.

An equation among the instances is solved for one of its atoms, which then leaves the goal; an inequality becomes a
fact. A premise says nothing where a side is undefined, so an instance counts only if it is shown to be defined.
"""

from __future__ import annotations

from dataclasses import dataclass

from mm1sym.language.claims import Goal
from mm1sym.language.tree import BINDERS, RELATIONS, SHAPES, ZERO, Call, Expr, call, substitute, walk
from mm1sym.proof.instances import applications, points
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_matrix, may_be_infinite, may_diverge
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term

MOST_INSTANCES = 24
ROUNDS = 3

# Defined wherever their arguments are, or else checked by the rule that brings them into the normal form.
_TOTAL = {"exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "Abs", "re", "im", "conjugate", "erf"}
_TOTAL |= {"erfc", "Min", "Max", "KroneckerDelta", "floor", "ceiling", "gamma", "factorial", "LambertW"}
# Defined when the arguments, in order, are: an integer, a Natural number, nonnegative, Positive, or anything.
_SIGNATURES = {
    **dict.fromkeys(
        ("Transition", "ZeroAvoiding", "PassageDensity", "PassageCDF", "Moment", "FactorialMoment"), "NN0PP"
    ),
    **dict.fromkeys(("besseli", "besselj", "chebyshevt", "chebyshevu"), "i."),
    **dict.fromkeys(("legendre", "laguerre", "hermite"), "N."),
    **dict.fromkeys(("binomial", "rf", "ff"), ".N"),
    **{"Unrestricted": "i0PP", "fibonacci": "i", "catalan": "N", "harmonic": "N", "bernoulli": "N"},
}


@dataclass(frozen=True)
class Instance:
    premise: int
    relation: Call
    difference: Term


@method("other claims", order=15)
def by_premises(case: Case) -> bool:
    if not case.task.premises:
        return False
    splits: list[Split] = []
    instances: list[Instance] = []
    targets, seen = applications(case.statement), set[Expr]()
    for _ in range(ROUNDS):
        for position, premise in enumerate(case.task.premises):
            for point in points(case, premise, targets):
                relation = substitute(premise.statement, point)
                assert isinstance(relation, Call)
                if _moves_a_parameter(premise.statement, point):
                    continue
                if relation in seen or len(instances) >= MOST_INSTANCES:
                    continue
                seen.add(relation)
                try:
                    if not _has_the_kinds(case, premise, point):
                        continue
                    if not case.meets(premise.variables, premise.assumptions, point):
                        continue
                    if _is_the_goal(case, relation):
                        return _record(case, [Instance(position, relation, case.number(0))])
                    if (difference := _difference(case, relation)) is not None:
                        instances.append(Instance(position, relation, difference))
                except Split as split:
                    splits.append(split)
                except Stuck:
                    continue
        if (needed := _sufficient(case, instances)) is not None:
            return _record(case, needed)
        targets = [node for instance in instances for node in applications(instance.relation)]
    raise splits[0] if splits else Stuck("no instance of the claims that it uses, inside their domains, gives it")


def _moves_a_parameter(statement: Call, point: dict[str, Expr]) -> bool:
    """A shape in x says nothing of a path along which another variable changes with x."""
    if statement.head not in SHAPES:
        return False
    (name,) = statement.args[1].free
    return any(value.free & point[name].free for other, value in point.items() if other != name)


def _has_the_kinds(case: Case, premise: Goal, point: dict[str, Expr]) -> bool:
    """What holds of all numbers need not hold of a matrix, or of a sum that may diverge."""
    numbers = [point[name] for name, domain in premise.variables.items() if domain.kind not in ("law", "matrix")]
    return not any(
        is_matrix(case, value) or (may_be_infinite(value) and any(map(may_diverge, case.normal(value).atoms)))
        for value in numbers
    )


def _is_the_goal(case: Case, relation: Call) -> bool:
    if relation == case.statement or relation.head != case.statement.head or relation.head not in RELATIONS:
        return relation == case.statement
    pairs = zip(relation.args, case.statement.args, strict=True)
    return _defined(case, relation) and all(case.normal(a).equals(case.normal(b)) for a, b in pairs)


def _difference(case: Case, relation: Call) -> Term | None:
    if relation.head not in RELATIONS or not _defined(case, relation):
        return None
    left, right = map(case.normal, relation.args)
    # oo == 2*oo is true, and must not be read as an equation between numbers.
    unbounded = [(side, atom) for side in (left, right) for atom in side.atoms if may_be_infinite(atom.expr)]
    if unbounded:
        (side, atom), *others = unbounded
        parts = side.collect([atom]) or {}
        linear = set(parts) <= {(0,), (1,)} and (1,) in parts and case.knows(parts[1,], "!=")
        if others or relation.head != "Eq" or not linear:
            return None
    return left - right


def _defined(case: Case, relation: Call) -> bool:
    """An operator is defined if the goal has it or a rule has evaluated it; a function, by its arguments."""
    own = [atom for side in case.statement.args for atom in case.normal(side).atoms] if _is_own(case) else []
    for node in applications(relation):
        if node.head in _TOTAL or case.trusts(node):
            continue
        if node.head in _SIGNATURES and len(node.args) == len(_SIGNATURES[node.head]):
            if all(map(_fits, [case] * len(node.args), node.args, _SIGNATURES[node.head])):
                continue
        left = [atom for atom in case.normal(node).atoms if _holds_operator(atom) or atom.head == node.head]
        if not all(atom in own for atom in left) or (node.head not in BINDERS and not left):
            return False
    return True


def _is_own(case: Case) -> bool:
    return case.statement.head in RELATIONS and all(
        case.trusts(side) or not applications(side) for side in case.statement.args
    )


def _holds_operator(atom: Atom) -> bool:
    return any(isinstance(node, Call) and node.head in BINDERS for node in walk(atom.expr))


def _fits(case: Case, argument: Expr, code: str) -> bool:
    if code in "iN" and not case.is_integer(argument):
        return False
    return code in "i." or case.decide(argument, ">" if code == "P" else ">=")


def _sufficient(case: Case, instances: list[Instance]) -> list[Instance] | None:
    """Some of the instances from which the goal follows, none of them idle; None if all together do not give it."""
    if case.statement.head not in RELATIONS or not _follows(case, instances):
        return None
    for instance in instances[::-1]:
        fewer = [other for other in instances if other is not instance]
        if _follows(case, fewer):
            instances = fewer
    return instances


def _follows(case: Case, instances: list[Instance]) -> bool:
    left, right = map(case.normal, case.statement.args)
    terms = [left - right, *[instance.difference for instance in instances]]
    try:
        with case.scope():
            for position, instance in enumerate(instances, start=1):
                if instance.relation.head == "Eq" and (solved := _solved(case, terms[position])):
                    terms = [term.replace(solved) for term in terms]
                    left, right = left.replace(solved), right.replace(solved)
            if case.statement.head != "Eq" and any(may_be_infinite(a.expr) for a in (*left.atoms, *right.atoms)):
                return False
            for instance, term in zip(instances, terms[1:], strict=True):
                case.assume(call(instance.relation.head, term.expr(), ZERO))
            return case.knows(terms[0], RELATIONS[case.statement.head])
    except (Stuck, Split):
        return False


def _solved(case: Case, equation: Term) -> dict[Atom, Term]:
    candidates = [
        atom for atom in equation.numerator.atoms if atom.head not in ("variable", "root") and not atom.relation
    ]
    for atom in sorted(
        candidates, key=lambda atom: (not _holds_operator(atom), atom.head not in _SIGNATURES, atom.position)
    ):
        parts = [Term(case, part) for part in case.ring.coefficients(equation.num, atom)]
        if len(parts) == 2 and case.knows(parts[1], "!="):
            return {atom: -parts[0] / parts[1]}
    return {}


def _record(case: Case, instances: list[Instance]) -> bool:
    for instance in instances:
        case.transcript.entries.append(instance.premise)
        case.note("A claim that this one uses gives, inside its domain,", instance.relation)
    case.note("The statement follows from these by algebra." if len(instances) > 1 else "The statement follows.")
    return True
