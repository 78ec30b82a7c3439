"""This holds the error for bad input, the checks on options, and wording that messages share.

A label is the name of a strategy, a player or a parameter's value. Labels that are floats are shown
without their round-off, so `label_texts` writes [-0.1, 0.1 + 0.2 - 0.3, 0.1] as "-0.1", "0.0" and
"0.1". Long lists are shortened, so `listing(range(10))` is "0, 1, 2, 3, ..., 9".
"""

import importlib
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
from numbers import Integral
from typing import Any

# A label within this share of a decimal of 12 digits is that decimal, with round-off. The share
# allows for a few dozen roundings.
_ROUND_OFF = 1e-14


class InputError(ValueError):
    """The input is bad. The message names the place and, where there is one, the remedy.

    >>> gl.Game([[1, 2], [3]], [[1, 2], [3, 4]])
    Traceback (most recent call last):
    gamelcp.errors.InputError: A: row 1 has 1 entry, but row 0 has 2
    """


class NeedsSweep(InputError):
    """Exact regimes do not cover this family, though a sweep would."""


class LossWarning(UserWarning):
    """Part of a table was skipped, or a file format could not hold something, such as labels.

    >>> issubclass(gl.LossWarning, UserWarning)
    True
    """


class MixingWarning(UserWarning):
    """A simulation was too short to forget where it started, so its estimates may be far off.

    >>> issubclass(gl.MixingWarning, UserWarning)
    True
    """


class Hinted(str):
    """This is a note that includes a hint for Python users, such as " (see adjustments)".

    `bare` is the same note without the hint, for a table that goes into a paper.
    """

    bare: str


def hinted(note: str, hint: str) -> Hinted:
    """Return the note with the hint in place of its last `{}`."""
    before, _, after = note.rpartition("{}")
    whole = Hinted(before + hint + after)
    whole.bare = before + after
    return whole


def label_text(label: object) -> str:
    """Return a label as it is shown. A float loses its round-off: 0.15000000000000002 is 0.15."""
    if isinstance(label, float):
        return str(_without_round_off(label))
    if type(label) is tuple and any(isinstance(part, float) for part in label):
        parts = [_without_round_off(part) if isinstance(part, float) else part for part in label]
        return str(tuple(parts))
    return str(label)


def _without_round_off(number: float) -> float:
    short = float(f"{number:.12g}")
    return short if abs(short - number) < _ROUND_OFF * abs(number) else float(number)


def label_texts(labels: Sequence[object]) -> list[str]:
    """Return each label's `label_text`, or all of them in full if two would then look alike.

    Evenly spaced floats are all rounded to 12 digits, and one that just misses 0 is shown as 0.0.
    """
    texts = list(map(label_text, labels))
    numbers = [label for label in labels if isinstance(label, float)]
    if len(numbers) == len(labels) > 2:
        steps = [after - before for before, after in pairwise(numbers)]
        # The steps count as equal if they differ by a billionth of the first, a rule of thumb.
        tiny = 1e-9 * abs(steps[0])
        if max(steps) - min(steps) < tiny:
            texts = [
                str(float(f"{number:.12g}")) if abs(number) > tiny else "0.0" for number in numbers
            ]
    return texts if len(set(texts)) == len(texts) else list(map(str, labels))


def quoted(value: object, width: int = 60) -> str:
    """Return a user's value as it appears in a message: its repr, shortened."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print very long integers.
        return "a very long number"
    return text if len(text) <= width else text[: width - 3] + "..."


def error_text(error: Exception) -> str:
    """Return an error's message, after the name of its type unless that is `InputError`."""
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def quoted_count(count: int) -> str:
    """Write a count with commas, or shorten it if it is too long to read."""
    return f"{count:,}" if abs(count) < 10**30 else quoted(count)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Write a count with its noun, such as "1 row" or "2 rows"."""
    if count != 1:
        noun = plural or noun + "s"
    return f"{count:,} {noun}"


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value of the option `name` that is not one of the choices."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{name} must be one of {listed}, not {quoted(value)}")


def require_integer(name: str, value: object, lowest: int, highest: int | None = None) -> int:
    """Return the option `name` as an int, and refuse it unless it is whole and in range."""
    # Python counts True and False as integers, but here they are surely a mistake.
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if number >= lowest and (highest is None or number <= highest):
            return number
    span = f"of at least {lowest}" if highest is None else f"from {lowest} to {highest}"
    raise InputError(f"{name} must be a whole number {span}, not {quoted(value)}")


class MissingExtra(ImportError):
    """An optional dependency is not installed."""


def optional_module(name: str, extra: str) -> Any:
    """Import an optional dependency, or say how to install the extra of gamelcp that has it."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        package = name.partition(".")[0]
        raise MissingExtra(
            f"this needs {package}, from the '{extra}' extra. Install it with: pip install "
            f"{package} "
            f'(or, in a clone of gamelcp, pip install ".[{extra}]")'
        ) from error


def listing(items: Sequence[Any], show: Callable[[Any], str] = label_text, most: int = 6) -> str:
    """Join the items with commas, and leave out the middle if there are more than `most`."""
    if len(items) <= most:
        return ", ".join(map(show, items))
    return ", ".join([*map(show, items[: most - 2]), "...", show(items[-1])])
