"""Norm, as an atom that is bounded by the norms of its parts."""

from __future__ import annotations

from math import prod

from mm1sym.language.tree import Call, Expr, Symbol, call
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import may_diverge
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.matrices.alphabet import Alphabet
from mm1sym.proof.matrices.words import Polynomial

MATRIX_NORM = principle(
    "matrix norm",
    "Norm(c A) = |c| Norm(A), Norm(A + B) <= Norm(A) + Norm(B) and Norm(A B) <= Norm(A) Norm(B).",
    "A and B are square matrices of one size, and c is a number.",
    source="Horn and Johnson, Matrix Analysis, section 5.6",
    instances=[
        Formula("Norm(c*A) == Abs(c)*Norm(A)", {"A": "matrix", "c": "complex"}),
        Formula("Norm(A + B) <= Norm(A) + Norm(B)", {"A": "matrix", "B": "matrix"}),
        Formula("Norm(A*B) <= Norm(A)*Norm(B)", {"A": "matrix", "B": "matrix"}),
    ],
)


def _alphabet(case: Case, expr: Expr) -> Alphabet:
    """Variables come in the order of their names, so that equal matrices have the same leading word."""
    alphabet = Alphabet(case)
    for name in sorted(expr.free):
        if case.variables[name].kind == "matrix":
            alphabet.read(Symbol(name))
    return alphabet


@rule("Norm")
def _norm(case: Case, node: Call) -> Term:
    alphabet = _alphabet(case, node)
    matrix = alphabet.read(node.args[0])
    if not matrix.letters:
        return case.normal(call("Abs", alphabet.expr(matrix)))
    case.use(MATRIX_NORM)
    scale = matrix.terms[matrix.leading]
    if len(matrix.terms) > 1 and any(weight.over(scale).constant is None for _, weight in matrix):
        scale = case.number(1)
    unit = Polynomial(sorted((word, weight.over(scale)) for word, weight in matrix))
    tree = call("Norm", alphabet.expr(unit))
    atom = next((atom for atom in case.atoms("Norm") if atom.expr == tree), None) or case.ring.add_atom(
        "Norm", (), tree
    )
    return case.normal(call("Abs", scale.expr())) * case.term(atom)


@traits("Norm")
def _norm_traits(case: Case, atom: Atom) -> Traits:
    assert isinstance(atom.expr, Call)
    if may_diverge(atom):
        return Traits()
    alphabet, value = _alphabet(case, atom.expr), case.term(atom)
    bound = case.number(0)
    for word, weight in alphabet.read(atom.expr.args[0]):
        norms = (case.normal(call("Norm", alphabet.word_expr((letter,)))) for letter in word)
        bound += prod(norms, start=case.normal(call("Abs", weight.expr())))
    return Traits(real=True, bounds=[(value, ">="), *[(bound - value, ">=")] * (not bound.equals(value))])
