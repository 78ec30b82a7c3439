"""`SymmetricGame` is the model of one population whose members meet in pairs.

In the Hawk-Dove example below, a Hawk earns -1 against a Hawk and 2 against a Dove. When half are
Hawks, both strategies earn 1/2, so that mix is a symmetric equilibrium. It is also an ESS, since it
does better against any mutant than the mutant does against itself. A verdict, such as "ess" or
"invadable", is the result of that test.

The methods check their arguments, call a solver, and wrap the result. `self.form` is the game's
plain data, as the solvers take it. An extreme equilibrium is an isolated one, or a corner of a
convex set of them. An LCP, or linear complementarity problem, asks for z >= 0 with w = Mz + q >= 0
and w.z = 0.

A `Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError. A
search for a list instead keeps what it has found, and marks it incomplete.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Self, cast

from gamelcp.arithmetic.constant_sum import with_constant_sum
from gamelcp.arithmetic.convert import as_probability
from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.bimatrix.listing import MatrixSolver
from gamelcp.bimatrix.one_equilibrium import one_equilibrium, one_in_floats
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.dynamics.fixation import Process, log_fixation
from gamelcp.dynamics.mutation_chain import Imitation, in_pairs
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.evolution import listing
from gamelcp.evolution.ess import ess_test
from gamelcp.evolution.invasion import invasion
from gamelcp.games.form import Kept
from gamelcp.games.given_mixes import as_mix
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.hints import LabelsLike, MatrixLike, MixLike, NumberLike, SupportsArray, VectorLike
from gamelcp.labelled import long, wide
from gamelcp.labelled.labels import as_labels
from gamelcp.labelled.origin import NamedMatrix, Origin
from gamelcp.lcp.enumeration import ENUMERATORS
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game import Game
from gamelcp.models.matrix_model import MatrixModel
from gamelcp.models.model import with_origin
from gamelcp.models.population import Judge, Population, Residents
from gamelcp.models.sets import WithSets
from gamelcp.parallel import checked_jobs
from gamelcp.reporting.table import Table
from gamelcp.results.base_set import only_pure
from gamelcp.results.equilibria import SymmetricEquilibrium
from gamelcp.results.equilibrium_sets import SymmetricSet
from gamelcp.results.float_equilibria import SymmetricFloatEquilibrium
from gamelcp.results.orbit_sets import SymmetricOrbits
from gamelcp.results.payoff_tables import symmetric_table
from gamelcp.results.screening import Continuum, invasion_frame
from gamelcp.results.stability import MatrixStability, stability_inside
from gamelcp.results.stable_sets import StableSets

if TYPE_CHECKING:
    import pandas as pd


class SymmetricGame(
    MatrixModel,
    Population[MatrixGame],
    WithSets[MatrixGame, SymmetricEquilibrium],
    kind="symmetric",
):
    """This is a game in which one population plays itself, in pairs.

    Args:
        A: Any square matrix, as a list, an array or a labelled DataFrame. `A[i][j]` is what
            strategy i earns against j.
        strategies: Their labels. By default those of the frame, or else 0, 1, 2, ...
        floats: How a float is read, as in `Game`.

    >>> gl.SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"]).ess()
    Exactly 1 ESS
    #  population            payoff  verdict
    -  --------------------  ------  -------
    1  Hawk: 1/2, Dove: 1/2  1/2     ess
    """

    _list_type = SymmetricSet

    def __init__(
        self,
        A: MatrixLike | wide.Labelled,
        *,
        strategies: LabelsLike | None = None,
        floats: str = "snap",
    ) -> None:
        matrix, labels = wide.aligned_square(wide.labelled(A, "A", floats), strategies)
        # Payoffs whose sum is constant but for round-off are moved to make it exactly so.
        matrix = with_constant_sum(matrix, matrix.T)
        origin = Origin((NamedMatrix("A", matrix, labels, labels),))
        super().__init__(MatrixGame(("population",), (labels,), (matrix,), origin=origin))

    @classmethod
    def from_function(
        cls, f: Callable[[Any, Any], NumberLike], strategies: LabelsLike, *, floats: str = "snap"
    ) -> "SymmetricGame":
        """Build a symmetric game from a formula for its payoffs.

        Args:
            f: Takes the labels of one's own strategy and of the other's, and returns one's payoff.
            strategies: The labels.
            floats: How a float is read, as in `Game`.

        Returns:
            The game, with `f` called once for each pair.

        >>> gl.SymmetricGame.from_function(min, [1, 2]).A
        [[1, 1], [1, 2]]
        """
        labels = as_labels(strategies, "strategies")
        (table,) = wide.tabulated(f, labels, labels, 1, floats)
        return cls(table, strategies=labels)

    @classmethod
    def from_frame(
        cls,
        df: SupportsArray,
        *,
        row: Hashable = "row",
        col: Hashable = "col",
        payoff: Hashable = "payoff",
        payoffs: Hashable | Sequence[Hashable] | None = None,
        agg: long.Aggregate = None,
        floats: str = "snap",
    ) -> "SymmetricGame":
        """Build a symmetric game from a long table, with one line for each pair of strategies.

        Args:
            df: The DataFrame.
            row, col: The names of the columns that hold one's own strategy and the other's.
            payoff: The name of the column that holds what `row` earns against `col`.
            payoffs: The same, as every other kind of game spells it. It overrides `payoff`.
            agg, floats: As in `Game.from_frame`.

        Returns:
            The game, with its strategies in order of first appearance.

        >>> import pandas as pd
        >>> table = pd.DataFrame({"own": ["A"], "other": ["A"], "fitness": [0.25]})
        >>> gl.SymmetricGame.from_frame(table, row="own", col="other", payoff="fitness").A
        [[1/4]]
        """
        columns = [payoff] if payoffs is None else long.column_names(payoffs)
        if len(columns) != 1:
            raise InputError("a symmetric game has one payoff column: for two, use Game.from_frame")
        records = long.frame_records(df, row, col, columns)
        (table,) = long.pivoted(records, symmetric=True, agg=agg, floats=floats)
        return cls(table)

    def to_game(self) -> Game:
        """Return the same game between two players, who need not play alike.

        Returns:
            The `Game` (A, A'), which also has the asymmetric equilibria.

        >>> len(gl.SymmetricGame([[-1, 2], [0, 1]]).to_game().equilibria())
        3
        """
        return Game(self.A, self.A.T, rows=self.strategies, cols=self.strategies)

    def repeated(self, rounds: int, discount: NumberLike = 1) -> ExtensiveGame:
        """Build the tree in which two players play this game several times, as in `Game.repeated`.

        >>> gl.catalog.prisoners_dilemma().repeated(2).equilibrium().support["Row"]["start"]
        ('Defect',)
        """
        return self.to_game().repeated(rounds, discount)

    def assorted(self, r: NumberLike) -> "SymmetricGame":
        """Build the game in which like meets like more often, as among relatives.

        Args:
            r: The probability of meeting one's own kind. Otherwise one meets at random.

        Returns:
            The game with the payoffs `r * A[i][i] + (1 - r) * A[i][j]`.

        Reference:
            Grafen, The hawk-dove game played between relatives, 1979.

        >>> [e.x for e in gl.SymmetricGame([[2, -1], [3, 0]]).assorted("1/2").ess()]
        [(Fraction(1, 1), Fraction(0, 1))]
        """
        chance, cells = as_probability(r, "r"), self.A.exact.astype(object)
        payoffs = chance * cells.diagonal()[:, None] + (1 - chance) * cells
        return with_origin(
            SymmetricGame(payoffs, strategies=self.strategies), stored=self.adjustments
        )

    def equilibrium(
        self,
        method: str = "auto",
        *,
        label: int | None = None,
        prior: MixLike | SymmetricEquilibrium = None,
        exact: bool = True,
        refine: str | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> SymmetricEquilibrium:
        """Find one symmetric equilibrium, by complementary pivoting.

        Args:
            method, exact, refine, time_limit, progress: As in `Game.equilibrium`.
            label: The label that Lemke-Howson drops, from 0 to n-1.
            prior: The mix that tracing starts from, by default uniform.

        Returns:
            A `SymmetricEquilibrium`.

        Reference:
            Savani and von Stengel, Hard-to-solve bimatrix games, 2006.

        >>> gl.SymmetricGame([[2, 0], [0, 1]]).equilibrium(label=1).x
        (Fraction(0, 1), Fraction(1, 1))
        """
        if isinstance(prior, SymmetricEquilibrium):
            start: list[Mix] | None = self._profile_of(prior)
        else:
            start = None if prior is None else [as_mix(prior, self.strategies, "prior")]
        with all_or_nothing(time_limit, progress) as budget:
            if refine is not None:
                profile = self._one_refined(refine, method, label, start, exact, budget)
            elif exact:
                profile = one_equilibrium(self.form, method, label, start, budget)
            else:
                floats = one_in_floats(self.form, method, label, start, budget)
                return SymmetricFloatEquilibrium(self.form, floats)
        return SymmetricEquilibrium(self.form, tuple(profile))

    def equilibria(
        self,
        method: str = "auto",
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> SymmetricSet:
        """List every extreme symmetric equilibrium, with the verdict on its stability.

        Args:
            method, refine, up_to_symmetry, time_limit, n_jobs, progress: As in `Game.equilibria`.

        Returns:
            An `EquilibriumSet` of `SymmetricEquilibrium`s.

        Reference:
            Avis, Rosenberg, Savani and von Stengel, Enumeration of Nash equilibria for two-player
            games, 2010.

        >>> [str(e.stability.verdict) for e in gl.SymmetricGame([[2, 0], [0, 1]]).equilibria()]
        ['strict', 'strict', 'invadable']
        """
        require_choice("method", method, ENUMERATORS)
        n_jobs, budget = checked_jobs(n_jobs), Budget(time_limit, progress)
        solver = MatrixSolver(self.form, method, n_jobs)
        found = listing.list_symmetric(solver, refine, budget, up_to_symmetry)
        list_type = SymmetricOrbits if up_to_symmetry else SymmetricSet
        return list_type(self.form, found, only=refine or "")

    def pure_equilibria(
        self,
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> SymmetricSet:
        """List the strategies that are best replies to themselves, with the verdict on each.

        Args:
            refine, up_to_symmetry, time_limit, progress: As in `equilibria`.

        Returns:
            An `EquilibriumSet`, in the order of `equilibria()`. It may be empty.

        >>> [str(e.stability.verdict) for e in gl.catalog.hawk_dove_retaliator().pure_equilibria()]
        ['neutral']
        """
        budget = Budget(time_limit, progress)
        found = listing.list_pure_symmetric(self.form, refine, up_to_symmetry, budget)
        list_type = SymmetricOrbits if up_to_symmetry else SymmetricSet
        return list_type(self.form, found, only=only_pure(refine))

    def ess(
        self,
        *,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> SymmetricSet:
        """List every evolutionarily stable strategy. This is faster than filtering `equilibria()`.

        Args:
            up_to_symmetry, time_limit, n_jobs, progress: As in `Game.equilibria`.

        Returns:
            An `EquilibriumSet`, which is empty if the game has no ESS.

        Reference:
            Bomze, Detecting all evolutionarily stable strategies, 1992.

        >>> len(gl.SymmetricGame([[0, -1, 1], [1, 0, -1], [-1, 1, 0]]).ess())
        0
        """
        budget, n_jobs = Budget(time_limit, progress), checked_jobs(n_jobs)
        found = listing.list_ess(self.form, n_jobs, budget, up_to_symmetry)
        list_type = SymmetricOrbits if up_to_symmetry else SymmetricSet
        return list_type(self.form, found, only="ess")

    def stable_sets(
        self, *, time_limit: float | None = None, n_jobs: int = 1, progress: bool | None = None
    ) -> StableSets:
        """List the sets that no mutant can invade, although their members drift. An ESS is one.

        Args:
            time_limit, n_jobs, progress: As in `Game.equilibria`.

        Returns:
            `StableSets`, a sequence of the components of `equilibria()` that are such sets.

        Reference:
            Thomas, On evolutionarily stable sets, 1985.

        >>> twins = gl.SymmetricGame([[2, 2, 0], [2, 2, 0], [0, 0, 1]], strategies=["A", "a", "B"])
        >>> twins.stable_sets()
        Exactly 2 evolutionarily stable sets
        set  point   population  payoff
        ---  ------  ----------  ------
        1    corner  A           2
        1    corner  a           2
        2    ESS     B           1
        """
        budget, n_jobs = Budget(time_limit, progress), checked_jobs(n_jobs)
        found = listing.list_symmetric(self._solver(n_jobs), None, budget)
        positions, stopped = listing.stable_groups(self.form, found, budget)
        components = SymmetricSet(self.form, found).components
        stable = tuple(components[position] for position in positions)
        return StableSets(self.form, stable, stopped)

    def from_solution(self, z: VectorLike) -> SymmetricEquilibrium:
        """Read the equilibrium off a solution of `to_lcp()`.

        Args:
            z: The solution, which is checked.

        Returns:
            The `SymmetricEquilibrium` whose mix is the first entries of z.

        >>> game = gl.SymmetricGame([[-1, 2], [0, 1]])
        >>> game.from_solution(game.to_lcp().solve().z).x
        (Fraction(1, 2), Fraction(1, 2))
        """
        return SymmetricEquilibrium(self.form, self._profile_in_solution(z))

    def invasion_table(
        self,
        candidates: Residents | None = None,
        *,
        fitness: bool = False,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """Tabulate what becomes of each rare mutant in a population of each resident.

        Args:
            candidates: As in `screen`, but by default the pure strategies.
            fitness: Give numbers instead: the mutant's payoff less the resident's, when both meet
                residents.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame of residents by mutants, with "invades", "neutral" or "repelled".

        Reference:
            Maynard Smith, Evolution and the Theory of Games, 1982.

        >>> gl.SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"]).invasion_table().loc["C", "D"]
        'invades'
        """
        with all_or_nothing(time_limit) as budget:
            names = list(self.strategies)
            mixes = [Mix.pure(strategy, len(names)) for strategy in range(len(names))]
            if candidates is not None:
                _, judging = self._candidates(candidates, budget)
                judged = list(judging)
                for name, _, stability in judged:
                    if stability.error:
                        raise InputError(f"candidate {quoted(name)}: {stability.error}")
                names = [candidate.name for candidate in judged]
                mixes = [Mix.of(candidate.stability.resident) for candidate in judged]
            cells = []
            for resident in mixes:
                fates = (invasion(self.A, resident, mutant) for mutant in budget.over(mixes))
                cells.append([gain if fitness else fate for fate, gain in fates])
            return invasion_frame(names, cells)

    def _equilibria(self, budget: Budget) -> SymmetricSet:
        return SymmetricSet(self.form, listing.list_symmetric(self._solver(1), None, budget))

    def _judge(self, budget: Budget) -> Judge:
        return lambda mix, is_rescaled: MatrixStability(
            self.form, mix, ess_test(self.A, mix, budget), is_rescaled
        )

    def _continua(self, equilibria: SymmetricSet, budget: Budget) -> Iterator[Continuum]:
        """Yield each convex set of equilibria, with the verdicts at its corners and inside it."""
        for component in equilibria.components:
            for corners in component.subsets:
                if len(corners) > 1:
                    mixes = [corner.profile[0] for corner in corners]
                    inside = stability_inside(self.form, mixes, budget)
                    yield Continuum(tuple(corner.stability for corner in corners), inside)

    def _among(self, kept: Kept) -> Self:
        (strategies,) = kept
        (labels,) = self.form.labels_of(kept)
        return cast(Self, SymmetricGame(self.A.take(strategies, strategies), strategies=labels))

    def _log_fixation(self, process: Process, budget: Budget) -> WideLogs:
        return log_fixation(self.A, process, budget)

    def _imitation(self, process: Process, budget: Budget, states: Array) -> Imitation:
        return in_pairs(self.A, process, states)

    def _top_left(self, rows: range, cols: range) -> Table:
        return symmetric_table(self.form, rows, cols)
