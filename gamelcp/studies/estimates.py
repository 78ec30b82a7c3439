"""An estimate is a game that was fitted to observations, along with how far off it may be.

A pool is a set of cells of the payoff matrix that are fitted as one number. Unless the user
declares ties, each cell is a pool by itself. Pools that are observed together form a block.

For example, let A earn 1, 2 and 6 in three trials against B. The fitted payoff of A against B is
their mean, 3, with the standard error 1.53. `bootstrap` then draws many games, each the fitted one
plus random errors of such sizes. `resampling` sums up those of a symmetric game, and `two_players`
those of any other.
"""

import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import counted, require_integer
from gamelcp.labelled.sizes import MAX_CELLS
from gamelcp.models.fits import as_level
from gamelcp.models.game import Game
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.studies.least_squares import Block, drawn_errors
from gamelcp.studies.resampling import Draws
from gamelcp.studies.study import StudyWarning
from gamelcp.studies.two_players import support_rows

_COLUMNS = ["strategy", "against", "mean", "standard error", "observations"]


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Report):
    """An estimate is a game that was fitted to observations, with its uncertainty.

    `game` holds the exact least-squares payoffs. `dropped` counts lines with a missing value.

    >>> import pandas as pd
    >>> runs = pd.DataFrame({"own": "X", "other": "X", "fitness": [1, 2, 2]})
    >>> gl.estimate(runs, row="own", col="other", payoff="fitness").game.A
    [[5/3]]
    """

    game: Any  # This is a `SymmetricGame`, or for two players a `Game`.
    dropped: int
    _blocks: Sequence[Block]
    # This has the number of each payoff's pool, in a table for each player whose payoffs are free.
    _pool_of_cell: Array

    def bootstrap(
        self,
        n: int = 1000,
        *,
        draws: int | None = None,
        seed: int = 0,
        level: float = 0.95,
        time_limit: float | None = None,
    ) -> pd.DataFrame:
        """Draw games that the data allow, and report on each support. This is approximate.

        The draws follow Student's t, so the level holds with two or three replicates too.

        Args:
            n, seed: How many games to draw, and the seed of the draws.
            draws: The same as `n`, as `fit` and `ranking` spell it.
            level: The coverage of the percentile intervals.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame with a row for each support. `equilibrium_share` and `ess_share` are shares
            of the draws, not probabilities. Columns ending in `_low` and `_high` bound intervals:
            for each strategy's share, among the draws that have the equilibrium, and for the
            payoff `gap` that is positive exactly when the support holds an ESS. `verdict` is
            "undecided" if that interval spans zero. A game of two players has no ESS columns. It
            has each share and payoff, as fitted and with its interval, and its likeliest row first.

        Reference:
            Fisher, The fiducial argument in statistical inference, 1935.

        >>> import pandas as pd
        >>> runs = pd.DataFrame({"own": list("AABB") * 3, "other": list("ABAB") * 3})
        >>> runs["w"] = [8, 1, 1, 2, 9, 4, 2, 3, 9, 2, 1, 3]
        >>> found = gl.estimate(runs, row="own", col="other", payoff="w")
        >>> found.bootstrap(200).verdict.tolist()[:2]
        ['ess', 'undecided']
        """
        with all_or_nothing(time_limit) as budget:
            return self.drawn(n if draws is None else draws, seed, level, budget)

    def drawn(self, n: int, seed: int, level: float, budget: Budget) -> pd.DataFrame:
        """Do the work of `bootstrap` within a `budget` of time, which groups may share."""
        # All the drawn matrices are in memory at once. The default of 1000 is always allowed.
        most_draws = max(MAX_CELLS // self._pool_of_cell.size, 1000)
        n = require_integer("n", n, 1, most_draws)
        seed = require_integer("seed", seed, 0)
        level = as_level(level)
        # A block's `freedom` is its observations less its pools. With none, noise is unmeasured.
        if lone := sum(
            len(block.pools) // block.payoffs for block in self._blocks if not block.freedom
        ):
            warnings.warn(
                f"{counted(lone, 'cell has', 'cells have')} one observation, which resampling "
                "treats as certain",
                StudyWarning,
                stacklevel=3,
            )
        # `root` is a square root of the block's covariance, so it is zero if the fit is perfect.
        unscattered = [block for block in self._blocks if block.freedom and not block.root.any()]
        if same := sum(len(block.pools) // block.payoffs for block in unscattered):
            warnings.warn(
                f"{counted(same, 'cell has', 'cells have')} observations with no scatter, which "
                "resampling treats as certain. If a line is a mean, give what lies behind it",
                StudyWarning,
                stacklevel=3,
            )
        errors = drawn_errors(self._blocks, n, seed)[:, self._pool_of_cell]
        if isinstance(self.game, Game):
            return pd.DataFrame(list(support_rows(self.game, errors, level, budget)))
        return pd.DataFrame(list(Draws(self.game, errors[:, 0], budget).rows(level)))

    def to_frame(self, *, exact: bool = False) -> pd.DataFrame:
        """Return a row for each payoff and its standard error. `exact` keeps fractions."""
        return self.to_table().to_frame(exact)

    def to_table(self) -> Table:
        game = self.game
        block_of = {pool: block for block in self._blocks for pool in block.pools}
        has_two_players, rows = isinstance(game, Game), []
        labels = game.form.labels
        for player, table in enumerate([game.A, game.B] if has_two_players else [game.A]):
            # In a constant-sum game, the second player's errors are those of the first.
            for (i, j), pool in np.ndenumerate(
                self._pool_of_cell[player % len(self._pool_of_cell)]
            ):
                names = [str(labels[0][i]), str(labels[-1][j])]
                if has_two_players:
                    names = [str(game.players[player]), *(names[::-1] if player else names)]
                block = block_of[pool]
                rows.append([*names, table[i][j], block.standard_error(pool), block.observations])
        notes = [*_dropped_note(self.dropped), *game.form.origin.notes()]
        columns = ["player", *_COLUMNS] if has_two_players else list(_COLUMNS)
        return Table(columns, rows, "Estimated payoffs", notes)


@dataclass(frozen=True, repr=False, eq=False)
class Estimates(Report, Mapping[Hashable, Estimate]):
    """This maps each group's key to its `Estimate`. With several columns, a key is a tuple.

    >>> import pandas as pd
    >>> runs = pd.DataFrame({"site": ["a", "a", "b"], "own": "X", "other": "X", "w": [1, 2, 5]})
    >>> gl.estimate(runs, row="own", col="other", payoff="w", by="site")["a"].game.A
    [[3/2]]
    """

    _keys: pd.DataFrame
    _estimates: dict[Hashable, Estimate]

    def __getitem__(self, key: Hashable) -> Estimate:
        return self._estimates[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._estimates)

    def __len__(self) -> int:
        return len(self._estimates)

    @property
    def dropped(self) -> int:
        """Count the lines that had a missing value."""
        return sum(group.dropped for group in self.values())

    def bootstrap(
        self,
        n: int = 1000,
        *,
        draws: int | None = None,
        seed: int = 0,
        level: float = 0.95,
        time_limit: float | None = None,
    ) -> pd.DataFrame:
        """Return each group's `Estimate.bootstrap`, in one frame that begins with the keys."""
        with all_or_nothing(time_limit, None) as budget:
            count = n if draws is None else draws
            return self._keyed([group.drawn(count, seed, level, budget) for group in self.values()])

    def to_frame(self, *, exact: bool = False) -> pd.DataFrame:
        """Return each group's `Estimate.to_frame`, in one frame that begins with the keys."""
        return self._keyed([group.to_frame(exact=exact) for group in self.values()])

    def _keyed(self, frames: list[pd.DataFrame]) -> pd.DataFrame:
        """Join the groups' frames, and put its group's key before each row."""
        whole = pd.concat(frames, ignore_index=True)
        keys = self._keys.take(np.repeat(range(len(self)), list(map(len, frames))))
        keys = keys.rename(columns={name: f"key:{name}" for name in whole.columns})
        return pd.concat([keys.reset_index(drop=True), whole], axis=1)

    def to_table(self) -> Table:
        groups = zip(self._keys.itertuples(index=False), self.values(), strict=True)
        rows = ([*map(str, key), *row] for key, group in groups for row in group.to_table().rows)
        columns = [*self._keys.columns, *next(iter(self.values())).to_table().columns]
        return Table(columns, rows, "Estimated payoffs", _dropped_note(self.dropped))


def _dropped_note(count: int) -> list[str]:
    return [f"Dropped {counted(count, 'replicate')} with a missing value."] if count else []
