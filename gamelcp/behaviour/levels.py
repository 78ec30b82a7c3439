"""In the level-k model and the cognitive hierarchy, players think only a few steps ahead.

For level-k, see D. O. Stahl and P. W. Wilson, "On players' models of other players", Games and
Economic Behavior 10, 1995. For the hierarchy, see C. F. Camerer, T.-H. Ho and J.-K. Chong, "A
cognitive hierarchy model of games", Quarterly Journal of Economics 119, 2004. In both, level 0
plays some given mix, and levels are Poisson with mean tau. Level k best-replies to level k - 1 in
the first, and to all lower levels in the second. Ties are split evenly. All the work is in floats.

In the hierarchy a level's beliefs move with tau. So its best reply can switch, and play then jumps.

A profile is one vector, with all the players' probabilities in turn. A loss is a shortfall from the
best reply. The `FloatGame` gives each payoff as minus its loss, scaled to lie from -1 to 0.

For example, take the symmetric game [[0, 3], [1, 0]], whose first strategy is best while its share
is under 3/4. Level 1 plays it. In the level-k model, level 2 then plays the second, level 3 the
first, and so on. In the hierarchy, level 2 gives levels 0 and 1 their Poisson weights, 1 and tau.
It thus expects the share (1/2 + tau) / (1 + tau), so it switches at tau = 1. The first strategy's
share over all levels is 0.75 at tau = 0.99, but 0.63 at tau = 1.01.
"""

import warnings
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import FloatGame
from gamelcp.budget import Budget

# A fit searches for tau from 0 up to this.
LARGEST_TAU = 10.0

# At the largest tau, the levels past this one have less than 10^-20 of the players.
_TOP_LEVEL = 54
# Play is compared at so many values of tau, and each switch between two is found to this width.
_GRID_POINTS, _SWITCH_WIDTH = 1000, 1e-4
# About so many products are worked out between two checks of the budget.
_BLOCK = 1 << 24


class Predictions(NamedTuple):
    """For each of the `taus`, a row of `shares` has the probability of every strategy.

    Its entry of `patterns` is a checksum of all the levels' best replies. So two values of tau with
    different patterns have a switch between them.
    """

    taus: Array
    shares: Array
    patterns: Array


class Levels:
    """This predicts play in one game, by the hierarchy if `is_hierarchy` and else by level-k."""

    def __init__(
        self, game: FloatGame, is_hierarchy: bool, budget: Budget, level0: Array | None = None
    ) -> None:
        """By default level 0 plays uniformly."""
        self._game, self._budget = game, budget
        self._level0 = game.uniform() if level0 is None else level0
        # A pattern is the sum of these random codes, over each level's best replies.
        self._codes = np.random.default_rng(0).integers(1 << 40, size=(_TOP_LEVEL, sum(game.sizes)))
        self._has_doubtful_tie = False
        # In the level-k model, what each level plays does not depend on tau.
        self._fixed: list[Array] = []
        if not is_hierarchy:
            replies = self._level0[np.newaxis]
            for _ in budget.over(range(_TOP_LEVEL)):
                replies = self._best_replies(replies)
                self._fixed.append(replies)

    def at(self, taus: Array) -> Predictions:
        """Predict play at each of these values of tau."""
        step = 1 + _BLOCK // self._game.payoff_count
        blocks = [self._block(taus[start : start + step]) for start in range(0, len(taus), step)]
        return Predictions(*map(np.concatenate, zip(*blocks, strict=True)))

    def on_a_grid(self) -> Predictions:
        """Predict play from 0 to the largest tau, with a value close to each side of each jump."""
        # The offset keeps off simple fractions, where a level can be tied at that one tau alone.
        inner = (np.arange(_GRID_POINTS) + 1 / np.pi) * LARGEST_TAU / _GRID_POINTS
        grid = self.at(np.array([0, *inner, LARGEST_TAU]))
        while True:
            # Halve each gap across which some best reply switches, until all such gaps are narrow.
            has_switch = (np.diff(grid.patterns) != 0) & (np.diff(grid.taus) > _SWITCH_WIDTH)
            left = np.flatnonzero(has_switch)
            if not len(left):
                return grid
            middles = self.at((grid.taus[left] + grid.taus[left + 1]) / 2)
            pairs = zip(grid, middles, strict=True)
            grid = Predictions(*(np.insert(old, left + 1, new, axis=0) for old, new in pairs))

    def warn_of_doubtful_ties(self) -> None:
        if self._has_doubtful_tie:
            warnings.warn(
                "some best replies were taken as tied, but the game's largest losses could hide a "
                "difference from floats. If it has penalties, use smaller ones",
                stacklevel=4,
            )

    def _block(self, taus: Array) -> Predictions:
        """Predict play for a few values of tau at once, by adding one level at a time."""
        # The levels so far are summed with the weights tau^k / k!.
        played = np.tile(self._level0, (len(taus), 1))
        weight, total = np.ones((2, len(taus), 1))
        patterns = np.zeros(len(taus), np.int64)
        for level in self._budget.over(range(_TOP_LEVEL)):
            # These are the replies of level `level` + 1. `_fixed` is empty in the hierarchy, where
            # they answer the mean play of all the levels so far.
            replies = self._fixed[level] if self._fixed else self._best_replies(played / total)
            patterns += (replies > 0) @ self._codes[level]
            weight *= taus[:, np.newaxis] / (level + 1)
            played += weight * replies
            total += weight
        return Predictions(taus, played / total, patterns)

    def _best_replies(self, beliefs: Array) -> Array:
        """For each row of beliefs, return the profile that is uniform on the best replies.

        No earning is positive, so nothing cancels, and round-off is relative to its size.
        """
        earned, tie = self._game.earnings(beliefs), self._game.relative_error
        # The best earning is not positive, so multiplying it by 1 + tie lowers the bar a little.
        is_best = earned >= self._game.by_player(np.maximum, earned) * (1 + tie)
        counts = self._game.by_player(np.add, is_best.astype(float))
        # As a rule of thumb, a tie is doubtful if the allowance for round-off is over a hundredth
        # of the player's smallest nonzero loss, which is `narrowest`. Both sides here are negative.
        hides_a_loss = earned * tie < -self._game.narrowest[self._game.owners] / 100
        self._has_doubtful_tie |= bool((is_best & (counts > 1) & hides_a_loss).any())
        return np.asarray(is_best / counts)
