"""These functions read payoff matrices and their labels from lists, arrays, frames or functions.

Two tables that list the same strategies in different orders are brought into one order. The labels
0, 1, 2, ... are what pandas gives by default, so they give way to any others.

For example, if A's rows are (Hawk, Dove) and B's are (Dove, Hawk), B's are swapped to follow A's.
If B's are (0, 1), they are taken to be Hawk and Dove as they stand. (Hawk, Bully) is an error.

A table is wide if it is laid out as the payoff matrix is. `floats` names the rule by which a float
is made exact, and `name` is what errors call the table.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.containers import as_wide_frame, is_frame
from gamelcp.arithmetic.convert import Place, as_matrix
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.errors import InputError, quoted
from gamelcp.labelled.labels import Labels, as_labels, difference, positions_in
from gamelcp.labelled.sizes import MAX_CELLS, check_size
from gamelcp.labelled.totals import size_without_totals

LOG_ADVICE = "If this comes from a log of matches, read that with gamelcp.matches (gamelcp rank)"


class Labelled(NamedTuple):
    """This pairs a matrix with the labels that it came with, if any."""

    matrix: Matrix
    rows: Labels | None
    cols: Labels | None

    def reordered(self, rows: Sequence[int] | None, cols: Sequence[int] | None) -> Matrix:
        """Return the matrix with its rows and columns in these orders. None keeps an order."""
        if rows is None and cols is None:
            return self.matrix
        height, width = self.matrix.shape
        return self.matrix.rearranged(rows or range(height), cols or range(width))

    def in_order(self, rows: Sequence[Hashable], cols: Sequence[Hashable]) -> Matrix:
        """Return the matrix, arranged to follow its own labels in this other order."""
        return self.reordered(
            positions_in(self.rows or (), rows), positions_in(self.cols or (), cols)
        )


def place_by_label(name: str, rows: Sequence[Hashable], cols: Sequence[Hashable]) -> Place:
    """Return a function that names a cell for an error, by its labels."""
    return lambda row, col: f"{name}, row {quoted(rows[row])}, column {quoted(cols[col])}"


def labelled(data: Any, name: str, floats: str) -> Labelled:
    """Read a matrix. A frame also gives its labels, and loses any last row or column of totals."""
    if isinstance(data, Labelled):
        return data
    is_array = type(data) is np.ndarray  # This test saves time in a loop over small games.
    if is_array or not is_frame(data := as_wide_frame(data)):
        return Labelled(as_matrix(data, name, floats), None, None)
    rows = as_labels(data.index, f"{name}'s index")
    cols = as_labels(data.columns, f"{name}'s columns")
    try:
        matrix = as_matrix(data, name, floats, place_by_label(name, rows, cols))
    except InputError as error:
        if _looks_like_a_log(data):
            raise InputError(f"{error}. {LOG_ADVICE}") from None
        raise
    return without_totals([Labelled(matrix, rows, cols)])[0]


def _looks_like_a_log(frame: Any) -> bool:
    """Say whether two columns share a name, or the frame is a pivot in which pairs are missing."""
    names = [{cell for cell in column if isinstance(cell, str)} for _, column in frame.items()]
    is_a_pivot = set(frame.index) & set(frame.columns) and frame.isna().any(axis=None)
    return bool(is_a_pivot) or sum(map(len, names)) > len(set().union(*names))


def without_totals(tables: list[Labelled]) -> list[Labelled]:
    """Drop any last row or column of totals from some tables that share their labels."""
    first_matrix, rows, cols = tables[0]
    height, width = size_without_totals([table.matrix for table in tables], rows, cols)
    if (height, width) == first_matrix.shape:
        return tables
    if rows:
        rows = rows[:height]
    if cols:
        cols = cols[:width]
    return [Labelled(table.matrix.corner(height, width), rows, cols) for table in tables]


def _is_default(labels: Labels | None) -> bool:
    """Tell whether the labels are missing, or are just 0, 1, 2 and so on."""
    return labels is None or labels == tuple(range(len(labels)))


def _shared_axis(
    first: Labels | None, second: Labels | None, given: Labels | None, count: int, clash: str
) -> tuple[Labels, list[int] | None, list[int] | None]:
    """Return the labels that two axes must share, and the order to put each axis in.

    An order of None leaves an axis as it is. The user's `given` labels reorder an axis that has the
    same ones, and rename any other. `clash` begins the error for axes whose labels differ.

    For example, with the axes (a, b) and (b, a) and no given labels, the result is the labels
    (a, b), None for the first axis, and [1, 0] for the second.
    """
    if first is None and second is None:
        return given or tuple(range(count)), None, None
    # This says where each of the first axis's labels is in the second, or is None if they differ.
    second_to_first = positions_in(second, first) if first and second else None
    if second_to_first is None and not _is_default(first) and not _is_default(second):
        raise InputError(f"{clash}: {difference(first or (), second or ())}")
    # The first axis's labels lead, unless they are defaults that do not match the second's.
    leading = first if first and (second_to_first or not _is_default(first)) else second
    labels = given or leading or tuple(range(count))

    # Given labels that are the axis's own in another order reorder it. Any others only rename it.
    first_order = None
    if given and leading and not _is_default(leading):
        first_order = positions_in(leading, given)
    if not second_to_first:  # The axes correspond by position, so they move together.
        return labels, first_order, first_order
    if not first_order:
        return labels, first_order, second_to_first
    # Both apply: line the second axis up with the first, and then put it in the given order.
    return labels, first_order, [second_to_first[index] for index in first_order]


def aligned_pair(
    first: Labelled, second: Labelled, rows: Any, cols: Any
) -> tuple[Matrix, Matrix, Labels, Labels]:
    """Return the two players' matrices in one order, and the labels of the rows and columns.

    `rows` and `cols` are any labels that the user gave, or None.
    """
    if first.matrix.shape != second.matrix.shape:
        shapes = ["x".join(map(str, table.matrix.shape)) for table in (first, second)]
        raise InputError(
            f"A is {shapes[0]} but B is {shapes[1]}: both need a row for each of the first "
            "player's strategies and a column for each of the second's"
        )
    height, width = first.matrix.shape
    rows = None if rows is None else as_labels(rows, "rows", height)
    cols = None if cols is None else as_labels(cols, "cols", width)
    rows, first_rows, second_rows = _shared_axis(
        first.rows, second.rows, rows, height, "A and B differ in their rows"
    )
    cols, first_cols, second_cols = _shared_axis(
        first.cols, second.cols, cols, width, "A and B differ in their columns"
    )
    return (
        first.reordered(first_rows, first_cols),
        second.reordered(second_rows, second_cols),
        rows,
        cols,
    )


def aligned_square(table: Labelled, strategies: object) -> tuple[Matrix, Labels]:
    """Return a symmetric game's matrix, with its rows and columns in one order, and its labels."""
    height, width = table.matrix.shape
    if height != width:
        raise InputError(f"a symmetric game needs a square matrix, but A is {height}x{width}")
    given = None if strategies is None else as_labels(strategies, "strategies", height)
    clash = "a symmetric game needs the same labels on its rows and its columns"
    labels, row_order, col_order = _shared_axis(table.rows, table.cols, given, height, clash)
    return table.reordered(row_order, col_order), labels


