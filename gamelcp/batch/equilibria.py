"""This module holds the extreme equilibria of a stack of games as parallel arrays, and sorts them.

A stack is many games of one shape, which are solved together. An extreme equilibrium is a corner of
a convex set of equilibria, or an isolated one. A set of strategies is held as the bits of an
integer, so 0b01 is strategy 0 alone, and 0b11 is strategies 0 and 1.

For example, stack the symmetric games [[1, 0], [0, 1]] and [[0, 0], [0, 0]]. The first has three
separate equilibria. In the second every mix is one, so its two corners are in the same connected
component. In their listed order, the rows are:

    game    played    best_replies    shares        component
    0       0b01      0b01            (1, 0)        0
    0       0b10      0b10            (0, 1)        1
    0       0b11      0b11            (0.5, 0.5)    2
    1       0b01      0b11            (1, 0)        0
    1       0b10      0b11            (0, 1)        0
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.numbers import Array


class BatchEquilibria(NamedTuple):
    """Each array has a row for each equilibrium. `game` is its game's position in the stack.

    `played` and `best_replies` have a column for each player, holding a set of that player's
    strategies as the bits of an integer. `shares` are those of each player in turn, `payoffs` has a
    column for each player, and `error` bounds how far a share is from the exact one.
    """

    game: Array
    played: Array
    best_replies: Array
    shares: Array
    payoffs: Array
    error: Array

    def take(self, rows: Array) -> "BatchEquilibria":
        return BatchEquilibria(*(column[rows] for column in self))


def starts_of(counts: Array) -> Array:
    """Return where each group begins, if groups of these sizes are laid end to end."""
    starts: Array = np.cumsum(counts) - counts
    return starts


def in_listed_order(found: BatchEquilibria) -> Array:
    """Return the rows' numbers game by game, and within a game as the exact solvers list them.

    That order, `Extreme.rank`, puts the fewest strategies first. Then it goes by each player's
    support, and then by the sets of worse replies, read as integers, with the last player's
    counting most.
    """
    # Every played strategy is a best reply, so no set uses a higher bit than these do.
    strategies = int(found.best_replies.max(initial=0)).bit_length()
    sizes, ranks = _sizes_and_ranks(strategies)
    set_count = len(sizes)
    # No more than this are played in all, so these keys sort by game first.
    players = found.played.shape[1]
    keys = found.game * (players * strategies + 1) + sizes[found.played].sum(axis=1)
    # Subtracting from the set of all strategies gives the complement.
    worse_replies = set_count - 1 - found.best_replies
    digits = [*ranks[found.played].T, *worse_replies.T[::-1]]
    # Each digit is below `set_count`. If key and digits would overflow one integer, sort by each.
    if int(keys.max(initial=0) + 1) * set_count ** len(digits) > np.iinfo(np.int64).max:
        return np.lexsort([*digits[::-1], keys])
    # Where it fits, sorting one number is much quicker than sorting by each digit in turn.
    for digit in digits:
        keys = keys * set_count + digit
    # Only three players can have two equilibria with the same key, and those are in order already.
    return np.argsort(keys, kind="stable" if players > 2 else None)


@cache
def _sizes_and_ranks(strategies: int) -> tuple[Array, Array]:
    """Return, by bit mask, the size of each set of strategies and its place in dictionary order."""
    masks = range(1 << strategies)
    # The argsort inverts the sorted list, so that it maps a set to its place.
    return np.array([mask.bit_count() for mask in masks]), np.argsort(sorted(masks, key=members))


def component_numbers(found: BatchEquilibria, counts: Array) -> Array:
    """Number each game's components, its connected sets of equilibria, from 0.

    The rows are in order of game, and `counts` are the games' numbers of equilibria. Two equilibria
    are linked if all that each plays is a best reply at the other too. Payoffs are linear in the
    opponent's mix, so the whole segment between them then consists of equilibria. Conversely, a
    component is made of convex sets that meet at corners, and the corners of each are all linked.

    Each row takes as its `root` the least one among those linked to it, until none changes. A
    component's root is then its first row.
    """
    played, best, rows = found.played, found.best_replies, np.arange(len(found.game))
    game_start, game_size = np.repeat(starts_of(counts), counts), np.repeat(counts, counts)
    root = rows.copy()
    # Only an equilibrium with an unplayed best reply can be linked to another.
    tied = np.flatnonzero((played != best).any(axis=1))
    # Taking whole games in groups with about a million (2^20) pairs bounds the memory.
    group = np.cumsum(np.where(game_start == rows, game_size**2, 0))[tied] >> 20
    for group_rows in np.split(tied, np.flatnonzero(np.diff(group)) + 1):
        # Pair each of these rows with every row of the same game.
        sizes = game_size[group_rows]
        one = np.repeat(group_rows, sizes)
        other = game_start[one] + np.arange(len(one)) - np.repeat(starts_of(sizes), sizes)
        linked = ~((played[one] & ~best[other]) | (played[other] & ~best[one])).any(axis=1)
        one, other = one[linked], other[linked]
        while (root[other] < root[one]).any():
            np.minimum.at(root, one, root[other])
    # Count the roots in order, and start again from 0 at each game, whose first row is a root.
    roots_so_far = np.cumsum(root == rows)
    components: Array = roots_so_far[root] - roots_so_far[game_start]
    return components
