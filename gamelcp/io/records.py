"""A long table of many games, from a file to a DataFrame whose index is the line numbers."""

from collections.abc import Callable, Sequence
from itertools import chain
from operator import methodcaller
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.plain_numbers import plain_numbers
from gamelcp.arithmetic.rounding import EXACT_LIMIT
from gamelcp.errors import InputError
from gamelcp.io import disk
from gamelcp.io.reading import grids_of
from gamelcp.io.sheets import cells
from gamelcp.io.sheets.grid import Grid, Line, is_bare, label_text
from gamelcp.io.sheets.long_layout import case_merged, named_columns, usual_spellings
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.reading import hints_for
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.sizes import MAX_CELLS

# Enough of a file to find its header and its delimiter in.
_TOP_BYTES = 1 << 16


class _Columns(NamedTuple):
    """Some columns' cells, and each row's line number. `grid` need only hold the top lines."""

    grid: Grid
    numbers: Sequence[int]
    cells: list[list[Any]]


def read_records(path: Any, by: Sequence[str], options: Options) -> tuple[pd.DataFrame, list[str]]:
    """Keys and labels are text. A faulty payoff stays as it is, to fail its own game alone."""
    names = as_labels([*by, options.row, options.col, *options.payoffs], "the columns")
    if options.diagonal is not None:
        raise InputError("--diagonal is for one wide table: add the missing rows to a long one")
    with disk.naming(path):
        data = disk.read_bytes(path)
        grid, numbers, raw = _regular_columns(data, path, names, options) or _columns(
            data, path, names, options
        )
        texts = [_mapped(label_text, column) for column in raw[: len(by) + 2]]
        payoffs = raw[len(texts) :]
        distinct = dict.fromkeys(chain.from_iterable(payoffs))
        try:
            comma = cells.comma_reading(distinct, hints_for(grid, options, pairs=False))
        except cells.Ambiguous as error:
            row = min(column.index(error.text) for column in payoffs if error.text in column)
            raise InputError(f"{grid.place(Line(numbers[row], []))}: {error}") from None
    labels = [[text or None for text in side] for side in case_merged(*texts[-2:])]
    values = (_narrowed(column, comma, grid, options) for column in payoffs)
    keys = _keys_merged(texts[:-2], *labels)
    columns = [*(np.array(column, object) for column in (*keys, *labels)), *values]
    frame = pd.DataFrame(dict(zip(names, columns, strict=True)), index=pd.Index(numbers))
    return frame, cells.comma_notes(comma, options.decimal)


def _keys_merged(keys: list[list[str]], rows: list[Any], cols: list[Any]) -> list[list[str]]:
    """Treat the key "north" as "North", unless that would give some game a cell twice."""
    merged = list(keys)
    for at, column in enumerate(keys):
        spelling = usual_spellings(column, str.casefold)
        if len(set(spelling.values())) < len(spelling):
            merged[at] = [spelling[key] for key in column]
    if merged == keys:
        return keys
    before, after = (len(set(zip(*own, rows, cols, strict=True))) for own in (keys, merged))
    return merged if after == before else keys


def _columns(data: bytes, path: Any, names: Labels, options: Options) -> _Columns:
    grids = grids_of(data, path, options)
    if len(grids) > 1:
        raise InputError("it has several sheets of numbers: choose one with --sheet")
    lines, columns = named_columns(grids[0], names)
    raw = [[line.at(col) for line in lines] for col in columns]
    return _Columns(grids[0], [line.number for line in lines], raw)


def _regular_columns(data: bytes, path: Any, names: Labels, options: Options) -> _Columns | None:
    """The same, without a list for each line, for a large file whose lines are all alike."""
    end = data.find(b"\n", _TOP_BYTES)
    if end < 0 or not data.isascii() or b"#" in data:
        return None
    top = _columns(data[:end], path, names, options)
    text, delimiter, first = data.decode(), top.grid.delimiter or " ", top.numbers[0]
    lines = text.splitlines()[first - 1 :]
    header = top.grid.lines[-len(top.numbers) - 1]
    width = len(header.cells)
    if (
        not is_bare(text, delimiter)
        or len(lines) * width > MAX_CELLS
        or set(map(methodcaller("count", delimiter), lines)) != {width - 1}
    ):
        return None
    flat = delimiter.join(lines).split(delimiter)
    raw = [flat[col::width] for col in named_columns(top.grid, names)[1]]
    # A line of empty cells is skipped, and one with a single cell may be a footnote.
    if "" in raw[0] or "" in raw[1]:
        return None
    return _Columns(top.grid, range(first, first + len(lines)), raw)


def _mapped(function: Callable[[Any], Any], column: list[Any]) -> list[Any]:
    """Most cells repeat, so the function is called once for each distinct one."""
    values = {cell: function(cell) for cell in set(column)}
    return list(map(values.__getitem__, column))


def _payoff(cell: Any, comma: cells.Comma, options: Options) -> Any:
    try:
        (value,) = cells.payoffs_in(cell, comma, options.floats, options.dates)
    except ValueError:
        return cell
    return value


def _narrowed(column: list[Any], comma: cells.Comma, grid: Grid, options: Options) -> Array:
    """A column's payoffs, as floats where that loses nothing, so that the games can be stacked."""
    distinct = list(set(column))
    is_plain = hints_for(grid, options, pairs=False).points_are_plain
    values = plain_numbers(distinct, options.floats) if is_plain else None
    values = values or [_payoff(cell, comma, options) for cell in distinct]
    fits = all(type(v) is float or (type(v) is int and abs(v) < EXACT_LIMIT) for v in values)
    by_cell = dict(zip(distinct, values, strict=True))
    return np.array(list(map(by_cell.__getitem__, column)), float if fits else object)
