"""The vertices of a best-reply polytope, from the signs of minors alone.

Against a mix y of n strategies, let v be what a best reply earns. The pairs (v, y) form a cone with
the constraints y_j >= 0, numbered j, and v - (Ay)_i >= 0, numbered n + i. A basis is n constraints.
On the line where those are tight, each other constraint takes the value of a determinant of n + 1
constraints, which is a minor of [1 | A]. The line holds a vertex if those values agree in sign.

Signs can be told at an algebraic point too, where the usual solvers could not run.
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


class Bases(NamedTuple):
    """For each basis, the value of each of the `others` is one of the `minors` times a `parity`.

    For each minor, `users` has the bases whose values it is among.
    """

    others: Array
    minors: Array
    parity: Array
    users: Array

    def values(self, signs: Array, chosen: Array | slice = slice(None)) -> Array:
        return np.asarray(signs[self.minors[chosen]] * self.parity[chosen])


@cache
def bases_of(height: int, width: int) -> Bases:
    constraints = range(height + width)
    number = {rows: at for at, rows in enumerate(combinations(constraints, width + 1))}
    others, minors, parity = [], [], []
    for basis in combinations(constraints, width):
        others.append([other for other in constraints if other not in basis])
        minors.append([number[tuple(sorted((*basis, other)))] for other in others[-1]])
        parity.append([(-1) ** sum(row > other for row in basis) for other in others[-1]])
    users = np.argsort(np.ravel(minors), kind="stable").reshape(len(number), -1) // height
    return Bases(np.array(others), np.array(minors), np.array(parity, np.int8), users)


def cone_minors(table: Table, budget: Budget) -> list[Polynomial]:
    """The determinant of each n + 1 constraints, in the order of `combinations`."""
    width = len(table[0])
    minor, minors = minors_of([[row[0] * 0 + 1, *(-own for own in row)] for row in table]), []
    for chosen in combinations(range(width + len(table)), width + 1):
        budget.check()
        zeros, rows = [j for j in chosen if j < width], [i - width for i in chosen if i >= width]
        cols = [0, *(j + 1 for j in range(width) if j not in zeros)]
        sign = (-1) ** sum(j + 1 - at for at, j in enumerate(zeros))
        minors.append(sign * minor(tuple(rows), tuple(cols)))
    return minors


def minors_of(table: Table) -> Callable[[tuple[int, ...], tuple[int, ...]], Polynomial]:
    """By Laplace's expansion along the last column, so that large minors share the small ones."""

    @cache
    def minor(rows: tuple[int, ...], cols: tuple[int, ...]) -> Polynomial:
        if len(rows) == 1:
            return table[rows[0]][cols[0]]
        total = 0
        for at, row in enumerate(rows):
            total = table[row][cols[-1]] * minor(rows[:at] + rows[at + 1 :], cols[:-1]) - total
        return total

    return minor


class Vertex(NamedTuple):
    """Its strategies and the best replies to it, as bit masks, and one of its bases."""

    played: int
    replies: int
    basis: int


def vertices_of(bases: Bases, signs: Array, width: int) -> list[Vertex]:
    values = bases.values(signs)
    found: dict[int, Vertex] = {}
    everything = (1 << values.shape[1]) - 1
    for basis in np.flatnonzero((values > 0).any(axis=1) != (values < 0).any(axis=1)).tolist():
        loose = mask_of(bases.others[basis][values[basis] != 0].tolist())
        if played := loose & (1 << width) - 1:
            found.setdefault(loose, Vertex(played, everything & ~(loose >> width), basis))
    return list(found.values())


def has_vertex_among(bases: Bases, signs: Array, minors: list[int]) -> bool:
    """Whether any basis that uses these minors fails to have values of both signs."""
    values = bases.values(signs, bases.users[minors].ravel())
    return not (values.max(axis=1) > 0).all() or not (values.min(axis=1) < 0).all()
