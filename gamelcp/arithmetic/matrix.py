"""`Matrix` is a read-only exact matrix that converts its entries only when they are asked for.

Making a million floats exact is slow, and most solvers need only a few of them exactly. So a matrix
keeps its cells as they were given, and works out each of these views on first use:

    view            what it holds                           for [[1, 0.5], [0, 2]]
    `approximate`   floats, each within `rounding`          [[1.0, 0.5], [0.0, 2.0]]
    `exact`         integers and fractions                  [[1, 1/2], [0, 2]]
    `scaled`        numerators and one denominator          [[2, 1], [0, 4]] and 2

`take`, `block` and `times` need not convert the whole of a large matrix.

A `cached_property` is stored in the instance's own dict. So `vars(self)` shows whether a view has
been worked out yet, and writing to it supplies one.

The float rule says which exact number a float stands for. By default, "snap", that is the decimal
that it prints as, less any round-off, so 0.1 + 0.2 is 3/10. A residue is round-off that should have
been 0, such as 0.1 + 0.2 - 0.3, and is read as 0. The cells are the entries as they were given, in
a NumPy array whose `dtype.kind` is "f" if they are floats that have yet to be read. The sizes below
are rules of thumb. Only `_ROOMY` guards correctness. floats.py has the details of the float rule.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from gamelcp.arithmetic import floats
from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import (
    Array,
    Exact,
    Placeholder,
    Vector,
    over_common_denominator,
    readable_text,
    to_float,
    to_fraction,
)
from gamelcp.arithmetic.rounding import ROUNDOFF, UNDERFLOW
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import paced

# Integers below this leave room in int64 for a few sums and differences.
_ROOMY = 1 << 59
_INT64 = np.dtype(np.int64)
# Up to this many cells, calling NumPy takes longer than its work does.
_TINY = 1 << 10
# A matrix with no more cells than this is converted whole, once.
_SMALL = 1 << 14
# With more distinct denominators than this, their common multiple may be very long. A block then
# gets a denominator of its own.
_MANY_DENOMINATORS = 200


class Change(NamedTuple):
    """A change records an entry that the float rule moved, from `given` to `used`."""

    row: int
    col: int
    given: float
    used: Fraction

    def at(self, position: int, width: int) -> "Change":
        """Return the same change, at a flat position in a matrix of this width."""
        return self._replace(row=position // width, col=position % width)


def integer_array(values: Any) -> Array:
    """Return integers as an array of int64 where that is safe, and of Python's otherwise."""
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    small = array.size == 0 or is_roomy(*extremes_of(array))
    return array.astype(np.int64 if small else object, order="C")


def is_roomy(least: float, greatest: float) -> bool:
    """Tell whether integers between these may be kept as int64."""
    return least > -_ROOMY and greatest < _ROOMY


def extremes_of(array: Array) -> tuple[Any, Any]:
    """Return the least and the greatest entry, as Python's numbers. Both are NaN if any is."""
    if array.size > _TINY:
        return array.min(keepdims=True).item(), array.max(keepdims=True).item()
    # On a tiny array, these take a quarter of the time.
    return array.item(array.argmin()), array.item(array.argmax())


