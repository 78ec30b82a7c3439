"""Rest points of the replicator dynamics, each with its local stability and its ESS verdict."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Budget, Stop
from gamelcp.dynamics.rest_points import (
    Dynamics,
    growth_signs,
    local_dynamics,
    rest_points,
    spectrum,
)
from gamelcp.errors import InputError, counted, listing
from gamelcp.evolution.ess import ess_test
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table, mixture
from gamelcp.results.rows import VERDICT_COLUMNS, share_columns
from gamelcp.results.stability import Stability, verdict_in_words

# Each further strategy doubles the search, which at this size takes some seconds.
_MOST_WITHOUT_LIMIT = 16
_HEADINGS = ["rest point", "dynamics", "verdict"]


@dataclass(frozen=True, repr=False)
class RestPoint(Report):
    """An exact mix whose strategies all earn the same, and so stays put.

    >>> catalog.hawk_dove().rest_points()[-1].eigenvalues
    ((-0.5+0j),)
    """

    _game: MatrixGame = field(compare=False)
    _mix: Mix

    @property
    def x(self) -> Vector:
        """The shares."""
        return self._mix.shares

    @cached_property
    def stability(self) -> Stability:
        """The evolutionary verdict. A sink need not be an ESS."""
        return Stability(self._game, self._mix, ess_test(self._game.table(0), self._mix, Budget()))

    @cached_property
    def eigenvalues(self) -> tuple[complex, ...]:
        """Of the flow within the simplex, rounded."""
        return tuple(value for value, _ in spectrum(self._game.table(0), self._mix))

    @property
    def dynamics(self) -> Dynamics:
        """What the linearised flow does nearby."""
        return local_dynamics(growth_signs(self._game.table(0), self._mix))

    def to_table(self) -> Table:
        return Table(_HEADINGS, [_printed_cells(self._game, self)])


@dataclass(frozen=True, repr=False)
class RestPoints(SearchResult, Listing[RestPoint]):
    """The isolated rest points and the extreme points of `continua`, which are convex sets.

    >>> SymmetricGame([[1, 1], [1, 1]]).rest_points().continua
    ((0, 1),)
    """

    _game: MatrixGame
    _points: tuple[RestPoint, ...]
    continua: tuple[tuple[int, ...], ...]
    stopped: Stop | None

    @property
    def _items(self) -> tuple[RestPoint, ...]:
        return self._points

    def to_data(self) -> Table:
        rows = [
            [*p.x, p.dynamics.value, p.stability.verdict.value, p.stability.is_ess] for p in self
        ]
        shares = share_columns(self._game.labels, ["dynamics"])
        return Table([*shares, "dynamics", *VERDICT_COLUMNS], rows)

    def to_table(self) -> Table:
        rows = ([at + 1, *_printed_cells(self._game, point)] for at, point in enumerate(self))
        found = counted(len(self), "extreme rest point" if self.continua else "rest point")
        notes = [
            f"Every mixture of {{{listing([at + 1 for at in extremes])}}} is at rest."
            for extremes in self.continua
        ]
        title = incomplete_title(self.stopped, found) if self.stopped else found
        return Table(["#", *_HEADINGS], rows, title, notes)


def _printed_cells(game: MatrixGame, point: RestPoint) -> list[Any]:
    mix = mixture(game.labels[0], point.x)
    return [mix, point.dynamics.value, verdict_in_words(point.stability)]


def rest_points_of(game: MatrixGame, budget: Budget) -> RestPoints:
    if len(game.labels[0]) > _MOST_WITHOUT_LIMIT and budget.remaining == math.inf:
        raise InputError(
            "rest points need a search of every support: give a time_limit for more than "
            f"{_MOST_WITHOUT_LIMIT} strategies"
        )
    mixes, continua = rest_points(game.table(0), budget)
    points = tuple(RestPoint(game, mix) for mix in mixes)
    return RestPoints(game, points, tuple(tuple(sorted(own)) for own in continua), budget.stopped)
