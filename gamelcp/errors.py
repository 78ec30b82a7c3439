"""The error raised for bad input, the checks on options, and the wording that messages share."""

import importlib
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
from numbers import Integral
from typing import Any

# A label within this share of a short decimal is that decimal, with round-off.
_ROUND_OFF = 1e-14


class InputError(ValueError):
    """Bad input. The message names the place and, where there is one, the remedy.

    >>> gl.Game([[1, 2], [3]], [[1, 2], [3, 4]])
    Traceback (most recent call last):
    gamelcp.errors.InputError: A: row 1 has 1 entry, but row 0 has 2
    """


class LossWarning(UserWarning):
    """Part of a table was skipped, or a file format could not hold something, such as labels.

    >>> issubclass(gl.LossWarning, UserWarning)
    True
    """


class Hinted(str):
    """A note with a pointer into Python. `bare` is what a paper gets."""

    bare: str


def hinted(note: str, hint: str) -> Hinted:
    """The hint goes where the note has its last `{}`."""
    before, _, after = note.rpartition("{}")
    whole = Hinted(before + hint + after)
    whole.bare = before + after
    return whole


def label_text(label: object) -> str:
    """A float is shown without its round-off, so 0.15000000000000002 as 0.15."""
    if isinstance(label, float):
        short = float(f"{label:.12g}")
        return str(short if abs(short - label) < _ROUND_OFF * abs(label) else float(label))
    if type(label) is tuple and any(isinstance(part, float) for part in label):
        return str(tuple(float(label_text(p)) if isinstance(p, float) else p for p in label))
    return str(label)


def label_texts(labels: Sequence[object]) -> list[str]:
    """As `label_text`, unless two would look alike. A range that just misses 0 shows 0.0."""
    texts = list(map(label_text, labels))
    numbers = [own for own in labels if isinstance(own, float)]
    if len(numbers) == len(labels) > 2:
        steps = [after - before for before, after in pairwise(numbers)]
        tiny = 1e-9 * abs(steps[0])
        if max(steps) - min(steps) < tiny:
            texts = [str(float(f"{own:.12g}")) if abs(own) > tiny else "0.0" for own in numbers]
    return texts if len(set(texts)) == len(texts) else list(map(str, labels))


def quoted(value: object, width: int = 60) -> str:
    """A user's value as it appears in a message: its repr, shortened."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print very long integers.
        return "a very long number"
    return text if len(text) <= width else text[: width - 3] + "..."


def quoted_count(count: int) -> str:
    """With commas, unless it is too long to read."""
    return f"{count:,}" if abs(count) < 10**30 else quoted(count)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun, such as "1 row" or "2 rows"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{name} must be one of {listed}, not {quoted(value)}")


def require_integer(name: str, value: object, lowest: int, highest: int | None = None) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if number >= lowest and (highest is None or number <= highest):
            return number
    span = f"of at least {lowest}" if highest is None else f"from {lowest} to {highest}"
    raise InputError(f"{name} must be a whole number {span}, not {quoted(value)}")


class MissingExtra(ImportError):
    """An optional dependency is not installed."""


def optional_module(name: str, extra: str) -> Any:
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
    """Items for a sentence, with the middle of a long list left out."""
    if len(items) <= most:
        return ", ".join(map(show, items))
    return ", ".join([*map(show, items[: most - 2]), "...", show(items[-1])])
