"""Find one equilibrium of a large game: floats find the supports, and exact arithmetic the rest.

A compiled kernel follows the path of `lemke_howson.py`, or runs the simplex method if the game
looks constant-sum. Only the supports that it ends on are used. `_exact_on` solves for the mixes on
them and checks that no other strategy does better, so round-off cannot give a wrong answer.

For example, take A = [[2, 0], [0, 1]] and B = [[0, 1], [3, 0]], though floats are used only on far
larger games. If they end on both rows and both columns, the mixes that make these tie are (3/4,
1/4) and (1/3, 2/3), which pass. If they ended on row 1 and column 1 alone, the check would find
that column 2 earns more, and another path would be tried.

A kernel is a function that Numba compiles. It runs in bursts, between which the time limit in
`budget` can act. A Lemke-Howson path pivots on one polytope for each player, called a side: x >= 0
with replies @ x <= 1, where `replies` is the opponent's payoffs and the 1s are the bounds. A label
is the strategy that starts a path, and a cap is a limit on its pivots. A cell is one entry of a
payoff table, and a table's `approximate` is its entries as floats.

The constants below are rules of thumb. Every answer that they lead to is checked exactly.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import ceil, prod

import numpy as np

from gamelcp.arithmetic.floats import tie_breakers
from gamelcp.arithmetic.linalg import tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFE_SIZE, UNDERFLOW
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import earns_most
from gamelcp.games.mixes import Mix, Profile
from gamelcp.kernels.availability import can_compile

# Below this many cells, exact pivoting is done before Numba has loaded.
FEW_FOR_FLOATS = 1600
# This is the shortest cap on a path's length. Most games have some label whose path is this short.
_CAP_UNIT = 16
# If this many paths end on supports that fail the exact check, these floats do not suit the game.
_ATTEMPTS = 8
# A pivot touches at most every cell, so a kernel returns several times a second.
_CELLS_PER_BURST = 1 << 28
# A nudge to the bounds breaks ties by more than round-off, and by less than payoffs usually differ.
_NUDGE = 1e-8
# Floats can cycle, so a path with no cap is still given up after this many pivots.
_LONGEST_PATH = 20_000_000
# The simplex method takes about one pivot for each strategy, so with this many it is cycling.
_PIVOTS_PER_STRATEGY = 20
# A few huge payoffs, such as penalties of -10^9, squeeze the others closer together than floats can
# tell apart. Clipped to these multiples of the usual spread they act much the same, which the exact
# check then confirms or not.
_OUTLIER_LIMITS = (1e3, 1e5)
# This many rows and columns are enough to tell the usual spread of the payoffs.
_SAMPLE = 32


def lemke_howson_in_floats(
    game: MatrixGame, budget: Budget, label: int | None = None
) -> Profile | None:
    """Return the equilibrium that this label leads to, or with no label any that is quick.

    Return None to leave the game to exact pivoting.
    """
    if prod(game.shape) < FEW_FOR_FLOATS:
        return None
    # Sums of larger floats could overflow.
    if not all(table.largest < SAFE_SIZE for table in game.tables):
        return None
    if not can_compile(budget):
        return None
    replies = [game.replies_to(player) for player in range(len(game.players))]
    if label is not None:
        versions = list(_without_outliers(replies))
        if len(versions) > 1:
            # Beside an outlier the nudges outweigh real differences, and lead down another path.
            return None
        return _exact_on(game, next(_path_ends(versions[0], budget, label)))
    is_constant_sum = _looks_constant_sum(game)
    for tables in _without_outliers(replies):
        if is_constant_sum and not game.is_symmetric:
            attempts = _simplex_end(tables[game.opponent(0)], budget)
        else:
            # No label is much quicker in a constant-sum game, so label 0 is followed to its end.
            attempts = _path_ends(tables, budget, 0 if is_constant_sum else None)
        for supports in islice(attempts, _ATTEMPTS):
            if profile := _exact_on(game, supports):
                return profile
    return None


def _without_outliers(tables: list[Matrix]) -> Iterator[list[Array]]:
    """Yield the payoffs with any outliers limited, less and less, and at last as they are.

    The usual spread is the distance between the quartiles of a sample.
    """
    usual = []
    for table in tables:
        row_step, col_step = (ceil(count / _SAMPLE) for count in table.shape)
        sample = np.sort(table.approximate[::row_step, ::col_step], axis=None)
        low, middle, high = sample[len(sample) * np.arange(1, 4) // 4]
        # If the quartiles are equal there is no usual spread, and infinity clips nothing.
        usual.append((middle, (high - low) or np.inf))
    for limit in _OUTLIER_LIMITS:
        ranges = [(middle - limit * spread, middle + limit * spread) for middle, spread in usual]
        pairs = list(zip(tables, ranges, strict=True))
        if any(_goes_outside(table, *ends) for table, ends in pairs):
            yield [table.approximate.clip(*ends) for table, ends in pairs]
    yield [table.approximate for table in tables]


def _goes_outside(table: Matrix, low: float, high: float) -> bool:
    least, greatest = table.extremes
    return least < low or greatest > high


def _path_ends(
    replies: list[Array], budget: Budget, label: int | None
) -> Iterator[list[list[int]]]:
    """Yield the supports at the end of one path after another, or empty ones if a path fails.

    Without a label, the kernel drops long paths and tries other labels.
    """
    with budget.paused():
        from gamelcp.kernels import lemke_howson as kernel
        from gamelcp.kernels.compiler import run

    sides = [kernel.side_of(table, *_scaling(table), _bounds(len(table))) for table in replies]
    last = len(sides) - 1  # A symmetric game's one side is both the first and the last.
    unit = _CAP_UNIT if label is None else 0  # A unit of zero leaves the path with no cap.
    steps = 1 + _CELLS_PER_BURST // replies[0].size
    # The kernel keeps its place in this array, so each burst goes on from the one before.
    state = np.ones(kernel.STATE_SIZE, np.int64)
    state[kernel.LABEL] = label or 0
    while True:
        state[kernel.PIVOTS], outcome = 0, kernel.RUNNING
        while outcome == kernel.RUNNING and state[kernel.PIVOTS] < _LONGEST_PATH:
            budget.check()
            outcome = run(kernel.follow, budget, sides[0], sides[last], last, state, unit, steps)
        yield [kernel.support(side) if outcome == kernel.ENDED else [] for side in sides]
        state[kernel.LABEL] = (state[kernel.LABEL] + 1) % sides[0].width


def _simplex_end(payoffs: Array, budget: Budget) -> Iterator[list[list[int]]]:
    """Yield the supports of a solution of the zero-sum game, if the simplex method ends."""
    with budget.paused():
        from gamelcp.kernels import simplex
        from gamelcp.kernels.compiler import run

    (height, width), lowest = payoffs.shape, payoffs.min()
    # This maps the payoffs into [1, 2]. The tiny UNDERFLOW avoids dividing by zero.
    scaled = 1 + (payoffs - lowest) / max(payoffs.max() - lowest, UNDERFLOW)
    cells, labels = simplex.tableau_of(scaled, _bounds(height))
    most = _PIVOTS_PER_STRATEGY * (height + width)
    steps = min(1 + _CELLS_PER_BURST // payoffs.size, most)
    for _ in range(0, most, steps):
        budget.check()
        if run(simplex.improve, budget, cells, labels, np.empty(cells.shape[1]), height, steps):
            yield simplex.supports(labels, height, width)
            return


def _looks_constant_sum(game: MatrixGame) -> bool:
    """Say whether the payoffs in one corner have a constant sum, as far as floats can tell.

    All paths of such a game are about as long, so dropping one gains nothing.

    A wrong guess costs only time, so a small corner will do. Two sums hold two payoffs of each
    player, each off by at most its table's `rounding`, and the test allows twice that.
    """
    own, other = game.table(0), game.replies_to(0)
    sums = own.approximate[:8, :8] + other.approximate[:8, :8].T
    return bool(np.ptp(sums) <= 4 * (own.rounding + other.rounding))


def _scaling(replies: Array) -> tuple[Array, Array]:
    """Return each column's scale and least entry. They map it into [1, 2], which moves no path."""
    lowest = replies.min(axis=0)
    # The second term keeps the scale of a constant column finite.
    scales = 1 / np.maximum(replies.max(axis=0) - lowest, np.abs(lowest) * ROUNDOFF + UNDERFLOW)
    return scales, lowest


def _bounds(count: int) -> Array:
    """Return bounds of 1, with tiny unequal changes that break ties."""
    return 1 + _NUDGE * tie_breakers(count)


def _exact_on(game: MatrixGame, supports: Sequence[list[int]]) -> Profile | None:
    """Return the equilibrium at which each player makes the opponent's support tie, if any."""
    profile = []
    for player, support in enumerate(supports):
        replies, tied = game.replies_to(player), supports[game.opponent(player)]
        if not support or len(support) != len(tied):
            return None
        integers, _ = replies.take(tied, support).scaled  # The denominator affects no tie.
        weights = tying_weights(integers)
        if weights is None or min(weights) < 0:
            return None
        mix = Mix.on(support, weights, replies.shape[1])
        if not earns_most(replies, mix, tied):
            return None
        profile.append(mix)
    return profile
