"""These results say what a player can get by moving first, and what a player can guarantee.

For example, let the row player's payoffs be [[2, 4], [1, 3]] and the column player's
[[1, 0], [0, 1]]. The first row dominates, and earns 2 in equilibrium, which is also all that
can be guaranteed. But a leader who commits to (1/2, 1/2) makes the second column a best reply, and
earns 7/2. The follower is then indifferent. The tie is taken to go the leader's way, since a little
more weight on the second row would break it at almost no cost.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from fractions import Fraction

from gamelcp.arithmetic.numbers import Vector
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import earnings
from gamelcp.games.mixes import Mix
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table, mixture
from gamelcp.results.strategic import PairOfMixes


@dataclass(frozen=True, repr=False)
class Commitment(PairOfMixes):
    """This is the `leader`'s best commitment and the reply. It unpacks as `x, y`, rows first.

    >>> gl.Game([[2, 4], [1, 3]], [[1, 0], [0, 1]]).stackelberg().x
    (Fraction(1, 2), Fraction(1, 2))
    """

    leader: Hashable

    def to_table(self) -> Table:
        title = f"The best commitment for {self.leader}, if an indifferent follower favours it"
        return replace(super().to_table(), title=title)


@dataclass(frozen=True, repr=False)
class Maxmin(Report):
    """A maxmin `mix` earns at least `value` whatever the other does. No mix guarantees more.

    >>> gl.catalog.battle_of_the_sexes().maxmin().value
    Fraction(6, 5)
    """

    _game: MatrixGame = field(compare=False)
    _player: int
    _mix: Mix

    @property
    def mix(self) -> Vector:
        """The probability of each strategy, in order."""
        return self._mix.shares

    @property
    def shares(self) -> dict[Hashable, Fraction]:
        """The probability of each strategy, by label."""
        return dict(zip(self._game.labels[self._player], self.mix, strict=True))

    @property
    def value(self) -> Fraction:
        """The least that `mix` earns against any of the opponent's strategies."""
        # The transpose has a row of this player's payoffs for each of the opponent's strategies. A
        # mix of those gives an average, so it cannot hold this player any lower.
        against = self._game.table(self._player).T
        return min(earnings(against, self._mix, range(len(against))))

    def to_table(self) -> Table:
        game, player = self._game, self._player
        row = [str(game.players[player]), mixture(game.labels[player], self.mix), self.value]
        return Table(
            ["player", "plays", "guarantee"], [row], "A maxmin strategy", game.origin.notes()
        )
