"""A structure has points, and coloured links among them. A symmetry keeps every link and colour.

In a game the points are the strategies and the players. A link is a cell of a payoff table: it
joins one player's strategy to the others' choices, and its colour stands for the payoff. Each
member of a link has a role, which tells the one who earns from those who are met.

Colour refinement is from B. Weisfeiler and A. Leman, 1968. Each point's colour is mixed with those
of its links and their members, again and again, until no more points are told apart. A symmetry can
take a point only to one that ends with the same colour.

For example, take the links 0-1, 1-2 and 2-3, all alike. One round tells the ends from the middle,
and a second adds nothing. If point 0 is then given a colour of its own, all four are told apart.

Colours are 64-bit hashes. If two should collide, the search only takes longer, since a symmetry
keeps hashes however they collide. A symmetry is always proved by comparing the links themselves.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

# Multiplying by a large odd number, and folding the high bits down, scrambles 64 bits. This one is
# 2^64 over the golden ratio.
_ODD, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)


class Links(NamedTuple):
    """Each row of `members` is a link, with a whole number in `colours`.

    `roles` has a whole number for each member, or one row that serves for all. The order of a
    link's members does not matter.
    """

    members: Array
    roles: Array
    colours: Array


def scrambled(numbers: Array) -> Array:
    """Return a hash of each whole number. Different numbers get different ones."""
    hashes = numbers.astype(np.uint64)
    hashes += _ODD
    for _ in range(2):
        hashes *= _ODD
        hashes ^= hashes >> _HALF
    return hashes


class Structure:
    """This has `size` points, numbered from 0. A symmetry keeps each set of `links` apart."""

    def __init__(self, size: int, links: Sequence[Links]) -> None:
        self.size = size
        self._links = [
            Links(members, np.broadcast_to(roles, members.shape), colours)
            for members, roles, colours in links
            if len(colours)
        ]
        # A role's hash is made odd, so that multiplying by it loses nothing.
        self._hashed = [
            Links(members, scrambled(roles) | np.uint64(1), scrambled(scrambled(colours) + number))
            for number, (members, roles, colours) in enumerate(self._links)
        ]

    def refined(self, colours: Array, budget: Budget) -> Array:
        """Return the colours once refinement tells no more points apart."""
        colours, count = scrambled(colours), len(set(colours.tolist()))
        while count < self.size:
            sums = colours.copy()
            for members, roles, link_colours in self._hashed:
                budget.check()
                # Sums do not depend on the order of their terms. They wrap round at 2^64.
                links = scrambled(link_colours + np.einsum("ij,ij->i", colours[members], roles))
                np.add.at(sums, members.ravel(), (links[:, np.newaxis] * roles).ravel())
                budget.work += members.size
            colours = scrambled(sums)
            count, before = len(set(colours.tolist())), count
            if count <= before:
                break
        return colours

    def is_kept_by(self, permutation: Array) -> bool:
        """Say whether taking each point i to `permutation[i]` gives the same links, exactly."""
        is_moved = permutation != np.arange(self.size)
        for members, roles, colours in self._links:
            # The other links stay as they are.
            moved = is_moved[members].any(axis=1)
            members, roles, colours = members[moved], roles[moved], colours[moved]
            before = _in_order(members + self.size * roles, colours)
            after = _in_order(permutation[members] + self.size * roles, colours)
            if not np.array_equal(before, after):
                return False
        return True


def _in_order(members: Array, colours: Array) -> Array:
    """Return a row for each link, sorted so that equal sets of links give equal arrays."""
    rows = np.column_stack([np.sort(members, axis=1), colours])
    return np.asarray(rows[np.lexsort(rows.T)])
