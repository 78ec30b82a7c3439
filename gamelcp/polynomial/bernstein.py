"""This lays out a support's gains in floats, as the kernel for subdivision takes them.

A strategy's gain is what it earns over its player's first strategy in the support. It is a mean of
its values in the columns of the player's table, weighted by their chances. Those values are called
its Bernstein coefficients. A column has a make-up of each player: how many of the individuals for
whom that player stands use each strategy.

The kernel wants the same columns for everyone. But a player's own table leaves out the one who
earns. So it is rewritten with one more such individual, who makes no difference. This is called
raising the degree. For example, the payoffs (0, 6) against one other, who plays x or y, become
(0, 3, 6) against two, of whom one is picked at random. A single player needs only copies.

The kernel's error bounds need every value to be within 1 of zero. So each player's payoffs are
divided by twice their largest shortfall from a best reply. `budget` holds the time limit.
"""

from functools import cache, lru_cache
from itertools import accumulate, permutations
from math import prod

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.losses import unit_losses
from gamelcp.kernels.cell_layout import Layout
from gamelcp.polynomial.earnings import Earnings, Support, positions_within

# A support has at most this many coefficients, and its linear program takes at most about this many
# operations. So a step on it takes under a second.
_MOST_COEFFICIENTS, _MOST_OPERATIONS = 5_000_000, 10**9
# `magnified` changes a unit that is this many times too large. It is a rule of thumb.
_DWARFED = 1000


