"""Read a table of many games into a DataFrame, whose index is the file's line numbers.

The table is *long*: each line has two strategies' labels and their payoffs. It also has *keys*,
which say what game the line belongs to. The columns of keys are named by `by`. With by=["site"],
this file has one cell from each of two games:

    site,me,you,pay                  site    me   you  pay
    north,Hawk,Dove,2     gives  2  north  Hawk  Dove  2.0
    south,Hawk,Dove,3            3  south  Hawk  Dove  3.0

`options.row`, `options.col` and `options.payoffs` name the other columns. Whether a comma marks
decimals or thousands is decided once, for all the payoffs. A `Grid` is a file's lines of cells.
"""

from collections.abc import Callable, Hashable, Sequence
from itertools import chain
from operator import methodcaller
from typing import NamedTuple

import numpy as np
import pandas as pd

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.plain_numbers import plain_numbers
from gamelcp.arithmetic.rounding import EXACT_LIMIT
from gamelcp.errors import InputError
from gamelcp.hints import FileLike
from gamelcp.io import disk
from gamelcp.io.reading import grids_of
from gamelcp.io.sheets import cells
from gamelcp.io.sheets.cells import Cell
from gamelcp.io.sheets.grid import Grid, Line, is_bare, label_text
from gamelcp.io.sheets.long_layout import case_merged, named_columns, usual_spellings
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.reading import hints_for
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.sizes import MAX_CELLS

# A file's header and delimiter are looked for in this many bytes, which is a rule of thumb.
_TOP_BYTES = 1 << 16


class _Columns(NamedTuple):
    """This holds some columns' cells and each row's line number. `grid` may be only the top."""

    grid: Grid
    numbers: Sequence[int]
    cells: list[list[Cell]]


def read_records(
    path: FileLike, by: Sequence[str], options: Options
) -> tuple[pd.DataFrame, list[str]]:
    """Return the table, and notes on how it was read.

    Keys and labels are text. A faulty payoff stays as it is, so that only its own game fails.
    """
    names = as_labels([*by, options.row, options.col, *options.payoffs], "the columns")
    if options.diagonal is not None:
        raise InputError("--diagonal is for one wide table: add the missing rows to a long one")
    (grid, numbers, raw), comma = _read(path, names, len(by) + 2, options)
    texts = [_mapped(label_text, column) for column in raw[: len(by) + 2]]
    payoffs = raw[len(texts) :]
    *key_texts, row_texts, col_texts = texts
    row_texts, col_texts = case_merged(row_texts, col_texts)
    # An empty label becomes None, which pandas counts as missing.
    rows, cols = [text or None for text in row_texts], [text or None for text in col_texts]
    values = (_narrowed(column, comma, grid, options) for column in payoffs)
    keys = _keys_merged(key_texts, rows, cols)
    columns = [*(np.array(column, object) for column in (*keys, rows, cols)), *values]
    frame = pd.DataFrame(dict(zip(names, columns, strict=True)), index=pd.Index(numbers))
    return frame, cells.comma_notes(comma, options.decimal)


def read_columns(
    path: FileLike, named: Sequence[Hashable], numeric: Sequence[Hashable], options: Options
) -> tuple[pd.DataFrame, Callable[[str], Cell]]:
    """Return some columns as text, and a function that reads any number in the `numeric` ones."""
    names = as_labels([*named, *numeric], "the columns")
    (_, numbers, raw), comma = _read(path, names, len(named), options)
    columns = (np.array(_mapped(label_text, column), object) for column in raw)
    frame = pd.DataFrame(dict(zip(names, columns, strict=True)), pd.Index(numbers), dtype=object)
    by_text = {label_text(cell): cell for column in raw[len(named) :] for cell in set(column)}
    return frame, lambda text: _payoff(by_text[text], comma, options) if text in by_text else text


def _read(
    path: FileLike, names: Labels, text_count: int, options: Options
) -> tuple[_Columns, cells.Comma]:
    """Return the named columns, and what a comma means in those after the first `text_count`."""
    with disk.naming(path):
        data = disk.read_bytes(path)
        found = _regular_columns(data, path, names, options) or _columns(data, path, names, options)
        grid, numbers, raw = found
        numeric = raw[text_count:]
        distinct = dict.fromkeys(chain.from_iterable(numeric))
        try:
            return found, cells.comma_reading(distinct, hints_for(grid, options, pairs=False))
        except cells.Ambiguous as error:
            row = min(column.index(error.text) for column in numeric if error.text in column)
            raise InputError(f"{grid.place(Line(numbers[row], []))}: {error}") from None


