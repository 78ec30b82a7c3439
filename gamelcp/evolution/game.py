"""The `SymmetricGame` model."""

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any

from gamelcp.bimatrix.collecting import collect
from gamelcp.bimatrix.dynamics import shares_over_time
from gamelcp.bimatrix.enumeration import Extreme, extreme_equilibria
from gamelcp.bimatrix.game import Game
from gamelcp.bimatrix.mixes import as_mix
from gamelcp.bimatrix.sets import EquilibriumSet
from gamelcp.bimatrix.single import one_equilibrium
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import require_choice
from gamelcp.evolution import screening
from gamelcp.evolution.basins import basin_frame
from gamelcp.evolution.equilibria import StableSet, SymmetricEquilibrium, SymmetricSet
from gamelcp.evolution.judging import judge
from gamelcp.evolution.population import Population
from gamelcp.evolution.rest_points import RestPoints, rest_points
from gamelcp.evolution.search import ess_candidates
from gamelcp.evolution.stability import Stability
from gamelcp.labelled import long, wide
from gamelcp.labelled.labels import as_labels
from gamelcp.lcp.enumeration import ENUMERATORS
from gamelcp.parallel import checked_jobs

if TYPE_CHECKING:
    import pandas as pd


class SymmetricGame(Population):
    """One population that plays itself: A[i][j] is what i earns against j.

    A is any square matrix, as a list, an array or a labelled DataFrame. `floats` is as in `Game`.

    >>> SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"]).ess()
    Exactly 1 ESS
    #  population            payoff  verdict
    -  --------------------  ------  -------
    1  Hawk: 1/2, Dove: 1/2  1/2     ess
    """

    def __init__(self, A: Any, *, strategies: Any = None, floats: str = "snap") -> None:
        matrix, labels = wide.aligned_square(wide.labelled(A, "A", floats), strategies)
        self._set(A=matrix, strategies=labels)

    @classmethod
    def from_function(
        cls, f: Callable[[Any, Any], Any], strategies: Any, *, floats: str = "snap"
    ) -> "SymmetricGame":
        """`f(own, other)` returns the payoff to `own`.

        >>> SymmetricGame.from_function(min, [1, 2]).A
        [[1, 1], [1, 2]]
        """
        labels = as_labels(strategies, "strategies")
        return cls(wide.tabulated(f, labels, labels, 1, floats)[0], strategies=labels)

    @classmethod
    def from_frame(
        cls,
        df: Any,
        *,
        row: Hashable,
        col: Hashable,
        payoff: Hashable,
        agg: long.Aggregate = None,
        floats: str = "snap",
    ) -> "SymmetricGame":
        """From a long table of the payoff to `row` against `col`. `agg` is as in `Game.from_frame`.

        >>> table = pd.DataFrame({"own": ["A"], "other": ["A"], "fitness": [0.25]})
        >>> SymmetricGame.from_frame(table, row="own", col="other", payoff="fitness").A
        [[1/4]]
        """
        return cls(long.pivoted(long.frame_records(df, row, col, [payoff]), True, agg, floats)[0])

    def to_game(self) -> Game:
        """The two-player game (A, A'), which also has the asymmetric equilibria.

        >>> len(SymmetricGame([[-1, 2], [0, 1]]).to_game().equilibria())
        3
        """
        return Game(self.A, self.A.T, rows=self.strategies, cols=self.strategies)

    def equilibrium(
        self,
        method: str = "auto",
        *,
        label: int | None = None,
        prior: Any = None,
        time_limit: float | None = None,
    ) -> SymmetricEquilibrium:
        """One symmetric equilibrium, as in `Game.equilibrium`. `prior` is a single mix.

        >>> SymmetricGame([[2, 0], [0, 1]]).equilibrium(label=1).x
        (Fraction(0, 1), Fraction(1, 1))
        """
        priors = None if prior is None else [as_mix(prior, self.strategies, "prior")]
        with all_or_nothing(time_limit) as budget:
            return SymmetricEquilibrium(
                self, tuple(one_equilibrium(self._payoffs, method, label, priors, budget))
            )

    def equilibria(
        self,
        method: str = "auto",
        *,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> EquilibriumSet[SymmetricEquilibrium]:
        """Every extreme symmetric equilibrium, with its verdict. See `Game.equilibria`.

        >>> [str(e.stability.verdict) for e in SymmetricGame([[2, 0], [0, 1]]).equilibria()]
        ['strict', 'strict', 'invadable']
        """
        require_choice("method", method, ENUMERATORS)
        return self._equilibria(method, checked_jobs(n_jobs), Budget(time_limit, progress))

    def ess(
        self, *, time_limit: float | None = None, n_jobs: int = 1, progress: bool | None = None
    ) -> EquilibriumSet[SymmetricEquilibrium]:
        """Every evolutionarily stable strategy: the same as filtering `equilibria()`, but faster.

        >>> len(SymmetricGame([[0, -1, 1], [1, 0, -1], [-1, 1, 0]]).ess())
        0
        """
        budget, n_jobs = Budget(time_limit, progress), checked_jobs(n_jobs)

        def if_stable(extreme: Extreme) -> SymmetricEquilibrium | None:
            equilibrium = self._judged(extreme, budget)
            return equilibrium if equilibrium.stability.is_ess else None

        return StableSet(
            self,
            collect(
                self,
                lambda kept: ess_candidates(self.A, kept[0], n_jobs, budget),
                if_stable,
                budget,
            ),
        )

    def from_solution(self, z: Any) -> SymmetricEquilibrium:
        """The equilibrium in a solution of `to_lcp()`.

        >>> game = SymmetricGame([[-1, 2], [0, 1]])
        >>> game.from_solution(game.to_lcp().solve().z).x
        (Fraction(1, 2), Fraction(1, 2))
        """
        return SymmetricEquilibrium(self, self._mixes_in_solution(z))

    def stability(self, resident: Any, *, time_limit: float | None = None) -> Stability:
        """The verdict on a resident: a label, a vector of shares, or a dict of them by label.

        >>> SymmetricGame([[1, 1, 1], [1, 0, 3], [1, 3, 0]]).stability(0).invader
        (Fraction(0, 1), Fraction(2, 3), Fraction(1, 3))
        """
        with all_or_nothing(time_limit) as budget:
            return screening.stability_of(self, resident, budget)

    def screen(
        self, candidates: Any = None, *, time_limit: float | None = None
    ) -> screening.Screening:
        """Verdicts for a list, a dict by name, or a DataFrame of residents.

        By default, for every pure strategy and extreme symmetric equilibrium.

        >>> game = SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"])
        >>> game.screen(["C", "D"]).to_frame().verdict.tolist()
        ['not_nash', 'strict']
        """
        budget = Budget(time_limit, None)
        if candidates is not None:
            return screening.screen_given(self, candidates, budget)
        return screening.screen_all(self, self._equilibria("auto", 1, budget), budget)

    def invasion_table(self, candidates: Any = None, *, fitness: bool = False) -> "pd.DataFrame":
        """Residents by mutants: "invades", "neutral" or "repelled". By default the pure strategies.

        With `fitness`, the mutant's payoff less the resident's, against residents.

        >>> SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"]).invasion_table().loc["C", "D"]
        'invades'
        """
        return screening.invasion_frame(self, candidates, fitness)

    def replicator(self, start: Any, times: Any) -> "pd.DataFrame":
        """Replicator dynamics, approximately: a row for each time, a column for each strategy.

        The population is `start` at the first of `times`.

        >>> run = SymmetricGame([[-1, 2], [0, 1]]).replicator([0.1, 0.9], [0, 50])
        >>> run.round(3).values.tolist()
        [[0.1, 0.9], [0.5, 0.5]]
        """
        return shares_over_time(
            self._payoffs, [as_mix(start, self.strategies, "start")], times, self.strategies
        )

    def rest_points(self, *, time_limit: float | None = None) -> RestPoints:
        """The exact rest points of the replicator dynamics, with their local stability.

        >>> [str(point.dynamics) for point in SymmetricGame([[-1, 2], [0, 1]]).rest_points()]
        ['source', 'source', 'sink']
        """
        return rest_points(self, Budget(time_limit, None))

    def basins(
        self, samples: int = 1000, *, seed: int = 0, horizon: float = 1000
    ) -> "pd.DataFrame":
        """The approximate share of uniformly random starts that settles on each component.

        `horizon` is the time allowed, with payoffs scaled to a range of 1.

        >>> SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"]).basins(50).outcome.tolist()
        ['D']
        """
        return basin_frame(self, self.equilibria(), samples, seed, horizon)

    def _equilibria(self, method: str, n_jobs: int, budget: Budget) -> SymmetricSet:
        findings = collect(
            self,
            lambda kept: extreme_equilibria(self._payoffs, kept, method, n_jobs, budget),
            lambda extreme: self._judged(extreme, budget),
            budget,
        )
        return SymmetricSet(self, findings)

    def _judged(self, extreme: Extreme, budget: Budget) -> SymmetricEquilibrium:
        """Verdicts are reached during the search, since one can take exponential time."""
        return SymmetricEquilibrium(self, extreme.mixes, judge(self.A, extreme.mixes[0], budget))
