"""One step of the double description method: a cone's extreme rays after one more constraint.

T. S. Motzkin, H. Raiffa, G. L. Thompson and R. M. Thrall, "The double description method", 1953.
It is one stage of Williams's elimination, and also lists the vertices of a face.
"""

from collections.abc import Callable, Iterator
from enum import StrEnum
from typing import NamedTuple

from gamelcp.arithmetic.bitsets import transposed, union
from gamelcp.arithmetic.numbers import primitive
from gamelcp.budget import Budget, Stop, Stopped

# Up to this many columns, scanning them is quicker than indexing them.
_FEW_COLUMNS = 40


class Column(NamedTuple):
    """An extreme ray. `support` holds its positive entries among those constrained so far."""

    entries: list[int]
    support: int


class Drop(StrEnum):
    NOT_ORTHOGONAL = "not self-orthogonal"
    TOO_DENSE = "too many nonzero entries to be extreme"
    NOT_EXTREME = "its support contains another column's"


class Pruning(NamedTuple):
    """`clashes` tells supports that break complementarity; `dropped` hears of each loss."""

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
    """Sums of a positive and a negative column that cancel at `position` and are extreme.

    Such a sum is extreme exactly when no third column has its support inside the sum's. Any
    that did would be self-orthogonal too, so dropping the others earlier hides none.
    """
    below = [column for column in columns if column.entries[position] < 0]
    if not below:
        return
    above = [column for column in columns if column.entries[position] > 0]
    count_inside = _support_counter(columns)
    for high in above:
        budget.check()
        for low in below:
            support = high.support | low.support
            if support.bit_count() > stage + 1:
                reason = Drop.TOO_DENSE
            elif pruning.clashes(support):
                reason = Drop.NOT_ORTHOGONAL
            elif count_inside(support) > 2:
                reason = Drop.NOT_EXTREME
            else:
                yield Column(_cancelled(high, low, position), support)
                continue
            if pruning.dropped:
                pruning.dropped(_cancelled(high, low, position), reason)


def _cancelled(high: Column, low: Column, position: int) -> list[int]:
    up, down = high.entries[position], -low.entries[position]
    return primitive([down * a + up * b for a, b in zip(high.entries, low.entries, strict=True)])


def _support_counter(columns: list[Column]) -> Callable[[int], int]:
    """A function that counts the columns whose support lies inside a given set."""
    supports = [column.support for column in columns]
    if len(supports) <= _FEW_COLUMNS:
        return lambda outer: [support | outer for support in supports].count(outer)
    width = len(columns[0].entries)
    holders, everything = transposed(supports, width), (1 << width) - 1
    return lambda outer: len(supports) - union(holders, everything & ~outer).bit_count()
