"""This module finds the regimes of two free parameters, by a cylindrical decomposition.

The game's payoffs depend on two parameters, which range over a rectangle, the box. A regime is a
part of it in which the same formulas give the equilibria. Those rest on the signs of three kinds of
polynomial. A guard chooses between formulas for a payoff, as t - 1 does in max(t, 1), and a piece
is where all guards keep their signs. Minors are determinants of payoffs, which decide the
equilibria. Curvatures are determinants of the quadratic form z'Az, for the payoffs A, and decide
which of those are evolutionarily stable (an ESS). To walk a line is to solve the game between each
two roots of these along it. The axes are numbered 0 and 1, as the parameters are.

G. E. Collins, "Quantifier elimination for real closed fields by cylindrical algebraic
decomposition", 1975. The method cuts the box into strips, and each strip into cells between the
curves on which these polynomials are zero. Only the open cells are used here, so every regime that
is found has some area.

    the textbook                        here
    the given polynomials               `curves`: the factors of the guards, minors and curvatures
    their projection                    `_projections`
    a cylinder over an interval         `Strip`
    the interval's sample point         `Strip.line.fixed`
    lifting                             `Plane.along`

A sign, and so the regime, can change only on a curve where one of these polynomials is zero. Cut
one parameter's range wherever two curves cross, or one turns back or leaves the box. The curves
move continuously, and between two cuts none can appear, vanish or pass another. So they divide that
strip into bands that run its whole width, and one line through it meets them all. Walking those
lines finds every regime. A curve at which the regime does change is a border.

For example, take the Hawk-Dove game with 1 <= V <= 5 and 2 <= C <= 4. The curve V = C leaves the
box at V = 2 and V = 4, which makes three strips. A line through the first meets only the mixed ESS,
and one through the last meets only Hawk. A line through the middle one meets both, so V = C is a
border.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, combinations, pairwise
from typing import NamedTuple

from gamelcp.arithmetic.algebraic import Real, between
from gamelcp.arithmetic.rational_functions import Polynomial, irreducible_factors
from gamelcp.parametric.intervals import Named, identity
from gamelcp.parametric.pieces import Pieces
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.walk import roots_between, segments, walk

# A box has the lowest and the highest value of each parameter.
Box = Sequence[tuple[Fraction, Fraction]]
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
    box: Box
    regimes: list[Named] = field(default_factory=list)
    borders: dict[str, tuple[Polynomial, Neighbours]] = field(default_factory=dict)
    _straight: list[Polynomial] = field(default_factory=list)
    _numbers: dict[Hashable, int] = field(default_factory=dict)
    _numbers_by_id: dict[int, int] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, object]:
        """Leave out what is kept by `id`, which means nothing in another process."""
        return {**vars(self), "_numbers_by_id": {}}

    def explore(self) -> None:
        """Find every regime in the box, and the borders between them."""
        curves = self._all_curves()
        # A curve is parallel to an axis if one parameter is absent from it.
        self._straight = [curve for curve in curves if min(curve.degrees()) == 0]
        self._find_borders(curves, axis=1)
        # Those lines never cross a border that is parallel to them, so walk the other way too.
        self._find_borders(self.shown_curves, axis=0)

    @property
    def shown_curves(self) -> list[Polynomial]:
        """Return the borders, and the curves parallel to an axis, in which no walk may lie."""
        return irreducible_factors(
            [*(curve for curve, _ in self.borders.values()), *self._straight]
        )

    @property
    def kinks(self) -> list[Polynomial]:
        """Return the curves at which a payoff changes its formula, or divides by zero."""
        return irreducible_factors(
            guard for piece in self.pieces.known for guard, _ in piece.guards
        )

    def _all_curves(self) -> list[Polynomial]:
        """Return every curve at which the equilibria may change.

        A new piece can bring new guards, so walk between the known ones until none turns up.
        """
        pieces = self.pieces
        guards: list[Polynomial] = []
        # No count is negative, so the loop runs at least once.
        known_before = -1
        while known_before < len(pieces.known):
            known_before, guards = len(pieces.known), self.kinks
            lines = [strip.line for strip in self.strips(guards, axis=1)]
            met = {piece for line in lines for _, _, piece in segments(pieces, line, *self.box[1])}
        # A piece that no line meets has no area, so it holds no open cell.
        by_piece = (
            chain(*piece.minors, piece.curvatures) for piece in pieces.known if piece in met
        )
        return irreducible_factors(pieces.budget.over(chain(guards, *by_piece)))

    def strips(self, curves: list[Polynomial], axis: int) -> Iterator[Strip]:
        """Cut the box into strips along `axis`, in each of which the curves keep their order."""
        across = Line(1 - axis)
        low, high = self.box[across.axis]
        on_edges = (
            Line(across.axis, edge).restricted(curve) for edge in self.box[axis] for curve in curves
        )
        events = chain(on_edges, map(across.restricted, _projections(curves, axis)))
        cuts = roots_between(events, low, high, self.pieces.budget)
        for index, (start, end) in enumerate(pairwise([low, *(cut.place for cut in cuts), high])):
            self.pieces.budget.done = index / (len(cuts) + 1)
            yield Strip(start, end, Line(axis, between(start, end)))

    def along(self, line: Line, curves: list[Polynomial]) -> tuple[list[int], list[Crossing]]:
        """Return the numbers of the regimes that a line meets, and the crossings between them."""
        numbers: list[int] = []
        crossings = []
        for low, _, solution in walk(self.pieces, line, *self.box[line.axis], with_points=False):
            number = self._number(solution.named)
            if not numbers:
                numbers.append(number)
            elif number != numbers[-1]:
                point = Point(line, low)
                crossed = next(curve for curve in curves if point.sign(curve) == 0)
                crossings.append(Crossing(low, crossed))
                numbers.append(number)
        return numbers, crossings

    def _number(self, named: Named) -> int:
        """Return the number of the regime with these equilibria, adding it if it is new.

        The pieces keep each solution alive, so its `id` saves hashing the formulas again.
        """
        if id(named) not in self._numbers_by_id:
            number = self._numbers.setdefault(identity(named), len(self.regimes))
            if number == len(self.regimes):
                self.regimes.append(named)
            self._numbers_by_id[id(named)] = number
            self.pieces.budget.found = len(self.regimes)
        return self._numbers_by_id[id(named)]

    def _find_borders(self, curves: list[Polynomial], axis: int) -> None:
        """Walk a line through each strip, and record which regimes each crossed curve parts."""
        for strip in self.strips(curves, axis):
            # If several curves pass through a crossing, one that is already a border is preferred.
            known_first = [*(curve for curve, _ in self.borders.values()), *curves]
            numbers, crossings = self.along(strip.line, known_first)
            for pair, (_, curve) in zip(pairwise(numbers), crossings, strict=True):
                _, neighbours = self.borders.setdefault(str(curve), (curve, {}))
                neighbours[tuple(sorted(pair))] = None

    def sign_patterns(self, curves: list[Polynomial]) -> list[set[tuple[int, ...]]]:
        """Return, for each regime, the patterns of these curves' signs on its open parts."""
        shown = irreducible_factors([*self.shown_curves, *curves])
        patterns: list[set[tuple[int, ...]]] = [set() for _ in self.regimes]
        low, high = self.box[1]
        for strip in self.strips(shown, axis=1):
            numbers, crossings = self.along(strip.line, shown)
            cuts = roots_between(map(strip.line.restricted, curves), low, high, self.pieces.budget)
            for ends in pairwise([low, *(cut.place for cut in cuts), high]):
                point = Point(strip.line, between(*ends))
                # The point lies in the regime that the line enters after this many crossings.
                passed = sum(crossing.place < point.place for crossing in crossings)
                patterns[numbers[passed]].add(tuple(map(point.sign, curves)))
        return patterns


def _projections(curves: list[Polynomial], axis: int) -> Iterator[Polynomial]:
    """Yield polynomials in the other parameter, at whose roots the curves meet, turn or run off.

    The resultant of two polynomials is zero wherever they have a common root along `axis`.
    """
    moving = [curve for curve in curves if curve.degrees()[axis] > 0]
    yield from (curve for curve in curves if curve.degrees()[axis] == 0)
    # This resultant is the discriminant times the leading coefficient.
    yield from (curve.resultant(curve.derivative(axis), axis) for curve in moving)
    yield from (one.resultant(other, axis) for one, other in combinations(moving, 2))
