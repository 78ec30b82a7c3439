"""`matches` turns a log of matches into an exact constant-sum game, which ranks the competitors.

The game's payoff is the row's mean score against the column. A pair's two payoffs sum to 1, and
everyone scores 1/2 against themselves. So an equilibrium is a mix of competitors against which no
one scores more than 1/2.

For example, let Ann beat Bo in 3 matches of 4, and let neither have met Cy. Ann's payoff against Bo
is 3/4, and both pairs with Cy are filled with 1/2. Any mix of Ann and Cy is then an equilibrium,
and the most even one gives each the share 1/2. A `Budget` carries the time limit.
"""

import os
import warnings
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_pandas, is_frame
from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, counted, quoted, require_choice, require_integer
from gamelcp.hints import FileLike, NumberLike, SupportsArray
from gamelcp.io import disk
from gamelcp.io.records import read_columns
from gamelcp.io.sheets.options import Options
from gamelcp.labelled.sizes import MAX_CELLS
from gamelcp.models.fits import as_level
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.studies.study import StudyWarning
from gamelcp.studies.tournaments.alpha_rank import alpha_rank
from gamelcp.studies.tournaments.bradley_terry import predicted_scores
from gamelcp.studies.tournaments.match_log import Log, Totals, of_counts, of_results
from gamelcp.studies.tournaments.nash_averaging import most_even_equilibria
from gamelcp.studies.tournaments.resampling import drawn_tables

METHODS, FILLS = ("nash", "alpha-rank"), ("even", "bradley-terry")
# A predicted score is rounded to a multiple of the inverse of this.
_FILL_UNIT = 10**6
# Competitors whose shares and scores agree to so many digits have the same rank.
_RANKED_DIGITS = 7
_MOST_SELECTION = _MOST_SIZE = 10**6


