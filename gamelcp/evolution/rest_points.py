"""Rest points of the replicator dynamics. Their local stability is not the ESS verdict."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.linalg import dot, eigenvalues
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Vector
from gamelcp.bimatrix.columns import share_columns
from gamelcp.bimatrix.mixes import Mix
from gamelcp.budget import Budget, Stop
from gamelcp.errors import InputError, counted, listing
from gamelcp.evolution.judging import judge
from gamelcp.evolution.population import Population
from gamelcp.evolution.stability import Stability
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope
from gamelcp.lcp.tree.faces import face_vertices
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.table import Table, mixture

if TYPE_CHECKING:
    import pandas as pd

_MOST_WITHOUT_LIMIT = 16


class Dynamics(StrEnum):
    """What the linearised flow does near a rest point.

    "unstable" has a growing direction and a flat one. "undecided" has a flat one and none
    growing, as at a centre or on a continuum.
    """

    SINK = "sink"
    SOURCE = "source"
    SADDLE = "saddle"
    UNSTABLE = "unstable"
    UNDECIDED = "undecided"


@dataclass(frozen=True, repr=False)
class RestPoint(Report):
    """An exact mix whose strategies all earn the same, and so stays put."""

    _game: Population = field(compare=False)
    _mix: Mix

    @property
    def x(self) -> Vector:
        return self._mix.shares

    @cached_property
    def stability(self) -> Stability:
        """The evolutionary verdict. A sink need not be an ESS."""
        return Stability(self._game, self._mix, judge(self._game.A, self._mix, Budget()))

    @property
    def eigenvalues(self) -> tuple[complex, ...]:
        """Of the flow within the simplex, rounded."""
        return tuple(value for value, _ in self._spectrum)

    @property
    def dynamics(self) -> Dynamics:
        signs = {sign for _, sign in self._spectrum}
        if 1 in signs:
            return (
                Dynamics.SADDLE
                if -1 in signs
                else Dynamics.UNSTABLE
                if 0 in signs
                else Dynamics.SOURCE
            )
        return Dynamics.UNDECIDED if 0 in signs else Dynamics.SINK

    @cached_property
    def _spectrum(self) -> list[tuple[complex, int]]:
        """The Jacobian in the coordinates e_j - e_last, times total^2 to keep it in integers."""
        table, weights = self._game.A.lists, self._mix.weights
        total = sum(weights)
        earned = [dot(row, weights) for row in table]
        mean = earned[self._mix.support[0]]
        slope = [
            e + dot(column, weights)
            for e, column in zip(earned, zip(*table, strict=True), strict=True)
        ]
        full = [
            [
                weight * (total * a - s) + (i == j) * total * (earned[i] - mean)
                for j, (a, s) in enumerate(zip(table[i], slope, strict=True))
            ]
            for i, weight in enumerate(weights)
        ]
        tangent = [[entry - row[-1] for entry in row[:-1]] for row in full[:-1]]
        return eigenvalues(tangent, total**2 * self._game.A.scaled[1])

    def _cells(self) -> list[Any]:
        return [
            mixture(self._game.strategies, self.x),
            self.dynamics.value,
            self.stability._verdict_in_words,
        ]

    def _table(self) -> Table:
        return Table(["rest point", "dynamics", "verdict"], [self._cells()])


@dataclass(frozen=True, repr=False)
class RestPoints(Report, Listing[RestPoint]):
    """The isolated rest points and the corners of `continua`, which are convex sets of them.

    >>> SymmetricGame([[1, 1], [1, 1]]).rest_points().continua
    ((0, 1),)
    """

    _game: Population
    _points: tuple[RestPoint, ...]
    continua: tuple[tuple[int, ...], ...]
    stopped: Stop | None

    @property
    def complete(self) -> bool:
        return self.stopped is None

    @property
    def _items(self) -> tuple[RestPoint, ...]:
        return self._points

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """A row for each point. Shares are floats unless `exact`."""
        rows = [
            [*p.x, p.dynamics.value, p.stability.verdict.value, p.stability.is_ess] for p in self
        ]
        shares = share_columns(self._game._labels, ["dynamics"])
        return Table([*shares, "dynamics", "verdict", "is_ess"], rows).to_frame(exact)

    def _table(self) -> Table:
        rows = ([at + 1, *point._cells()] for at, point in enumerate(self))
        title = f"INCOMPLETE, {self.stopped.phrase}: " if self.stopped else ""
        title += counted(len(self), "extreme rest point" if self.continua else "rest point")
        notes = [
            f"Every mixture of {{{listing([at + 1 for at in corners])}}} is at rest."
            for corners in self.continua
        ]
        return Table(["#", "rest point", "dynamics", "verdict"], rows, title, notes)


def rest_points(game: Population, budget: Budget) -> RestPoints:
    count = len(game.strategies)
    if count > _MOST_WITHOUT_LIMIT and budget.remaining == float("inf"):
        raise InputError(
            "rest points need a search of every support: give a time_limit for more than "
            f"{_MOST_WITHOUT_LIMIT} strategies"
        )
    points: dict[Mix, int] = {}
    continua: list[frozenset[int]] = []
    with budget.guard():
        for corners in _resting_sets(game, budget):
            positions = frozenset(points.setdefault(mix, len(points)) for mix in corners)
            if len(positions) > 1:
                continua = [
                    *(smaller for smaller in continua if not smaller < positions),
                    positions,
                ]
    found = tuple(RestPoint(game, mix) for mix in points)
    return RestPoints(
        game, found, tuple(tuple(sorted(corners)) for corners in continua), budget.stopped
    )


def _resting_sets(game: Population, budget: Budget) -> Iterator[list[Mix]]:
    """For each support that has rest points, smallest first, the corners of their closure."""
    count = len(game.strategies)
    for size in range(1, count + 1):
        for support in combinations(range(count), size):
            budget.check()
            polytope = ReplyPolytope(integer_array(game.A.block(support, support)[0]))
            corners = face_vertices(polytope, (1 << size) - 1 << size, budget)
            mixes = [Mix.on(support, polytope.weights(corner.x), count) for corner in corners]
            if len({strategy for mix in mixes for strategy in mix.support}) == size:
                yield mixes
