"""A correlated equilibrium is a lottery over profiles, whose advice no one gains by ignoring.

For example, in the game below a mediator draws one of three cells, and tells each player only their
own part. Told to play the first row, the row player expects the first column with probability 2/3.
Obeying then earns 14/3, and so does the second row, so there is no gain from switching. Told the
second row, they are sure of the first column, and obeying earns 7 against 6. The column player's
case is the same.

    payoffs    6, 6   2, 7        probabilities    1/2   1/4
               7, 2   0, 0                         1/4   0

The lottery is found by a linear program in `gamelcp.games.correlated`. These classes present it.
"""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import ZERO, Array
from gamelcp.errors import label_text
from gamelcp.games.form import MultilinearForm
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table, tuple_of
from gamelcp.results.by_player import ByPlayer


@dataclass(frozen=True, repr=False, eq=False)
class BaseCorrelated(Report):
    """`cells` has the probability of each pure profile, with an axis for each player."""

    cells: Array
    _game: MultilinearForm = field(compare=False)

    @property
    def payoffs(self) -> ByPlayer[Fraction]:
        """What each player expects to earn, by position or by name."""
        game, payoffs = self._game, []
        advised = self._advised()
        for player in range(len(game.players)):
            table, total = game.table(player), ZERO
            for profile, chance in advised.items():
                # A player's table has a row for each own strategy, and a column for each way in
                # which the others can play. Find the one column that matches this profile.
                (column,) = game.columns_among(player, [[strategy] for strategy in profile])
                total += chance * table[profile[player], column]
            payoffs.append(total)
        return ByPlayer.of(game.players, payoffs)

    def _advised(self) -> dict[tuple[int, ...], Fraction]:
        """Return the profiles that have a positive probability, by their strategies' positions."""
        profiles = map(tuple, np.argwhere(self.cells).tolist())
        return {profile: Fraction(self.cells[profile]) for profile in profiles}

    def _advised_by_label(self) -> dict[Labels, Fraction]:
        labels = self._game.labels
        return {
            tuple(labels[player][strategy] for player, strategy in enumerate(profile)): chance
            for profile, chance in self._advised().items()
        }

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BaseCorrelated):
            return NotImplemented
        return self.cells.shape == other.cells.shape and self._advised() == other._advised()

    def __hash__(self) -> int:
        return hash(tuple(self._advised().items()))

    def to_table(self) -> Table:
        advised = self._advised_by_label()
        rows = [[*map(label_text, labels), chance] for labels, chance in advised.items()]
        title = Phrase(("A correlated equilibrium with payoffs ", *tuple_of(self.payoffs).parts))
        return Table([*self._game.players, "probability"], rows, title, self._game.origin.notes())


class CorrelatedEquilibrium(BaseCorrelated):
    """A probability for each cell, such that neither player gains by ignoring their advice.

    >>> gl.Game([[6, 2], [7, 0]], [[6, 7], [2, 0]]).correlated_equilibrium().distribution
    [[1/2, 1/4], [1/4, 0]]
    """

    @property
    def distribution(self) -> Matrix:
        """The probabilities, indexed [row, column]."""
        return Matrix(self.cells)


class MultiplayerCorrelated(BaseCorrelated):
    """A correlated equilibrium of a `MultiplayerGame`."""

    @property
    def distribution(self) -> dict[Labels, Fraction]:
        """The probability of each profile that is advised, by its labels."""
        return self._advised_by_label()
