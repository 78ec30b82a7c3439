"""This module stacks games of one shape as floats, each with a bound on its payoffs' error.

The batch solvers work on a whole stack at once, and trust a sign only if it exceeds its error
bound. So they can see a tie only if there is no error at all. A game is therefore multiplied up to
whole numbers where possible, which changes no equilibrium. Its `scale` is that multiplier, and its
`rounding` bounds the error that is left. A cell is one entry of a payoff table. A stack is made
from arrays, from exact games, or from repeated measurements of each cell.

    the payoffs                         are kept as     scale    rounding
    0.5 and 1.25                        50 and 125      100      0
    0.5 and math.pi                     they are        1        tiny, but not 0
    0.5 and 1e40                        they are        1        infinite: left to an exact solver
    the means of (1, 2) and (3, 3)      3 and 6         2        0
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.constant_sum import are_constant_sum
from gamelcp.arithmetic.floats import precision_of
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import LARGEST_FACTOR, ROUNDOFF, SMALLEST_FACTOR, WHOLE_LIMIT
from gamelcp.games.matrix_game import MatrixGame

# A game whose equilibrium mixes cannot be proved this close is solved exactly instead.
_ACCURACY = 1e-5
# People usually round payoffs to one of these numbers of decimals.
_DECIMAL_PLACES = (0, 1, 2, 3, 4, 6, 9)
# The float rule, which reads a float as an exact number, takes a decimal of up to twelve digits as
# it is printed.
_DECIMAL_LIMIT = 1e12
# Every whole number up to this is a float32.
_SINGLE_LIMIT = 2.0**23


class Stack(NamedTuple):
    """A stack has an array for each player, which holds that player's own payoffs game by game.

    The true payoffs times `scales` are within `roundings` of these floats. Where that is 0 they are
    whole numbers below 2^48. A game whose rounding is not finite is not solved here, nor is one
    whose shares could be further than `accuracy` from the exact ones.

    `is_constant_sum` may flag symmetric games that are so exactly, which their floats cannot show.
    """

    payoffs: Sequence[Array]
    scales: Array
    roundings: Array
    accuracy: float = _ACCURACY
    is_constant_sum: Array | None = None


def stack_of(payoffs: Sequence[Array], rule: str) -> Stack:
    """Stack arrays of payoffs, one for each player, whose first axis runs over the games.

    `rule` says which exact number a float stands for. With "binary" it is the float's own value,
    and otherwise a short decimal such as 0.1 is read as it prints. "snap" may also move a float to
    a simple fraction, by a share of itself that `precision_of` bounds. Floats narrower than float64
    are called single here, and are taken as exact only if they are whole.
    """
    count = len(payoffs[0])
    floats = [table for table in payoffs if table.dtype.kind == "f"]
    if not floats and all(
        -WHOLE_LIMIT < int(table.min()) <= int(table.max()) < WHOLE_LIMIT for table in payoffs
    ):
        return Stack(
            [table.astype(np.float64, order="C") for table in payoffs],
            np.ones(count),
            np.zeros(count),
        )
    entries = np.hstack([table.reshape(count, -1) for table in payoffs], dtype=np.float64)
    tolerance = max((2 * precision_of(table).tolerance for table in floats), default=2 * ROUNDOFF)
    is_single = any(table.dtype != np.float64 for table in floats)
    largest = np.abs(entries).max(axis=1)
    roundings = np.where(
        (largest < LARGEST_FACTOR) & (largest > SMALLEST_FACTOR), largest * tolerance, np.inf
    )
    scales, not_whole = np.ones(count), np.arange(count)
    reads_decimals = rule != "binary" and not is_single
    whole_limit = _SINGLE_LIMIT if is_single else WHOLE_LIMIT
    # Try the fewest decimals first. A game fits if rounding to them changes none of its
    # payoffs. Division rounds correctly, so that test says that each payoff is the float
    # nearest to such a decimal.
    for places in _DECIMAL_PLACES if reads_decimals else (0,):
        scale = 10.0**places
        limit = _DECIMAL_LIMIT if places else whole_limit
        # A look at each game's first payoff cheaply rules out most games that do not fit.
        with np.errstate(all="ignore"):
            likely = not_whole[
                (np.rint(entries[not_whole, 0] * scale) / scale == entries[not_whole, 0])
                & (largest[not_whole] * scale < limit)
            ]
        whole = np.rint(entries[likely] * scale)
        fits = (whole / scale == entries[likely]).all(axis=1)
        exact = likely[fits]
        entries[exact], scales[exact], roundings[exact] = whole[fits], scale, 0
        not_whole = np.flatnonzero(roundings)
    sides = np.split(entries, len(payoffs), axis=1)
    shaped = [side.reshape(table.shape) for side, table in zip(sides, payoffs, strict=True)]
    is_constant_sum = np.zeros(count, bool)
    if len(payoffs) == 1 and payoffs[0].ndim == 3 and floats and rule == "snap" and not is_single:
        rounded = np.flatnonzero((roundings > 0) & np.isfinite(roundings))
        is_constant_sum[rounded] = are_constant_sum(payoffs[0][rounded])
    # The error bound of float32 payoffs is too coarse to ask more than the supports of them.
    return Stack(shaped, scales, roundings, np.inf if is_single else _ACCURACY, is_constant_sum)


def stack_of_games(games: Sequence[MatrixGame]) -> Stack:
    """Stack exact games, as whole numbers over one denominator if small, and otherwise rounded."""
    tables, scales, roundings = [], [], []
    for game in games:
        # Each table is whole numerators (tops) over one denominator (bottom).
        fractions = [table.scaled for table in game.tables]
        scale = int(np.lcm.reduce(np.array([bottom for _, bottom in fractions], object)))
        largest = max(table.largest for table in game.tables)
        if scale < WHOLE_LIMIT and 2 * largest * scale < WHOLE_LIMIT:
            tables.append([tops * (scale // bottom) for tops, bottom in fractions])
            scales.append(scale)
            roundings.append(0.0)
        else:
            tables.append([table.approximate for table in game.tables])
            scales.append(1)
            is_in_range = SMALLEST_FACTOR < largest < LARGEST_FACTOR
            roundings.append(
                max(table.rounding for table in game.tables) if is_in_range else np.inf
            )
    sides = [np.array(side, np.float64) for side in zip(*tables, strict=True)]
    # Whole numbers show a constant sum by themselves.
    is_constant_sum = [
        bool(error and game.is_symmetric and game.constant_sum is not None)
        for game, error in zip(games, roundings, strict=True)
    ]
    numbers = np.array(scales, np.float64), np.array(roundings, np.float64)
    return Stack(sides, *numbers, is_constant_sum=np.array(is_constant_sum))


def stack_of_replicates(payoffs: Sequence[Array], counts: Array, agg: str, rule: str) -> Stack:
    """Stack games in which each payoff sums up several replicates, or repeated measurements.

    Each player's payoffs have a last axis of replicates, of which `counts` are real and the rest
    are zero. `counts` has the first player's shape. `agg` names the summary in `REDUCTIONS`.
    """
    stack = stack_of(payoffs, rule)
    # The second player's table has its own strategies as rows. A symmetric game has no second.
    by_player = [counts, counts.transpose(0, 2, 1)]
    reduced = [
        REDUCTIONS[agg](table, own_counts)
        for table, own_counts in zip(stack.payoffs, by_player, strict=False)
    ]
    # Times the common denominator of its cells, a game of whole numbers is one again.
    _, cell_divisors = reduced[0]
    common = np.lcm.reduce(cell_divisors.reshape(len(counts), -1).astype(object), axis=1)
    most = payoffs[0].shape[-1]
    largest = np.max([np.abs(table).max(axis=(1, 2, 3)) for table in stack.payoffs], axis=0)
    # The cap keeps a huge denominator within floats. Such a game fails the next test anyway, unless
    # all its payoffs are zero.
    common = np.minimum(common, WHOLE_LIMIT).astype(np.float64)
    # A total is at most `most` times the largest replicate, or twice that for a median.
    is_whole = (stack.roundings == 0) & (2 * largest * most * common < WHOLE_LIMIT)
    factors = np.where(is_whole, common, 1)
    tables = [totals * (factors[:, None, None] / divisors) for totals, divisors in reduced]
    # A summary has a replicate's error, and the round-off of adding and dividing. A sum has up to
    # `most` times as much as a mean.
    rounded = (stack.roundings + (most + 2) * ROUNDOFF * largest) * (most if agg == "sum" else 1)
    return Stack(tables, stack.scales * factors, np.where(is_whole, 0, rounded), stack.accuracy)


def _sorted(replicates: Array, counts: Array, position: Array) -> Array:
    """Return the value at this position among each cell's replicates, in increasing order."""
    is_real = np.arange(replicates.shape[-1]) < counts[..., np.newaxis]
    ordered = np.sort(np.where(is_real, replicates, np.inf), axis=-1)
    return np.take_along_axis(ordered, position[..., np.newaxis], -1)[..., 0]


# Each takes replicates and their counts, and gives a cell's value as a total and a whole divisor.
# A median averages the two middle values, which are the same one if the count is odd.
REDUCTIONS: dict[str, Callable[[Array, Array], tuple[Array, Array]]] = {
    "mean": lambda values, n: (values.sum(axis=-1), n),
    "sum": lambda values, n: (values.sum(axis=-1), np.ones_like(n)),
    "min": lambda values, n: (_sorted(values, n, np.zeros_like(n)), np.ones_like(n)),
    "max": lambda values, n: (_sorted(values, n, n - 1), np.ones_like(n)),
    "median": lambda values, n: (
        _sorted(values, n, (n - 1) // 2) + _sorted(values, n, n // 2),
        np.full_like(n, 2),
    ),
}
