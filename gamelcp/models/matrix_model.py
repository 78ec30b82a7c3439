"""What `Game` and `SymmetricGame` share."""

from typing import Any

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.bimatrix.formulation import block_lcp, profile_in
from gamelcp.errors import InputError
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.models.lcp import LCP
from gamelcp.models.model import TableModel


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

    def _profile_in_solution(self, z: Any) -> tuple[Mix, ...]:
        data = block_lcp(self.form)
        vector = as_vector(z, "z", data.order)
        if not data.is_solution(vector, data.slacks(vector)):
            raise InputError("z is not a solution of this game's LCP")
        return tuple(profile_in(vector, self.form))
