"""The keys of one TOML table, each read with its expected type."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from mm1sym.language.declarations import Faults, Path
from mm1sym.language.errors import did_you_mean, quoted

_TYPES = {str: "a string", int: "a bare number", Decimal: "a bare number", bool: "true or false", list: "a list",
          dict: "a table"}  # fmt: skip


def described(value: Any) -> str:
    return _TYPES.get(type(value), "a date")


class Fields:
    """A value of the wrong type is reported, and read as if it were absent."""

    def __init__(self, values: Mapping[str, Any], path: Path, faults: Faults) -> None:
        self.values = values
        self.path = path
        self.faults = faults

    def fault(self, key: str, cause: str, suggestion: str, in_key: bool = False) -> None:
        self.faults.add((*self.path, key), cause, suggestion, in_key)

    def check_keys(self, known: Sequence[str], required: Sequence[str] = ()) -> None:
        guesses = []
        for key in self.values:
            if key not in known:
                guesses.append(did_you_mean(key, known))
                advice = guesses[-1] or f"the keys here are {', '.join(known)}"
                self.fault(key, f"unknown key {quoted(key)}", advice, in_key=True)
        for key in required:
            if key not in self.values and not any(repr(key) in guess for guess in guesses):
                self.fault(key, f"this {self.path[0]} has no {key}", f"add {key} = ...")

    def wrong_type(self, key: str, expected: str, example: str) -> None:
        self.fault(key, f"{key} must be {expected}, not {described(self.values[key])}", f"write {example}")

    def text(self, key: str) -> str | None:
        value = self.values.get(key)
        if value is None or isinstance(value, str):
            return value
        self.wrong_type(key, "a string", f'it in quotes: {key} = "..."')
        return None

    def choice(self, key: str, choices: Sequence[str]) -> Any:
        """The first choice is the default."""
        value = self.text(key)
        if value is not None and value.strip() not in choices:
            advice = did_you_mean(value, choices) or f"write one of {', '.join(choices)}"
            self.fault(key, f"{key} cannot be {quoted(value)}", advice)
            value = None
        return choices[0] if value is None else value.strip()

    def texts(self, key: str) -> list[tuple[Path, str]]:
        """A list of strings, each with its path."""
        items = self.values.get(key, [])
        if isinstance(items, list) and all(isinstance(item, str) for item in items):
            return [((*self.path, key, index), item) for index, item in enumerate(items)]
        found = next(item for item in items if not isinstance(item, str)) if isinstance(items, list) else None
        kind = described(items) if found is None else f"a list with {described(found)} in it"
        self.fault(key, f"{key} must be a list of strings, not {kind}", f'write {key} = ["..."]')
        return []

    def text_table(self, key: str, stand_in: str) -> dict[str, str]:
        """A table of strings. A faulty entry gets `stand_in`, so that its name is still known."""
        table = self.values.get(key, {})
        if not isinstance(table, dict):
            self.wrong_type(key, "a table", f'{key} = {{ name = "..." }}')
            return {}
        entries = Fields(table, (*self.path, key), self.faults)
        return {name: stand_in if (text := entries.text(name)) is None else text for name in table}
