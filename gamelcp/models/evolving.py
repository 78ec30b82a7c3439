"""These are the questions about the replicator dynamics, for one population or two.

Under those dynamics, a strategy's share grows at the rate by which its payoff exceeds the average.
An orbit is the path of the shares from one start, and an attractor's basin is the set of starts
that end there. In a prisoner's dilemma, for example, every mixed start ends at Defect, so its basin
has the share 1.

Orbits are followed in floats. The equilibria near their ends are then found exactly, and each orbit
is assigned to one of those. `self.form` is the game's plain data, as the solvers take it. A
`Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
"""

from collections.abc import Callable, Iterable
from numbers import Real
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.dynamics.attractors import Attractor, matrix_attractors
from gamelcp.dynamics.basins import MAX_SHARES, Ends, ends_of, random_starts
from gamelcp.dynamics.replicator import Flow, as_rate, checked_times, shares_over_time
from gamelcp.errors import InputError, quoted, require_integer
from gamelcp.games.form import StrategicForm
from gamelcp.games.mixes import Profile
from gamelcp.groups.attractors import role_attractors
from gamelcp.hints import NumberLike
from gamelcp.models.strategic_model import Strategic, StrategicModel
from gamelcp.results.basins import Fates, basin_frame, fates_of
from gamelcp.results.dynamics import orbit_frame

if TYPE_CHECKING:
    import pandas as pd

# For each kind of game, this finds exactly the sets at which some orbits may have come to rest.
_ATTRACTORS: dict[str, Callable[[Any, Ends, Budget], list[Attractor]]] = {
    "bimatrix": matrix_attractors,
    "symmetric": matrix_attractors,
    "group": role_attractors,
    "roles": role_attractors,
}


class Evolving(StrategicModel[Strategic]):
    """A game whose players can be taken as populations, in which better strategies spread."""

    def basins(
        self,
        samples: int = 1000,
        *,
        seed: int = 0,
        horizon: float = 1000,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """Estimate where the replicator dynamics settle from uniformly random starts.

        An orbit is a "cycle" if it swings as widely late as early, and "approaches the boundary" if
        its dips grow deeper. A huge penalty can leave orbits "not settled", unless it is on a
        strictly dominated strategy.

        Args:
            samples: How many starts to follow.
            seed: The seed of the random starts.
            horizon: The time allowed, with payoffs scaled to a range of 1.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame with the share of starts, and its standard error, for each component of
            equilibria at which some stay. The rest are a "cycle", "approaches the boundary" or
            "not settled".

        Reference:
            Hofbauer and Sigmund, Evolutionary Games and Population Dynamics, 1998.

        >>> gl.SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"]).basins(50).outcome.tolist()
        ['D']
        """
        sizes, seed = list(map(len, self.form.labels)), require_integer("seed", seed, 0)
        # Each sample holds a share for every strategy, so this bound limits the memory that is
        # used.
        samples = require_integer("samples", samples, 1, MAX_SHARES // sum(sizes))
        if not isinstance(horizon, Real) or not 0 < horizon < SAFE_SIZE:
            raise InputError(f"horizon must be a positive time, not {quoted(horizon)}")
        with all_or_nothing(time_limit, None) as budget:
            budget.check()
            starts = random_starts(sizes, samples, seed)
            return basin_frame(follow_orbits(self.form, starts, float(horizon), budget))

    def _orbit(
        self, start: Profile, times: Iterable[float], mutation: NumberLike, time_limit: float | None
    ) -> "pd.DataFrame":
        moments, rate = checked_times(times), as_rate(mutation)
        with all_or_nothing(time_limit) as budget:
            shares = shares_over_time(self.form, start, moments, rate, budget)
        return orbit_frame(self.form, moments, shares)


def follow_orbits(game: StrategicForm, starts: Array, horizon: float, budget: Budget) -> Fates:
    """Follow an orbit from each column of shares, and say where it ends."""
    ends = ends_of(Flow.of(game, mutation=0, budget=budget), starts, horizon, budget)
    return fates_of(game, ends, _ATTRACTORS[game.kind](game, ends, budget))
