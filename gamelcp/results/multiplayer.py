"""These are the equilibria of games with any number of players, or of several roles.

With three or more players an equilibrium can be irrational. If one volunteer in three is enough and
volunteering costs half the benefit, each stays out with probability sqrt(1/2). Such an equilibrium
is enclosed: it is given as fractions, and is proved to lie within a `radius` of them.

A game's `form` is its plain data, as the solvers take it: players, labels and payoffs. The solver's
point is a `Root`, which has far more digits than are shown.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.budget import Budget
from gamelcp.games.form import StrategicForm, offsets_of
from gamelcp.groups.form import RoleForm
from gamelcp.labelled.labels import Labels
from gamelcp.polynomial.earnings import Earnings
from gamelcp.polynomial.roots import DECIMALS, Root, rounded_mix
from gamelcp.results.base_set import Columns
from gamelcp.results.polynomial_sets import PolynomialSet, RootEquilibrium
from gamelcp.results.strategic import PlayersEquilibrium


@dataclass(frozen=True, repr=False)
class MultiplayerEquilibrium(PlayersEquilibrium, RootEquilibrium):
    """A true equilibrium is proved to lie within `radius` of `mixes`, in every probability.

    A radius of 0 means that it is exact.

    >>> game = gl.MultiplayerGame.from_function(lambda *a: [sum(a)] * 3, [[0, 1]] * 3)
    >>> found = game.equilibrium()
    >>> found.mixes[0], found.radius
    ((Fraction(0, 1), Fraction(1, 1)), Fraction(0, 1))
    """

    _root: Root | None = field(default=None, compare=False)

    @classmethod
    def of(cls, game: StrategicForm, root: Root) -> "MultiplayerEquilibrium":
        """Present a solver's point. An irrational one is rounded to short decimals."""
        if not root.error:
            return cls(game, root.profile)
        # Each is off by about half of the last decimal, and a first one by the sum of those.
        radius = Fraction(max(map(len, root.support)), 10**DECIMALS)
        return cls(game, tuple(map(rounded_mix, root.profile)), root, radius=radius)

    @property
    def root(self) -> Root:
        return self._root or Root(self.profile)

    @cached_property
    def _gains(self) -> list[int | None]:
        """This has the sign of what each strategy, in turn, earns over those that are played."""
        gains = Earnings(self.form).gains(self.root.support, Budget())
        pairs = zip(gains, self.root.shares, strict=True)
        return [0 if share else self.root.sign(gain) for gain, share in pairs]

    @property
    def is_nash(self) -> bool:
        """This is true unless it is a rest point at which an unplayed strategy earns more."""
        return not isinstance(self.form, RoleForm) or 1 not in self._gains

    def tied_strategies(self, player: int) -> list[int]:
        """Return the positions of a player's strategies that earn just what those in use do."""
        signs = self._gains[offsets_of(self.form)[player] :]
        return [at for at in range(len(self.form.labels[player])) if signs[at] == 0]

    @property
    def is_sink(self) -> bool | None:  # type: ignore[override]
        """A role whose members meet each other can also settle at a mix, which is not tested."""
        return self.is_strict or (None if isinstance(self.form, RoleForm) else False)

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


class MultiplayerEquilibria(PolynomialSet[MultiplayerEquilibrium]):
    """The equilibria of a `MultiplayerGame` or a `RoleGame`, fewest strategies first.

    Here all payoffs are 0, so every mix of the first player's is an equilibrium.

    >>> import numpy as np
    >>> found = gl.MultiplayerGame(np.zeros((3, 2, 1, 1))).equilibria()
    >>> len(found), found.complete, found.is_infinite, found.unsettled
    (2, True, True, ())
    """

    item_type = MultiplayerEquilibrium

    @staticmethod
    def point_of(game: StrategicForm, root: Root, budget: Budget) -> Root:
        return root

    def _equilibrium_at(self, point: Root) -> MultiplayerEquilibrium:
        return MultiplayerEquilibrium.of(self.form, point)

    @property
    def unsettled(self) -> tuple[tuple[Labels, ...], ...]:
        """The supports that may hold more equilibria, each as every player's labels."""
        return tuple(map(self.form.labels_of, self.found.unsettled))

    def extra_columns(self, refinements: bool) -> Columns:
        extra = super().extra_columns(refinements)
        return (
            {"is_nash": [point.is_nash for point in self], **extra}
            if self.only == "rest"
            else extra
        )
