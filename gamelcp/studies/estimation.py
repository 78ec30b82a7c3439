"""A symmetric game estimated from noisy observations, and how far the data settle its ESS."""

import warnings
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.matrix import Change, Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.budget import Budget, all_or_nothing, require_finished
from gamelcp.errors import InputError, counted, quoted, require_integer
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, position_of
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.studies.gaps import deciding_gap
from gamelcp.studies.parts import supports_name
from gamelcp.studies.runner import StudyWarning

Support = tuple[int, ...]


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Report):
    """`game` holds the exact mean of each cell, or of each pool of tied cells.

    >>> runs = pd.DataFrame({"own": "X", "other": "X", "fitness": [1, 2, 2]})
    >>> estimate(runs, row="own", col="other", payoff="fitness").game.A
    [[5/3]]
    """

    game: SymmetricGame
    _pools: Sequence[Array]
    _denominator: int
    _pool_of_cell: Array

    def bootstrap(
        self, n: int = 1000, *, seed: int = 0, level: float = 0.95, time_limit: float | None = None
    ) -> pd.DataFrame:
        """Resample each pool's observations, and report on each support. This is approximate.

        Args:
            n, seed: How many resamples to draw, and the seed of the draws.
            level: The coverage of the percentile intervals.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame with a row for each support. `equilibrium_share` and `ess_share` are shares
            of resamples, not probabilities. Columns ending in `_low` and `_high` bound intervals:
            for each strategy's share, among the resamples that have the equilibrium, and for the
            payoff `gap` that is positive exactly when the support holds an ESS. `verdict` is
            "undecided" if that interval spans zero.

        Reference:
            Efron and Tibshirani, An Introduction to the Bootstrap, 1993.

        >>> runs = pd.DataFrame({"own": list("AAAABBBB"), "other": list("AABBAABB")})
        >>> runs["w"] = [5, 6, 1, 4, 1, 2, 2, 3]
        >>> estimate(runs, row="own", col="other", payoff="w").bootstrap(200).verdict.tolist()[:2]
        ['ess', 'undecided']
        """
        n, seed = require_integer("n", n, 1), require_integer("seed", seed, 0)
        if not isinstance(level, Real) or not 0 < float(level) < 1:
            raise InputError(f"level must be between 0 and 1, not {quoted(level)}")
        if lone := sum(len(pool) == 1 for pool in self._pools):
            warnings.warn(
                f"{counted(lone, 'cell has', 'cells have')} one observation, which resampling "
                "treats as certain",
                StudyWarning,
                stacklevel=2,
            )
        with all_or_nothing(time_limit) as budget:
            return self._report(list(self._resamples(n, seed, budget)), float(level), budget)

    def _report(self, games: list[SymmetricGame], level: float, budget: Budget) -> pd.DataFrame:
        mixes: dict[Support, list[list[float]]] = {
            (j,): [] for j in range(len(self.game.strategies))
        }
        mixes |= {support: [] for support in _mixes_by_support(self.game, budget)}
        for game in games:
            for support, mix in _mixes_by_support(game, budget).items():
                mixes.setdefault(support, []).append(mix)
        tails = [(1 - level) / 2, (1 + level) / 2]
        return pd.DataFrame(
            [
                self._summary(s, games, mixes[s], tails, budget)
                for s in sorted(mixes, key=lambda s: (len(s), s))
            ]
        )

    def _resamples(self, count: int, seed: int, budget: Budget) -> Iterator[SymmetricGame]:
        random = np.random.default_rng(seed)
        for _ in range(count):
            budget.check()
            drawn = [pool[random.integers(len(pool), size=len(pool))] for pool in self._pools]
            yield SymmetricGame(_means(drawn, self._denominator, self._pool_of_cell))

    def _summary(
        self,
        support: Support,
        games: list[SymmetricGame],
        mixes: list[list[float]],
        tails: list[float],
        budget: Budget,
    ) -> dict[str, Any]:
        budget.check()
        gaps = [deciding_gap(game.A, support, budget) for game in games]
        low, high = np.quantile(list(map(to_float, gaps)), tails, method="inverted_cdf")
        row: dict[str, Any] = {
            "support": supports_name(self.game.form.labels, [support]),
            "equilibrium_share": len(mixes) / len(games),
            "ess_share": sum(gap > 0 for gap in gaps) / len(games),
            "verdict": "ess" if low > 0 else "not_ess" if high < 0 or low == high else "undecided",
            "gap": to_float(deciding_gap(self.game.A, support, budget)),
            "gap_low": low,
            "gap_high": high,
        }
        bounds = (
            np.quantile(mixes, tails, axis=0).T
            if mixes
            else np.full((len(self.game.strategies), 2), np.nan)
        )
        for label, (lowest, highest) in zip(self.game.strategies, bounds, strict=True):
            row |= {f"share:{label}_low": lowest, f"share:{label}_high": highest}
        return row

    def to_table(self) -> Table:
        labels, rows = self.game.strategies, []
        for (i, j), pool in np.ndenumerate(self._pool_of_cell):
            values = [to_float(Fraction(v, self._denominator)) for v in self._pools[pool].tolist()]
            error = float(np.std(values, ddof=1)) / len(values) ** 0.5 if len(values) > 1 else None
            rows.append([str(labels[i]), str(labels[j]), self.game.A[i][j], error, len(values)])
        return Table(
            ["strategy", "against", "mean", "standard error", "observations"],
            rows,
            "Estimated payoffs",
            self.game.form.origin.notes(),
        )


