"""These functions turn a long table, with a record for each pair of strategies, into matrices.

For example, the record ("Hawk", "Dove", 2) puts the payoff 2 in Hawk's row and Dove's column. Every
pair needs a record, and a pair may have several only if `agg` says how to combine them.

The records below have their strategies in the order Hawk, Dove. A record's position is that of its
cell when the matrix is read row by row, so sorting by position gives [[-1, 2], [0, 1]].

    row    col    payoff      position
    Hawk   Hawk   -1          0
    Dove   Dove   1           3
    Hawk   Dove   2           1
    Dove   Hawk   0           2

`floats` names the rule by which a float is made exact. A `Matrix` keeps a list of the `changes`
that this made, such as 0.30000000000000004 to 3/10, so that results can report them.
"""

import statistics
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.containers import as_pandas, column_values, is_frame
from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.errors import InputError, counted, listing, quoted, require_choice
from gamelcp.labelled.labels import Labels, folded
from gamelcp.labelled.wide import LOG_ADVICE, Labelled

# This says how to combine repeated records: by a name below, by a function, or not at all.
Aggregate = str | Callable[[list[Any]], Any] | None

_AGGREGATES: dict[str, Callable[[list[Any]], Any]] = {
    "mean": lambda values: sum(values) / len(values),
    "median": statistics.median,
    "sum": sum,
    "min": min,
    "max": max,
}


class Records(NamedTuple):
    """Record i pairs `rows[i]` with `cols[i]`, and gives each player `payoffs[player][i]`.

    `place(i)` says in words where the record came from, such as "line 7".
    """

    rows: Sequence[Hashable]
    cols: Sequence[Hashable]
    payoffs: Sequence[Any]
    place: Callable[[int], str]

    def describe(self, index: int) -> str:
        """Name a record for an error, by its place and its two strategies."""
        return (
            f"{self.place(index)} ({quoted(self.rows[index])} against {quoted(self.cols[index])})"
        )

    def values(self, player: int, floats: str) -> Matrix:
        """Check one player's payoffs, and return them as a matrix with one row."""
        column = self.payoffs[player]
        data = column[np.newaxis] if isinstance(column, np.ndarray) else [column]
        return as_matrix(data, "the table", floats, lambda _, index: self.describe(index))


class Cells(NamedTuple):
    """This holds the labels in order of appearance, and the cell that each record belongs in.

    A cell's position is its index in the flattened matrix, row * len(cols) + col.
    """

    rows: Labels
    cols: Labels
    positions: Array


def column_names(names: Any) -> list[Hashable]:
    """Return one column's name, or several, as a list."""
    return list(names) if isinstance(names, (list, tuple)) else [names]


def kind_of(kind: str | None, column_count: int) -> str:
    """Return the kind of game that a table with so many columns of payoffs is asked to be."""
    if kind is not None:
        require_choice("kind", kind, ("symmetric", "bimatrix", "zero-sum"))
    if column_count not in (1, 2) or (kind and (kind == "bimatrix") != (column_count == 2)):
        raise InputError(
            "name one payoff column for a symmetric or a zero-sum game, or two for a bimatrix game"
        )
    return kind or ("symmetric" if column_count == 1 else "bimatrix")


def frame_column(frame: Any, name: Hashable) -> Any:
    """Return a column, or a level of the index, as a Series."""
    if not is_frame(frame):
        raise InputError(
            f"a long table must be a pandas, Polars or Arrow table, not {quoted(frame)}"
        )
    if not isinstance(name, Hashable):
        raise InputError(f"give the name of a column of the table, not {quoted(name)}")
    names = list(frame.columns)
    if names.count(name) > 1:
        raise InputError(f"the table has two columns called {quoted(name)}")
    if name in names:
        return frame.iloc[:, names.index(name)]
    if name is not None and name in list(frame.index.names):
        return frame.index.get_level_values(name).to_series()
    raise InputError(f"the table has no column {quoted(name)}; it has {listing(names, quoted, 12)}")


def aggregator(agg: Aggregate) -> Callable[[list[Any]], Any] | None:
    """Return the function that `agg` stands for, or None if repeats are not allowed."""
    if agg is None or callable(agg):
        return agg
    require_choice("agg", agg, _AGGREGATES)
    return _AGGREGATES[agg]


def row_name(frame: Any, line: int) -> str:
    """Name a line of a pandas frame by its index, as in "row 7", for an error message."""
    (label,) = frame.index[line : line + 1].tolist()  # This gives a Python value, not NumPy's.
    return f"row {quoted(label)}"


