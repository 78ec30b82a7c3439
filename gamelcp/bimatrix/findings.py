"""Small results about a two-player game: a checked profile, a tie, a correlated equilibrium."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector, readable_text
from gamelcp.bimatrix.mixes import Mix, best_replies, earnings, expected_payoff
from gamelcp.bimatrix.payoffs import Bimatrix
from gamelcp.errors import listing
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table, mixture


@dataclass(frozen=True, repr=False)
class Check(Report):
    """Each player's payoff, regret (the gain from a best reply) and best deviation, by label.

    A player with no regret has the deviation None.

    >>> Game([[3, 0], [0, 2]], [[2, 0], [0, 3]], rows=["T", "B"]).check("T", [0, 1]).deviations
    ('B', 0)
    """

    payoffs: tuple[Fraction, ...]
    regrets: tuple[Fraction, ...]
    deviations: tuple[Hashable, ...]
    _game: Bimatrix = field(compare=False)

    @classmethod
    def of(cls, game: Bimatrix, mixes: Sequence[Mix]) -> "Check":
        payoffs, regrets, deviations = [], [], []
        for side, table in enumerate(game._payoffs):
            other = mixes[1 - side]
            reply = best_replies(table, other)[0]
            payoffs.append(expected_payoff(table, mixes[side], other))
            regrets.append(earnings(table, other, [reply])[0] - payoffs[-1])
            deviations.append(game._labels[side][reply] if regrets[-1] else None)
        return cls(tuple(payoffs), tuple(regrets), tuple(deviations), game)

    @property
    def is_equilibrium(self) -> bool:
        return not any(self.regrets)

    def __bool__(self) -> bool:
        return self.is_equilibrium

    def _table(self) -> Table:
        sides = zip(self._game.players, self.payoffs, self.regrets, self.deviations, strict=True)
        rows = [
            [str(name), payoff, regret, str(to) if regret else None]
            for name, payoff, regret, to in sides
        ]
        title = "An equilibrium" if self.is_equilibrium else "Not an equilibrium"
        return Table(
            ["player", "payoff", "regret", "best deviation"], rows, title, self._game._input_notes
        )


@dataclass(frozen=True, repr=False)
class Degeneracy(Report):
    """A `strategy` of `player` ("row" or "col") with more `best_replies` than it has parts.

    >>> Game([[1, 0], [1, 2]], [[0, 1], [1, 0]]).degeneracy().best_replies
    (0, 1)
    """

    player: str
    strategy: Vector
    best_replies: Labels
    _labels: Labels = field(compare=False)

    @classmethod
    def of(cls, game: Bimatrix, side: int, mix: Mix) -> "Degeneracy":
        replies = tuple(
            game._labels[1 - side][k] for k in best_replies(game._payoffs[1 - side], mix)
        )
        return cls(("row", "col")[side], mix.shares, replies, game._labels[side])

    def _table(self) -> Table:
        row = [
            self.player,
            mixture(self._labels, self.strategy),
            listing(self.best_replies, most=20),
        ]
        return Table(["player", "strategy", "best replies"], [row], "The game is degenerate")


@dataclass(frozen=True, repr=False)
class CorrelatedEquilibrium(Report):
    """A probability for each cell, such that neither player gains by ignoring their advice.

    >>> Game([[6, 2], [7, 0]], [[6, 7], [2, 0]]).correlated_equilibrium().distribution
    [[1/2, 1/4], [1/4, 0]]
    """

    distribution: Matrix
    _game: Bimatrix = field(compare=False)

    @property
    def payoffs(self) -> tuple[Fraction, Fraction]:
        cells = self._cells()
        first, second = (
            Fraction(sum(p * t[i][j] for i, j, p in cells)) for t in (self._game.A, self._game.B)
        )
        return first, second

    def _cells(self) -> list[tuple[int, int, Fraction]]:
        return [
            (i, j, p) for i, row in enumerate(self.distribution) for j, p in enumerate(row) if p
        ]

    def _table(self) -> Table:
        game = self._game
        rows = [[str(game.rows[i]), str(game.cols[j]), p] for i, j, p in self._cells()]
        title = (
            f"A correlated equilibrium with payoffs ({', '.join(map(readable_text, self.payoffs))})"
        )
        return Table([*game.players, "probability"], rows, title, game._input_notes)
