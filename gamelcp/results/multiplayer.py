"""Equilibria of games with any number of players."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import ZERO, Array, Vector
from gamelcp.bimatrix.enumeration import search_for
from gamelcp.budget import Budget, Stop
from gamelcp.errors import counted, label_text, listing
from gamelcp.games.enumeration import SearchPlan, collect
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.pure import collect_pure
from gamelcp.games.regret import regret_of
from gamelcp.labelled.labels import Labels
from gamelcp.lcp.convex_sets import connected_components
from gamelcp.multiplayer import polymatrix
from gamelcp.multiplayer.enumeration import all_equilibria
from gamelcp.multiplayer.forms import ManyPlayers, PolymatrixGame
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Phrase, Table, tuple_of
from gamelcp.results import continua
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.equilibria import BaseEquilibrium
from gamelcp.results.play import mixes_in_words
from gamelcp.results.regime_names import supports_name
from gamelcp.results.rows import row_columns


@dataclass(frozen=True, repr=False)
class MultiplayerEquilibrium(BaseEquilibrium):
    """A true equilibrium is proved to lie within `radius` of `mixes`, in every probability.

    A radius of 0 means that it is exact, and None that nothing is proved but its `regret`.

    >>> game = gl.MultiplayerGame.from_function(lambda *a: [sum(a)] * 3, [[0, 1]] * 3)
    >>> found = game.equilibrium()
    >>> found.mixes[0], found.radius
    ((Fraction(0, 1), Fraction(1, 1)), Fraction(0, 1))
    """

    radius: Fraction | None = ZERO

    @property
    def mixes(self) -> ByPlayer[Vector]:
        """Each player's probabilities, by position or by name."""
        return ByPlayer.of(self.form.players, [mix.shares for mix in self.profile])

    @property
    def shares(self) -> ByPlayer[dict[Hashable, Fraction]]:
        """The same by label."""
        return ByPlayer.of(self.form.players, list(map(self._by_label, range(len(self.profile)))))

    @cached_property
    def payoffs(self) -> Vector:
        """What each player earns at `mixes`."""
        return super(BaseEquilibrium, self).payoffs

    @property
    def regret(self) -> Fraction:
        """The most that any player could gain by deviating from `mixes`, exactly."""
        return max(regret_of(self.form, at, self.profile).gain for at in range(len(self.profile)))

    def __iter__(self) -> Iterator[Vector]:
        return iter(self.mixes)

    def shown_payoffs(self) -> Vector:
        """An enclosed mix earns 1e-20 or so where the true one earns nothing."""
        if not self.radius:
            return self.payoffs
        everyone = range(len(self.profile))
        earned = (self.form.earnings(at, self.profile, self.profile[at].support) for at in everyone)
        return tuple(
            ZERO if min(own) <= 0 <= max(own) else payoff
            for payoff, own in zip(self.payoffs, earned, strict=True)
        )

    def to_table(self) -> Table:
        table = super().to_table()
        if self.radius is None:
            title = (
                "NOT PROVED, as the path's end is singular: a profile with regret "
                f"{float(self.regret):.3g}"
            )
            return replace(table, title=title)
        return replace(table, notes=[*radius_notes([self.radius]), *table.notes])


def radius_notes(radii: Iterable[Fraction | None]) -> list[str]:
    largest = max(filter(None, radii), default=0)
    return (
        [f"Probabilities that are not exact are proved to within {float(largest):.0e}."]
        if largest
        else []
    )


