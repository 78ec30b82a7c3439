"""These are a symmetric game's evolutionarily stable sets.

Such a set is a set of equilibria that no outside mutant can invade, although the population may
drift within it. To be exact, take any member as the resident, and any mutant that earns as much
against it. Against that mutant, the resident must earn more than the mutant does, or else earn the
same and have the mutant in the set. A set of one point is an evolutionarily stable strategy (ESS).

In the example below, two strategies always earn the same. Neither is an ESS, but the segment of all
their mixtures is a stable set, which is listed by its two corners.

`stopped` says why a search ended early, such as a time limit, or is None if the list is whole.
"""

from dataclasses import dataclass, field

from gamelcp.budget import Stop
from gamelcp.errors import counted
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.reporting.report import Listing
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table
from gamelcp.results.components import Component
from gamelcp.results.equilibria import SymmetricEquilibrium
from gamelcp.results.rows import row_columns
from gamelcp.results.strategic import mixes_in_words


@dataclass(frozen=True, repr=False)
class StableSets(SearchResult, Listing[Component[SymmetricEquilibrium]]):
    """The connected evolutionarily stable sets, each a `Component`. Any union of them is one too.

    >>> [len(found.equilibria) for found in gl.SymmetricGame([[1, 1], [1, 1]]).stable_sets()]
    [2]
    """

    _game: MatrixGame = field(compare=False)
    _sets: tuple[Component[SymmetricEquilibrium], ...]
    stopped: Stop | None

    @property
    def _items(self) -> tuple[Component[SymmetricEquilibrium], ...]:
        return self._sets

    def to_data(self) -> Table:
        rows = (
            [number, *corner.row_cells()]
            for number, corners in enumerate(self)
            for corner in corners
        )
        return Table(["stable_set", *row_columns(self._game.labels)], rows)

    def to_table(self) -> Table:
        rows = []
        for number, corners in enumerate(self, 1):
            kind = "ESS" if len(corners) == 1 else "corner"
            for corner in corners:
                (mix,) = mixes_in_words(self._game, corner.profile)
                rows.append([number, kind, mix, corner.payoff])
        found = counted(len(self), "evolutionarily stable set")
        title = incomplete_title(self.stopped, found) if self.stopped else f"Exactly {found}"
        columns = ["set", "point", "population", "payoff"]
        return Table(columns, rows, title, self._game.origin.notes())
