"""Every game of one population answers these questions about a finite population.

At each step one individual may copy another, more probably if that one earns more. Without
mutation, one strategy takes over in the end, or fixes. A lone mutant with no advantage does so with
the chance 1 / size. In the stag hunt below, with 10 individuals, a Hare among Stags fixes with the
chance 0.124, so selection favours it.

With mutation, the population is a Markov chain on the counts of the strategies, and `stationary`
gives its long-run distribution. If the chain has too many states, `simulate` estimates the shares
from one path. `self.form` is the game's plain data, as the solvers take it.
`WideLogs` holds logarithms of chances that may be too small for floats. A `Budget` carries the time
limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
"""

import warnings
from abc import abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.convert import as_whole
from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.dynamics.fixation import Process
from gamelcp.dynamics.mutation_chain import Imitation, chain_distribution, states_of
from gamelcp.dynamics.rare_mutations import long_run_shares
from gamelcp.dynamics.simulation import Simulator, counts_near, rules_of
from gamelcp.errors import InputError, MixingWarning, require_integer
from gamelcp.games.given_mixes import as_mix
from gamelcp.games.mixes import Mix
from gamelcp.hints import MixLike, NumberLike
from gamelcp.models.strategic_model import Strategic, StrategicModel
from gamelcp.results.finite_populations import (
    as_mutation,
    as_process,
    fixation_frame,
    share_series,
    state_series,
)
from gamelcp.results.simulation import Simulation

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

    def _make_ups(self, process: Process) -> Array | None:
        """In groups, return the counts of the others for each column of payoffs."""
        return None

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

    def simulate(
        self,
        size: int,
        selection: NumberLike = 1,
        process: str = "fermi",
        mutation: NumberLike = 0.01,
        steps: int = 10_000_000,
        seed: int | None = 0,
        *,
        start: MixLike | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> Simulation:
        """Estimate the long-run shares from one random path, for any number of strategies.

        The process is that of `stationary`. A `MixingWarning` says if the path is too short.

        Args:
            size, selection, process: As in `fixation`.
            mutation: As in `stationary`, but above 0.
            steps: How many times one individual updates.
            seed: The seed of the path. None gives a new path each time.
            start: The first shares, as a label, a vector or a dict. By default they are even.
            time_limit: Seconds after which to return the estimate from the steps so far.
            progress: Whether to show a bar. By default one appears on a terminal after a second.

        Returns:
            A `Simulation`, with `shares`, their standard `errors`, and the thinned `path`.

        Reference:
            Geyer, Practical Markov chain Monte Carlo, 1992.

        >>> run = gl.catalog.rock_paper_scissors().simulate(50, mutation=0.1, steps=1_000_000)
        >>> run.shares.round(1).tolist()
        [0.3, 0.3, 0.3]
        """
        rule, rate = as_process(size, selection, process), as_mutation(mutation)
        if not rate:
            raise InputError(
                "with mutation=0 one strategy takes over for good: give a rate above 0, or use "
                "stationary() for the limit of rare mutations"
            )
        steps = as_whole("steps", steps, 1, 10**18)
        seed = None if seed is None else require_integer("seed", seed, 0)
        labels = self.form.labels[0]
        mix = Mix((1,) * len(labels)) if start is None else as_mix(start, labels, "start")
        make_ups, budget = self._make_ups(rule), Budget(time_limit, progress)
        # Reading the payoffs has no partial answer, unlike the steps that follow.
        with all_or_nothing(time_limit) as reading:
            rules = rules_of(self.form.table(0), make_ups, rule, rate, reading)
        run = Simulator(rules, seed, budget).run(counts_near(mix.shares, rule.size), steps)
        simulation = Simulation(labels, run, budget.stopped)
        if simulation.mixing_fault and simulation.steps:
            warnings.warn(simulation.mixing_fault, MixingWarning, stacklevel=2)
        return simulation
