"""The `MultiplayerGame` model."""

import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.bimatrix.one_equilibrium import one_equilibrium
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, label_texts, quoted
from gamelcp.games.correlated import best_distribution
from gamelcp.games.dominance import surviving
from gamelcp.games.given_mixes import as_profile
from gamelcp.games.look_ups import kept_strategies
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, player_position
from gamelcp.models.behaviour_models import BehaviourModels
from gamelcp.models.look_ups import LookUps
from gamelcp.models.model import Model
from gamelcp.multiplayer import building, polymatrix
from gamelcp.multiplayer.forms import ManyPlayers, PolymatrixGame
from gamelcp.multiplayer.one_equilibrium import by_logit
from gamelcp.reporting.table import Table, tuple_of
from gamelcp.results.multiplayer import (
    MultiplayerCorrelated,
    MultiplayerEquilibria,
    MultiplayerEquilibrium,
    as_bimatrix,
    equilibria_of,
    pure_equilibria_of,
)
from gamelcp.results.questions import Check


class MultiplayerGame(Model[ManyPlayers], LookUps, BehaviourModels):
    """A game of two or more players in strategic form, in which all maximise.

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

    def __init__(
        self, payoffs: Any, strategies: Any = None, players: Any = None, *, floats: str = "snap"
    ) -> None:
        is_built = isinstance(payoffs, ManyPlayers)
        super().__init__(
            payoffs if is_built else building.from_arrays(payoffs, strategies, players, floats)
        )

    @classmethod
    def from_function(
        cls, f: Callable[..., Any], strategies: Any, players: Any = None, *, floats: str = "snap"
    ) -> "MultiplayerGame":
        """A game from a formula for its payoffs.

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
        df: Any,
        *,
        strategies: Any = None,
        payoffs: Any = None,
        agg: long.Aggregate = None,
        players: Any = None,
        floats: str = "snap",
    ) -> "MultiplayerGame":
        """A game from a long table, with one line for each profile.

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
        cls, matrices: Any, strategies: Any = None, players: Any = None, *, floats: str = "snap"
    ) -> "MultiplayerGame":
        """A game in which each player's payoff is a sum over meetings in pairs.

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
    def players(self) -> Labels:
        """Their names."""
        return self.form.players

    @property
    def strategies(self) -> tuple[Labels, ...]:
        """Each player's labels."""
        return self.form.labels

    @property
    def shape(self) -> tuple[int, ...]:
        """How many strategies each player has."""
        return self.form.shape

    def equilibrium(self, *, time_limit: float | None = None) -> MultiplayerEquilibrium:
        """One equilibrium: the end of the logit path, or for an LCP the end of Lemke's.

        Args:
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `MultiplayerEquilibrium`. It is exact if it is made of fractions of up to about 50
            digits, and otherwise enclosed. If it is singular and cannot be proved, its `radius` is
            None, with a warning.

        Reference:
            Turocy, A dynamic homotopy interpretation of the logistic quantal response equilibrium
            correspondence, 2005.

        >>> volunteers = lambda *acts: [any(acts) - own / 2 for own in acts]
        >>> found = gl.MultiplayerGame.from_function(volunteers, [[0, 1]] * 3).equilibrium()
        >>> round(float(found.mixes[0][0] ** 2), 12), 0 < found.radius < 1e-12
        (0.5, True)
        """
        game = self.form
        with all_or_nothing(time_limit, None) as budget:
            budget.check()
            if isinstance(game, PolymatrixGame):
                return MultiplayerEquilibrium(game, tuple(polymatrix.one_equilibrium(game, budget)))
            if len(game.players) == 2:
                return MultiplayerEquilibrium(
                    game, tuple(one_equilibrium(as_bimatrix(game), "auto", None, None, budget))
                )
            found = MultiplayerEquilibrium(game, *by_logit(game, budget))
        if found.radius is None:
            warnings.warn(str(found.to_table().title), stacklevel=2)
        return found

    def equilibria(
        self, *, time_limit: float | None = None, progress: bool | None = None
    ) -> MultiplayerEquilibria:
        """Every equilibrium, each with a proof.

        Args:
            time_limit, progress: As in `Game.equilibria`.

        Returns:
            `MultiplayerEquilibria`. It is `complete` only if every support is settled, so never if
            the full table of three or more players has a continuum.

        Reference:
            Krawczyk, Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken, 1969.

        >>> agree = lambda *sides: [len(set(sides)) == 1] * 3
        >>> gl.MultiplayerGame.from_function(agree, [["L", "R"]] * 3).equilibria()
        Exactly 3 equilibria
        #  Player 1        Player 2        Player 3        payoffs
        -  --------------  --------------  --------------  ---------------
        1  L               L               L               (1, 1, 1)
        2  R               R               R               (1, 1, 1)
        3  L: 1/2, R: 1/2  L: 1/2, R: 1/2  L: 1/2, R: 1/2  (1/4, 1/4, 1/4)
        """
        return equilibria_of(self.form, Budget(time_limit, progress))

    def pure_equilibria(self, *, time_limit: float | None = None) -> MultiplayerEquilibria:
        """The equilibria in which no one mixes, in time linear in the table.

        >>> import numpy as np
        >>> len(gl.MultiplayerGame(np.zeros((3, 2, 2, 2))).pure_equilibria())
        8
        """
        return pure_equilibria_of(self.form, Budget(time_limit, None))

    def check(self, *mixes: Any) -> Check:
        """Whether a profile is an equilibrium. It takes each player's mix, or one list of them.

        >>> import numpy as np
        >>> gl.MultiplayerGame(np.arange(24).reshape(3, 2, 2, 2)).check(1, 1, 0).regrets
        (Fraction(0, 1), Fraction(0, 1), Fraction(1, 1))
        """
        return Check.of(
            self.form, as_profile(mixes[0] if len(mixes) == 1 else mixes, self.strategies, "mixes")
        )

    def undominated(
        self, *, weak: bool = False, time_limit: float | None = None
    ) -> "MultiplayerGame":
        """Remove, again and again, the strategies that a mixture dominates, as `Game` does.

        >>> import numpy as np
        >>> gl.MultiplayerGame(np.arange(24).reshape(3, 2, 2, 2)).undominated().strategies
        ((1,), (1,), (1,))
        """
        with all_or_nothing(time_limit) as budget:
            budget.check()
            return MultiplayerGame(
                building.restricted(self.form, surviving(self.form, budget, weak))
            )

    def restrict(self, strategies: Any) -> "MultiplayerGame":
        """The game on some of the strategies.

        Args:
            strategies: A list, or a dict by player, of what `Game.restrict` takes for each.

        >>> import numpy as np
        >>> gl.MultiplayerGame(np.zeros((3, 2, 2, 2))).restrict({"Player 2": [0]}).shape
        (2, 1, 2)
        """
        if isinstance(strategies, Mapping):
            each = {player_position(name, self.players): own for name, own in strategies.items()}
            strategies = list(map(each.get, range(len(self.players))))
        if not isinstance(strategies, (list, tuple)) or len(strategies) != len(self.players):
            raise InputError(
                f"strategies must have a list for each player, not {quoted(strategies)}"
            )
        names = [f"the strategies of {player}" for player in self.players]
        kept = kept_strategies(self.form, strategies, names)
        return MultiplayerGame(building.restricted(self.form, kept))

    def correlated_equilibrium(
        self, objective: Any = "welfare", *, coarse: bool = False, time_limit: float | None = None
    ) -> MultiplayerCorrelated:
        """The correlated equilibrium that is best for "welfare" or for one player, as in `Game`.

        Returns:
            Its `distribution` is a dict by profile, and it has `payoffs`.

        >>> import numpy as np
        >>> game = gl.MultiplayerGame(np.arange(24).reshape(3, 2, 2, 2))
        >>> game.correlated_equilibrium().distribution
        {(1, 1, 1): Fraction(1, 1)}
        """
        is_welfare = isinstance(objective, str) and objective == "welfare"
        counted = (
            range(len(self.players)) if is_welfare else [player_position(objective, self.players)]
        )
        total = np.asarray(sum(self.form.tensor(player).astype(object) for player in counted))
        weights = Matrix(total.reshape(1, -1)).scaled[0].reshape(self.shape)
        with all_or_nothing(time_limit) as budget:
            return MultiplayerCorrelated(
                best_distribution(self.form, weights, coarse, budget), self.form
            )

    def to_table(self) -> Table:
        """What is printed, before it is put into any format.

        >>> import numpy as np
        >>> gl.MultiplayerGame(np.zeros((3, 2, 1, 4))).to_table().title
        'A 2x1x4 game of Player 1, Player 2, Player 3'
        """
        game = self.form
        if isinstance(game, PolymatrixGame):
            links = (
                [str(game.players[i]), str(game.players[j]), "x".join(map(str, own.shape))]
                for i, j, own in game.links
            )
            title = f"A polymatrix game of {len(game.players):,} players"
            return Table(["player", "earns from", "matrix"], links, title, game.origin.notes())
        tensors = [game.tensor(player).ravel().tolist() for player in range(len(game.players))]
        rows = (
            [*labels, tuple_of(map(Fraction, own))]
            for labels, *own in zip(product(*map(label_texts, game.labels)), *tensors, strict=True)
        )
        title = f"A {'x'.join(map(str, self.shape))} game of {', '.join(map(str, game.players))}"
        return Table([*game.players, "payoffs"], rows, title, game.origin.notes())
