"""The prover for matrix identities: finite sums telescope, and the difference of the sides reduces to 0."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import ZERO, Call, Expr, Symbol, substitute
from mm1sym.proof.forms.derivatives import plus, times
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_matrix
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.matrices.alphabet import Alphabet
from mm1sym.proof.matrices.words import Polynomial

MOST_CANDIDATES = 24


@method("noncommutative algebra", order=5)
def by_rewriting(case: Case) -> bool:
    if case.statement.head != "Eq" or not is_matrix(case, case.statement):
        return False
    alphabet = Alphabet(case)
    left, right = map(alphabet.read, case.statement.args)
    difference = _without_sums(alphabet, left - right)
    rewriting = alphabet.rewriting(difference)
    if rest := rewriting.remainder(difference):
        raise Stuck(f"the difference of the sides, {shown(alphabet.expr(rest))}, is not known to be zero")
    if difference:
        case.note(
            "Inverses cancel, functions of one matrix commute, and the assumptions hold, which gives",
            alphabet.expr(difference),
            ZERO,
        )
    else:
        case.note("With the order of the factors kept, both sides expand to", alphabet.expr(right))
    return True


def _without_sums(alphabet: Alphabet, polynomial: Polynomial) -> Polynomial:
    """Takes the factors beside each finite sum under it, and joins the sums that have one range."""
    case = alphabet.case
    index = case.fresh("m")
    bodies: dict[tuple[Expr, Expr], list[Expr]] = {}
    rest = []
    for word, weight in polynomial:
        at = next((at for at, letter in enumerate(word) if alphabet.letters[letter].kind == "sum"), None)
        if at is None:
            rest.append((word, weight))
            continue
        node = alphabet.letters[word[at]].expr
        assert isinstance(node, Call)
        body = substitute(node.args[0], dict.fromkeys(node.args[1].free, index))
        lower, upper = (case.normal(end).expr() for end in node.args[2:])
        factors = weight.expr(), alphabet.word_expr(word[:at]), body, alphabet.word_expr(word[at + 1 :])
        bodies.setdefault((lower, upper), []).append(times(*factors))
    sums = (_telescoped(alphabet, plus(*terms), index, *ends) for ends, terms in bodies.items())
    return sum(sums, Polynomial(rest))


def _telescoped(alphabet: Alphabet, body: Expr, stem: Symbol, lower: Expr, upper: Expr) -> Polynomial:
    case = alphabet.case
    if not case.decide(upper - lower, ">="):
        return Polynomial()
    with case.bind(stem, Domain("integer", lower, upper, True, True)) as index:
        term = alphabet.read(substitute(body, {stem.name: index}))
        primitive = _antidifference(alphabet, term, index)
        error = _step(alphabet, primitive, index) - term
        if alphabet.rewriting(error).remainder(error):
            raise Stuck("a sum of matrices is not known to telescope")
    value = substitute(primitive, {index.name: upper + 1}) - substitute(primitive, {index.name: lower})
    case.note("The sum telescopes:", Call("Sum", (body, stem, lower, upper)), value)
    return alphabet.read(value)


def _step(alphabet: Alphabet, primitive: Expr, index: Symbol) -> Polynomial:
    return alphabet.read(substitute(primitive, {index.name: index + 1}) - primitive)


def _antidifference(alphabet: Alphabet, term: Polynomial, index: Symbol) -> Expr:
    """A guess. Each candidate's step is rewritten to a marker, a negative letter, which then shows its weight."""
    candidates = list(dict.fromkeys(_candidates(alphabet, term, index)))[:MOST_CANDIDATES]
    steps = [_step(alphabet, candidate, index) for candidate in candidates]
    rewriting = alphabet.rewriting(term, *steps)
    for position, step in enumerate(steps):
        rewriting.add(step - alphabet.word(~position))
    parts = []
    for word, weight in rewriting.reduced(term):
        factors = [candidates[~letter] if letter < 0 else alphabet.letters[letter].expr for letter in word]
        parts.append(times(weight.factored(), *factors))
    return plus(*parts)


def _candidates(alphabet: Alphabet, term: Polynomial, index: Symbol) -> Iterator[Expr]:
    """The words of the term less some of their fixed letters, and with falling powers raised by one."""
    case = alphabet.case
    for word, weight in term:
        factors = []
        for letter in (alphabet.letters[letter] for letter in word):
            falls = letter.exponent and case.knows(case.at(letter.exponent, index, index + 1) - letter.exponent, "<")
            factors.append(substitute(letter.expr, {index.name: index - 1}) if falls else letter.expr)
        fixed = [at for at, factor in enumerate(factors) if index.name not in factor.free]
        for count in range(len(fixed), -1, -1):
            for dropped in combinations(fixed, count):
                kept = [factor for at, factor in enumerate(factors) if at not in dropped]
                yield times(*[weight.expr()] * (index.name in weight.free), *kept)
