"""Rest points of the replicator dynamics, each with its local stability and its ESS verdict."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Budget, Stop
from gamelcp.dynamics.rest_points import (
    Dynamics,
    local_dynamics,
    signs_at,
    spectrum,
    spectrum_of_two,
)
from gamelcp.errors import InputError, counted, listing
from gamelcp.evolution.ess import EssOutcome, Verdict, ess_test
from gamelcp.evolution.roles import verdict_in_roles
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table
from gamelcp.results.rows import VERDICT_COLUMNS, share_columns
from gamelcp.results.stability import MatrixStability, Stability, verdict_in_words
from gamelcp.results.strategic import mixes_in_words


@dataclass(frozen=True, repr=False)
class RestPoint(Report):
    """An exact mix whose strategies all earn the same, and so stays put. Or one for each of two.

    >>> gl.catalog.hawk_dove().rest_points()[-1].eigenvalues
    ((-0.5+0j),)
    """

    _game: MatrixGame = field(compare=False)
    profile: tuple[Mix, ...]

    @property
    def x(self) -> Vector:
        """The shares, or those of the row population."""
        return self.profile[0].shares

    @property
    def y(self) -> Vector:
        """The shares of the population that it meets."""
        return self.profile[-1].shares

    @cached_property
    def stability(self) -> Stability:
        """For one population, the evolutionary verdict with its reasons."""
        if not self._game.is_symmetric:
            raise InputError("two populations have only a verdict: for invaders, see symmetrized()")
        return MatrixStability(self._game, self.profile[0], self._outcome)

    @cached_property
    def _outcome(self) -> EssOutcome:
        return ess_test(self._game.table(0), self.profile[0], Budget())

    @cached_property
    def verdict(self) -> Verdict:
        """For two populations, that in the symmetrized game. A sink need not be an ESS."""
        if self._game.is_symmetric:
            return self._outcome.verdict
        return verdict_in_roles(self._game, self.profile, Budget())

    @cached_property
    def eigenvalues(self) -> tuple[complex, ...]:
        """Of the flow within the simplex, rounded."""
        game, profile = self._game, self.profile
        found = (
            spectrum(game.table(0), profile[0])
            if game.is_symmetric
            else spectrum_of_two(game, profile)
        )
        return tuple(value for value, _ in found)

    @cached_property
    def dynamics(self) -> Dynamics:
        """What the linearised flow does nearby."""
        return local_dynamics(signs_at(self._game, self.profile))

    def to_table(self) -> Table:
        return Table(_headings(self._game), [self.printed_cells()])

    def printed_cells(self) -> list[object]:
        """Return its line in a list that people read."""
        game = self._game
        verdict = verdict_in_words(self.stability) if game.is_symmetric else self.verdict.value
        return [*mixes_in_words(game, self.profile), self.dynamics.value, verdict]


@dataclass(frozen=True, repr=False)
class RestPoints(SearchResult, Listing[RestPoint]):
    """The isolated rest points and the extreme points of `continua`, which are convex sets.

    >>> gl.SymmetricGame([[1, 1], [1, 1]]).rest_points().continua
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
            [
                *chain(*(mix.shares for mix in p.profile)),
                p.dynamics.value,
                p.verdict.value,
                p.verdict.is_ess,
            ]
            for p in self
        ]
        shares = share_columns(self._game.labels, ["dynamics"])
        return Table([*shares, "dynamics", *VERDICT_COLUMNS], rows)

    def to_table(self) -> Table:
        rows = ([at + 1, *point.printed_cells()] for at, point in enumerate(self))
        found = counted(len(self), "extreme rest point" if self.continua else "rest point")
        notes = [
            f"Every mixture of {{{listing([at + 1 for at in extremes])}}} is at rest."
            for extremes in self.continua
        ]
        title = incomplete_title(self.stopped, found) if self.stopped else found
        return Table(["#", *_headings(self._game)], rows, title, notes)


def _headings(game: MatrixGame) -> list[str]:
    return [
        *(["rest point"] if game.is_symmetric else map(str, game.players)),
        "dynamics",
        "verdict",
    ]
