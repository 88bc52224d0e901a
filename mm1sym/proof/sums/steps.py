"""StepTransition, from its definition: the initial values and the first step."""

from __future__ import annotations

from mm1sym.language.tree import Call, Symbol, call
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula

HEAD = "StepTransition"
FEW_STEPS, MOST_STEPS = 2, 40

NATURAL = "integer [0, oo)"
CHAIN = {"n": NATURAL, "i": NATURAL, "j": NATURAL, "p": "(0, 1)"}

FIRST_STEP = formula(
    "first step of the uniformized chain",
    "StepTransition(n, i, j, p) == Piecewise((KroneckerDelta(i, j), n == 0), "
    "(p*StepTransition(n - 1, i + 1, j, p) + (1 - p)*StepTransition(n - 1, Max(i - 1, 0), j, p), True))",
    CHAIN,
    source="The definition of StepTransition",
)


def in_the_domain(case: Case, n: Term, i: Term, j: Term, p: Term) -> bool:
    whole = all(case.is_integer(value) and case.knows(value, ">=") for value in (n, i, j))
    return whole and case.knows(p, ">") and case.knows(p - 1, "<")


@traits(HEAD)
def _probability(case: Case, atom: Atom) -> Traits:
    value = case.term(atom)
    return Traits(real=True, bounds=[(value, ">="), (value - 1, "<=")]) if in_the_domain(case, *atom.args) else Traits()


@rule(HEAD)
def _few_steps(case: Case, node: Call) -> Term | None:
    n, i, j, p = map(case.normal, node.args)
    most = FEW_STEPS if i.constant is None or j.constant is None else MOST_STEPS
    if n.integer is None or n.integer > most or not in_the_domain(case, n, i, j, p):
        return None
    written = call(HEAD, *[argument.expr() for argument in (n, i, j, p)])
    return case.normal(written if written != node else case.apply(FIRST_STEP, n=n, i=i, j=j, p=p))


def linear_in_steps(case: Case, term: Term, index: Symbol) -> list[tuple[Term, Atom | None]] | None:
    atoms = [atom for atom in term.atoms_with(index.name) if atom.head == HEAD]
    groups = term.collect(atoms) if atoms and all(in_the_domain(case, *atom.args) for atom in atoms) else None
    if groups is None or any(min(powers) < 0 or sum(powers) > 1 for powers in groups):
        return None
    return [(weight, atoms[powers.index(1)] if any(powers) else None) for powers, weight in groups.items()]


def offset_in(case: Case, atom: Atom, position: int, index: Symbol) -> Term | None:
    """c, if the argument at this position is the index plus c and no other argument holds the index."""
    arguments = list(atom.args)
    arguments[position] -= case.normal(index)
    return None if any(index.name in argument.free for argument in arguments) else arguments[position]
