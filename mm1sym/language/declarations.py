"""Reading the tables of variables and definitions, with every fault reported and none stopping the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeAlias

from mm1sym.language.claims import Domain
from mm1sym.language.domains import kind_of, read_domain
from mm1sym.language.errors import TextError
from mm1sym.language.scope import Definitions, read_name, read_signature

# The keys and indices that lead to a value in a claim file.
Path: TypeAlias = tuple[str | int, ...]


class Faults:
    """Hands each fault to `report`, with its path, the text that it is in, and whether that is the key."""

    def __init__(self, report: Callable[[TextError, Path, str, bool], None]) -> None:
        self.report = report

    @contextmanager
    def at(self, path: Path, text: str, in_key: bool = False) -> Iterator[None]:
        try:
            yield
        except TextError as error:
            self.report(error, path, text, in_key)

    def add(self, path: Path, cause: str, suggestion: str, in_key: bool = False) -> None:
        self.report(TextError(cause, suggestion), path, "", in_key)


def read_declarations(
    variables: Mapping[str, str], define: Mapping[str, str], faults: Faults
) -> tuple[dict[str, Domain], Definitions]:
    keys = _variable_keys(variables, ("variables",), faults)
    kinds = {name: kind_of(variables[key]) for name, key in keys.items()}
    signatures: dict[str, tuple[str, ...]] = {}
    definition_keys = {}
    for key in define:
        with faults.at(("define", key), key, in_key=True):
            name, parameters = read_signature(key)
            if name in signatures:
                raise TextError(f"{name} is defined twice", "rename one of them")
            if name in kinds and not parameters:
                raise TextError(f"{name} is both a variable and a definition", "remove or rename one of them")
            signatures[name], definition_keys[name] = parameters, key
    definitions = Definitions(kinds, signatures)
    for name, key in definition_keys.items():
        with faults.at(("define", key), define[key]):
            definitions.add(name, define[key])
    return _domains(variables, keys, ("variables",), definitions, faults), definitions


def read_variables(texts: Mapping[str, str], path: Path, definitions: Definitions, faults: Faults) -> dict[str, Domain]:
    return _domains(texts, _variable_keys(texts, path, faults), path, definitions, faults)


def _variable_keys(texts: Mapping[str, str], path: Path, faults: Faults) -> dict[str, str]:
    keys: dict[str, str] = {}
    for key in texts:
        with faults.at((*path, key), key, in_key=True):
            name = read_name(key)
            if name in keys:
                raise TextError(f"{keys[name]} and {key} are the same name", "keep one of them")
            keys[name] = key
    return keys


def _domains(
    texts: Mapping[str, str], keys: Mapping[str, str], path: Path, definitions: Definitions, faults: Faults
) -> dict[str, Domain]:
    domains = {}
    for name, key in keys.items():
        domains[name] = Domain(kind_of(texts[key]))  # stands in after a fault, so that its uses add no errors
        with faults.at((*path, key), texts[key]):
            domains[name] = read_domain(texts[key], definitions.constant)
    return domains
