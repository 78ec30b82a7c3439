"""The question of where the dynamics end, for one population or two."""

from typing import TYPE_CHECKING, Any

from gamelcp.budget import all_or_nothing
from gamelcp.results.basins import basin_frame

if TYPE_CHECKING:
    import pandas as pd


class Basins:
    form: Any

    def basins(
        self,
        samples: int = 1000,
        *,
        seed: int = 0,
        horizon: float = 1000,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """Where the replicator dynamics settle from uniformly random starts, approximately.

        Args:
            samples: How many starts to follow.
            seed: Of the random starts.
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
        with all_or_nothing(time_limit, None) as budget:
            return basin_frame(self.form, samples, seed, horizon, budget)
