"""This module finds the vertices of a best-reply polytope from the signs of minors alone.

The payoffs are polynomials in a game's parameters, and so is each minor, which is the determinant
of some rows and columns. A vertex is a mix that is pinned down by which strategies it leaves
unplayed and which replies to it are best. Every extreme equilibrium is made of such mixes.

Signs can be told at an irrational point too, where the usual solvers could not run.

    the mathematics                     here
    the payoffs A, which are m by n     `table`, with `height` m and `width` n
    y_j >= 0                            constraint j
    v - (Ay)_i >= 0                     constraint n + i

Against a mix y of n strategies, let v be what a best reply earns. A basis is a set J of columns
that may be played, and as many rows I that tie. Let D(I, J) be the determinant of those rows and
columns of A after a column of ones, so it has one more row than columns. By Cramer's rule, and up
to one common factor, the constraints that a basis leaves loose have these values:

    y_j               D(I, J less j),    negated if j has an odd place in J
    v - (Ay)_i        D(I and i, J),     negated if i has an odd place among those rows

If no two of them have opposite signs, and some y_j is not 0, the basis holds a vertex.

For example, take the Hawk-Dove game A = [[-1, 2], [0, 1]]. With both rows and both columns, y_0 and
y_1 have the values -1 and -1. These agree, so y = (1/2, 1/2) is a vertex. With Dove alone as a row
and a column, y_1 is 1 and Hawk's constraint is -1, so Dove is no best reply to Dove.
"""

from bisect import bisect
from functools import lru_cache
from itertools import accumulate, combinations
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import running_budget

Table = list[list[Polynomial]]
Subset = tuple[int, ...]


class Minors:
    """Call this with some rows and as many columns of a table, for their determinant.

    It uses Laplace's expansion along the last column, so that large minors share the small ones.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._known: dict[tuple[Subset, Subset], Polynomial] = {}

    def __call__(self, rows: Subset, cols: Subset) -> Polynomial:
        if len(rows) == 1:
            return self._table[rows[0]][cols[0]]
        if (rows, cols) not in self._known:
            running_budget().check()
            total = 0  # Subtracting the total at each step makes the signs alternate.
            for place, row in enumerate(rows):
                rest = self(rows[:place] + rows[place + 1 :], cols[:-1])
                total = self._table[row][cols[-1]] * rest - total
            self._known[rows, cols] = total
        return self._known[rows, cols]


class Subsets:
    """This numbers the subsets of each size of `count` things, in the order of `combinations`."""

    def __init__(self, count: int, largest: int) -> None:
        self._count = count
        self.listed = [list(combinations(range(count), size)) for size in range(largest + 1)]
        self._numbers = {subset: at for each in self.listed for at, subset in enumerate(each)}

    def members(self, size: int) -> Array:
        """Return a row of members for each subset."""
        return np.array(self.listed[size], np.int8).reshape(len(self.listed[size]), size)

    def without_each(self, size: int) -> Array:
        """Return, by subset and place, the number of what is left without the member there."""
        smaller = [
            [self._numbers[subset[:place] + subset[place + 1 :]] for place in range(size)]
            for subset in self.listed[size]
        ]
        return np.array(smaller, np.int32)

    def with_each(self, size: int) -> tuple[Array, Array, Array]:
        """Return, by subset, each outsider, its place once added, and the result's number."""
        rows = []
        for subset in self.listed[size]:
            for other in sorted(set(range(self._count)) - set(subset)):
                place = bisect(subset, other)
                rows.append((other, place, self._numbers[*subset[:place], other, *subset[place:]]))
        added = np.array(rows, np.int32).reshape(len(self.listed[size]), self._count - size, 3)
        return added[..., 0], added[..., 1], added[..., 2]


