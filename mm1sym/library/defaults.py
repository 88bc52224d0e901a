"""Domains for the names that an expression to be derived leaves undeclared, from the places where they stand."""

from __future__ import annotations

from collections.abc import Mapping

from mm1sym.language.declarations import Faults, read_declarations
from mm1sym.language.tree import Call, Symbol, fresh_symbol, walk
from mm1sym.language.vocabulary import FUNCTIONS, LAWS, QUEUE

_COUNT, _POSITIVE = "integer [0, oo)", "(0, oo)"
_BY_PARAMETER = {"i": _COUNT, "j": _COUNT, "n": _COUNT, "r": _COUNT, "k": "integer", "p": "(0, 1)", "F": "law"}
_BY_POSITION = {
    "Laplace": {2: _POSITIVE}, "Convolution": {3: _POSITIVE}, "Coefficient": {2: _COUNT}, "Expectation": {2: "law"},
    "Sum": {2: _COUNT, 3: _COUNT}, "Product": {2: _COUNT, 3: _COUNT}, "Derivative": {2: _COUNT, 3: _POSITIVE},
    **{
        name: {index: _BY_PARAMETER.get(word, _POSITIVE) for index, word in enumerate(FUNCTIONS[name].split(", "))}
        for name in (*QUEUE, *LAWS)
    },
    "Erlang": {0: "integer [1, oo)", 1: _POSITIVE},
}  # fmt: skip


def default_domains(text: str, variables: Mapping[str, str], define: Mapping[str, str]) -> dict[str, str]:
    # A definition may hold undeclared names. Faults are left for the real reading to report.
    name = fresh_symbol("expression", "".join([text, *variables, *define])).name
    declared, definitions = read_declarations(variables, {**define, name: text}, Faults(lambda *fault: None))
    expr = definitions.by_name[name].expanded
    places = [
        (node.args[index], domain)
        for node in walk(expr)
        if isinstance(node, Call)
        for index, domain in _BY_POSITION.get(node.head, {}).items()
    ]
    found: dict[str, str] = {}
    for argument, domain in sorted(places, key=lambda place: not isinstance(place[0], Symbol)):
        if domain != "law" or isinstance(argument, Symbol):
            for free in sorted(argument.free & expr.free - declared.keys()):
                found.setdefault(free, domain)
    return found
