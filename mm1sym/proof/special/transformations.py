"""Kummer's, Euler's and Pfaff's transformations of hyper, and the cases in which it is elementary."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from mm1sym.language.tree import Call, Expr, substitute, walk
from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Trusted, formula
from mm1sym.proof.special.arguments import off_the_cut
from mm1sym.proof.special.contiguity import aligned, combined, of_lower_order, weights_in
from mm1sym.proof.special.hypergeometric import Hyper
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, pairs_of, rewritten, right_side

_REGULAR = "1/gamma(c) != 0"

KUMMER = formula(
    "Kummer's transformation",
    "hyper([a], [c], z) == exp(z)*hyper([c - a], [c], -z)",
    dict.fromkeys("acz", "complex"),
    [_REGULAR],
    source=DLMF + "13.2.39",
)
KUMMER_SECOND = formula(
    "Kummer's second transformation",
    "hyper([a], [2*a], z) == exp(z/2)*hyper([], [a + 1/2], z^2/16)",
    dict.fromkeys("az", "complex"),
    ["1/gamma(2*a) != 0"],
    source=DLMF + "13.6.9",
)
EULER = formula(
    "Euler's transformation",
    "hyper([a, b], [c], z) == (1 - z)^(c - a - b)*hyper([c - a, c - b], [c], z)",
    dict.fromkeys("abcz", "complex"),
    [_REGULAR, "z != 1"],
    source=DLMF + "15.8.1",
)
PFAFF = formula(
    "Pfaff's transformation",
    "hyper([a, b], [c], z) == (1 - z)^(-a)*hyper([a, c - b], [c], z/(z - 1))",
    dict.fromkeys("abcz", "complex"),
    [_REGULAR, "Abs(1 - z) + re(1 - z) > 0"],
    source=DLMF + "15.8.1",
)
CONNECTION = formula(
    "the connection of hyper at 0 and at 1",
    "hyper([a, b], [c], z) == gamma(c)*("
    "gamma(c - a - b)/(gamma(c - a)*gamma(c - b))*hyper([a, b], [a + b - c + 1], 1 - z)"
    " + gamma(a + b - c)/(gamma(a)*gamma(b))*(1 - z)^(c - a - b)*hyper([c - a, c - b], [c - a - b + 1], 1 - z))",
    dict.fromkeys("abcz", "complex"),
    [_REGULAR, "1/gamma(c - a - b) != 0", "1/gamma(a + b - c) != 0", "re(z) > 0", "re(z) < 1"],
    source=DLMF + "15.8.4",
)
KUMMER_SUM = formula(
    "hyper at -1",
    "hyper([a, b], [c], -1) == sqrt(pi)*2^(-a)*gamma(c)/(gamma((a + 1)/2)*gamma(a/2 - b + 1))",
    dict.fromkeys("abc", "complex"),
    ["c == a - b + 1", _REGULAR],
    source=DLMF + "15.4.26",
)


def _case(name: str, text: str, variables: str, place: str, *assume: str) -> Trusted:
    return formula(f"hyper as {name}", text, dict.fromkeys(variables, "complex"), assume, source=DLMF + place)


# With 1 and functions of lower order, each group spans all that are contiguous to it.
_COSH = _case("cosh", "hyper([], [1/2], w^2) == cosh(2*w)", "w", "10.39.1")
_SINH = _case("sinh", "hyper([], [3/2], w^2) == sinh(2*w)/(2*w)", "w", "10.39.1", "w != 0")
_LOG = _case("log", "hyper([1, 1], [2], z) == -log(1 - z)/z", "z", "15.4.1", "z != 0", "z != 1")
_ATAN = _case("atan", "hyper([1/2, 1], [3/2], w^2) == atan(I*w)/(I*w)", "w", "15.4.3", "w != 0", "w^2 != 1")
_ASIN = _case("asin", "hyper([1/2, 1/2], [3/2], w^2) == asin(w)/w", "w", "15.4.4", "w != 0")
_ROOT = _case(
    "a root", "hyper([a, a + 1/2], [2*a + 1], z) == (2/(1 + sqrt(1 - z)))^(2*a)", "az", "15.4.17", "re(a) > -1/2"
)
_ROOT_BELOW = _case(
    "a quotient of roots",
    "hyper([a + 1/2, a + 1], [2*a + 1], z) == (2/(1 + sqrt(1 - z)))^(2*a)/sqrt(1 - z)",
    "az",
    "15.4.18",
    "re(a) > -1/2",
    "z != 1",
)
_ELEMENTARY = ((_COSH, _SINH), (_LOG,), (_ATAN,), (_ASIN,), (_ROOT, _ROOT_BELOW))


def _transformed(case: Case, f: Hyper) -> Iterator[tuple[Hyper, Trusted, dict[str, Term]]]:
    """The functions into which f can be turned, each with its lemma and the values at which that is applied."""
    shape, z = (len(f.upper), len(f.lower)), f.z
    if shape == (1, 1) and f.regular:
        (a,), (c,) = f.upper, f.lower
        yield Hyper((c - a,), (c,), -z), KUMMER, {"a": a, "c": c, "z": z}
        if c.equals(2 * a):
            yield Hyper((), (a + Fraction(1, 2),), z * z / 16), KUMMER_SECOND, {"a": a, "z": z}
    if shape == (2, 1) and f.regular and z.constant != 1:
        (c,) = f.lower
        a, b = f.upper
        yield Hyper((c - a, c - b), (c,), z), EULER, {"a": a, "b": b, "c": c, "z": z}
        for a, b in (f.upper, f.upper[::-1]):
            yield Hyper((a, c - b), (c,), z.over(z - 1)), PFAFF, {"a": a, "b": b, "c": c, "z": z}


def _applied(case: Case, lemma: Trusted, point: dict[str, Term]) -> Expr | None:
    if lemma is not PFAFF:
        return case.apply(lemma, **point)
    # With a whole a <= 0 both sides are rational functions of z, and there is no cut.
    case.require_nonzero(point["z"] - 1)
    if not off_the_cut(case, 1 - point["z"]) and not (case.is_integer(point["a"]) and case.knows(point["a"], "<=")):
        return None
    case.use(PFAFF)
    return right_side(PFAFF, **{name: value.expr() for name, value in point.items()})


@identity("hyper", order=32)
def _towards_another(case: Case, term: Term) -> Term | None:
    for atom, other in pairs_of(term, "hyper"):
        f, model = Hyper.of_atom(atom), Hyper.of_atom(other)
        for image, lemma, point in () if aligned(f, model) else _transformed(case, f):
            if aligned(image, model) and (value := _applied(case, lemma, point)) is not None:
                return rewritten(term, atom, value, f"By {lemma.lemma.name},")
    return None


@identity("hyper", order=33)
def _connected(case: Case, term: Term) -> Term | None:
    for atom, other in pairs_of(term, "hyper"):
        f, g = Hyper.of_atom(atom), Hyper.of_atom(other)
        alone = sum(each.args[-1].equals(f.z) for each in atoms_of(term, "hyper")) == 1
        if (len(f.upper), len(f.lower)) == (2, 1) and (f.z + g.z).constant == 1 and alone:
            value = case.apply(CONNECTION, a=f.upper[0], b=f.upper[1], c=f.lower[0], z=f.z)
            for node in walk(value):
                if isinstance(node, Call) and node.head == "hyper":
                    case.trust(node)  # the conditions keep it off its poles and its cut
            return rewritten(term, atom, value, "By the connection formula,")
    return None


def any_square_root(case: Case, value: Term) -> Term:
    """A term whose square is the value, with as little under the root as may be."""
    content, factors = value.factors()
    root, rest = case.number(1), case.number(content)
    for factor, multiplicity in factors:
        half = factor ** abs(multiplicity // 2)
        root = root * half if multiplicity > 0 else root.over(half)
        rest *= factor ** (multiplicity % 2)
    return root * power(case, rest, case.number(Fraction(1, 2)))


def _families(case: Case, f: Hyper) -> Iterator[tuple[tuple[Trusted, ...], dict[str, Term], list[Hyper]]]:
    """The groups of elementary cases to which f is contiguous."""
    for group in _ELEMENTARY:
        goal = group[0].formulas[0].goals[0]
        guesses = [{"a": (c - 1) / 2} for c in f.lower[:1]] if "a" in goal.variables else [{}]
        for point in guesses:
            if point and point["a"].constant is not None:
                point["a"] = case.number(point["a"].constant % Fraction(1, 2) or Fraction(1, 2))
            members = [aligned(_left_side(case, lemma, point, f.z), f) for lemma in group]
            if all(members):
                yield group, point, list(filter(None, members))


def _left_side(case: Case, lemma: Trusted, point: dict[str, Term], z: Term) -> Hyper:
    node = next(n for n in walk(lemma.formulas[0].goals[0].statement) if isinstance(n, Call) and n.head == "hyper")
    values = {name: value.expr() for name, value in point.items()}
    return Hyper.of_node(case, Call("hyper", (*[substitute(row, values) for row in node.args[:2]], z.expr())))


@identity("hyper", order=60)
def _elementary(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "hyper"):
        f = Hyper.of_atom(atom)
        for group, point, members in _families(case, f):
            simpler = of_lower_order(members[0])
            if (weights := weights_in(case, f, members + simpler)) is not None:
                squared = "w" in group[0].formulas[0].goals[0].variables
                point |= {"w": any_square_root(case, f.z)} if squared else {"z": f.z}
                values = [case.normal(case.apply(lemma, **point)) for lemma in group] + [g.value() for g in simpler]
                return rewritten(term, atom, combined(case, weights, values), "This is an elementary case:")
    return None


def _well_poised(f: Hyper) -> dict[str, Term] | None:
    orders = (f.upper, f.upper[::-1]) if (len(f.upper), len(f.lower)) == (2, 1) and f.z.constant == -1 else ()
    return next(({"a": a, "b": b, "c": f.lower[0]} for a, b in orders if f.lower[0].equals(a - b + 1)), None)


@identity("hyper", order=61)
def _at_minus_one(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "hyper"):
        if point := _well_poised(Hyper.of_atom(atom)):
            return rewritten(term, atom, case.apply(KUMMER_SUM, **point), "By Kummer's sum,")
    return None


@identity("hyper", order=62)
def _towards_elementary(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, "hyper"):
        f = Hyper.of_atom(atom)
        for image, lemma, point in () if any(_families(case, f)) else _transformed(case, f):
            ends = any((a.integer or 0) < 0 or a.is_zero for a in image.upper)
            if (ends or _well_poised(image) or any(_families(case, image))) and (
                value := _applied(case, lemma, point)
            ) is not None:
                return rewritten(term, atom, value, f"By {lemma.lemma.name},")
    return None
