"""The extreme equilibria of a stack of games, as parallel arrays."""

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
    """Where each group begins, for groups of these sizes laid end to end."""
    starts: Array = np.cumsum(counts) - counts
    return starts


def in_listed_order(found: BatchEquilibria) -> Array:
    """The rows game by game, and within a game in the order of `Extreme.rank`."""
    sizes, ranks = _sizes_and_ranks(int(found.best_replies.max(initial=0)).bit_length())
    keys, sets = found.game * (2 * sizes[-1] + 1) + sizes[found.played].sum(axis=1), len(sizes)
    worse_replies = sets - 1 - found.best_replies
    digits = [*ranks[found.played].T, *worse_replies.T[::-1]]
    if int(keys.max(initial=0) + 1) * sets ** len(digits) > np.iinfo(np.int64).max:
        return np.lexsort([*digits[::-1], keys])
    # Where it fits, sorting one number is much quicker than sorting by each digit in turn.
    for digit in digits:
        keys = keys * sets + digit
    return np.argsort(keys)


@cache
def _sizes_and_ranks(strategies: int) -> tuple[Array, Array]:
    """For each set of strategies, its size and its place in dictionary order."""
    masks = range(1 << strategies)
    return np.array([mask.bit_count() for mask in masks]), np.argsort(sorted(masks, key=members))


def component_numbers(found: BatchEquilibria, counts: Array) -> Array:
    """Number each game's components from 0. `counts` are the games' numbers of equilibria.

    Two equilibria are linked if each plays only best replies of the other. Every one takes the
    least position among those linked to it, until none changes.
    """
    played, best, every = found.played, found.best_replies, np.arange(len(found.game))
    first = np.repeat(starts_of(counts), counts)
    tied = np.flatnonzero((played != best).any(axis=1))
    sizes, root = np.repeat(counts, counts), every.copy()
    # Whole games at a time, with about a million pairs among them, which bounds the memory.
    batch = np.cumsum(np.where(first == every, sizes**2, 0))[tied] >> 20
    for some in np.split(tied, np.flatnonzero(np.diff(batch)) + 1):
        rivals = sizes[some]
        a = np.repeat(some, rivals)
        b = first[a] + np.arange(len(a)) - np.repeat(starts_of(rivals), rivals)
        linked = ~((played[a] & ~best[b]) | (played[b] & ~best[a])).any(axis=1)
        a, b = a[linked], b[linked]
        while (root[b] < root[a]).any():
            np.minimum.at(root, a, root[b])
    numbers = np.cumsum(root == every)
    components: Array = numbers[root] - numbers[first]
    return components
