"""One case of a proof: its normal form, its facts and its transcript. Rules and methods work through this class.

The contract of `normal(e)`: at every point of the case that matters, e is defined and has the value of the term. The
points that matter are those at which the task's own expressions are defined, so a divisor of the statement is taken
to be nonzero, while one that a rule brings in is shown to be.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from mm1sym.language.claims import Domain
from mm1sym.language.tree import (
    BINDERS,
    RELATIONS,
    ZERO,
    Call,
    Expr,
    Number,
    Operand,
    Symbol,
    as_expr,
    fresh_symbol,
    substitute,
    walk,
)
from mm1sym.proof.kernel import knowledge, opaque
from mm1sym.proof.kernel.constraints import NONZERO, SIGNS, Signs
from mm1sym.proof.kernel.facts import Facts
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom, Layout, Poly, Ring
from mm1sym.proof.kernel.signals import Budget, Split, Stuck, Vacuous
from mm1sym.proof.kernel.task import Task, bounds
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import Note, Transcript, indented, shown
from mm1sym.proof.lemmas import Trusted
from mm1sym.proof.record import Proof

Value = Term | Expr | int | Fraction

REAL, INTEGER, COMPLEX = Domain("real"), Domain("integer"), Domain("complex")
POSITIVE_REAL = Domain("real", ZERO)


class Case:
    def __init__(self, task: Task, layout: Layout, budget: Budget, solve: Callable[[Task], Proof]) -> None:
        self.task, self.statement, self.budget = task, task.statement, budget
        self.ring = Ring(layout, budget)
        self.transcript = Transcript()
        self.obstacles: list[str] = []  # why operators were left as atoms
        self.memory: dict[Any, Any] = {}  # for rules; it outlives scopes, so it must not depend on facts
        self.leaned_on: set[str] = set()  # the generic variables whose exceptional values were passed over
        self.asking: list[Poly] = []
        self._solve = solve
        self.kinds = {name: domain.kind for name, domain in task.variables.items()}  # bound variables too
        self.matrices = frozenset(name for name, kind in self.kinds.items() if kind == "matrix")
        self._names = {node.name for node in walk(task.statement) if isinstance(node, Symbol)}
        # The rest is put back at the end of a scope.
        self.variables = dict(task.variables)
        self.assumptions: list[Call] = []
        self.generic = task.generic
        self.facts = Facts(self.ring, self._describe)
        self._normal: dict[Expr, Term] = {}
        self._defined: set[Expr] = set()
        self._divisors: list[Expr] = []

    def start(self) -> None:
        """Take in the domain and the assumptions. One that needs a split waits for the others."""
        for node in (*self.task.defined, *[test for test in self.task.assumptions if test not in self.task.doubtful]):
            self.trust(node)
        ends = [test for name, domain in self.variables.items() for test in bounds(Symbol(name), domain)]
        pending = [*ends, *self.task.assumptions]
        while pending:
            splits = [(test, split) for test in pending if (split := self._try_to_assume(test))]
            if len(splits) == len(pending):
                raise splits[0][1]
            pending = [test for test, _ in splits]
        self._normal.clear()

    def _try_to_assume(self, condition: Call) -> Split | None:
        try:
            self.assume(condition)
        except Split as split:
            return split
        except Stuck:
            self.assumptions.append(condition)  # unused here, but a subgoal or a premise may match it
        return None

    # The normal form

    def number(self, value: int | Fraction) -> Term:
        return Term(self, self.ring.constant(value))

    def normal(self, value: Value) -> Term:
        if isinstance(value, Term):
            return value
        if not isinstance(value, Expr):
            return self.number(value)
        if (term := self._normal.get(value)) is None:
            self.budget.spend()
            reduce = self._reduce_side if value in self.statement.args else self._reduce
            term = self._normal[value] = reduce(value)
        return term

    def _reduce_side(self, side: Expr) -> Term:
        """Most methods start from the two sides, and would each repeat the work that leads to the same split."""
        key = ("split", side, *self.variables, *self.assumptions)
        try:
            if key not in self.memory:
                return self._reduce(side)
        except Split as split:
            self.memory[key] = split
        raise self.memory[key]

    def _reduce(self, expr: Expr) -> Term:
        if isinstance(expr, Number):
            return self.number(expr.value)
        if opaque.is_matrix(self, expr):
            raise Stuck("matrices do not commute")
        if isinstance(expr, Symbol):
            return opaque.variable(self, expr)
        assert isinstance(expr, Call)
        for attempt in rule[expr.head]:
            mark = len(self.transcript.entries)
            try:
                if (term := attempt(self, expr)) is not None:
                    return term
            except Stuck as stuck:
                if expr.head not in BINDERS:
                    raise
                self.obstacles.append(str(stuck))
            del self.transcript.entries[mark:]
        return opaque.unevaluated(self, expr)

    def atom(self, head: str, *args: Term, expr: Expr | None = None) -> Term:
        """The atom with this head and these arguments. A new one stands for `expr`, by default head(*args)."""
        found = self.find_atom(head, *args)
        if found is None:
            found = self.ring.add_atom(head, args, expr or Call(head, tuple(arg.expr() for arg in args)))
        return Term(self, found.poly)

    def find_atom(self, head: str, *args: Term) -> Atom | None:
        for atom in self.atoms(head):
            pairs = list(zip(atom.args, args, strict=False))
            if len(atom.args) == len(args) and all(old.equals(new) for old, new in pairs):
                if all(old.den == new.den or self.knows(old.denominator, "!=") for old, new in pairs):
                    return atom
        return None

    def atoms(self, head: str) -> list[Atom]:
        """The atoms with this head whose variables are in scope, oldest first."""
        return [atom for atom in self.ring.atoms if atom.head == head and atom.free <= self.variables.keys()]

    def term(self, atom: Atom) -> Term:
        return Term(self, atom.poly)

    def at(self, term: Term, variable: Symbol, value: Value) -> Term:
        """The term with a value for one variable, shown to be defined there."""
        point = {variable.name: value.expr() if isinstance(value, Term) else value}
        return term.replace(
            {atom: self.normal(substitute(atom.expr, point)) for atom in term.atoms_with(variable.name)}
        )

    def _describe(self, atom: Atom) -> Traits:
        try:
            return next((describe(self, atom) for describe in traits[atom.head]), Traits())
        except (Stuck, Split):
            return Traits()

    # What is defined

    def trust(self, expr: Expr) -> None:
        """Take it that `expr` is defined, and so each part of it outside its bodies and branches."""
        if isinstance(expr, Call) and expr not in self._defined:
            self._defined.add(expr)
            if expr.head == "Div":
                self._divisors.append(expr.args[1])
                for part in (expr.args[0], *opaque.ordinary_parts(expr.args[1])):
                    self.trust(part)
            elif expr.head != "Piecewise":
                for part in expr.args[BINDERS[expr.head] + 1 :] if expr.head in BINDERS else expr.args:
                    self.trust(part)

    def trusts(self, expr: Expr) -> bool:
        return expr in self._defined

    def undefined(self, node: Expr, why: str) -> Exception:
        """What to raise on finding that `node` has no value anywhere in the case."""
        return Vacuous() if self.trusts(node) else Stuck(f"{shown(node)} is undefined: {why}")

    def take_nonzero(self, term: Term) -> None:
        """For a divisor in a trusted expression."""
        if self.knows(term, "=="):
            raise Vacuous
        for factor in knowledge.doubtful_factors(term):
            self.facts.add(factor.num, NONZERO)
            self.assumptions.append(Call("Ne", (factor.expr(), ZERO)))

    def require_nonzero(self, term: Term) -> None:
        if term.constant or not knowledge.doubtful_factors(term):
            return
        self._take_divisors()
        if self.decide(term, "=="):
            raise Stuck("a divisor that the proof needs is zero")

    def require_defined(self, term: Term) -> None:
        """For a term that was built with `Term.over`."""
        self.require_nonzero(term.denominator)

    def _take_divisors(self) -> None:
        divisors, self._divisors = self._divisors, []
        for divisor in divisors:
            # 1/gamma has no pole where gamma has one, so such a divisor is left to its own rule.
            if not any(
                isinstance(node, Call) and node.head in (*BINDERS, "gamma", "factorial") for node in walk(divisor)
            ):
                try:
                    self.take_nonzero(self.normal(divisor))
                except (Stuck, Split):
                    continue

    # Questions. A relation is one of > >= < <= == != and compares with 0.

    def signs(self, value: Value) -> Signs:
        """A set of -1, 0 and 1 that holds the sign; all three for a term that is not known to be real."""
        return knowledge.signs(self.normal(value))

    def knows(self, value: Value, relation: str) -> bool:
        """True only if the relation holds throughout the case. Never splits on the answer."""
        term = self.normal(value)
        if relation == "!=":
            return not knowledge.doubtful_factors(term)
        return knowledge.signs(term) <= SIGNS[relation]

    def decide(self, value: Value, relation: str) -> bool:
        """Whether the relation holds. If that depends on the point, the case is split."""
        term, wanted = self.normal(value), SIGNS[relation]
        if relation in ("==", "!="):
            if (zero := self.knows(term, "==")) or self.knows(term, "!="):
                return zero == (relation == "==")
        elif (found := knowledge.signs(term)) <= wanted or not found & wanted:
            return found <= wanted
        knowledge.split_on(term, wanted)

    def require(self, value: Value, relation: str, purpose: str) -> None:
        """A side condition: it is known, or the attempt is stuck."""
        if not self.knows(value, relation):
            raise Stuck(f"{purpose} needs {shown(self.normal(value))} {relation} 0, which is not known")

    def holds(self, condition: Expr) -> bool:
        """`decide` for a condition of the claim language."""
        assert isinstance(condition, Call)
        if condition.head in ("True", "And"):
            return all(self.holds(part) for part in condition.args)
        if condition in self.assumptions:
            return True
        return self.decide(self._gap(condition), RELATIONS[condition.head])

    def _gap(self, condition: Call, *, checked: bool = True) -> Term:
        left, right = map(self.normal, condition.args)
        if checked and not opaque.compare_as_numbers(left, right):
            raise Stuck(f"the condition {shown(condition)} may compare infinite values")
        return left - right

    def is_real(self, value: Value) -> bool:
        return knowledge.is_real(self.normal(value))

    def is_integer(self, value: Value) -> bool:
        return knowledge.is_integer(self.normal(value))

    # Scopes

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """A piece of work whose notes and normal forms are dropped if it raises."""
        saved, mark = self._save(), len(self.transcript.entries)
        try:
            yield
        except (Stuck, Split, Vacuous):
            self._restore(saved)
            del self.transcript.entries[mark:]
            raise

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Assumptions, trust and variables added inside end with it. What is shown inside holds only under them."""
        saved = self._save()
        try:
            with self.attempt():
                yield
        except Vacuous:
            raise Stuck("an operator's range is empty, or its body is undefined there") from None
        except Split as split:
            if split.free <= saved[0].keys():
                raise knowledge.covering(self, split) from None
            raise Stuck("the form of an operator's body changes within its range") from None
        finally:
            self._restore(saved)

    @contextmanager
    def bind(self, stem: Symbol, domain: Domain, *, generic: bool = False) -> Iterator[Symbol]:
        """A scope with a new variable, whose ends may be any expressions. `generic`: almost every value will do."""
        taken = {*self.variables, *(self._names - {stem.name}), *(n for n, k in self.kinds.items() if k != domain.kind)}
        variable = fresh_symbol(stem.name, taken)
        with self.scope():
            self.kinds[variable.name] = domain.kind
            self.variables[variable.name] = Domain(domain.kind)
            self.generic |= {variable.name} if generic else frozenset()
            for condition in bounds(variable, domain):
                self.assume(condition)
            yield variable

    def body(self, node: Call, variable: Symbol, index: int = 0) -> Expr:
        """A body of a Sum, Product or integral in the variable of a scope that lies within the operator's range."""
        (bound,) = node.args[BINDERS[node.head]].free
        body = substitute(node.args[index], {bound: variable})
        if self.trusts(node):
            self.trust(body)
        return body

    def assume(self, condition: Call) -> None:
        """Only within a scope, or at the start."""
        difference, signs = self._gap(condition, checked=condition.head != "Ne"), SIGNS[RELATIONS[condition.head]]
        self.facts.add(difference.num if condition.head in ("Eq", "Ne") else difference.num * difference.den, signs)
        if condition.head not in ("Eq", "Ne") and not difference.den.is_one():
            self.facts.add(difference.den, NONZERO)
        self.assumptions.append(condition)

    def _save(self) -> tuple[Any, ...]:
        saved = self.variables, self.assumptions, self.facts, self._normal, self._defined, self._divisors
        self._restore((*[part.copy() for part in saved], self.generic))
        return *saved, self.generic

    def _restore(self, saved: tuple[Any, ...]) -> None:
        self.variables, self.assumptions, self.facts, self._normal, self._defined, self._divisors, self.generic = saved

    # The proof

    def note(self, text: str, *sides: Expr | Term, relation: str = "Eq") -> None:
        """A step: a sentence of plain text, then one formula or the two sides of a relation."""
        self.transcript.entries.append(Note(text, sides, relation))

    def use(self, *lemmas: Trusted) -> None:
        self.transcript.entries += [trusted.lemma for trusted in lemmas]

    def apply(self, lemma: Trusted, **values: Term | Operand) -> Expr:
        """The right side of a formula at these values, after its conditions are decided (which may split)."""
        goal = lemma.formulas[0].goals[0]
        point = {name: value.expr() if isinstance(value, Term) else as_expr(value) for name, value in values.items()}
        assert point.keys() == goal.variables.keys(), lemma.lemma.name
        if not self.meets(goal.variables, goal.assumptions, point):
            raise Stuck(f"the conditions of the lemma '{lemma.lemma.name}' do not hold")
        self.use(lemma)
        return substitute(goal.statement.args[1], point)

    def meets(self, variables: Mapping[str, Domain], assumptions: Sequence[Call], point: Mapping[str, Expr]) -> bool:
        """Whether values lie in their domains and meet the assumptions. This may split."""
        for name, domain in variables.items():
            if domain.kind in ("integer", "real"):
                if not (self.is_integer if domain.kind == "integer" else self.is_real)(point[name]):
                    return False
        ends = [test for name, domain in variables.items() for test in bounds(point[name], domain)]
        return all(self.holds(test) for test in (*ends, *[substitute(test, point) for test in assumptions]))

    def prove(
        self,
        statement: Call,
        reason: str = "",
        *,
        defined: Sequence[Expr] = (),
        generic: Collection[str] = (),
        variables: Mapping[str, Domain] | None = None,
        assume: Sequence[Call] = (),
        forget: Collection[str] = (),
    ) -> None:
        """Prove a subgoal by every method, with splits of its own, under the assumptions in scope; or be stuck.

        Its divisors must be shown nonzero, except within `defined`. Further `variables` need names of their own.
        All that is known of the variables in `forget`, which the subgoal must not hold, is left behind.
        """
        assert self.variables.keys().isdisjoint(variables or ())
        task = Task(
            statement,
            {**self.variables, **(variables or {})},
            (*self.task.assumptions, *[test for test in self.assumptions if self._is_new(test)], *assume),
            (*self.task.defined, *defined),
            frozenset(generic),
            self.task.premises,
            self.task.depth + 1,
            self.task.doubtful,
        )
        proof = self._solve(task.without(forget))
        if reason:
            self.note(reason, statement)
        self.transcript.entries.append(indented(proof) if reason else proof)

    def _is_new(self, test: Call) -> bool:
        ends = (
            end for name in test.free if name in self.variables for end in bounds(Symbol(name), self.variables[name])
        )
        return test not in self.task.assumptions and test not in ends

    def fresh(self, stem: str) -> Symbol:
        """A symbol that is neither in scope nor anywhere in the statement."""
        return fresh_symbol(stem, {*self.variables, *self._names, *self.kinds})
