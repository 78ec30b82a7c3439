"""Players who think a few steps ahead: level-k and the cognitive hierarchy, in floats.

Level-k: D. O. Stahl and P. W. Wilson, "On players' models of other players", Games and Economic
Behavior 10, 1995. Cognitive hierarchy: C. F. Camerer, T.-H. Ho and J.-K. Chong, "A cognitive
hierarchy model of games", Quarterly Journal of Economics 119, 2004. In both, level 0 plays
uniformly, and levels are Poisson with mean tau. Level k best-replies to level k - 1 in the first,
and to all lower levels in the second. Ties are split evenly.

In the hierarchy a level's beliefs move with tau. So its best reply can switch, and play then jumps.
"""

import warnings
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import FloatGame
from gamelcp.budget import Budget

LARGEST_TAU = 10.0

# At the largest tau, the levels past this one have less than 10^-20 of the players.
_TOP_LEVEL = 54
# Play is compared at so many values of tau, and each switch between two is found to this width.
_GRID_POINTS, _SWITCH_WIDTH = 1000, 1e-4
# About so many products are worked out between two checks of the budget.
_BLOCK = 1 << 24


class Predictions(NamedTuple):
    """For each tau, all the probabilities, and a checksum of every level's best replies."""

    taus: Array
    shares: Array
    patterns: Array


class Levels:
    def __init__(self, game: FloatGame, is_hierarchy: bool, budget: Budget) -> None:
        self._game, self._budget = game, budget
        self._codes = np.random.default_rng(0).integers(1 << 40, size=(_TOP_LEVEL, sum(game.sizes)))
        self._has_doubtful_tie = False
        # In the level-k model, what each level plays does not depend on tau.
        self._fixed: list[Array] = []
        for _ in budget.over(range(0 if is_hierarchy else _TOP_LEVEL)):
            below = self._fixed[-1] if self._fixed else game.uniform()[np.newaxis]
            self._fixed.append(self._best_replies(below))

    def at(self, taus: Array) -> Predictions:
        step = 1 + _BLOCK // self._game.payoff_count
        blocks = [self._block(taus[start : start + step]) for start in range(0, len(taus), step)]
        return Predictions(*map(np.concatenate, zip(*blocks, strict=True)))

    def on_a_grid(self) -> Predictions:
        """From 0 to the largest tau, with a value close to each side of each jump."""
        # The offset keeps off simple fractions, where a level can be tied at that one tau alone.
        inner = (np.arange(_GRID_POINTS) + 1 / np.pi) * LARGEST_TAU / _GRID_POINTS
        found = self.at(np.array([0, *inner, LARGEST_TAU]))
        while True:
            has_switch = (np.diff(found.patterns) != 0) & (np.diff(found.taus) > _SWITCH_WIDTH)
            left = np.flatnonzero(has_switch)
            if not len(left):
                return found
            middles = self.at((found.taus[left] + found.taus[left + 1]) / 2)
            pairs = zip(found, middles, strict=True)
            found = Predictions(*(np.insert(old, left + 1, new, axis=0) for old, new in pairs))

    def warn_of_doubtful_ties(self) -> None:
        if self._has_doubtful_tie:
            warnings.warn(
                "some best replies were taken as tied, but the game's largest losses could hide a "
                "difference from floats. If it has penalties, use smaller ones",
                stacklevel=4,
            )

    def _block(self, taus: Array) -> Predictions:
        # The levels so far are summed with the weights tau^k / k!.
        played = np.tile(self._game.uniform(), (len(taus), 1))
        weight, total = np.ones((2, len(taus), 1))
        patterns = np.zeros(len(taus), np.int64)
        for level in self._budget.over(range(_TOP_LEVEL)):
            replies = self._fixed[level] if self._fixed else self._best_replies(played / total)
            patterns += (replies > 0) @ self._codes[level]
            weight *= taus[:, np.newaxis] / (level + 1)
            played += weight * replies
            total += weight
        return Predictions(taus, played / total, patterns)

    def _best_replies(self, beliefs: Array) -> Array:
        """No earning is positive, so nothing cancels in one, and its round-off is relative."""
        earned, tie = self._game.earnings(beliefs), self._game.relative_error
        is_best = earned >= self._game.by_player(np.maximum, earned) * (1 + tie)
        counts = self._game.by_player(np.add, is_best.astype(float))
        hides_a_loss = earned * tie < -self._game.narrowest[self._game.owners] / 100
        self._has_doubtful_tie |= bool((is_best & (counts > 1) & hides_a_loss).any())
        return np.asarray(is_best / counts)