def tabulated(
    function: Callable[[Any, Any], Any], rows: Labels, cols: Labels, count: int, floats: str
) -> list[Matrix]:
    """Call a payoff function on every pair of labels, and return a matrix for each player.

    The function must return a list of `count` payoffs, or a bare number if the count is 1.
    """
    if not callable(function):
        raise InputError(f"f must be a function of two strategies, not {quoted(function)}")
    if len(rows) * len(cols) > MAX_CELLS:
        check_size(len(rows), len(cols))  # This raises the error. A long thin table is allowed.

    def call_text(row: int, col: int) -> str:
        return f"f({quoted(rows[row])}, {quoted(cols[col])})"

    def payoffs(row: int, col: int) -> Sequence[Any]:
        value = function(rows[row], cols[col])
        if count == 1:
            return [value]
        if hasattr(value, "__iter__") and not isinstance(value, (str, dict, set)):
            value = list(value)
            if len(value) == count:
                return value
        raise InputError(f"{call_text(row, col)} must return both payoffs, not {quoted(value)}")

    cells = [[payoffs(row, col) for col in range(len(cols))] for row in range(len(rows))]
    matrices = []
    for player in range(count):
        table = [[cell[player] for cell in line] for line in cells]
        matrices.append(as_matrix(table, "the list of strategies", floats, call_text))
    return matrices
