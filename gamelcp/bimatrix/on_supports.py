"""Work out the equilibrium on guessed supports, exactly or in floats with a proved error.

At an equilibrium, each player's mix makes the strategies in the opponent's support tie. If the two
supports are equally large, that is a square system of equations. Its solution is the equilibrium if
no share is negative, and no other strategy earns more.

For example, against the payoffs [[2, 0], [0, 1], [0, 0]] the first two rows tie at the mix
(1/3, 2/3). They earn 2/3 there and the third row earns 0, so this half of the proof passes.

A symmetric game has one player here, who is their own opponent. `budget` holds the time limit.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.linalg import tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.arithmetic.rounding import ROUNDOFF
from gamelcp.arithmetic.sparse import SparseIntegers, solve_sparse
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import earns_most
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.regret import equilibrium_payoffs

# If floats can prove no smaller error than this, the mixes are worked out exactly and rounded.
_WIDEST_RADIUS = 1e-6
# With fewer rows than this, lists are quicker than arrays.
_FEW_ROWS = 24
# A system is sparse if at most this share of its coefficients are not zero.
_SPARSE = 0.15


class FloatProfile(NamedTuple):
    """This is an equilibrium in floats. An exact one has each share within `radius` of `mixes`.

    That one plays just the `supports`. It is `exact` if it is known, and otherwise `exact_on` gives
    it from the supports.
    """

    mixes: list[Array]
    payoffs: list[float]
    supports: Sequence[Array]
    radius: float
    exact: Profile | None = None


def exact_on(game: MatrixGame, supports: Sequence[Array], budget: Budget) -> Profile | None:
    """Return the equilibrium at which each player makes the opponent's support tie, if any."""
    profile, strategies = [], [support.tolist() for support in supports]
    for replies, support, tied in zip(game.tables[::-1], strategies, strategies[::-1], strict=True):
        mix = tying_mix(replies, tied, support, budget)
        if mix is None or min(mix.weights) < 0 or not earns_most(replies, mix, tied):
            return None
        profile.append(mix)
    return profile


def tying_mix(replies: Matrix, tied: list[int], support: list[int], budget: Budget) -> Mix | None:
    """Return the one mix on the support that makes these rows tie. A share may be negative."""
    budget.check()
    weights: list[int] | None
    if len(tied) == 1:
        weights = [1]
    elif len(tied) < _FEW_ROWS:
        weights = tying_weights(replies.block(tied, support)[0])
    else:
        integers, _ = replies.take(tied, support).scaled  # The denominator affects no tie.
        is_graded = _has_sparse_differences(integers)
        weights = _by_differences(integers, budget) if is_graded else tying_weights(integers)
    return None if weights is None else Mix.on(support, weights, replies.shape[1])


def _has_sparse_differences(payoffs: Array) -> bool:
    """Say whether, in a few of the rows, differences in both directions are mostly zero."""
    middle = len(payoffs) // 2
    differences = np.diff(np.diff(payoffs[middle : middle + 4], axis=0), axis=1)
    return bool(np.count_nonzero(differences) < _SPARSE * differences.size)


def _by_differences(payoffs: Array, budget: Budget) -> list[int] | None:
    """Do as `tying_weights` does, for a table such as an auction's.

    Each row less the one before must earn 0. Take the running totals of the shares as the unknowns,
    of which the last is 1. A total's coefficient is then its column less the next, and away from
    the diagonal those are mostly zero.
    """
    gaps = np.diff(payoffs, axis=0)
    matrix = SparseIntegers.of(gaps[:, :-1] - gaps[:, 1:])
    solution = solve_sparse(matrix, (-gaps[:, -1]).tolist(), budget)
    if solution is None:
        return None
    totals, denominator = solution
    return [later - earlier for earlier, later in pairwise([0, *totals, denominator])]


def floats_on(game: MatrixGame, supports: Sequence[Array], budget: Budget) -> FloatProfile | None:
    """Do as `exact_on` does, but with exact arithmetic only where floats prove too little."""
    from gamelcp.kernels import compiler, enclosure

    mixes, payoffs, radius, size = [], [], 0.0, len(supports[0])
    for replies, support, tied in zip(game.tables[::-1], supports, supports[::-1], strict=True):
        budget.check()
        table = replies.approximate, replies.largest, replies.rounding
        memory, mix = enclosure.memory_for(size), np.zeros(table[0].shape[1])
        error, earned = compiler.run(enclosure.enclose, budget, *table, tied, support, memory, mix)
        if not error <= _WIDEST_RADIUS:
            profile = exact_on(game, supports, budget)
            return None if profile is None else rounded(game, profile)
        mixes.append(mix)
        payoffs.append(earned)
        radius = max(radius, error)
    # A mix settles what the opponent earns. A single share is exactly 1.
    return FloatProfile(mixes, payoffs[::-1], supports, radius if size > 1 else 0.0)


def rounded(game: MatrixGame, profile: Profile) -> FloatProfile:
    """Round an exact equilibrium to floats."""
    mixes = [np.array(mix.floats) for mix in profile]
    payoffs = list(map(to_float, equilibrium_payoffs(game, profile)))
    supports = [np.array(mix.support) for mix in profile]
    is_pure = all(len(support) == 1 for support in supports)
    return FloatProfile(mixes, payoffs, supports, 0.0 if is_pure else ROUNDOFF, profile)
