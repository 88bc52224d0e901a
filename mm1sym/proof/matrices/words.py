"""Polynomials in letters that do not commute, and their reduction modulo relations (Buchberger and Mora)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product

from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.term import Term

LONGEST_OVERLAP = 8
MOST_RULES = 80

Word = tuple[int, ...]


class Polynomial:
    """Scalar coefficients by word. The empty word is the identity matrix."""

    def __init__(self, terms: Iterable[tuple[Word, Term]] = ()) -> None:
        merged: dict[Word, Term] = {}
        for word, weight in terms:
            merged[word] = merged[word] + weight if word in merged else weight
        self.terms = {word: weight for word, weight in merged.items() if not weight.is_zero}

    def __iter__(self) -> Iterator[tuple[Word, Term]]:
        return iter(self.terms.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial((*self, *other))

    def __neg__(self) -> Polynomial:
        return Polynomial((word, -weight) for word, weight in self)

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial) -> Polynomial:
        return Polynomial((left + right, a * b) for (left, a), (right, b) in product(self, other))

    def scaled(self, factor: Term, left: Word = (), right: Word = ()) -> Polynomial:
        return Polynomial((left + word + right, factor * weight) for word, weight in self)

    def between(self, left: Word, right: Word) -> Polynomial:
        return Polynomial((left + word + right, weight) for word, weight in self)

    @property
    def letters(self) -> set[int]:
        return {letter for word in self.terms for letter in word}

    @property
    def leading(self) -> Word:
        return max(self.terms, key=_rank)


def _rank(word: Word) -> tuple[int, Word]:
    return len(word), word


class Rewriting:
    """Rules word -> smaller words. Each follows from the relations, so whatever reduces to 0 is 0."""

    def __init__(self, case: Case, relations: Iterable[Polynomial]) -> None:
        self.case = case
        self.rules: dict[Word, Polynomial] = {}
        self._pending: list[Polynomial] = []
        for relation in relations:
            self.add(relation)

    def add(self, relation: Polynomial) -> None:
        relation = self.reduced(relation)
        if not relation or not (word := relation.leading):
            return
        lead = relation.terms[word]
        self.rules[word] = Polynomial([(word, self.case.number(1))]) - relation.scaled(1 / lead)
        for other in self.rules:
            self._pending += [*self._overlaps(word, other), *self._overlaps(other, word)]

    def _overlaps(self, first: Word, second: Word) -> Iterator[Polynomial]:
        """The two rewritings of each word in which `second` begins within `first`."""
        for start in range(len(first)):
            shared = first[start : start + len(second)]
            if shared == second[: len(shared)] and start + len(second) <= LONGEST_OVERLAP:
                one = self.rules[first].between((), second[len(shared) :])
                yield one - self.rules[second].between(first[:start], first[start + len(second) :])

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        done = []
        while polynomial:
            self.case.budget.spend(len(polynomial.terms))
            word = polynomial.leading
            weight = polynomial.terms[word]
            polynomial = Polynomial(term for term in polynomial if term[0] != word)
            spans = ((a, b) for a in range(len(word)) for b in range(a + 1, len(word) + 1))
            if span := next((span for span in spans if word[span[0] : span[1]] in self.rules), None):
                polynomial += self.rules[word[span[0] : span[1]]].scaled(weight, word[: span[0]], word[span[1] :])
            else:
                done.append((word, weight))
        return Polynomial(done)

    def remainder(self, polynomial: Polynomial) -> Polynomial:
        """Reduces, and draws further rules from overlaps for as long as something is left."""
        while (polynomial := self.reduced(polynomial)) and self._pending and len(self.rules) < MOST_RULES:
            self._pending.sort(key=lambda entry: _rank(entry.leading) if entry else (0, ()), reverse=True)
            self.add(self._pending.pop())
        return polynomial
