"""These results hold quantal response equilibria and the play of levels. All are approximate.

In a quantal response equilibrium, players choose better strategies more often, but not always, and
each responds to the others' noisy play. The precision lambda says how sharply: at 0 all strategies
are equally likely. A logit path follows such an equilibrium as the precision grows.

The solvers in `gamelcp.behaviour` return one flat array of all the players'
probabilities, called shares. `choices.py` splits that up and labels it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.extensive.tree import Tree
from gamelcp.games.form import StrategicForm
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.by_infoset import ByInfosetOf, by_node
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.choices import choice_table, shares_by_player
from gamelcp.results.rows import share_columns

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class QuantalResponse(Report):
    """In a logit equilibrium, each probability is in proportion to exp(precision * payoff).

    >>> round(gl.catalog.prisoners_dilemma().to_game().qre(0).mixes[0][1], 3)
    0.5
    """

    precision: float
    _game: StrategicForm | Tree
    _shares: Array

    @property
    def mixes(self) -> ByPlayer[Any]:
        """Each player's probabilities, by position or by name. A tree has `behaviour` too."""
        return shares_by_player(self._game, self._shares)

    def to_table(self) -> Table:
        title = f"The logit equilibrium at precision {self.precision:g}, approximately"
        return choice_table(self._game, {"probability": self._shares}, title)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each strategy, with its probability."""
        return self.to_table().to_frame()


@dataclass(frozen=True, repr=False, eq=False)
class AgentResponse(QuantalResponse):
    """In a tree, each information set has a logit response of its own. All numbers are floats."""

    _game: Tree
    # These have each node's share of its information set, and each leaf's probability.
    _beliefs: Array
    _leaf_chances: Array

    @property
    def behaviour(self) -> ByInfosetOf[float]:
        """For each player and each of their information sets, the actions' probabilities."""
        return self.mixes

    @property
    def beliefs(self) -> ByInfosetOf[float]:
        """For each player and each of their sets, the nodes' probabilities by history."""
        shares = [self._beliefs[nodes].tolist() for nodes in self._game.members]
        return by_node(self._game, dict(enumerate(shares)))

    @property
    def outcome(self) -> dict[Labels, float]:
        """The probability of each leaf, by history."""
        histories = map(self._game.history, self._game.leaves)
        return dict(zip(histories, self._leaf_chances.tolist(), strict=True))


@dataclass(frozen=True, repr=False, eq=False)
class LevelPlay(Report):
    """This is the play of a population whose levels of reasoning are Poisson with the mean `tau`.

    >>> round(gl.catalog.prisoners_dilemma().level_k(0).mixes[0][1], 3)
    0.5
    """

    model: str
    tau: float
    _game: StrategicForm
    _shares: Array

    @property
    def mixes(self) -> ByPlayer[Any]:
        """Each player's probabilities, by position or by name."""
        return shares_by_player(self._game, self._shares)

    def to_table(self) -> Table:
        title = f"The play of {self.model} at tau = {self.tau:g}, approximately"
        return choice_table(self._game, {"probability": self._shares}, title)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each strategy, with its probability."""
        return self.to_table().to_frame()


def branch_frame(labels: Sequence[Labels], points: Array, scale: float) -> "pd.DataFrame":
    """Return a row of lambda and the probabilities for each point on a logit path.

    A point has the logarithm of each probability, and then lambda times `scale`. The path is traced
    with the payoffs divided by `scale`, so dividing by it gives lambda in the game's own units.
    """
    precisions, probabilities = points[:, -1] / scale, np.exp(points[:, :-1])
    cells = np.column_stack([precisions, probabilities])
    return Table(["lambda", *share_columns(labels, ["lambda"])], cells.tolist()).to_frame()
