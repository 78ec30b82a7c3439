"""The models of behaviour take a game in floats, in the form that is defined here.

All the players' strategies are numbered in turn, so a profile is one vector of probabilities. A
loss is how far a payoff falls short of the best in its column. Each payoff becomes minus its loss,
over the largest loss, `scale`, and so lies from -1 to 0. Shifting a column moves all of a player's
earnings alike, so it changes no choice.

The models are logit response and level-k thinking. A player's payoffs are a sum over meetings, each
with some opponents and a table. A table has a row for each own strategy, and a column for each pure
profile of those opponents. Most games have one meeting for each player.

For example, let two players both have the table [[3, 0], [5, 1]]. Its losses are [[2, 1], [0, 0]],
so `scale` is 2, and the table becomes [[-1, -0.5], [0, 0]]. Against the profile
(0.5, 0.5, 0.5, 0.5), the four strategies earn (-0.75, 0, -0.75, 0).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, decimal_text
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.games.form import MultilinearForm, StrategicForm
from gamelcp.games.losses import unit_losses

# Payoff differences must lie between the inverse of this and this, so that products are floats.
_WIDEST = 10**150
# As a rule of thumb, payoffs change smoothly while no probability moves further than this.
_STRIDE = 0.1


class LogitGame(ABC):
    """This is what the logit path needs of a game. In a tree, each information set is a player.

    `spans[p]` is the slice of a profile that belongs to player p, and `owners[s]` is the player to
    whom strategy s belongs. `narrowest[p]` is that player's smallest nonzero loss, in the `unit`.
    """

    # This says whether a strategy that is hardly ever played can still affect the others.
    has_beliefs = False

    def __init__(self, sizes: Sequence[int], unit: Fraction) -> None:
        self.sizes, self._unit = list(sizes), unit
        self.spans = [slice(*ends) for ends in pairwise([0, *accumulate(self.sizes)])]
        self.starts = [span.start for span in self.spans]
        self.owners = np.repeat(np.arange(len(self.sizes)), self.sizes)
        # A player whose strategies are all alike has no loss, and keeps the value 1.
        self.narrowest = np.ones(len(self.sizes))

    @abstractmethod
    def slopes_by_logs(self, logs: Array) -> tuple[Array, Array]:
        """Return what each strategy earns, and its derivative by each probability's logarithm."""

    def strides_between(self, before: Array, after: Array) -> float:
        """Measure a move between two profiles. Above 1, it could step over a change in payoffs."""
        return float(abs(after - before).max() / _STRIDE)

    @property
    def scale(self) -> float:
        """This is the unit of the payoffs. A game that floats cannot hold is refused here."""
        if not 1 / _WIDEST < self._unit < _WIDEST:
            raise InputError(
                f"payoffs that differ by {decimal_text(self._unit)} are outside the range of the "
                "floats that this model works in: rescale them, or use a smaller penalty"
            )
        return float(self._unit)

    def uniform(self) -> Array:
        """Return the profile in which each player's strategies are equally likely."""
        return np.asarray(1 / np.repeat(self.sizes, self.sizes))

    def by_player(self, combine: np.ufunc, values: Array) -> Array:
        """Replace each value along the last axis by its player's sum or maximum."""
        return np.asarray(combine.reduceat(values, self.starts, axis=-1)[..., self.owners])


class FloatGame(LogitGame):
    """This is a game in strategic form. `parts` pairs each payoff table with its player."""

    # Two earnings that differ by this share of their size may be equal but for round-off. It is an
    # allowance of about 180 roundings, and not a proved bound.
    relative_error = 2e-14

    def __init__(
        self, game: StrategicForm, parts: Sequence[tuple[int, Matrix]], budget: Budget
    ) -> None:
        self._tables, unit = unit_losses([table for _, table in parts], budget)
        super().__init__([len(labels) for labels in game.labels], unit)
        for (player, _), table in zip(parts, self._tables, strict=True):
            least = -table.max(where=table < 0, initial=-1)
            self.narrowest[player] = min(self.narrowest[player], least)

    @abstractmethod
    def earnings(self, profiles: Array) -> Array:
        """Return what each strategy earns against each row of probabilities."""

    @abstractmethod
    def slopes(self, shares: Array) -> tuple[Array, Array]:
        """Return what each strategy earns, and its derivative by each probability."""

    def slopes_by_logs(self, logs: Array) -> tuple[Array, Array]:
        shares = np.exp(logs)
        earned, by_shares = self.slopes(shares)
        return earned, by_shares * shares

    @property
    def payoff_count(self) -> int:
        return sum(table.size for table in self._tables)


class MultilinearFloats(FloatGame):
    """This is a game in floats whose payoffs are linear in each opponent's mix."""

    def __init__(self, game: MultilinearForm, budget: Budget) -> None:
        meetings = game.meetings()
        super().__init__(game, [(player, table) for player, _, table in meetings], budget)
        self._meetings = [
            (player, opponents, table)
            for (player, opponents, _), table in zip(meetings, self._tables, strict=True)
        ]

    def earnings(self, profiles: Array) -> Array:
        earned = np.zeros(profiles.shape)
        for player, opponents, table in self._meetings:
            # Opponents mix independently, so a column's chance multiplies their probabilities.
            chances = profiles[:, self.spans[opponents[0]]]
            for other in opponents[1:]:
                products = chances[:, :, np.newaxis] * profiles[:, np.newaxis, self.spans[other]]
                chances = products.reshape(len(profiles), -1)
            earned[:, self.spans[player]] += chances @ table.T
        return earned

    def slopes(self, shares: Array) -> tuple[Array, Array]:
        """Average each table over its opponents' mixes, from the last opponent to the first.

        The derivative by one opponent's probabilities is the table averaged over all the others.
        At that opponent's turn the later ones are done, so only the earlier ones are left.
        """
        earned, slopes = np.zeros(len(shares)), np.zeros((len(shares),) * 2)
        for player, opponents, table in self._meetings:
            # Entry k has the chance of each pure profile of the first k opponents.
            chances = [np.ones(1)]
            for other in opponents[:-1]:
                chances.append(np.outer(chances[-1], shares[self.spans[other]]).ravel())
            for other, earlier in zip(opponents[::-1], chances[::-1], strict=False):
                # The axes are for the player, the earlier opponents together, and this opponent.
                table = table.reshape(self.sizes[player], len(earlier), -1)
                slopes[self.spans[player], self.spans[other]] += earlier @ table
                table = table @ shares[self.spans[other]]
            earned[self.spans[player]] += table[:, 0]
        return earned, slopes
