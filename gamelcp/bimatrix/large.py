"""One equilibrium of a large game: floats find the supports, and exact arithmetic the rest."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.floats import tie_breakers
from gamelcp.arithmetic.linalg import tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.bimatrix.mixes import Mix, Payoffs, earns_most
from gamelcp.budget import Budget

if TYPE_CHECKING:
    from gamelcp.kernels.paths import Side

# Below this many cells, exact pivoting is done before Numba has loaded.
_FEW_CELLS = 1600
_CAP_UNIT = 16
_ATTEMPTS = 8
# Floats can cycle, so a path with no cap is still given up after this many pivots.
_LONGEST_PATH = 20_000_000


def large_game_equilibrium(
    payoffs: Payoffs, budget: Budget, label: int | None = None
) -> list[Mix] | None:
    """From this label, or from whichever is quick. None leaves the game to exact pivoting."""
    height, width = payoffs[0].shape
    if height * width < _FEW_CELLS or not all(table.largest < 1e300 for table in payoffs):
        return None
    with budget.paused():
        from gamelcp.kernels import paths
        from gamelcp.kernels.compiler import run

    sides = [_side(table) for table in reversed(payoffs)]
    unit = _CAP_UNIT if label is None and not _looks_constant_sum(payoffs) else 0
    steps = 1 + (1 << 28) // (height * width)
    state = np.ones(paths.STATE_SIZE, np.int64)
    state[paths.LABEL] = label or 0
    for _ in range(_ATTEMPTS if label is None else 1):
        state[paths.PIVOTS], outcome = 0, paths.RUNNING
        while outcome == paths.RUNNING and state[paths.PIVOTS] < _LONGEST_PATH:
            budget.check()
            outcome = run(
                paths.follow, budget, sides[0], sides[-1], len(sides) - 1, state, unit, steps
            )
        if outcome == paths.ENDED and (
            mixes := _exact_on(payoffs, list(map(paths.support, sides)))
        ):
            return mixes
        state[paths.LABEL] = (state[paths.LABEL] + 1) % height
    return None


def _looks_constant_sum(payoffs: Payoffs) -> bool:
    """All paths of such a game are about as long, so dropping one gains nothing."""
    sums = payoffs[0].approximate[:8, :8] + payoffs[-1].approximate[:8, :8].T
    return bool(np.ptp(sums) <= 4 * (payoffs[0].rounding + payoffs[-1].rounding))


def _side(replies: Matrix) -> "Side":
    """Payoffs are scaled into [1, 2], and tiny unequal changes to the bounds break ties."""
    from gamelcp.kernels.paths import side_of

    lowest, highest = replies.extremes
    scale = 1 / max(highest - lowest, 1e-300)
    bounds = 1 + 1e-8 * tie_breakers(len(replies))
    return side_of(replies.approximate, scale, 1 - lowest * scale, bounds)


def _exact_on(payoffs: Payoffs, supports: Sequence[list[int]]) -> list[Mix] | None:
    """The equilibrium at which each side makes the other's support tie, if there is one."""
    mixes = []
    for table, own, other in zip(reversed(payoffs), supports, reversed(supports), strict=True):
        if not own or len(own) != len(other):
            return None
        weights = tying_weights(table.block(other, own)[0])
        if weights is None or min(weights) < 0:
            return None
        mixes.append(Mix.on(own, weights, table.shape[1]))
        if not earns_most(table, mixes[-1], other):
            return None
    return mixes