def _keys_merged(
    keys: list[list[str]], rows: list[str | None], cols: list[str | None]
) -> list[list[str]]:
    """Treat the key "north" as "North", unless that would give some game a cell twice.

    A cell is known by its keys and its two labels. Merging can only make such tuples equal, so if
    their number stays the same, no two different cells have become one.
    """
    merged = list(keys)
    for index, column in enumerate(keys):
        spelling = usual_spellings(column, str.casefold)
        if len(set(spelling.values())) < len(spelling):
            merged[index] = [spelling[key] for key in column]
    if merged == keys:
        return keys
    cells_before = len(set(zip(*keys, rows, cols, strict=True)))
    cells_after = len(set(zip(*merged, rows, cols, strict=True)))
    return merged if cells_after == cells_before else keys


def _columns(data: bytes, path: FileLike, names: Labels, options: Options) -> _Columns:
    """Return the named columns of a table in any format."""
    grids = grids_of(data, path, options)
    if len(grids) > 1:
        raise InputError("it has several sheets of numbers: choose one with --sheet")
    lines, columns = named_columns(grids[0], names)
    raw = [[line.at(col) for line in lines] for col in columns]
    return _Columns(grids[0], [line.number for line in lines], raw)


def _regular_columns(
    data: bytes, path: FileLike, names: Labels, options: Options
) -> _Columns | None:
    """Do as `_columns` does, but faster, for a large ASCII file whose lines are all alike.

    The whole text is split at once into one list of cells. If every line has `width` cells, then
    column c is entries c, c + width, c + 2 width and so on. Return None for any other file.
    """
    end = data.find(b"\n", _TOP_BYTES)
    # A small file needs no shortcut. Other encodings and comments need the general reader.
    if end < 0 or not data.isascii() or b"#" in data:
        return None
    top = _columns(data[:end], path, names, options)
    text, delimiter, first = data.decode(), top.grid.delimiter or " ", top.numbers[0]
    lines = text.splitlines()[first - 1 :]
    # The rows that were read are the last lines of the top, so the header is just before them.
    header = top.grid.lines[-len(top.numbers) - 1]
    width = len(header.cells)
    # Every `width`-th cell makes a column only if no cell is quoted or padded, and all lines have
    # the same number of delimiters. The general reader refuses a table that is too large.
    if (
        not is_bare(text, delimiter)
        or len(lines) * width > MAX_CELLS
        or set(map(methodcaller("count", delimiter), lines)) != {width - 1}
    ):
        return None
    flat = delimiter.join(lines).split(delimiter)
    _, columns = named_columns(top.grid, names)
    raw = [flat[col::width] for col in columns]
    # The general reader skips a line of empty cells, and a footnote, which has one cell. Either
    # would leave a blank in one of any two columns, so such a file is left to that reader.
    if "" in raw[0] or "" in raw[1]:
        return None
    return _Columns(top.grid, range(first, first + len(lines)), raw)


def _mapped(function: Callable[[Cell], str], column: list[Cell]) -> list[str]:
    """Apply a function to a column. Most cells repeat, so it is called once for each value."""
    values = {cell: function(cell) for cell in set(column)}
    return list(map(values.__getitem__, column))


def _payoff(cell: Cell, comma: cells.Comma, options: Options) -> Cell:
    """Return the cell's number, or the cell itself if it is not exactly one number."""
    try:
        (value,) = cells.payoffs_in(cell, comma, options.floats, options.dates)
    except ValueError:
        return cell
    return value


def _narrowed(column: list[Cell], comma: cells.Comma, grid: Grid, options: Options) -> Array:
    """Return a column's payoffs, as floats if that loses nothing, so games can be stacked.

    Floats let many games be solved as one array. A float holds any integer below `EXACT_LIMIT`, but
    a fraction such as 1/3, or a faulty cell, needs an array of objects.
    """
    distinct = list(set(column))
    is_plain = hints_for(grid, options, pairs=False).points_are_plain
    plain = plain_numbers(distinct, options.floats) if is_plain else None
    values = plain.as_list() if plain else [_payoff(cell, comma, options) for cell in distinct]
    fits = all(
        type(value) is float or (type(value) is int and abs(value) < EXACT_LIMIT)
        for value in values
    )
    by_cell = dict(zip(distinct, values, strict=True))
    return np.array(list(map(by_cell.__getitem__, column)), float if fits else object)
