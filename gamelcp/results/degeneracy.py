"""A game is degenerate if some mix has more pure best replies than it has strategies."""

from dataclasses import dataclass, field

from gamelcp.arithmetic.numbers import Vector
from gamelcp.errors import listing
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import best_replies
from gamelcp.games.mixes import Mix
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table, mixture
from gamelcp.results.rows import roles


@dataclass(frozen=True, repr=False)
class Degeneracy(Report):
    """This is a mixed `strategy` that has more pure `best_replies` than strategies that it plays.

    The mix belongs to `player`, which is "row" or "col".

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
        """Describe a degenerate mix of the row player (side 0) or the column player (side 1)."""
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
