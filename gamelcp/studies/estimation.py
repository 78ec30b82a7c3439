"""`estimate` fits a symmetric game to noisy data, and says how far the data settle its ESS.

`observations` reads the table, `least_squares` fits the payoffs and draws their errors, and
`resampling` judges each support in the drawn games. A pool is a set of cells of the payoff matrix
that are fitted as one number. Unless the user declares ties, each cell is a pool by itself.

For example, let A earn 1, 2 and 6 in three trials against B. The fitted payoff of A against B is
their mean, 3, with the standard error 1.53. `Estimate.bootstrap` then draws many games, each the
fitted one plus random errors of such sizes, and reports how often each support holds an
evolutionarily stable strategy (ESS). If the trials are against mixes, one line bears on several
pools. Pools that are linked in this way form a block, which is fitted as one regression.
"""

import warnings
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import overload

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_pandas
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Exact
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, counted, quoted, require_integer
from gamelcp.hints import LabelsLike, SupportsArray
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.sizes import MAX_CELLS
from gamelcp.models.model import with_origin
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.studies.grouping import (
    ColumnsLike,
    TiesLike,
    declared_order,
    keys_of,
    payoff_names,
    pools_of,
    warn_of_missing,
)
from gamelcp.studies.least_squares import Block, Undetermined, drawn_errors, fitted_blocks
from gamelcp.studies.observations import (
    FrequenciesLike,
    Observed,
    assay,
    replicates,
    share_columns_of,
)
from gamelcp.studies.resampling import Draws
from gamelcp.studies.runner import StudyWarning

_COLUMNS = ["strategy", "against", "mean", "standard error", "observations"]


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Report):
    """An estimate is a symmetric game that was fitted to observations, with its uncertainty.

    `game` holds the exact least-squares payoffs. `dropped` counts lines with a missing value.

    >>> import pandas as pd
    >>> runs = pd.DataFrame({"own": "X", "other": "X", "fitness": [1, 2, 2]})
    >>> gl.estimate(runs, row="own", col="other", payoff="fitness").game.A
    [[5/3]]
    """

    game: SymmetricGame
    dropped: int
    _blocks: Sequence[Block]
    _pool_of_cell: Array  # This matrix has the number of each payoff's pool.

    def bootstrap(
        self, n: int = 1000, *, seed: int = 0, level: float = 0.95, time_limit: float | None = None
    ) -> pd.DataFrame:
        """Draw games that the data allow, and report on each support. This is approximate.

        The draws follow Student's t, so the level holds with two or three replicates too.

        Args:
            n, seed: How many games to draw, and the seed of the draws.
            level: The coverage of the percentile intervals.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame with a row for each support. `equilibrium_share` and `ess_share` are shares
            of the draws, not probabilities. Columns ending in `_low` and `_high` bound intervals:
            for each strategy's share, among the draws that have the equilibrium, and for the
            payoff `gap` that is positive exactly when the support holds an ESS. `verdict` is
            "undecided" if that interval spans zero.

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
            return self.drawn(n, seed, level, budget)

    def drawn(self, n: int, seed: int, level: float, budget: Budget) -> pd.DataFrame:
        """Do the work of `bootstrap` within a `budget` of time, which groups may share."""
        # All the drawn matrices are in memory at once. The default of 1000 is always allowed.
        most_draws = max(MAX_CELLS // len(self.game.A) ** 2, 1000)
        n = require_integer("n", n, 1, most_draws)
        seed = require_integer("seed", seed, 0)
        if not isinstance(level, Real) or not 0 < float(level) < 1:
            raise InputError(f"level must be between 0 and 1, not {quoted(level)}")
        # A block's `freedom` is its observations less its pools. With none, noise is unmeasured.
        if lone := sum(len(block.pools) for block in self._blocks if not block.freedom):
            warnings.warn(
                f"{counted(lone, 'cell has', 'cells have')} one observation, which resampling "
                "treats as certain",
                StudyWarning,
                stacklevel=3,
            )
        # `root` is a square root of the block's covariance, so it is zero if the fit is perfect.
        unscattered = [block for block in self._blocks if block.freedom and not block.root.any()]
        if same := sum(len(block.pools) for block in unscattered):
            warnings.warn(
                f"{counted(same, 'cell has', 'cells have')} observations with no scatter, which "
                "resampling treats as certain",
                StudyWarning,
                stacklevel=3,
            )
        errors = drawn_errors(self._blocks, n, seed)[:, self._pool_of_cell]
        return pd.DataFrame(list(Draws(self.game, errors, budget).rows(float(level))))

    def to_frame(self, *, exact: bool = False) -> pd.DataFrame:
        """Return a row for each payoff and its standard error. `exact` keeps fractions."""
        return self.to_table().to_frame(exact)

    def to_table(self) -> Table:
        labels, payoffs = self.game.strategies, self.game.A
        block_of = {pool: block for block in self._blocks for pool in block.pools}
        rows = []
        for (i, j), pool in np.ndenumerate(self._pool_of_cell):
            block = block_of[pool]
            error = block.standard_error(pool)
            rows.append([str(labels[i]), str(labels[j]), payoffs[i][j], error, block.observations])
        notes = [*_dropped_note(self.dropped), *self.game.form.origin.notes()]
        return Table(_COLUMNS, rows, "Estimated payoffs", notes)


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
        self, n: int = 1000, *, seed: int = 0, level: float = 0.95, time_limit: float | None = None
    ) -> pd.DataFrame:
        """Return each group's `Estimate.bootstrap`, in one frame that begins with the keys."""
        with all_or_nothing(time_limit, None) as budget:
            return self._keyed([group.drawn(n, seed, level, budget) for group in self.values()])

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
        columns = [*self._keys.columns, *_COLUMNS]
        return Table(columns, rows, "Estimated payoffs", _dropped_note(self.dropped))


