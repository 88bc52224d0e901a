"""StepTransition, from its definition: the first step and the initial values.

A formula that obeys both is the n-step probability, and a bounded solution of the transformed equation is its
generating function. Those checks are made by the provers themselves, so neither formula is taken on trust.
"""

from __future__ import annotations

from mm1sym.language.tree import RELATIONS, ZERO, Call, Expr, Symbol, call, heads, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, method, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, formula, principle
from mm1sym.proof.sums.derived import Derived
from mm1sym.proof.sums.hypergeometric import pieces
from mm1sym.proof.sums.telescoping import Stretch

HEAD = "StepTransition"
FEW_STEPS, MOST_STEPS = 2, 40

_NATURAL = "integer [0, oo)"
_CHAIN = {"n": _NATURAL, "i": _NATURAL, "j": _NATURAL, "p": "(0, 1)"}

FIRST_STEP = formula(
    "first step of the uniformized chain",
    "StepTransition(n, i, j, p) == Piecewise((KroneckerDelta(i, j), n == 0), "
    "(p*StepTransition(n - 1, i + 1, j, p) + (1 - p)*StepTransition(n - 1, Max(i - 1, 0), j, p), True))",
    _CHAIN,
    source="The definition of StepTransition",
)
CONTRACTION = principle(
    "generating function of the uniformized chain",
    "The sum over n of StepTransition(n, i, j, p) z^n is the only bounded solution f of "
    "f(i) = KroneckerDelta(i, j) + z (p f(i + 1) + (1 - p) f(Max(i - 1, 0))).",
    "|z| < 1, so that the right side is a contraction.",
    source="The first step of the chain, and Banach's fixed-point theorem",
    instances=[
        Formula(
            "Sum((StepTransition(n, 1, 1, p) - z*p*StepTransition(n, 2, 1, p) "
            "- z*(1 - p)*StepTransition(n, 0, 1, p))*z^n, (n, 0, oo)) == 1",
            {"p": "(0, 1)", "z": "[-1/4, 1/4]"},
        )
    ],
)


def _at_most(n: str, i: str) -> str:
    """The probability of a state of at most j: the free walk, less its mirror image."""
    walk = f"Sum(binomial({n}, k)*p^k*(1 - p)^({n} - k), (k, 0, floor(({n} - ({i}) + {{}})/2)))"
    return f"({walk.format('j')} - (p/(1 - p))^(j + 1)*{walk.format('(-j - 2)')})"


def _resolvent(i: str) -> str:
    return f"(Sum(a^({i} - k)*b^(j - k), (k, 0, Min({i}, j))) + a^({i} + 1)*b^j/(1 - a))"


_CUMULATIVE = Formula(f"Sum(StepTransition(n, i, l, p), (l, 0, j)) == {_at_most('n', 'i')}", _CHAIN)
REFLECTION = Derived(
    "The right side has the initial values and obeys the recurrence of the first step, which define the left side:",
    (
        Formula(f"{_at_most('0', 'i')} == Piecewise((1, i <= j), (0, True))", _CHAIN),
        Formula(
            f"p*{_at_most('n', 'i + 1')} + (1 - p)*{_at_most('n', 'Max(i - 1, 0)')} == {_at_most('n + 1', 'i')}", _CHAIN
        ),
    ),
)

_ROOTS = {"i": _NATURAL, "j": _NATURAL, "a": "complex", "b": "complex"}
_ETA, _IN_THE_DISC = "2/(1 + sqrt(1 - 4*p*(1 - p)*z^2))", ({"p": "(0, 1)", "z": "complex"}, ["Abs(z) < 1"])
_SOLUTION = Formula(f"(1 + a*b)*{_resolvent('i')} == 0", _ROOTS)
_SCALE = Formula(f"{_ETA} == 1 + p*(1 - p)*z^2*({_ETA})^2", *_IN_THE_DISC)
RESOLVENT = Derived(
    "With the small roots a and 1/b of the characteristic equation, this bounded function of i solves the equation "
    "of the first step, and so",
    (
        Formula(
            f"(1 + a*b)*{_resolvent('i')} == KroneckerDelta(i, j) + b*{_resolvent('i + 1')} "
            f"+ a*{_resolvent('Max(i - 1, 0)')}",
            _ROOTS,
            ["Abs(a) < 1", "Abs(b) < 1"],
        ),
        _SCALE,
        Formula(f"Abs(p*z*{_ETA}) < 1", *_IN_THE_DISC),  # the bound for a is the same, with 1 - p for p
    ),
)


def _in_the_domain(case: Case, n: Term, i: Term, j: Term, p: Term) -> bool:
    whole = all(case.is_integer(value) and case.knows(value, ">=") for value in (n, i, j))
    return whole and case.knows(p, ">") and case.knows(p - 1, "<")


@traits(HEAD)
def _probability(case: Case, atom: Atom) -> Traits:
    value = case.term(atom)
    return Traits(real=True, bounds=[(value, ">="), (value - 1, "<=")]) if _in_the_domain(case, *atom.args) else Traits()


@rule(HEAD)
def _few_steps(case: Case, node: Call) -> Term | None:
    n, i, j, p = map(case.normal, node.args)
    most = FEW_STEPS if i.constant is None or j.constant is None else MOST_STEPS
    if n.integer is None or n.integer > most or not _in_the_domain(case, n, i, j, p):
        return None
    written = call(HEAD, *[argument.expr() for argument in (n, i, j, p)])
    return case.normal(written if written != node else case.apply(FIRST_STEP, n=n, i=i, j=j, p=p))


