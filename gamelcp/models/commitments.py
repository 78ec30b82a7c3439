"""The questions about a player whose mix the other can see."""

from typing import Any

from gamelcp.bimatrix.stackelberg import best_commitment
from gamelcp.bimatrix.zero_sum import ZeroSum, minimax
from gamelcp.budget import all_or_nothing
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.labelled.labels import player_position
from gamelcp.results.commitment import Commitment, Maxmin


class Commitments:
    form: MatrixGame

    def maxmin(self, player: Any = 0, *, time_limit: float | None = None) -> Maxmin:
        """The most that a player can guarantee, in any game.

        Args:
            player: A position, a name, "row" or "col".
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Maxmin`, with the `value` and a `mix` that secures it.

        >>> gl.catalog.stag_hunt().maxmin().shares["Hare"]
        Fraction(1, 1)
        """
        position = player_position(player, self.form.players)
        with all_or_nothing(time_limit) as budget:
            budget.check()
            mix, _ = minimax(ZeroSum(*self.form.table(position).scaled), budget)
        return Maxmin(self.form, position, mix)

    def stackelberg(self, leader: Any = 0, *, time_limit: float | None = None) -> Commitment:
        """The best mix to commit to, if the follower sees it and breaks ties the leader's way.

        Args:
            leader: A position, a name, "row" or "col".
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Commitment`, with `x`, `y` and `payoffs` in the game's order of players.

        Reference:
            Conitzer and Sandholm, Computing the optimal strategy to commit to, 2006.

        >>> gl.catalog.battle_of_the_sexes().stackelberg("Column").payoffs
        (Fraction(2, 1), Fraction(3, 1))
        """
        game = self.form.for_two_players()
        position = player_position(leader, game.players)
        with all_or_nothing(time_limit, None) as budget:
            profile = best_commitment(game, position, budget)
        return Commitment(game, tuple(profile), game.players[position])
