"""This module finds the regimes of two free parameters, by a cylindrical decomposition.

The game's payoffs depend on two parameters, which range over a rectangle, the box. A regime is a
part of it in which the same formulas give the equilibria. Those rest on the signs of polynomials:
the guards, which part the pieces on which the payoffs have one formula, and those that each piece's
solver watches. To walk a line is to solve the game between each two roots of these along it. The
axes are numbered 0 and 1, as the parameters are.

G. E. Collins, "Quantifier elimination for real closed fields by cylindrical algebraic
decomposition", 1975. The method cuts the box into strips, and each strip into cells between the
curves on which these polynomials are zero. Only the open cells are used here, so every regime that
is found has some area.

    the textbook                        here
    the given polynomials               the `Watched` curves, and the factors of the guards
    their projection                    `_events`
    a cylinder over an interval         `Strip`
    the interval's sample point         `Strip.line.fixed`
    lifting                             `Plane.along`

A sign, and so the regime, can change only on a curve where one of these polynomials is zero. Cut
one parameter's range wherever two curves cross, or one turns back or leaves the box. The curves
move continuously, and between two cuts none can appear, vanish or pass another. So they divide that
strip into bands that run its whole width, and one line through it meets them all. Walking those
lines finds every regime. A curve at which the regime does change is a border.

A curve may be known to matter only in some tiles of the box. Within a tile, a border can end, turn
or cross another only on curves that matter in that tile. So no other event needs a cut.

For example, take the Hawk-Dove game with 1 <= V <= 5 and 2 <= C <= 4. The curve V = C leaves the
box at V = 2 and V = 4, which makes three strips. A line through the first meets only the mixed ESS,
and one through the last meets only Hawk. A line through the middle one meets both, so V = C is a
border.
"""

from bisect import bisect
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import chain, combinations, pairwise
from typing import NamedTuple

from gamelcp.arithmetic.algebraic import Polynomial as Univariate
from gamelcp.arithmetic.algebraic import Real, between
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rational_functions import Polynomial, irreducible_factors
from gamelcp.parametric.branches import Named, identity
from gamelcp.parametric.pieces import Pieces
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.resultants import resultant
from gamelcp.parametric.roots import roots_between
from gamelcp.parametric.tiles import Box, Watched, flattened, merged
from gamelcp.parametric.walk import segments, walk

# The keys are pairs of regimes' numbers. A dict serves as a set that keeps its order.
Neighbours = dict[tuple[int, ...], None]


class Strip(NamedTuple):
    """A strip is an interval of one parameter, with a line in it along which the other varies."""

    low: Real
    high: Real
    line: Line


class Crossing(NamedTuple):
    """A crossing is the place where a line enters another regime, and the curve there."""

    place: Real
    curve: Polynomial


