"""The `SymmetricGame` model."""

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.constant_sum import with_constant_sum
from gamelcp.arithmetic.convert import as_probability
from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.bimatrix.enumeration import quick_equilibria, search_for
from gamelcp.bimatrix.one_equilibrium import one_equilibrium
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.dynamics.fixation import Process, log_fixation
from gamelcp.dynamics.mutation_chain import Imitation, in_pairs
from gamelcp.errors import counted, label_texts, require_choice
from gamelcp.evolution.ess import ess_test
from gamelcp.evolution.ess_search import ess_search, strict_equilibria
from gamelcp.games.dominance import surviving
from gamelcp.games.enumeration import Extreme, collect
from gamelcp.games.given_mixes import as_mix
from gamelcp.games.look_ups import kept_strategies
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.pure import collect_pure
from gamelcp.labelled import long, wide
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.origin import NamedMatrix, Origin
from gamelcp.lcp.enumeration import ENUMERATORS
from gamelcp.models.finite_population import FinitePopulation
from gamelcp.models.game import Game
from gamelcp.models.matrix_model import MatrixModel
from gamelcp.models.model import with_origin
from gamelcp.parallel import checked_jobs
from gamelcp.reporting.table import Table
from gamelcp.results import screening
from gamelcp.results.dynamics import orbit_frame
from gamelcp.results.equilibria import SymmetricEquilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet, EssSet, SymmetricSet
from gamelcp.results.questions import Check
from gamelcp.results.stability import Stability
from gamelcp.results.stable_sets import StableSets, stable_sets_of

if TYPE_CHECKING:
    import pandas as pd


