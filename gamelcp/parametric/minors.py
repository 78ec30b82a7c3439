"""This module finds the vertices of a best-reply polytope from the signs of minors alone.

The payoffs are polynomials in a game's parameters, and so is each minor, which is the determinant
of some rows and columns. A vertex is a mix that is pinned down by which strategies it leaves
unplayed and which replies to it are best. Every extreme equilibrium is made of such mixes.

Signs can be told at an irrational point too, where the usual solvers could not run.

    the mathematics                     here
    the payoffs A, which are m by n     `table`, with `height` m and `width` n
    y_j >= 0                            constraint j
    v - (Ay)_i >= 0                     constraint n + i

Against a mix y of n strategies, let v be what a best reply earns. The pairs (v, y) that meet the
constraints form a cone, whose edges give the polytope's vertices once y is scaled to sum to 1. A
basis is a set of n constraints. If they are independent, they are all tight on just one line. By
Cramer's rule, at one point of that line each other constraint's value is the determinant of the
basis and that constraint, which up to its sign is a minor of [1 | A]. If no two of these values
have opposite signs, then that point or its negative is in the cone, so the line holds a vertex.

For example, take the Hawk-Dove game A = [[-1, 2], [0, 1]]. The sets of constraints 012, 013, 023
and 123 have the determinants 1, 1, -1 and -1. At the basis 23 both rows are best replies, and y_0
and y_1 have the values -1 and -1. These agree, so y = (1/2, 1/2) is a vertex. At the basis 03, Dove
would be a best reply to Dove. Constraints 1 and 2 have the values -1 and 1 there, so it is not.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget

Table = list[list[Polynomial]]
# Such a function takes some rows and as many columns, and returns their determinant.
MinorFunction = Callable[[tuple[int, ...], tuple[int, ...]], Polynomial]


class Bases(NamedTuple):
    """These tables say which minors each basis uses. They depend only on the game's shape.

    Row b of `others` lists the constraints outside basis b. The value of each is the minor whose
    number is at the same place in `minors`, times the 1 or -1 in `parity`. Row k of `users` lists
    the bases that use minor k.
    """

    others: Array
    minors: Array
    parity: Array
    users: Array

    def values(self, signs: Array, chosen: Array | slice = slice(None)) -> Array:
        """Turn the minors' signs into those of the other constraints at each chosen basis."""
        return np.asarray(signs[self.minors[chosen]] * self.parity[chosen])


@cache
def bases_of(height: int, width: int) -> Bases:
    """Number the bases and the minors of this shape, each in the order of `combinations`."""
    constraints = range(height + width)
    numbers = {rows: number for number, rows in enumerate(combinations(constraints, width + 1))}
    others, minors, parity = [], [], []
    for basis in combinations(constraints, width):
        outside = [other for other in constraints if other not in basis]
        others.append(outside)
        minors.append([numbers[tuple(sorted((*basis, other)))] for other in outside])
        # Sorting the last row into place changes the sign once for each row that it passes.
        parity.append([(-1) ** sum(row > other for row in basis) for other in outside])
    # Every minor is used equally often, and each basis has `height` places in the flat list.
    users = np.argsort(np.ravel(minors), kind="stable").reshape(len(numbers), -1) // height
    return Bases(np.array(others), np.array(minors), np.array(parity, np.int8), users)


def cone_minors(table: Table, budget: Budget) -> list[Polynomial]:
    """Return the determinant of each set of n + 1 constraints, in the order of `combinations`."""
    width = len(table[0])
    one = table[0][0] * 0 + 1  # This is 1 as a polynomial in the same parameters.
    minor = minors_of([[one, *(-payoff for payoff in row)] for row in table])
    minors = []
    for chosen in combinations(range(width + len(table)), width + 1):
        budget.check()
        unplayed = [j for j in chosen if j < width]
        rows = [i - width for i in chosen if i >= width]
        # The row of y_j >= 0 is a unit vector, so expanding along it strikes out column j + 1.
        cols = [0, *(j + 1 for j in range(width) if j not in unplayed)]
        # Each column that was struck out earlier moves this one a place to the left.
        sign = (-1) ** sum(j + 1 - struck for struck, j in enumerate(unplayed))
        minors.append(sign * minor(tuple(rows), tuple(cols)))
    return minors


def minors_of(table: Table) -> MinorFunction:
    """Return a function that gives the table's minor on some rows and columns.

    It uses Laplace's expansion along the last column, so that large minors share the small ones.
    """

    @cache
    def minor(rows: tuple[int, ...], cols: tuple[int, ...]) -> Polynomial:
        if len(rows) == 1:
            return table[rows[0]][cols[0]]
        total = 0  # Subtracting the total at each step makes the signs alternate.
        for place, row in enumerate(rows):
            total = (
                table[row][cols[-1]] * minor(rows[:place] + rows[place + 1 :], cols[:-1]) - total
            )
        return total

    return minor


class Vertex(NamedTuple):
    """A vertex has its strategies and best replies as bit masks, and one of its bases."""

    played: int
    replies: int
    basis: int


def vertices_of(bases: Bases, signs: Array, width: int) -> list[Vertex]:
    """Return each vertex once, given the signs of all the minors."""
    values = bases.values(signs)
    all_rows, all_columns = (1 << values.shape[1]) - 1, (1 << width) - 1
    has_one_sign = (values > 0).any(axis=1) != (values < 0).any(axis=1)
    # Bases with the same loose constraints, those that are not tight, have the same vertex.
    vertices: dict[int, Vertex] = {}
    for basis in np.flatnonzero(has_one_sign).tolist():
        loose = mask_of(bases.others[basis][values[basis] != 0].tolist())
        played = loose & all_columns
        if played:  # The edge on which y = 0 is no mix.
            replies = all_rows & ~(loose >> width)
            vertices.setdefault(loose, Vertex(played, replies, basis))
    return list(vertices.values())


def has_vertex_among(bases: Bases, signs: Array, minors: list[int]) -> bool:
    """Return whether any basis that uses these minors may hold a vertex.

    Only a basis with both a positive and a negative value is sure not to.
    """
    values = bases.values(signs, bases.users[minors].ravel())
    return not (values.max(axis=1) > 0).all() or not (values.min(axis=1) < 0).all()