def _mixes_by_support(game: SymmetricGame, budget: Budget) -> dict[Support, list[float]]:
    found = game.equilibria(time_limit=budget.remaining, progress=False)
    require_finished(found.stopped)
    return {equilibrium.profile[0].support: equilibrium.profile[0].floats for equilibrium in found}


def _means(
    pools: Sequence[Array], denominator: int, pool_of_cell: Array, changes: Sequence[Change] = ()
) -> Matrix:
    means = np.array(
        [Fraction(sum(pool.tolist()), len(pool) * denominator) for pool in pools], object
    )
    return Matrix(means[pool_of_cell], changes=changes)


def estimate(
    df: Any,
    *,
    row: Hashable,
    col: Hashable,
    payoff: Hashable,
    ties: Any = None,
    floats: str = "snap",
) -> Estimate:
    """A symmetric game from replicated observations of its payoffs.

    Args:
        df: A long DataFrame, with one line for each observation.
        row, col, payoff: The columns of one's strategy, the other's, and what one earned.
        ties: Groups of (row, col) cells that are known to be equal, since no amount of data
            recovers a tie. Each group's observations are pooled.
        floats: How a float is read, as in `Game`.

    Returns:
        An `Estimate`, whose `game` holds the exact means.

    >>> runs = pd.DataFrame({"own": list("AABB"), "other": list("ABAB"), "w": [1, 0, 2, 5]})
    >>> estimate(runs, row="own", col="other", payoff="w", ties=[[("A", "A"), ("B", "A")]]).game.A
    [[3/2, 0], [3/2, 5]]
    """
    records = long.frame_records(df, row, col, [payoff])
    cells = long.cells_of(records, symmetric=True)
    observed, count = records.values(0, floats), len(cells.rows)
    pool_of_cell = _pool_numbers(ties, cells.rows)
    numerators, denominator = observed.scaled
    pools = [
        numerators[0, pool_of_cell.ravel()[cells.positions] == pool]
        for pool in range(pool_of_cell.max() + 1)
    ]
    changes = [c.at(int(cells.positions[c.col]), count) for c in observed.changes]
    game = SymmetricGame(_means(pools, denominator, pool_of_cell, changes), strategies=cells.rows)
    return Estimate(game, pools, denominator, pool_of_cell)


def _pool_numbers(ties: Any, labels: Labels) -> Array:
    """Groups that share a cell merge."""
    pools = np.arange(len(labels) ** 2).reshape(len(labels), -1)
    try:
        groups = [[(own, other) for own, other in map(_as_cell, group)] for group in ties or ()]
    except (TypeError, ValueError):
        raise InputError(
            "ties must be a list of groups of cells, such as [[('A', 'A'), ('B', 'A')]], not "
            f"{quoted(ties)}"
        ) from None
    for group in groups:
        merged = [
            pools[position_of(own, labels, "ties"), position_of(other, labels, "ties")]
            for own, other in group
        ]
        pools[np.isin(pools, merged)] = min(merged, default=0)
    return np.unique(pools, return_inverse=True)[1].reshape(pools.shape)


def _as_cell(cell: Any) -> Any:
    if isinstance(cell, str):
        raise TypeError(cell)
    return cell
