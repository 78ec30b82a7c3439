"""These functions turn a user's lists and arrays into exact matrices, vectors and numbers.

For example, [[1, "1/3"], [0.1 + 0.2, 0.5]] becomes the `Matrix` [[1, 1/3], [3/10, 1/2]]. It records
one `Change`, that 0.30000000000000004 was read as 3/10. With the name "A", the input [[1, 2], [3,
"x"]] is refused with the message "A[1][1]: 'x' is not a number".

Throughout, `name` is what an error calls the input, and `rule` says how floats are read. "binary"
takes a float's exact value, "decimal" takes the decimal that it prints as, and "snap" also removes
round-off, as above. A residue is round-off that should have been 0, such as 0.1 + 0.2 - 0.3, and
"snap" reads it as 0. It is recognised by how small it is beside the other entries, so the floats of
a matrix are read together. floats.py has the details.

An array of integers, or of floats alone, is stored as it is, and `Matrix` makes its entries exact
when they are needed. Any other input is converted cell by cell.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Set
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from gamelcp.arithmetic import floats
from gamelcp.arithmetic.containers import as_list, as_pandas, by_rows, column_values, is_column
from gamelcp.arithmetic.matrix import Change, Matrix, extremes_of, integer_array, is_roomy
from gamelcp.arithmetic.numbers import (
    Array,
    Exact,
    Placeholder,
    Vector,
    exact_number,
    is_float,
    to_float,
)
from gamelcp.arithmetic.rounding import EXACT_LIMIT
from gamelcp.arithmetic.sparse_matrix import SparseMatrix
from gamelcp.errors import InputError, NeedsSweep, counted, quoted, require_choice, require_integer

# A place turns a row and a column into the words for that entry in an error, such as "A[0][1]".
Place = Callable[[int, int], str]

# From this order up, and with at most this share of nonzero entries, sparse solvers are quicker.
_SPARSE_ORDER, _SPARSE_SHARE = 200, 0.05
_FLOAT_TYPES = (np.dtype(np.float64), np.dtype(np.float32))


def as_matrix(data: Any, name: str, rule: str = "snap", place: Place | None = None) -> Matrix:
    """Check and copy a non-empty matrix. `place` words an entry's position for errors."""
    require_choice("floats", rule, floats.RULES)
    is_plain = type(data) is np.ndarray and data.ndim == 2
    if not is_plain and isinstance(data, Matrix):
        return data
    cells = data if is_plain else _cells(data, name)
    if not cells.size:
        raise InputError(f"{name} is empty")
    kind = cells.dtype.kind
    if kind in "iub":  # These are signed and unsigned integers, and booleans.
        least, greatest = extremes_of(cells)
        integers = cells.astype(np.int64 if is_roomy(least, greatest) else object, order="C")
        return Matrix(integers, extremes=(float(least), float(greatest)))
    if kind == "f" and cells.dtype in _FLOAT_TYPES:
        least, greatest = extremes_of(cells)
        if -math.inf < least <= greatest < math.inf:
            residue = 0.0
            if rule == "snap" and floats.may_have_residue(cells, least, greatest):
                residue = floats.residue_level(cells.ravel(), np.empty(0))
            return Matrix(cells.copy(), rule, residue, (), (least, greatest))
    return _from_mixed(cells, rule, place or (lambda row, col: f"{name}[{row}][{col}]"))


