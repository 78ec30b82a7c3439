"""The `Game` model."""

from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.matrix import Array, Matrix
from gamelcp.bimatrix.collecting import collect
from gamelcp.bimatrix.columns import share_columns
from gamelcp.bimatrix.correlated import best_distribution
from gamelcp.bimatrix.degeneracy import overanswered_mix
from gamelcp.bimatrix.dominance import surviving
from gamelcp.bimatrix.dynamics import shares_over_time
from gamelcp.bimatrix.enumeration import extreme_equilibria
from gamelcp.bimatrix.equilibria import Equilibrium, TwoPlayerSet
from gamelcp.bimatrix.findings import Check, CorrelatedEquilibrium, Degeneracy
from gamelcp.bimatrix.mixes import Mix, as_mix
from gamelcp.bimatrix.payoffs import Bimatrix
from gamelcp.bimatrix.sets import EquilibriumSet
from gamelcp.bimatrix.single import one_equilibrium
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.labelled import long, wide
from gamelcp.labelled.labels import as_labels
from gamelcp.lcp.enumeration import ENUMERATORS
from gamelcp.parallel import checked_jobs

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_PLAYERS = ("Row", "Column")


class Game(Bimatrix):
    """A two-player game. A and B are both m by n, indexed [row, column], and both maximise.

    They may be lists, arrays or labelled DataFrames. `floats` is "snap" (read a float as the
    number its author meant), "decimal" (as it prints) or "binary" (its bits).

    >>> Game([[3, 0], [0, 2]], [[2, 0], [0, 3]], rows=["Bach", "Ska"], cols=["Bach", "Ska"])
    A 2x2 game, Row (rows) against Column, with best replies marked
          Bach    Ska
    ----  ------  ------
    Bach  3*, 2*  0, 0
    Ska   0, 0    2*, 3*
    """

    def __init__(
        self,
        A: Any,
        B: Any,
        *,
        rows: Any = None,
        cols: Any = None,
        players: Any = None,
        floats: str = "snap",
    ) -> None:
        tables = wide.labelled(A, "A", floats), wide.labelled(B, "B", floats)
        first, second, rows, cols = wide.aligned_pair(*tables, rows, cols)
        players = DEFAULT_PLAYERS if players is None else as_labels(players, "players", 2)
        self._set(A=first, B=second, rows=rows, cols=cols, players=players)

    @classmethod
    def zero_sum(
        cls,
        A: Any,
        *,
        rows: Any = None,
        cols: Any = None,
        players: Any = None,
        floats: str = "snap",
    ) -> "Game":
        """The game in which the column player pays A to the row player.

        >>> Game.zero_sum([[2, -1], [-1, 1]]).value
        Fraction(1, 5)
        """
        table = wide.labelled(A, "A", floats)
        return cls(
            table, table._replace(matrix=-table.matrix), rows=rows, cols=cols, players=players
        )

    @classmethod
    def from_function(
        cls,
        f: Callable[[Any, Any], Any],
        rows: Any,
        cols: Any,
        *,
        players: Any = None,
        floats: str = "snap",
    ) -> "Game":
        """`f(row, col)` returns both payoffs.

        >>> Game.from_function(lambda r, c: (r * c, r - c), [1, 2], [3]).A
        [[3], [6]]
        """
        rows, cols = as_labels(rows, "rows"), as_labels(cols, "cols")
        return cls(*wide.tabulated(f, rows, cols, 2, floats), rows=rows, cols=cols, players=players)

    @classmethod
    def from_frame(
        cls,
        df: Any,
        *,
        row: Hashable,
        col: Hashable,
        payoffs: Any,
        agg: long.Aggregate = None,
        players: Any = None,
        floats: str = "snap",
    ) -> "Game":
        """From a long table, with one line for each pair of strategies and two payoff columns.

        Repeated pairs need `agg`: "mean", "median", "sum", "min", "max", or a function of a list.

        >>> table = pd.DataFrame({"r": ["T", "T"], "c": ["L", "L"], "a": [1, 2], "b": [0, 0]})
        >>> Game.from_frame(table, row="r", col="c", payoffs=("a", "b"), agg="mean").A
        [[3/2]]
        """
        names = long.column_names(payoffs)
        if len(names) != 2:
            raise InputError(
                f"payoffs must name two columns, one for each player, not {quoted(payoffs)}"
            )
        return cls(
            *long.pivoted(long.frame_records(df, row, col, names), False, agg, floats),
            players=players,
        )

    def equilibrium(
        self,
        method: str = "auto",
        *,
        label: int | None = None,
        prior: Any = None,
        time_limit: float | None = None,
    ) -> Equilibrium:
        """One equilibrium. Raises TimeoutError if `time_limit` passes first.

        "lemke-howson" drops a `label` from 0 to m+n-1, rows first. "lemke" and "lemke-omega" run
        on `to_lcp()`. "tracing" starts from `prior`, a pair of mixes, uniform by default.

        >>> Game([[4, 0], [3, 3]], [[4, 3], [0, 3]]).equilibrium(method="tracing").payoffs
        (Fraction(3, 1), Fraction(3, 1))
        """
        priors = None if prior is None else self._pair(prior, "prior")
        with all_or_nothing(time_limit) as budget:
            return Equilibrium(
                self, tuple(one_equilibrium(self._payoffs, method, label, priors, budget))
            )

    def equilibria(
        self,
        method: str = "auto",
        *,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> EquilibriumSet[Equilibrium]:
        """Every extreme equilibrium, by the "tree" search or by "williams".

        A time limit or Ctrl-C gives those found so far, with `complete` False.

        >>> game = Game([[3, 0], [0, 2]], [[2, 0], [0, 3]], rows=["T", "B"], cols=["L", "R"])
        >>> game.equilibria()
        Exactly 3 equilibria
        #  Row             Column          payoffs
        -  --------------  --------------  ----------
        1  T               L               (3, 2)
        2  B               R               (2, 3)
        3  T: 3/5, B: 2/5  L: 2/5, R: 3/5  (6/5, 6/5)
        """
        require_choice("method", method, ENUMERATORS)
        budget, n_jobs = Budget(time_limit, progress), checked_jobs(n_jobs)
        findings = collect(
            self,
            lambda kept: extreme_equilibria(self._payoffs, kept, method, n_jobs, budget),
            lambda extreme: Equilibrium(self, extreme.mixes),
            budget,
        )
        return TwoPlayerSet(self, findings)

    def from_solution(self, z: Any) -> Equilibrium:
        """The equilibrium in a solution of `to_lcp()`.

        >>> game = Game([[1, 0]], [[0, 2]])
        >>> game.from_solution(game.to_lcp().solve().z).col
        {0: Fraction(0, 1), 1: Fraction(1, 1)}
        """
        return Equilibrium(self, self._mixes_in_solution(z))

    def check(self, x: Any, y: Any) -> Check:
        """Whether a profile is an equilibrium. Each mix is a label, a vector or a dict.

        >>> Game([[3, 0], [0, 2]], [[2, 0], [0, 3]]).check([0.5, 0.5], [1, 0]).regrets
        (Fraction(3, 2), Fraction(1, 2))
        """
        return Check.of(self, [as_mix(x, self.rows, "x"), as_mix(y, self.cols, "y")])

    def undominated(self, *, weak: bool = False) -> "Game":
        """The game left by removing, again and again, the strategies that a mixture dominates.

        `weak=True` can lose equilibria. Its result depends on the order of removal, which here
        is all dominated strategies of both players at once.

        >>> Game([[3, 0], [5, 1]], [[3, 5], [0, 1]], rows=["C", "D"]).undominated().rows
        ('D',)
        """
        rows, cols = surviving(self._payoffs, Budget(), weak)
        labels: dict[str, Any] = {
            "rows": [self.rows[i] for i in rows],
            "cols": [self.cols[j] for j in cols],
        }
        return Game(
            self.A.take(rows, cols), self.B.take(rows, cols), **labels, players=self.players
        )

    def degeneracy(self, *, time_limit: float | None = None) -> Degeneracy | None:
        """A mix with more best replies than strategies, or None if the game has none.

        Proving None visits every vertex, which takes exponential time. Raises TimeoutError if
        `time_limit` passes first.

        >>> Game([[3, 0], [0, 2]], [[2, 0], [0, 3]]).degeneracy() is None
        True
        """
        with all_or_nothing(time_limit) as budget:
            found = overanswered_mix(self._payoffs, budget)
        return None if found is None else Degeneracy.of(self, *found)

    def correlated_equilibrium(
        self, objective: Any = "welfare", *, time_limit: float | None = None
    ) -> CorrelatedEquilibrium:
        """The best one for "welfare", "row", "col", a player, or an m by n matrix of weights.

        >>> Game([[6, 2], [7, 0]], [[6, 7], [2, 0]]).correlated_equilibrium().payoffs
        (Fraction(21, 4), Fraction(21, 4))
        """
        with all_or_nothing(time_limit) as budget:
            return CorrelatedEquilibrium(
                best_distribution(self._payoffs, self._weights(objective), budget), self
            )

    def replicator(self, start: Any, times: Any) -> "pd.DataFrame":
        """Two-population replicator dynamics, approximately, from a pair of mixes.

        >>> game = Game([[3, 0], [0, 2]], [[2, 0], [0, 3]])
        >>> game.replicator(([0.9, 0.1], [0.9, 0.1]), [0, 20]).round(3)["row:0"].tolist()
        [0.9, 1.0]
        """
        return shares_over_time(
            self._payoffs, self._pair(start, "start"), times, share_columns(self._labels)
        )

    @cached_property
    def value(self) -> Fraction | None:
        """What the row player can guarantee in a constant-sum game. None for any other game."""
        return None if self.constant_sum is None else self.equilibrium().payoffs[0]

    def _pair(self, mixes: Any, name: str) -> list[Mix]:
        try:
            first, second = mixes
        except (TypeError, ValueError):
            raise InputError(f"{name} must be a pair of mixes, not {quoted(mixes)}") from None
        return [as_mix(first, self.rows, f"{name}[0]"), as_mix(second, self.cols, f"{name}[1]")]

    def _weights(self, objective: Any) -> Array:
        if isinstance(objective, str) or (isinstance(objective, int) and objective in self.players):
            named = {
                **dict(zip(self.players, (self.A, self.B), strict=True)),
                "row": self.A,
                "col": self.B,
            }
            if objective == "welfare":
                return Matrix(self.A.exact + self.B.exact).scaled[0]
            if objective not in named:
                require_choice("objective", objective, ["welfare", *map(str, named)])
            return named[objective].scaled[0]
        table = wide.labelled(objective, "objective", "snap")
        if table.matrix.shape != self.shape:
            raise InputError(
                f"objective must have the game's shape {self.shape}, not {table.matrix.shape}"
            )
        return wide.aligned_pair(wide.Labelled(self.A, self.rows, self.cols), table, None, None)[
            1
        ].scaled[0]
