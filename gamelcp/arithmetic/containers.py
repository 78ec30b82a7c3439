"""These functions tell what a table-like object is, and which way round it lies.

Polars and Arrow tables iterate by column, and SymPy's matrices by entry, so none of them may pass
for a list of rows. They are recognised without importing their libraries, by their attributes and
the names of their modules. That is why so many arguments here are typed as `Any`.

A frame is a pandas DataFrame. Polars and Arrow tables have no row labels, so these may sit in the
first column. For example, `as_wide_frame` turns the Arrow table on the left into the frame on the
right, because its first column is all words. `by_rows` then gives [[-1, 2], [0, 1]].

    name    Hawk    Dove                    Hawk    Dove
    Hawk    -1      2               Hawk    -1      2
    Dove     0      1               Dove     0      1

No number may change on the way. A large integer would be rounded if it became a float, and the
float32 0.1 would become 0.10000000149011612 if it were widened to float64.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array, parse_number
from gamelcp.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

# These are the names of number types in Polars and Arrow, in lower case.
_PLAIN_TYPE = re.compile(r"u?int(8|16|32|64)|float(32|64)?|double")
# These are the names of float32 in Polars, Arrow and pandas. Arrow calls it "float".
_SINGLE_TYPES = ("float32", "float", "float[pyarrow]")
# A range or an iterator may give at most this many entries, since it could be endless.
MAX_ENTRIES = 5_000_000


def as_list(given: Iterable[Any], name: str) -> list[Any]:
    """Return the entries, but refuse a range or an iterator that would fill the memory."""
    if not isinstance(given, (range, Iterator)):
        return list(given)
    # A huge range is tested by slicing, since `len` would overflow.
    is_long_range = isinstance(given, range) and bool(given[MAX_ENTRIES:])
    if not is_long_range:
        entries = list(islice(given, MAX_ENTRIES + 1))
        if len(entries) <= MAX_ENTRIES:
            return entries
    raise InputError(f"{name} is past the limit of {MAX_ENTRIES:,} entries")


def is_frame(data: object) -> bool:
    """Tell whether the data is a pandas DataFrame, or works as one."""
    return hasattr(data, "iloc") and hasattr(data, "columns")


def _library(data: object) -> str:
    """Return the name of the package that defines the data's type, such as "polars"."""
    return type(data).__module__.partition(".")[0]


def _named_columns(data: Any) -> list[tuple[str, Any]] | None:
    """Return the names and columns of a Polars or Arrow table, or None for anything else."""
    if _library(data) == "polars" and hasattr(data, "collect"):
        raise InputError("a lazy Polars frame has no values yet: call its collect()")
    if _library(data) == "polars" and hasattr(data, "get_columns"):
        return [(column.name, column) for column in data.get_columns()]
    if _library(data) == "pyarrow" and hasattr(data, "column_names"):
        return list(zip(data.column_names, data.columns, strict=True))
    return None


def as_pandas(data: Any) -> Any:
    """Turn a Polars or Arrow table into a DataFrame, and return anything else as it is."""
    columns = _named_columns(data)
    if columns is None:
        return data
    import pandas as pd

    frame = pd.DataFrame({col: column_values(column) for col, (_, column) in enumerate(columns)})
    return frame.set_axis([name for name, _ in columns], axis=1)


def as_wide_frame(data: Any) -> Any:
    """Do as `as_pandas` does, for a wide table: one that is laid out as a matrix.

    Polars and Arrow tables have no index, so a column may hold the row labels.
    """
    frame = as_pandas(data)
    if frame is data:
        return data
    # An Arrow table that was made from a DataFrame records which columns were its index.
    metadata = getattr(data.schema, "pandas_metadata", None) or {}
    index = [name for name in metadata.get("index_columns", []) if name in list(frame.columns)]
    if index:
        frame = frame.set_index(index)
    elif frame.size and _starts_with_labels(frame):
        row_labels = list(map(str, frame.iloc[:, 0]))
        frame = frame.iloc[:, 1:].set_axis(row_labels)
    # Polars makes these names up for a table that was given none.
    is_unnamed = list(frame.columns) == [f"column_{col}" for col in range(frame.shape[1])]
    return frame.set_axis(range(frame.shape[1]), axis=1) if is_unnamed else frame


