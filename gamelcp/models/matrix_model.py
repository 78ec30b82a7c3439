"""These are the questions that `Game` and `SymmetricGame` share, since both are matrices.

The methods check their arguments, call a solver, and wrap the result. `self.form` is the game's
plain data, as the solvers take it. It has labels and a table for each player, with that player's
own strategies in rows. A symmetric game has just one of each, so `labels[-1]` names the columns in
either case.

An LCP, or linear complementarity problem, asks for z >= 0 with w = Mz + q >= 0 and w.z = 0. A rest
point is a profile at which all the strategies that a player uses earn the same. A `Budget` carries
the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError. A search for a list
instead keeps what it has found, and marks it incomplete.
"""

import math
from typing import TYPE_CHECKING

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.behaviour.float_game import FloatGame, MultilinearFloats
from gamelcp.bimatrix.formulation import block_lcp, profile_in
from gamelcp.bimatrix.listing import MatrixSolver
from gamelcp.bimatrix.stackelberg import best_commitment
from gamelcp.bimatrix.zero_sum import ZeroSum, minimax
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.dynamics.rest_points import rest_points
from gamelcp.errors import InputError
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.pairwise import one_refined
from gamelcp.hints import PlayerLike, VectorLike
from gamelcp.labelled.labels import player_position
from gamelcp.models.behaviour_models import BehaviourModels
from gamelcp.models.evolving import Evolving
from gamelcp.models.lcp import LCP
from gamelcp.models.model import TableModel
from gamelcp.reporting.report import SHOWN_ROWS
from gamelcp.results.commitment import Commitment, Maxmin
from gamelcp.results.payoff_frames import payoff_frame
from gamelcp.results.rest_points import RestPoint, RestPoints
from gamelcp.results.rows import payoff_columns

if TYPE_CHECKING:
    import pandas as pd

# Each further strategy doubles the search for rest points, which at this size takes some seconds.
_MOST_WITHOUT_LIMIT = 16


class MatrixModel(TableModel[MatrixGame], BehaviourModels[MatrixGame], Evolving[MatrixGame]):
    """A game of two players, or of one population that meets in pairs."""

    @property
    def A(self) -> Matrix:
        """The payoffs to whoever chooses the row."""
        return self.form.table(0)

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """Return a long table with a line for each pair of strategies, as `from_frame` takes.

        Args:
            exact: Keep payoffs as fractions. By default they are floats.

        >>> list(gl.catalog.chicken().to_frame().columns)
        ['row', 'col', 'row_payoff', 'col_payoff']
        """
        game = self.form
        tables = [game.table(0).exact]
        if not game.is_symmetric:
            tables.append(game.table(1).exact.T)
        labels = {"row": game.labels[0], "col": game.labels[-1]}
        payoffs = dict(zip(payoff_columns(len(tables)), tables, strict=True))
        return payoff_frame(game, labels, payoffs, exact)

    def to_lcp(self) -> LCP:
        """Return the game as a linear complementarity problem.

        Returns:
            The LCP in z = (x, y, u, v), or (x, u) for a symmetric game, where u and v are what
            the players lose. `from_solution` maps any solution of it back.

        Reference:
            Williams, A method for finding all solutions of a linear complementarity problem, 2007.

        >>> gl.SymmetricGame([[-1, 2], [0, 1]]).to_lcp().M
        [[4, 1, -1], [3, 2, -1], [1, 1, 0]]
        """
        data = block_lcp(self.form)
        return LCP(data.M, data.q_row)

    def maxmin(self, player: PlayerLike = 0, *, time_limit: float | None = None) -> Maxmin:
        """Find the most that a player can guarantee, whatever the other does.

        Args:
            player: A position, a name, "row" or "col".
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Maxmin`, with the `value` and a `mix` that secures it.

        >>> gl.catalog.stag_hunt().maxmin().shares["Hare"]
        Fraction(1, 1)
        """
        position = player_position(player, self.players)
        with all_or_nothing(time_limit) as budget:
            budget.check()
            # A player's guarantee is the value of the zero-sum game on their own payoffs. `scaled`
            # gives those as whole numerators and their common denominator.
            mix, _ = minimax(ZeroSum(*self.form.table(position).scaled), budget)
        return Maxmin(self.form, position, mix)

    def stackelberg(self, leader: PlayerLike = 0, *, time_limit: float | None = None) -> Commitment:
        """Find the best mix to commit to, if the follower sees it and breaks ties the leader's way.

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

    def rest_points(
        self, *, time_limit: float | None = None, progress: bool | None = None
    ) -> RestPoints:
        """List the exact rest points of the replicator dynamics, with their local stability.

        Args:
            time_limit: Seconds after which to return those found. It is needed past 16 strategies
                in all.
            progress: As in `equilibria`.

        Returns:
            `RestPoints`, in order of the size of their supports.

        Reference:
            Hofbauer and Sigmund, Evolutionary Games and Population Dynamics, 1998.

        >>> [str(point.dynamics) for point in gl.SymmetricGame([[-1, 2], [0, 1]]).rest_points()]
        ['source', 'source', 'sink']
        """
        game, budget = self.form, Budget(time_limit, progress)
        has_limit = budget.remaining < math.inf
        if sum(map(len, game.labels)) > _MOST_WITHOUT_LIMIT and not has_limit:
            raise InputError(
                "rest points need a search of every support: give a time_limit for more than "
                f"{_MOST_WITHOUT_LIMIT} strategies in all"
            )
        points: list[RestPoint] = []

        def add(profile: tuple[Mix, ...]) -> None:
            points.append(RestPoint(game, profile))
            if has_limit and len(points) <= SHOWN_ROWS + 1:
                # What will be printed is worked out and cached now, so that it counts against the
                # limit. A preview reads one row more than it shows, to see if there are more.
                points[-1].printed_cells()

        continua = tuple(tuple(sorted(corners)) for corners in rest_points(game, budget, add))
        return RestPoints(game, tuple(points), continua, budget.stopped)

    def _solver(self, n_jobs: int) -> MatrixSolver:
        return MatrixSolver(self.form, n_jobs=n_jobs)

    def _in_floats(self, budget: Budget) -> FloatGame:
        return MultilinearFloats(self.form, budget)

    def _profile_in_solution(self, z: VectorLike) -> tuple[Mix, ...]:
        data = block_lcp(self.form)
        vector = as_vector(z, "z", data.order)
        if not data.is_solution(vector, data.slacks(vector)):
            raise InputError("z is not a solution of this game's LCP")
        return tuple(profile_in(vector, self.form))

    def _one_refined(
        self,
        refine: str,
        method: str,
        label: int | None,
        prior: Profile | None,
        exact: bool,
        budget: Budget,
    ) -> Profile:
        """Find one equilibrium that a refinement allows. The options of a path do not apply."""
        if method != "auto" or label is not None or prior is not None or not exact:
            raise InputError(
                "refine= cannot be combined with method=, label=, prior= or exact=False: "
                "leave those out"
            )
        return one_refined(MatrixSolver(self.form), refine, budget)
