"""Type names for what users pass to the public calls. docs/input.md says how each is read."""

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import IO, Any, Protocol, SupportsFloat


class SupportsArray(Protocol):
    """A NumPy array, a SymPy matrix, or a table or column of pandas, Polars or Arrow."""

    def __array__(self) -> object: ...


class SparseArray(Protocol):
    """One of SciPy's sparse matrices."""

    def toarray(self) -> object: ...


# An int, a float, a Fraction, a Decimal, a NumPy scalar, or text such as "1/3".
NumberLike = SupportsFloat | str
VectorLike = Iterable[NumberLike] | SupportsArray
# Type checkers call a list of rows `list[object]` if the rows hold different kinds of number.
MatrixLike = Iterable[VectorLike] | list[object] | SupportsArray | SparseArray

# The names of some strategies or players, in order.
LabelsLike = Iterable[Hashable]
# A player's position or name.
PlayerLike = Hashable
# One strategy's label, a share for each strategy, or a dict or Series of shares by label.
MixLike = Hashable | VectorLike | Mapping[Any, NumberLike]

PathLike = str | os.PathLike[str]
FileLike = PathLike | IO[str] | IO[bytes]
