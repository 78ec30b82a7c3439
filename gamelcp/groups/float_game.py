"""This puts a game of groups or of roles into floats, for the models of behaviour.

The others in a role are drawn from one mix x, so their counts k have multinomial chances. A
strategy earns the mean of its payoffs under those. The logarithm of a chance is the sum of
k_j log x_j and a constant, so a chance's derivative by x_j is that chance times k_j / x_j.

The base class subtracts from each payoff the best in its column, and scales it to lie from -1 to 0.
A role's table has a row for each strategy, and a column for each k.

For example, in groups of three with x = (1/2, 1/2), the counts (0, 2), (1, 1) and (2, 0) have the
chances 1/4, 1/2 and 1/4. A strategy whose row is (-1, 0, 0) then earns -1/4.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import FloatGame
from gamelcp.budget import Budget
from gamelcp.groups.form import RoleForm, met_by, multinomial

# A smaller share than this is taken to be this, so that it can be divided by.
_LEAST_SHARE = 1e-290
# Among n others, the square root of a strategy's share has a standard deviation of up to about 0.5
# / sqrt(n). Payoffs can rise and fall again within a few of those. So one step along the logit path
# may change that square root by only this much over sqrt(n).
_ROOT_STRIDE = 0.25


class RoleFloats(FloatGame):
    def __init__(self, game: RoleForm, budget: Budget) -> None:
        super().__init__(game, list(enumerate(game.tables)), budget)
        roles = range(len(game.players))
        self._counts = [game.counts_met(role).astype(float) for role in roles]
        self._met = [met_by(role, game.sizes) for role in roles]
        self._chances = list(map(multinomial, self._counts, self._met))
        # For each strategy, this is the most of its role that anyone meets.
        self._most_met = np.max(self._met, axis=0)[self.owners]
        # The chances come from logarithms that grow with the size of a group.
        self.relative_error = FloatGame.relative_error * game.meeting_size

    def earnings(self, profiles: Array) -> Array:
        pairs = zip(self._tables, self._chances, strict=True)
        return np.vstack([table @ chances(profiles.T) for table, chances in pairs]).T

    def slopes(self, shares: Array) -> tuple[Array, Array]:
        """Return what each strategy earns, and its derivative by each share.

        Newton's method passes through shares that do not sum to 1, so they are divided by their
        role's total. That adds the term -n / total to each derivative of a logarithm, for n others.
        """
        shares = shares.clip(_LEAST_SHARE)
        totals = self.by_player(np.add, shares)
        earned, slopes = [], []
        for role, table in enumerate(self._tables):
            weighted = table * self._chances[role](shares / totals)
            log_slopes = (
                self._counts[role] / shares - np.take(self._met[role], self.owners) / totals
            )
            earned.append(weighted.sum(axis=1))
            slopes.append(weighted @ log_slopes)
        return np.concatenate(earned), np.vstack(slopes)

    def strides_between(self, before: Array, after: Array) -> float:
        """Measure a move between two mixes. Above 1, it could step over a change in payoffs."""
        moved = (abs(np.sqrt(after) - np.sqrt(before)) * np.sqrt(self._most_met)).max()
        return max(super().strides_between(before, after), float(moved / _ROOT_STRIDE))
