"""What a statement came to at one point."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from flint import acb, arb, fmpq

from mm1sym.language.tree import Expr
from mm1sym.numeric.scalars import Extended, Value

Point: TypeAlias = Mapping[str, Expr]


@dataclass(frozen=True)
class Outcome:
    """`tie` is for a strict relation whose sides could not be told apart, and `doubt` for a mismatch of estimates that
    could be neither confirmed nor explained. `detail` is the reason of an `unknown`.

    `margin` is how far an inequality is from failing, relative to its sides. `trivial` means that both sides may be 0.
    """

    kind: Literal["agrees", "refuted", "undefined", "unknown", "tie", "doubt"]
    rigorous: bool = True
    digits: int = 0
    left: str = ""
    right: str = ""
    detail: str = ""
    margin: float | None = None
    trivial: bool = False


Trial: TypeAlias = Callable[[Point], Outcome]


def value_text(value: Value, digits: int = 20) -> str:
    """A short rational in full, and any other number by the digits that its ball fixes."""
    if isinstance(value, Extended):
        return str(value)
    if type(value) is fmpq and len(text := str(value) if value.height_bits() < 4000 else "") in range(1, digits + 12):
        return text
    number = acb(value)
    real, imaginary = number.real, number.imag
    if imaginary.is_zero() or imaginary.contains(0) and not real.contains(0):
        return _real_text(real, digits)
    part = _real_text(abs(imaginary) if imaginary < 0 else imaginary, digits) + "*I"
    if real.contains(0) and not imaginary.contains(0):
        return "-" + part if imaginary < 0 else part
    return f"{_real_text(real, digits)} {'-' if imaginary < 0 else '+'} {part}"


def _real_text(value: arb, digits: int) -> str:
    if value.is_zero():
        return "0"
    if value.rel_accuracy_bits() < 10:
        return value.str(5, more=True)
    text = value.str(digits, radius=False)
    return text.rstrip("0").rstrip(".") if value.is_exact() and "." in text and "e" not in text else text