def _linear_in_steps(case: Case, term: Term, index: Symbol) -> list[tuple[Term, Atom | None]] | None:
    atoms = [atom for atom in term.atoms_with(index.name) if atom.head == HEAD]
    groups = term.collect(atoms) if atoms and all(_in_the_domain(case, *atom.args) for atom in atoms) else None
    if groups is None or any(min(powers) < 0 or sum(powers) > 1 for powers in groups):
        return None
    return [(weight, atoms[powers.index(1)] if any(powers) else None) for powers, weight in groups.items()]


def _offset(case: Case, atom: Atom, position: int, index: Symbol) -> Term | None:
    """c, if the argument at this position is the index plus c and no other argument holds the index."""
    arguments = list(atom.args)
    arguments[position] -= case.normal(index)
    return None if any(index.name in argument.free for argument in arguments) else arguments[position]


@rule("Sum", order=40)
def _generating_function(case: Case, node: Call) -> Term | None:
    stretch = Stretch.of(case, node) if HEAD in heads(node.args[0]) else None
    if stretch is None or stretch.upper is not None:
        return None
    with stretch.inside(case) as index:
        parts, found = _linear_in_steps(case, case.normal(stretch.at(case, index)), index), []
        for weight, atom in parts or ():
            for piece in pieces(case, weight, index) or [None]:
                offset = _offset(case, atom, 0, index) if atom else case.number(0)
                if not piece or offset is None or piece.ratio.above or piece.ratio.below:
                    return None
                if index.name in piece.rational.free:
                    return None
                found.append((piece, atom, offset))
    total = case.number(0)
    for piece, atom, offset in found:
        z, first = piece.ratio.constant, stretch.lower + offset
        case.require(call("Abs", z.expr()) - 1, "<", "the generating function")
        tail = 1 / (1 - z) if atom is None else _tail(case, first, *atom.args[1:], z)
        total += case.at(piece.term, index, stretch.lower) * tail
    return total if found else None


def _tail(case: Case, first: Term, i: Term, j: Term, p: Term, z: Term) -> Term:
    """The sum over n >= first of z^(n - first) times the probability after n steps."""
    RESOLVENT.establish(case)
    case.use(CONTRACTION)
    n, point = case.fresh("n"), {"p": p.expr(), "z": z.expr()}
    eta = substitute(_SCALE.goals[0].statement.args[0], point)
    roots = {"a": (1 - p).expr() * z.expr() * eta, "b": p.expr() * z.expr() * eta}
    solution = _SOLUTION.goals[0].statement.args[0]
    assert isinstance(solution, Call)
    closed = eta * substitute(solution.args[-1], {**roots, "i": i.expr(), "j": j.expr()})
    series = Stretch(call(HEAD, n, i.expr(), j.expr(), p.expr()) * z.expr() ** n, n, case.number(0), None)
    case.note(RESOLVENT.words, series.node, closed)
    return (case.normal(closed) - series.part(case, series.lower, first - 1)) / case.normal(z.expr() ** first.expr())


@method("n-step formula", order=40)
def by_the_formula_for_n_steps(case: Case) -> bool:
    if case.statement.head not in RELATIONS or HEAD not in heads(case.statement):
        return False
    difference = case.normal(case.statement.args[0] - case.statement.args[1])
    formulas = {atom: _written_out(case, atom) for atom in difference.atoms if HEAD in heads(atom.expr)}
    if not formulas or None in formulas.values() or "oo" in heads(difference.expr()):
        return False
    REFLECTION.establish(case)
    case.use(FIRST_STEP)
    case.note(REFLECTION.words, _CUMULATIVE.goals[0].statement)
    rest = difference.replace({atom: case.normal(value) for atom, value in formulas.items() if value})
    if case.knows(rest, RELATIONS[case.statement.head]):
        case.note("With this, the statement follows by algebra.")
    else:
        case.prove(call(case.statement.head, rest.expr(), ZERO), "With this, it remains to show")
    return True


def _between(case: Case, atom: Atom, first: Term, last: Term) -> Expr:
    """The probability of a state from first >= 0 to last >= first - 1. The formula is 0 at j = -1, as it should be."""
    n, i, _, p = (argument.expr() for argument in atom.args)
    right = _CUMULATIVE.goals[0].statement.args[1]
    high, low = (substitute(right, {"n": n, "i": i, "j": j.expr(), "p": p}) for j in (last, first - 1))
    return high - low if not first.is_zero else high


def _written_out(case: Case, atom: Atom) -> Expr | None:
    """A probability, or a finite sum of probabilities over the final state."""
    if atom.head == HEAD:
        return _between(case, atom, atom.args[2], atom.args[2]) if _in_the_domain(case, *atom.args) else None
    assert isinstance(atom.expr, Call)
    stretch = Stretch.of(case, atom.expr) if atom.head == "Sum" else None
    if stretch is None or stretch.upper is None:
        return None
    if not case.decide(stretch.upper - stretch.lower, ">="):
        return ZERO
    terms = []
    with stretch.inside(case) as index:
        for weight, step in _linear_in_steps(case, case.normal(stretch.at(case, index)), index) or [(None, None)]:
            if not weight or not step or index.name in weight.free or (c := _offset(case, step, 2, index)) is None:
                return None
            terms.append(weight.expr() * _between(case, step, stretch.lower + c, stretch.upper + c))
    return Call("Add", tuple(terms))
