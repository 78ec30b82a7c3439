"""These are the equilibria that `exact=False` gives: floats, with a proved bound on their error.

Each stands for one exact equilibrium, whose support it shares. Questions that need that one, such
as a verdict or a check, work it out when they are first asked.

>>> found = gl.Game.zero_sum([[2, -1], [-1, 1]]).equilibrium(exact=False)
>>> found.x.round(6), found.radius < 1e-12
(array([0.4, 0.6]), True)
>>> found.exact().x
(Fraction(2, 5), Fraction(3, 5))

A game's `form` is its plain data, as the solvers take it: players, labels and payoffs.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gamelcp.bimatrix.on_supports import FloatProfile, exact_on
from gamelcp.budget import running_budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.reporting.table import Table, mixture
from gamelcp.results.base_equilibrium import radius_notes
from gamelcp.results.equilibria import Equilibrium, MatrixEquilibrium, SymmetricEquilibrium

if TYPE_CHECKING:
    import pandas as pd


class InFloats(MatrixEquilibrium):
    """Its mixes are read-only arrays, each within the float `radius` of the exact shares.

    Its payoffs are floats too, worked out from those mixes.
    """

    _floats: FloatProfile

    def __init__(self, form: MatrixGame, floats: FloatProfile) -> None:
        for mix in floats.mixes:
            mix.setflags(write=False)
        # The class is frozen, so plain assignment would be refused.
        vars(self).update(form=form, radius=floats.radius, _floats=floats)

    @cached_property
    def profile(self) -> tuple[Mix, ...]:
        floats = self._floats
        profile = floats.exact or exact_on(self.form, floats.supports, running_budget())
        assert profile is not None  # The floats proved that there is one on these supports.
        return tuple(profile)

    def exact(self) -> MatrixEquilibrium:
        """Return the equilibrium that these floats stand for, in fractions.

        >>> gl.SymmetricGame([[-1, 2], [0, 1]]).equilibrium(exact=False).exact().x
        (Fraction(1, 2), Fraction(1, 2))
        """
        kind = SymmetricEquilibrium if self.form.is_symmetric else Equilibrium
        return kind(self.form, self.profile)

    def _shares(self, player: int) -> Any:
        return self._floats.mixes[player]

    def _supports(self) -> Sequence[Sequence[int]]:
        return [support.tolist() for support in self._floats.supports]

    def _by_label(self, player: int) -> dict[Any, Any]:
        return dict(zip(self.form.labels[player], self._floats.mixes[player].tolist(), strict=True))

    def _expected_payoffs(self) -> Iterable[Any]:
        return self._floats.payoffs

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        return self.exact().to_frame(exact=True) if exact else super().to_frame()

    def to_table(self) -> Table:
        game = self.form
        lines = zip(game.players, game.labels, self._floats.mixes, self.payoffs, strict=True)
        rows = [
            [str(name), mixture(labels, mix.tolist()), payoff]
            for name, labels, mix, payoff in lines
        ]
        notes = [*radius_notes([self.radius]), *game.origin.notes()]
        return Table(["player", "plays", "payoff"], rows, "An equilibrium, in floats", notes)


class FloatEquilibrium(InFloats, Equilibrium):
    """An equilibrium of a `Game`, in floats. It unpacks as `x, y`."""


class SymmetricFloatEquilibrium(InFloats, SymmetricEquilibrium):
    """An equilibrium of a `SymmetricGame`, in floats. Its verdict is that of the exact one."""
