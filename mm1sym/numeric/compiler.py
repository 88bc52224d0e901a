"""Turns a tree into closures, once. What a loop does not change is evaluated outside it, and a repeated part once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from flint import ctx

from mm1sym.language.tree import BINDERS, Call, Expr, Number, Symbol, heads
from mm1sym.numeric.branches import guarded
from mm1sym.numeric.errors import Declined, Unevaluated
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.outcome import Point
from mm1sym.numeric.registry import FUNCTIONS, OPERATORS, SHORTCUTS, Code
from mm1sym.numeric.scalars import Extended, Value, rational

NODE_COST = 0.45


class Scope:
    """The variables of a statement, or those that one operator binds. `stamp` changes whenever their values do.

    In the scope of a `contour`, the variable is that of Arb's integrator, and functions guard their branch cuts.
    """

    def __init__(self, names: Iterable[str], parent: Scope | None = None, contour: bool = False) -> None:
        self.cells: dict[str, list[Value]] = {name: [None] for name in names}
        self.parent = parent
        self.contour: str | None = parent.contour if parent and parent.contour not in self.cells else None
        if contour:
            self.contour = next(iter(self.cells))
        self.stamp = 0
        self.cost = 1.0
        self._codes: dict[Expr, Code] = {}
        self._cached: set[Expr] = set()
        self._uses: dict[Expr, int] = parent._uses if parent else {}

    def compile(self, expr: Expr) -> Code:
        """The code of `expr`, which reads the variables' values when it is called."""
        if isinstance(expr, Number):
            value = rational(expr.value)
            return lambda: value
        owner = self
        while owner.parent and expr.free.isdisjoint(owner.cells):
            owner = owner.parent
        if isinstance(expr, Symbol):
            if expr.name not in owner.cells:
                return _refusal(f"{expr.name} has no value")
            cell = owner.cells[expr.name]
            return lambda: cell[0]
        assert isinstance(expr, Call)
        if expr not in self._uses:
            self.count_uses(expr)
        seen = expr in owner._codes
        if not seen:
            owner._codes[expr] = owner._build(expr)
        if expr not in owner._cached and (seen or owner is not self or self._uses[expr] > 1):
            owner._cached.add(expr)
            owner._codes[expr] = owner._remembering(owner._codes[expr])
        return owner._codes[expr]

    def function(self, body: Expr, *variables: Expr, contour: bool = False) -> Callable[..., Value]:
        """`body` as a Python function of `variables`. Each call is charged to the meter."""
        inner = Scope([variable.name for variable in variables if isinstance(variable, Symbol)], self, contour)
        code = inner.compile(body)
        cells = list(inner.cells.values())
        first = cells[0]
        spend = meter.spend

        def of_one(value: Value) -> Value:
            first[0] = value
            inner.stamp += 1
            spend(inner.cost if ctx.prec <= 160 else inner.cost * precision_cost())
            return code()

        def of_several(*values: Value) -> Value:
            for cell, value in zip(cells, values, strict=True):
                cell[0] = value
            return of_one(values[0])

        return of_one if len(cells) == 1 else of_several

    def count_uses(self, expr: Expr) -> None:
        pending = [expr]
        while pending:
            node = pending.pop()
            if isinstance(node, Call):
                self._uses[node] = self._uses.get(node, 0) + 1
                if self._uses[node] == 1:
                    pending.extend(node.args)

    def _remembering(self, code: Code) -> Code:
        stamp, precision, value = -1, 0, None

        def remembered() -> Value:
            nonlocal stamp, precision, value
            if stamp != self.stamp or precision < ctx.prec:
                value = code()
                stamp, precision = self.stamp, ctx.prec
            return value

        return remembered

    def _build(self, node: Call) -> Code:
        self.cost += NODE_COST
        quick = [code for rule in SHORTCUTS.get(node.head, ()) if (code := rule(node, self)) is not None]
        if not quick:
            return self._build_generic(node)
        generic = self._build_generic(node)
        commutes = self.commutes(node) if node.head in BINDERS else None

        def first_that_applies() -> Value:
            for code in quick if commutes is None or commutes() else ():
                try:
                    return code()
                except Declined:
                    continue
            return generic()

        return first_that_applies

    def commutes(self, node: Expr) -> Callable[[], bool]:
        """Tells whether the node is free of matrices, so that a rule may reorder its factors."""
        if "Matrix" in heads(node):
            return lambda: False
        variables = [self.compile(Symbol(name)) for name in node.free]
        return lambda: all(getattr(variable(), "commutes", True) for variable in variables)

    def _build_generic(self, node: Call) -> Code:
        head = node.head
        if head in OPERATORS:
            return OPERATORS[head](node, self)
        return self.call(head, node.args)

    def call(self, head: str, arguments: Sequence[Expr]) -> Code:
        """The code of a registered function."""
        if head not in FUNCTIONS:
            return _refusal(f"{head} is not supported")
        rule = FUNCTIONS[head]
        self.cost += rule.cost
        evaluate = rule.evaluate
        varying = [self.contour in argument.free for argument in arguments]
        if any(varying):
            evaluate = guarded(head, evaluate, varying)
        codes = [self.compile(argument) for argument in arguments]
        if rule.extended and len(codes) == 2:
            left, right = codes
            return lambda: evaluate(left(), right())
        if rule.extended:
            return lambda: evaluate(*[code() for code in codes])
        if len(codes) == 1:
            (only,) = codes

            def unary() -> Value:
                value = only()
                return value.apply(head, (value,)) if isinstance(value, Extended) else evaluate(value)

            return unary

        def general() -> Value:
            values = [code() for code in codes]
            for value in values:
                if isinstance(value, Extended):
                    return value.apply(head, values)
            return evaluate(*values)

        return general


def _refusal(reason: str) -> Code:
    def refuse() -> Value:
        raise Unevaluated(reason)

    return refuse


class Program:
    """Expressions in the same variables, compiled together. Set a point, then call the `codes`."""

    def __init__(self, expressions: Sequence[Expr], names: Iterable[str] = ()) -> None:
        import mm1sym.numeric.rules  # noqa: F401  (the rules import this module)

        self.scope = Scope(names)
        for expression in expressions:
            self.scope.count_uses(expression)
        self.codes = [self.scope.compile(expression) for expression in expressions]

    def assign(self, values: Mapping[str, Value]) -> None:
        cells = self.scope.cells
        for name, value in values.items():
            if name in cells:
                cells[name][0] = value
        self.scope.stamp += 1
        meter.spend(self.scope.cost * precision_cost())

    def set(self, point: Point) -> None:
        """Give each variable the value of a constant tree, at the working precision."""
        self.assign({name: constant(tree) for name, tree in point.items() if name in self.scope.cells})


def constant(tree: Expr) -> Value:
    """The value of a tree that has no free variable, at the working precision."""
    if isinstance(tree, Number):
        return rational(tree.value)
    key = ("constant", tree)
    if key not in meter.memory:
        meter.memory[key] = Program([tree])
    program = meter.memory[key]
    program.assign({})
    return program.codes[0]()
