"""These classes hold rest points of the replicator dynamics, with the stability of each.

Under those dynamics, each share grows at the rate by which its strategy earns more than the mean.
So a mix is at rest if all the strategies in it earn the same. Near it the flow is almost linear,
and a small displacement dies out if every eigenvalue has a negative real part.

For example, Hawk-Dove has three rest points. All Hawk and all Dove are sources, which nearby mixes
leave. The even mix is a sink, which they approach, since its one eigenvalue, -1/2, is negative.

A rest point's `dynamics` is that kind of local behaviour. Its `verdict` is the separate test for an
ESS, such as "ess", "invadable" or "not_nash". Two populations are judged in the symmetrized game,
in which a coin deals the two roles. `stopped` says why a search ended early, such as a time limit,
or is None if the list is whole. `Budget()` is a time limit that never runs out.
"""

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
    """A rest point is an exact mix that stays put, since the strategies in it all earn the same.

    With two populations, it has a mix for each.

    >>> gl.catalog.hawk_dove().rest_points()[-1].eigenvalues
    ((-0.5+0j),)
    """

    _game: MatrixGame = field(compare=False)
    profile: tuple[Mix, ...]

    @property
    def x(self) -> Vector:
        """The population's shares, or the row population's if there are two."""
        return self.profile[0].shares

    @property
    def y(self) -> Vector:
        """The column population's shares. With one population, they are the same as `x`."""
        return self.profile[-1].shares

    @cached_property
    def stability(self) -> Stability:
        """The evolutionary verdict with its reasons. Only a single population has this."""
        if not self._game.is_symmetric:
            raise InputError("two populations have only a verdict: for invaders, see symmetrized()")
        return MatrixStability(self._game, self.profile[0], self._outcome)

    @cached_property
    def _outcome(self) -> EssOutcome:
        return ess_test(self._game.table(0), self.profile[0], Budget())

    @cached_property
    def verdict(self) -> Verdict:
        """The evolutionary verdict, which for two populations is that in the symmetrized game.

        It is not the same as `dynamics`, since a sink need not be an ESS.
        """
        if self._game.is_symmetric:
            return self._outcome.verdict
        return verdict_in_roles(self._game, self.profile, Budget())

    @cached_property
    def eigenvalues(self) -> tuple[complex, ...]:
        """The eigenvalues of the linearised flow within the simplex, rounded to floats."""
        if self._game.is_symmetric:
            with_signs = spectrum(self._game.table(0), self.profile[0])
        else:
            with_signs = spectrum_of_two(self._game, self.profile)
        return tuple(value for value, _ in with_signs)

    @cached_property
    def dynamics(self) -> Dynamics:
        """The kind of point that this is in the linearised flow, such as a sink or a saddle."""
        return local_dynamics(signs_at(self._game, self.profile))

    def to_table(self) -> Table:
        return Table(_headings(self._game), [self.printed_cells()])

    def printed_cells(self) -> list[object]:
        """Return the cells of this point's line in a printed list."""
        game = self._game
        verdict = verdict_in_words(self.stability) if game.is_symmetric else self.verdict.value
        return [*mixes_in_words(game, self.profile), self.dynamics.value, verdict]


@dataclass(frozen=True, repr=False)
class RestPoints(SearchResult, Listing[RestPoint]):
    """This lists the isolated rest points, and the extreme points of convex sets of them.

    Each of the `continua` is one such set, given by the positions of its extreme points.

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
        rows = []
        for point in self:
            shares = chain.from_iterable(mix.shares for mix in point.profile)
            rows.append([*shares, point.dynamics.value, point.verdict.value, point.verdict.is_ess])
        # The list names another column, which the columns of shares must not clash with.
        columns = share_columns(self._game.labels, ["dynamics"])
        return Table([*columns, "dynamics", *VERDICT_COLUMNS], rows)

    def to_table(self) -> Table:
        rows = ([number, *point.printed_cells()] for number, point in enumerate(self, 1))
        count = counted(len(self), "extreme rest point" if self.continua else "rest point")
        notes = []
        for extremes in self.continua:
            numbers = listing([position + 1 for position in extremes])
            notes.append(f"Every mixture of {{{numbers}}} is at rest.")
        title = incomplete_title(self.stopped, count) if self.stopped else count
        return Table(["#", *_headings(self._game)], rows, title, notes)


def _headings(game: MatrixGame) -> list[str]:
    mix_headings = ["rest point"] if game.is_symmetric else list(map(str, game.players))
    return [*mix_headings, "dynamics", "verdict"]
