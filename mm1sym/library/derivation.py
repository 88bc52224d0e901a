"""Deriving a form: SymPy proposes it in a worker process, and the engine gives the verdict."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mm1sym.language.claims import Statement
from mm1sym.language.errors import InputError, Problem, did_you_mean
from mm1sym.language.printing import domain_text, to_text
from mm1sym.language.statements import read_expression, read_statement
from mm1sym.language.tree import Call, Expr
from mm1sym.library.defaults import default_domains
from mm1sym.library.reading import Question, read_question
from mm1sym.runner.options import Options
from mm1sym.runner.pool import LimitedEngine
from mm1sym.runner.result import Result
from mm1sym.runner.run import run_statement
from mm1sym.runner.steps import Failure
from mm1sym.runner.text import describe

# The strategies of library.proposals that are tried for each form, in order.
STRATEGIES = {
    "closed": ("rules", "sympy"),
    "bessel": ("bessel",),
    "spectral": ("spectral",),
    "series": ("series",),
    "asymptotic": ("asymptotic",),
    None: ("rules", "sympy", "closed bessel"),
}
FORMS = tuple(form for form in STRATEGIES if form)


@dataclass(frozen=True, repr=False)
class Derivation:
    """A form with the verdict on it or, where `result` is None, the `reason` that there is none.

    It is true when a form was found and holds.
    """

    result: Result | None = None
    reason: str = ""
    _shorthand: tuple[str, ...] = ()
    _added: int = 0
    _defaulted: tuple[str, ...] = ()
    _value: Expr | None = None
    _symbols: Mapping[str, Any] = field(default_factory=dict)

    @property
    def verdict(self) -> str | None:
        return None if self.result is None else self.result.verdict

    @property
    def form(self) -> Any:
        """The SymPy expression, valid under `conditions`. For an asymptotic form, the limit plus the next term."""
        return None if self._value is None else self._as_sympy(self._value)

    @property
    def conditions(self) -> list[Any]:
        """The SymPy relations that the form needs, beyond what was given."""
        if self.result is None or not self._added:
            return []
        return [self._as_sympy(condition) for condition in self._statement.goals[0].assumptions[-self._added :]]

    @property
    def _statement(self) -> Statement:
        assert self.result is not None and isinstance(self.result.subject, Statement)
        return self.result.subject

    def _as_sympy(self, expr: Expr) -> Any:
        from mm1sym.model.from_tree import from_tree, symbol_for

        domains = self._statement.goals[0].variables
        return from_tree(
            expr, {**{name: symbol_for(name, domain) for name, domain in domains.items()}, **self._symbols}
        )

    def lines(self, latex: bool = False) -> list[str]:
        """The statement, what qualifies it, and the verdict. With `latex`, the formulas are LaTeX."""
        if self.result is None:
            return [self.reason]
        from mm1sym.report.latex_math import to_latex

        statement, show = self._statement, to_latex if latex else to_text
        lines = [show(statement.links[0])]
        for name in self._shorthand:
            lines.append(f"    where {name} = {show(statement.definitions[name].written)}")
        if self._added:
            lines.append(f"    provided {', '.join(map(show, statement.assumptions[-self._added :]))}")
        domains = statement.goals[0].variables
        if defaulted := [f"{name}: {domain_text(domains[name])}" for name in self._defaulted if name in domains]:
            lines.append(f"    for {', '.join(defaulted)}")
        return lines + describe(self.result)

    def __bool__(self) -> bool:
        return bool(self.result)

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    def _repr_latex_(self) -> str | None:
        from mm1sym.report.latex_math import to_latex
        from mm1sym.runner.notebook import as_latex

        if self.result is None:
            return None
        statement = self._statement
        rows = [
            rf"\text{{where }} {name} = {to_latex(statement.definitions[name].written)}" for name in self._shorthand
        ]
        added = statement.assumptions[len(statement.assumptions) - self._added :]
        return as_latex(self.result, [*rows, *[rf"\text{{provided }} {to_latex(condition)}" for condition in added]])


def derive(
    expression: object,
    form: str | None = None,
    assume: object = (),
    *,
    variables: Mapping[Any, str] | None = None,
    define: Mapping[str, str] | None = None,
    timeout: float = Options.timeout,
) -> Derivation:
    """A form of a SymPy expression, or of one in the claim language, with the engine's verdict on it.

    `form` is "closed", "bessel", "spectral", "series" or "asymptotic". By default a closed form is tried, and then
    Bessel functions. The other arguments are those of `verify`.
    """
    if form not in STRATEGIES:
        advice = did_you_mean(str(form), FORMS) or f"use one of {', '.join(FORMS)}"
        raise InputError([Problem(cause=f"{form!r} is not a form", suggestion=advice)])
    question = read_question(expression, variables, assume, is_statement=False)
    return find_form(question, form, define or {}, Options(timeout=timeout))


def find_form(question: Question, form: str | None, define: Mapping[str, str], options: Options) -> Derivation:
    """The first proposal that holds, or else one that is undecided. A refuted one is never shown."""
    defaults = default_domains(question.text, question.variables, define)
    variables = {**question.variables, **defaults}
    read_expression(question.text, variables, define)
    goal = read_statement(f"{question.text} == 0", variables, question.assume, define).goals[0]
    taken = [*variables, *[key.partition("(")[0].strip() for key in define]]
    engine = LimitedEngine(options, threading.Event())
    best = Derivation(reason=f"no {form or 'closed or Bessel'} form was found")
    for strategy in STRATEGIES[form]:
        proposal = engine("mm1sym.library.proposals:propose", strategy, goal, taken, share=0.5)
        if isinstance(proposal, Failure) and best.result is None:
            best = Derivation(reason=f"no {form or 'closed or Bessel'} form was found: {proposal.reason}")
        if isinstance(proposal, Failure) or not proposal:
            continue
        value, conditions, shorthand = proposal
        statement = read_statement(
            _claim(question.text, value),
            variables,
            [*question.assume, *map(to_text, conditions)],
            {**define, **{name: to_text(meaning) for name, meaning in shorthand.items()}},
        )
        result = run_statement(statement, options)
        if result.holds or result.verdict == "undecided" and best.result is None:
            shown = _approximation(value) or statement.goals[0].statement.args[1]
            best = Derivation(result, "", tuple(shorthand), len(conditions), tuple(defaults), shown, question.symbols)
        if result.holds:
            break
    return best


def _claim(text: str, value: Expr) -> str:
    match value:
        case Call("Asymptotic", (limit, term, variable, *_)):
            gap = (
                text if to_text(limit) == "0" else f"{text}{to_text(variable - limit).removeprefix(to_text(variable))}"
            )
            return f"Asymptotic({gap}, {to_text(term)}, {to_text(variable)}, oo)"
    return f"{text} == {to_text(value)}"


def _approximation(value: Expr) -> Expr | None:
    return value.args[0] + value.args[1] if isinstance(value, Call) and value.head == "Asymptotic" else None
