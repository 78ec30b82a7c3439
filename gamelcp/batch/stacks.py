"""Games as stacks of floats, each with a bound on how far those are from its true payoffs."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.floats import precision_of
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF
from gamelcp.games.matrix_game import MatrixGame

# Whole numbers below this can be added a few times over without rounding.
WHOLE_LIMIT = 1 << 48

# A game whose shares cannot be proved this close is solved exactly instead.
_ACCURACY = 1e-5
# The numbers of decimals that people round payoffs to.
_DECIMAL_PLACES = (0, 1, 2, 3, 4, 6, 9)
# The float rule leaves a decimal of up to twelve digits as it is printed.
_DECIMAL_LIMIT = 1e12
# Every whole number up to this is a float32.
_SINGLE_LIMIT = 2.0**23
# Products of several payoffs of these sizes neither underflow nor overflow.
_SMALLEST, _LARGEST = 1e-30, 1e30


class Stack(NamedTuple):
    """Each player's own payoffs, game by game, as floats.

    The true payoffs times `scales` are within `roundings` of these. Where that is 0 they are
    whole numbers below 2^48. A game whose rounding is not finite is not solved here, nor one
    whose shares could be further than `accuracy` from the exact ones.
    """

    payoffs: Sequence[Array]
    scales: Array
    roundings: Array
    accuracy: float = _ACCURACY


def stack_of(payoffs: Sequence[Array], rule: str) -> Stack:
    """Games of short decimals are scaled to whole numbers, so that their ties are seen."""
    count = len(payoffs[0])
    given = np.hstack([table.reshape(count, -1) for table in payoffs], dtype=np.float64)
    floats = [table for table in payoffs if table.dtype.kind == "f"]
    tolerance = max((2 * precision_of(table).tolerance for table in floats), default=2 * ROUNDOFF)
    is_single = any(table.dtype != np.float64 for table in floats)
    largest = np.abs(given).max(axis=1)
    roundings = np.where((largest < _LARGEST) & (largest > _SMALLEST), largest * tolerance, np.inf)
    scales, rest = np.ones(count), np.arange(count)
    doubles = rule != "binary" and not is_single
    for places in _DECIMAL_PLACES if doubles else (0,):
        scale = 10.0**places
        limit = _DECIMAL_LIMIT if places else _SINGLE_LIMIT if is_single else WHOLE_LIMIT
        with np.errstate(all="ignore"):
            likely = rest[
                (np.rint(given[rest, 0] * scale) / scale == given[rest, 0])
                & (largest[rest] * scale < limit)
            ]
        whole = np.rint(given[likely] * scale)
        fits = (whole / scale == given[likely]).all(axis=1)
        given[likely[fits]], scales[likely[fits]], roundings[likely[fits]] = whole[fits], scale, 0
        rest = np.flatnonzero(roundings)
    sides = np.split(given, len(payoffs), axis=1)
    shaped = [side.reshape(table.shape) for side, table in zip(sides, payoffs, strict=True)]
    # The error bound of float32 payoffs is too coarse to ask more than the supports of them.
    return Stack(shaped, scales, roundings, np.inf if is_single else _ACCURACY)


def stack_of_games(games: Sequence[MatrixGame]) -> Stack:
    """Whole numbers over one denominator where they are small, and otherwise rounded floats."""
    tables, scales, roundings = [], [], []
    for game in games:
        scale = int(np.lcm.reduce(np.array([table.scaled[1] for table in game.tables], object)))
        largest = max(table.largest for table in game.tables)
        whole = scale < WHOLE_LIMIT and 2 * largest * scale < WHOLE_LIMIT
        tables.append(
            [t.scaled[0] * (scale // t.scaled[1]) if whole else t.approximate for t in game.tables]
        )
        scales.append(scale if whole else 1)
        rounding = (
            max(table.rounding for table in game.tables)
            if _SMALLEST < largest < _LARGEST
            else np.inf
        )
        roundings.append(0 if whole else rounding)
    sides = [np.array(side, np.float64) for side in zip(*tables, strict=True)]
    return Stack(sides, np.array(scales, np.float64), np.array(roundings, np.float64))


def stack_of_replicates(payoffs: Sequence[Array], counts: Array, agg: str, rule: str) -> Stack:
    """Each player's payoffs have a last axis of replicates, of which `counts` are real.

    The rest are zero. `counts` has the first player's shape, and `agg` is in `REDUCTIONS`.
    """
    stack = stack_of(payoffs, rule)
    by_player = [counts, counts.transpose(0, 2, 1)]
    reduced = [
        REDUCTIONS[agg](table, own) for table, own in zip(stack.payoffs, by_player, strict=False)
    ]
    # Times the common denominator of its cells, a game of whole numbers is one again.
    common = np.lcm.reduce(reduced[0][1].reshape(len(counts), -1).astype(object), axis=1)
    most = payoffs[0].shape[-1]
    largest = np.max([np.abs(table).max(axis=(1, 2, 3)) for table in stack.payoffs], axis=0)
    common = np.minimum(common, WHOLE_LIMIT).astype(np.float64)
    is_whole = (stack.roundings == 0) & (2 * largest * most * common < WHOLE_LIMIT)
    factors = np.where(is_whole, common, 1)
    tables = [totals * (factors[:, None, None] / divisors) for totals, divisors in reduced]
    rounded = (stack.roundings + (most + 2) * ROUNDOFF * largest) * (most if agg == "sum" else 1)
    return Stack(tables, stack.scales * factors, np.where(is_whole, 0, rounded), stack.accuracy)


def _sorted(replicates: Array, counts: Array, position: Array) -> Array:
    """The value at this position among each cell's replicates, in increasing order."""
    is_real = np.arange(replicates.shape[-1]) < counts[..., np.newaxis]
    ordered = np.sort(np.where(is_real, replicates, np.inf), axis=-1)
    return np.take_along_axis(ordered, position[..., np.newaxis], -1)[..., 0]


# From replicates and their counts, each cell's value as a total and a whole divisor.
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
