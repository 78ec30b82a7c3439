"""A symmetric game's evolutionarily stable sets."""

from dataclasses import dataclass

from gamelcp.budget import Budget, Stop
from gamelcp.errors import counted
from gamelcp.evolution.stable_sets import is_stable_set
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.reporting.report import Listing
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table
from gamelcp.results.components import Component
from gamelcp.results.equilibria import SymmetricEquilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet
from gamelcp.results.play import mixes_in_words
from gamelcp.results.rows import row_columns


@dataclass(frozen=True, repr=False, eq=False)
class StableSets(SearchResult, Listing[Component[SymmetricEquilibrium]]):
    """The connected evolutionarily stable sets, each a `Component`. Any union of them is one too.

    >>> [len(found.equilibria) for found in gl.SymmetricGame([[1, 1], [1, 1]]).stable_sets()]
    [2]
    """

    _game: MatrixGame
    _sets: tuple[Component[SymmetricEquilibrium], ...]
    stopped: Stop | None

    @property
    def _items(self) -> tuple[Component[SymmetricEquilibrium], ...]:
        return self._sets

    def to_data(self) -> Table:
        rows = ([at, *e.to_row().cells] for at, own in enumerate(self) for e in own.equilibria)
        return Table(["stable_set", *row_columns(self._game.labels)], rows)

    def to_table(self) -> Table:
        rows = (
            [at, "corner" if own.positions[1:] else "ESS", *mixes_in_words(e), e.payoff]
            for at, own in enumerate(self, 1)
            for e in own.equilibria
        )
        found = counted(len(self), "evolutionarily stable set")
        title = incomplete_title(self.stopped, found) if self.stopped else f"Exactly {found}"
        return Table(
            ["set", "point", "population", "payoff"], rows, title, self._game.origin.notes()
        )


def stable_sets_of(
    game: MatrixGame, equilibria: EquilibriumSet[SymmetricEquilibrium], budget: Budget
) -> StableSets:
    """If the search was cut short, only its ESS are sure to be whole components."""
    found, stopped = [], equilibria.stopped
    with budget.guard():
        for component in equilibria.components:
            corners = {e.profile[0]: e.stability.verdict for e in component.equilibria}
            if (not stopped or len(corners) == 1) and is_stable_set(game.table(0), corners, budget):
                found.append(component)
    return StableSets(game, tuple(found), stopped or budget.stopped)
