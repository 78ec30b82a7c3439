"""These are the equilibria of games with any number of players.

With three or more players an equilibrium can be irrational. If one volunteer in three is enough and
volunteering costs half the benefit, each stays out with probability sqrt(1/2). Such an equilibrium
is enclosed: it is given as fractions, and is proved to lie within a `radius` of them.

One equilibrium is found by following a path of logit equilibria. If the equations are singular at
its end, no radius can be proved. A list is found by searching every support, and one whose
equilibria could not all be described, as in a continuum, is `unsettled`. A game's `form` is its
plain data, as the solvers take it: players, labels and payoffs.
"""

from collections.abc import Hashable
from dataclasses import replace

from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.budget import Budget
from gamelcp.games.form import StrategicForm
from gamelcp.games.mixes import Mix
from gamelcp.labelled.labels import Labels
from gamelcp.multiplayer.supports import Enclosed
from gamelcp.reporting.table import Table
from gamelcp.results.polynomial_sets import PolynomialSet
from gamelcp.results.strategic import PlayersEquilibrium


class MultiplayerEquilibrium(PlayersEquilibrium):
    """A true equilibrium is proved to lie within `radius` of `mixes`, in every probability.

    A radius of 0 means that it is exact, and None that nothing is proved but its `regret`.

    >>> game = gl.MultiplayerGame.from_function(lambda *a: [sum(a)] * 3, [[0, 1]] * 3)
    >>> found = game.equilibrium()
    >>> found.mixes[0], found.radius
    ((Fraction(0, 1), Fraction(1, 1)), Fraction(0, 1))
    """

    @classmethod
    def row_columns(cls, game: StrategicForm) -> list[Hashable]:
        return [*super().row_columns(game), "radius"]

    def row_cells(self) -> list[object]:
        return [*super().row_cells(), self.radius]

    def _shown_payoffs(self) -> Vector:
        """Return the payoffs to print, with 0 for one that rounding alone could explain.

        At the true equilibrium, a player's strategies in use all earn the same. At the rounded one
        they differ slightly. If they lie on both sides of 0, print 0 and not a number like 1e-20.
        """
        if not self.radius:
            return self.payoffs
        shown = []
        for player, mix in enumerate(self.profile):
            earned = self.form.earnings(player, self.profile, mix.support)
            shown.append(ZERO if min(earned) <= 0 <= max(earned) else self.payoffs[player])
        return tuple(shown)

    def to_table(self) -> Table:
        table = super().to_table()
        if self.radius is not None:
            return table
        regret = f"{float(self.regret):.3g}"
        title = f"NOT PROVED, as the path's end is singular: a profile with regret {regret}"
        return replace(table, title=title)


class MultiplayerEquilibria(PolynomialSet[MultiplayerEquilibrium]):
    """The equilibria of a `MultiplayerGame`: fewest strategies first, then by support.

    Here all payoffs are 0, so the support in which the first player mixes holds a continuum.

    >>> import numpy as np
    >>> found = gl.MultiplayerGame(np.zeros((3, 2, 1, 1))).equilibria()
    >>> found.complete, found.unsettled
    (False, (((0, 1), (0,), (0,)),))
    """

    item_type = MultiplayerEquilibrium

    @staticmethod
    def point_at(game: StrategicForm, budget: Budget, profile: tuple[Mix, ...]) -> Enclosed:
        return Enclosed(profile)

    def _equilibrium_at(self, point: Enclosed) -> MultiplayerEquilibrium:
        return MultiplayerEquilibrium(self.form, point.profile, radius=point.radius)

    @property
    def unsettled(self) -> tuple[tuple[Labels, ...], ...]:
        """The supports that may hold more equilibria, each as every player's labels."""
        return tuple(map(self.form.labels_of, self.found.unsettled))
