"""Find one equilibrium quickly: floats guess the supports, and a proof does the rest.

A compiled kernel follows the paths of `lemke_howson.py`, or runs the simplex method if a large game
looks constant-sum. Only the supports that it ends on are used. `prove` turns those into an
equilibrium or rejects them, so round-off cannot give a wrong answer.

For example, take A = [[2, 0], [0, 1]] and B = [[0, 1], [3, 0]]. If the floats end on both rows and
both columns, the mixes that make these tie are (3/4, 1/4) and (1/3, 2/3), which pass. If they ended
on row 1 and column 1 alone, the proof would find that column 2 earns more.

A small game may be solved with the kernel or without it, and must get the same answer. So it
follows just the paths that exact pivoting does. A large game races many paths, as in `portfolio`,
and mends a near miss by `iterative_refinement`.

A label is the strategy that starts a path, and a cap is a limit on its pivots. `replies` has the
payoffs against each player's strategies, and a table's `approximate` is its entries as floats.
`budget` holds the time limit. The constants below are rules of thumb.
"""

from collections.abc import Callable, Iterator
from itertools import chain, islice
from math import ceil
from typing import TypeVar

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.bimatrix.iterative_refinement import refined
from gamelcp.bimatrix.lemke_howson import capped_labels
from gamelcp.bimatrix.portfolio import Guess, Paths, race, simplex_end
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame

Answer = TypeVar("Answer")
# A proof takes a game and each player's support. It gives the equilibrium on those, or None.
Proof = Callable[[MatrixGame, list[Array], Budget], Answer | None]

# If this many paths end on supports that fail the proof, these floats do not suit the game.
_ATTEMPTS = 8
# Each round of refinement gains about nine digits.
_ROUNDS = 8
# Floats can cycle, so a path with no cap is still given up after this many pivots.
_LONGEST_PATH = 20_000_000
# In a small game that takes so many attempts, the floats have probably lost their way.
_MOST_SMALL_ATTEMPTS = 1000
# Where payoffs are whole multiples of a unit, and at most this many, near ties are true ones.
_COARSE = 1 << 16
# A few huge payoffs, such as penalties of -10^9, squeeze the others closer together than floats can
# tell apart. Clipped to these multiples of the usual spread they act much the same, which the proof
# then confirms or not.
_OUTLIER_LIMITS = (1e3, 1e5)
# This many rows and columns are enough to tell the usual spread of the payoffs.
_SAMPLE = 32


def of_small_game(
    game: MatrixGame, label: int | None, prove: Proof[Answer], budget: Budget
) -> Answer | None:
    """Return the equilibrium that exact pivoting would, or None if floats cannot tell which."""
    replies = [table.approximate for table in reversed(game.tables)]
    if label is None:
        attempts = islice(capped_labels(game), _MOST_SMALL_ATTEMPTS)
        guess = Paths(replies, attempts, is_nudged=False).first_end(budget)
    else:
        guess = Paths(replies, [(label, _LONGEST_PATH)], is_nudged=False).first_end(budget)
    if guess.met_tie and not (label is None and all(map(_is_coarse, game.tables))):
        return None
    return _proved(game, guess, prove, budget)


def of_large_game(
    game: MatrixGame, label: int | None, prove: Proof[Answer], budget: Budget
) -> Answer | None:
    """Return the equilibrium that this label leads to, or with no label any that is quick.

    Return None to leave the game to exact pivoting.
    """
    versions = _without_outliers(game.tables[::-1])
    if label is not None:
        replies, *others = versions
        if others:
            # Beside an outlier the nudges outweigh real differences, and lead down another path.
            return None
        guess = Paths(replies, [(label, _LONGEST_PATH)]).first_end(budget)
        return _proved(game, guess, prove, budget)
    is_constant_sum = _looks_constant_sum(game)
    for replies in versions:
        # In a constant-sum game no label's path is much shorter than another's.
        guesses = race(replies, budget, with_labels=not is_constant_sum)
        if is_constant_sum and not game.is_symmetric:
            guesses = chain(simplex_end(replies[1], budget), guesses)
        for guess in islice(guesses, _ATTEMPTS):
            if answer := _mended(game, guess, prove, budget):
                return answer
    return None


def _mended(game: MatrixGame, guess: Guess, prove: Proof[Answer], budget: Budget) -> Answer | None:
    """Prove the guess, or else refine it for as long as it is nearly right."""
    supports: list[Array] | None = guess.supports
    for _ in range(_ROUNDS):
        if supports is None or not _are_square(supports):
            break
        if answer := prove(game, supports, budget):
            return answer
        supports = refined(game, supports, budget)
    return None


def _proved(game: MatrixGame, guess: Guess, prove: Proof[Answer], budget: Budget) -> Answer | None:
    return prove(game, guess.supports, budget) if _are_square(guess.supports) else None


def _are_square(supports: list[Array]) -> bool:
    return bool(supports) and 0 < len(supports[0]) == len(supports[-1])


def _is_coarse(table: Matrix) -> bool:
    _, denominator = table.scaled
    return denominator < _COARSE and table.largest * denominator < _COARSE


def _without_outliers(tables: tuple[Matrix, ...]) -> Iterator[list[Array]]:
    """Yield the payoffs with any outliers limited, less and less, and at last as they are."""
    usual = list(map(_middle_and_spread, tables))
    for limit in _OUTLIER_LIMITS:
        ranges = [(middle - limit * spread, middle + limit * spread) for middle, spread in usual]
        pairs = list(zip(tables, ranges, strict=True))
        if not any(_goes_outside(table, *ends) for table, ends in pairs):
            break
        yield [table.approximate.clip(*ends) for table, ends in pairs]
    yield [table.approximate for table in tables]


def _sample_of(floats: Array) -> Array:
    height, width = floats.shape
    return floats[:: ceil(height / _SAMPLE), :: ceil(width / _SAMPLE)]


def _middle_and_spread(table: Matrix) -> tuple[float, float]:
    """Return the median of a sample of the payoffs, and the distance between its quartiles."""
    sample = np.sort(_sample_of(table.approximate), axis=None)
    low, middle, high = (sample.item(len(sample) * quarter // 4) for quarter in (1, 2, 3))
    # If the quartiles are equal there is no usual spread, and infinity clips nothing.
    return middle, (high - low) or np.inf


def _goes_outside(table: Matrix, low: float, high: float) -> bool:
    least, greatest = table.extremes
    return least < low or greatest > high


def _looks_constant_sum(game: MatrixGame) -> bool:
    """Say whether a sample of the cells have a constant sum, as far as floats can tell.

    A wrong guess costs only time. Two sums hold two payoffs of each player, each off by at most its
    table's `rounding`, and the test allows twice that.
    """
    own, other = game.table(0), game.replies_to(0)
    sums = _sample_of(own.approximate) + _sample_of(other.approximate.T)
    return bool(sums.max() - sums.min() <= 4 * (own.rounding + other.rounding))
