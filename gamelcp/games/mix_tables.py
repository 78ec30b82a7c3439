"""This reads a table that has one mix in each row, as it comes from a laboratory.

A column that is named after a strategy holds its amounts, and any other column identifies the row.
Each row is scaled to sum to 1, so it may hold shares, percentages or counts. For example:

    sample   Hawk   Dove          mix
    a        30     10            (3/4, 1/4)
    b        12.5   87.5          (1/8, 7/8)
    c        5      blank         none: the amount of 'Dove' is missing

A bad row gets a message in place of its mix. A row is also bad if its numbers are not all whole,
and their sum misses both 1 and 100 by more than rounding explains.
"""

import warnings
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.containers import column_values
from gamelcp.arithmetic.convert import as_matrix, as_vector
from gamelcp.arithmetic.numbers import (
    Array,
    Exact,
    exact_number,
    is_float,
    over_common_denominator,
    primitive,
    readable_text,
)
from gamelcp.budget import Budget
from gamelcp.errors import InputError, LossWarning, listing, quoted
from gamelcp.games.given_mixes import allowed_miss
from gamelcp.games.mixes import Mix
from gamelcp.labelled.labels import Labels, position_of

if TYPE_CHECKING:
    import pandas as pd

# So many rows are converted between two checks of the time limit.
_ROWS_AT_ONCE = 2000
# A smaller float may be round-off that stands for 0, which only the rest of its row can show.
_TINY = 1e-6


class Row(NamedTuple):
    """A row has a `mix`, or else an `error`. `is_rescaled` says that its shares were rounded."""

    mix: Mix | None
    is_rescaled: bool = False
    error: str | None = None


class MixTable:
    """This finds the strategies' columns in a frame. `identifiers` has the other columns."""

    def __init__(self, frame: "pd.DataFrame", labels: Labels) -> None:
        self._labels, self._length = labels, len(frame)
        places = _strategy_columns(list(frame.columns), labels)
        self._amounts = {
            strategy: column_values(frame.iloc[:, place]) for strategy, place in places.items()
        }
        others = [place for place in range(frame.shape[1]) if place not in places.values()]
        self.identifiers = frame.iloc[:, others]
        absent = [label for strategy, label in enumerate(labels) if strategy not in places]
        numeric = [name for name, column in self.identifiers.items() if _holds_numbers(column)]
        if absent and numeric:
            warnings.warn(
                f"no column is named {listing(absent, quoted)}, which counts as 0, while "
                f"{listing(numeric, quoted)} is taken as an identifier: rename it if it is a "
                "strategy, or else add a column of zeros",
                LossWarning,
                stacklevel=4,
            )

    def rows(self, budget: Budget) -> Iterator[Row]:
        """Yield each row's mix, or what is wrong with it."""
        for start in budget.over(range(0, self._length, _ROWS_AT_ONCE)):
            given = [column[start : start + _ROWS_AT_ONCE] for column in self._amounts.values()]
            converted = zip(*map(_plain_numbers, given), strict=True)
            for position, amounts in enumerate(converted):
                try:
                    if any(amount is None for amount in amounts):
                        amounts = self._read_together([column[position] for column in given])
                    yield self._row_of(amounts)
                except InputError as error:
                    yield Row(None, error=str(error))

    def _read_together(self, cells: list[Any]) -> tuple[Fraction, ...]:
        """Convert the cells of one row, or raise an error that names the bad one."""
        import pandas as pd

        names = [f"the amount of {quoted(self._labels[strategy])}" for strategy in self._amounts]
        for name, cell in zip(names, cells, strict=True):
            if pd.isna(cell) is True:
                raise InputError(f"{name} is missing: if there is none, give 0")
        return as_matrix([cells], "the row", place=lambda _, col: names[col])[0]

    def _row_of(self, amounts: Sequence[Exact]) -> Row:
        numerators, denominator = over_common_denominator(amounts)
        weights = [0] * len(self._labels)
        for strategy, numerator in zip(self._amounts, numerators, strict=True):
            if numerator < 0:
                raise InputError(f"the amount of {quoted(self._labels[strategy])} is negative")
            weights[strategy] = numerator
        if not any(weights):
            raise InputError("every amount is 0")
        mix = Mix(tuple(primitive(weights)))
        if denominator == 1:
            return Row(mix)
        total = Fraction(sum(weights), denominator)
        whole = 1 if total < 10 else 100
        if abs(total / whole - 1) > allowed_miss(len(weights)):
            raise InputError(
                f"the amounts sum to {readable_text(total)}, not to 1 or 100: if they are not "
                "shares, divide each row by its sum"
            )
        return Row(mix, is_rescaled=total != whole)


def _strategy_columns(headings: list[Hashable], labels: Labels) -> dict[int, int]:
    """Map each strategy that has a column to that column's position."""
    places: dict[int, int] = {}
    for place, heading in enumerate(headings):
        try:
            strategy = position_of(heading, labels, "candidates")
        except InputError:
            continue
        if strategy in places:
            raise InputError(f"candidates has two columns for {quoted(labels[strategy])}: drop one")
        places[strategy] = place
    # Columns that pandas has numbered stand for the strategies in order, unless those are numbers
    # that match them.
    numbers = range(len(labels))
    is_numbered = [heading for heading in headings if isinstance(heading, int)] == list(numbers)
    if is_numbered and len(places) < len(labels):
        return {strategy: headings.index(strategy) for strategy in numbers}
    if not places:
        raise InputError(
            f"candidates needs columns that are named after the strategies, "
            f"{listing(labels, quoted, 12)}, but has {listing(headings, quoted) or 'none'}"
        )
    return places


def _holds_numbers(column: "pd.Series") -> bool:
    """Say whether any of the first cells is a number, even one that is written as text."""
    return any(
        number is not None for number in _plain_numbers(column_values(column[:_ROWS_AT_ONCE]))
    )


def _plain_numbers(cells: Array) -> list[Any]:
    """Return a column's exact numbers, with None for any cell that needs a closer look."""
    numbers: list[Exact | None] = [None] * len(cells)
    floats = []
    for position, cell in enumerate(cells):
        if not is_float(cell):
            with suppress(InputError):
                numbers[position] = exact_number(cell)
        elif cell == 0 or _TINY < cell < np.inf:
            floats.append(position)
    if floats:  # Floats are converted far faster together.
        for position, number in zip(floats, as_vector(cells[floats], "the column"), strict=True):
            numbers[position] = number
    return numbers