@dataclass(frozen=True, repr=False, eq=False)
class MultiplayerEquilibria(SearchResult, Listing[MultiplayerEquilibrium]):
    """Fewest strategies first, then by support. `unsettled` has the supports that may hold more.

    >>> import numpy as np
    >>> found = gl.MultiplayerGame(np.zeros((3, 2, 1, 1))).equilibria()
    >>> found.complete, found.unsettled
    (False, (((0, 1), (0,), (0,)),))
    """

    _game: ManyPlayers
    _equilibria: tuple[MultiplayerEquilibrium, ...]
    component_numbers: list[int]
    stopped: Stop | None
    unsettled: tuple[tuple[Labels, ...], ...] = ()
    only: str = ""

    @property
    def _items(self) -> tuple[MultiplayerEquilibrium, ...]:
        return self._equilibria

    @property
    def components(self) -> tuple[tuple[MultiplayerEquilibrium, ...], ...] | None:
        """The extreme equilibria of each. None unless the list is complete."""
        if not self.complete:
            return None
        numbers = self.component_numbers
        return tuple(
            tuple(e for e, own in zip(self, numbers, strict=True) if own == n)
            for n in sorted(set(numbers))
        )

    @property
    def is_infinite(self) -> bool | None:
        """Whether there is a continuum. None if none was found, but the list is not complete."""
        return continua.is_infinite(self.component_numbers, self.complete)

    def to_data(self) -> Table:
        numbers = continua.known_numbers(self.component_numbers, self.complete)
        rows = ([n, *e.to_row().cells, e.radius] for n, e in zip(numbers, self, strict=True))
        return Table(["component", *row_columns(self._game.labels), "radius"], rows)

    def to_table(self) -> Table:
        nouns = [f"{self.only} {noun}".strip() for noun in ("equilibrium", "equilibria")]
        title, extra = (
            f"Exactly {counted(len(self), *nouns)}",
            self.complete and bool(self.is_infinite),
        )
        if self.stopped:
            title = incomplete_title(self.stopped, counted(len(self), *nouns))
        elif extra:
            title = (
                f"Infinitely many equilibria: {len(self):,} extreme ones, in "
                f"{counted(len(set(self.component_numbers)), 'component')}"
            )
        rows = (
            [
                at + 1,
                *mixes_in_words(e),
                tuple_of(e.shown_payoffs()),
                *[self.component_numbers[at] + 1] * extra,
            ]
            for at, e in enumerate(self)
        )
        columns = ["#", *map(str, self._game.players), "payoffs", *["component"] * extra]
        return Table(columns, rows, title, list(self._notes()))

    def _notes(self) -> Iterator[str]:
        if self.unsettled:
            names = [
                supports_name(own, [range(len(each)) for each in own]) for own in self.unsettled
            ]
            yield f"Not settled: {counted(len(names), 'support')}, {listing(names, '({})'.format)}."
        yield from radius_notes(e.radius for e in self)
        yield from self._game.origin.notes()


def as_bimatrix(game: ManyPlayers) -> MatrixGame:
    return MatrixGame(game.players, game.labels, (game.table(0), game.table(1)))


def equilibria_of(game: ManyPlayers, budget: Budget) -> MultiplayerEquilibria:
    if len(game.players) != 2 and not isinstance(game, PolymatrixGame):
        return _by_subdivision(game, budget)

    def search() -> SearchPlan:
        if isinstance(game, PolymatrixGame):
            return SearchPlan(game.all_strategies, polymatrix.extreme_equilibria(game, budget))
        return search_for(as_bimatrix(game), "auto", 1, budget)

    found = collect(game, (), search, lambda own: MultiplayerEquilibrium(game, own.profile), budget)
    groups = connected_components(found.supports, sum(game.shape))
    numbers = {at: number for number, group in enumerate(groups) for at in group}
    return MultiplayerEquilibria(
        game, found.equilibria, [numbers[at] for at in sorted(numbers)], found.stopped
    )


def pure_equilibria_of(game: ManyPlayers, budget: Budget) -> MultiplayerEquilibria:
    found = collect_pure(game, lambda own: MultiplayerEquilibrium(game, own.profile), budget)
    return MultiplayerEquilibria(
        game, found.equilibria, list(range(len(found.equilibria))), found.stopped, only="pure"
    )


def _by_subdivision(game: ManyPlayers, budget: Budget) -> MultiplayerEquilibria:
    found: dict[Any, MultiplayerEquilibrium] = {}
    unsettled: list[Kept] = []
    with budget.guard():
        budget.check()
        for own in all_equilibria(game, unsettled, budget):
            found[own] = MultiplayerEquilibrium(game, *own)
            budget.found = len(found)

    def rank(equilibrium: MultiplayerEquilibrium) -> tuple[Any, ...]:
        supports = [mix.support for mix in equilibrium.profile]
        return sum(map(len, supports)), supports, equilibrium.mixes

    names = tuple(
        tuple(
            tuple(labels[at] for at in own)
            for labels, own in zip(game.labels, support, strict=True)
        )
        for support in unsettled
    )
    stopped = budget.stopped or (Stop.UNSETTLED if unsettled else None)
    return MultiplayerEquilibria(
        game, tuple(sorted(found.values(), key=rank)), list(range(len(found))), stopped, names
    )


@dataclass(frozen=True, repr=False, eq=False)
class MultiplayerCorrelated(Report):
    """A correlated equilibrium. `cells` has the probabilities, with an axis for each player."""

    cells: Array
    _game: ManyPlayers

    @property
    def distribution(self) -> dict[Labels, Fraction]:
        """The probability of each profile that is advised, by its labels."""
        labels = self._game.labels
        return {
            tuple(own[k] for own, k in zip(labels, at, strict=True)): p
            for at, p in np.ndenumerate(self.cells)
            if p
        }

    @property
    def payoffs(self) -> Vector:
        """What each player expects."""
        return tuple(
            Fraction((self.cells * self._game.tensor(at)).sum()) for at in range(self.cells.ndim)
        )

    def to_table(self) -> Table:
        rows = ([*map(label_text, profile), p] for profile, p in self.distribution.items())
        title = Phrase(("A correlated equilibrium with payoffs ", *tuple_of(self.payoffs).parts))
        return Table([*self._game.players, "probability"], rows, title, self._game.origin.notes())
