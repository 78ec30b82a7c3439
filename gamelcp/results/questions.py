"""Answers to small questions: a checked profile, a degenerate mix, a correlated equilibrium."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.errors import label_text, listing
from gamelcp.extensive.tree import Tree
from gamelcp.games.form import GameForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import best_replies
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.regret import regret_of
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table, mixture, tuple_of
from gamelcp.results.rows import roles


@dataclass(frozen=True, repr=False)
class Check(Report):
    """Each player's payoff, regret (the gain from a best reply) and best deviation, by label.

    A player with no regret has the deviation None.

    >>> gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]], rows=["T", "B"]).check("T", [0, 1]).deviations
    ('B', 0)
    """

    payoffs: tuple[Fraction, ...]
    regrets: tuple[Fraction, ...]
    deviations: tuple[Any, ...]
    _game: GameForm | Tree = field(compare=False)

    @classmethod
    def of(cls, game: GameForm, mixes: Profile) -> "Check":
        found = [regret_of(game, player, mixes) for player in range(len(mixes))]
        payoffs, gains, _ = zip(*found, strict=True)
        deviations = tuple(
            labels[regret.best_reply] if regret.gain else None
            for labels, regret in zip(game.labels, found, strict=True)
        )
        return cls(payoffs, gains, deviations, game)

    @property
    def is_equilibrium(self) -> bool:
        return not any(self.regrets)

    def __bool__(self) -> bool:
        return self.is_equilibrium

    def to_table(self) -> Table:
        players = zip(self._game.players, self.payoffs, self.regrets, self.deviations, strict=True)
        rows = [
            [str(name), payoff, regret, label_text(to) if regret else None]
            for name, payoff, regret, to in players
        ]
        title = "An equilibrium" if self.is_equilibrium else "Not an equilibrium"
        return Table(
            ["player", "payoff", "regret", "best deviation"], rows, title, self._game.origin.notes()
        )


@dataclass(frozen=True, repr=False)
class Degeneracy(Report):
    """A `strategy` of `player` ("row" or "col") with more `best_replies` than it has parts.

    >>> gl.Game([[1, 0], [1, 2]], [[0, 1], [1, 0]]).degeneracy().best_replies
    (0, 1)
    """

    player: str
    strategy: Vector
    best_replies: Labels
    _labels: Labels = field(compare=False)
    _name: str = field(default="", compare=False)

    @classmethod
    def of(cls, game: MatrixGame, side: int, mix: Mix) -> "Degeneracy":
        labels = game.labels[game.opponent(side)]
        replies = tuple(labels[reply] for reply in best_replies(game.replies_to(side), mix))
        return cls(roles(2)[side], mix.shares, replies, game.labels[side], str(game.players[side]))

    def to_table(self) -> Table:
        row = [
            self._name or self.player,
            mixture(self._labels, self.strategy),
            listing(self.best_replies, most=20),
        ]
        return Table(["player", "strategy", "best replies"], [row], "The game is degenerate")


@dataclass(frozen=True, repr=False)
class CorrelatedEquilibrium(Report):
    """A probability for each cell, such that neither player gains by ignoring their advice.

    >>> gl.Game([[6, 2], [7, 0]], [[6, 7], [2, 0]]).correlated_equilibrium().distribution
    [[1/2, 1/4], [1/4, 0]]
    """

    distribution: Matrix
    _game: MatrixGame = field(compare=False)

    @property
    def payoffs(self) -> tuple[Fraction, Fraction]:
        """What each player expects."""
        (own, other), cells = self._game.tables, self._cells()
        first = sum((p * own[i, j] for i, j, p in cells), ZERO)
        return first, sum((p * other[j, i] for i, j, p in cells), ZERO)

    def _cells(self) -> list[tuple[int, int, Fraction]]:
        return [
            (i, j, p) for i, row in enumerate(self.distribution) for j, p in enumerate(row) if p
        ]

    def to_table(self) -> Table:
        game = self._game
        rows = [
            [label_text(game.labels[0][i]), label_text(game.labels[1][j]), p]
            for i, j, p in self._cells()
        ]
        title = Phrase(("A correlated equilibrium with payoffs ", *tuple_of(self.payoffs).parts))
        return Table([*game.players, "probability"], rows, title, game.origin.notes())
