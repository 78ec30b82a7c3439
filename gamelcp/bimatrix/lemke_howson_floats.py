"""One equilibrium of a large game: floats find the supports, and exact arithmetic the rest."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.floats import tie_breakers
from gamelcp.arithmetic.linalg import tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.rounding import SAFE_SIZE, UNDERFLOW
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import earns_most
from gamelcp.games.mixes import Mix, Profile

if TYPE_CHECKING:
    from gamelcp.kernels.lemke_howson import Side

# Below this many cells, exact pivoting is done before Numba has loaded.
FEW_FOR_FLOATS = 1600
# The shortest cap on a path's length. Most games have some label whose path is this short.
_CAP_UNIT = 16
# If this many paths end on supports that fail the exact check, floats do not suit the game.
_ATTEMPTS = 8
# A pivot touches at most every cell, so the kernel returns several times a second.
_CELLS_PER_BURST = 1 << 28
# Breaks ties by more than round-off, and by less than payoffs usually differ.
_NUDGE = 1e-8
# Floats can cycle, so a path with no cap is still given up after this many pivots.
_LONGEST_PATH = 20_000_000


def lemke_howson_in_floats(
    game: MatrixGame, budget: Budget, label: int | None = None
) -> Profile | None:
    """From this label, or from whichever is quick. None leaves the game to exact pivoting."""
    height, width = game.shape
    if height * width < FEW_FOR_FLOATS or not all(
        table.largest < SAFE_SIZE for table in game.tables
    ):
        return None
    with budget.paused():
        from gamelcp.kernels import lemke_howson as kernel
        from gamelcp.kernels.compiler import run

    sides = [_side(game.replies_to(player)) for player in range(len(game.players))]
    pair = sides[0], sides[game.opponent(0)], game.opponent(0)
    unit = _CAP_UNIT if label is None and not _looks_constant_sum(game) else 0
    steps = 1 + _CELLS_PER_BURST // (height * width)
    state = np.ones(kernel.STATE_SIZE, np.int64)
    state[kernel.LABEL] = label or 0
    for _ in range(_ATTEMPTS if label is None else 1):
        state[kernel.PIVOTS], outcome = 0, kernel.RUNNING
        while outcome == kernel.RUNNING and state[kernel.PIVOTS] < _LONGEST_PATH:
            budget.check()
            outcome = run(kernel.follow, budget, *pair, state, unit, steps)
        if outcome == kernel.ENDED and (mixes := _exact_on(game, list(map(kernel.support, sides)))):
            return mixes
        state[kernel.LABEL] = (state[kernel.LABEL] + 1) % height
    return None


def _looks_constant_sum(game: MatrixGame) -> bool:
    """All paths of such a game are about as long, so dropping one gains nothing."""
    own, other = game.table(0), game.replies_to(0)
    sums = own.approximate[:8, :8] + other.approximate[:8, :8].T
    return bool(np.ptp(sums) <= 4 * (own.rounding + other.rounding))


def _side(replies: Matrix) -> "Side":
    """Payoffs are scaled into [1, 2], and tiny unequal changes to the bounds break ties."""
    from gamelcp.kernels.lemke_howson import side_of

    lowest, highest = replies.extremes
    scale = 1 / max(highest - lowest, UNDERFLOW)
    bounds = 1 + _NUDGE * tie_breakers(len(replies))
    return side_of(replies.approximate, scale, 1 - lowest * scale, bounds)


def _exact_on(game: MatrixGame, supports: Sequence[list[int]]) -> Profile | None:
    """The equilibrium at which each player makes the opponent's support tie, if there is one."""
    profile = []
    for player, own in enumerate(supports):
        replies, tied = game.replies_to(player), supports[game.opponent(player)]
        if not own or len(own) != len(tied):
            return None
        weights = tying_weights(replies.block(tied, own)[0])
        if weights is None or min(weights) < 0:
            return None
        mix = Mix.on(own, weights, replies.shape[1])
        if not earns_most(replies, mix, tied):
            return None
        profile.append(mix)
    return profile
