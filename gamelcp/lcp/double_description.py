"""Update a cone's extreme rays for one more constraint, by the double description method.

T. S. Motzkin, H. Raiffa, G. L. Thompson and R. M. Thrall, "The double description method", 1953.
This step is one stage of Williams's elimination, and also lists the vertices of a face.

Each ray is a column of integers, and the constraint makes one entry nonnegative. Columns that meet
it stay, and the others go. The new rays lie where the constraint cuts the cone's two-dimensional
faces. So each is a sum of two adjacent columns, one positive in that entry and one negative,
weighted so that it cancels.

For example, the quadrant x, y >= 0 has the columns (1, 0, 2) and (0, 1, -1), where the last entry
is 2x - y. Making that nonnegative keeps the first, and replaces the second by (1, 2, 0).

A cone is the set of nonnegative sums of its extreme rays. Williams's method uses it to solve a
complementarity problem, where entries come in pairs that may not both be positive. A column that
breaks this rule is said to clash, or not to be self-orthogonal. `primitive` divides a column by its
common factor. `budget` holds the time limit.
"""

from collections.abc import Callable, Iterator
from enum import StrEnum
from typing import NamedTuple

from gamelcp.arithmetic.bitsets import transposed, union
from gamelcp.arithmetic.numbers import primitive
from gamelcp.budget import Budget, Stop, Stopped

# Up to this many columns, scanning them is quicker than indexing them.
_FEW_COLUMNS = 40
# Trying a pair of columns takes about as long as this many operations on small integers.
_WORK_OF_A_PAIR = 10


class Column(NamedTuple):
    """A column is an extreme ray of the cone.

    `support` is a bit mask of its positive entries, among those constrained so far.
    """

    entries: list[int]
    support: int


class Drop(StrEnum):
    """These are the reasons for discarding a column, as a trace prints them."""

    NOT_ORTHOGONAL = "not self-orthogonal"
    TOO_DENSE = "too many nonzero entries to be extreme"
    NOT_EXTREME = "its support contains another column's"


class Pruning(NamedTuple):
    """These options let Williams's method discard columns, and watch that happen.

    `clashes` says whether a support breaks complementarity. More columns than `column_limit` stop
    the search. `dropped` is called with each discarded column and the reason.
    """

    clashes: Callable[[int], bool] = lambda _: False
    column_limit: int | None = None
    dropped: Callable[[list[int], Drop], None] | None = None


def eliminate(
    columns: list[Column], position: int, stage: int, pruning: Pruning, budget: Budget
) -> list[Column]:
    """Make entry `position` nonnegative, as the constraint numbered `stage` (from 1)."""
    kept = []
    for column in columns:
        if column.entries[position] == 0:
            kept.append(column)
        elif column.entries[position] > 0:
            support = column.support | 1 << position
            if not pruning.clashes(support):
                kept.append(Column(column.entries, support))
            elif pruning.dropped:
                pruning.dropped(column.entries, Drop.NOT_ORTHOGONAL)
    for column in _combinations(columns, position, stage, pruning, budget):
        kept.append(column)
        if pruning.column_limit is not None and len(kept) > pruning.column_limit:
            raise Stopped(Stop.COLUMN_LIMIT)
    return kept


def _combinations(
    columns: list[Column], position: int, stage: int, pruning: Pruning, budget: Budget
) -> Iterator[Column]:
    """Yield the sums of a positive and a negative column that cancel and are extreme.

    The columns with supports inside the sum's span the smallest face that holds it. The constraint
    cuts a single ray from that face only if it is two-dimensional. So the sum is extreme exactly
    when there is no third such column. A third would be free of clashes if the sum is, so dropping
    those that clash earlier hides none.

    A quicker test comes first. Each stage ties one more entry to the rest by one equation. An
    extreme ray is fixed up to scale by its zeros and these equations, so it has at most
    stage + 1 positive entries.
    """
    below = [column for column in columns if column.entries[position] < 0]
    if not below:
        return
    above = [column for column in columns if column.entries[position] > 0]
    count_inside = _support_counter(columns)
    budget.work += (len(above) + len(columns[0].entries)) * len(below) * _WORK_OF_A_PAIR
    for high in above:
        budget.check()
        for low in below:
            support = high.support | low.support
            if support.bit_count() > stage + 1:
                reason = Drop.TOO_DENSE
            elif pruning.clashes(support):
                reason = Drop.NOT_ORTHOGONAL
            elif count_inside(support) > 2:  # The two columns themselves are always inside.
                reason = Drop.NOT_EXTREME
            else:
                yield Column(_cancelled(high, low, position), support)
                continue
            if pruning.dropped:
                pruning.dropped(_cancelled(high, low, position), reason)


def _cancelled(high: Column, low: Column, position: int) -> list[int]:
    """Return the positive combination of two columns that is zero at `position`."""
    up, down = high.entries[position], -low.entries[position]
    pairs = zip(high.entries, low.entries, strict=True)
    return primitive([down * high_entry + up * low_entry for high_entry, low_entry in pairs])


def _support_counter(columns: list[Column]) -> Callable[[int], int]:
    """Return a function that counts the columns whose support lies inside a given set."""
    supports = [column.support for column in columns]
    if len(supports) <= _FEW_COLUMNS:
        return lambda outer: [support | outer for support in supports].count(outer)
    width = len(columns[0].entries)
    # `holders` has the set of columns that are positive at each position. A column is inside
    # unless it holds some position outside.
    holders, everything = transposed(supports, width), (1 << width) - 1
    return lambda outer: len(supports) - union(holders, everything & ~outer).bit_count()
