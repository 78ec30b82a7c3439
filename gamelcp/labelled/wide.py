"""Payoff matrices with their labels, from lists, arrays, wide DataFrames or functions."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from gamelcp.arithmetic.containers import as_wide_frame, is_frame
from gamelcp.arithmetic.convert import Place, as_matrix
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.errors import InputError, quoted
from gamelcp.labelled.labels import Labels, as_labels, difference, positions_in
from gamelcp.labelled.sizes import MAX_CELLS, check_size
from gamelcp.labelled.totals import size_without_totals


class Labelled(NamedTuple):
    """A matrix and the labels it came with, if any."""

    matrix: Matrix
    rows: Labels | None
    cols: Labels | None

    def reordered(self, rows: Sequence[int] | None, cols: Sequence[int] | None) -> Matrix:
        height, width = self.matrix.shape
        return self.matrix.rearranged(rows or range(height), cols or range(width))

    def in_order(self, rows: Sequence[Hashable], cols: Sequence[Hashable]) -> Matrix:
        """The matrix with its own labels in another order."""
        return self.reordered(
            positions_in(self.rows or (), rows), positions_in(self.cols or (), cols)
        )


def place_by_label(name: str, rows: Sequence[Hashable], cols: Sequence[Hashable]) -> Place:
    return lambda row, col: f"{name}, row {quoted(rows[row])}, column {quoted(cols[col])}"


def labelled(data: Any, name: str, floats: str) -> Labelled:
    if isinstance(data, Labelled):
        return data
    data = as_wide_frame(data)
    if not is_frame(data):
        return Labelled(as_matrix(data, name, floats), None, None)
    rows = as_labels(data.index, f"{name}'s index")
    cols = as_labels(data.columns, f"{name}'s columns")
    matrix = as_matrix(data, name, floats, place_by_label(name, rows, cols))
    return without_totals([Labelled(matrix, rows, cols)])[0]


def without_totals(tables: list[Labelled]) -> list[Labelled]:
    """Tables with the same labels, less a last row or column that sums the others."""
    _, rows, cols = tables[0]
    height, width = size_without_totals([table.matrix for table in tables], rows, cols)
    if (height, width) == tables[0].matrix.shape:
        return tables
    return [
        Labelled(table.matrix.corner(height, width), rows and rows[:height], cols and cols[:width])
        for table in tables
    ]


def _is_default(labels: Labels | None) -> bool:
    return labels is None or labels == tuple(range(len(labels)))


def _shared_axis(
    first: Labels | None, second: Labels | None, given: Labels | None, count: int, clash: str
) -> tuple[Labels, list[int] | None, list[int] | None]:
    """The labels of an axis that two tables share, and the order to put each table's in.

    Given labels reorder an axis that has the same ones, and rename any other.
    """
    matched = positions_in(second, first) if first and second else None
    if matched is None and not _is_default(first) and not _is_default(second):
        raise InputError(f"{clash}: {difference(first or (), second or ())}")
    own = first if first and (matched or not _is_default(first)) else second
    order = positions_in(own, given) if given and own and not _is_default(own) else None
    if order and matched:
        matched = [matched[index] for index in order]
    return given or own or tuple(range(count)), order, matched or order


def aligned_pair(
    first: Labelled, second: Labelled, rows: Any, cols: Any
) -> tuple[Matrix, Matrix, Labels, Labels]:
    """Two players' matrices in one order, and their labels."""
    if first.matrix.shape != second.matrix.shape:
        shapes = ["x".join(map(str, table.matrix.shape)) for table in (first, second)]
        raise InputError(
            f"A is {shapes[0]} but B is {shapes[1]}: both need a row for each of the first "
            "player's strategies and a column for each of the second's"
        )
    height, width = first.matrix.shape
    rows = None if rows is None else as_labels(rows, "rows", height)
    cols = None if cols is None else as_labels(cols, "cols", width)
    rows, down_a, down_b = _shared_axis(
        first.rows, second.rows, rows, height, "A and B differ in their rows"
    )
    cols, along_a, along_b = _shared_axis(
        first.cols, second.cols, cols, width, "A and B differ in their columns"
    )
    return first.reordered(down_a, along_a), second.reordered(down_b, along_b), rows, cols


def aligned_square(table: Labelled, strategies: Any) -> tuple[Matrix, Labels]:
    """A symmetric game's matrix with its columns in the order of its rows, and its labels."""
    height, width = table.matrix.shape
    if height != width:
        raise InputError(f"a symmetric game needs a square matrix, but A is {height}x{width}")
    given = None if strategies is None else as_labels(strategies, "strategies", height)
    clash = "a symmetric game needs the same labels on its rows and its columns"
    labels, down, along = _shared_axis(table.rows, table.cols, given, height, clash)
    return table.reordered(down, along), labels


def tabulated(
    function: Callable[[Any, Any], Any], rows: Labels, cols: Labels, count: int, floats: str
) -> list[Matrix]:
    """The matrices of a function that returns `count` payoffs, bare if that is one."""
    if not callable(function):
        raise InputError(f"f must be a function of two strategies, not {quoted(function)}")
    if len(rows) * len(cols) > MAX_CELLS:
        check_size(len(rows), len(cols))

    def call(row: int, col: int) -> str:
        return f"f({quoted(rows[row])}, {quoted(cols[col])})"

    def payoffs(row: int, col: int) -> Sequence[Any]:
        value = function(rows[row], cols[col])
        if count == 1:
            return [value]
        if (
            isinstance(value, (str, dict, set))
            or not hasattr(value, "__iter__")
            or len(value := list(value)) != count
        ):
            raise InputError(f"{call(row, col)} must return both payoffs, not {quoted(value)}")
        return list(value)

    cells = [[payoffs(row, col) for col in range(len(cols))] for row in range(len(rows))]
    return [
        as_matrix(
            [[cell[k] for cell in line] for line in cells], "the list of strategies", floats, call
        )
        for k in range(count)
    ]
