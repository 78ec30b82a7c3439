"""A check says whether a profile is an equilibrium, and who would gain by deviating from it.

For example, in the game below Row plays T and Column plays R, so both earn 0. Row would earn 2 by
switching to B, and Column would earn 2 by switching to L.

>>> game = gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]], rows=["T", "B"], cols=["L", "R"])
>>> game.check("T", "R")
Not an equilibrium
player  payoff  regret  best deviation
------  ------  ------  --------------
Row     0       2       B
Column  0       2       L

A `Form` is a game's plain data, as the solvers take it. `origin.notes()` yields a line for the foot
of a table if round-off was removed from the payoffs.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Self

from gamelcp.arithmetic.numbers import ZERO
from gamelcp.errors import label_text
from gamelcp.games.form import Form, StrategicForm
from gamelcp.games.mixes import Profile
from gamelcp.games.regret import regret_of
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.by_player import ByPlayer


@dataclass(frozen=True, repr=False)
class Check(Report):
    """Each player's payoff, regret and best deviation, by position or by name.

    A regret is the gain from switching to a best reply. A player with none has the deviation None.

    An irrational equilibrium is checked at the fractions that stand for it, so its regrets are tiny
    but not 0. It passes on its proof, and `radius` says how near the true one is.

    >>> gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]], rows=["T", "B"]).check("T", [0, 1]).regrets
    (Fraction(2, 1), Fraction(2, 1))
    """

    payoffs: ByPlayer[Fraction]
    regrets: ByPlayer[Fraction]
    deviations: ByPlayer[Any]
    _game: Form = field(compare=False)
    radius: Fraction = ZERO

    @classmethod
    def of(cls, game: StrategicForm, mixes: Profile) -> "Check":
        """Check a profile of a game in strategic form. A deviation is a strategy's label."""
        regrets = [regret_of(game, player, mixes) for player in range(len(mixes))]
        deviations = [
            labels[regret.best_reply] if regret.gain else None
            for labels, regret in zip(game.labels, regrets, strict=True)
        ]
        return cls(
            ByPlayer.of(game.players, [regret.payoff for regret in regrets]),
            ByPlayer.of(game.players, [regret.gain for regret in regrets]),
            ByPlayer.of(game.players, deviations),
            game,
        )

    def proved_within(self, radius: Fraction) -> Self:
        """Return this check for a profile that is proved to be so near a true equilibrium."""
        players = self._game.players
        return replace(self, deviations=ByPlayer.of(players, [None] * len(players)), radius=radius)

    @property
    def is_equilibrium(self) -> bool:
        """This is true if no one has any regret, or a true equilibrium is within `radius`."""
        return self.radius > 0 or not any(self.regrets)

    def __bool__(self) -> bool:
        return self.is_equilibrium

    def to_table(self) -> Table:
        rows = []
        for player, name in enumerate(self._game.players):
            would_deviate = self.regrets[player] > 0 and not self.radius
            deviation = label_text(self.deviations[player]) if would_deviate else None
            rows.append([str(name), self.payoffs[player], self.regrets[player], deviation])
        title = "An equilibrium" if self.is_equilibrium else "Not an equilibrium"
        notes = list(self._game.origin.notes())
        if self.radius:
            within = f"{float(self.radius):.0e}"
            notes.insert(
                0, f"The regrets come from rounding: a true equilibrium is within {within}."
            )
        return Table(["player", "payoff", "regret", "best deviation"], rows, title, notes)
