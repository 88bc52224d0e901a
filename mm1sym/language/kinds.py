"""Checks on an expanded tree: laws, matrices and complex numbers stand only where they have a meaning."""

from __future__ import annotations

from collections.abc import Mapping

from mm1sym.language.constants import rough_value
from mm1sym.language.errors import TextError
from mm1sym.language.tree import BINDERS, RELATIONS, Call, Expr, Symbol, heads
from mm1sym.language.vocabulary import LAW_POSITIONS, LAWS, SIGNATURES

_REAL_VALUED = frozenset(("Abs", "re", "im", "Norm", "KroneckerDelta", *RELATIONS))
_NEEDS_ORDER = frozenset(("Lt", "Le", "Gt", "Ge"))
_TAKES_MATRICES = frozenset("Add Mul Neg Eq Norm Piecewise exp log sqrt sin cos sinh cosh conjugate".split())  # noqa: SIM905
_MATRIX_BODIES = frozenset(BINDERS) - {"Asymptotic"}


class KindChecker:
    """`special` gives the kind of each variable that is complex, a law or a matrix."""

    def __init__(self, special: Mapping[str, str]) -> None:
        self.special = special
        self.known: dict[Expr, str] = {}

    def kind(self, node: Expr) -> str:
        """One of "number", "complex" (it depends on a complex variable), "law" and "matrix"."""
        if isinstance(node, Symbol):
            return self.special.get(node.name, "number")
        if not isinstance(node, Call):
            return "number"
        if (known := self.known.get(node)) is not None:
            return known
        head, inner, bound = node.head, self, BINDERS.get(node.head, -1) + 1
        if bound and not node.args[bound - 1].free.isdisjoint(self.special):
            inner = KindChecker({k: v for k, v in self.special.items() if k not in node.args[bound - 1].free})
        kinds = [*map(inner.kind, node.args[:bound]), *map(self.kind, node.args[bound:])]
        if not node.free and head in ("Pow", "factorial"):
            rough_value(node)
        if head in LAW_POSITIONS or "law" in kinds:
            _check_laws(head, kinds)
        if "matrix" in kinds:
            _check_matrices(head, kinds)
        # z*conjugate(z) is real, so a conjugate leaves the question to the evaluator.
        if head in _NEEDS_ORDER and "complex" in kinds and "conjugate" not in heads(node):
            names = ", ".join(sorted(name for name in node.free if self.special.get(name) == "complex"))
            advice = f'compare Abs(...), re(...) or im(...), or declare {names} "real"'
            raise TextError(f"{RELATIONS[head]} cannot order complex numbers", advice)
        if head in LAWS:
            result = "law"
        elif head in _REAL_VALUED:
            result = "number"
        else:
            result = "matrix" if "matrix" in kinds else "complex" if "complex" in kinds else "number"
        self.known[node] = result
        return result


def _check_laws(head: str, kinds: list[str]) -> None:
    position = LAW_POSITIONS.get(head)
    if position is not None and kinds[position] != "law":
        advice = 'give a variable that is declared "law", or a law such as Exponential(rate)'
        raise TextError(f"the F of {head}({SIGNATURES[head]}) must be a law", advice)
    if kinds.count("law") > (position is not None):
        raise TextError("a law stands where a number is needed", "write Expectation(y, y, F) for the mean of a law F")


def _check_matrices(head: str, kinds: list[str]) -> None:
    if head in _TAKES_MATRICES or head == "Pow" and kinds.count("matrix") == 1:
        return
    if head in RELATIONS:
        raise TextError("only == compares matrices", "compare Norm(...) of them instead")
    if head == "Div":
        if kinds[1] == "matrix":
            raise TextError("division by a matrix is ambiguous", "write A*B^(-1) or B^(-1)*A")
    elif head not in _MATRIX_BODIES or "matrix" in kinds[BINDERS[head] :]:
        raise TextError(f"a matrix stands where {head} needs a number", "Norm(M) makes a number of a matrix")
