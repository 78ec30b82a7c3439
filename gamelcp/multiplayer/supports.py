"""The conditions for an equilibrium with a given support, in floats and exactly."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, starmap
from math import prod
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Exact, over_common_denominator
from gamelcp.budget import Budget
from gamelcp.games.form import Kept
from gamelcp.games.losses import unit_losses
from gamelcp.games.mixes import Mix
from gamelcp.multiplayer.forms import ManyPlayers

# A support's table of gains has at most this many entries, and a step on it takes under a second.
_MOST_GAINS = 5_000_000
# Gains this many times smaller than their unit get a unit of their own.
_DWARFED = 1000


class Enclosed(NamedTuple):
    """An equilibrium lies within `radius` of the profile in each probability, if that is proved."""

    profile: tuple[Mix, ...]
    radius: Fraction | None = Fraction(0)


class Payoffs:
    """Each player's, with an axis for their strategy and then one for each player.

    Their own second axis has length 1. `floats` are the losses against a best reply, from -1/2 to
    0, in the player's own unit from `units`.
    """

    def __init__(self, game: ManyPlayers, budget: Budget) -> None:
        self.shape = game.shape
        self.exact: list[Array] = []
        self.units: list[Fraction] = []
        self.floats: list[Array] = []
        for player in range(len(game.players)):
            table = game.table(player)
            (losses,), widest = unit_losses([table], budget)
            shape = [1 if other == player else count for other, count in enumerate(game.shape)]
            self.exact.append(table.exact.reshape(len(table), *shape))
            self.units.append(2 * widest)
            self.floats.append(losses.reshape(len(table), *shape) / 2)
        self.owners = np.repeat(np.arange(len(game.shape)), game.shape)
        self.offsets = [0, *accumulate(game.shape)]


class Support:
    """Each strategy of the game has a row: its gain over its player's first one in the support."""

    def __init__(self, payoffs: Payoffs, strategies: Kept) -> None:
        self.payoffs, self.strategies, self._units = payoffs, strategies, list(payoffs.units)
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

    @property
    def is_too_large(self) -> bool:
        """Whether its table of gains is past the limit, so that it cannot be settled."""
        return len(self.is_played) * prod(self.sizes) > _MOST_GAINS

    @property
    def is_plainly_singular(self) -> bool:
        """Whether a player has more unknowns than all the others, or has two equal strategies."""
        unknowns = [size - 1 for size in self.sizes]
        if 2 * max(unknowns) > sum(unknowns):
            return True
        return any(
            len({tuple(gains[strategy].flat) for strategy in played}) < len(played)
            for (gains, _), played in zip(self._whole_gains, self.strategies, strict=True)
        )

    def _against_the_support(self, player: int, table: Array) -> Array:
        for other, played in enumerate(self.strategies):
            if other != player:
                table = table.take(played, other + 1)
        return table

    def _stacked(self, gains: Sequence[Array]) -> Array:
        """All the players' rows, by pure profile of the support."""
        rows = np.empty((len(self.is_played), *self.sizes), gains[0].dtype)
        for player, table in enumerate(gains):
            rows[slice(*self.payoffs.offsets[player : player + 2])] = table
        return rows

    @cached_property
    def floats(self) -> Array:
        """Within 1 of zero, and within 3 round-offs of the truth."""
        tables = starmap(self._against_the_support, enumerate(self.payoffs.floats))
        pairs = zip(tables, self.strategies, strict=True)
        return self._stacked([table - table[played[0]] for table, played in pairs])

    @cached_property
    def _whole_gains(self) -> list[tuple[Array, int]]:
        """For each player, the exact gains as integers and their denominator."""
        found = []
        for player, table in enumerate(self.payoffs.exact):
            block = self._against_the_support(player, table)
            numerators, denominator = Matrix(block.reshape(len(block), -1)).scaled
            gains = (numerators - numerators[self.strategies[player][0]]).astype(object)
            found.append((gains.reshape(block.shape), denominator))
        return found

    @cached_property
    def integers(self) -> Array:
        """As `floats`, but exact, and with another unit for each player."""
        return self._stacked([gains for gains, _ in self._whole_gains])

    def magnify(self) -> bool:
        """Give `floats` a smaller unit where a penalty outside the support dwarfs the gains in it.

        A rival whose gain then leaves the range is kept at -1, where it beats no one. So fewer
        cells are dropped, and never more. Returns whether anything changed.
        """
        changed = False
        for player in self.mixers:
            gains, denominator = self._whole_gains[player]
            widest = 2 * abs(gains[list(self.strategies[player])]).max()
            if 0 < _DWARFED * Fraction(widest, denominator) < self._units[player]:
                self._units[player], changed = Fraction(widest, denominator), True
                for row, table in enumerate(gains, self.payoffs.offsets[player]):
                    self.floats[row] = table / widest if abs(table).max() <= widest else -1
        return changed

    def gains_at(self, mixes: Sequence[Sequence[Exact]]) -> list[Fraction]:
        """Exactly, in the units of `floats`. The mixes are over the support."""
        whole_mixes, found = list(map(over_common_denominator, mixes)), []
        for player, (gains, denominator) in enumerate(self._whole_gains):
            for other in reversed(range(len(mixes))):
                weights, scale = ([1], 1) if other == player else whole_mixes[other]
                gains, denominator = gains @ np.array(weights, object), denominator * scale
            unit = self._units[player]
            found += [
                Fraction(gain * unit.denominator, denominator * unit.numerator) for gain in gains
            ]
        return found

    @cached_property
    def steepest(self) -> list[Fraction]:
        """For each row, the largest size of its gain at a pure profile, in the same units."""
        return [
            Fraction(abs(row).max(), denominator) / unit
            for (gains, denominator), unit in zip(self._whole_gains, self._units, strict=True)
            for row in gains
        ]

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
        for (gains, _), played in zip(self._whole_gains, self.strategies, strict=True):
            table = gains.reshape(len(gains), -1)
            for strategy in played:
                leads = table - table[strategy]
                if ((leads >= 0).all(axis=1) & (leads > 0).any(axis=1)).any():
                    return True
        return False
