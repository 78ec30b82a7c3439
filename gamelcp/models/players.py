"""These are the questions that games of two or more players in strategic form share.

`self.form` is the game's plain data, as the solvers take it. A profile is a mix for each player.
Users may write a mix as a label, "Opera", as probabilities, [0.5, 0.5], or as a dict of those by
label.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from gamelcp.arithmetic.convert import as_number
from gamelcp.errors import InputError, quoted
from gamelcp.extensive.repetition import repeated_tree
from gamelcp.games.form import MultilinearForm
from gamelcp.games.given_mixes import as_profile
from gamelcp.games.look_ups import replies_to
from gamelcp.games.mixes import Mix
from gamelcp.hints import MixLike, NumberLike, PlayerLike
from gamelcp.labelled.labels import Labels, player_position
from gamelcp.models.strategic_model import OpponentsLike, ProfileLike, StrategicModel
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.by_player import ByPlayer

if TYPE_CHECKING:
    from gamelcp.models.extensive_game import ExtensiveGame

Multilinear = TypeVar("Multilinear", bound=MultilinearForm, covariant=True)


class Players(StrategicModel[Multilinear]):
    """A game in which each player has their own strategies and their own payoffs."""

    def payoff(self, *mixes: MixLike | ProfileLike) -> ByPlayer[Fraction]:
        """Return what each player earns.

        Args:
            mixes: For each player a label, a vector of probabilities, or a dict of them by label.
                They may also come in one list, or as an equilibrium.

        >>> gl.catalog.battle_of_the_sexes().payoff("Opera", [0.5, 0.5])
        (Fraction(3, 2), Fraction(1, 1))
        """
        if len(mixes) == 1 and isinstance(mixes[0], str):
            raise InputError("payoff needs a strategy or a mix for each side")
        profile = self._as_profile(mixes)
        payoffs = [self.form.payoff(player, profile) for player in range(len(profile))]
        return ByPlayer.of(self.players, payoffs)

    def best_replies(self, against: OpponentsLike, player: PlayerLike = 0) -> Labels:
        """Return the labels of all of a player's pure best replies.

        Args:
            against: The other player's label or mix. With more players, the others' in a list, or
                in a dict by player.
            player: Who replies, by position or by name.

        >>> gl.catalog.cournot(50).best_replies(20, player="col")
        (39, 40)
        """
        return replies_to(self.form, player_position(player, self.players), against)

    def repeated(self, rounds: int, discount: NumberLike = 1) -> "ExtensiveGame":
        """Build the tree of this game played several times, with all past play in view.

        Args:
            rounds: How many times it is played.
            discount: Each round's payoffs count this many times as much as those before.

        Returns:
            An `ExtensiveGame`, which pays the discounted sum. Its information sets are named after
            the past rounds, as in "Cooperate/Defect".

        Reference:
            Benoit and Krishna, Finitely repeated games, 1985.

        >>> gl.catalog.matching_pennies().repeated(3).equilibrium().payoffs
        (Fraction(0, 1), Fraction(0, 1))
        """
        # A tree can be turned back into a table, so its module imports this one.
        from gamelcp.models.extensive_game import ExtensiveGame

        factor = as_number(discount, "discount")
        if factor < 0:
            raise InputError(f"discount must not be negative, but it is {quoted(discount)}")
        return ExtensiveGame(repeated_tree(self.form, rounds, factor))

    def _as_profile(self, arguments: Sequence[object]) -> list[Mix]:
        """Read a call's arguments: a mix for each player, one list of those, or an equilibrium."""
        given = arguments[0] if len(arguments) == 1 else arguments
        if isinstance(given, BaseEquilibrium):
            return self._profile_of(given)
        return as_profile(given, self.form.labels, "mixes")
