"""`RoleGame` is the model of players who come in a few roles, and are alike within each.

A member's payoff depends on their role, their own strategy, and how many of each role play each
strategy. So parties of 11 and 10 voters need 480 payoffs, where the full table would have 44
million. The equilibria sought are those in which all the members of a role mix alike. They are
equilibria of the full game too, which `to_game` writes out, and which may have others.

For example, two buyers each gain 1 if they are the only one to bid and the seller is open, and a
bid costs 1/4. If the seller is open, each is indifferent when the other bids with the chance 3/4.

`self.form` is the game's plain data, as the solvers take it, with a player for each role. The
questions that a group game answers too are in `alike_players.py`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

from gamelcp.budget import Budget
from gamelcp.errors import InputError, quoted
from gamelcp.games.found import Found
from gamelcp.games.given_mixes import as_profile
from gamelcp.games.look_ups import Selection, kept_by_player
from gamelcp.games.mixes import Mix
from gamelcp.groups import building, count_tables
from gamelcp.groups.building import RolesLike
from gamelcp.groups.count_tables import ColumnsLike
from gamelcp.groups.form import GroupForm, RoleForm
from gamelcp.hints import MixLike, NumberLike, PlayerLike, SupportsArray
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, player_position
from gamelcp.models.alike_players import AlikePlayers
from gamelcp.models.evolving import Evolving
from gamelcp.models.group_game import GroupGame
from gamelcp.models.strategic_model import ProfileLike
from gamelcp.polynomial.roots import Root
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.check import Check
from gamelcp.results.multiplayer import MultiplayerEquilibria, MultiplayerEquilibrium
from gamelcp.results.orbit_sets import MultiplayerOrbits

if TYPE_CHECKING:
    import pandas as pd

# This has each role's mix: in a list, in a dict by role, or as an equilibrium.
MixesLike = ProfileLike | Mapping[Any, MixLike]


class RoleGame(
    AlikePlayers[RoleForm, MultiplayerEquilibrium, MultiplayerEquilibria], Evolving[RoleForm]
):
    """Players in a few roles, such as parties or buyers and sellers, who are alike within each.

    Build it with `from_function` or `from_frame`. With one role, those give a `GroupGame`.

    >>> gl.catalog.turnout(2, 1, cost="1/4").roles
    {'A': (2, ('Vote', 'Abstain')), 'B': (1, ('Vote', 'Abstain'))}
    """

    _list_type = MultiplayerEquilibria

    # Any further arguments are accepted, so that a call like that of `Game` gets the advice below.
    def __init__(self, form: RoleForm, *_: object, **__: object) -> None:
        if not isinstance(form, RoleForm):
            raise InputError("build a game of roles with RoleGame.from_function(f, roles)")
        super().__init__(form)

    @classmethod
    def from_function(
        cls,
        f: Callable[[Any, Any, dict[Any, dict[Any, int]]], NumberLike],
        roles: RolesLike,
        *,
        floats: str = "snap",
    ) -> "RoleGame | GroupGame":
        """Build a game of roles from a formula for its payoffs.

        Args:
            f: Takes one's role, one's own strategy, and `others`, in which `others[role][strategy]`
                counts the other players.
            roles: A dict from each role's name to its number of members and its strategies.
            floats: How a float is read, as in `Game`.

        Returns:
            The game.

        >>> def payoff(role, own, others):
        ...     if role == "Seller":
        ...         return own == "Open"
        ...     wins = others["Seller"]["Open"] and not others["Buyer"]["Bid"]
        ...     return wins - 0.25 if own == "Bid" else 0
        >>> roles = {"Buyer": (2, ["Bid", "Pass"]), "Seller": (1, ["Open", "Shut"])}
        >>> gl.RoleGame.from_function(payoff, roles).equilibrium().mixes["Buyer"]
        (Fraction(3, 4), Fraction(1, 4))
        """
        return game_of(building.roles_from_function(f, roles, floats))

    @classmethod
    def from_frame(
        cls,
        df: SupportsArray,
        *,
        counts: Mapping[Any, ColumnsLike] | None = None,
        payoffs: Mapping[Any, ColumnsLike] | None = None,
        agg: long.Aggregate = None,
        floats: str = "snap",
    ) -> "RoleGame | GroupGame":
        """Build a game of roles from a table with a line for each make-up of all the players.

        Args:
            df: The DataFrame.
            counts: By role and then by strategy, the column that says how many play it. By default
                these are the columns called like "Buyer:Bid_count", as from `to_frame`.
            payoffs: Likewise, the column of what each of those earns. It is blank where nobody
                plays it. By default these are the columns called like "Buyer:Bid_payoff".
            agg, floats: As in `Game.from_frame`.

        Returns:
            The game. A role's number of members is the sum of its counts in a line.

        >>> game = gl.catalog.turnout(3, 2)
        >>> gl.RoleGame.from_frame(game.to_frame()) == game
        True
        """
        return game_of(
            count_tables.from_frame(df, counts, payoffs, None, agg, floats, has_roles=True)
        )

    @property
    def strategies(self) -> tuple[Labels, ...]:
        """The labels of each role's strategies."""
        return self.form.labels

    def payoff(self, *mixes: MixLike | MixesLike) -> ByPlayer[Fraction]:
        """Return what a member of each role earns, if all the members of each use its mix.

        Args:
            mixes: For each role a label, a vector of probabilities, or a dict of them by label.
                They may also come in one list, in a dict by role, or as an equilibrium.

        >>> gl.catalog.turnout(2, 1, cost="1/4").payoff("Vote", "Abstain")
        (Fraction(3, 4), Fraction(0, 1))
        """
        profile = self._as_profile(mixes)
        payoffs = [self.form.payoff(role, profile) for role in range(len(profile))]
        return ByPlayer.of(self.players, payoffs)

    def best_replies(self, against: MixesLike, player: PlayerLike = 0) -> Labels:
        """Return the labels of all the pure best replies of one member of a role.

        Args:
            against: The mix of each role, as in `payoff`. That of the rest of one's own is needed.
            player: The member's role, by position or by name.

        >>> gl.catalog.turnout(2, 1, cost="1/4").best_replies({"A": "Vote", "B": "Abstain"}, "A")
        ('Abstain',)
        """
        role = player_position(player, self.players)
        if isinstance(against, MultiplayerEquilibrium) and self._is_proved_here(against):
            # Rounding would break an irrational point's ties.
            replies = against.tied_strategies(role)
        else:
            replies = self.form.best_replies(role, self._as_profile([against]))
        return tuple(self.strategies[role][reply] for reply in replies)

    def check(self, *mixes: MixLike | MixesLike) -> Check:
        """Say whether no member gains by deviating alone. `mixes` are as in `payoff`.

        >>> gl.catalog.turnout(2, 1, cost="1/4").check("Vote", "Abstain").deviations
        ('Abstain', None)
        """
        if len(mixes) == 1 and isinstance(mixes[0], BaseEquilibrium):
            return self._check_equilibrium(mixes[0])
        return Check.of(self.form, self._as_profile(mixes))

    def restrict(self, strategies: Sequence[Selection] | Mapping[Any, Selection]) -> Self:
        """Return the game on some of the strategies, given as in `MultiplayerGame.restrict`.

        >>> gl.catalog.turnout(2, 1).restrict({"B": ["Vote"]}).strategies
        (('Vote', 'Abstain'), ('Vote',))
        """
        return self._among(kept_by_player(self.form, strategies))

    def replicator(
        self,
        start: MixesLike,
        times: Iterable[float],
        *,
        mutation: NumberLike = 0,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """Follow the replicator dynamics, with a population for each role, approximately.

        Args:
            start: Each role's mix at the first of the times, as in `payoff`.
            times, mutation, time_limit: As in `Game.replicator`.

        Returns:
            A DataFrame with a row for each time, and a column for each strategy of each role.

        >>> run = gl.catalog.turnout(1, 1, cost="1/4").replicator([[0.5, 0.5]] * 2, [0, 100])
        >>> run.round(3)["row:Vote"].tolist()
        [0.5, 1.0]
        """
        return self._orbit(self._as_profile([start]), times, mutation, time_limit)

    def _as_profile(self, arguments: Sequence[object]) -> list[Mix]:
        given = arguments[0] if len(arguments) == 1 else arguments
        if isinstance(given, BaseEquilibrium):
            return self._profile_of(given)
        if isinstance(given, Mapping):
            by_position = {player_position(name, self.players): mix for name, mix in given.items()}
            for role, name in enumerate(self.players):
                if role not in by_position:
                    raise InputError(
                        f"there is no mix for the role {quoted(name)}: give one for each"
                    )
            given = [by_position[role] for role in range(len(self.players))]
        return as_profile(given, self.form.labels, "mixes")

    def _is_proved_here(self, equilibrium: BaseEquilibrium) -> bool:
        """Say whether it is proved to be an equilibrium of this game, and not just a rest point."""
        is_ours = super()._is_proved_here(equilibrium)
        return is_ours and isinstance(equilibrium, MultiplayerEquilibrium) and equilibrium.is_nash

    def _listed(self, found: Found[Root], only: str, budget: Budget) -> MultiplayerEquilibria:
        return (MultiplayerOrbits if found.orbits else MultiplayerEquilibria)(
            self.form, found, only
        )


def game_of(form: RoleForm) -> RoleGame | GroupGame:
    return GroupGame(form) if isinstance(form, GroupForm) else RoleGame(form)
