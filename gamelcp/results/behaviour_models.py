"""Quantal response equilibria, and models fitted to choices. All of these are approximate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.fitting import Fitted
from gamelcp.errors import listing
from gamelcp.games.form import StrategicForm
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.rows import share_columns

if TYPE_CHECKING:
    import pandas as pd


def _by_player(game: StrategicForm, shares: Array) -> ByPlayer[tuple[float, ...]]:
    parts = np.split(shares, np.cumsum([len(own) for own in game.labels])[:-1])
    return ByPlayer.of(game.players, [tuple(own.tolist()) for own in parts])


def _strategy_table(
    game: StrategicForm, columns: dict[str, Array], title: str, notes: Sequence[str] = ()
) -> Table:
    names = [
        (player, label)
        for player, own in zip(game.players, game.labels, strict=True)
        for label in own
    ]
    rows = (
        [*name, *cells]
        for name, *cells in zip(names, *(own.tolist() for own in columns.values()), strict=True)
    )
    return Table(["player", "strategy", *columns], rows, title, notes)


@dataclass(frozen=True, repr=False, eq=False)
class QuantalResponse(Report):
    """A logit equilibrium, in which each strategy's odds go as exp(precision * payoff).

    >>> round(gl.catalog.prisoners_dilemma().to_game().qre(0).mixes[0][1], 3)
    0.5
    """

    precision: float
    _game: StrategicForm
    _shares: Array

    @property
    def mixes(self) -> ByPlayer[tuple[float, ...]]:
        """Each player's probabilities, by position or by name."""
        return _by_player(self._game, self._shares)

    def to_table(self) -> Table:
        title = f"The logit equilibrium at precision {self.precision:g}, approximately"
        return _strategy_table(self._game, {"probability": self._shares}, title)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each strategy."""
        return self.to_table().to_frame()


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Report):
    """A model of behaviour at the parameter that makes the choices likeliest.

    >>> found = gl.catalog.prisoners_dilemma().to_game().fit([[10, 90], [10, 90]])
    >>> round(found.parameters["lambda"], 2), found.at_boundary
    (2.0, False)
    """

    model: str
    _fitted: Fitted
    _game: StrategicForm
    _counts: Array

    @property
    def parameters(self) -> dict[str, float]:
        """The precision "lambda", or the mean level "tau"."""
        return {self._fitted.name: self._fitted.value}

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """For each parameter, the span of the values that a likelihood-ratio test accepts."""
        accepted = self._fitted.accepted
        return {self._fitted.name: (accepted[0][0], accepted[-1][1])}

    @property
    def confidence_sets(self) -> dict[str, tuple[tuple[float, float], ...]]:
        """For each parameter, just those values, which may make several separate intervals."""
        return {self._fitted.name: self._fitted.accepted}

    @property
    def log_likelihood(self) -> float:
        """Of the choices in the order in which they were made."""
        return self._fitted.log_likelihood

    @property
    def aic(self) -> float:
        """Akaike's criterion. The lower, the better."""
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    @property
    def at_boundary(self) -> bool:
        """Whether the best value is an end of the range, where the interval's level is rough."""
        return self._fitted.at_boundary

    @property
    def predicted(self) -> ByPlayer[tuple[float, ...]]:
        """Each player's probabilities."""
        return _by_player(self._game, self._fitted.shares)

    def to_table(self) -> Table:
        name, value, score, shares, accepted, _ = self._fitted
        ranges = listing([f"{low:.4g} to {high:.4g}" for low, high in accepted])
        title = (
            f"A fit of {self.model}: {name} = {value:.4g} ({ranges}), log-likelihood {score:.2f}"
        )
        notes = [f"The best fit is at a boundary of the range of {name}."] * self.at_boundary
        return _strategy_table(
            self._game, {"count": self._counts, "predicted": shares}, title, notes
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row for each strategy, with its count and its predicted probability."""
        return self.to_table().to_frame()


def comparison_frame(fits: Sequence[Fit]) -> "pd.DataFrame":
    """The best model first."""
    least, rows = min(fit.aic for fit in fits), []
    for fit in sorted(fits, key=lambda own: own.aic):
        ((name, value),) = fit.parameters.items()
        rows.append(
            [
                fit.model,
                name,
                value,
                *fit.intervals[name],
                fit.log_likelihood,
                fit.aic,
                fit.aic - least,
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


def branch_frame(game: StrategicForm, points: Array, scale: float) -> "pd.DataFrame":
    cells = np.column_stack([points[:, -1] / scale, np.exp(points[:, :-1])])
    return Table(["lambda", *share_columns(game.labels, ["lambda"])], cells.tolist()).to_frame()
