"""What a table-like object is, and which way round it lies.

Polars and Arrow tables iterate by column, and SymPy's matrices by entry, so none of them may pass
for a list of rows. They are recognised without importing their libraries.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array, parse_number
from gamelcp.errors import InputError

# The names of number types in Polars and Arrow, in lower case.
_PLAIN_TYPE = re.compile(r"u?int(8|16|32|64)|float(32|64)?|double")
_SINGLE_TYPES = ("float32", "float", "float[pyarrow]")
# A range or an iterator may give this many entries.
MAX_ENTRIES = 5_000_000


def as_list(given: Iterable[Any], name: str) -> list[Any]:
    """Its entries. A few characters, such as range(10**9), must not fill the memory."""
    if not isinstance(given, (range, Iterator)):
        return list(given)
    is_too_long = isinstance(given, range) and given[MAX_ENTRIES:]
    if is_too_long or len(entries := list(islice(given, MAX_ENTRIES + 1))) > MAX_ENTRIES:
        raise InputError(f"{name} is past the limit of {MAX_ENTRIES:,} entries")
    return entries


def is_frame(data: object) -> bool:
    """Whether it is a pandas DataFrame, or works as one."""
    return hasattr(data, "iloc") and hasattr(data, "columns")


def _library(data: object) -> str:
    return type(data).__module__.partition(".")[0]


def _named_columns(data: Any) -> list[tuple[str, Any]] | None:
    """None unless it is a Polars or an Arrow table."""
    if _library(data) == "polars" and hasattr(data, "collect"):
        raise InputError("a lazy Polars frame has no values yet: call its collect()")
    if _library(data) == "polars" and hasattr(data, "get_columns"):
        return [(column.name, column) for column in data.get_columns()]
    if _library(data) == "pyarrow" and hasattr(data, "column_names"):
        return list(zip(data.column_names, data.columns, strict=True))
    return None


def as_pandas(data: Any) -> Any:
    """A Polars or Arrow table as a DataFrame with the same columns. Anything else as it is."""
    columns = _named_columns(data)
    if columns is None:
        return data
    import pandas as pd

    frame = pd.DataFrame({at: column_values(column) for at, (_, column) in enumerate(columns)})
    return frame.set_axis([name for name, _ in columns], axis=1)


def as_wide_frame(data: Any) -> Any:
    """The same for a matrix. Such tables have no index, so a column may hold the row labels."""
    frame = as_pandas(data)
    if frame is data:
        return data
    stored = (getattr(data.schema, "pandas_metadata", None) or {}).get("index_columns", [])
    if index := [name for name in stored if name in list(frame.columns)]:
        frame = frame.set_index(index)
    elif frame.size and _starts_with_labels(frame):
        frame = frame.iloc[:, 1:].set_axis(list(map(str, frame.iloc[:, 0])))
    is_unnamed = list(frame.columns) == [f"column_{at}" for at in range(frame.shape[1])]
    return frame.set_axis(range(frame.shape[1]), axis=1) if is_unnamed else frame


def _starts_with_labels(frame: Any) -> bool:
    """Whether the first column names the others, holds only words, or alone is named by a word."""
    first, (corner, *names) = frame.iloc[:, 0].tolist(), frame.columns
    if names and _is_word(corner) and not any(map(_is_word, names)):
        return True
    return sorted(map(str, first)) == sorted(frame.columns[1:]) or all(map(_is_word, first))


def _is_word(value: object) -> bool:
    try:
        return isinstance(value, str) and parse_number(value) is None
    except InputError:
        return True


def is_column(data: Any) -> bool:
    """Whether it is a Series of pandas or Polars, or an Arrow array."""
    if _library(data) in ("polars", "pyarrow"):
        return hasattr(data, "to_numpy") and _named_columns(data) is None
    return hasattr(data, "to_numpy") and hasattr(data, "array") and data.ndim == 1


def column_values(column: Any) -> Array:
    """A column as an array, with no integer rounded and no float32 widened."""
    kind = column.type if _library(column) == "pyarrow" else column.dtype
    if isinstance(kind, np.dtype) and kind.kind not in "mM":
        return np.asarray(column)
    if _library(column) in ("polars", "pyarrow"):
        nulls = column.null_count() if callable(column.null_count) else column.null_count
        if not nulls and _PLAIN_TYPE.fullmatch(str(kind).lower()):
            return np.array(column.to_numpy())
        values = column.to_pylist() if _library(column) == "pyarrow" else column.to_list()
    else:
        values = list(column.array)
        kind = kind.categories.dtype if hasattr(kind, "categories") else kind
    if str(kind).lower() in _SINGLE_TYPES:
        values = [np.float32(value) if isinstance(value, float) else value for value in values]
    return np.fromiter(values, object, len(values))


def by_rows(data: Any, name: str) -> Any:
    """A matrix in any container, as an array or as something that iterates by row."""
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
    return float(value) if getattr(value, "is_Float", False) else value


def _frame_cells(frame: Any) -> Any:
    dtypes = set(frame.dtypes)
    if len(dtypes) == 1 and isinstance(dtypes.pop(), np.dtype):
        return frame.to_numpy()
    # One shared dtype would round large integers and widen float32.
    columns = [column_values(frame.iloc[:, col]) for col in range(frame.shape[1])]
    return list(zip(*columns, strict=True))