@dataclass(frozen=True, repr=False, eq=False)
class Matches(Report):
    """This sums up a log. `game` has each competitor's exact mean score against each other.

    >>> import pandas as pd
    >>> log = pd.DataFrame({"a": ["Ann", "Bo"], "b": ["Bo", "Ann"], "winner": ["Ann", "draw"]})
    >>> gl.matches(log, first="a", second="b", result="winner").game.A
    [[1/2, 3/4], [1/4, 1/2]]
    """

    game: SymmetricGame
    _totals: Totals
    _fill: str

    @property
    def counts(self) -> pd.DataFrame:
        """How often each pair met, with a row and a column for each competitor."""
        return pd.DataFrame(self._totals.counts, self._index(), self._index("opponent"), copy=True)

    @property
    def missing(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """The pairs that never met, whose scores were filled in."""
        names, pairs = self.game.strategies, np.argwhere(np.triu(self._totals.counts == 0, 1))
        return tuple((names[first], names[second]) for first, second in pairs.tolist())

    def _index(self, name: str = "competitor") -> "pd.Index[Any]":
        return pd.Index(self.game.strategies, name=name, tupleize_cols=False)

    def ranking(
        self,
        method: str = "nash",
        draws: int = 0,
        seed: int | None = None,
        *,
        level: float = 0.95,
        selection: NumberLike = 100,
        size: int = 50,
        time_limit: float | None = None,
    ) -> pd.DataFrame:
        """Rank the competitors, approximately. The order of the log's lines does not matter.

        Args:
            method: "nash" for the equilibrium of greatest entropy, whose support is exact. Or
                "alpha-rank" for the long-run shares of an evolving population.
            draws, seed: How many times to resample the matches, and the seed for that.
            level: The coverage of the intervals.
            selection, size: For alpha-rank, its alpha and the size of the population.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame by competitor, the best first. It has each one's `share`, its mean `score`
            against those shares, its `rank` by share and then by score, and its number of
            `matches`. With draws, `inclusion` is the part of them in which it is in the
            equilibrium, and `share_low` and `share_high` bound its share.

        Reference:
            Balduzzi, Tuyls, Perolat and Graepel, Re-evaluating evaluation, 2018.

        >>> import pandas as pd
        >>> log = pd.DataFrame({"a": list("RPS"), "b": list("SRP"), "score": [1, 1, 0.75]})
        >>> found = gl.matches(log, first="a", second="b", result="score")
        >>> found.ranking().share.round(2).to_dict()
        {'P': 0.4, 'S': 0.4, 'R': 0.2}
        """
        require_choice("method", method, METHODS)
        count = require_integer("draws", draws, 0, max(MAX_CELLS // len(self.game.A), 1000))
        seed = None if seed is None else require_integer("seed", seed, 0)
        coverage, size = as_level(level), require_integer("size", size, 2, _MOST_SIZE)
        evolved = partial(alpha_rank, selection=_as_selection(selection), size=size)
        with all_or_nothing(time_limit, None) as budget:
            budget.check()
            scores = np.asarray(self.game.A, float)
            if method == "nash":
                optimal = self.game.to_game().optimal_strategies(time_limit=time_limit)
                shares = np.array(optimal.maximum_entropy)
            else:
                shares = evolved(scores, budget=budget)
            frame = pd.DataFrame({"share": shares}, self._index())
            frame["score"] = (scores @ shares).round(12)
            frame["rank"], frame["matches"] = _ranks(frame), self._totals.counts.sum(axis=1)
            if count:
                long_run = None if method == "nash" else evolved
                is_in, drawn = self._drawn(long_run, count, seed, budget)
                frame["inclusion"] = is_in.mean(axis=0)
                tails = [(1 - coverage) / 2, (1 + coverage) / 2]
                low, high = np.quantile(drawn, tails, axis=0)
                # With few matches, the share that was seen can itself be rare among the draws.
                frame["share_low"] = low.clip(max=shares)
                frame["share_high"] = high.clip(min=shares)
        frame.attrs["method"] = method
        return frame.sort_values("rank", kind="stable")

    def _drawn(
        self, evolved: Callable[..., Array] | None, draws: int, seed: int | None, budget: Budget
    ) -> tuple[Array, Array]:
        """Return, with a row for each draw, who is in the equilibrium, and everyone's share."""
        equilibria, long_runs = [], list[Array]()
        for tables in drawn_tables(self._totals, self._fill != "even", draws, seed, budget):
            equilibria.append(most_even_equilibria(tables, budget))
            if evolved:
                long_runs += [evolved(table, budget=budget) for table in tables]
        mixes = np.concatenate(equilibria)
        return mixes > 0, np.array(long_runs) if evolved else mixes

    def to_table(self) -> Table:
        counts, sums = self._totals.counts, self._totals.sums
        rows = (
            [
                str(name),
                int(met.sum()),
                int((met > 0).sum()),
                float(scored.sum() / met.sum()) if met.any() else None,
            ]
            for name, met, scored in zip(self.game.strategies, counts, sums, strict=True)
        )
        played = counted(int(counts.sum()) // 2, "match", "matches")
        title = f"{played} among {len(counts):,} competitors"
        return Table(["competitor", "matches", "opponents", "mean score"], rows, title, self.notes)

    @property
    def notes(self) -> list[str]:
        """Say how many pairs were filled, and whether some competitors cannot be compared."""
        from scipy.sparse.csgraph import connected_components

        counts, notes = self._totals.counts, []
        if missing := int((counts == 0).sum() - len(counts)) // 2:
            how = "as even" if self._fill == "even" else "by Bradley and Terry's model"
            pairs = len(counts) * (len(counts) - 1) // 2
            verb = "was" if missing == 1 else "were"
            notes.append(f"{missing:,} of {pairs:,} pairs never met, and {verb} filled {how}.")
        if (groups := connected_components(counts > 0, return_labels=False)) > 1:
            notes.append(
                f"No match links {groups} groups of competitors, so they cannot be compared."
            )
        return notes


def _as_selection(selection: NumberLike) -> float:
    number = as_number(selection, "selection")
    if not 0 <= number <= _MOST_SELECTION:
        raise InputError(
            f"selection must be from 0 to {_MOST_SELECTION:,}, not {quoted(selection)}"
        )
    return float(number)


def _ranks(frame: pd.DataFrame) -> list[int]:
    """Rank by share and then by score. Each of a tie has the best of their places."""
    shares, scores = frame["share"].tolist(), frame["score"].tolist()
    order = sorted(range(len(shares)), key=lambda at: -shares[at])
    # Round-off must not part copies, so a share that is nearly the one before counts as equal.
    for better, worse in zip(order, order[1:], strict=False):
        if np.isclose(shares[worse], shares[better], rtol=10.0**-_RANKED_DIGITS, atol=0):
            shares[worse] = shares[better]
    keys = [
        (-share, -round(score, _RANKED_DIGITS)) for share, score in zip(shares, scores, strict=True)
    ]
    places = {key: place for place, key in reversed(list(enumerate(sorted(keys), 1)))}
    return [places[key] for key in keys]


def matches(
    df: SupportsArray | FileLike,
    *,
    first: Hashable,
    second: Hashable,
    result: Hashable = None,
    values: Mapping[Any, NumberLike] | None = None,
    wins: Hashable = None,
    losses: Hashable = None,
    draws: Hashable = None,
    missing: str = "even",
    decimal: str | None = None,
    delimiter: str | None = None,
    sheet: str | int | None = None,
) -> Matches:
    """Read a log of matches as an exact constant-sum game.

    A pair may come in either order, and any number of times.

    Args:
        df: A pandas, Polars or Arrow table, or a CSV or Excel file.
        first, second: The columns of the two competitors.
        result: The column that says how each match ended. It holds the first one's score from 0 to
            1. Or it holds the winner's name, the name of the winner's column, "draw" or "tie".
        values: A dict from any other words in that column to the first one's score.
        wins, losses, draws: Instead of `result`, the columns that count the first one's results.
        missing: Pairs that never met are "even", or are predicted by "bradley-terry". A warning
            says how many there are.
        decimal, delimiter, sheet: How to read a file, as in `read`.

    Returns:
        `Matches`, with the competitors in order of their names.

    >>> import pandas as pd
    >>> log = pd.DataFrame({"a": ["Ann"], "b": ["Bo"], "won": [3], "lost": [1]})
    >>> gl.matches(log, first="a", second="b", wins="won", losses="lost").ranking().index[0]
    'Ann'
    """
    options = Options(decimal=decimal, delimiter=delimiter, sheet=sheet)
    return read_matches(df, first, second, result, values, (wins, losses, draws), missing, options)


def read_matches(
    source: Any,
    first: Hashable,
    second: Hashable,
    result: Hashable,
    values: Mapping[Any, NumberLike] | None,
    counts: tuple[Hashable, Hashable, Hashable],
    missing: str,
    options: Options,
) -> Matches:
    """Do the work of `matches`, with some `options` for reading a file."""
    require_choice("missing", missing, FILLS)
    wins, losses, _ = counts
    has_counts = wins is not None and losses is not None and result is None and values is None
    if not has_counts and (result is None or counts != (None,) * 3):
        raise InputError(
            "give either result=, or else wins= and losses= and perhaps draws=, which here names a "
            "column of tied matches"
        )

    def totals_of(log: Log) -> Totals:
        return of_counts(log, *counts) if has_counts else of_results(log, result, values)

    if isinstance(source, str | os.PathLike) or hasattr(source, "read") and not is_frame(source):
        numeric = [name for name in (result, *counts) if name is not None]
        table, number_in = read_columns(source, [first, second], numeric, options)
        with disk.naming(source):
            totals = totals_of(Log(table, first, second, "line", number_in))
    else:
        table = as_pandas(source)
        if not is_frame(table):
            raise InputError(f"a log must be a table or the name of a file, not {quoted(source)}")
        totals = totals_of(Log(table, first, second, "the table's row"))
    found = Matches(_game_of(totals, missing), totals, missing)
    for note in found.notes:
        warnings.warn(note, StudyWarning, stacklevel=3)
    return found


def _game_of(totals: Totals, fill: str) -> SymmetricGame:
    """A filled score is rounded above the diagonal, and the one below it gets the rest."""
    counts = totals.counts
    filled = np.full(counts.shape, _FILL_UNIT // 2)
    if fill != "even":
        filled = (predicted_scores(totals.sums, counts, Budget()) * _FILL_UNIT).round().astype(int)
    filled = np.triu(filled) + np.tril(_FILL_UNIT - filled.T, -1)
    scores = np.where(counts > 0, totals.scores, filled.astype(object))
    wholes = np.where(counts > 0, counts.astype(object) * totals.unit, _FILL_UNIT)
    payoffs = np.asarray(np.frompyfunc(Fraction, 2, 1)(scores, wholes))
    return SymmetricGame(Matrix(payoffs), strategies=totals.competitors)
