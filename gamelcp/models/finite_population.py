"""Every game of one population answers these questions about a finite population.

At each step one individual may copy another, more probably if that one earns more. Without
mutation, one strategy takes over in the end, or fixes. A lone mutant with no advantage does so with
the chance 1 / size. In the stag hunt below, with 10 individuals, a Hare among Stags fixes with the
chance 0.124, so selection favours it.

With mutation, the population is a Markov chain on the counts of the strategies, and `stationary`
gives its long-run distribution. `self.form` is the game's plain data, as the solvers take it.
`WideLogs` holds logarithms of chances that may be too small for floats. A `Budget` carries the time
limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
"""

from abc import abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.dynamics.fixation import Process
from gamelcp.dynamics.mutation_chain import Imitation, chain_distribution, states_of
from gamelcp.dynamics.rare_mutations import long_run_shares
from gamelcp.hints import NumberLike
from gamelcp.models.strategic_model import Strategic, StrategicModel
from gamelcp.results.finite_populations import (
    as_mutation,
    as_process,
    fixation_frame,
    share_series,
    state_series,
)

if TYPE_CHECKING:
    import pandas as pd


class FinitePopulation(StrategicModel[Strategic]):
    """A finite population has a fixed size, and its members copy those who do better."""

    @abstractmethod
    def _log_fixation(self, process: Process, budget: Budget) -> WideLogs:
        """Return the logarithm of each fixation probability, by resident and mutant."""

    @abstractmethod
    def _imitation(self, process: Process, budget: Budget, states: Array) -> Imitation:
        """Return a function of i and j that gives each state's chance that an i becomes a j."""

    def fixation(
        self,
        size: int,
        selection: NumberLike = 1,
        process: str = "fermi",
        log: bool = False,
        *,
        favoured: bool = False,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """Compute the chance that one mutant takes over a population, to nine digits or more.

        Args:
            size: The number of individuals. No one plays themselves.
            selection: The strength of selection. At 0, payoffs do not matter.
            process: "fermi" copies with the probability 1 / (1 + exp(-selection * gain)).
                "moran" has the fitness 1 - selection + selection * payoff.
            log: Give natural logarithms, which do not underflow.
            favoured: Give whether selection favours the mutant, by a chance above 1 / size.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame of residents by mutants. Its diagonal has the neutral 1 / size.

        Reference:
            Nowak, Sasaki, Taylor and Fudenberg, Emergence of cooperation and evolutionary
            stability in finite populations, 2004.

        >>> gl.catalog.stag_hunt().fixation(10, 0.1).round(3)
        mutant     Stag   Hare
        resident
        Stag      0.100  0.124
        Hare      0.041  0.100
        """
        rule = as_process(size, selection, process)
        with all_or_nothing(time_limit, None) as budget:
            log_chances = self._log_fixation(rule, budget)
        return fixation_frame(self.form.labels[0], log_chances, rule.size, log, favoured)

    def stationary(
        self,
        size: int,
        selection: NumberLike = 1,
        process: str = "fermi",
        mutation: NumberLike = 0,
        *,
        states: bool = False,
        time_limit: float | None = None,
    ) -> "pd.Series[float]":
        """Compute each strategy's long-run share of a finite population, to nine digits or more.

        Args:
            size, selection, process, time_limit: As in `fixation`.
            mutation: The chance that an update switches to one of the other strategies,
                uniformly. 0 is the limit of rare mutations.
            states: Give the probability of each state of the population instead, indexed by the
                strategies' counts. `plot.simplex` draws that.

        Returns:
            A Series that sums to 1.

        Reference:
            Fudenberg and Imhof, Imitation processes with small mutations, 2006.

        >>> gl.catalog.hawk_dove().stationary(20, mutation=0.01).round(3).to_dict()
        {'Hawk': 0.566, 'Dove': 0.434}
        """
        rule, rate = as_process(size, selection, process), as_mutation(mutation)
        with all_or_nothing(time_limit, None) as budget:
            # Each row of `counts` is a state, which says how many play each strategy.
            if rate:
                counts = states_of(rule.size, len(self.form.labels[0]))
                imitation = self._imitation(rule, budget, counts)
                chances = chain_distribution(counts, rate, imitation, bool(states), budget)
            else:
                # With rare mutations, only the states in which all play alike have any weight.
                chances = long_run_shares(self._log_fixation(rule, budget), budget)
                counts = rule.size * np.identity(len(chances), np.int64)
        if states:
            return state_series(self.form.labels[0], counts, chances)
        # The mean count of each strategy, over the size, is its long-run share.
        return share_series(self.form.labels[0], chances @ counts / rule.size)