def as_sparse(data: Any, rule: str) -> SparseMatrix | None:
    """Convert a large square array or SciPy matrix that is nearly all zeros, or return None."""
    require_choice("floats", rule, floats.RULES)
    # SciPy's sparse matrices are known by their `tocoo` method, so that SciPy need not be imported.
    is_array = type(data) is np.ndarray
    if not is_array and not hasattr(data, "tocoo"):
        return None
    shape = list(getattr(data, "shape", ()))
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < _SPARSE_ORDER:
        return None
    if data.dtype.kind not in "iub" and data.dtype not in (np.float64, np.float32):
        return None
    nonzero_count = np.count_nonzero(data) if is_array else data.nnz
    if not 0 < nonzero_count <= _SPARSE_SHARE * math.prod(shape):
        return None
    if not is_array:
        # SciPy lets a cell be stored as several terms. They are added up, in a copy.
        data = data.tocsr(copy=True)
        data.sum_duplicates()
    rows, cols = data.nonzero()
    cells = np.asarray(data[rows, cols]).ravel()
    if not len(cells) or not np.isfinite(cells).all():
        return None
    if cells.dtype.kind != "f":
        return SparseMatrix(integer_array(cells), rows, cols, shape[0], rule, residue=0.0)
    # The test for residues counts all the cells. This stands for the zeros, and uses no memory.
    zeros = np.broadcast_to(0.0, math.prod(shape) - len(cells))
    residue = floats.residue_level(cells, zeros) if rule == "snap" else 0.0
    return SparseMatrix(cells, rows, cols, shape[0], rule, residue)


def as_row(data: Any, name: str, length: int | None = None, rule: str = "snap") -> Matrix:
    """Check a vector, and return it as a matrix with one row."""
    if isinstance(data, Matrix) and data.shape == (1, length or data.shape[1]):
        return data
    if isinstance(data, Matrix) and len(data) == 1:
        data = data[0]
    data = as_pandas(data)
    shape = getattr(data, "shape", ())
    if len(shape) == 2 and 1 in shape:
        data = _cells(data, name).ravel()
    if not _is_sequence(data):
        raise InputError(f"{name} must be a list of numbers, not {quoted(data)}")
    entries = as_list(column_values(data) if is_column(data) else data, name)
    if length is not None and len(entries) != length:
        raise InputError(f"{name} has {_entries(len(entries))}, but needs {length}")
    return as_matrix([entries], name, rule, lambda _, col: f"{name}[{col}]")


def as_vector(data: object, name: str, length: int | None = None, rule: str = "snap") -> Vector:
    return as_row(data, name, length, rule)[0]


def as_number(value: object, name: str) -> Fraction:
    """Check one number, and return its exact value. A float is read by the rule "snap"."""
    # A Fraction can hold NumPy's integers, which overflow. Such a one takes the long way.
    if type(value) is int or (type(value) is Fraction and type(value.numerator) is int):
        return Fraction(value)
    matrix = as_matrix([[value]], name, place=lambda _row, _col: name)
    return matrix[0][0]


def as_probability(value: object, name: str) -> Fraction:
    number = as_number(value, name)
    if not 0 <= number <= 1:
        raise InputError(f"{name} is a probability, so it must be from 0 to 1, not {quoted(value)}")
    return number


def _entries(count: int) -> str:
    return counted(count, "entry", "entries")


def _is_sequence(data: object) -> bool:
    """Tell whether the data lists entries in order, as text, dicts and sets do not."""
    if isinstance(data, np.ndarray):
        return data.ndim > 0
    return isinstance(data, Iterable) and not isinstance(data, (str, bytes, Mapping, Set))


def _cells(data: Any, name: str) -> Array:
    """Return the data as a two-dimensional array, whose entries are not yet checked."""
    data = by_rows(data, name)
    if isinstance(data, np.ndarray) and data.ndim == 2 and not np.ma.is_masked(data):
        return np.asarray(data)
    if isinstance(data, np.ndarray) and data.ndim > 2:
        raise InputError(f"{name} must have 2 dimensions, but has shape {data.shape}")
    if not _is_sequence(data):
        raise InputError(f"{name} must be a matrix (a list of rows), not {quoted(data)}")
    return _stack(rows_of(data, name))


def rows_of(data: Iterable[Any], name: str) -> list[list[Any]]:
    """Return the rows as lists, and check that they all have the same length."""
    rows: list[list[Any]] = []
    for index, row in enumerate(data):
        if not _is_sequence(row):
            raise InputError(f"{name}: row {index} must be a list of numbers, not {quoted(row)}")
        rows.append(as_list(column_values(row) if is_column(row) else row, name))
        if len(rows[-1]) != len(rows[0]):
            raise InputError(
                f"{name}: row {index} has {_entries(len(rows[-1]))}, but row 0 has {len(rows[0])}"
            )
    return rows


