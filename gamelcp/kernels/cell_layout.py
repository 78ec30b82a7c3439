"""This says how a cell of `subdivision.py` is laid out. It does not load Numba.

The header of that file defines a cell, its corners, its make-ups and its vertices.
"""

from typing import NamedTuple

from gamelcp.arithmetic.numbers import Array


class Layout(NamedTuple):
    """A layout numbers a support's corners player by player, and likewise its make-ups.

    Attributes:
        starts: Each player's first corner, and then the total.
        digits: By vertex and by player, the number of the make-up.
        counts: By make-up, how many individuals are at each of its player's corners.
        moves: By make-up, the change in a vertex's number if one of those goes from corner i to j.
        is_single: By player, whether they are one individual, whose own mix does not change a gain.
        degree: The most individuals in any make-up.
        owners: By strategy, its player.
        is_played: By strategy, whether it is in the support.
    """

    starts: Array
    digits: Array
    counts: Array
    moves: Array
    is_single: Array
    degree: int
    owners: Array
    is_played: Array
