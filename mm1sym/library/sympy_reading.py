"""The part of reading a question that needs SymPy."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp

from mm1sym.language.domains import kind_of
from mm1sym.language.printing import to_text
from mm1sym.library.reading import Question
from mm1sym.model.symbols import domain_of, is_plain, law_symbols, narrowed
from mm1sym.model.to_tree import TreeBuilder, as_sympy, refusal

_SIGNS = {"positive": sp.Gt, "negative": sp.Lt, "nonnegative": sp.Ge, "nonpositive": sp.Le}


def read_sympy_question(
    subject: object, declared: Mapping[Any, str], conditions: Sequence[object], is_statement: bool
) -> Question:
    _refuse_decided(subject, conditions)
    main = None if isinstance(subject, str) else as_sympy(subject)
    given = [as_sympy(part) for part in conditions if not isinstance(part, str) and part is not sp.true]
    whole = sp.Tuple(*given) if main is None else sp.Tuple(main, *given)
    symbols = list(sp.ordered(whole.free_symbols | {key for key in declared if isinstance(key, sp.Symbol)}))
    _check_symbols(symbols)
    ranges, laws = narrowed(whole), law_symbols(whole)
    overrides = {str(key): domain for key, domain in declared.items()}
    ranges = {symbol: ranged for symbol, ranged in ranges.items() if str(symbol) not in overrides}
    builder = TreeBuilder([whole, *symbols], _nonnegative(given, ranges))

    variables = {}
    for symbol in symbols:
        domain, more = ("law", []) if symbol in laws else domain_of(ranges.get(symbol, symbol))
        if str(symbol) in overrides:
            domain = overrides.pop(str(symbol))
            more += _kept_under(symbol, domain)
        variables[builder.names[symbol]] = domain
        given += more
    assume = [to_text(relation) for condition in given for relation in builder.relations(condition)]
    assume += [condition for condition in conditions if isinstance(condition, str)]
    if main is None:
        text = str(subject)
    elif is_statement:
        if not main.is_Relational:
            raise refusal(f"{main} is not one relation", "use Eq, Ne, <, <=, > or >=; a chain is written as text")
        text = to_text(builder.relations(main)[0])
    else:
        text = to_text(builder.build(main))
    return Question(text, variables | overrides, tuple(assume), {builder.names[symbol]: symbol for symbol in symbols})


def _refuse_decided(subject: object, conditions: Sequence[object]) -> None:
    for part in (subject, *conditions):
        if isinstance(part, bool):
            cause = f"this is Python's {part}, because == and != compare the structure of SymPy expressions"
            raise refusal(cause, "write Eq(a, b) or Ne(a, b)")
    if subject is sp.true or subject is sp.false:
        cause = f"SymPy has already made {subject} of the relation, so nothing is left to check"
        raise refusal(cause, "build it with evaluate=False, as in Eq(a, b, evaluate=False)")
    if any(condition is sp.false for condition in conditions):
        raise refusal("SymPy has made False of an assumption", "check it against its symbols' own assumptions")


def _check_symbols(symbols: Sequence[sp.Basic]) -> None:
    for symbol in symbols:
        if not isinstance(symbol, sp.Symbol):
            advice = 'use a Symbol; for a matrix, write the statement as text and declare it "matrix"'
            raise refusal(f"the {type(symbol).__name__} {symbol} cannot be a variable", advice)
    names = [symbol.name for symbol in symbols if not symbol.is_Dummy]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise refusal(f"two symbols with different assumptions are both named {repeated[0]}", "use one of them")


def _nonnegative(conditions: Sequence[sp.Basic], ranges: Mapping[sp.Symbol, sp.Symbol]) -> Iterator[sp.Expr]:
    """What the domain makes at least 0, by which a sum is seen to run forwards."""
    yield from (symbol for symbol, ranged in ranges.items() if ranged.is_nonnegative)
    for relation in [part for condition in conditions for part in sp.And.make_args(condition)]:
        if isinstance(relation, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            gap = relation.gts - relation.lts
            yield gap - 1 if isinstance(relation, sp.Lt | sp.Gt) and gap.xreplace(ranges).is_integer else gap


def _kept_under(symbol: sp.Symbol, domain: str) -> list[sp.Basic]:
    """SymPy may have used the symbol's assumptions already, so a declared domain can only narrow them."""
    if is_plain(symbol):
        return []
    allowed = ("integer",) if symbol.is_integer else ("integer", "real") if symbol.is_real else None
    if allowed and kind_of(domain) not in allowed:
        raise refusal(f"the domain {domain!r} is wider than the assumptions of {symbol}", "use a plain symbol")
    return [relation(symbol, 0, evaluate=False) for sign, relation in _SIGNS.items() if getattr(symbol, f"is_{sign}")][
        :1
    ]
