"""Long tables, with one record for each pair of strategies, to payoff matrices."""

import statistics
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.containers import as_pandas, column_values, is_frame
from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import to_float
from gamelcp.errors import InputError, counted, listing, quoted, require_choice
from gamelcp.labelled.labels import Labels
from gamelcp.labelled.wide import Labelled

Aggregate = str | Callable[[list[Any]], Any] | None

_AGGREGATES: dict[str, Callable[[list[Any]], Any]] = {
    "mean": lambda values: sum(values) / len(values),
    "median": statistics.median,
    "sum": sum,
    "min": min,
    "max": max,
}


class Records(NamedTuple):
    """Parallel columns. `place` words where a record came from, such as "line 7"."""

    rows: Sequence[Hashable]
    cols: Sequence[Hashable]
    payoffs: Sequence[Any]
    place: Callable[[int], str]

    def describe(self, index: int) -> str:
        return (
            f"{self.place(index)} ({quoted(self.rows[index])} against {quoted(self.cols[index])})"
        )

    def values(self, player: int, floats: str) -> Matrix:
        """One payoff column, checked, as a matrix with one row."""
        column = self.payoffs[player]
        data = column[np.newaxis] if isinstance(column, np.ndarray) else [column]
        return as_matrix(data, "the table", floats, lambda _, index: self.describe(index))


class Cells(NamedTuple):
    """The labels in order of appearance, and each record's position in the flattened matrix."""

    rows: Labels
    cols: Labels
    positions: Any


def column_names(names: Any) -> list[Hashable]:
    return list(names) if isinstance(names, (list, tuple)) else [names]


def frame_column(frame: Any, name: Hashable) -> Any:
    """A column, or a level of the index, as a Series."""
    if not is_frame(frame):
        raise InputError(
            f"a long table must be a pandas, Polars or Arrow table, not {quoted(frame)}"
        )
    names = list(frame.columns)
    if names.count(name) > 1:
        raise InputError(f"the table has two columns called {quoted(name)}")
    if name in names:
        return frame.iloc[:, names.index(name)]
    if name is not None and name in list(frame.index.names):
        return frame.index.get_level_values(name).to_series()
    raise InputError(f"the table has no column {quoted(name)}; it has {listing(names, quoted, 12)}")


def aggregator(agg: Aggregate) -> Callable[[list[Any]], Any] | None:
    if agg is None or callable(agg):
        return agg
    require_choice("agg", agg, _AGGREGATES)
    return _AGGREGATES[agg]


def frame_records(frame: Any, row: Hashable, col: Hashable, payoffs: Sequence[Hashable]) -> Records:
    def place(index: int) -> str:
        return f"the table's row {quoted(frame.index[index : index + 1].tolist()[0])}"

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
        rows = tuple(dict.fromkeys([*records.rows, *(records.cols if symmetric else ())]))
        cols = rows if symmetric else tuple(dict.fromkeys(records.cols))
    except TypeError as error:
        raise InputError(f"labels must be hashable: {error}") from None
    if not rows:
        raise InputError("the table is empty")
    down = {label: index * len(cols) for index, label in enumerate(rows)}
    along = {label: index for index, label in enumerate(cols)}
    pairs = zip(records.rows, records.cols, strict=True)
    positions = np.array([down[row] + along[col] for row, col in pairs])
    present = np.unique(positions)
    missing = len(rows) * len(cols) - len(present)
    if missing:
        row, col = divmod(int((present == np.arange(len(present))).sum()), len(cols))
        others = f", nor for {counted(missing - 1, 'other pair')}" if missing > 1 else ""
        remedy = ". In a file, diagonal= (--diagonal) fills these" if rows[row] == cols[col] else ""
        raise InputError(
            f"there is no payoff for {quoted(rows[row])} against {quoted(cols[col])}{others}"
            + remedy
        )
    return Cells(rows, cols, positions)


def pivoted(records: Records, symmetric: bool, agg: Aggregate, floats: str) -> list[Labelled]:
    """One matrix for each payoff column."""
    function = aggregator(agg)
    cells = cells_of(records, symmetric)
    shape = len(cells.rows), len(cells.cols)
    values = [records.values(player, floats) for player in range(len(records.payoffs))]
    if function is None:
        _refuse_repeats(records, cells)
        matrices = [
            column.reshaped(np.argsort(cells.positions).reshape(shape)) for column in values
        ]
    else:
        matrices = [_aggregated(column, cells, function, floats) for column in values]
    return [Labelled(matrix, cells.rows, cells.cols) for matrix in matrices]


def _refuse_repeats(records: Records, cells: Cells) -> None:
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
    width, positions = len(cells.cols), cells.positions.tolist()
    groups: list[list[Fraction]] = [[] for _ in range(len(cells.rows) * width)]
    for position, value in zip(positions, values[0], strict=True):
        groups[position].append(value)
    try:
        results = [function(group) for group in groups]
    except (TypeError, AttributeError):  # Some NumPy functions refuse Fractions.
        results = [function([to_float(value) for value in group]) for group in groups]
    matrix = as_matrix(
        [results[at : at + width] for at in range(0, len(results), width)], "agg's result", floats
    )
    moved = [c.at(positions[c.col], width) for c in values.changes]
    return Matrix(matrix.exact, changes=[*moved, *matrix.changes])
