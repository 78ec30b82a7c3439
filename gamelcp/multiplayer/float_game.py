"""A game of any number of players in floats, for the models of behaviour."""

from itertools import accumulate, pairwise

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, decimal_text
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.games.form import GameForm
from gamelcp.games.losses import unit_losses
from gamelcp.multiplayer.forms import PolymatrixGame

# Payoff differences must lie between the inverse of this and this, so that products are floats.
_WIDEST = 10**150


class FloatGame:
    """Its payoffs are the `unit_losses`. All the players' strategies are numbered in turn."""

    def __init__(self, game: GameForm, budget: Budget) -> None:
        self.sizes = [len(labels) for labels in game.labels]
        self.spans = [slice(*ends) for ends in pairwise([0, *accumulate(self.sizes)])]
        self.starts = [span.start for span in self.spans]
        self.owners = np.repeat(np.arange(len(self.sizes)), self.sizes)
        links: list[tuple[int, tuple[int, ...], Matrix]]
        if isinstance(game, PolymatrixGame):
            links = [(i, (j,), table) for i, j, table in game.links]
        else:
            links = [(i, game.opponents(i), game.table(i)) for i in range(len(self.sizes))]
        tables, self._unit = unit_losses([table for _, _, table in links], budget)
        self._links = [
            (player, others, table)
            for (player, others, _), table in zip(links, tables, strict=True)
        ]
        # For each player, the smallest loss. It is 1 if all that player's strategies are alike.
        self.narrowest = np.ones(len(self.sizes))
        for player, _, table in self._links:
            least = -table.max(where=table < 0, initial=-1)
            self.narrowest[player] = min(self.narrowest[player], least)

    @property
    def scale(self) -> float:
        """The unit of its payoffs. A game that floats cannot hold is refused here."""
        if not 1 / _WIDEST < self._unit < _WIDEST:
            raise InputError(
                f"payoffs that differ by {decimal_text(self._unit)} are outside the range of the "
                "floats that this model works in: rescale them, or use a smaller penalty"
            )
        return float(self._unit)

    def uniform(self) -> Array:
        return np.asarray(1 / np.repeat(self.sizes, self.sizes))

    def by_player(self, combine: np.ufunc, values: Array) -> Array:
        """In each strategy's place along the last axis, its player's sum or maximum."""
        return np.asarray(combine.reduceat(values, self.starts, axis=-1)[..., self.owners])

    def earnings(self, profiles: Array) -> Array:
        """What each strategy earns against each row of probabilities."""
        earned = np.zeros(profiles.shape)
        for player, others, table in self._links:
            weights = profiles[:, self.spans[others[0]]]
            for other in others[1:]:
                products = weights[:, :, np.newaxis] * profiles[:, np.newaxis, self.spans[other]]
                weights = products.reshape(len(profiles), -1)
            earned[:, self.spans[player]] += weights @ table.T
        return earned

    @property
    def payoff_count(self) -> int:
        return sum(table.size for _, _, table in self._links)

    def slopes(self, shares: Array) -> tuple[Array, Array]:
        """What each strategy earns, and how that changes with each probability."""
        earned, slopes = np.zeros(len(shares)), np.zeros((len(shares),) * 2)
        for player, others, table in self._links:
            weights = [np.ones(1)]
            for other in others[:-1]:
                weights.append(np.outer(weights[-1], shares[self.spans[other]]).ravel())
            for other, before in zip(others[::-1], weights[::-1], strict=False):
                table = table.reshape(self.sizes[player], len(before), -1)
                slopes[self.spans[player], self.spans[other]] += before @ table
                table = table @ shares[self.spans[other]]
            earned[self.spans[player]] += table[:, 0]
        return earned, slopes
