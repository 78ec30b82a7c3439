"""The plan of the batch kernel for one shape: which minors to compute, and where each is used.

With D[I, J] the determinant of [1 | C] on rows I and columns J, the mix on J that makes the rows
I tie has the weights +-D[I, J - j], and row i beats them by +-D[I + i, J]. A signed minor is
named by twice its number, plus one if it is negated.
"""

from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of

Subset = tuple[int, ...]

# Where a basis's numbers are in `Plan.uses`: the rows I, the columns J, and the first weight.
TYING, PLAYED, WEIGHTS = range(3)


class Plan(NamedTuple):
    """Flat tables, in order of size. Arrays outside kernels, pointers inside.

    `terms` expands each minor along its last column, as pairs of an entry's position and a signed
    minor. Its first `height` minors are 1, and `minors[k]` have k columns. `bases[k]` bases have k
    strategies, and each takes 2 + `height` numbers in `uses`: I and J as masks, the k weights,
    and the leads of the other rows.
    """

    minors: Any
    terms: Any
    bases: Any
    uses: Any


@cache
def plan(height: int, width: int) -> Plan:
    numbers: dict[tuple[Subset, Subset], int] = {((i,), ()): 2 * i for i in range(height)}
    minors, bases, terms, uses = [height], [0], [], []
    for size in range(1, min(height, width) + 1):
        larger, square = _pairs(height, size + 1, width, size), _pairs(height, size, width, size)
        for rows, cols in larger:
            numbers[rows, cols] = 2 * len(numbers)
            for at, row in enumerate(rows):
                terms += [
                    row * width + cols[-1],
                    numbers[_without(rows, at), cols[:-1]] + (at + size) % 2,
                ]
        for rows, cols in square:
            uses += [mask_of(rows), mask_of(cols)]
            uses += [numbers[rows, _without(cols, at)] + (at + 1) % 2 for at in range(size)]
            for extra in (row for row in range(height) if row not in rows):
                grown = tuple(sorted((*rows, extra)))
                uses.append(numbers[grown, cols] + grown.index(extra) % 2)
        minors.append(len(larger))
        bases.append(len(square))
    return Plan(*(np.array(table, np.int64) for table in (minors, terms, bases, uses)))


def _pairs(height: int, rows: int, width: int, cols: int) -> list[tuple[Subset, Subset]]:
    return [
        (i, j) for i in combinations(range(height), rows) for j in combinations(range(width), cols)
    ]


def _without(subset: Subset, at: int) -> Subset:
    return subset[:at] + subset[at + 1 :]