def frame_records(frame: Any, row: Hashable, col: Hashable, payoffs: Sequence[Hashable]) -> Records:
    """Read the records of a pandas, Polars or Arrow table from the columns with these names."""

    def place(index: int) -> str:
        return f"the table's {row_name(frame, index)}"

    frame = as_pandas(frame)
    rows, cols = frame_column(frame, row), frame_column(frame, col)
    for name, labels in ((row, rows), (col, cols)):
        if labels.isna().any():
            raise InputError(
                f"{place(int(labels.isna().argmax()))} has no label in column {quoted(name)}. If "
                "the label is NA or None, give pandas.read_csv keep_default_na=False"
            )
    values = [column_values(frame_column(frame, name)) for name in payoffs]
    return Records(rows.tolist(), cols.tolist(), values, place)


def cells_of(records: Records, symmetric: bool) -> Cells:
    """Place every record, and check that no cell is left without one."""
    try:
        # A symmetric game has one list of strategies, which is drawn from both columns.
        rows = tuple(dict.fromkeys([*records.rows, *(records.cols if symmetric else ())]))
        cols = rows if symmetric else tuple(dict.fromkeys(records.cols))
    except TypeError as error:
        raise InputError(f"labels must be hashable: {error}") from None
    if not rows:
        raise InputError("the table is empty")
    row_starts = {label: index * len(cols) for index, label in enumerate(rows)}
    col_offsets = {label: index for index, label in enumerate(cols)}
    pairs = zip(records.rows, records.cols, strict=True)
    positions = np.array([row_starts[row] + col_offsets[col] for row, col in pairs])
    present = np.unique(positions)
    missing = len(rows) * len(cols) - len(present)
    if missing:
        # The sorted positions run 0, 1, 2, ... only as far as the first gap.
        first_gap = int((present == np.arange(len(present))).sum())
        row, col = divmod(first_gap, len(cols))
        others = f", nor for {counted(missing - 1, 'other pair')}" if missing > 1 else ""
        # A strategy against itself is often left out, as in the results of a tournament.
        remedy = ". In a file, diagonal= (--diagonal) fills these" if rows[row] == cols[col] else ""
        if twins := _spelled_twice(rows) or _spelled_twice(cols):
            remedy = (
                f". {' and '.join(map(quoted, twins))} count as two strategies: spell them alike"
            )
        elif set(records.rows) & set(records.cols):
            remedy += f". {LOG_ADVICE}"
        elif symmetric:
            remedy = ". For two players, name two payoff columns, or give kind='zero-sum'"
        raise InputError(
            f"there is no payoff for {quoted(rows[row])} against {quoted(cols[col])}{others}"
            + remedy
        )
    return Cells(rows, cols, positions)


def _spelled_twice(labels: Labels) -> list[Hashable]:
    """Return two labels that differ only in letter case or spacing, if there are any."""
    first: dict[Hashable, Hashable] = {}
    for label in labels:
        if isinstance(label, str) and first.setdefault(folded(label), label) != label:
            return [first[folded(label)], label]
    return []


def pivoted(records: Records, symmetric: bool, agg: Aggregate, floats: str) -> list[Labelled]:
    """Arrange the records as one matrix for each payoff column."""
    function = aggregator(agg)
    cells = cells_of(records, symmetric)
    shape = len(cells.rows), len(cells.cols)
    values = [records.values(player, floats) for player in range(len(records.payoffs))]
    if function is None:
        _refuse_repeats(records, cells)
        # Each cell now has one record, and `argsort` gives that record's number for each cell.
        matrices = [
            column.reshaped(np.argsort(cells.positions).reshape(shape)) for column in values
        ]
    else:
        matrices = [_aggregated(column, cells, function, floats) for column in values]
    return [Labelled(matrix, cells.rows, cells.cols) for matrix in matrices]


def _refuse_repeats(records: Records, cells: Cells) -> None:
    """Raise an error that names the first record to repeat a pair, if there is one."""
    # No cell is empty, so with as many records as cells, none can have two.
    if len(cells.positions) == len(cells.rows) * len(cells.cols):
        return
    first: dict[int, int] = {}
    for index, position in enumerate(cells.positions.tolist()):
        if first.setdefault(position, index) != index:
            raise InputError(
                f"{records.describe(index)} repeats {records.place(first[position])}. "
                "To average repeats, give agg='mean' (--agg mean)"
            )


def _aggregated(
    values: Matrix, cells: Cells, function: Callable[[list[Any]], Any], floats: str
) -> Matrix:
    """Return the matrix whose cells are the function of their records' values."""
    width, positions = len(cells.cols), cells.positions.tolist()
    groups: list[list[Fraction]] = [[] for _ in range(len(cells.rows) * width)]
    for position, value in zip(positions, values[0], strict=True):
        groups[position].append(value)
    try:
        results = [function(group) for group in groups]
    except (TypeError, AttributeError):  # Some NumPy functions refuse Fractions.
        results = [function([to_float(value) for value in group]) for group in groups]
    rows = [results[start : start + width] for start in range(0, len(results), width)]
    matrix = as_matrix(rows, "agg's result", floats)
    # `values` has one row, so the column of a change is the number of its record.
    moved = [change.at(positions[change.col], width) for change in values.changes]
    return Matrix(matrix.exact, changes=[*moved, *matrix.changes])
