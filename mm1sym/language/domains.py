"""The text of a variable's domain, such as "integer [0, oo)"."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import ROUND_FLOOR, Decimal

from mm1sym.language.claims import Domain, Kind
from mm1sym.language.constants import rough_value
from mm1sym.language.errors import TextError, did_you_mean, quoted
from mm1sym.language.syntax import DECIMAL_COMMA, comma_between_digits
from mm1sym.language.tokens import plain_signs
from mm1sym.language.tree import INFINITY, ONE, ZERO, Expr, Number, heads, walk

_NAMED = {
    "real": Domain("real"),
    "positive": Domain("real", ZERO),
    "nonnegative": Domain("real", ZERO, lower_closed=True),
    "negative": Domain("real", None, ZERO),
    "integer": Domain("integer"),
    "positive integer": Domain("integer", ONE, lower_closed=True),
    "nonnegative integer": Domain("integer", ZERO, lower_closed=True),
    "complex": Domain("complex"),
    "law": Domain("law"),
    "matrix": Domain("matrix"),
}
_INTERVAL = re.compile(r"\s*(?:(integer|real)\s*)?([(\[])(.*)([)\]])\s*", re.DOTALL)
_FORMS = 'write an interval such as "(0, 1]" or "integer [0, oo)", or real, positive, integer, complex, law or matrix'


def kind_of(text: str) -> Kind:
    """The kind alone, which is needed before the definitions that an interval's ends may use."""
    words = " ".join(plain_signs(text).split())
    return _NAMED[words].kind if words in _NAMED else "integer" if words.startswith("integer") else "real"


def read_domain(text: str, read_constant: Callable[[str], Expr]) -> Domain:
    text = plain_signs(text)
    words = " ".join(text.split())
    if words in _NAMED:
        return _NAMED[words]
    match = _INTERVAL.fullmatch(text)
    if not match:
        guess = "" if "," in text else did_you_mean(words, _NAMED)
        raise TextError(f"{quoted(text)} is not a domain", guess or _FORMS)
    comma = _separator(text, *match.span(3))
    lower = _end(text, match.start(3), comma, read_constant)
    upper = _end(text, comma + 1, match.end(3), read_constant)
    if lower == INFINITY or upper == -INFINITY:
        raise _empty(text)
    domain = Domain(
        kind_of(text),
        None if lower == -INFINITY else lower,
        None if upper == INFINITY else upper,
        match[2] == "[",
        match[4] == "]",
    )
    if domain.lower is None and domain.lower_closed or domain.upper is None and domain.upper_closed:
        raise TextError("a variable cannot equal oo", 'leave an infinite end open, as in "[0, oo)"')
    if _is_empty(domain):
        raise _empty(text)
    return domain


def _separator(text: str, start: int, stop: int) -> int:
    depth, commas = 0, []
    for offset in range(start, stop):
        depth += (text[offset] in "([") - (text[offset] in ")]")
        if text[offset] == "," and depth == 0:
            commas.append(offset)
    tight = [comma for comma in commas if comma_between_digits(text, comma)]
    if tight and (len(commas) > 1 or ";" in text):
        raise TextError("this looks like a decimal comma", DECIMAL_COMMA, tight[0])
    if len(commas) != 1:
        raise TextError("an interval has two ends, with a comma between them", _FORMS, start)
    return commas[0]


def _end(text: str, start: int, stop: int, read_constant: Callable[[str], Expr]) -> Expr:
    try:
        end = read_constant(text[start:stop])
        if end not in (INFINITY, -INFINITY) and _is_plainly_not_real(end):
            raise TextError("an interval's end must be a real number, oo or -oo", _FORMS)
    except TextError as error:
        for fault in error.all():
            fault.offset += start
        raise
    return end


def _is_plainly_not_real(end: Expr) -> bool:
    """Such as 2*I or oo + 1. A longer form, like an integral up to oo, may be real."""
    used = heads(end)
    return not used.isdisjoint(("I", "oo")) and used <= {"I", "oo", "Add", "Neg", "Mul", "Div"} and end.size <= 5


def _is_empty(domain: Domain) -> bool:
    """True only when it surely is: ends too close to tell apart are left to the sampler."""
    if domain.lower is None or domain.upper is None:
        return False
    is_closed = domain.lower_closed and domain.upper_closed
    if domain.lower == domain.upper and not is_closed:
        return True
    low, high = rough_value(domain.lower), rough_value(domain.upper)
    if low is None or high is None or max(abs(low.adjusted()), abs(high.adjusted())) > 1000:
        return False
    if low - high > (abs(low) + abs(high) + 1) * Decimal("1e-20"):
        return True
    are_exact = all(_is_short_literal(end) for end in (domain.lower, domain.upper))
    if not are_exact:
        return False
    if domain.kind == "integer":
        first = low if domain.lower_closed and low == int(low) else low.to_integral_value(ROUND_FLOOR) + 1
        return first > high or first == high and not domain.upper_closed
    return low > high or low == high and not is_closed


def _is_short_literal(end: Expr) -> bool:
    """Whether `end` is a signed number or fraction so short that its rough value orders it exactly."""
    return end.size <= 4 and all(
        max(part.value.numerator, part.value.denominator) < 10**8
        if isinstance(part, Number)
        else getattr(part, "head", "") in ("Neg", "Div")
        for part in walk(end)
    )


def _empty(text: str) -> TextError:
    return TextError(f"the interval {quoted(text)} is empty", "put the smaller end first, and check which are closed")
