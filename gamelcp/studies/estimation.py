"""`estimate` fits a game to noisy data, so that it can be asked how far the data settle its play.

For a symmetric game, `observations` reads the table, and `least_squares` fits the payoffs. If the
trials are against mixes, one line bears on several payoffs, which are then fitted as one
regression. `two_players` does the same for other games, and `estimates` has the results.

For example, if A earns 1, 2 and 6 in three trials against B, that payoff is fitted as 3. A pool is
a set of cells of the payoff matrix that are fitted as one number.
"""

import warnings
from collections.abc import Callable, Hashable, Sequence
from typing import Any, overload

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_pandas, column_values
from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Exact
from gamelcp.errors import InputError, quoted
from gamelcp.hints import LabelsLike, SupportsArray
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels
from gamelcp.models.model import with_origin
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.studies.estimates import Estimate, Estimates
from gamelcp.studies.grouping import (
    ColumnsLike,
    TiesLike,
    keys_of,
    orders_for,
    payoff_names,
    pools_of,
    warn_of_blank_keys,
    warn_of_missing,
)
from gamelcp.studies.least_squares import (
    Observation,
    Undetermined,
    fitted_blocks,
)
from gamelcp.studies.observations import (
    FrequenciesLike,
    Observed,
    assay,
    replicates,
    share_columns_of,
)
from gamelcp.studies.study import StudyWarning
from gamelcp.studies.two_players import fitted_game

# A table of no more lines than this may well be a small game, written out by hand.
_FEW_LINES = 20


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
    strategies: LabelsLike | Sequence[LabelsLike] | None = None,
    floats: str = "snap",
    kind: str | None = None,
    weights: Hashable = None,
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
    strategies: LabelsLike | Sequence[LabelsLike] | None = None,
    floats: str = "snap",
    kind: str | None = None,
    weights: Hashable = None,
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
    strategies: LabelsLike | Sequence[LabelsLike] | None = None,
    floats: str = "snap",
    kind: str | None = None,
    weights: Hashable = None,
) -> Estimate | Estimates:
    """Fit a game to replicated payoffs, or to growth rates against starting shares.

    Args:
        df: A long DataFrame, with one line for each observation. Those with a missing number are
            dropped, with a warning.
        row, col: The columns of one's own strategy and of the other's.
        payoff, payoffs: Either names the column of what one earned, such as a growth rate. Two
            columns make a game of two players, with the row player's payoff first.
        frequencies: Instead of `col`, a dict from strategies to the columns of their starting
            shares. One may be left out as the rest.
        by: The column, or columns, whose groups are estimated apart.
        ties: Groups of (row, col) cells that are known to be equal, since no amount of data
            recovers a tie. Each group is fitted as one payoff.
        strategies: Their order, or a pair of orders. By default that of an ordered Categorical, or
            else of first appearance.
        floats: How a float is read, as in `Game`.
        kind: With one column of payoffs, the game is "symmetric" unless this is "zero-sum". Then
            that column is what the row player wins from the other.
        weights: The column of how many observations each line stands for. If any is not whole,
            they say only how precise the lines are, relative to each other.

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
    table, payoff_columns = as_pandas(df), payoff_names(payoff, payoffs)
    is_symmetric = long.kind_of(kind, len(payoff_columns)) == "symmetric"
    if (col is None) == (frequencies is None) or (col is None and not is_symmetric):
        raise InputError("estimate needs col=, or else for a symmetric game frequencies=")
    number_columns = [*payoff_columns, *([] if weights is None else [weights])]
    if frequencies is not None:
        number_columns += share_columns_of(frequencies).values()
    is_missing = np.any([long.frame_column(table, name).isna() for name in number_columns], axis=0)
    # The strategies' order is the user's, or else a Categorical's, or else that of appearance.
    sides = [(row, col)] if is_symmetric else [(row,), (col,)]
    given = orders_for(table, row, row if col is None else col, strategies, is_symmetric)
    orders = [
        order or _all_labels(table, *names) for order, names in zip(given, sides, strict=True)
    ]
    if kind is None and is_symmetric and frequencies is None:
        _warn_of_wins(long.frame_column(table, payoff_columns[0]))

    def fitted(in_group: Array) -> Estimate:
        """Fit a game to the lines that this mask marks."""
        if not in_group.any():
            raise InputError("the table is empty")
        kept, line_weights = _weighed(table[in_group & ~is_missing], weights)
        if kept.empty:
            raise InputError("the table is empty, once missing values are dropped")
        dropped = int((in_group & is_missing).sum())
        if is_symmetric:
            (column,), (order,) = payoff_columns, orders
            if frequencies is None:
                observed = replicates(kept, row, col, column, order, floats)
            else:
                observed = assay(kept, row, frequencies, column, order, floats)
            _require_all(_all_labels(table[in_group], row, col), observed.strategies)
            return _fit(observed, line_weights, ties, dropped)
        game, blocks, pools = fitted_game(
            kept, (row, col), payoff_columns, line_weights, orders, ties, floats
        )
        _require_all(_all_labels(table[in_group], row), game.rows)
        _require_all(_all_labels(table[in_group], col), game.cols)
        return Estimate(game, dropped, blocks, pools)

    result = fitted(np.ones(len(table), bool)) if by is None else _by_group(table, by, fitted)
    warn_of_missing(result.dropped)
    return result


def _warn_of_wins(payoffs: "pd.Series[Any]") -> None:
    if len(payoffs) > _FEW_LINES and payoffs.dropna().isin([0, 1]).all():
        warnings.warn(
            "the payoffs are all 0 or 1. If they are one side's wins over another, give "
            "kind='zero-sum'. If this is one population, give kind='symmetric'",
            StudyWarning,
            stacklevel=3,
        )


def _weighed(df: pd.DataFrame, column: Hashable) -> tuple[pd.DataFrame, Sequence[Exact]]:
    """Return the lines that have some weight, and their weights."""
    if column is None or df.empty:
        return df, [1] * len(df)

    def place(_row: int, line: int) -> str:
        return f"{long.row_name(df, line)}, column {quoted(column)}"

    (weights,) = as_matrix(
        [column_values(long.frame_column(df, column))], "the table", "snap", place
    )
    if min(weights) < 0:
        raise InputError(
            f"the table, {place(0, weights.index(min(weights)))}: a weight is negative"
        )
    return df[np.array(weights) > 0], [weight for weight in weights if weight]


def _require_all(labels: Labels, fitted: Labels) -> None:
    if lost := set(labels) - set(fitted):
        raise InputError(f"every observation of {quoted(lost.pop())} is missing")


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
    warn_of_blank_keys(keys)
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


def _fit(
    observed: Observed, weights: Sequence[Exact], ties: TiesLike | None, dropped: int
) -> Estimate:
    """Fit the payoffs. Strategy i earns the sum of A[i][j] * x[j] against the mix x."""
    labels = observed.strategies
    pools = pools_of(ties, labels, labels)
    observations = []
    for own, met, earned, weight in zip(
        observed.own, observed.met, observed.earned, weights, strict=True
    ):
        # The line's payoff is a weighted sum of pools. Tied cells add up their shares.
        shares: dict[int, Exact] = {}
        for other, share in met.items():
            pool = pools.item(own, other)
            shares[pool] = shares.get(pool, 0) + share
        observations.append(Observation(shares, earned, weight))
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
    game = with_origin(game, stored=tuple(observed.adjustments))
    return Estimate(game, dropped, blocks, pools[np.newaxis])
