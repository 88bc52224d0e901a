"""What the form of a body tells about how late, and how smoothly, it settles."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from flint import acb, arb

from mm1sym.language.tree import BINDERS, INFINITY, RELATIONS, Call, Expr, Number, Symbol, heads, walk
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.registry import Code
from mm1sym.numeric.scalars import Extended, log2

_STEPS = frozenset(("floor", "ceiling", "Piecewise", "KroneckerDelta", "Min", "Max"))
_ROUGH = _STEPS | {"sin", "cos", "tan", "besselj", "chebyshevt", "chebyshevu"}
_LOGARITHMS = frozenset(("log", "harmonic", "digamma", "LambertW"))
_ELEMENTARY = _LOGARITHMS | {
    "Add", "Mul", "Neg", "Div", "Pow", "sqrt", "exp", "sin", "cos", "atan", "tanh", "erf", "Abs", "Min", "Max",
    "Piecewise", "And", *RELATIONS,
}  # fmt: skip
_INTEGRALS = frozenset(("Integral", "Laplace", "Convolution", "Expectation"))
_COUNTING = frozenset(("Sum", "Product", "Derivative", "Coefficient"))
_NOT_NUMBERS = frozenset((*RELATIONS, *BINDERS, "And", "True", "List", "FromRight", "FromLeft", "OverIntegers"))


@dataclass(frozen=True)
class Traits:
    """How the body depends on the variable.

    It is `rough` if it may jump or swing, `counted` if the variable sets a number of terms, and `summed` if it enters
    an integral or an infinite sum, whose quadrature may miss what happens far along the approach. `logarithms` is how
    deeply they are nested.
    """

    rough: bool
    elementary: bool
    counted: bool
    summed: bool
    logarithms: int

    @staticmethod
    def of(body: Expr, x: str) -> Traits:
        nodes = _calls_on(body, x)
        names = {node.head for node in nodes}
        counts = [
            node.args[2:3] if node.head == "Derivative" else node.args[2:] for node in nodes if node.head in _COUNTING
        ]
        nesting: dict[Expr, int] = {}
        for node in sorted(nodes, key=lambda node: node.depth):
            nesting[node] = max(nesting.get(arg, 0) for arg in node.args) + (node.head in _LOGARITHMS)
        return Traits(
            rough=not names.isdisjoint(_ROUGH)
            or any(node.head == "Pow" and x in node.args[1].free for node in nodes)
            or ("exp" in names and "I" in heads(body)),
            elementary=names <= _ELEMENTARY,
            counted=any(x in count.free for group in counts for count in group),
            summed=not names.isdisjoint(_INTEGRALS) or any(INFINITY in group for group in counts),
            logarithms=nesting.get(body, 0),
        )


def _calls_on(body: Expr, x: str) -> list[Call]:
    return [node for node in walk(body) if isinstance(node, Call) and x in node.free]


class Scales:
    """The numbers in a limit, such as 10^40 or 1 - rho, that may put off the start of the asymptotic regime."""

    def __init__(self, limit: Call, scope: Scope) -> None:
        body, variable = limit.args[:2]
        assert isinstance(variable, Symbol)
        outer = limit.free - variable.free

        def compiled(parts: list[Expr]) -> list[Code]:
            plain = [part for part in parts if part.free <= outer and heads(part).isdisjoint(_NOT_NUMBERS)]
            return [scope.compile(part) for part in dict.fromkeys(plain)]

        nodes = _calls_on(body, variable.name)
        numbers = [
            part
            for part in walk(body)
            if isinstance(part, Number)
            or (isinstance(part, Call) and part.head in ("Pow", "exp", "factorial") and not part.free)
        ]
        self._parameters = compiled([*map(Symbol, sorted(outer)), *numbers])
        self._constants = compiled([arg for node in nodes for arg in node.args])
        self._exponents = compiled([n.args[1] for n in nodes if n.head == "Pow" and variable.name in n.args[0].free])

    def scale(self) -> arb:
        """The largest parameter, or the reciprocal of the least distance between two."""
        sizes = sorted([*_sizes(self._parameters), arb(0), arb(1)])
        spacings = [(later - earlier).mid() for earlier, later in pairwise(sizes)]
        return max([sizes[-1], *[(1 / spacing).mid() for spacing in spacings if spacing > 0]])

    def reach(self) -> float:
        """The binary logarithm of the most extreme factor or term that the variable meets."""
        return max([abs(log2(size)) for size in _sizes(self._constants) if size > 0], default=0)

    def has_odd_power(self) -> bool:
        """Whether the variable has a power such as 1/100, which takes as long to show as a logarithm does."""
        return any(abs(2 * size - (2 * size + 0.5).mid().floor()) > 1e-25 for size in _sizes(self._exponents))


def _sizes(codes: list[Code]) -> list[arb]:
    sizes = []
    for code in codes:
        with suppress(Undefined, Unevaluated):
            value = code()
            if not isinstance(value, Extended):
                size = abs(acb(value))
                sizes.append(size.mid() if size > 0 else arb(0))
    return sizes
