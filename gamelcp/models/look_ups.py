"""Payoffs and best replies by label, for every game in strategic form."""

from typing import TYPE_CHECKING, Any

from gamelcp.errors import InputError
from gamelcp.games.given_mixes import as_profile
from gamelcp.games.look_ups import long_rows, replies_to
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import expected_payoff
from gamelcp.labelled.labels import Labels, player_position
from gamelcp.reporting.table import Table
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.rows import payoff_columns

if TYPE_CHECKING:
    import pandas as pd


class LookUps:
    form: Any

    def payoff(self, *mixes: Any) -> Any:
        """What each player earns. In a symmetric game, what the first mix earns from the second.

        Args:
            mixes: For each player a label, a vector of probabilities, or a dict of them by label.

        >>> gl.catalog.battle_of_the_sexes().payoff("Opera", [0.5, 0.5])
        (Fraction(3, 2), Fraction(1, 1))
        """
        game, given = self.form, mixes[0] if len(mixes) == 1 else mixes
        if isinstance(given, str):
            raise InputError("payoff needs a strategy or a mix for each side")
        if len(game.players) == 1:
            return expected_payoff(game.table(0), *as_profile(given, game.labels * 2, "mixes"))
        profile = as_profile(given, game.labels, "mixes")
        return ByPlayer.of(game.players, [game.payoff(at, profile) for at in range(len(profile))])

    def best_replies(self, against: Any, player: Any = 0) -> Labels:
        """The labels of all of a player's pure best replies.

        Args:
            against: The other player's label or mix. With more players, the others' in a list, or
                in a dict by player.
            player: Who replies, by position or by name.

        >>> gl.catalog.cournot(50).best_replies(20, player="col")
        (39, 40)
        """
        return replies_to(self.form, player_position(player, self.form.players), against)

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """A long table with a line for each profile, which `from_frame` reads back.

        Args:
            exact: Keep payoffs as fractions. By default they are floats.

        >>> list(gl.catalog.chicken().to_frame().columns)
        ['row', 'col', 'row_payoff', 'col_payoff']
        """
        import pandas as pd

        game, count = self.form, len(self.form.players)
        if isinstance(game, MatrixGame):
            labels, names = (game.labels[0], game.labels[-1]), ["row", "col"]
            tensors = [game.table(0).exact, game.replies_to(0).exact.T][:count]
            earned = payoff_columns(count)
        else:
            labels, names = game.labels, list(game.players)
            tensors, earned = list(map(game.tensor, range(count))), [f"{n}_payoff" for n in names]
        rows = list(long_rows(labels, tensors))
        # Labels stay as they are, even where they are fractions.
        profiles = Table(names, (row[: len(names)] for row in rows)).to_frame(exact=True)
        payoffs = Table(earned, (row[len(names) :] for row in rows)).to_frame(exact)
        frame = pd.concat([profiles, payoffs], axis=1)
        frame.attrs["players"] = game.players if count == 2 else None
        return frame
