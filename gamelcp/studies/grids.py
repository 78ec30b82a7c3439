"""This module lists the points of a sweep, from a dict of axes or a table of points.

A sweep solves a game at each of many points, where a point gives each parameter a value. An axis
is the list of one parameter's values. For example, {"V": [1, 3], "C": [2, 4]} has two axes and
four points, which are stored as positions on those axes:

    positions   [0, 0]   [0, 1]   [1, 0]   [1, 1]
    (V, C)      (1, 2)   (1, 4)   (3, 2)   (3, 4)
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_list, as_pandas, column_values, is_column
from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import Array, is_float
from gamelcp.errors import InputError, quoted
from gamelcp.labelled.labels import as_labels

# The results of a larger sweep take tens of gigabytes.
MAX_POINTS = 20_000_000


def axes_of(grid: object) -> tuple[dict[Hashable, "pd.Series[Any]"], Array]:
    """Return each parameter's axis, and a row for each point with its position on every axis.

    A dict gives every combination, with the last parameter varying fastest. In a table each column
    is an axis, and point i is at position i on all of them.
    """
    grid = as_pandas(grid)
    if isinstance(grid, pd.DataFrame) and len(grid.columns):
        columns = {name: grid[name] for name in as_labels(grid.columns, "the grid's columns")}
        return columns, np.repeat(np.arange(len(grid))[:, np.newaxis], len(columns), axis=1)
    if not isinstance(grid, Mapping) or not grid:
        raise InputError(
            f"grid must be a dict of axes or a DataFrame of points, not {quoted(grid)}"
        )
    # Check the lengths that are known already, before a huge range is made into a list.
    check_points([len(values) for values in grid.values() if _has_length(values)])
    axes = {name: _axis(values, name) for name, values in grid.items()}
    shape = [len(axis) for axis in axes.values()]
    check_points(shape)
    return axes, np.indices(shape).reshape(len(shape), -1).T


def _has_length(values: object) -> bool:
    """Tell whether this is a sequence or an array. One with no dimensions has no length."""
    return isinstance(values, (Sequence, np.ndarray)) and bool(getattr(values, "ndim", True))


def check_points(shape: Sequence[int]) -> None:
    """Refuse a grid whose axes have these lengths, if it has too many points."""
    if prod(shape) > MAX_POINTS:
        raise InputError(f"the grid has {prod(shape):,} points, past the limit of {MAX_POINTS:,}")


def _axis(values: Any, name: Hashable) -> "pd.Series[Any]":
    """Return a parameter's values as a Series. A single value is an axis of length one."""
    if isinstance(values, (np.ndarray, pd.Series, pd.Index)) and values.ndim == 1:
        axis = pd.Series(values)
    elif is_column(values):
        axis = pd.Series(column_values(values))
    else:
        items: list[Any] = [values]
        if isinstance(values, range):
            items = list(values)  # Its length has been checked.
        elif isinstance(values, Iterable) and not isinstance(values, str):
            items = as_list(values, f"the grid's axis {quoted(name)}")
        axis = pd.Series(items, dtype=object)
        # The values get a common dtype only if that changes none of them. Integers among floats
        # become floats, which is exact below 2**52.
        has_one_type = len(set(map(type, items))) == 1
        if has_one_type or all(type(item) in (int, float) and abs(item) < 2**52 for item in items):
            axis = axis.infer_objects()
    if not len(axis):
        raise InputError(f"the grid's axis {quoted(name)} is empty")
    return axis


def exact_parameters(values: Array, name: str) -> list[object]:
    """Return an axis's values as they are passed to the user's function that builds a game.

    Finite floats become the Fractions that they stand for, so 0.1 + 0.2 becomes 3/10 and round-off
    breaks no tie. NumPy's integers and booleans become Python's. Anything else passes as it is.
    """
    parameters = [
        value.item() if isinstance(value, (np.integer, np.bool_)) else value for value in values
    ]
    floats = {
        position: value
        for position, value in enumerate(parameters)
        if is_float(value) and np.isfinite(value)
    }
    if floats:
        fractions = as_vector(list(floats.values()), name)
        for position, fraction in zip(floats, fractions, strict=True):
            parameters[position] = fraction
    return parameters