class Coefficients:
    """This holds a game's payoffs in floats, and picks out those of one support at a time."""

    def __init__(self, earnings: Earnings, budget: Budget) -> None:
        self._earnings, players = earnings, earnings.players
        # Everyone else meets all of a player's individuals. One population has no one else.
        self._axes = [earnings.make_ups((other + 1) % len(players), other) for other in players]
        self._exact, floats, strides = [], [], []
        for player in players:
            table = self._raised(player)
            self._exact.append(table.reshape(len(table), -1))
            (losses,), _ = unit_losses([Matrix(self._exact[-1])], budget)
            floats.append(losses / 2)
            steps = [prod(table.shape[axis + 2 :]) for axis in players]
            strides.append(np.where(np.equal(table.shape[1:], 1), 0, steps))
        self._strides = np.transpose(strides)
        self._floats = np.concatenate([table.ravel() for table in floats])
        widths = np.repeat([table.shape[1] for table in floats], list(map(len, floats)))
        self._row_starts = np.cumsum(widths) - widths
        self.owners = np.repeat(players, list(map(len, floats)))
        self._within, self.layout = cache(self._positions), cache(self._layout)

    def _raised(self, player: int) -> Array:
        """Return a player's whole payoffs, with an axis for their strategy and one for each player.

        Their own axis has the length 1 if they are a single player.
        """
        earnings = self._earnings
        numerators, _ = earnings.game.table(player).scaled
        shape = [len(earnings.make_ups(player, other)) for other in earnings.players]
        table, met = numerators.reshape(-1, *shape), earnings.make_ups(player, player)
        if len(met) in (1, len(self._axes[player])):
            return table
        places = {tuple(counts): place for place, counts in enumerate(met.tolist())}
        by_make_up, raised = np.moveaxis(table.astype(object), player + 1, 0), []
        for counts in self._axes[player].tolist():
            total = 0
            for strategy, count in enumerate(counts):
                fewer = (*counts[:strategy], count - 1, *counts[strategy + 1 :])
                if count:
                    total += count * by_make_up[places[fewer]]
            raised.append(total)
        return np.moveaxis(np.array(raised), 0, player + 1)

    def _positions(self, player: int, played: tuple[int, ...]) -> Array:
        return positions_within(self._axes[player], played)

    def is_too_large(self, support: Support) -> bool:
        columns = prod(len(self._within(*pair)) for pair in enumerate(support))
        conditions = sum(len(played) ** 2 for played in support)
        is_too_slow = columns * conditions**2 > _MOST_OPERATIONS
        return is_too_slow or columns * self._earnings.count > _MOST_COEFFICIENTS

    def _columns(self, support: Support) -> Array:
        """Return, by the support's column and by player, the column in that player's table."""
        positions = np.concatenate([self._within(*pair) for pair in enumerate(support)])
        columns: Array = positions[self.layout(tuple(map(len, support))).digits] @ self._strides
        return columns

    def gains(self, support: Support) -> Array:
        """Return the gains by column and by strategy. Each is within 3 round-offs of the truth."""
        earned = self._floats[self._columns(support)[:, self.owners] + self._row_starts]
        firsts = np.add(self._earnings.offsets, [played[0] for played in support])
        gains: Array = earned - earned[:, firsts[self.owners]]
        return gains

    def magnified(self, support: Support) -> Array | None:
        """Return `gains` in smaller units, if a penalty outside the support dwarfs those within it.

        With a penalty of 10^20, gains near 1 would be lost in the allowance for round-off. An
        unplayed strategy whose gain does not fit the new unit is given -1 throughout, so it never
        seems to beat a played one. That can only make the search drop fewer cells, which is safe.
        """
        gains, columns, is_changed = self.gains(support), self._columns(support), False
        for player, played in enumerate(support):
            offset = self._earnings.offsets[player]
            if _DWARFED * abs(gains[:, np.add(played, offset)]).max() >= 1:
                continue
            table = self._exact[player][:, columns[:, player]].astype(object)
            exact = table - table[played[0]]
            if widest := 2 * abs(exact[list(played)]).max():
                is_changed = True
                for number, row in enumerate(exact, offset):
                    gains[:, number] = row / widest if abs(row).max() <= widest else -1
        return gains if is_changed else None

    def _layout(self, sizes: tuple[int, ...]) -> Layout:
        """Lay out any support of these sizes. Each search fills in `owners` and `is_played`."""
        # The make-ups of any so many strategies come in the same order, so the first ones will do.
        by_player = [
            self._axes[player][self._within(player, tuple(range(size))), :size]
            for player, size in enumerate(sizes)
        ]
        lengths, widest = list(map(len, by_player)), max(sizes)
        firsts = [0, *accumulate(lengths)]
        counts = np.zeros((firsts[-1], widest), np.int64)
        moves = np.zeros((firsts[-1], widest, widest), np.int64)
        for player, (make_ups, size) in enumerate(zip(by_player, sizes, strict=True)):
            rows = slice(firsts[player], firsts[player + 1])
            counts[rows, :size] = make_ups
            moves[rows, :size, :size] = _moves(make_ups) * prod(lengths[player + 1 :])
        digits = np.indices(lengths).reshape(len(sizes), -1).T + firsts[:-1]
        return Layout(
            starts=np.array([0, *accumulate(sizes)]),
            digits=np.ascontiguousarray(digits),
            counts=counts,
            moves=moves,
            is_single=np.array(
                [not self._earnings.make_ups(at, at).any() for at in range(len(sizes))]
            ),
            degree=int(counts.max()),
            owners=np.empty(0, np.int64),
            is_played=np.empty(0, bool),
        )


@lru_cache(1024)
def pure_corners(sizes: tuple[int, ...]) -> Array:
    """Return each player's pure strategies in turn, as mixes that are padded to one length."""
    return np.vstack([np.eye(size, max(sizes)) for size in sizes])


def _moves(make_ups: Array) -> Array:
    """Return the change in a make-up's position when one individual goes from i to j."""
    places = {tuple(counts): place for place, counts in enumerate(make_ups.tolist())}
    size = make_ups.shape[1]
    moves = np.zeros((len(places), size, size), np.int64)
    for counts, place in places.items():
        for old, new in permutations(range(size), 2):
            if counts[old]:
                moved = list(counts)
                moved[old] -= 1
                moved[new] += 1
                moves[place, old, new] = places[tuple(moved)] - place
    return moves
