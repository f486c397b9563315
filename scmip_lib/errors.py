"""The error that bad input raises, and the checks that raise it."""

import difflib
import math
import numbers
from collections.abc import Collection, Iterable

import numpy as np


class InputError(ValueError):
    """A mistake in the user's input. The message names the cause and the cure."""


def number(value: object, what: str, *, positive: bool = False) -> float:
    """Return `value` as a finite float that is not negative, or not zero either if `positive`."""
    wanted = "a number above 0" if positive else "a number, 0 or more"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{what} is {value!r:.60}, which is not a number. Give {wanted}.")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result) or result < 0 or (positive and result == 0):
        raise InputError(f"{what} is {result:g}. Give {wanted}, and finite.")
    return result


def whole_number(value: object, what: str, least: int, most: float = math.inf) -> int:
    """Return `value` as an int between `least` and `most`."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        result = int(value)
        if least <= result <= most:
            return result
    span = f"from {least} to {most}" if math.isfinite(most) else f"of {least} or more"
    raise InputError(f"{what} is {value!r:.60}. Give a whole number {span}.")


def label(value: object, what: str) -> str:
    """Return a name as text. Whole numbers are welcome, since graphs often use them."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Integral):
        raise InputError(f"{what} is {value!r:.60}. Give a name as text.")
    if not str(value).strip():
        raise InputError(f"{what} is empty. Give a name.")
    return str(value)


def flag(value: object, what: str) -> bool:
    """Return `value` as a bool. Text is refused, since "off" would count as true."""
    if isinstance(value, numbers.Integral | np.bool_) and value in (0, 1):
        return bool(value)
    raise InputError(f"{what} is {value!r:.60}. Give True or False.")


def one_of(word: object, known: Collection[str], what: str) -> str:
    """Return `word` as text, if it is among the `known` names of a `what`."""
    if isinstance(word, str | numbers.Integral) and str(word) in known:
        return str(word)
    raise InputError(f"There is no {what} {word!r:.60}. {suggestion(word, known)}")


def expect(value: object, kind: type, cure: str) -> None:
    """Refuse an argument of the wrong kind."""
    if not isinstance(value, kind):
        raise InputError(f"Expected {kind.__name__}, not {type(value).__name__}. {cure}")


def suggestion(word: object, known: Iterable[str]) -> str:
    """Offer the known word that is nearest to `word`, or else list a few."""
    by_lower_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(word).strip().lower(), by_lower_case, n=1)
    if close:
        return f"Did you mean {by_lower_case[close[0]]!r}?"
    names = [repr(name) for name in by_lower_case.values()]
    return f"Choose from {', '.join(names[:12])}{', …' if len(names) > 12 else '.'}"
