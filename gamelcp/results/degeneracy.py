"""A game is degenerate if some mix of k pure strategies has more than k pure best replies.

For example, in the game below the column player's pure strategy L plays just one strategy. But both
rows earn 1 against it, so the row player has two best replies, and the game is degenerate.

>>> game = gl.Game([[1, 0], [1, 2]], [[0, 1], [1, 0]], rows=["T", "B"], cols=["L", "R"])
>>> game.degeneracy()
The game is degenerate
player  strategy  best replies
------  --------  ------------
Column  L         T, B

Only in such a game can equilibria form a continuum. In any other, an equilibrium's two supports
have the same size k, since each lies among the best replies to the other mix. Suppose that a mix
could vary while those k replies stayed best. Moving it until a share reached 0, or another reply
became best, would then give a mix with too many best replies.

`gamelcp.bimatrix.degeneracy` searches for such a mix, and the class here presents it.
"""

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
    """This is a mix whose support is smaller than the opponent's set of pure best replies to it.

    The mix belongs to `player`, which is "row" or "col". `strategy` holds its probabilities, and
    `best_replies` holds the labels of the opponent's best replies.

    >>> game = gl.Game([[1, 0], [1, 2]], [[0, 1], [1, 0]], rows=["T", "B"], cols=["L", "R"])
    >>> found = game.degeneracy()
    >>> found.player, found.strategy, found.best_replies
    ('col', (Fraction(1, 1), Fraction(0, 1)), ('T', 'B'))
    """

    player: str
    strategy: Vector
    best_replies: Labels
    # These are the labels and the name of the player who mixes, which are needed only for printing.
    _labels: Labels = field(compare=False)
    _name: str = field(default="", compare=False)

    @classmethod
    def of(cls, game: MatrixGame, side: int, mix: Mix) -> "Degeneracy":
        """Describe a degenerate mix of the row player (side 0) or the column player (side 1).

        `game.replies_to(side)` is the opponent's payoff matrix, with a row for each reply.
        """
        opponent_labels = game.labels[game.opponent(side)]
        opponent_payoffs = game.replies_to(side)
        return cls(
            player=roles(players=2)[side],
            strategy=mix.shares,
            best_replies=tuple(opponent_labels[i] for i in best_replies(opponent_payoffs, mix)),
            _labels=game.labels[side],
            _name=str(game.players[side]),
        )

    def to_table(self) -> Table:
        row = [
            self._name or self.player,
            mixture(self._labels, self.strategy),
            listing(self.best_replies, most=20),
        ]
        return Table(["player", "strategy", "best replies"], [row], "The game is degenerate")
