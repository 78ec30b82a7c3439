"""This module plans the batch kernel's work: which minors to compute, and where each is used.

That kernel is compiled code that solves many small games of one shape. It needs each mix that makes
some of the opponent's replies tie, and needs to know whether any other reply does better.

Let C be the payoffs, with a row for each reply, and D[I, J] be the determinant of [1 | C] on the
rows I and the columns J of C. A basis is as many rows I as columns J. Put any row i on top of the
rows I, and expand the determinant along it. That gives a constant, plus row i's payoff against the
weights +-D[I, J - j] on the columns j. If i is in I, a row repeats and the determinant is 0, so the
rows I tie against those weights. Any other row therefore beats them by the determinant itself,
+-D[I + i, J], which is called its lead.

The kernel stores each minor beside its negative. So a signed minor is named by twice its number,
plus one if it is negated, and the plan settles every sign above once for all games of a shape.

For example, C = [[-1, 2], [0, 1]] has D[01, 0] = 1 and D[01, 1] = -1. The basis with both rows and
both columns has the weights -D[01, 1] = 1 and D[01, 0] = 1, which is the even mix.
"""

from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.kernels.lanes import Buffer

Subset = tuple[int, ...]

# A basis in `Plan.uses` has the rows I, the columns J and the first weight at these places.
TYING, PLAYED, WEIGHTS = range(3)


class Plan(NamedTuple):
    """A plan is five flat tables. The first four are in order of the number of columns.

    `minors[k]` counts the minors with k columns of C. The first `height`, which have none, are 1.
    `terms` expands each later one along its last column, as pairs of an entry's position and a
    signed minor. `bases[k]` counts the bases with k strategies. Each takes 2 + `height` numbers in
    `uses`: I and J as bit masks, the k weights, and the leads of the other rows. `places[I << width
    | J]` is where that basis starts in `uses`, or -1 if the two sets differ in size.
    """

    minors: Buffer
    terms: Buffer
    bases: Buffer
    uses: Buffer
    places: Buffer


@cache
def plan(height: int, width: int) -> Plan:
    """Return the plan for payoffs with this many rows and columns."""
    # This maps a minor's rows and columns to its name, which is twice its number.
    numbers: dict[tuple[Subset, Subset], int] = {((i,), ()): 2 * i for i in range(height)}
    minors, bases, terms = [height], [0], []
    uses: list[int] = []
    places = np.full(1 << (height + width), -1)
    for size in range(1, min(height, width) + 1):
        larger, square = _pairs(height, size + 1, width, size), _pairs(height, size, width, size)
        # The minors with `size` columns of C have one more row, and the bases are square.
        for rows, cols in larger:
            numbers[rows, cols] = 2 * len(numbers)
            # In Laplace's expansion along the last column, a term's sign is (-1)^(place + size).
            for place, row in enumerate(rows):
                terms += [
                    row * width + cols[-1],
                    numbers[_without(rows, place), cols[:-1]] + (place + size) % 2,
                ]
        for rows, cols in square:
            places[mask_of(rows) << width | mask_of(cols)] = len(uses)
            uses += [mask_of(rows), mask_of(cols)]
            # A weight's sign is that of the cofactor of its column, which is place + 1 in [1 | C].
            uses += [
                numbers[rows, _without(cols, place)] + (place + 1) % 2 for place in range(size)
            ]
            for extra in (row for row in range(height) if row not in rows):
                # Sorting the extra row into place changes the sign once for each row before it.
                grown = tuple(sorted((*rows, extra)))
                uses.append(numbers[grown, cols] + grown.index(extra) % 2)
        minors.append(len(larger))
        bases.append(len(square))
    return Plan(*(np.array(table, np.int64) for table in (minors, terms, bases, uses, places)))


def _pairs(height: int, row_count: int, width: int, col_count: int) -> list[tuple[Subset, Subset]]:
    """Return every way to choose this many of the rows and this many of the columns."""
    return [
        (rows, cols)
        for rows in combinations(range(height), row_count)
        for cols in combinations(range(width), col_count)
    ]


def _without(subset: Subset, place: int) -> Subset:
    return subset[:place] + subset[place + 1 :]