class Matrix(Sequence[Vector]):
    """This read-only exact matrix is a sequence of rows, each a tuple of `Fraction`s.

    Programs may rely on `shape`, `T`, `len`, iteration, `==`, negation, indexing by `[i]`,
    `[i][j]`, `[i, j]` or a slice of rows, and `np.asarray`, which gives objects, or with
    `dtype=float` rounds them. The other members serve the solvers.

    >>> A = gl.SymmetricGame([[1, 0.5], [0, 2]]).A
    >>> A.shape, A[0, 1], A.T
    ((2, 2), Fraction(1, 2), [[1, 0], [1/2, 2]])
    """

    # This may flag the floats that a file gave with too many digits. They count among the
    # `changes`.
    _overprints: Array | None = None

    def __init__(
        self,
        cells: Array,
        rule: str = "none",
        residue: float = 0.0,
        changes: Sequence[Change] = (),
        extremes: tuple[float, float] | None = None,
    ) -> None:
        """Keep the cells, which are int64, exact Python numbers, or floats to read under `rule`.

        Exact cells have a rule only if some of them were floats, and `changes` lists those that it
        moved. Floats up to `residue` in size are read as 0. `extremes` may be given if they are
        known.
        """
        cells.setflags(write=False)
        self._extremes = extremes
        self._cells = cells
        self._rule = rule
        self._residue = residue
        self._changes: tuple[Change, ...] = tuple(changes)
        if cells.dtype == _INT64:
            # These views need no work, and looking them up later would take longer than this.
            vars(self).update(exact=cells, scaled=(cells, 1), _has_many_denominators=False)

    @classmethod
    def of(cls, rows: Sequence[Sequence[Exact]], width: int = 0) -> "Matrix":
        """Build a matrix from exact numbers, unchecked. `width` is for a matrix with no rows."""
        return cls(np.array(rows, dtype=object) if len(rows) else np.empty((0, width), object))

    def with_overprints(self, flags: Array | None) -> "Matrix":
        """Return the same floats, of which these are flagged as given with too many digits."""
        matrix = Matrix(self._cells, self._rule, self._residue, self._changes, self._extremes)
        matrix._overprints = flags if flags is not None and flags.any() else None  # noqa: SLF001
        return matrix

    def _laid_out(self, layout: Callable[[Array], Array], changes: Sequence[Change]) -> "Matrix":
        """Return the matrix whose cells `layout` picks from these, with its record of changes."""
        matrix = Matrix(layout(self._cells), self._rule, self._residue, changes)
        return (
            matrix if self._overprints is None else matrix.with_overprints(layout(self._overprints))
        )

    @property
    def shape(self) -> tuple[int, int]:
        shape: tuple[int, int] = self._cells.shape  # type: ignore[assignment, unused-ignore]
        return shape

    @property
    def snapped_type(self) -> type | None:
        """Return the type of the floats that were given, if the rule is "snap", or else None."""
        if self._rule != "snap":
            return None
        return np.float32 if self._cells.dtype == np.float32 else np.float64

    @property
    def floats_to_snap(self) -> int:
        """Count the entries that must be looked at to find `changes`."""
        return self._cells.size if self._rule == "snap" and self._cells.dtype.kind == "f" else 0

    @cached_property
    def T(self) -> "Matrix":
        changes = [change._replace(row=change.col, col=change.row) for change in self._changes]
        matrix = Matrix(self._cells.T, self._rule, self._residue, changes, self._extremes)
        return matrix if self._overprints is None else matrix.with_overprints(self._overprints.T)

    def take(self, rows: Sequence[int], cols: Sequence[int]) -> "Matrix":
        """Return these rows and columns, reusing any conversion that has been done."""
        cells = vars(self).get("exact", self._cells)
        part = Matrix(cells[np.ix_(rows, cols)], self._rule, self._residue)
        if cells.dtype.kind == "f" and "scaled" in vars(self):
            numerators, denominator = self.scaled
            vars(part)["scaled"] = numerators[np.ix_(rows, cols)], denominator
        return part

    def convert(self, check: Callable[[], None]) -> None:
        """Work out `scaled` a few rows at a time, so that `check` can stop a long conversion."""
        height, width = self.shape
        if "scaled" in vars(self) or self._cells.dtype == np.int64 or height * width <= _SMALL:
            return
        step, parts = max(_SMALL // width, 1), []
        for start in range(0, height, step):
            check()
            strip = Matrix(self._cells[start : start + step], self._rule, self._residue)
            parts.append(strip.scaled)
        common = lcm(*(denominator for _, denominator in parts))
        blocks = []
        for numerators, denominator in parts:
            check()
            blocks.append(integer_array(numerators.astype(object) * (common // denominator)))
        vars(self)["scaled"] = np.vstack(blocks), common

    def rearranged(self, rows: Sequence[int], cols: Sequence[int]) -> "Matrix":
        """Put all the rows and columns in another order, keeping the record of changes."""
        # Nothing moves if both orders are 0, 1, 2, and so on.
        if [*rows, *cols] == [*range(len(rows)), *range(len(cols))]:
            return self
        # The cell [row, col] is at the flat position row * width + col.
        return self.reshaped(np.add.outer(np.multiply(rows, len(cols)), cols))

    def reshaped(self, positions: Array) -> "Matrix":
        """Return the matrix whose cell [i, j] is this one's at the flat position positions[i, j].

        Every position must appear exactly once.
        """
        changes = []
        if self._changes:
            # Sorting a permutation inverts it, which gives the new position of each old cell.
            destination = np.argsort(positions, axis=None).reshape(self.shape)
            changes = [
                change.at(int(destination[change.row, change.col]), positions.shape[1])
                for change in self._changes
            ]
        return self._laid_out(lambda cells: cells.ravel()[positions], changes)

    def corner(self, height: int, width: int) -> "Matrix":
        """Return the first rows and columns, keeping the record of changes."""
        changes = [change for change in self._changes if change.row < height and change.col < width]
        return self._laid_out(lambda cells: cells[:height, :width].copy(), changes)

    def split_last_column(self) -> tuple["Matrix", "Matrix"]:
        """Return the other columns, and the last one as a row, keeping the record of changes."""
        last = self.shape[1] - 1
        rest_changes = [change for change in self._changes if change.col < last]
        last_changes = [change._replace(col=0) for change in self._changes if change.col == last]
        rest = self._laid_out(lambda cells: cells[:, :last], rest_changes)
        last_column = self._laid_out(lambda cells: cells[:, last:], last_changes)
        return rest, last_column.T

    def __neg__(self) -> "Matrix":
        changes = [
            change._replace(given=-change.given, used=-change.used) for change in self._changes
        ]
        return Matrix(-self._cells, self._rule, self._residue, changes).with_overprints(
            self._overprints
        )

    def block(self, rows: Sequence[int], cols: Sequence[int]) -> tuple[list[list[int]], int]:
        """Return some rows and columns, as numerators and their denominator."""
        if self._cells.size > _SMALL or self._has_many_denominators:
            part = self.take(rows, cols)
            _, denominator = part.scaled
            return part.lists, denominator
        _, denominator = self.scaled
        lines = map(self.lists.__getitem__, rows)
        return [[line[col] for col in cols] for line in lines], denominator

    @cached_property
    def _has_many_denominators(self) -> bool:
        """Tell whether the common denominator may be far longer than that of a few entries."""
        if self._cells.dtype != object or self._cells.size <= _MANY_DENOMINATORS:
            return False
        return len({value.denominator for value in self._cells.flat}) > _MANY_DENOMINATORS

    def are_alike(self, rows: Sequence[int], cols: Sequence[int]) -> bool:
        """Tell whether floats that have yet to be read are the same in these rows, and so tie."""
        if self._cells.dtype.kind != "f":
            return False
        cells = self._cells[np.ix_(rows, cols)]
        return bool((cells == cells[0]).all())

    def sparse_block(self, chosen: Sequence[int]) -> tuple[SparseIntegers, int]:
        """Return the square block on these rows and columns, as numerators and a denominator."""
        numerators, denominator = self.take(chosen, chosen).scaled
        return SparseIntegers.of(numerators), denominator

    def times(self, weights: Sequence[int], rows: Sequence[int]) -> tuple[list[int], int]:
        """Return some rows of matrix @ weights, as numerators and their denominator."""
        cols = [col for col, weight in enumerate(weights) if weight]
        block, denominator = self.block(rows, cols)
        used = [weights[col] for col in cols]
        return [dot(line, used) for line in block], denominator

    @cached_property
    def lists(self) -> list[list[int]]:
        """Return the numerators of `scaled` as Python lists, which the caller must not edit."""
        numerators, _ = self.scaled
        rows: list[list[int]] = numerators.tolist()
        return rows

    @cached_property
    def exact(self) -> Array:
        """Return every entry exactly, as int64 or as Python's int and Fraction."""
        if self._cells.dtype.kind != "f":
            return self._cells
        if self._is_whole:
            return self._cells.astype(np.int64)
        flat, values = self._cells.ravel(), []
        if flat.size <= _SMALL:
            values = floats.read_floats(flat, self._rule, self._snapped)
        else:
            # `paced` checks the time limit before each block.
            for start in paced(range(0, flat.size, _SMALL), pace=1):
                block = Matrix(flat[np.newaxis, start : start + _SMALL], self._rule, self._residue)
                values += block.exact[0].tolist()
        return np.fromiter(values, object, len(values)).reshape(self.shape)

    @cached_property
    def scaled(self) -> tuple[Array, int]:
        """Return the entries as integer numerators and their common denominator."""
        if self._has_repeated_floats:
            distinct, positions = self._distinct
            row, denominator = Matrix(distinct[np.newaxis], self._rule, self._residue).scaled
            return row[0][positions], denominator
        if self.exact.dtype == np.int64:
            return self.exact, 1
        numerators, denominator = over_common_denominator(self.exact.ravel().tolist())
        return integer_array(numerators).reshape(self.shape), denominator

    @property
    def _has_repeated_floats(self) -> bool:
        """Tell whether the cells are floats, of which few enough differ to convert each once."""
        cells = self._cells
        if cells.dtype.kind != "f" or cells.size <= _TINY or "exact" in vars(self):
            return False
        return not self._is_whole and 2 * len(self._distinct[0]) < cells.size

    @cached_property
    def _distinct(self) -> tuple[Array, Array]:
        """Return the distinct cells in order, and the position of each cell among them."""
        # Such tables often have long runs of one value, and then only each run's first is sorted.
        flat = self._cells.ravel()
        starts = np.flatnonzero(np.append(True, flat[1:] != flat[:-1]))
        distinct = np.unique(flat[starts])
        positions = np.searchsorted(distinct, flat[starts])
        return distinct, np.repeat(positions, np.diff(starts, append=len(flat))).reshape(self.shape)

    @property
    def has_placeholders(self) -> bool:
        """This is True if some entry is a formula, as it may be while a family's code runs."""
        cells = self._cells
        return cells.dtype == object and any(isinstance(cell, Placeholder) for cell in cells.flat)

    @cached_property
    def approximate(self) -> NDArray[np.float64]:
        """Return floats, each within `rounding` of its entry, or infinite if that is too large."""
        try:
            return self._cells.astype(np.float64, copy=False)
        except OverflowError:
            return np.array([[to_float(value) for value in row] for row in self._cells.tolist()])

    @property
    def operator(self) -> Any:
        """Return `approximate`, or the same as a SciPy sparse array if the matrix is sparse."""
        return self.approximate

    @property
    def extremes(self) -> tuple[float, float]:
        """Return the least and the greatest entry of `approximate`."""
        if self._extremes is None:
            self._extremes = extremes_of(self.approximate)
        return self._extremes

    @property
    def largest(self) -> float:
        """Return the greatest absolute value in `approximate`."""
        least, greatest = self.extremes
        return greatest if greatest > -least else -least

    @cached_property
    def rounding(self) -> float:
        """Return a bound on how far any entry of `approximate` is from the exact one.

        Exact cells are rounded once. Float cells are instead moved by the float rule: by its
        tolerance at most, or to 0 if they are residues.
        """
        largest = self.largest
        if self._cells.dtype.kind != "f":
            # The factor 2 is a margin, and the last term covers numbers too small for a float.
            return 2 * ROUNDOFF * largest + UNDERFLOW
        precision = floats.precision_of(self._cells)
        return 2 * largest * precision.tolerance + self._residue + precision.smallest

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """Return the entries that are not read as they were given."""
        if self._overprints is None:
            return self.moves
        is_changed = self._overprints | np.isin(self._cells, list(self._snapped))
        return tuple(
            Change(row, col, self._cells.item(row, col), Fraction(self.exact.item(row, col)))
            for row, col in np.argwhere(is_changed).tolist()
        )

    @cached_property
    def moves(self) -> tuple[Change, ...]:
        """Return some of the `changes`, among which are all that the float rule moved."""
        if self._rule == "binary" and self._overprints is not None:
            return self.changes
        if self._cells.dtype.kind != "f" or not self._snapped:
            return self._changes
        moved = np.argwhere(np.isin(self._cells, list(self._snapped))).tolist()
        originals = [float(self._cells[row, col]) for row, col in moved]
        return tuple(
            Change(row, col, value, Fraction(self._snapped[value]))
            for (row, col), value in zip(moved, originals, strict=True)
        )

    @cached_property
    def _snapped(self) -> dict[float, Exact]:
        """Return the exact value of each distinct float that the rule moves."""
        return floats.snapped(self._cells, self._residue) if self._rule == "snap" else {}

    @property
    def _is_whole(self) -> bool:
        """Tell whether the floats are all whole, and small enough that none has been rounded."""
        cells = self._cells
        limit = 2.0 ** np.finfo(cells.dtype).nmant
        return bool((cells == np.rint(cells)).all() and (np.abs(cells) < limit).all())

    def __len__(self) -> int:
        return len(self._cells)

    @overload
    def __getitem__(self, index: int) -> Vector: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Vector, ...]: ...
    @overload
    def __getitem__(self, index: tuple[int, int]) -> Fraction: ...
    def __getitem__(
        self, index: int | slice | tuple[int, int]
    ) -> Vector | tuple[Vector, ...] | Fraction:
        if isinstance(index, slice):
            return tuple(self[row] for row in range(len(self))[index])
        if isinstance(index, tuple):
            return self[index[0]][index[1]]
        row = range(len(self))[index]  # This checks the index, and lets it count from the end.
        if row not in self._rows:
            entries = self.take([row], range(self.shape[1])).exact[0]
            convert = to_fraction if entries.dtype == object else Fraction
            self._rows[row] = tuple(map(convert, entries.tolist()))
        return self._rows[row]

    @cached_property
    def _rows(self) -> dict[int, Vector]:
        """Keep the rows that have been asked for so far."""
        return {}

    def __iter__(self) -> Iterator[Vector]:
        return (self[row] for row in range(len(self)))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        if dtype is not None and np.dtype(dtype).kind == "f":
            return self.exact.astype(dtype)
        return np.array(list(self), dtype=dtype or object).reshape(self.shape)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Matrix):
            return self.shape == other.shape and bool((self.exact == other.exact).all())
        if isinstance(other, (list, tuple)) and all(
            isinstance(line, (list, tuple)) for line in other
        ):
            return list(self) == [tuple(row) for row in other]
        return NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        height, width = self.shape
        # A matrix of more than 20 by 20 cells would flood the screen.
        if height * width > 400:
            return f"<{height}x{width} exact matrix>"
        rows = ["[" + ", ".join(map(readable_text, row)) + "]" for row in self]
        return "[" + ", ".join(rows) + "]"
