"""This checks the stacks of payoffs that `solve_many` is given, and makes a source of them.

A stack holds many games of one shape, along its first axis. It may be an array, nested lists, or a
list of DataFrames. For example, two stacks of shape (100, 2, 3) are 100 games of two rows and three
columns, and one of shape (100, 3, 2, 2, 2) is 100 games of three players. `floats` names the rule
by which a float is read as a fraction.
"""

from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_list, as_wide_frame, column_values, is_frame
from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, require_choice
from gamelcp.hints import LabelsLike
from gamelcp.labelled.labels import Labels, as_labels, positions_in
from gamelcp.labelled.sizes import check_table
from gamelcp.labelled.totals import has_totals_name
from gamelcp.labelled.wide import labelled
from gamelcp.studies.sources import Source, Stacks, Tables


def tables_of(stack: Any, strategies: Any, floats: str) -> Source:
    """Return the games of a stack that has an axis for the players, and then one for each."""
    array = _as_array(stack, "A")
    sizes = array.shape[2:]
    if len(sizes) < 2 or array.shape[1] != len(sizes) or 0 in sizes:
        raise InputError(
            "A must be an array of payoffs with the shape (games, players, strategies of each "
            "player, ...), such as "
            f"(1000, 3, 2, 2, 2), not {array.shape}"
        )
    check_table(sizes)
    given = [None] * len(sizes) if strategies is None else as_list(strategies, "strategies")
    if len(given) != len(sizes):
        raise InputError(f"strategies must have a list for each of the {len(sizes)} players")
    pairs = enumerate(zip(given, sizes, strict=True))
    labels = tuple(
        as_labels(names, f"strategies[{player}]", size) for player, (names, size) in pairs
    )
    if len(sizes) == 2:
        return Stacks(range(len(array)), (array[:, 0].copy(), array[:, 1].copy()), labels, floats)
    return Tables(range(len(array)), array, labels, floats)


def matrices_of(
    A: Any, B: Any, kind: str | None, rows: Any, cols: Any, strategies: Any, floats: str
) -> Source:
    """Return the matrix games of one stack or two. The arguments are as in `solve_many`."""
    _refuse_extra_axes(A)
    if B is None and kind is None:
        raise InputError(
            "one stack could be symmetric or zero-sum games: give kind='symmetric' or "
            "kind='zero-sum'"
        )
    kinds = ("symmetric", "zero-sum", "multiplayer") if B is None else ("bimatrix",)
    require_choice("kind", kind or "bimatrix", kinds)
    if isinstance(A, (list, tuple)):
        A = list(map(_without_totals, A))
    if isinstance(B, (list, tuple)):
        B = list(map(_without_totals, B))
    if isinstance(A, list) and A and is_frame(A[0]):
        # The first frame sets the order of the strategies, and labels them unless the caller did.
        frames: list[Any] = A
        if kind == "symmetric":
            frames = list(map(_labelled_alike, frames))
            first_rows = first_cols = frames[0].index
            strategies = first_rows if strategies is None else strategies
        else:
            first_rows, first_cols = frames[0].index, frames[0].columns
            rows = first_rows if rows is None else rows
            cols = first_cols if cols is None else cols
        A = _aligned(frames, "A", first_rows, first_cols)
        B = _aligned(B, "B", first_rows, first_cols)
    arrays = (_stack(A, "A"),) if B is None else (_stack(A, "A"), _stack(B, "B"))
    count, height, width = arrays[0].shape
    if arrays[-1].shape != arrays[0].shape:
        raise InputError(f"A has shape {arrays[0].shape}, but B has shape {arrays[-1].shape}")
    labels: tuple[Labels, ...]
    if kind == "symmetric":
        if height != width or rows is not None or cols is not None:
            raise InputError(
                "symmetric games must be square and labelled by strategies=, but A has shape "
                f"{arrays[0].shape}"
            )
        labels = (as_labels(strategies, "strategies", height),)
    elif strategies is not None:
        raise InputError("strategies= is for symmetric games: use rows= and cols=")
    else:
        labels = as_labels(rows, "rows", height), as_labels(cols, "cols", width)
    return Stacks(range(count), arrays, labels, floats)


def _refuse_extra_axes(stack: object) -> None:
    """Refuse a stack with more than three axes, and say what the user may have meant."""
    axes = 0
    while isinstance(stack, (list, tuple)) and stack:
        stack = stack[0]
        axes += 1
    axes += getattr(stack, "ndim", 0)
    if axes <= 3:
        return
    if axes == 4:
        remedy = (
            "give each player's payoffs as a stack of their own, as in solve_many(A[:, 0], A[:, 1])"
        )
    else:
        remedy = "for three or more players, give kind='multiplayer'"
    raise InputError(f"A must have shape (games, rows, columns), but has {axes} axes: {remedy}")


def _without_totals(table: object) -> Any:
    """Cut any row or column of totals from a frame. Return anything else as it is."""
    frame = as_wide_frame(table)
    if not is_frame(frame) or not any(map(has_totals_name, frame.axes)):
        return frame
    height, width = labelled(frame, "a frame", "snap").matrix.shape
    return frame.iloc[:height, :width]


def _labelled_alike(frame: pd.DataFrame) -> pd.DataFrame:
    """If a square frame has only column labels, give them to its rows too."""
    has_bare_rows = is_frame(frame) and list(frame.index) == list(range(len(frame.columns)))
    if has_bare_rows and set(frame.index) != set(frame.columns):
        return frame.set_axis(frame.columns)
    return frame


def _aligned(frames: Any, name: str, rows: LabelsLike, cols: LabelsLike) -> Any:
    """Turn a list of frames into tables with this order of labels. Leave anything else as it is."""
    if not isinstance(frames, (list, tuple)) or not all(map(is_frame, frames)):
        return frames
    tables = []
    for number, frame in enumerate(frames):
        row_order = positions_in(list(frame.index), list(rows))
        col_order = positions_in(list(frame.columns), list(cols))
        if row_order is None or col_order is None:
            raise InputError(f"{name}[{number}] does not have the labels of A[0]")
        # Going column by column keeps each one's own type of number.
        columns = [column_values(frame.iloc[row_order, col]) for col in col_order]
        tables.append([list(row) for row in zip(*columns, strict=True)])
    return tables


def _stack(data: Any, name: str) -> Array:
    array = _as_array(data, name)
    if array.ndim != 3 or 0 in array.shape[1:]:
        raise InputError(f"{name} must have shape (games, rows, columns), not {array.shape}")
    return array


def _as_array(data: Any, name: str) -> Array:
    """Return the payoffs as a new array, with none rounded."""
    if np.ma.is_masked(data):
        data = np.where(data.mask, None, data.data.astype(object))
    try:
        # This copies, so that later edits cannot reach `Study.game`, and no worker gets a view.
        array = np.array(data, order="C")
    except ValueError:
        raise InputError(
            f"{name} must hold games of one shape, but its entries are ragged"
        ) from None
    has_text = array.dtype.kind in "US"
    # NumPy gives a mixed list one type. Text would turn its numbers into text, and floats would
    # round integers past 2**53. The test is written with `not` so that NaN, which hides the
    # maximum, meets it too. Stopping at 2**52 errs on the safe side.
    may_be_rounded = array.dtype.kind == "f" and array.size and not np.abs(array).max() < 2**52
    if (has_text or may_be_rounded) and not isinstance(data, np.ndarray):
        array = np.array(data, dtype=object)  # One shared dtype would round large integers.
    return array