def _dropped_note(count: int) -> list[str]:
    return [f"Dropped {counted(count, 'replicate')} with a missing value."] if count else []


# These two tell type checkers that the result depends on whether there is a `by`.
@overload
def estimate(
    df: SupportsArray,
    *,
    row: Hashable,
    col: Hashable = None,
    payoff: ColumnsLike = None,
    payoffs: ColumnsLike = None,
    frequencies: FrequenciesLike | None = None,
    by: None = None,
    ties: TiesLike | None = None,
    strategies: LabelsLike | None = None,
    floats: str = "snap",
) -> Estimate: ...


@overload
def estimate(
    df: SupportsArray,
    *,
    row: Hashable,
    col: Hashable = None,
    payoff: ColumnsLike = None,
    payoffs: ColumnsLike = None,
    frequencies: FrequenciesLike | None = None,
    by: str | int | Sequence[Hashable],
    ties: TiesLike | None = None,
    strategies: LabelsLike | None = None,
    floats: str = "snap",
) -> Estimates: ...


def estimate(
    df: SupportsArray,
    *,
    row: Hashable,
    col: Hashable = None,
    payoff: ColumnsLike = None,
    payoffs: ColumnsLike = None,
    frequencies: FrequenciesLike | None = None,
    by: ColumnsLike = None,
    ties: TiesLike | None = None,
    strategies: LabelsLike | None = None,
    floats: str = "snap",
) -> Estimate | Estimates:
    """Fit a symmetric game to replicated payoffs, or to growth rates against starting shares.

    Args:
        df: A long DataFrame, with one line for each observation. Those with a missing number are
            dropped, with a warning.
        row, col: The columns of one's own strategy and of the other's.
        payoff, payoffs: Either names the column of what one earned, such as a growth rate.
        frequencies: Instead of `col`, a dict from strategies to the columns of their starting
            shares. One may be left out as the rest.
        by: The column, or columns, whose groups are estimated apart.
        ties: Groups of (row, col) cells that are known to be equal, since no amount of data
            recovers a tie. Each group is fitted as one payoff.
        strategies: Their order. By default that of an ordered Categorical, or else of first
            appearance.
        floats: How a float is read, as in `Game`.

    Returns:
        An `Estimate`, whose `game` holds the exact least-squares fit. With `by`, `Estimates`.

    Reference:
        Kaznatcheev, Peacock, Basanta, Marusyk and Scott, Fibroblasts and alectinib switch the
        evolutionary games played by non-small cell lung cancer, 2019.

    >>> import pandas as pd
    >>> runs = pd.DataFrame({"own": list("AABB"), "other": list("ABAB"), "w": [1, 0, 2, 5]})
    >>> ties = [[("A", "A"), ("B", "A")]]
    >>> gl.estimate(runs, row="own", col="other", payoff="w", ties=ties).game.A
    [[3/2, 0], [3/2, 5]]
    >>> wells = pd.DataFrame({"type": list("AABB"), "p": [0.2, 0.6] * 2, "rate": [1, 3, 2, 2]})
    >>> gl.estimate(wells, row="type", frequencies={"A": "p"}, payoff="rate").game.A
    [[5, 0], [2, 2]]
    """
    table = as_pandas(df)
    payoff_columns = payoff_names(payoff, payoffs)
    if len(payoff_columns) > 1 or (col is None) == (frequencies is None):
        raise InputError("estimate needs one payoff column, and either col= or frequencies=")
    payoff_column = payoff_columns[0] if payoff_columns else None
    number_columns = [payoff_column]
    if frequencies is not None:
        number_columns += share_columns_of(frequencies).values()
    is_missing = np.any([long.frame_column(table, name).isna() for name in number_columns], axis=0)
    # The strategies' order is the user's, or else a Categorical's, or else that of appearance.
    order = None if strategies is None else as_labels(strategies, "strategies")
    if not order:
        order = declared_order(table, row, row if col is None else col)
    if not order:
        order = _all_labels(table, row, col)

    def fitted(in_group: Array) -> Estimate:
        """Fit a game to the lines that this mask marks."""
        if not in_group.any():
            raise InputError("the table is empty")
        kept = table[in_group & ~is_missing]
        if kept.empty:
            raise InputError("the table is empty, once missing values are dropped")
        if frequencies is None:
            observed = replicates(kept, row, col, payoff_column, order, floats)
        else:
            observed = assay(kept, row, frequencies, payoff_column, order, floats)
        if lost := set(_all_labels(table[in_group], row, col)) - set(observed.strategies):
            raise InputError(f"every observation of {quoted(lost.pop())} is missing")
        return _fit(observed, ties, int((in_group & is_missing).sum()))

    result = fitted(np.ones(len(table), bool)) if by is None else _by_group(table, by, fitted)
    warn_of_missing(result.dropped)
    return result


