"""A measure is a user's function of a game, whose values become columns of a study's `cells`.

It returns one number, or a dict or Series of them. For example, `lambda game: game.stationary(50)`
gives each game of Hawk-Dove the record {"Hawk": 0.52, "Dove": 0.48}, and so adds two columns. A
lone number goes in the column "measure". Values may also be text or truth values.
"""

from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.algebraic import AlgebraicNumber
from gamelcp.arithmetic.numbers import to_float
from gamelcp.errors import InputError, error_text, quoted

Measure = Callable[[Any], object]
# A record holds one game's values, by the name of their column.
Record = dict[Hashable, object]


def checked_measure(measure: object) -> Measure | None:
    if measure is not None and not callable(measure):
        raise InputError(f"measure must be a function that takes a game, not {quoted(measure)}")
    return measure


def measured(measure: Measure, game: object, exact: bool) -> Record | str:
    """Return the game's record, or the text of whatever error kept it from being measured."""
    try:
        result = measure(game)
        if not isinstance(result, (Mapping, pd.Series)):
            result = {"measure": result}
        record = {name: _plain(value, exact) for name, value in result.items()}
        if len(record) < len(result):
            raise InputError("it returned a Series with a repeated label")
    except Exception as error:  # The user's function can fail in any way.
        return f"measure: {error_text(error)}"
    return record


def _plain(value: object, exact: bool) -> object:
    """Return one value in a type that a checkpoint can store. A missing one becomes None."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
        value = value.item()
    if value is None or value is pd.NA:
        return None
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral):
        return value if isinstance(value, bool) else int(value)
    if isinstance(value, Rational):
        fraction = Fraction(int(value.numerator), int(value.denominator))
        return fraction if exact else to_float(fraction)
    if isinstance(value, AlgebraicNumber):
        return value if exact else float(value)
    if isinstance(value, Real):
        return None if value != value else float(value)
    kind = "sequence" if isinstance(value, tuple) else type(value).__name__
    raise InputError(f"it must return a number, or a dict or Series of numbers, not a {kind}")


def measures_frame(
    records: Mapping[int, Record], count: int, taken: list[Hashable]
) -> pd.DataFrame:
    """Return a row for each game, blank where it has no record.

    A column with one of the `taken` names gets the prefix "measure:".
    """
    names = list(dict.fromkeys(name for number in sorted(records) for name in records[number]))
    rows = [list(map(records.get(number, {}).get, names)) for number in range(count)]
    headings = [f"measure:{name}" if name in taken else name for name in names]
    return pd.DataFrame(rows, columns=pd.Index(headings, tupleize_cols=False))
