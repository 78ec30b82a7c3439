"""List one small game's extreme equilibria with the kernel that solves batches.

Setting up a tree search takes far longer than a small game needs. The batch kernel works out every
minor of the payoffs in floats, with error bounds. From their signs it proves which strategies each
extreme equilibrium plays, and which are best replies. The exact mixes follow from those two sets.

For example, let both players earn 1 if they match and 0 if not. The kernel gives three pairs of
sets, as bit masks: 0b01 for both, 0b10 for both, and 0b11 for both. In the last, the mix that makes
both replies tie is (1/2, 1/2).

A side is the payoffs against one player's mixes. A symmetric game has only one. `budget` holds the
time limit.
"""

import threading
from functools import cache
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.linalg import null_space, tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import LARGEST_FACTOR, SMALLEST_FACTOR, WHOLE_LIMIT
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.kernels import batch
from gamelcp.kernels.compiler import run
from gamelcp.lcp.convex_sets import Supports


class _Memory(NamedTuple):
    """This has the kernel's arguments for one game of some shape."""

    sides: list[batch.Side]
    roundings: Array
    counts: Array
    found: batch.Found


class _Memories(threading.local):
    """Each thread keeps its memory for each shape, since allocating takes longer than solving."""

    def __init__(self) -> None:
        self.by_shape: dict[tuple[int, int], _Memory] = {}

    def of(self, height: int, width: int) -> _Memory:
        if (height, width) not in self.by_shape:
            sides = [
                batch.side_of(np.empty((1, *shape))) for shape in ((width, height), (height, width))
            ]
            found = batch.found_of(batch.MAX_EQUILIBRIA, height, width)
            self.by_shape[height, width] = _Memory(sides, np.zeros(1), np.zeros(1, np.int64), found)
        return self.by_shape[height, width]


_MEMORIES = _Memories()


def by_minors(game: MatrixGame, budget: Budget) -> list[Extreme] | None:
    """Return the extreme equilibria, or None if floats leave a sign in doubt."""
    height, width = game.shape
    sides, roundings, counts, found = _MEMORIES.of(height, width)
    replies, last = game.tables[::-1], len(game.tables) - 1
    roundings[0] = max(map(_load, sides, replies))
    if roundings.item() == np.inf:
        return None
    run(batch.solve, budget, sides[0], sides[last], last, roundings, counts, found)
    count = counts.item()
    if count == batch.IN_DOUBT:
        return None
    everything, extremes = (1 << (height + last * width)) - 1, []
    sets = zip(found.played[:count].tolist(), found.best_replies[:count].tolist(), strict=True)
    for (rows, cols), (best_rows, best_cols) in sets:
        profile: tuple[Mix, ...] = (_vertex(replies[0], rows, best_cols),)
        played, best = rows, best_rows
        if last:
            profile += (_vertex(replies[1], cols, best_rows),)
            played, best = played | cols << height, best | best_cols << height
        extremes.append(Extreme(profile, Supports(played, everything & ~best)))
    return extremes


def _load(side: batch.Side, replies: Matrix) -> float:
    """Copy in the payoffs, as whole numbers if they are short. Return a bound on their error."""
    numerators, denominator = replies.scaled
    if denominator < WHOLE_LIMIT and 2 * replies.largest * denominator < WHOLE_LIMIT:
        side.payoffs[0] = numerators
        return 0.0
    side.payoffs[0] = replies.approximate
    return replies.rounding if SMALLEST_FACTOR < replies.largest < LARGEST_FACTOR else np.inf


# A small game has few pure mixes, so all games share them, and their fractions.
_pure = cache(Mix.pure)


def _vertex(replies: Matrix, played: int, best: int) -> Mix:
    """Return the only mix on the strategies `played` that makes all the `best` replies tie."""
    support, width = members(played), replies.shape[1]
    if len(support) == 1:
        return _pure(support[0], width)
    rows, _ = replies.block(members(best), support)
    if len(rows) == len(support):
        solution = tying_weights(rows)
        assert solution is not None  # The kernel found this vertex from a minor that is not zero.
    else:
        gaps = [[entry - first for entry, first in zip(row, rows[0], strict=True)] for row in rows]
        (solution,) = null_space(gaps, len(support)).values()
    return Mix.on(support, solution, width)
