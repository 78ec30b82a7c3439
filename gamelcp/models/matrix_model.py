"""What `Game` and `SymmetricGame` share."""

from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.bimatrix.formulation import block_lcp, profile_in
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.models.lcp import LCP
from gamelcp.models.model import TableModel
from gamelcp.results.basins import basin_frame
from gamelcp.results.rest_points import RestPoints, rest_points_of

if TYPE_CHECKING:
    import pandas as pd


class MatrixModel(TableModel[MatrixGame]):
    @property
    def A(self) -> Matrix:
        """The payoffs to whoever chooses the row."""
        return self.form.table(0)

    def to_lcp(self) -> LCP:
        """The game as a linear complementarity problem.

        Returns:
            The LCP in z = (x, y, u, v), or (x, u) for a symmetric game, where u and v are what
            the players lose. `from_solution` maps any solution of it back.

        Reference:
            Williams, A method for finding all solutions of a linear complementarity problem, 2007.

        >>> SymmetricGame([[-1, 2], [0, 1]]).to_lcp().M
        [[4, 1, -1], [3, 2, -1], [1, 1, 0]]
        """
        data = block_lcp(self.form)
        return LCP(data.M, data.q_row)

    def rest_points(self, *, time_limit: float | None = None) -> RestPoints:
        """The exact rest points of the replicator dynamics, with their local stability.

        Args:
            time_limit: Seconds after which to return those found. It is needed past 16 strategies
                in all.

        Returns:
            `RestPoints`, in order of the size of their supports.

        Reference:
            Hofbauer and Sigmund, Evolutionary Games and Population Dynamics, 1998.

        >>> [str(point.dynamics) for point in SymmetricGame([[-1, 2], [0, 1]]).rest_points()]
        ['source', 'source', 'sink']
        """
        return rest_points_of(self.form, Budget(time_limit, None))

    def basins(
        self,
        samples: int = 1000,
        *,
        seed: int = 0,
        horizon: float = 1000,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """Where the replicator dynamics settle from uniformly random starts, approximately.

        Args:
            samples: How many starts to follow.
            seed: Of the random starts.
            horizon: The time allowed, with payoffs scaled to a range of 1.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame with the share of starts, and its standard error, for each component of
            equilibria at which some stay. The rest are a "cycle", "approaches the boundary" or
            "not settled".

        Reference:
            Hofbauer and Sigmund, Evolutionary Games and Population Dynamics, 1998.

        >>> SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"]).basins(50).outcome.tolist()
        ['D']
        """
        with all_or_nothing(time_limit, None) as budget:
            return basin_frame(self.form, samples, seed, horizon, budget)

    def _profile_in_solution(self, z: Any) -> tuple[Mix, ...]:
        data = block_lcp(self.form)
        vector = as_vector(z, "z", data.order)
        if not data.is_solution(vector, data.slacks(vector)):
            raise InputError("z is not a solution of this game's LCP")
        return tuple(profile_in(vector, self.form))
