"""This sets up the conditions for an equilibrium on a support, both in floats and exactly.

A support says which strategies each player uses. A strategy's gain is what it earns, less what its
player's first strategy in the support earns. Mixes on the support are an equilibrium if the gain is
zero for every strategy in the support, and is not positive for any other. A gain is linear in each
opponent's mix, so it is known from its values at the support's pure profiles.

The floats serve a search that halves the support's mixes into regions, and drops those that are
proved to hold no equilibrium. Its error bounds need every value to be within 1 of zero. So each
player's payoffs are divided by a unit, which is twice their largest shortfall from a best reply.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
On the full support, volunteering gains 1/2 if both of the others abstain, and -1/2 otherwise. If
they each volunteer with probability 1/2, it gains -1/4, so that is no equilibrium.
"""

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
# `Support.magnify` changes a unit that is this many times too large. It is a rule of thumb.
_DWARFED = 1000


class Enclosed(NamedTuple):
    """An equilibrium lies within `radius` of the profile, in each probability.

    The radius is 0 if the profile is exact, and None if nothing is proved.
    """

    profile: tuple[Mix, ...]
    radius: Fraction | None = Fraction(0)


class Payoffs:
    """This holds the players' payoffs in the shape that every `Support` of a game needs.

    A player's array has an axis for their own strategy, and then one for each player in turn. Among
    the latter, the player's own has length 1. `exact` has the payoffs. `floats` has each less the
    best reply's, from -1/2 to 0, in the player's own unit from `units`.

    All the players' strategies are also numbered in turn. Player p's start at `offsets[p]`, and
    strategy s belongs to `owners[s]`.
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
    """This holds the gains on one support, with a row for each strategy of the game.

    `strategies` lists those that each player uses, and `sizes` counts them. `is_played` marks their
    rows. `equations` lists those rows but each player's first, whose gain is always zero.
    """

    def __init__(self, payoffs: Payoffs, strategies: Kept) -> None:
        self.payoffs, self.strategies, self._units = payoffs, strategies, list(payoffs.units)
        self.sizes = tuple(map(len, strategies))
        self.is_played = np.zeros(len(payoffs.owners), bool)
        played_rows, equations = [], []
        for offset, played in zip(payoffs.offsets, strategies, strict=False):
            rows = [offset + strategy for strategy in played]
            played_rows += rows
            equations += rows[1:]
        self.is_played[played_rows] = True
        self.equations = np.array(equations, np.int64)

    @property
    def mixers(self) -> list[int]:
        """These are the players who use more than one strategy."""
        return [player for player, size in enumerate(self.sizes) if size > 1]

    @property
    def is_too_large(self) -> bool:
        """This is true if the table of gains is past the limit, so that it cannot be solved."""
        return len(self.is_played) * prod(self.sizes) > _MOST_GAINS

    @property
    def is_plainly_singular(self) -> bool:
        """This is true if a quick test shows that the equations' Jacobian is always singular.

        That is so if one player has more unknowns than all the others together, or uses two
        strategies that earn the same all over the support.

        An equation involves only the other players' unknowns. So in the first case that player's
        equations outnumber the unknowns in them. In the second, an equation is 0 or a repeat.
        """
        unknowns = [size - 1 for size in self.sizes]
        if 2 * max(unknowns) > sum(unknowns):
            return True
        return any(
            len({tuple(gains[strategy].flat) for strategy in played}) < len(played)
            for (gains, _), played in zip(self._whole_gains, self.strategies, strict=True)
        )

    def _against_the_support(self, player: int, table: Array) -> Array:
        """Return the part of a player's array in which the opponents keep to the support."""
        for other, played in enumerate(self.strategies):
            if other != player:
                table = table.take(played, other + 1)
        return table

    def _stacked(self, gains: Sequence[Array]) -> Array:
        """Join the players' gains into one array, indexed by row and then by pure profile."""
        rows = np.empty((len(self.is_played), *self.sizes), gains[0].dtype)
        for player, table in enumerate(gains):
            rows[slice(*self.payoffs.offsets[player : player + 2])] = table
        return rows

    @cached_property
    def floats(self) -> Array:
        """These are the gains in floats, within 1 of zero and within 3 round-offs of the truth."""
        tables = starmap(self._against_the_support, enumerate(self.payoffs.floats))
        pairs = zip(tables, self.strategies, strict=True)
        return self._stacked([table - table[played[0]] for table, played in pairs])

    @cached_property
    def _whole_gains(self) -> list[tuple[Array, int]]:
        """For each player, this has the exact gains as integers, and their denominator."""
        by_player = []
        for player, table in enumerate(self.payoffs.exact):
            block = self._against_the_support(player, table)
            numerators, denominator = Matrix(block.reshape(len(block), -1)).scaled
            gains = (numerators - numerators[self.strategies[player][0]]).astype(object)
            by_player.append((gains.reshape(block.shape), denominator))
        return by_player

    @cached_property
    def integers(self) -> Array:
        """These are the exact gains, laid out as `floats` but with another unit for each player."""
        return self._stacked([gains for gains, _ in self._whole_gains])

    def magnify(self) -> bool:
        """Give `floats` a smaller unit where a penalty outside the support dwarfs the gains in it.

        With a penalty of 10^20, gains near 1 would otherwise be lost in the allowance for
        round-off. An unplayed strategy whose gain does not fit the new unit is given -1 throughout,
        so it never seems to beat a played one. That can only make the search drop fewer regions,
        which is safe. Return whether anything changed.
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
        """Return each row's exact gain at these mixes on the support, in the units of `floats`."""
        whole_mixes, by_row = list(map(over_common_denominator, mixes)), []
        for player, (gains, denominator) in enumerate(self._whole_gains):
            # Each product averages over the last axis that is left.
            for other in reversed(range(len(mixes))):
                weights, scale = ([1], 1) if other == player else whole_mixes[other]
                gains, denominator = gains @ np.array(weights, object), denominator * scale
            unit = self._units[player]
            by_row += [
                Fraction(gain * unit.denominator, denominator * unit.numerator) for gain in gains
            ]
        return by_row

    @cached_property
    def steepest(self) -> list[Fraction]:
        """For each row, this is its gain's largest size at a pure profile, in units of `floats`."""
        return [
            Fraction(abs(row).max(), denominator) / unit
            for (gains, denominator), unit in zip(self._whole_gains, self._units, strict=True)
            for row in gains
        ]

    def profile(self, mixes: Sequence[Sequence[Exact]]) -> tuple[Mix, ...]:
        """Turn mixes on the support into mixes on all the game's strategies."""
        profile = []
        for played, mix, count in zip(self.strategies, mixes, self.payoffs.shape, strict=True):
            weights, _ = over_common_denominator(mix)
            profile.append(Mix.on(played, weights, count))
        return tuple(profile)

    def is_equilibrium(self, mixes: Sequence[Sequence[Exact]]) -> bool:
        """Tell whether the mixes are an equilibrium in which all the support's strategies tie.

        Some of those strategies may have probability 0.
        """
        gains = self.gains_at(mixes)
        return (
            max(gains) <= 0
            and not any(gains[row] for row in self.equations)
            and min(map(min, mixes)) >= 0
        )

    def has_a_dominated_strategy(self) -> bool:
        """Tell whether a strategy in the support is weakly dominated against the support.

        That rules the support out, since each of its pure profiles has a positive probability.
        """
        for (gains, _), played in zip(self._whole_gains, self.strategies, strict=True):
            table = gains.reshape(len(gains), -1)
            for strategy in played:
                leads = table - table[strategy]
                if ((leads >= 0).all(axis=1) & (leads > 0).any(axis=1)).any():
                    return True
        return False
