"""The conditions for an equilibrium with a given support, in floats and exactly."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array, Exact, over_common_denominator
from gamelcp.games.form import Kept
from gamelcp.games.mixes import Mix
from gamelcp.multiplayer.forms import ManyPlayers


class Enclosed(NamedTuple):
    """An equilibrium lies within `radius` of the profile in each probability, if that is proved."""

    profile: tuple[Mix, ...]
    radius: Fraction | None = Fraction(0)


class Payoffs:
    """Each player's, with an axis for their strategy and then one for each player.

    Their own second axis has length 1. `floats` are `integers` over `scales`, from -1/2 to 0.
    """

    def __init__(self, game: ManyPlayers) -> None:
        self.shape = game.shape
        self.integers: list[Array] = []
        self.scales: list[int] = []
        self.floats: list[Array] = []
        for player in range(len(game.players)):
            table = game.table(player).scaled[0].astype(object)
            table = table - table.max(axis=0)
            shape = [1 if other == player else count for other, count in enumerate(game.shape)]
            self.integers.append(table.reshape(len(table), *shape))
            self.scales.append(-2 * table.min() or 1)
            self.floats.append((self.integers[-1] / self.scales[-1]).astype(float))
        self.owners = np.repeat(np.arange(len(game.shape)), game.shape)
        self.offsets = [0, *accumulate(game.shape)]


class Support:
    """Each strategy of the game has a row: its gain over its player's first one in the support."""

    def __init__(self, payoffs: Payoffs, strategies: Kept) -> None:
        self.payoffs, self.strategies = payoffs, strategies
        self.sizes = tuple(map(len, strategies))
        rows = [
            [start + own for own in each]
            for start, each in zip(payoffs.offsets, strategies, strict=False)
        ]
        self.equations = np.array([row for own in rows for row in own[1:]], np.int64)
        self.is_played = np.zeros(len(payoffs.owners), bool)
        self.is_played[[row for own in rows for row in own]] = True

    @property
    def mixers(self) -> list[int]:
        return [player for player, size in enumerate(self.sizes) if size > 1]

    def _gains(self, tables: Sequence[Array]) -> Array:
        gains = np.empty((len(self.is_played), *self.sizes), tables[0].dtype)
        for player, table in enumerate(tables):
            for other, own in enumerate(self.strategies):
                table = table if other == player else table.take(own, other + 1)
            gains[slice(*self.payoffs.offsets[player : player + 2])] = (
                table - table[self.strategies[player][0]]
            )
        return gains

    @cached_property
    def floats(self) -> Array:
        """By row and pure profile of the support."""
        return self._gains(self.payoffs.floats)

    @cached_property
    def integers(self) -> Array:
        return self._gains(self.payoffs.integers)

    def gains_at(self, mixes: Sequence[Sequence[Exact]]) -> list[Fraction]:
        """Exactly, on the scale of `floats`. The mixes are over the support."""
        values, denominator = self.integers, 1
        for mix in reversed(mixes):
            weights, scale = over_common_denominator(mix)
            values, denominator = values @ np.array(weights, object), denominator * scale
        scales = (self.payoffs.scales[owner] * denominator for owner in self.payoffs.owners)
        return list(map(Fraction, values, scales))

    def profile(self, mixes: Sequence[Sequence[Exact]]) -> tuple[Mix, ...]:
        each = zip(self.strategies, mixes, self.payoffs.shape, strict=True)
        return tuple(
            Mix.on(own, over_common_denominator(mix)[0], count) for own, mix, count in each
        )

    def is_equilibrium(self, mixes: Sequence[Sequence[Exact]]) -> bool:
        """With all of the support's strategies tied, whether or not they are played."""
        gains = self.gains_at(mixes)
        return (
            max(gains) <= 0
            and not any(gains[row] for row in self.equations)
            and min(map(min, mixes)) >= 0
        )

    def has_a_dominated_strategy(self) -> bool:
        """Weak dominance is enough, since every profile of the support is played."""
        table, owners = self.integers.reshape(len(self.is_played), -1), self.payoffs.owners
        leads = (
            table[owners == owners[row]] - table[row] for row in np.flatnonzero(self.is_played)
        )
        return any(((own >= 0).all(axis=1) & (own > 0).any(axis=1)).any() for own in leads)