def _stack(rows: list[list[Any]]) -> Array:
    """Return the rows as the narrowest type of array that loses nothing."""
    shape = (len(rows), len(rows[0]) if rows else 0)
    cells = np.fromiter(chain.from_iterable(rows), object, shape[0] * shape[1]).reshape(shape)
    types = set(map(type, cells.flat))
    if types <= {int}:
        return integer_array(cells)
    if types == {np.int64} or types == {np.float32}:
        return cells.astype(types.pop())
    if types <= {float, np.float64}:
        return cells.astype(np.float64)
    if types <= {int, float, np.float64}:
        # Integers may join the floats only if a float holds each of them exactly.
        integers_fit = all(abs(cell) < EXACT_LIMIT for cell in cells.flat if type(cell) is int)
        if integers_fit:
            return cells.astype(np.float64)
    return cells


def _from_mixed(cells: Array, rule: str, place: Place) -> Matrix:
    """Convert cells of any types one by one. The floats of each type are read together."""
    values: list[Any] = list(cells.flat)
    width = cells.shape[1]
    float_positions: dict[type, list[int]] = {}
    for position, value in enumerate(values):
        if type(value) is int or (type(value) is Fraction and type(value.numerator) is int):
            continue
        if is_float(value) and np.isfinite(value):
            float_type = float if isinstance(value, float) else type(value)
            float_positions.setdefault(float_type, []).append(position)
            continue
        try:
            values[position] = exact_number(value)
        except InputError as error:
            raise InputError(f"{place(*divmod(position, width))}: {error}") from None
    changes = []
    for positions in float_positions.values():
        for position, original in _replace_floats(values, positions, rule):
            row, col = divmod(position, width)
            changes.append(Change(row, col, original, Fraction(values[position])))
    exact = np.array(values, dtype=object).reshape(cells.shape)
    if all(type(value) is int for value in values):
        exact = integer_array(exact)
    # The rule "none" records that no cell was a float.
    return Matrix(exact, rule if float_positions else "none", changes=sorted(changes))


def _replace_floats(values: list[Any], positions: list[int], rule: str) -> list[tuple[int, float]]:
    """Make the floats at these positions exact, in place. They must all have one type.

    Return the position and the original float of each that is not read as it was written.
    """
    originals = np.array([values[position] for position in positions])
    if originals.dtype not in (np.float64, np.float32):  # No other float type is ever snapped.
        for position, value in zip(positions, originals, strict=True):
            bits = Fraction(*value.as_integer_ratio())
            values[position] = bits if rule == "binary" else floats.as_printed(value)
        return []
    # These came from a file with more digits than a float holds, so they too count as changed.
    overprinted = {
        position for position in positions if isinstance(values[position], floats.Overprinted)
    }
    changes: dict[float, Exact] = {}
    if rule == "snap":
        chosen = set(positions)
        others = [
            abs(to_float(value))
            for index, value in enumerate(values)
            if index not in chosen and not isinstance(value, Placeholder)
        ]
        changes = floats.snapped(originals, floats.residue_level(originals, np.array(others)))
    for position, exact in zip(
        positions, floats.read_floats(originals, rule, changes), strict=True
    ):
        values[position] = exact
    return [
        (position, value)
        for position, value in zip(positions, originals.tolist(), strict=True)
        if value in changes or position in overprinted
    ]


def as_whole(name: str, value: object, lowest: int, highest: int | None = None) -> int:
    """Check a count. It may be any whole number, such as 1e6, or a Fraction from a sweep."""
    if isinstance(value, Placeholder):
        raise NeedsSweep(
            f"{name} is a whole number, so it cannot range: hold it fixed, or use sweep"
        )
    number = as_number(value, name)
    # Any other number goes on as it was given, for the error to quote.
    whole = number.numerator if number.denominator == 1 else value
    return require_integer(name, whole, lowest, highest)
