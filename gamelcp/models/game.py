"""`Game` is the model of two players who each pick a strategy: one a row, and one a column.

Its methods check their arguments, call a solver, and wrap the result. `self.form` is the game's
plain data, as the solvers take it. A `wide` table is laid out as the payoff matrix is, and a `long`
one has a line for each pair of strategies.

An extreme equilibrium is an isolated one, or a corner of a convex set of them. An LCP, or linear
complementarity problem, asks for z >= 0 with w = Mz + q >= 0 and w.z = 0. A game's equilibria are
the solutions of one, which is how most methods here find them.

A `Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError. A
search for a list instead keeps what it has found, and marks it incomplete.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, Self, cast

from gamelcp.arithmetic.constant_sum import may_have_constant_sum, with_constant_sum
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.bimatrix.degeneracy import degenerate_mix
from gamelcp.bimatrix.listing import MatrixSolver
from gamelcp.bimatrix.one_equilibrium import one_equilibrium, one_in_floats
from gamelcp.bimatrix.zero_sum import optimal_faces, zero_sum_form
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.evolution.roles import symmetrized
from gamelcp.games.correlated import best_distribution
from gamelcp.games.enumeration import profile_of
from gamelcp.games.form import Kept
from gamelcp.games.given_mixes import as_mix, as_profile
from gamelcp.games.look_ups import Selection, kept_strategies
from gamelcp.games.matrix_game import DEFAULT_PLAYERS, MatrixGame
from gamelcp.games.pairwise import list_extremes
from gamelcp.games.pure import collect_pure
from gamelcp.hints import (
    LabelsLike,
    MatrixLike,
    MixLike,
    NumberLike,
    PlayerLike,
    SupportsArray,
    VectorLike,
)
from gamelcp.labelled import long, wide
from gamelcp.labelled.labels import Labels, as_labels, player_position
from gamelcp.labelled.origin import NamedMatrix, Origin
from gamelcp.lcp.enumeration import ENUMERATORS
from gamelcp.models.matrix_model import MatrixModel
from gamelcp.models.model import with_origin
from gamelcp.models.players import Players
from gamelcp.models.population import POPULATIONS, Population
from gamelcp.models.sets import WithSets
from gamelcp.models.strategic_model import ProfileLike
from gamelcp.parallel import checked_jobs
from gamelcp.reporting.table import Table
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import only_pure
from gamelcp.results.check import Check
from gamelcp.results.correlated import CorrelatedEquilibrium
from gamelcp.results.degeneracy import Degeneracy
from gamelcp.results.equilibria import Equilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet, TwoPlayerSet
from gamelcp.results.float_equilibria import FloatEquilibrium
from gamelcp.results.optimal_strategies import OptimalStrategies
from gamelcp.results.orbit_sets import TwoPlayerOrbits
from gamelcp.results.payoff_tables import bimatrix_table

if TYPE_CHECKING:
    import pandas as pd

_BOTH_PAYOFFS = ("row_payoff", "col_payoff")


class Game(MatrixModel, Players[MatrixGame], WithSets[MatrixGame, Equilibrium]):
    """This is a two-player game in strategic form, in which both players maximise.

    Args:
        A, B: The payoffs to the row player and to the column player. Both are m by n and indexed
            [row, column], as lists, arrays or labelled DataFrames.
        rows, cols: The strategies' labels. By default those of the frames, or else 0, 1, 2, ...
        players: Two names, by default "Row" and "Column".
        floats: "snap" reads a float as the number its author meant, "decimal" as it prints, and
            "binary" as its bits.

    >>> gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]], rows=["Bach", "Ska"], cols=["Bach", "Ska"])
    A 2x2 game, Row (rows) against Column, with best replies marked
          Bach    Ska
    ----  ------  ------
    Bach  3*, 2*  0, 0
    Ska   0, 0    2*, 3*
    """

    _list_type = TwoPlayerSet

    def __init__(
        self,
        A: MatrixLike | wide.Labelled,
        B: MatrixLike | wide.Labelled,
        *,
        rows: LabelsLike | None = None,
        cols: LabelsLike | None = None,
        players: LabelsLike | None = None,
        floats: str = "snap",
    ) -> None:
        tables = wide.labelled(A, "A", floats), wide.labelled(B, "B", floats)
        first, second, rows, cols = wide.aligned_pair(*tables, rows, cols)
        # Payoffs whose sum is constant but for round-off are moved to make it exactly so.
        if may_have_constant_sum(first, second):
            first, second = with_constant_sum(first, second), with_constant_sum(second, first)
        players = DEFAULT_PLAYERS if players is None else as_labels(players, "players", 2)
        origin = Origin((NamedMatrix("A", first, rows, cols), NamedMatrix("B", second, rows, cols)))
        # In the form, each player's table has a row for each of their own strategies.
        super().__init__(MatrixGame(players, (rows, cols), (first, second.T), origin=origin))

    @classmethod
    def zero_sum(
        cls,
        A: MatrixLike | wide.Labelled,
        *,
        rows: LabelsLike | None = None,
        cols: LabelsLike | None = None,
        players: LabelsLike | None = None,
        floats: str = "snap",
    ) -> "Game":
        """Build the game in which the column player pays A to the row player.

        Args:
            A: An m by n matrix.
            rows, cols, players, floats: As in `Game`.

        Returns:
            The game (A, -A).

        >>> gl.Game.zero_sum([[2, -1], [-1, 1]]).value
        Fraction(1, 5)
        """
        table = wide.labelled(A, "A", floats)
        return cls(
            table, table._replace(matrix=-table.matrix), rows=rows, cols=cols, players=players
        )

    @classmethod
    def from_function(
        cls,
        f: Callable[[Any, Any], Iterable[NumberLike]],
        rows: LabelsLike,
        cols: LabelsLike,
        *,
        players: LabelsLike | None = None,
        floats: str = "snap",
    ) -> "Game":
        """Build a game from a formula for its payoffs.

        Args:
            f: Takes the labels of a row and of a column, and returns both payoffs.
            rows, cols: The strategies' labels.
            players, floats: As in `Game`.

        Returns:
            The game, with `f` called once for each cell.

        >>> gl.Game.from_function(lambda r, c: (r * c, r - c), [1, 2], [3]).A
        [[3], [6]]
        """
        rows, cols = as_labels(rows, "rows"), as_labels(cols, "cols")
        return cls(*wide.tabulated(f, rows, cols, 2, floats), rows=rows, cols=cols, players=players)

    @classmethod
    def from_frame(
        cls,
        df: SupportsArray,
        *,
        row: Hashable = "row",
        col: Hashable = "col",
        payoffs: Hashable | Sequence[Hashable] = _BOTH_PAYOFFS,
        kind: str | None = None,
        agg: long.Aggregate = None,
        players: LabelsLike | None = None,
        floats: str = "snap",
    ) -> "Game":
        """Build a game from a long table, with one line for each pair of strategies.

        Args:
            df: The DataFrame.
            row, col: The names of the columns that hold each player's strategy.
            payoffs: The names of two columns, with the row player's payoff first.
            kind: With "zero-sum", `payoffs` is one column, of what the row player wins.
            agg: How repeated pairs combine: "mean", "median", "sum", "min", "max", or a function of
                a list. Without it, a repeat is an error.
            players, floats: As in `Game`.

        Returns:
            The game, with its strategies in order of first appearance.

        >>> import pandas as pd
        >>> table = pd.DataFrame({"r": ["T", "T"], "c": ["L", "L"], "a": [1, 2], "b": [0, 0]})
        >>> gl.Game.from_frame(table, row="r", col="c", payoffs=("a", "b"), agg="mean").A
        [[3/2]]
        """
        if kind is not None:
            require_choice("kind", kind, ("bimatrix", "zero-sum"))
        is_zero_sum, names = kind == "zero-sum", long.column_names(payoffs)
        if is_zero_sum and payoffs is _BOTH_PAYOFFS:
            names = names[:1]
        if len(names) != (1 if is_zero_sum else 2):
            raise InputError(
                "payoffs must name two columns, one for each player, or with kind='zero-sum' one, "
                f"not {quoted(payoffs)}"
            )
        records = long.frame_records(df, row, col, names)
        tables = long.pivoted(records, symmetric=False, agg=agg, floats=floats)
        if players is None:
            players = getattr(df, "attrs", {}).get("players")
        game = (cls.zero_sum if is_zero_sum else cls)(*tables, players=players)
        return with_origin(game, columns=(row, col))

    @property
    def B(self) -> Matrix:
        """The column player's payoffs, indexed [row, column] as A is."""
        return self.form.table(1).T

    @property
    def rows(self) -> Labels:
        """The labels of the row player's strategies."""
        return self.form.labels[0]

    @property
    def cols(self) -> Labels:
        """The labels of the column player's strategies."""
        return self.form.labels[1]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.form.shape

    @property
    def constant_sum(self) -> Fraction | None:
        """The sum of the two payoffs if that is the same in every cell, or else None."""
        return self.form.constant_sum

    def equilibrium(
        self,
        method: str = "auto",
        *,
        label: int | None = None,
        prior: ProfileLike | None = None,
        exact: bool = True,
        refine: str | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> Equilibrium:
        """Find one Nash equilibrium, by complementary pivoting.

        Tracing warns if a prior very near the given one leads to another equilibrium.

        Args:
            method: "auto" follows Lemke-Howson from whichever start is quick, and "lemke-howson"
                from one. "lemke" and "lemke-omega" run on `to_lcp()`. "tracing" is the linear
                tracing procedure.
            label: The label that Lemke-Howson drops, from 0 to m+n-1, rows first.
            prior: The pair of mixes that tracing starts from, by default uniform.
            exact: If False, give the mixes as float arrays, with a proved `radius`. That is
                quicker.
            refine: "undominated" finds one that plays no weakly dominated strategy. It cannot be
                combined with the options above.
            time_limit: Seconds after which to raise TimeoutError.
            progress: As in `equilibria`.

        Returns:
            An `Equilibrium`, which unpacks as `x, y`.

        Reference:
            Lemke and Howson, Equilibrium points of bimatrix games, 1964.

        >>> gl.Game([[4, 0], [3, 3]], [[4, 3], [0, 3]]).equilibrium(method="tracing").payoffs
        (Fraction(3, 1), Fraction(3, 1))
        """
        start = None if prior is None else as_profile(prior, self.form.labels, "prior")
        with all_or_nothing(time_limit, progress) as budget:
            if refine is not None:
                profile = self._one_refined(refine, method, label, start, exact, budget)
            elif exact:
                profile = one_equilibrium(self.form, method, label, start, budget)
            else:
                floats = one_in_floats(self.form, method, label, start, budget)
                return FloatEquilibrium(self.form, floats)
        return Equilibrium(self.form, tuple(profile))

    def equilibria(
        self,
        method: str = "auto",
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> EquilibriumSet[Equilibrium]:
        """List every extreme Nash equilibrium. All others are mixtures of these.

        A time limit is kept to within about a second. The method "williams" suits only small games:
        it finds little until its last stage, and stops at 20,000 columns.

        Args:
            method: "tree" branches on whether each strategy is unplayed or is a best reply, and
                "williams" is Williams's elimination. "auto" is the tree, but does not branch where
                the game is zero-sum, perhaps in disguise (see `optimal_strategies`).
            refine: "undominated" lists only those that play no weakly dominated strategy.
            up_to_symmetry: List one of each orbit of `symmetries()`, with its `multiplicity`.
            time_limit: Seconds after which to return what has been found.
            n_jobs: How many workers share a large search, or -1 for all cores. Every kind of game
                takes it, but only one or two payoff matrices are ever split among workers.
            progress: Whether to show a bar. By default one appears on a terminal after a second.

        Returns:
            An `EquilibriumSet`. After a time limit or Ctrl-C, its `complete` is False. With ties
            the list can be enormous, and `nash_set` describes the same equilibria briefly.

        Reference:
            Avis, Rosenberg, Savani and von Stengel, Enumeration of Nash equilibria for two-player
            games, 2010.

        >>> game = gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]], rows=["T", "B"], cols=["L", "R"])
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
        solver = MatrixSolver(self.form, method, n_jobs)
        found = list_extremes(solver, refine, profile_of, budget, up_to_symmetry)
        list_type = TwoPlayerOrbits if up_to_symmetry else TwoPlayerSet
        return list_type(self.form, found, only=refine or "")

    def pure_equilibria(
        self,
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> EquilibriumSet[Equilibrium]:
        """List the equilibria in which no one mixes, in time linear in the table.

        Args:
            refine, up_to_symmetry, time_limit, progress: As in `equilibria`.

        Returns:
            An `EquilibriumSet`, in the order of `equilibria()`. It may be empty.

        >>> [e.payoffs[0] for e in gl.catalog.battle_of_the_sexes().pure_equilibria()]
        [Fraction(3, 1), Fraction(2, 1)]
        """
        budget = Budget(time_limit, progress)
        found = collect_pure(
            self.form, profile_of, budget, refine=refine, up_to_symmetry=up_to_symmetry
        )
        list_type = TwoPlayerOrbits if up_to_symmetry else TwoPlayerSet
        return list_type(self.form, found, only=only_pure(refine))

    def ess(
        self,
        *,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> EquilibriumSet[Equilibrium]:
        """List the evolutionarily stable states of two populations: the strict equilibria.

        Args:
            up_to_symmetry, time_limit, progress: As in `equilibria`.
            n_jobs: This search is linear in the table, so it always runs in one process.

        Returns:
            An `EquilibriumSet`, which may be empty.

        Reference:
            Selten, A note on evolutionarily stable strategies in asymmetric animal conflicts, 1980.

        >>> len(gl.catalog.hawk_dove().to_game().ess())
        2
        """
        checked_jobs(n_jobs)
        budget = Budget(time_limit, progress)
        found = collect_pure(
            self.form, profile_of, budget, strict=True, up_to_symmetry=up_to_symmetry
        )
        list_type = TwoPlayerOrbits if up_to_symmetry else TwoPlayerSet
        return list_type(self.form, found, only="strict")

    def symmetrized(self) -> Population[MatrixGame]:
        """Build the contest in which a coin deals the two roles, such as owner and intruder.

        Returns:
            The `SymmetricGame` whose strategies are pairs (row, col), one plan for each role.

        >>> gl.catalog.hawk_dove().to_game().symmetrized().stability(("Hawk", "Dove")).verdict
        <Verdict.STRICT: 'strict'>
        """
        plans = list(product(self.rows, self.cols))
        # This is `SymmetricGame`, which cannot be imported here, since its module imports this one.
        game = POPULATIONS["symmetric"](symmetrized(self.form), strategies=plans)
        return with_origin(game, stored=self.adjustments)

    def optimal_strategies(
        self, player: PlayerLike = 0, *, time_limit: float | None = None
    ) -> OptimalStrategies:
        """Describe all of a player's optimal strategies in a zero-sum game.

        They form a polytope, which this describes even if it has too many vertices to list. The
        game may be zero-sum in disguise, which means that it becomes so once a player's payoffs
        are rescaled, and terms that depend only on the opponent's choice are taken off.

        Args:
            player: A position, a name, "row" or "col".
            time_limit: Seconds after which to raise TimeoutError, here and again in `ranges`.

        Returns:
            `OptimalStrategies`. One optimal strategy for each player makes an equilibrium.

        Reference:
            Moulin and Vial, Strategically zero-sum games, 1978.

        >>> best = gl.catalog.blotto(6).optimal_strategies()
        >>> len(best.support), best.dimension, len(best.vertices())
        (19, 8, 17)
        """
        position = player_position(player, self.players)
        with all_or_nothing(time_limit) as budget:
            budget.check()
            zero_sum = zero_sum_form(self.form, budget)
            if zero_sum is None:
                raise InputError(
                    "optimal strategies need a game that is zero-sum, perhaps in disguise, and "
                    "this is not one: use equilibria()"
                )
            (face,) = optimal_faces(zero_sum, [position], budget)
        return OptimalStrategies(self.form, position, face, time_limit)

    def from_solution(self, z: VectorLike) -> Equilibrium:
        """Read the equilibrium off a solution of `to_lcp()`.

        Args:
            z: The solution, which is checked.

        Returns:
            The `Equilibrium` whose mixes are the first entries of z.

        >>> game = gl.Game([[1, 0]], [[0, 2]])
        >>> game.from_solution(game.to_lcp().solve().z).col
        {0: Fraction(0, 1), 1: Fraction(1, 1)}
        """
        return Equilibrium(self.form, self._profile_in_solution(z))

    def check(self, x: MixLike | ProfileLike, y: MixLike = None) -> Check:
        """Say whether a profile is an equilibrium.

        Args:
            x, y: Each player's mix: a label, a vector of probabilities, or a dict of them by label.
                Or `x` alone is an equilibrium, or a pair of mixes.

        Returns:
            A `Check` with each player's payoff, regret and best deviation. It is true if neither
            has any regret.

        >>> gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]]).check([0.5, 0.5], [1, 0]).regrets
        (Fraction(3, 2), Fraction(1, 2))
        """
        if y is None and isinstance(x, BaseEquilibrium):
            return self._check_equilibrium(x)
        # A missing y means that x is a pair of mixes, unless None is the label of a column.
        if y is None and None not in self.cols:
            return Check.of(self.form, as_profile(x, self.form.labels, "a profile"))
        return Check.of(self.form, [as_mix(x, self.rows, "x"), as_mix(y, self.cols, "y")])

    def restrict(self, rows: Selection = None, cols: Selection = None) -> Self:
        """Return the game on some of the strategies, in the same order.

        Args:
            rows, cols: The labels to keep, or a function that is true of them. By default all
                are kept.

        >>> gl.catalog.cournot(50).restrict([10, 20], lambda quantity: quantity < 3).shape
        (2, 3)
        """
        return self._among(kept_strategies(self.form, [rows, cols], ["rows", "cols"]))

    def _among(self, kept: Kept) -> Self:
        rows, cols = self.form.labels_of(kept)
        A, B = self.A.take(*kept), self.B.take(*kept)
        return cast(Self, Game(A, B, rows=rows, cols=cols, players=self.players))

    def degeneracy(self, *, time_limit: float | None = None) -> Degeneracy | None:
        """Look for a mix of k pure strategies to which there are more than k pure best replies.

        Proving that there is none visits every vertex, which takes exponential time.

        Args:
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            Such a mix as a `Degeneracy`, or None if the game is nondegenerate.

        Reference:
            Von Stengel, Computing equilibria for two-person games, 2002.

        >>> gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]]).degeneracy() is None
        True
        """
        with all_or_nothing(time_limit) as budget:
            side_and_mix = degenerate_mix(self.form, budget)
        return None if side_and_mix is None else Degeneracy.of(self.form, *side_and_mix)

    def correlated_equilibrium(
        self,
        objective: PlayerLike | MatrixLike = "welfare",
        *,
        coarse: bool = False,
        time_limit: float | None = None,
    ) -> CorrelatedEquilibrium:
        """Find the best correlated equilibrium for a linear objective.

        Args:
            objective: "welfare" for the sum of the payoffs, "row", "col", a player's name, or an
                m by n matrix of weights.
            coarse: Whether players must decide to follow the advice before they hear it.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `CorrelatedEquilibrium`, with an exact probability for each cell.

        Reference:
            Aumann, Subjectivity and correlation in randomized strategies, 1974.

        >>> gl.Game([[6, 2], [7, 0]], [[6, 7], [2, 0]]).correlated_equilibrium().payoffs
        (Fraction(21, 4), Fraction(21, 4))
        """
        with all_or_nothing(time_limit) as budget:
            cells = best_distribution(self.form, self._weights(objective), coarse, budget)
        return CorrelatedEquilibrium(cells, self.form)

    def replicator(
        self,
        start: ProfileLike,
        times: Iterable[float],
        *,
        mutation: NumberLike = 0,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """Follow the replicator dynamics of two populations, approximately.

        Args:
            start: A pair of mixes, which the populations have at the first of the times.
            times: Increasing times at which to report the shares.
            mutation: As in `SymmetricGame.replicator`, within each population.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame with a row for each time, and columns such as "row:T" and "col:L".

        Reference:
            Hofbauer and Sigmund, Evolutionary Games and Population Dynamics, 1998.

        >>> game = gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]])
        >>> game.replicator(([0.9, 0.1], [0.9, 0.1]), [0, 20]).round(3)["row:0"].tolist()
        [0.9, 1.0]
        """
        profile = as_profile(start, self.form.labels, "start")
        return self._orbit(profile, times, mutation, time_limit)

    @cached_property
    def value(self) -> Fraction | None:
        """The payoff that the row player can guarantee, or None unless the sum is constant."""
        return None if self.constant_sum is None else self.equilibrium().payoffs[0]

    def _weights(self, objective: PlayerLike | MatrixLike) -> Array:
        """Return a whole number for each cell, in proportion to what the objective gives it."""
        if isinstance(objective, str) and objective == "welfare":
            return _numerators(Matrix(self.A.exact + self.B.exact))
        if isinstance(objective, (str, int)):
            tables = {0: self.A, 1: self.B, self.players[0]: self.A, self.players[1]: self.B}
            tables |= {"row": self.A, "col": self.B}
            if objective not in tables:
                names = list(tables)[2:]  # The message leaves out the positions 0 and 1.
                require_choice("objective", objective, ["welfare", *map(str, names)])
            return _numerators(tables[objective])
        table = wide.labelled(objective, "objective", "snap")
        if table.matrix.shape != self.shape:
            raise InputError(
                f"objective must have the game's shape {self.shape}, not {table.matrix.shape}"
            )
        # Put the weights in the game's order of rows and columns, if they came with labels.
        layout = wide.Labelled(self.A, self.rows, self.cols)
        _, weights, _, _ = wide.aligned_pair(layout, table, None, None)
        return _numerators(weights)

    def _top_left(self, rows: range, cols: range) -> Table:
        return bimatrix_table(self.form, rows, cols)


def _numerators(matrix: Matrix) -> Array:
    """Return the entries times their common denominator, so that all are whole numbers."""
    numerators, _ = matrix.scaled
    return numerators