def _all_labels(df: pd.DataFrame, *names: Hashable) -> Labels:
    """Return the labels in these columns, in order of first appearance. A name may be None."""
    columns = (long.frame_column(df, name).dropna() for name in names if name is not None)
    try:
        return tuple(dict.fromkeys(label for column in columns for label in column.tolist()))
    except TypeError as error:
        raise InputError(f"labels must be hashable: {error}") from None


def _by_group(df: pd.DataFrame, by: ColumnsLike, fitted: Callable[[Array], Estimate]) -> Estimates:
    """Fit each group of lines by itself, and name the group in any error."""
    keys, group_of_line = keys_of(df, by)
    if keys.empty:
        raise InputError("by must name at least one column of a table that is not empty")
    _, first_lines = np.unique(group_of_line, return_index=True)
    keys = keys.take(first_lines)
    key_columns = [column.tolist() for _, column in keys.items()]
    estimates = {}
    for number, values in enumerate(zip(*key_columns, strict=True)):
        key = values if len(values) > 1 else values[0]
        try:
            estimates[key] = fitted(group_of_line == number)
        except InputError as error:
            raise InputError(f"the group {quoted(key)}: {error}") from None
    return Estimates(keys, estimates)


def _fit(observed: Observed, ties: TiesLike | None, dropped: int) -> Estimate:
    """Fit the payoffs. Strategy i earns the sum of A[i][j] * x[j] against the mix x."""
    labels = observed.strategies
    pools = pools_of(ties, labels, labels)
    observations = []
    for own, met, earned in zip(observed.own, observed.met, observed.earned, strict=True):
        # The line's payoff is a weighted sum of pools. Tied cells add their shares to one weight.
        weights: dict[int, Exact] = {}
        for other, share in met.items():
            pool = pools.item(own, other)
            weights[pool] = weights.get(pool, 0) + share
        observations.append((weights, earned))
    pool_count = pools.max() + 1
    try:
        blocks = list(fitted_blocks(observations, pool_count))
    except Undetermined as error:
        strategy, _ = np.argwhere(pools == error.pool)[0]
        raise InputError(
            f"the data do not fix the payoffs of {quoted(labels[strategy])}: it must be observed "
            f"in {len(labels)} or more starting mixes, none a mixture of the others"
        ) from None
    values = np.empty(pool_count, object)
    for block in blocks:
        values[block.pools] = block.values
    game = SymmetricGame(Matrix(values[pools]), strategies=labels)
    # The game keeps a record of any floats that were changed on being read as fractions.
    return Estimate(with_origin(game, stored=tuple(observed.adjustments)), dropped, blocks, pools)
