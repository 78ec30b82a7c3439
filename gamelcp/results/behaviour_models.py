"""Quantal response equilibria, and models fitted to choices. All of these are approximate."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.containers import as_pandas, is_frame
from gamelcp.arithmetic.convert import as_number, as_vector
from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted
from gamelcp.games.form import GameForm
from gamelcp.labelled.labels import Labels, player_position, position_of
from gamelcp.multiplayer.fitting import Fitted
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.rows import roles, share_columns

if TYPE_CHECKING:
    import pandas as pd


def _by_player(game: GameForm, shares: Array) -> ByPlayer[tuple[float, ...]]:
    parts = np.split(shares, np.cumsum([len(own) for own in game.labels])[:-1])
    return ByPlayer.of(game.players, [tuple(own.tolist()) for own in parts])


def _strategy_table(
    game: GameForm, columns: dict[str, Array], title: str, notes: Sequence[str] = ()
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

    >>> round(catalog.prisoners_dilemma().to_game().qre(0).mixes[0][1], 3)
    0.5
    """

    precision: float
    _game: GameForm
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

    >>> found = catalog.prisoners_dilemma().to_game().fit([[10, 90], [10, 90]])
    >>> round(found.parameters["lambda"], 2), found.at_boundary
    (2.0, False)
    """

    model: str
    _fitted: Fitted
    _game: GameForm
    _counts: Array

    @property
    def parameters(self) -> dict[str, float]:
        """The precision "lambda", or the mean level "tau"."""
        return {self._fitted.name: self._fitted.value}

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """For each parameter, the span of the values that a likelihood-ratio test accepts."""
        return {self._fitted.name: self._fitted.interval}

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
        name, value, score, shares, (low, high), _ = self._fitted
        title = (
            f"A fit of {self.model}: {name} = {value:.4g} ({low:.4g} to {high:.4g}), "
            f"log-likelihood {score:.2f}"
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
    ]
    return Table(columns, rows).to_frame()


def branch_frame(game: GameForm, points: Array, scale: float) -> "pd.DataFrame":
    cells = np.column_stack([points[:, -1] / scale, np.exp(points[:, :-1])])
    return Table(["lambda", *share_columns(game.labels, ["lambda"])], cells.tolist()).to_frame()


def as_counts(given: Any, game: GameForm) -> Array:
    """Of all the players' strategies in turn. A player who was not observed may be left out."""
    given = as_pandas(given)
    if is_frame(given):
        given = _tallied(given, game)
    elif len(game.players) == 1 and not (
        isinstance(given, (list, tuple)) and len(given) == 1 and hasattr(given[0], "__len__")
    ):
        given = [given]
    if isinstance(given, Mapping):
        each = {player_position(player, game.players): own for player, own in given.items()}
        given = [each.get(player) for player in range(len(game.players))]
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != len(game.players):
        raise InputError(
            f"counts must have a vector or a dict for each of {listing(game.players, quoted)}, "
            f"not {quoted(given)}"
        )
    counts = np.concatenate(
        [_own_counts(*own) for own in zip(given, game.labels, game.players, strict=True)]
    )
    if counts.min() < 0 or not counts.any():
        raise InputError("counts must not be negative, nor all 0")
    return counts


def _own_counts(given: Any, labels: Labels, player: Hashable) -> Array:
    name = f"the counts of {player}"
    if hasattr(given, "iloc") and (
        list(given.index) != list(range(len(labels))) or set(given.index) == set(labels)
    ):
        given = given.to_dict()
    if given is not None and not isinstance(given, Mapping):
        return np.array(as_vector(given, name, len(labels)), float)
    counts = np.zeros(len(labels))
    for label, count in (given or {}).items():
        counts[position_of(label, labels, name)] += float(
            as_number(count, f"{name}, {quoted(label)}")
        )
    return counts


def _tallied(frame: Any, game: GameForm) -> dict[Hashable, Any]:
    """From a column of choices for each player, or from the columns player, choice and count."""
    names = list(frame.columns)
    choice = next((name for name in ("choice", "strategy", "action") if name in names), None)
    if choice and ("player" in names or len(game.players) == 1):
        frame = frame.dropna(subset=[choice])
        tallies: dict[Hashable, Any] = {}
        who = frame["player"].tolist() if "player" in names else [0] * len(frame)
        counts = frame["count"].tolist() if "count" in names else [1] * len(frame)
        for player, label, count in zip(who, frame[choice].tolist(), counts, strict=True):
            tallies.setdefault(game.players[player_position(player, game.players)], Counter())[
                label
            ] += as_number(count, "count")
        return dict(tallies)
    owners: dict[Hashable, Hashable] = dict(
        zip(roles(len(game.players)), game.players, strict=True)
    ) | {own: own for own in game.players}
    if not (
        found := {
            owners[name]: frame[name].value_counts().to_dict() for name in names if name in owners
        }
    ):
        raise InputError(
            "a table of choices needs the columns 'player' and 'choice', or one for each of "
            f"{listing(game.players, quoted)}"
        )
    return found
