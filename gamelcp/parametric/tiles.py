"""The box of parameters is cut into tiles, so that a polynomial is watched only where it matters.

Most polynomials that a solver depends on can change its answer in only a small part of the box. If
the solver can prove which tiles hold that part, their other roots need not be visited. Tiles are
closed, so a point on a wall lies in the tiles on both sides of it.

For example, with t from 0 to 1 and 4 tiles, let 8t^2 - 6t + 1 matter only in the first. Its root
1/4 is visited, and its root 1/2 is not.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, bounds_of
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rational_functions import Polynomial, irreducible_factors
from gamelcp.parametric.points import Line, Point

# A box has the lowest and the highest value of each parameter.
Box = Sequence[tuple[Fraction, Fraction]]

# With one range and with two, each has this many tiles. The numbers affect only the speed.
_TILES = {1: 512, 2: 128}


class Watched(NamedTuple):
    """An answer can change where this irreducible `curve` is 0, but only in the marked `tiles`."""

    curve: Polynomial
    tiles: Array


class Tiling:
    """This cuts each range of a box into `count` parts. An array of tiles has an axis for each."""

    def __init__(self, box: Box) -> None:
        self.box, self.count = box, _TILES[len(box)]
        self.shape = (self.count,) * len(box)

    def span(self, axis: int, place: Real) -> slice:
        """Return the positions along an axis of the tiles that may hold a value."""
        least, most = (self._scaled(axis, bound) for bound in bounds_of(place))
        return slice(max(math.ceil(least) - 1, 0), max(math.floor(most) + 1, 0))

    def tile_of(self, point: Point) -> tuple[int, ...]:
        """Return the position of one tile that holds a point of the box."""
        tile = []
        for axis in range(len(self.box)):
            place = point.coordinate(axis)
            while isinstance(place, AlgebraicNumber) and self._crosses_a_wall(axis, place):
                place.narrow()
            tile.append(min(math.floor(self._scaled(axis, bounds_of(place)[0])), self.count - 1))
        return tuple(tile)

    def _crosses_a_wall(self, axis: int, place: AlgebraicNumber) -> bool:
        least, most = (math.floor(self._scaled(axis, bound)) for bound in place.enclosure)
        return least != most

    def _scaled(self, axis: int, value: Fraction) -> Fraction:
        low, high = self.box[axis]
        return (value - low) * self.count / (high - low)

    def along(self, line: Line) -> Callable[[Array], Array]:
        """Return a function that takes tiles, and marks where along the line it meets one."""
        if len(self.box) == 1:
            return lambda tiles: tiles
        across = 1 - line.axis
        band = (slice(None),) * across + (self.span(across, line.fixed),)
        return lambda tiles: flattened(tiles[band], across)

    def everywhere(self, polynomials: Iterable[Polynomial]) -> list[Watched]:
        """Watch the factors of these polynomials in every tile."""
        tiles = np.ones(self.shape, bool)
        return [Watched(curve, tiles) for curve in irreducible_factors(polynomials)]


def flattened(tiles: Array, axis: int) -> Array:
    """Mark each position across this axis at which any tile is marked."""
    return np.asarray(tiles.any(axis=axis))


def merged(polynomials: Iterable[tuple[Polynomial, Array]]) -> list[Watched]:
    """Watch each irreducible factor once, in the tiles of all the polynomials that have it."""
    by_text: dict[str, Watched] = {}
    for polynomial, tiles in polynomials:
        for curve in irreducible_factors([polynomial]):
            earlier = by_text.get(str(curve))
            by_text[str(curve)] = Watched(curve, tiles | earlier.tiles if earlier else tiles)
    return list(by_text.values())
