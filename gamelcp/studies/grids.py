"""The points of a sweep, from a dict of axes or a table."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_list, as_pandas, column_values, is_column
from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import Array, is_float
from gamelcp.errors import InputError, quoted
from gamelcp.labelled.labels import as_labels

# The frames of a larger sweep take tens of gigabytes.
MAX_POINTS = 20_000_000


def axes_of(grid: Any) -> tuple[dict[Hashable, "pd.Series[Any]"], Array]:
    """Each parameter's values, and for each point its position in them. The last varies fastest."""
    grid = as_pandas(grid)
    if isinstance(grid, pd.DataFrame) and len(grid.columns):
        columns = {name: grid[name] for name in as_labels(grid.columns, "the grid's columns")}
        return columns, np.repeat(np.arange(len(grid))[:, np.newaxis], len(columns), axis=1)
    if not isinstance(grid, Mapping) or not grid:
        raise InputError(
            f"grid must be a dict of axes or a DataFrame of points, not {quoted(grid)}"
        )
    check_points(
        [
            len(values)
            for values in grid.values()
            if isinstance(values, (Sequence, np.ndarray)) and getattr(values, "ndim", True)
        ]
    )
    axes = {name: _axis(values, name) for name, values in grid.items()}
    shape = [len(axis) for axis in axes.values()]
    check_points(shape)
    return axes, np.indices(shape).reshape(len(shape), -1).T


def check_points(shape: Sequence[int]) -> None:
    if prod(shape) > MAX_POINTS:
        raise InputError(f"the grid has {prod(shape):,} points, past the limit of {MAX_POINTS:,}")


def _axis(values: Any, name: Hashable) -> "pd.Series[Any]":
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
        axis = (
            axis.infer_objects()
            if len(set(map(type, items))) == 1
            or all(type(v) in (int, float) and abs(v) < 2**52 for v in items)
            else axis
        )
    if not len(axis):
        raise InputError(f"the grid's axis {quoted(name)} is empty")
    return axis


def exact_parameters(values: Array, name: str) -> list[Any]:
    """Finite floats become the Fractions that they stand for. Anything else passes as it is."""
    parameters: list[Any] = [
        v.item() if isinstance(v, (np.integer, np.bool_)) else v for v in values
    ]
    chosen = [at for at, value in enumerate(parameters) if is_float(value) and np.isfinite(value)]
    exact: Sequence[Fraction] = as_vector([parameters[at] for at in chosen], name) if chosen else ()
    for at, value in zip(chosen, exact, strict=True):
        parameters[at] = value
    return parameters