class SymmetricGame(MatrixModel, FinitePopulation):
    """One population that plays itself.

    Args:
        A: Any square matrix, as a list, an array or a labelled DataFrame. A[i][j] is what
            strategy i earns against j.
        strategies: Their labels. By default those of the frame, or else 0, 1, 2, ...
        floats: How a float is read, as in `Game`.

    >>> gl.SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"]).ess()
    Exactly 1 ESS
    #  population            payoff  verdict
    -  --------------------  ------  -------
    1  Hawk: 1/2, Dove: 1/2  1/2     ess
    """

    def __init__(self, A: Any, *, strategies: Any = None, floats: str = "snap") -> None:
        matrix, labels = wide.aligned_square(wide.labelled(A, "A", floats), strategies)
        matrix = with_constant_sum(matrix, matrix.T)
        origin = Origin((NamedMatrix("A", matrix, labels, labels),))
        super().__init__(MatrixGame(("population",), (labels,), (matrix,), origin=origin))

    @classmethod
    def from_function(
        cls, f: Callable[[Any, Any], Any], strategies: Any, *, floats: str = "snap"
    ) -> "SymmetricGame":
        """A symmetric game from a formula for its payoffs.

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
        return cls(wide.tabulated(f, labels, labels, 1, floats)[0], strategies=labels)

    @classmethod
    def from_frame(
        cls,
        df: Any,
        *,
        row: Hashable = "row",
        col: Hashable = "col",
        payoff: Hashable = "payoff",
        agg: long.Aggregate = None,
        floats: str = "snap",
    ) -> "SymmetricGame":
        """A symmetric game from a long table, with one line for each pair of strategies.

        Args:
            df: The DataFrame.
            row, col: The names of the columns that hold one's own strategy and the other's.
            payoff: The name of the column that holds what `row` earns against `col`.
            agg, floats: As in `Game.from_frame`.

        Returns:
            The game, with its strategies in order of first appearance.

        >>> import pandas as pd
        >>> table = pd.DataFrame({"own": ["A"], "other": ["A"], "fitness": [0.25]})
        >>> gl.SymmetricGame.from_frame(table, row="own", col="other", payoff="fitness").A
        [[1/4]]
        """
        return cls(long.pivoted(long.frame_records(df, row, col, [payoff]), True, agg, floats)[0])

    @property
    def strategies(self) -> Labels:
        """The strategies' labels."""
        return self.form.labels[0]

    def restrict(self, strategies: Any) -> "SymmetricGame":
        """The game on a list of strategies, or on those of which a function is true.

        >>> gl.catalog.hawk_dove_retaliator().restrict(["Hawk", "Dove"]).ess()[0].x
        (Fraction(1, 2), Fraction(1, 2))
        """
        (kept,) = kept_strategies(self.form, [strategies], ["strategies"])
        return self._among(kept)

    def undominated(
        self, *, weak: bool = False, time_limit: float | None = None
    ) -> "SymmetricGame":
        """Remove, again and again, the strategies that a mixture dominates, as `Game` does.

        >>> gl.catalog.prisoners_dilemma().undominated().strategies
        ('Defect',)
        """
        with all_or_nothing(time_limit) as budget:
            budget.check()
            return self._among(*surviving(self.form, budget, weak))

    def _among(self, kept: Sequence[int]) -> "SymmetricGame":
        return SymmetricGame(self.A.take(kept, kept), strategies=[self.strategies[i] for i in kept])

    def check(self, mix: Any) -> Check:
        """Whether a mix is a best reply to itself.

        >>> gl.catalog.hawk_dove().check("Dove").deviations
        ('Hawk',)
        """
        return Check.of(self.form, [as_mix(mix, self.strategies, "mix")])

    def to_game(self) -> Game:
        """The same game between two players, who need not play alike.

        Returns:
            The `Game` (A, A'), which also has the asymmetric equilibria.

        >>> len(gl.SymmetricGame([[-1, 2], [0, 1]]).to_game().equilibria())
        3
        """
        return Game(self.A, self.A.T, rows=self.strategies, cols=self.strategies)

    def assorted(self, r: Any) -> "SymmetricGame":
        """The game in which like meets like more often, as among relatives.

        Args:
            r: The probability of meeting one's own kind. Otherwise one meets at random.

        Returns:
            The game with the payoffs r * A[i][i] + (1 - r) * A[i][j].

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
        prior: Any = None,
        time_limit: float | None = None,
    ) -> SymmetricEquilibrium:
        """One symmetric equilibrium, by complementary pivoting.

        Args:
            method, time_limit: As in `Game.equilibrium`.
            label: The one that Lemke-Howson drops, from 0 to n-1.
            prior: The mix that tracing starts from, by default uniform.

        Returns:
            An exact `SymmetricEquilibrium`.

        Reference:
            Savani and von Stengel, Hard-to-solve bimatrix games, 2006.

        >>> gl.SymmetricGame([[2, 0], [0, 1]]).equilibrium(label=1).x
        (Fraction(0, 1), Fraction(1, 1))
        """
        profile = None if prior is None else [as_mix(prior, self.strategies, "prior")]
        with all_or_nothing(time_limit) as budget:
            found = one_equilibrium(self.form, method, label, profile, budget)
        return SymmetricEquilibrium(self.form, tuple(found))

    def equilibria(
        self,
        method: str = "auto",
        *,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> EquilibriumSet[SymmetricEquilibrium]:
        """Every extreme symmetric equilibrium, with the verdict on its stability.

        Args:
            method, time_limit, n_jobs, progress: As in `Game.equilibria`.

        Returns:
            An `EquilibriumSet` of `SymmetricEquilibrium`s.

        Reference:
            Avis, Rosenberg, Savani and von Stengel, Enumeration of Nash equilibria for two-player
            games, 2010.

        >>> [str(e.stability.verdict) for e in gl.SymmetricGame([[2, 0], [0, 1]]).equilibria()]
        ['strict', 'strict', 'invadable']
        """
        require_choice("method", method, ENUMERATORS)
        return self._equilibria(method, checked_jobs(n_jobs), Budget(time_limit, progress))

    def pure_equilibria(
        self, *, time_limit: float | None = None
    ) -> EquilibriumSet[SymmetricEquilibrium]:
        """The strategies that are best replies to themselves, with the verdict on each.

        Args:
            time_limit: Seconds after which to return what has been found.

        Returns:
            An `EquilibriumSet`, in the order of `equilibria()`. It may be empty.

        >>> [str(e.stability.verdict) for e in gl.catalog.hawk_dove_retaliator().pure_equilibria()]
        ['neutral']
        """
        budget = Budget(time_limit, None)
        found = collect_pure(self.form, lambda extreme: self._judged(extreme, budget), budget)
        return SymmetricSet(self.form, found, found.stopped, only="pure")

    def ess(
        self, *, time_limit: float | None = None, n_jobs: int = 1, progress: bool | None = None
    ) -> EquilibriumSet[SymmetricEquilibrium]:
        """Every evolutionarily stable strategy: the same as filtering `equilibria()`, but faster.

        Args:
            time_limit, n_jobs, progress: As in `Game.equilibria`.

        Returns:
            An `EquilibriumSet`, which is empty if the game has no ESS.

        Reference:
            Bomze, Detecting all evolutionarily stable strategies, 1992.

        >>> len(gl.SymmetricGame([[0, -1, 1], [1, 0, -1], [-1, 1, 0]]).ess())
        0
        """
        budget, n_jobs = Budget(time_limit, progress), checked_jobs(n_jobs)

        def if_stable(extreme: Extreme) -> SymmetricEquilibrium | None:
            equilibrium = self._judged(extreme, budget)
            return equilibrium if equilibrium.stability.is_ess else None

        found = collect(
            self.form,
            strict_equilibria(self.form, budget),
            lambda: ess_search(self.form, n_jobs, budget),
            if_stable,
            budget,
        )
        return EssSet(self.form, found, found.stopped, only="ess")

    def stable_sets(
        self, *, time_limit: float | None = None, n_jobs: int = 1, progress: bool | None = None
    ) -> StableSets:
        """The sets that no mutant can invade, although their own members drift. An ESS is one.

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
        budget = Budget(time_limit, progress)
        return stable_sets_of(
            self.form, self._equilibria("auto", checked_jobs(n_jobs), budget), budget
        )

    def from_solution(self, z: Any) -> SymmetricEquilibrium:
        """The equilibrium in a solution of `to_lcp()`.

        Args:
            z: The solution, which is checked.

        Returns:
            The `SymmetricEquilibrium` whose mix is the first entries of z.

        >>> game = gl.SymmetricGame([[-1, 2], [0, 1]])
        >>> game.from_solution(game.to_lcp().solve().z).x
        (Fraction(1, 2), Fraction(1, 2))
        """
        return SymmetricEquilibrium(self.form, self._profile_in_solution(z))

    def stability(self, resident: Any, *, time_limit: float | None = None) -> Stability:
        """Whether a resident population can be invaded.

        Args:
            resident: A label, a vector of shares, or a dict of them by label.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Stability`, with the exact verdict and a mutant that shows it.

        Reference:
            Maynard Smith, Evolution and the Theory of Games, 1982.

        >>> gl.SymmetricGame([[1, 1, 1], [1, 0, 3], [1, 3, 0]]).stability(0).invader
        (Fraction(0, 1), Fraction(2, 3), Fraction(1, 3))
        """
        with all_or_nothing(time_limit) as budget:
            return screening.stability_of(self.form, resident, budget)

    def screen(
        self, candidates: Any = None, *, time_limit: float | None = None
    ) -> screening.Screening:
        """The verdict on each of many residents.

        Args:
            candidates: A list of residents, a dict of them by name, or a DataFrame with one in each
                row. By default every pure strategy and extreme symmetric equilibrium.
            time_limit: Seconds after which to return the verdicts so far.

        Returns:
            A `Screening`, which is a sequence of `Stability`.

        Reference:
            Maynard Smith, Evolution and the Theory of Games, 1982.

        >>> game = gl.SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"])
        >>> game.screen(["C", "D"]).to_frame().verdict.tolist()
        ['not_nash', 'strict']
        """
        budget = Budget(time_limit, None)
        if candidates is not None:
            return screening.screen_given(self.form, candidates, budget)
        return screening.screen_all(self.form, self._equilibria("auto", 1, budget), budget)

    def invasion_table(
        self, candidates: Any = None, *, fitness: bool = False, time_limit: float | None = None
    ) -> "pd.DataFrame":
        """What becomes of each rare mutant among each resident.

        Args:
            candidates: As in `screen`, but by default the pure strategies.
            fitness: Give the mutant's payoff less the resident's, against residents.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame of residents by mutants, with "invades", "neutral" or "repelled".

        Reference:
            Maynard Smith, Evolution and the Theory of Games, 1982.

        >>> gl.SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"]).invasion_table().loc["C", "D"]
        'invades'
        """
        with all_or_nothing(time_limit) as budget:
            return screening.invasion_frame(self.form, candidates, fitness, budget)

    def replicator(
        self, start: Any, times: Any, *, mutation: Any = 0, time_limit: float | None = None
    ) -> "pd.DataFrame":
        """The replicator dynamics, approximately.

        Args:
            start: The population's mix at the first of the times.
            times: Increasing times at which to report the shares.
            mutation: A rate. It adds mutation * (1/n - x) to the change in each share x.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame with a row for each time and a column for each strategy.

        Reference:
            Taylor and Jonker, Evolutionarily stable strategies and game dynamics, 1978.

        >>> run = gl.SymmetricGame([[-1, 2], [0, 1]]).replicator([0.1, 0.9], [0, 50])
        >>> run.round(3).values.tolist()
        [[0.1, 0.9], [0.5, 0.5]]
        """
        with all_or_nothing(time_limit) as budget:
            return orbit_frame(
                self.form, [as_mix(start, self.strategies, "start")], times, mutation, budget
            )

    def _equilibria(self, method: str, n_jobs: int, budget: Budget) -> SymmetricSet:
        found = collect(
            self.form,
            quick_equilibria(self.form, method, budget),
            lambda: search_for(self.form, method, n_jobs, budget),
            lambda extreme: self._judged(extreme, budget),
            budget,
        )
        return SymmetricSet(self.form, found, found.stopped)

    def _log_fixation(self, process: Process, budget: Budget) -> WideLogs:
        return log_fixation(self.A, process, budget)

    def _imitation(self, process: Process, budget: Budget, states: Array) -> Imitation:
        return in_pairs(self.A, process, states)

    def _judged(self, extreme: Extreme, budget: Budget) -> SymmetricEquilibrium:
        """Verdicts are reached during the search, since one can take exponential time."""
        outcome = ess_test(self.A, extreme.profile[0], budget)
        return SymmetricEquilibrium(self.form, extreme.profile, outcome)

    def _top_left(self, rows: range, cols: range) -> Table:
        block = self.A.take(rows, cols)
        texts = label_texts(self.strategies)
        lines = ([texts[i], *block[i]] for i in rows)
        size = counted(len(self.A), "strategy", "strategies")
        title = f"A symmetric game with {size}: the payoff to each row"
        return Table(["", *(texts[j] for j in cols)], lines, title)
