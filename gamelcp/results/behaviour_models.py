"""These results hold quantal response equilibria and fitted models. All are approximate.

In a quantal response equilibrium, players choose better strategies more often, but not always, and
each responds to the others' noisy play. The precision lambda says how sharply: at 0 all strategies
are equally likely. A logit path follows such an equilibrium as the precision grows.

A likelihood-ratio test accepts the values of a parameter whose log-likelihood is within a fixed
distance of the best. The likelihood can have several peaks, so they may form several intervals.

The fitting is done in `gamelcp.behaviour`, which returns one flat array of all the players'
probabilities, called shares. `choices.py` splits that up and labels it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.fitting import Fitted
from gamelcp.errors import listing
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
class Fit(Report):
    """A fit is a model of behaviour, at the parameter that makes the observed choices likeliest.

    >>> found = gl.catalog.prisoners_dilemma().to_game().fit([[10, 90], [10, 90]])
    >>> round(found.parameters["lambda"], 2), found.at_boundary
    (2.0, False)
    """

    model: str
    _fitted: Fitted
    _game: StrategicForm | Tree
    _counts: Array

    @property
    def parameters(self) -> dict[str, float]:
        """The estimate by name: the precision "lambda", or the mean level "tau"."""
        return {self._fitted.name: self._fitted.value}

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The least and greatest value of each parameter that a likelihood-ratio test accepts."""
        # The accepted values form intervals, in increasing order. Take the two outermost ends.
        lowest, _ = self._fitted.accepted[0]
        _, highest = self._fitted.accepted[-1]
        return {self._fitted.name: (lowest, highest)}

    @property
    def confidence_sets(self) -> dict[str, tuple[tuple[float, float], ...]]:
        """The values of each parameter that the test accepts, as one interval or several."""
        return {self._fitted.name: self._fitted.accepted}

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood of the choices in their order, so with no multinomial coefficient."""
        return self._fitted.log_likelihood

    @property
    def aic(self) -> float:
        """Akaike's information criterion, which is lower for a better model."""
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    @property
    def at_boundary(self) -> bool:
        """This is True if the estimate is an end of its range, where `intervals` are only rough."""
        return self._fitted.at_boundary

    @property
    def predicted(self) -> ByPlayer[Any]:
        """Each player's probabilities under the fitted model. In a tree, they are a behaviour."""
        return shares_by_player(self._game, self._fitted.shares)

    def to_table(self) -> Table:
        name, value, score, shares, accepted, _ = self._fitted
        ranges = listing([f"{low:.4g} to {high:.4g}" for low, high in accepted])
        title = (
            f"A fit of {self.model}: {name} = {value:.4g} ({ranges}), log-likelihood {score:.2f}"
        )
        notes = []
        if self.at_boundary:
            notes.append(f"The best fit is at a boundary of the range of {name}.")
        return choice_table(self._game, {"count": self._counts, "predicted": shares}, title, notes)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each strategy, with its count and its predicted probability."""
        return self.to_table().to_frame()


def comparison_frame(fits: Sequence[Fit]) -> "pd.DataFrame":
    """Return a row for each fit, in order of AIC, so that the best model comes first."""
    best_aic = min(fit.aic for fit in fits)
    rows = []
    for fit in sorted(fits, key=lambda fit: fit.aic):
        ((name, value),) = fit.parameters.items()
        rows.append(
            [
                fit.model,
                name,
                value,
                *fit.intervals[name],
                fit.log_likelihood,
                fit.aic,
                fit.aic - best_aic,
                fit.at_boundary,
                len(fit.confidence_sets[name]),
            ]
        )
    columns = [
        "model",
        "parameter",
        "estimate",
        "low",
        "high",
        "log_likelihood",
        "aic",
        "delta_aic",
        "at_boundary",
        "n_intervals",
    ]
    return Table(columns, rows).to_frame()


def branch_frame(labels: Sequence[Labels], points: Array, scale: float) -> "pd.DataFrame":
    """Return a row of lambda and the probabilities for each point on a logit path.

    A point has the logarithm of each probability, and then lambda times `scale`. The path is traced
    with the payoffs divided by `scale`, so dividing by it gives lambda in the game's own units.
    """
    precisions, probabilities = points[:, -1] / scale, np.exp(points[:, :-1])
    cells = np.column_stack([precisions, probabilities])
    return Table(["lambda", *share_columns(labels, ["lambda"])], cells.tolist()).to_frame()