def _starts_with_labels(frame: "DataFrame") -> bool:
    """Tell whether the first column holds row labels.

    It does if it alone is headed by a word, if it lists the other headings, or if it is all words.
    """
    first_column = frame.iloc[:, 0].tolist()
    corner, *headings = frame.columns
    if headings and _is_word(corner) and not any(map(_is_word, headings)):
        return True
    return sorted(map(str, first_column)) == sorted(headings) or all(map(_is_word, first_column))


def _is_word(value: object) -> bool:
    """Tell whether the value is text that cannot be read as a number."""
    if not isinstance(value, str):
        return False
    try:
        parse_number(value)
    except InputError:
        return True
    return False


def is_column(data: Any) -> bool:
    """Tell whether the data is a Series of pandas or Polars, or an Arrow array."""
    if _library(data) in ("polars", "pyarrow"):
        return hasattr(data, "to_numpy") and _named_columns(data) is None
    return hasattr(data, "to_numpy") and hasattr(data, "array") and data.ndim == 1


def column_values(column: Any) -> Array:
    """Return a column as an array, with no integer rounded and no float32 widened."""
    dtype = column.type if _library(column) == "pyarrow" else column.dtype
    if isinstance(dtype, np.dtype) and dtype.kind not in "mM":  # These are times and dates.
        return np.asarray(column)
    if _library(column) in ("polars", "pyarrow"):
        nulls = column.null_count() if callable(column.null_count) else column.null_count
        # With missing values, `to_numpy` would turn integers into floats. So such a column, like
        # one of any other type, is read value by value.
        if not nulls and _PLAIN_TYPE.fullmatch(str(dtype).lower()):
            return np.array(column.to_numpy())
        values = column.to_pylist() if _library(column) == "pyarrow" else column.to_list()
    else:
        values = list(column.array)
        dtype = dtype.categories.dtype if hasattr(dtype, "categories") else dtype
    # Reading value by value may have widened float32, and narrowing it again is exact.
    if str(dtype).lower() in _SINGLE_TYPES:
        values = [np.float32(value) if isinstance(value, float) else value for value in values]
    return np.fromiter(values, object, len(values))


def by_rows(data: Any, name: str) -> Any:
    """Return a matrix from any container as an array, or as something that iterates by row."""
    data = as_wide_frame(data)
    if is_frame(data):
        return _frame_cells(data)
    if isinstance(data, (np.ndarray, list, tuple)) or is_column(data):
        return data
    if any(hasattr(data, mark) for mark in ("columns", "column_names", "__dataframe__")):
        raise InputError(
            f"{name} is a {type(data).__name__}, whose rows cannot be told from its columns: "
            "convert it to a pandas DataFrame or a NumPy array"
        )
    if hasattr(data, "toarray"):  # SciPy's sparse matrices
        return data.toarray()
    if _library(data) in ("sympy", "flint") and hasattr(data, "tolist"):
        return [[_plain_float(value) for value in row] for row in data.tolist()]
    return np.asarray(data) if hasattr(data, "__array__") else data


def _plain_float(value: Any) -> Any:
    """Turn SymPy's Float into Python's, and return anything else as it is."""
    return float(value) if getattr(value, "is_Float", False) else value


def _frame_cells(frame: "DataFrame") -> Any:
    """Return the cells as an array if they share a NumPy type, and otherwise as a list of rows."""
    dtypes = set(frame.dtypes)
    if len(dtypes) == 1 and isinstance(dtypes.pop(), np.dtype):
        return frame.to_numpy()
    # One shared dtype would round large integers and widen float32.
    columns = [column_values(frame.iloc[:, col]) for col in range(frame.shape[1])]
    return list(zip(*columns, strict=True))
