"""This puts a group game into floats, for the logit and level-k models of behaviour.

The others in a group are drawn from one mix x, so their counts k have multinomial chances. A
strategy earns the mean of its payoffs under those. The logarithm of a chance is the sum of
k_j log x_j and a constant, so a chance's derivative by x_j is that chance times k_j / x_j.

The base class subtracts from each payoff the best in its column, and scales it to lie from -1 to 0.
Its one table has a row for each strategy, and a column for each k.

For example, in groups of three with x = (1/2, 1/2), the counts (0, 2), (1, 1) and (2, 0) have the
chances 1/4, 1/2 and 1/4. A strategy whose row is (-1, 0, 0) then earns -1/4.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import FloatGame
from gamelcp.budget import Budget
from gamelcp.groups.form import GroupForm, multinomial

# A smaller share than this is taken to be this, so that it can be divided by.
_LEAST_SHARE = 1e-290
# Among n others, the square root of a strategy's share has a standard deviation of up to about 0.5
# / sqrt(n). Payoffs can rise and fall again within a few of those. So one step along the logit path
# may change that square root by only this much over sqrt(n).
_ROOT_STRIDE = 0.25


class GroupFloats(FloatGame):
    def __init__(self, game: GroupForm, budget: Budget) -> None:
        super().__init__(game, [(0, game.payoffs)], budget)
        self._counts, self._others = game.counts.astype(float), game.size - 1
        self._chances = multinomial(game.counts)
        # The chances come from logarithms that grow with the size of a group.
        self.relative_error = FloatGame.relative_error * game.size

    def earnings(self, profiles: Array) -> Array:
        return np.asarray((self._tables[0] @ self._chances(profiles.T)).T)

    def slopes(self, shares: Array) -> tuple[Array, Array]:
        """Return what each strategy earns, and its derivative by each share.

        Newton's method passes through shares that do not sum to 1, so they are divided by their
        total. That adds the term -n / total to each derivative of a logarithm, for n others.
        """
        shares = shares.clip(_LEAST_SHARE)
        total = shares.sum()
        weighted = self._tables[0] * self._chances(shares / total)
        log_slopes = self._counts / shares - self._others / total
        return weighted.sum(axis=1), weighted @ log_slopes

    def strides_between(self, before: Array, after: Array) -> float:
        """Measure a move between two mixes. Above 1, it could step over a change in payoffs."""
        moved = abs(np.sqrt(after) - np.sqrt(before)).max() * np.sqrt(self._others)
        return max(super().strides_between(before, after), float(moved / _ROOT_STRIDE))
