"""The regimes of two free parameters, by the open cells of a cylindrical decomposition.

G. E. Collins, "Quantifier elimination for real closed fields by cylindrical algebraic
decomposition", 1975. Cut one range wherever two curves cross, or one turns back or leaves the box.
Over each strip the curves keep their order, so one line through it meets every region there.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, combinations, pairwise
from typing import Any, NamedTuple

from gamelcp.arithmetic.algebraic import Real, between
from gamelcp.arithmetic.rational_functions import Polynomial, irreducible_factors
from gamelcp.parametric.intervals import Named, identity
from gamelcp.parametric.pieces import Pieces
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.walk import roots_between, segments, walk

Box = Sequence[tuple[Fraction, Fraction]]


class Strip(NamedTuple):
    """An interval of one parameter, and a line in it along which the other varies."""

    low: Real
    high: Real
    line: Line


class Crossing(NamedTuple):
    """Where a line passes into another regime, and the curve that it crosses there."""

    place: Real
    curve: Polynomial


@dataclass
class Plane:
    """`regimes` and `borders` grow as `explore` runs. A border has the pairs that it parts."""

    pieces: Pieces
    box: Box
    regimes: list[Named] = field(default_factory=list)
    borders: dict[str, tuple[Polynomial, dict[tuple[int, ...], None]]] = field(default_factory=dict)
    _straight: list[Polynomial] = field(default_factory=list)
    _numbers: dict[Any, int] = field(default_factory=dict)
    _numbers_by_id: dict[int, int] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, Any]:
        """An `id` means nothing in another process."""
        return {**vars(self), "_numbers_by_id": {}}

    def explore(self) -> None:
        curves = self._all_curves()
        self._straight = [curve for curve in curves if min(curve.degrees()) == 0]
        self._find_borders(curves, axis=1)
        # Those lines never cross a border that is parallel to them.
        self._find_borders(self.shown_curves, axis=0)

    @property
    def shown_curves(self) -> list[Polynomial]:
        """The borders, and the lines along an axis, which no line that is walked may lie in."""
        return irreducible_factors(
            [*(curve for curve, _ in self.borders.values()), *self._straight]
        )

    @property
    def kinks(self) -> list[Polynomial]:
        """The curves at which a payoff changes its formula, or has a pole."""
        return irreducible_factors(guard for own in self.pieces.known for guard, _ in own.guards)

    def _all_curves(self) -> list[Polynomial]:
        """Walk by the known guards until no new piece turns up."""
        pieces, count, guards = self.pieces, -1, list[Polynomial]()
        while count < len(pieces.known):
            count, guards = len(pieces.known), self.kinks
            lines = [strip.line for strip in self.strips(guards, 1)]
            met = {piece for line in lines for _, _, piece in segments(pieces, line, *self.box[1])}
        each = (chain(*own.minors, own.curvatures) for own in pieces.known if own in met)
        return irreducible_factors(pieces.budget.over(chain(guards, *each)))

    def strips(self, curves: list[Polynomial], axis: int) -> Iterator[Strip]:
        """For lines on which the parameter numbered `axis` varies."""
        across, (low, high) = Line(1 - axis), self.box[1 - axis]
        sides = (
            Line(1 - axis, end).restricted(curve) for end in self.box[axis] for curve in curves
        )
        events = chain(sides, map(across.restricted, _projections(curves, axis)))
        cuts = roots_between(events, low, high, self.pieces.budget)
        for at, (start, end) in enumerate(pairwise([low, *(cut.place for cut in cuts), high])):
            self.pieces.budget.done = at / (len(cuts) + 1)
            yield Strip(start, end, Line(axis, between(start, end)))

    def along(self, line: Line, curves: list[Polynomial]) -> tuple[list[int], list[Crossing]]:
        """The numbers of the regimes that a strip's line meets, and the crossings between them."""
        numbers: list[int] = []
        crossings = []
        for low, _, solution in walk(self.pieces, line, *self.box[line.axis], with_points=False):
            number = self._number(solution.named)
            if numbers and number != numbers[-1]:
                point = Point(line, low)
                crossings.append(Crossing(low, next(own for own in curves if not point.sign(own))))
            if number not in numbers[-1:]:
                numbers.append(number)
        return numbers, crossings

    def _number(self, named: Named) -> int:
        """The pieces keep each solution, so its `id` saves hashing the formulas again."""
        if id(named) not in self._numbers_by_id:
            number = self._numbers.setdefault(identity(named), len(self.regimes))
            self.regimes += [named] * (number == len(self.regimes))
            self._numbers_by_id[id(named)] = number
            self.pieces.budget.found = len(self.regimes)
        return self._numbers_by_id[id(named)]

    def _find_borders(self, curves: list[Polynomial], axis: int) -> None:
        for strip in self.strips(curves, axis):
            known_first = [*(curve for curve, _ in self.borders.values()), *curves]
            numbers, crossings = self.along(strip.line, known_first)
            for pair, (_, curve) in zip(pairwise(numbers), crossings, strict=True):
                self.borders.setdefault(str(curve), (curve, {}))[1][tuple(sorted(pair))] = None

    def sign_patterns(self, curves: list[Polynomial]) -> list[set[tuple[int, ...]]]:
        """For each regime, every pattern of these curves' signs that it has an open part with."""
        shown = irreducible_factors([*self.shown_curves, *curves])
        patterns: list[set[tuple[int, ...]]] = [set() for _ in self.regimes]
        for strip in self.strips(shown, 1):
            (numbers, crossings), (low, high) = self.along(strip.line, shown), self.box[1]
            cuts = roots_between(map(strip.line.restricted, curves), low, high, self.pieces.budget)
            for ends in pairwise([low, *(cut.place for cut in cuts), high]):
                point = Point(strip.line, between(*ends))
                number = numbers[sum(crossing.place < point.place for crossing in crossings)]
                patterns[number].add(tuple(map(point.sign, curves)))
        return patterns


def _projections(curves: list[Polynomial], axis: int) -> Iterator[Polynomial]:
    """Polynomials in the other parameter, at whose roots the curves meet, turn or run off."""
    moving = [curve for curve in curves if curve.degrees()[axis] > 0]
    yield from (curve for curve in curves if curve.degrees()[axis] == 0)
    # This resultant is the discriminant times the leading coefficient.
    yield from (curve.resultant(curve.derivative(axis), axis) for curve in moving)
    yield from (one.resultant(other, axis) for one, other in combinations(moving, 2))
