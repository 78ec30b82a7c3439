"""A last row or column of totals or means must not pass for a strategy.

Spreadsheets and pivot tables often add one. It is dropped only if it has a name like "Total" and
its numbers bear that out. Whether it is dropped or kept, such a name brings a warning.

For example, the last row on the left holds each column's sum, so it is dropped. That on the right
holds neither sums nor means, so it is kept as a strategy.

    A       1   2           A       1   2
    B       3   4           B       3   4
    Total   4   6           Total   4   7

With a table for each player, the row must pass in all of them.
"""

import warnings
from collections.abc import Hashable, Sequence
from fractions import Fraction

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.errors import LossWarning, quoted

_NAMES = {"total", "totals", "sum", "mean", "means", "average", "avg"}
_QUALIFIERS = {"grand", "row", "column", "col", "overall"}
# A spreadsheet's sum of floats is off by less than this share of its terms.
_ROUND_OFF = Fraction(1, 10**12)


def size_without_totals(
    tables: Sequence[Matrix], rows: Sequence[Hashable] | None, cols: Sequence[Hashable] | None
) -> tuple[int, int]:
    """Return how many rows and columns are strategies, and warn of any named like a total."""
    height, width = tables[0].shape
    # pandas calls both of its margins "All". On one side alone that is likelier a strategy.
    last_names = [str(labels[-1]) for labels in (rows, cols) if labels]
    has_lone_all = last_names.count("All") == 1

    def is_suspect(labels: Sequence[Hashable]) -> bool:
        return has_totals_name(labels) and not (has_lone_all and labels[-1] == "All")

    # The sure rows and columns are those that are not suspect. The cell where two suspects cross
    # is left out of both tests. The warnings' stack level points at the user's call of `Game`.
    sure_height = height - 1 if rows and is_suspect(rows) else height
    sure_width = width - 1 if cols and is_suspect(cols) else width
    if rows and is_suspect(rows):
        is_dropped = _are_totals([col for table in tables for col in table.T[:sure_width]])
        warnings.warn(_message("row", rows[-1], is_dropped), LossWarning, stacklevel=5)
        if is_dropped:
            height -= 1
    if cols and is_suspect(cols):
        is_dropped = _are_totals([row for table in tables for row in table[:sure_height]])
        warnings.warn(_message("column", cols[-1], is_dropped), LossWarning, stacklevel=5)
        if is_dropped:
            width -= 1
    return height, width


def has_totals_name(labels: Sequence[Hashable]) -> bool:
    """Tell whether there are three or more labels, and the last is named like a total."""
    # A total needs at least two other lines to add up.
    if len(labels) < 3:
        return False
    # This accepts "Grand Total" and "row_mean", but not "Total war".
    words = set(str(labels[-1]).lower().replace("_", " ").strip(":.").split()) - _QUALIFIERS
    return (len(words) == 1 and words <= _NAMES) or str(labels[-1]) == "All"


def _are_totals(lines: Sequence[Sequence[Fraction]]) -> bool:
    """Tell whether every line ends in the sum of its other cells, or every line in their mean.

    Lines with only one nonzero term prove nothing: strategies often tie like that.
    """

    def all_end_in_sum_over(divisor: int) -> bool:
        return all(
            _shows(last, sum(terms, Fraction(0)) / divisor, max(map(abs, terms)))
            for *terms, last in lines
        )

    if not any(sum(term != 0 for term in line[:-1]) > 1 for line in lines):
        return False
    term_count = len(lines[0]) - 1
    return all_end_in_sum_over(1) or all_end_in_sum_over(term_count)


def _shows(shown: Fraction, value: Fraction, scale: Fraction) -> bool:
    """Tell whether a cell is the value, as rounded for print or by floats of about this scale."""
    # Try 1 to 12 decimal places. A match only to the nearest whole number does not count.
    is_rounded = any(shown == round(value, places) for places in range(1, 13))
    # A value that lies halfway may have been rounded in either direction.
    is_tie = any(abs(shown - value) == Fraction(5, 10**places) for places in range(2, 13))
    return is_rounded or is_tie or abs(shown - value) <= _ROUND_OFF * scale


def _message(noun: str, label: Hashable, is_dropped: bool) -> str:
    if is_dropped:
        return (
            f"Skipped the {noun} {quoted(label)}, which holds the others' totals or means. If it "
            "is a strategy, rename it."
        )
    return (
        f"The {noun} {quoted(label)} is read as a strategy, since it does not hold the others' "
        "totals or means. If it is none, remove it."
    )
