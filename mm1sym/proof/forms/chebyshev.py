"""Chebyshev polynomials and Fibonacci numbers of symbolic order.

T_n(x) + U_(n-1)(x) sqrt(x^2 - 1) is the n-th power of x + sqrt(x^2 - 1), so the two obey addition formulas in n.
"""

from __future__ import annotations

from contextlib import suppress

from flint import fmpz

from mm1sym.language.tree import Call, Expr, call, heads, walk
from mm1sym.proof.forms.derivatives import partial
from mm1sym.proof.forms.powers import power
from mm1sym.proof.forms.rotation import Rotation, identity
from mm1sym.proof.forms.rounding import split_by_residue
from mm1sym.proof.forms.trigonometric import rotation
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula

CHEBYSHEV = formula(
    "Chebyshev polynomials as powers",
    "chebyshevt(n, (w + 1/w)/2) + c*(w - 1/w)*chebyshevu(n - 1, (w + 1/w)/2) == (w^n + w^(-n))/2 + c*(w^n - w^(-n))",
    {"n": "integer", "w": "complex", "c": "real"},
    ["w != 0"],
    source="The definitions T_n(cos y) = cos(n y) and U_n(cos y) = sin((n + 1) y)/sin(y), with w = exp(i y)",
)
BINET = formula(
    "Binet's formula",
    "fibonacci(n) == (GoldenRatio^n - (-1)^n*GoldenRatio^(-n))/sqrt(5)",
    {"n": "integer"},
    source="The solution of the Fibonacci recurrence",
)


@rule("chebyshevt", "chebyshevu")
def _chebyshev(case: Case, node: Call) -> Term | None:
    order, x = map(case.normal, node.args)
    if not case.is_integer(order):
        return None
    case.use(CHEBYSHEV)
    order += node.head == "chebyshevu"
    total = identity(x * x - 1)
    for weight, monomial in case.ring.monomials(order.num):
        if weight.denominator > 1:
            split_by_residue(case, case.ring.atoms_in(monomial), 2)
        total *= _of_order(case, Term(case, monomial), x) ** int(weight)
    return total.cosine if node.head == "chebyshevt" else total.sine


def _of_order(case: Case, order: Term, x: Term) -> Rotation:
    discriminant = x * x - 1
    if order.constant == 1:
        return Rotation(x, case.number(1), discriminant)
    if discriminant.is_zero and x.constant:
        sign = power(case, x, order)
        return Rotation(sign, order * sign * x, discriminant)
    if x.num.is_zero() or x.num.leading_coefficient() < 0:
        return _reflected(case, order, x)
    if pair := _as_multiple_angle(case, order, x) or _as_powers(case, order, x) or _as_composition(case, order, x):
        return pair
    if not case.find_atom("chebyshevt", order, x):
        sine = case.atom("chebyshevu", order - 1, x)
        # The atom is den*T, whose square is a polynomial.
        cosine = case.ring.add_atom("chebyshevt", (order, x), _scaled(x, call("chebyshevt", order.expr(), x.expr())))
        case.ring.relate(cosine, 2, x.den**2 + (x.num**2 - x.den**2) * sine.num**2)
    return Rotation(
        case.atom("chebyshevt", order, x).over(x.denominator), case.atom("chebyshevu", order - 1, x), discriminant
    )


def _scaled(x: Term, value: Call) -> Call:
    return value if x.den.is_one() else x.denominator.expr() * value


def _reflected(case: Case, order: Term, x: Term) -> Rotation:
    if x.is_zero:
        turned = rotation(case, order * case.normal(Call("pi")) / 2)
        return Rotation(turned.cosine, turned.sine, case.number(-1))
    sign, mirror = power(case, case.number(-1), order), _of_order(case, order, -x)
    return Rotation(sign * mirror.cosine, -sign * mirror.sine, mirror.discriminant)


def _as_multiple_angle(case: Case, order: Term, x: Term) -> Rotation | None:
    if (atom := x.atom) is None or atom.head != "cos":
        return None
    turned = rotation(case, order * atom.args[0])
    sine = case.atom("sin", *atom.args)
    return Rotation(turned.cosine, turned.sine / sine, x * x - 1)


def _as_powers(case: Case, order: Term, x: Term) -> Rotation | None:
    """Where sqrt(x^2 - 1) is rational, or is a root that the statement has already brought in."""
    for node in walk(case.statement):
        if (
            isinstance(node, Call)
            and node.head == "sqrt"
            and node.free == x.free
            and "chebyshevt" not in heads(node)
            and "chebyshevu" not in heads(node)
        ):
            with suppress(Stuck, Split):
                case.normal(node)
    discriminant = x * x - 1
    content, factors = discriminant.factors()
    root, rest = case.number(1), case.number(content)
    for factor, multiplicity in factors:
        root = root * factor ** (multiplicity // 2) if multiplicity > 0 else root.over(factor ** -(multiplicity // 2))
        rest *= factor ** (multiplicity % 2)
    for atom in case.atoms("Pow"):
        if atom.relation and atom.relation[0] == 2 and atom.free and (left := rest.over(atom.args[0])).den.is_one():
            root, rest = root * case.term(atom), left
    square = rest.constant
    if not square or square < 0 or not (fmpz(square.numerator).is_square() and fmpz(square.denominator).is_square()):
        return None
    root *= case.number(int(fmpz(square.numerator).isqrt())) / int(fmpz(square.denominator).isqrt())
    case.require_defined(root)
    case.require_nonzero(root)
    up, down = power(case, x + root, order), power(case, x + root, -order)
    return Rotation((up + down) / 2, (up - down) / (2 * root), discriminant)


def _as_composition(case: Case, order: Term, x: Term) -> Rotation | None:
    """T_n(2 y^2 - 1) is T_2n(y)."""
    content, factors = ((x + 1) / 2).factors()
    if content != 1 or not factors or any(multiplicity % 2 for _, multiplicity in factors):
        return None
    y = case.number(1)
    for factor, multiplicity in factors:
        y *= factor ** (multiplicity // 2)
    doubled = _of_order(case, order, y) ** 2
    return Rotation(doubled.cosine, doubled.sine / (2 * y), x * x - 1)


@traits("chebyshevt", "chebyshevu")
def _chebyshev_traits(case: Case, atom: Atom) -> Traits:
    order, x = atom.args
    if not (case.is_integer(order) and case.is_real(x)):
        return Traits()
    bounded = atom.head == "chebyshevt" and case.knows(1 - x * x, ">=") and case.knows(x.denominator, ">")
    size = x.denominator
    return Traits(real=True, bounds=[(size - case.term(atom), ">="), (size + case.term(atom), ">=")] * bounded)


@rule("fibonacci")
def _fibonacci(case: Case, node: Call) -> Term | None:
    index = case.normal(node.args[0])
    if len(node.args) > 1 or not case.is_integer(index):
        return None
    if (fixed := index.integer) is not None and 0 <= fixed <= 10_000:
        return case.number(int(fmpz.fib_ui(fixed)))
    return case.normal(case.apply(BINET, n=index))


@partial("chebyshevt", "chebyshevu")
def _slope(case: Case, node: Call, position: int) -> Expr | None:
    n, x = node.args
    if position == 0:
        return None
    case.use(CHEBYSHEV)
    if node.head == "chebyshevt":
        return n * call("chebyshevu", n - 1, x)
    return ((n + 1) * call("chebyshevt", n + 1, x) - x * node) / (x**2 - 1)
