"""`Study` is the result of solving many games: a frame of the games, and one of their equilibria.

`frames` describes both. A study also keeps its source, which builds any one of the games again.
"""

import zlib
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.pickling import by_value
from gamelcp.budget import Stop, all_or_nothing
from gamelcp.errors import InputError, counted, hinted, require_integer
from gamelcp.games.form import Form
from gamelcp.models.game_model import GameModel
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.rows import readable_columns
from gamelcp.studies import frames
from gamelcp.studies.digests import game_digest
from gamelcp.studies.refinements import refinement_frame
from gamelcp.studies.sources import Source
from gamelcp.studies.workers import built_or_error

_SEE_ERRORS = ": see cells.error"


class StudyWarning(UserWarning):
    """Some games of a study were not solved, or its data cannot support what was asked.

    >>> issubclass(gl.StudyWarning, UserWarning)
    True
    """


@dataclass(frozen=True, repr=False, eq=False)
class Study(Report):
    """A study holds the equilibria of many games, as two DataFrames.

    `cells` has one row for each game, in input order, and `equilibria` has one for each extreme
    equilibrium. `stopped` says why the whole run ended early, if it did. `share_names` maps each
    column of shares to the name of its strategy. A game's `regime` names the supports of its
    evolutionarily stable strategies, or with several players those of its equilibria. `measures`
    lists the columns of `cells` that came from `measure=`.

    >>> gl.sweep(gl.catalog.hawk_dove, {"V": [1, 3], "C": [2]}).cells.regime.tolist()
    ['Hawk+Dove', 'Hawk']
    """

    equilibria: pd.DataFrame
    cells: pd.DataFrame
    stopped: Stop | None
    _source: Source = field(repr=False)
    share_names: dict[Hashable, str] = field(repr=False)
    _checksums: dict[int, int] = field(repr=False)
    _refine: str | None = field(repr=False)
    measures: list[Hashable] = field(default_factory=list, repr=False)

    @property
    def complete(self) -> bool:
        """Say whether every game's list of equilibria is proved to be whole."""
        return bool(self.cells["complete"].all())

    @property
    def keys(self) -> list[Hashable]:
        """List the columns that identify a game.

        One that is named like a column of results, as "error" is, gets the prefix "key:".
        """
        columns = list(self.cells.columns)
        return columns[: columns.index(frames.CELL_COLUMNS[0])]

    @property
    def has_traits(self) -> bool:
        """Say whether the rows of `equilibria` are singular points of continuous traits."""
        return "is_convergence_stable" in self.equilibria.columns[len(self.keys) :]

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle by value, since the model may be a lambda, which plain pickle refuses."""
        return by_value(self)

    def game(self, position: int) -> Any:
        """Build the game in a row of `cells` again, with its `adjustments`. It may be of any kind.

        >>> gl.sweep(gl.catalog.hawk_dove, {"V": [0.1 + 0.2], "C": [1]}).game(0).A[0][1]
        Fraction(3, 10)
        """
        position = require_integer("position", position, 0, len(self.cells) - 1)
        # A sweep kept a checksum of each game, since its model may no longer build the same one.
        game, checksum = self._source.game(position), self._checksums.get(position)
        if checksum is not None and checksum != zlib.crc32(game_digest(game)):
            raise InputError(
                f"the model no longer builds the game that was solved in row {position}: undo the "
                "change to it, or seed it if it is random"
            )
        return game

    def to_frame(
        self, *, refinements: bool = False, time_limit: float | None = None
    ) -> pd.DataFrame:
        """Copy `equilibria`, and add the refinements of `EquilibriumSet.to_frame` if asked to.

        Those solve each game again, and raise TimeoutError after `time_limit` seconds in all.

        >>> found = gl.sweep(gl.catalog.hawk_dove, {"V": [1, 3], "C": [2]})
        >>> found.to_frame(refinements=True).is_strict.tolist()
        [False, True]
        """
        extra = []
        if refinements:
            with all_or_nothing(time_limit, None) as budget:
                extra = [refinement_frame(self.cells, self.game, self._refine, budget)]
        frame = pd.concat([self.equilibria, *extra], axis=1)
        frame.attrs["complete"] = self.complete
        return frame

    def first_form(self) -> Form | None:
        """Return the plain data of the first game that was solved, which stands for them all."""
        solved = np.flatnonzero(self.cells["complete"])
        game = built_or_error(int(solved[0]), self._source.game) if len(solved) else None
        return game.form if isinstance(game, GameModel) else None

    def headings(self) -> dict[Hashable, str]:
        """Return readable headings for the share and payoff columns, with the players' names."""
        form = self.first_form()
        players = () if form is None else form.players
        return readable_columns(self.equilibria.columns[len(self.keys) :], players)

    def to_table(self) -> Table:
        """Count the games of each regime, and of each set of attractors if those were found."""
        result_columns = self.cells.columns[len(self.keys) :]
        shown = [name for name in result_columns if name in ("regime", "attractors")]
        if shown == ["regime"]:
            counts = self.cells["regime"].value_counts()
        else:
            counts = self.cells[shown].value_counts()
        rows = (
            [*map(str, np.ravel(names)), int(count)] for names, count in counts.items() if count
        )
        listed = counted(len(self.equilibria), "extreme equilibrium", "extreme equilibria")
        if self.has_traits:
            listed = counted(len(self.equilibria), "singular point")
        contents = f"{counted(len(self.cells), 'game')}, with {listed}"
        title = f"A study of {contents}"
        notes: list[str] = []
        has_error, is_complete = self.cells["error"].notna(), self.cells["complete"]
        if unsolved := int((has_error & ~is_complete).sum()):
            title = f"INCOMPLETE: a study of {contents}"
            notes.append(hinted(f"INCOMPLETE for {counted(unsolved, 'game')}{{}}.", _SEE_ERRORS))
        if unmeasured := int((has_error & is_complete).sum()):
            games = counted(unmeasured, "game")
            notes.append(hinted(f"The measure failed on {games}{{}}.", _SEE_ERRORS))
        if self.has_traits and not self.cells["is_exact"].all():
            notes.append("Some traits were found in floats, so their lists are not proved.")
        notes.append(
            hinted(
                "{}",
                "If any float payoffs had round-off, game(i).adjustments lists what was changed.",
            )
        )
        return Table([*shown, "games"], rows, title, notes)
