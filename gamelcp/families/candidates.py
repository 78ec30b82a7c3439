"""This finds, for each tile of the parameters' box, the few bases that may hold an equilibrium.

`minors` explains bases, and `tile_signs` proves the signs of most minors on each tile. A basis is
ruled out on a tile if two of its constraints surely have opposite signs there. Of any other, the
constraints with a known sign show some strategies that are surely played, and some replies that are
surely not best. In an equilibrium no one plays a reply that is not best. So a basis is also ruled
out if it clashes in that way with every basis that the opponent has left.

Only the minors of the remaining bases, the candidates, are ever worked out exactly. In a random 8x8
game those are a few hundred, of about 23,000.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.families.minors import Polytope
from gamelcp.families.tile_signs import tile_signs
from gamelcp.parametric.tiles import Tiling

# About this many pairs of bases are compared at a time.
_PAIRS = 1 << 20


class Candidates(NamedTuple):
    """These are some `bases` of one table, on tiles that are alike.

    `values` has the sign of each one's loose constraints, or 0 where that is unknown or is 0
    everywhere. The bit masks say what is surely `played`, and which replies are surely `worse`.
    """

    bases: Array
    values: Array
    played: Array
    worse: Array

    def only(self, chosen: Array) -> "Candidates":
        return Candidates(*(array[chosen] for array in self))


class _Survivors:
    """These are the bases of one table that are not ruled out on every tile by their own signs."""

    def __init__(self, polytope: Polytope, tiling: Tiling, budget: Budget) -> None:
        bases = self._bases = polytope.bases
        positive, negative = tile_signs(polytope.table, bases, tiling, budget)
        has_positive = has_negative = np.zeros((len(bases.minors), positive.shape[1]), np.uint8)
        for minors, parity in budget.over(zip(bases.minors.T, bases.parity.T, strict=True)):
            is_kept, above, below = parity[:, np.newaxis] > 0, positive[minors], negative[minors]
            has_positive = has_positive | np.where(is_kept, above, below)
            has_negative = has_negative | np.where(is_kept, below, above)
        is_possible = ~(has_positive & has_negative)
        # A basis whose minors are all the zero polynomial holds no vertex.
        for basis in budget.over(np.flatnonzero(~(has_positive | has_negative).any(axis=1))):
            if all(polytope.minor(minor).is_zero() for minor in bases.minors[basis].tolist()):
                is_possible[basis] = 0
        self._numbers = np.flatnonzero(is_possible.any(axis=1))
        used, places = np.unique(bases.minors[self._numbers], return_inverse=True)
        self._places = places.reshape(-1, bases.height)
        # These two have a row for each tile.
        self._is_possible = np.unpackbits(is_possible[self._numbers].T, axis=0).view(bool)
        above, below = (np.unpackbits(bits[used].T, axis=0) for bits in (positive, negative))
        self.signs = above.view(np.int8) - below.view(np.int8)

    def on(self, tile: int) -> Candidates:
        is_possible, bases = self._is_possible[tile], self._bases
        numbers = self._numbers[is_possible]
        values = self.signs[tile][self._places[is_possible]] * bases.parity[numbers]
        slack = bases.slack_masks(numbers, values)
        return Candidates(numbers, values, slack & ((1 << bases.width) - 1), slack >> bases.width)


def candidates_by_tile(
    polytopes: Sequence[Polytope], tiling: Tiling, budget: Budget
) -> tuple[Array, list[list[Candidates]]]:
    """Sort the tiles into groups that are alike. Return each tile's group, and its candidates.

    A group has candidates for each table.
    """
    survivors = [_Survivors(polytope, tiling, budget) for polytope in polytopes]
    group_of_signs: dict[bytes, int] = {}
    groups = np.zeros(tiling.shape, int)
    by_group: list[list[Candidates]] = []
    for tile in budget.over(range(groups.size)):
        signs = b"".join(each.signs[tile].tobytes() for each in survivors)
        if signs not in group_of_signs:
            group_of_signs[signs] = len(by_group)
            by_group.append(_without_clashes([each.on(tile) for each in survivors], budget))
        groups.flat[tile] = group_of_signs[signs]
    return groups, by_group


def _without_clashes(tables: list[Candidates], budget: Budget) -> list[Candidates]:
    """Keep the bases that have a partner. In a symmetric game each must be its own."""
    if len(tables) == 1:
        (only,) = tables
        return [only.only(only.played & only.worse == 0)]
    first, second = tables
    has_partner = np.zeros(len(first.bases), bool), np.zeros(len(second.bases), bool)
    step = 1 + _PAIRS // max(len(second.bases), 1)
    for start in budget.over(range(0, len(first.bases), step)):
        block = slice(start, start + step)
        played, worse = first.played[block, np.newaxis], first.worse[block, np.newaxis]
        fits = (played & second.worse) | (worse & second.played) == 0
        has_partner[0][block] = fits.any(axis=1)
        has_partner[1][:] |= fits.any(axis=0)
    return [first.only(has_partner[0]), second.only(has_partner[1])]
