"""These are the questions that every game in strategic form answers.

`self.form` is the game's plain data, as the solvers take it. A population counts as one player. A
`Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError.

An irrational equilibrium is enclosed: it is held as fractions, and is proved to lie within a
`radius` of them. At those fractions a player may still gain a tiny amount by deviating, so a check
has to rely on the proof. That proof holds only for the game in which it was made.
"""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self, TypeVar

from gamelcp.budget import all_or_nothing
from gamelcp.games.dominance import surviving
from gamelcp.games.form import Kept, StrategicForm
from gamelcp.games.mixes import Mix
from gamelcp.games.symmetries import symmetries_of
from gamelcp.hints import MixLike
from gamelcp.models.game_model import GameModel
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.check import Check
from gamelcp.results.strategic import StrategicEquilibrium, profile_for
from gamelcp.results.symmetries import SymmetryGroup

Strategic = TypeVar("Strategic", bound=StrategicForm, covariant=True)

# This is a mix for each player, or an equilibrium, which holds those.
ProfileLike = Iterable[MixLike] | StrategicEquilibrium
# This gives the mixes of a player's opponents: the only one's, or each in a list or by player.
OpponentsLike = MixLike | Sequence[MixLike] | Mapping[Any, MixLike]


class StrategicModel(GameModel[Strategic]):
    """A game in which each player picks one strategy from a list."""

    def undominated(self, *, weak: bool = False, time_limit: float | None = None) -> Self:
        """Remove, again and again, the strategies that a mixture dominates.

        A strictly dominated strategy earns less than some mixture whatever the others do. So it is
        never a best reply, and removing it loses no equilibrium. A weakly dominated one never earns
        more than the mixture, and sometimes earns less.

        In a group game, the mixture must do so in every make-up of a group.

        Args:
            weak: Remove weakly dominated strategies too, which can lose equilibria. The result then
                depends on the order of removal, which here is all those of every player at once.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            The game that is left, with the same labels.

        Reference:
            Pearce, Rationalizable strategic behavior and the problem of perfection, 1984.

        >>> gl.Game([[3, 0], [5, 1]], [[3, 5], [0, 1]], rows=["C", "D"]).undominated().rows
        ('D',)
        """
        with all_or_nothing(time_limit) as budget:
            budget.check()
            return self._among(surviving(self.form, budget, weak))

    def symmetries(self, *, time_limit: float | None = None) -> SymmetryGroup:
        """Find the permutations of strategies, and of players, that keep every payoff.

        In a polymatrix game they must keep the payoffs of each meeting.

        Args:
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `SymmetryGroup`: a sequence of generators, each proved, with the `order` of the group.

        Reference:
            McKay, Practical graph isomorphism, 1981.

        >>> gl.catalog.rock_paper_scissors().symmetries()[0].strategies[0]
        {'Rock': 'Paper', 'Paper': 'Scissors', 'Scissors': 'Rock'}
        """
        with all_or_nothing(time_limit, None) as budget:
            budget.check()
            generators, order = symmetries_of(self.form, budget).group
        permutations = tuple(tuple(generator.tolist()) for generator in generators)
        return SymmetryGroup(self.form, permutations, order)

    @abstractmethod
    def _among(self, kept: Kept) -> Self:
        """Return the game on some of each player's strategies."""

    def _check_equilibrium(self, equilibrium: BaseEquilibrium) -> Check:
        """Check an equilibrium. An enclosed one passes on its proof only in its own game."""
        check = Check.of(self.form, self._profile_of(equilibrium))
        if equilibrium.radius and not check and self._is_proved_here(equilibrium):
            return check.proved_within(equilibrium.radius)
        return check

    def _is_proved_here(self, equilibrium: BaseEquilibrium) -> bool:
        return equilibrium.form == self.form

    def _profile_of(self, equilibrium: BaseEquilibrium) -> list[Mix]:
        return profile_for(self.form, equilibrium)
