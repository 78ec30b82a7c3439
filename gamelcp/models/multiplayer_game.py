"""`MultiplayerGame` is the model of any number of players who each pick a strategy.

Its methods check their arguments, call the solvers in `gamelcp.multiplayer`, and wrap the results.
`self.form` is the game's plain data, as the solvers take it.

With three or more players an equilibrium can be irrational. If one volunteer in three is enough and
volunteering costs half the benefit, each stays out with probability sqrt(1/2). It is then given as
fractions, and is proved to lie within a `radius` of them.

With two players, or meetings in pairs, the conditions are linear. They then make a linear
complementarity problem (LCP), which is solved exactly. A `Budget` carries the time limit. Inside
`all_or_nothing`, reaching it raises TimeoutError. A search for a list instead keeps what it has
found, and marks it incomplete.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.behaviour.float_game import FloatGame, MultilinearFloats
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.games.correlated import best_distribution
from gamelcp.games.form import Kept
from gamelcp.games.look_ups import Selection, kept_by_player
from gamelcp.games.pairwise import Solver
from gamelcp.hints import (
    LabelsLike,
    MatrixLike,
    MixLike,
    NumberLike,
    PlayerLike,
    SupportsArray,
)
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, player_position
from gamelcp.models.behaviour_models import BehaviourModels
from gamelcp.models.players import Players
from gamelcp.models.sets import WithSets
from gamelcp.models.strategic_model import ProfileLike
from gamelcp.multiplayer import building, listing
from gamelcp.multiplayer.forms import ManyPlayers
from gamelcp.parallel import checked_jobs
from gamelcp.reporting.table import Table
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import only_pure
from gamelcp.results.check import Check
from gamelcp.results.correlated import MultiplayerCorrelated
from gamelcp.results.multiplayer import MultiplayerEquilibria, MultiplayerEquilibrium
from gamelcp.results.orbit_sets import MultiplayerOrbits
from gamelcp.results.payoff_frames import payoff_frame
from gamelcp.results.payoff_tables import many_player_table

if TYPE_CHECKING:
    import pandas as pd

# This has each player's labels, in a list or in a dict by the players' names.
StrategiesLike = Iterable[LabelsLike] | Mapping[Any, LabelsLike]
# This has an array of payoffs for each player, in a list or in a dict by the players' names.
TensorsLike = Iterable[Iterable[Any]] | Mapping[Any, Iterable[Any]] | SupportsArray


class MultiplayerGame(
    Players[ManyPlayers],
    BehaviourModels[ManyPlayers],
    WithSets[ManyPlayers, MultiplayerEquilibrium],
):
    """This is a game of two or more players in strategic form, in which all maximise.

    Args:
        payoffs: An array for each player, with an axis for each player.
        strategies: A list of labels for each player. By default 0, 1, 2, ...
        players: Their names. By default "Player 1", "Player 2", ...
        floats: How a float is read, as in `Game`.

    >>> import numpy as np
    >>> game = gl.MultiplayerGame(np.arange(24).reshape(3, 2, 2, 2))
    >>> game.shape, game.equilibrium().payoffs
    ((2, 2, 2), (Fraction(7, 1), Fraction(15, 1), Fraction(23, 1)))
    """

    _list_type = MultiplayerEquilibria

    def __init__(
        self,
        payoffs: TensorsLike | ManyPlayers,
        strategies: StrategiesLike | None = None,
        players: LabelsLike | None = None,
        *,
        floats: str = "snap",
    ) -> None:
        if not isinstance(payoffs, ManyPlayers):
            payoffs = building.from_arrays(payoffs, strategies, players, floats)
        super().__init__(payoffs)

    @classmethod
    def from_function(
        cls,
        f: Callable[..., Iterable[NumberLike]],
        strategies: StrategiesLike,
        players: LabelsLike | None = None,
        *,
        floats: str = "snap",
    ) -> "MultiplayerGame":
        """Build a game from a formula for its payoffs.

        Args:
            f: Takes each player's label, or one tuple of them, and returns every player's payoff.
            strategies, players, floats: As in `MultiplayerGame`.

        Returns:
            The game, with `f` called once for each profile.

        >>> entry = lambda *enters: [own * (5 - 2 * sum(enters)) for own in enters]
        >>> len(gl.MultiplayerGame.from_function(entry, [[0, 1]] * 3).pure_equilibria())
        3
        """
        return cls(building.from_function(f, strategies, players, floats))

    @classmethod
    def from_frame(
        cls,
        df: SupportsArray,
        *,
        strategies: Sequence[Hashable] | None = None,
        payoffs: Sequence[Hashable] | None = None,
        agg: long.Aggregate = None,
        players: LabelsLike | None = None,
        floats: str = "snap",
    ) -> "MultiplayerGame":
        """Build a game from a long table, with one line for each profile.

        Args:
            df: The DataFrame.
            strategies, payoffs: The columns of each player's strategy and of each one's payoff. By
                default the first half of the columns and the second, as from `to_frame`.
            agg, floats: As in `Game.from_frame`.
            players: By default the names of the columns of strategies.

        Returns:
            The game, with its strategies in order of first appearance.

        >>> import pandas as pd
        >>> table = pd.DataFrame({"A": ["x"], "B": "y", "C": "z", "a": 1, "b": 2, "c": 3})
        >>> gl.MultiplayerGame.from_frame(table).players
        ('A', 'B', 'C')
        """
        return cls(building.from_frame(df, strategies, payoffs, agg, players, floats))

    @classmethod
    def polymatrix(
        cls,
        matrices: Mapping[tuple[Any, Any], MatrixLike],
        strategies: StrategiesLike | None = None,
        players: LabelsLike | None = None,
        *,
        floats: str = "snap",
    ) -> "MultiplayerGame":
        """Build a game in which each player's payoff is a sum over meetings in pairs.

        Args:
            matrices: For each pair (i, j), what i earns from j, with a row for each of i's
                strategies. A pair that is left out earns nothing.
            strategies, players, floats: As in `MultiplayerGame`.

        Returns:
            The game. Its equilibria are rational, and are found without the full table.

        Reference:
            Howson, Equilibria of polymatrix games, 1972.

        >>> ring = {(i, (i + 1) % 3): [[0, 1], [1, 0]] for i in range(3)}
        >>> gl.MultiplayerGame.polymatrix(ring).equilibrium().mixes[0]
        (Fraction(1, 2), Fraction(1, 2))
        """
        return cls(building.from_pairs(matrices, strategies, players, floats))

    @property
    def strategies(self) -> tuple[Labels, ...]:
        """The labels of each player's strategies."""
        return self.form.labels

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of strategies that each player has."""
        return self.form.shape

    def equilibrium(
        self,
        *,
        refine: str | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> MultiplayerEquilibrium:
        """Find one equilibrium, at the end of the path of logit equilibria.

        A polymatrix game, or a game of two players, is an LCP, and is solved by pivoting instead.

        Args:
            refine: "undominated" finds one that plays no weakly dominated strategy. In a table of
                three or more, that is done by trying the smallest supports first.
            time_limit, progress: As in `Game.equilibrium`.

        Returns:
            A `MultiplayerEquilibrium`. It is exact if it is made of fractions of up to about 50
            digits. Otherwise a true equilibrium is proved to lie within its `radius`. If the path's
            end is singular, another equilibrium may be given.

        Reference:
            Turocy, A dynamic homotopy interpretation of the logistic quantal response equilibrium
            correspondence, 2005.

        >>> volunteers = lambda *acts: [any(acts) - own / 2 for own in acts]
        >>> found = gl.MultiplayerGame.from_function(volunteers, [[0, 1]] * 3).equilibrium()
        >>> round(float(found.mixes[0][0] ** 2), 12), 0 < found.radius < 1e-12
        (0.5, True)
        """
        with all_or_nothing(time_limit, progress) as budget:
            root = listing.find_equilibrium(self.form, refine, budget)
            return MultiplayerEquilibrium.of(self.form, root)

    def equilibria(
        self,
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> MultiplayerEquilibria:
        """List every isolated equilibrium, and the corners of every continuum, each with a proof.

        Args:
            refine, up_to_symmetry, time_limit, n_jobs, progress: As in `Game.equilibria`.

        Returns:
            `MultiplayerEquilibria`. A continuum with no corner is listed by an inner point. A
            support that is too hard for exact algebra is named in `unsettled`.

        Reference:
            Krawczyk, Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken, 1969.
            Jovanović and de Moura, Solving non-linear arithmetic, 2012.

        >>> agree = lambda *sides: [len(set(sides)) == 1] * 3
        >>> gl.MultiplayerGame.from_function(agree, [["L", "R"]] * 3).equilibria()
        Exactly 3 equilibria
        #  Player 1        Player 2        Player 3        payoffs
        -  --------------  --------------  --------------  ---------------
        1  L               L               L               (1, 1, 1)
        2  R               R               R               (1, 1, 1)
        3  L: 1/2, R: 1/2  L: 1/2, R: 1/2  L: 1/2, R: 1/2  (1/4, 1/4, 1/4)
        """
        budget, n_jobs = Budget(time_limit, progress), checked_jobs(n_jobs)
        found = listing.list_equilibria(self.form, refine, bool(up_to_symmetry), n_jobs, budget)
        list_type = MultiplayerOrbits if up_to_symmetry else MultiplayerEquilibria
        return list_type(self.form, found, only=refine or "")

    def pure_equilibria(
        self,
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> MultiplayerEquilibria:
        """List the equilibria in which no one mixes, in time linear in the table.

        Args:
            refine, up_to_symmetry, time_limit, progress: As in `equilibria`.

        >>> import numpy as np
        >>> len(gl.MultiplayerGame(np.zeros((3, 2, 2, 2))).pure_equilibria())
        8
        """
        budget = Budget(time_limit, progress)
        found = listing.list_pure_equilibria(self.form, refine, up_to_symmetry, budget)
        list_type = MultiplayerOrbits if up_to_symmetry else MultiplayerEquilibria
        return list_type(self.form, found, only=only_pure(refine))

    def check(self, *mixes: MixLike | ProfileLike) -> Check:
        """Say whether a profile is an equilibrium.

        Args:
            mixes: Each player's mix, or one list of them, or an equilibrium.

        >>> import numpy as np
        >>> gl.MultiplayerGame(np.arange(24).reshape(3, 2, 2, 2)).check(1, 1, 0).regrets
        (Fraction(0, 1), Fraction(0, 1), Fraction(1, 1))
        """
        if len(mixes) == 1 and isinstance(mixes[0], BaseEquilibrium):
            return self._check_equilibrium(mixes[0])
        return Check.of(self.form, self._as_profile(mixes))

    def restrict(self, strategies: Sequence[Selection] | Mapping[Any, Selection]) -> Self:
        """Return the game on some of the strategies.

        Args:
            strategies: A list, or a dict by player, of what `Game.restrict` takes for each.

        >>> import numpy as np
        >>> gl.MultiplayerGame(np.zeros((3, 2, 2, 2))).restrict({"Player 2": [0]}).shape
        (2, 1, 2)
        """
        return self._among(kept_by_player(self.form, strategies))

    def _among(self, kept: Kept) -> Self:
        return cast(Self, MultiplayerGame(self.form.restricted(kept)))

    def correlated_equilibrium(
        self,
        objective: PlayerLike = "welfare",
        *,
        coarse: bool = False,
        time_limit: float | None = None,
    ) -> MultiplayerCorrelated:
        """Find the best correlated equilibrium for "welfare" or for one player, as in `Game`.

        Returns:
            The equilibrium, which has `payoffs`, and a `distribution` that is a dict by profile.

        >>> import numpy as np
        >>> game = gl.MultiplayerGame(np.arange(24).reshape(3, 2, 2, 2))
        >>> game.correlated_equilibrium().distribution
        {(1, 1, 1): Fraction(1, 1)}
        """
        if isinstance(objective, str) and objective == "welfare":
            counted_players = list(range(len(self.players)))
        else:
            counted_players = [player_position(objective, self.players)]
        total = sum(self.form.tensor(player).astype(object) for player in counted_players)
        # The solver takes whole numbers, so clear the denominators, with all cells in one row.
        integers, _ = Matrix(np.reshape(total, (1, -1))).scaled
        weights = integers.reshape(self.shape)
        with all_or_nothing(time_limit) as budget:
            cells = best_distribution(self.form, weights, coarse, budget)
        return MultiplayerCorrelated(cells, self.form)

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """Return a long table with a line for each profile, as `from_frame` takes.

        Args:
            exact: Keep payoffs as fractions. By default they are floats.

        >>> game = gl.MultiplayerGame.from_function(lambda *a: a, {"A": [0], "B": [1], "C": [2]})
        >>> list(game.to_frame().columns)
        ['A', 'B', 'C', 'A_payoff', 'B_payoff', 'C_payoff']
        """
        labels = dict(zip(self.players, self.strategies, strict=True))
        payoffs = {
            f"{name}_payoff": self.form.tensor(player) for player, name in enumerate(self.players)
        }
        return payoff_frame(self.form, labels, payoffs, exact)

    def _solver(self, n_jobs: int) -> Solver | None:
        return listing.pairwise_solver(self.form, n_jobs)

    def _in_floats(self, budget: Budget) -> FloatGame:
        return MultilinearFloats(self.form, budget)

    def to_table(self) -> Table:
        """Return what is printed, before it is put into any format.

        >>> import numpy as np
        >>> gl.MultiplayerGame(np.zeros((3, 2, 1, 4))).to_table().title
        'A 2x1x4 game of Player 1, Player 2, Player 3'
        """
        return many_player_table(self.form)
