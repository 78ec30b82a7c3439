"""Turn labels, numbers and adjustments into JSON values, and back.

A label can be any hashable value, and JSON has few types. So the label ("a", Fraction(1, 2)) is
stored as ["a", {"fraction": "1/2"}]. Exact numbers are stored as text, such as "2/3". Lists and
dicts cannot be hashed, so neither is ever a label itself. A list read back can thus only mean a
tuple, and a dict only a value with its type's name. A label of an unknown type is the one loss: it
becomes text, with a warning.

`floats` names the rule that makes a decimal exact: the default, "snap", reads 0.30000000000000004
as 3/10. An *adjustment* records such a change, by matrix, row, column, the float given and the
number used: ["A", 0, 0, 0.30000000000000004, "3/10"].
"""

import datetime
import json
import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from gamelcp.arithmetic.algebraic import AlgebraicNumber, algebraic_number
from gamelcp.arithmetic.floats import number_in_file
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Exact, exact_text, parse_number
from gamelcp.errors import InputError, quoted
from gamelcp.io.losses import warn_of_loss
from gamelcp.labelled.origin import Adjustment

# These are the names and the values of a JSON object.
Fields = dict[str, Any]

# A label that JSON has no type for is stored as {name: text}. Each name has its type, a function
# that writes the text, and one that reads it.
_LABEL_TYPES: dict[str, tuple[type, Callable[[Any], str], Callable[[str], Hashable]]] = {
    "fraction": (Fraction, exact_text, lambda text: Fraction(parse_number(text))),
    "float": (float, repr, float),
    "decimal": (Decimal, str, Decimal),
    "complex": (complex, repr, complex),
    "bytes": (bytes, bytes.hex, bytes.fromhex),
    "datetime": (datetime.datetime, datetime.datetime.isoformat, datetime.datetime.fromisoformat),
    "date": (datetime.date, datetime.date.isoformat, datetime.date.fromisoformat),
}


class DecimalText(str):
    """This is a JSON number with a point or an exponent, kept as it was written."""


def label_json(label: object) -> Any:
    """Return a label as a JSON value. One of an unknown type becomes text, with a warning."""
    label = label.item() if isinstance(label, np.generic) else label
    if (
        label is None
        or isinstance(label, (str, int))
        or (isinstance(label, float) and math.isfinite(label))
    ):
        return label
    if isinstance(label, (tuple, frozenset)):
        items = [label_json(item) for item in label]
        # A set is sorted, so that the same label always gives the same text.
        return items if isinstance(label, tuple) else {"set": sorted(items, key=repr)}
    for name, (kind, encode, _) in _LABEL_TYPES.items():
        if isinstance(label, kind):
            return {name: encode(label)}
    warn_of_loss(
        f"JSON cannot hold a label of type {type(label).__name__}, so it has the text "
        f"{quoted(str(label))}"
    )
    return str(label)


def label_from_json(value: Any) -> Hashable:
    """Undo `label_json`, so that a list becomes a tuple and {name: text} a value of that type."""
    if isinstance(value, list):
        return tuple(map(label_from_json, value))
    if not isinstance(value, dict):
        return float(value) if isinstance(value, DecimalText) else value
    try:
        ((name, content),) = value.items()
        if name == "set":
            return frozenset(map(label_from_json, content))
        _, _, decode = _LABEL_TYPES[name]
        label = decode(content)
        hash(label)  # Decimal("sNaN") cannot be hashed, so it is no label.
    except (ValueError, KeyError, TypeError, AttributeError, ArithmeticError):
        raise InputError(f"{quoted(value)} is not a label") from None
    return label


def numbers_from_json(value: Any, name: str, floats: str) -> Any:
    """Read the decimals in nested lists by the rule `floats`, and refuse true and false.

    Other values are left for the model to check. `name` says in an error where the value stands.
    """
    if isinstance(value, list):
        # A row of integers and text has no decimals. The exact type is tested, since a bool is an
        # int and a `DecimalText` is a str.
        if all(type(item) in (int, str) for item in value):
            return value
        return [
            numbers_from_json(item, f"{name}[{index}]", floats) for index, item in enumerate(value)
        ]
    try:
        if isinstance(value, bool):
            raise InputError(f"{json.dumps(value)} is not a number")
        return number_in_file(str(value), floats) if isinstance(value, DecimalText) else value
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def real_json(number: object) -> Any:
    """Return a number as `label_json` does, or an irrational one as its polynomial and bounds."""
    if not isinstance(number, AlgebraicNumber):
        return label_json(number)
    return {
        "coefficients": list(map(exact_text, number.coefficients)),
        "enclosure": list(map(exact_text, number.enclosure)),
    }


def real_from_json(value: Any) -> Any:
    """Undo `real_json`."""
    if not isinstance(value, dict) or "coefficients" not in value:
        return label_from_json(value)
    low, high = (Fraction(parse_number(end)) for end in value["enclosure"])
    return algebraic_number([int(parse_number(text)) for text in value["coefficients"]], low, high)


def adjustments_json(adjustments: Sequence[Adjustment]) -> list[list[Any]]:
    return [
        [
            change.matrix,
            label_json(change.row),
            label_json(change.col),
            change.given,
            exact_text(change.used),
        ]
        for change in adjustments
    ]


def adjustments_from_json(entries: Any) -> tuple[Adjustment, ...]:
    try:
        return tuple(
            Adjustment(
                str(matrix),
                label_from_json(row),
                label_from_json(col),
                float(Fraction(float(given))),  # A fraction refuses what is not finite.
                Fraction(parse_number(used)),
            )
            for matrix, row, col, given, used in entries
        )
    except (ValueError, TypeError, AttributeError, OverflowError):
        raise InputError("adjustments must be a list of [matrix, row, col, given, used]") from None


def numbers_json(cells: Array) -> Any:
    """Return an array of exact numbers as nested lists of text."""
    return np.frompyfunc(exact_text, 1, 1)(cells.astype(object)).tolist()


def long_numbers(matrices: Iterable[Matrix]) -> Iterable[Exact]:
    """Return all their entries, but for those that are stored as machine integers.

    Only these can be too long for a file, so only these need their digits counted.
    """
    return chain(*(matrix.exact.flat for matrix in matrices if matrix.exact.dtype == object))