class Bases:
    """These tables say which minors each basis uses. They depend only on the game's shape.

    Row b of `loose` lists the constraints outside basis b. The value of each is the minor whose
    number is at the same place in `minors`, times the 1 or -1 in `parity`. Minors are numbered by
    their count of columns, then by their rows, and then by their columns.
    """

    def __init__(self, height: int, width: int) -> None:
        self.height, self.width, most = height, width, min(height, width)
        self.rows, self.cols = Subsets(height, most + 1), Subsets(width, most)
        counts = [
            len(self.rows.listed[size + 1]) * len(self.cols.listed[size])
            for size in range(most + 1)
        ]
        self._starts = list(accumulate(counts, initial=0))
        by_size = [self._of_size(size) for size in running_budget().over(range(1, most + 1))]
        self.loose, self.minors, self.parity = map(np.concatenate, zip(*by_size, strict=True))

    def _of_size(self, size: int) -> tuple[Array, Array, Array]:
        """Return the three tables for the bases with this many rows and columns."""
        row_count, col_count = len(self.rows.listed[size]), len(self.cols.listed[size])
        shape = row_count, col_count, self.height
        loose, parity = np.empty(shape, np.int8), np.empty(shape, np.int8)
        minors = np.empty(shape, np.int32)
        # The played columns come first.
        loose[..., :size] = self.cols.members(size)
        parity[..., :size] = (-1) ** np.arange(size)
        row_starts = self._starts[size - 1] + len(self.cols.listed[size - 1]) * np.arange(row_count)
        minors[..., :size] = row_starts[:, np.newaxis, np.newaxis] + self.cols.without_each(size)
        # Then come the other rows.
        others, places, larger = (each[:, np.newaxis] for each in self.rows.with_each(size))
        loose[..., size:], parity[..., size:] = self.width + others, (-1) ** places
        col_numbers = np.arange(col_count)[:, np.newaxis]
        minors[..., size:] = self._starts[size] + col_count * larger + col_numbers
        flat = -1, self.height
        return loose.reshape(flat), minors.reshape(flat), parity.reshape(flat)

    def slack_masks(self, chosen: Array, signs: Array) -> Array:
        """Return a mask for each chosen basis, of the loose constraints whose sign is not 0."""
        return np.asarray((abs(signs).astype(np.int64) << self.loose[chosen]).sum(axis=1))

    def lines_of(self, minor: int) -> tuple[Subset, Subset]:
        """Return the rows and the columns of the minor with this number."""
        size = bisect(self._starts, minor) - 1
        rows, cols = divmod(minor - self._starts[size], len(self.cols.listed[size]))
        return self.rows.listed[size + 1][rows], self.cols.listed[size][cols]


@lru_cache(4)
def bases_of(height: int, width: int) -> Bases:
    return Bases(height, width)


class Vertex(NamedTuple):
    """A vertex has its strategies and best replies as bit masks, and one of its bases."""

    played: int
    replies: int
    basis: int


class Polytope:
    """This is one table's best-reply polytope. Its minors are worked out when they are needed."""

    def __init__(self, table: Table) -> None:
        self.table, self.bases = table, bases_of(len(table), len(table[0]))
        one = table[0][0] * 0 + 1  # This is 1 as a polynomial in the same parameters.
        self._minors = Minors([[one, *row] for row in table])

    def minor(self, number: int) -> Polynomial:
        rows, cols = self.bases.lines_of(number)
        return self._minors(rows, (0, *(col + 1 for col in cols)))

    def vertices(self, chosen: Array, values: Array) -> list[Vertex]:
        """Return each vertex of these bases once, given the signs of their loose constraints."""
        width = self.bases.width
        all_rows, all_columns = (1 << self.bases.height) - 1, (1 << width) - 1
        has_one_sign = (values > 0).any(axis=1) != (values < 0).any(axis=1)
        chosen = chosen[has_one_sign]
        slacks = self.bases.slack_masks(chosen, values[has_one_sign])
        # Bases with the same constraints that are not tight have the same vertex.
        vertices: dict[int, Vertex] = {}
        for basis, slack in zip(chosen.tolist(), slacks.tolist(), strict=True):
            if played := slack & all_columns:
                vertices.setdefault(slack, Vertex(played, all_rows & ~(slack >> width), basis))
        return list(vertices.values())

    def tying_weights(self, support: Subset) -> dict[int, Polynomial]:
        """Return a multiple of the mix on these strategies at which they tie as replies."""
        weights = {}
        for place, col in enumerate(support):
            others = (other + 1 for other in support if other != col)
            weights[col] = (-1) ** place * self._minors(support, (0, *others))
        return weights

    def weights(self, vertex: Vertex) -> list[Polynomial]:
        """Return a multiple of the mix y at a vertex."""
        bases, weights = self.bases, [0] * self.bases.width
        tables = bases.loose, bases.minors, bases.parity
        for col, minor, parity in zip(
            *(each[vertex.basis].tolist() for each in tables), strict=True
        ):
            if col < bases.width and vertex.played >> col & 1:
                weights[col] = parity * self.minor(minor)
        return weights