@dataclass
class Plane:
    """A plane holds the regimes in a box. `regimes` and `borders` grow as `explore` runs.

    A regime's number is its position in `regimes`. `borders` maps a curve's text to that curve and
    the pairs of regimes that it parts. `_straight` has the curves that are parallel to an axis.
    `_numbers` and `_numbers_by_id` look up a regime's number, as `_number` explains.
    """

    pieces: Pieces
    regimes: list[Named] = field(default_factory=list)
    borders: dict[str, tuple[Polynomial, Neighbours]] = field(default_factory=dict)
    _straight: list[Polynomial] = field(default_factory=list)
    _numbers: dict[Hashable, int] = field(default_factory=dict)
    _numbers_by_id: dict[int, tuple[Named, int]] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, object]:
        """Leave out what is kept by `id`, which means nothing in another process."""
        return {**vars(self), "_numbers_by_id": {}}

    @property
    def box(self) -> Box:
        return self.pieces.tiling.box

    def explore(self) -> None:
        """Find every regime in the box, and the borders between them."""
        watched = self._all_curves()
        # A curve is parallel to an axis if one parameter is absent from it.
        self._straight = [curve for curve, _ in watched if min(curve.degrees()) == 0]
        self._find_borders(watched, axis=1)
        # Those lines never cross a border that is parallel to them, so walk the other way too.
        if any(curve.degrees()[1] == 0 for curve in self._straight):
            self._find_borders(self.shown_curves, axis=0)

    @property
    def shown_curves(self) -> list[Watched]:
        """Return the borders, and the curves parallel to an axis, in which no walk may lie."""
        borders = (curve for curve, _ in self.borders.values())
        return self.pieces.tiling.everywhere([*borders, *self._straight])

    @property
    def kinks(self) -> list[Polynomial]:
        """Return the curves at which a payoff changes its formula, or divides by zero."""
        guards = (guard for piece in self.pieces.known for guard, _ in piece.guards.values())
        return irreducible_factors(guards)

    def _all_curves(self) -> list[Watched]:
        """Return every curve at which the equilibria may change.

        A new piece can bring new guards, so walk between the known ones until none turns up.
        """
        pieces = self.pieces
        while True:
            guards = pieces.tiling.everywhere(self.kinks)
            lines = [strip.line for strip in self.strips(guards, axis=1)]
            met = {piece for line in lines for _, _, piece in segments(pieces, line, *self.box[1])}
            if len(self.kinks) == len(guards):
                break
        # A piece that no line meets has no area, so it holds no open cell.
        by_piece = (piece.watched for piece in pieces.known if piece in met)
        return merged(pieces.budget.over(chain(guards, *by_piece)))

    def strips(self, watched: list[Watched], axis: int) -> Iterator[Strip]:
        """Cut the box into strips along `axis`, in each of which the curves keep their order."""
        across, budget = 1 - axis, self.pieces.budget
        low, high = self.box[across]
        events = list(budget.over(self._events(watched, axis)))

        def matters(position: int, root: Real) -> bool:
            _, marks = events[position]
            return bool(marks[self.pieces.tiling.span(across, root)].any())

        cuts = roots_between((event for event, _ in events), low, high, budget, matters)
        for index, (start, end) in enumerate(pairwise([low, *cuts, high])):
            budget.done = index / (len(cuts) + 1)
            yield Strip(start, end, Line(axis, between(start, end)))

    def _events(self, watched: list[Watched], axis: int) -> Iterator[tuple[Univariate, Array]]:
        """Yield polynomials across `axis`, at whose roots the curves meet, turn or leave the box.

        Each comes with a mark for each position at which its tiles lie. The resultant of two
        polynomials is zero wherever they have a common root along `axis`.
        """
        across, tiling, budget = Line(1 - axis), self.pieces.tiling, self.pieces.budget
        edges = [Line(across.axis, edge) for edge in self.box[axis]]
        moving = []
        for curve, tiles in watched:
            if curve.degrees()[axis] == 0:
                yield across.restricted(curve), flattened(tiles, axis)
                continue
            moving.append(Watched(curve, tiles))
            yield from ((edge.restricted(curve), tiling.along(edge)(tiles)) for edge in edges)
            # This resultant is the discriminant times the leading coefficient.
            yield resultant(curve, curve.derivative(axis), axis, budget), flattened(tiles, axis)
        for one, other in budget.over(combinations(moving, 2)):
            if (shared := one.tiles & other.tiles).any():
                yield resultant(one.curve, other.curve, axis, budget), flattened(shared, axis)

    def along(self, line: Line, watched: list[Watched]) -> tuple[list[int], list[Crossing]]:
        """Return the numbers of the regimes that a line meets, and the crossings between them."""
        numbers: list[int] = []
        crossings = []
        for low, _, solution in walk(self.pieces, line, *self.box[line.axis], with_points=False):
            number = self._number(solution.named)
            if not numbers:
                numbers.append(number)
            elif number != numbers[-1]:
                point = Point(line, low)
                tile = self.pieces.tiling.tile_of(point)
                nearby = (curve for curve, tiles in watched if tiles[tile])
                crossed = next(curve for curve in nearby if point.sign(curve) == 0)
                crossings.append(Crossing(low, crossed))
                numbers.append(number)
        return numbers, crossings

    def _number(self, named: Named) -> int:
        """Return the number of the regime with these equilibria, adding it if it is new.

        A solver often returns the same object again, so its `id` saves hashing the formulas.
        """
        if id(named) not in self._numbers_by_id:
            number = self._numbers.setdefault(identity(named), len(self.regimes))
            if number == len(self.regimes):
                self.regimes.append(named)
            # Keeping the object alive keeps its id from being used again.
            self._numbers_by_id[id(named)] = named, number
            self.pieces.budget.found = len(self.regimes)
        return self._numbers_by_id[id(named)][1]

    def _find_borders(self, watched: list[Watched], axis: int) -> None:
        """Walk a line through each strip, and record which regimes each crossed curve parts."""
        for strip in self.strips(watched, axis):
            numbers, crossings = self.along(strip.line, watched)
            for pair, (_, curve) in zip(pairwise(numbers), crossings, strict=True):
                _, neighbours = self.borders.setdefault(str(curve), (curve, {}))
                neighbours[tuple(sorted(pair))] = None

    def sign_patterns(self, curves: list[Polynomial]) -> list[set[tuple[int, ...]]]:
        """Return, for each regime, the patterns of these curves' signs on its open parts."""
        borders = (curve for curve, _ in self.shown_curves)
        shown = self.pieces.tiling.everywhere([*borders, *curves])
        patterns: list[set[tuple[int, ...]]] = [set() for _ in self.regimes]
        low, high = self.box[1]
        for strip in self.strips(shown, axis=1):
            numbers, crossings = self.along(strip.line, shown)
            cuts = roots_between(map(strip.line.restricted, curves), low, high, self.pieces.budget)
            for ends in pairwise([low, *cuts, high]):
                point = Point(strip.line, between(*ends))
                # The point lies in the regime that the line enters after this many crossings.
                passed = bisect(crossings, point.place, key=lambda crossing: crossing.place)
                patterns[numbers[passed]].add(tuple(map(point.sign, curves)))
        return patterns
