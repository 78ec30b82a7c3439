"""What `Game` and `SymmetricGame` share."""

from typing import Any

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.bimatrix.formulation import block_lcp, profile_in
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.models.basins import Basins
from gamelcp.models.behaviour_models import BehaviourModels
from gamelcp.models.commitments import Commitments
from gamelcp.models.lcp import LCP
from gamelcp.models.look_ups import LookUps
from gamelcp.models.model import TableModel
from gamelcp.results.rest_points import RestPoints, rest_points_of


class MatrixModel(TableModel[MatrixGame], LookUps, Commitments, BehaviourModels, Basins):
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

        >>> gl.SymmetricGame([[-1, 2], [0, 1]]).to_lcp().M
        [[4, 1, -1], [3, 2, -1], [1, 1, 0]]
        """
        data = block_lcp(self.form)
        return LCP(data.M, data.q_row)

    def rest_points(
        self, *, time_limit: float | None = None, progress: bool | None = None
    ) -> RestPoints:
        """The exact rest points of the replicator dynamics, with their local stability.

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
        return rest_points_of(self.form, Budget(time_limit, progress))

    def _profile_in_solution(self, z: Any) -> tuple[Mix, ...]:
        data = block_lcp(self.form)
        vector = as_vector(z, "z", data.order)
        if not data.is_solution(vector, data.slacks(vector)):
            raise InputError("z is not a solution of this game's LCP")
        return tuple(profile_in(vector, self.form))
