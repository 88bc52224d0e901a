"""Real and imaginary parts of special functions by Schwarz's reflection, and of variables by writing z = x + I y."""

from __future__ import annotations

from fractions import Fraction

from mm1sym.language.tree import BINDERS, IMAGINARY_UNIT, Call, Expr, call, heads, map_args, walk
from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.case import REAL, Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Branch, Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.special.analyticity import cut_variable
from mm1sym.proof.special.arguments import off_the_cut, size_signs
from mm1sym.proof.special.logarithms import DEFINITIONS
from mm1sym.proof.special.rewriting import atoms_of, identity, rewritten, simplified

PARTS = ("re", "im", "Abs")
MOST_VARIABLES = 2

SCHWARZ = principle(
    "Schwarz's reflection principle",
    "An analytic function that is real on a real interval takes conjugate values at conjugate points.",
    "The points are off its branch cuts.",
    source="Ahlfors, Complex Analysis, chapter 4, section 6.5",
    instances=[
        Formula("conjugate(gamma(z)) == gamma(conjugate(z))", {"z": "complex"}),
        Formula("conjugate(LambertW(z)) == LambertW(conjugate(z))", {"z": "complex"}, ["re(z) > -1/E"]),
    ],
)


def _conjugate(case: Case, expr: Expr) -> Expr:
    if isinstance(expr, Call) and expr.head == "List":
        return map_args(expr, lambda part: _conjugate(case, part))
    if not isinstance(expr, Call) or not expr.args or case.is_real(expr):
        return call("conjugate", expr)
    cut = cut_variable(case, expr)
    if expr.head in ("atan", "asin", "acos") and size_signs(case, case.normal(expr.args[0]), Fraction(1)) == {1}:
        cut = None
    if cut is not None and not off_the_cut(case, case.normal(cut)):
        raise Stuck("a conjugate is taken on a branch cut")
    return map_args(expr, lambda part: _conjugate(case, part))


@identity(*PARTS, order=34)
def _of_inverse_function(case: Case, term: Term) -> Term | None:
    """These hold on the cuts as well."""
    for atom in atoms_of(term, "re", "im"):
        both = sum(other.args[0].equals(atom.args[0]) for other in atoms_of(term, "re", "im")) == 2
        if (inner := atom.args[0].atom) is None or not inner.args or both:
            continue
        z = inner.args[0].expr()
        if (atom.head, inner.head) == ("re", "log"):
            return rewritten(term, atom, call("log", call("Abs", z)), "By definition,")
        if (atom.head, inner.head) == ("im", "atan"):
            case.use(DEFINITIONS["atan"])
            sizes = [call("log", call("Abs", 1 + sign * IMAGINARY_UNIT * z)) for sign in (-1, 1)]
            case.trust(value := (sizes[0] - sizes[1]) / 2)
            return rewritten(term, atom, value, "By definition,")
        if inner.head == "Pow" and inner.args[1].constant == Fraction(1, 2):
            if not all(case.is_real(case.term(root)) for root in atoms_of(term, "Pow")):
                continue
            sign = 1 if atom.head == "re" or case.decide(call("im", z), ">=") else -1
            square = (call("Abs", z) + (1 if atom.head == "re" else -1) * call("re", z)) / 2
            return rewritten(term, atom, sign * call("sqrt", square), "The principal root has the part")
    return None


@identity(*PARTS, order=36)
def _by_reflection(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, *PARTS):
        (value,) = atom.args
        if all(part.head in ("variable", "I") or case.is_real(case.term(part)) for part in value.atoms):
            continue
        # The conjugate is defined wherever the value is.
        case.trust(tree := _conjugate(case, value.expr()))
        mirror = case.normal(tree)
        case.use(SCHWARZ)
        if atom.head == "Abs":
            part = power(case, simplified(case, value * mirror), case.number(Fraction(1, 2)))
        else:
            part = (value + mirror if atom.head == "re" else (mirror - value) * case.normal(IMAGINARY_UNIT)) / 2
        return rewritten(term, atom, part, "By reflection in the real axis,")
    return None


@method("real and imaginary parts", order=92)
def by_parts(case: Case) -> bool:
    """Only ever splits."""
    parts = [case.statement, *[test for test in case.assumptions if test.head == "Eq"]]
    tests = [
        node for part in parts for node in walk(part) if isinstance(node, Call) and node.head in (*PARTS, "conjugate")
    ]
    names = [n for n, d in case.variables.items() if d.kind == "complex" and any(n in node.free for node in tests)]
    if not 0 < len(names) <= MOST_VARIABLES or heads(case.statement) & {"hyper", *BINDERS}:
        return False
    x = case.fresh("x")
    y = case.fresh("y")
    raise Split(Branch((), (names[0], x + IMAGINARY_UNIT * y), {x.name: REAL, y.name: REAL}))
