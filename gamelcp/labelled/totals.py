"""A last row or column of totals or means, which must not pass for a strategy."""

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
    """How many rows and columns are strategies. It warns of each one named like a total."""
    height, width = tables[0].shape
    # pandas calls both of its margins "All". On one side alone that is likelier a strategy.
    lone_all = [str(own[-1]) for own in (rows, cols) if own].count("All") == 1
    down, along = (
        bool(own and has_totals_name(own) and not (lone_all and own[-1] == "All"))
        for own in (rows, cols)
    )
    drop_row = down and _are_totals([c for table in tables for c in table.T[: width - along]])
    drop_col = along and _are_totals([r for table in tables for r in table[: height - down]])
    for noun, labels, named, drop in (
        ("row", rows, down, drop_row),
        ("column", cols, along, drop_col),
    ):
        if labels and named:
            warnings.warn(_message(noun, labels[-1], drop), LossWarning, stacklevel=5)
    return height - drop_row, width - drop_col


def has_totals_name(labels: Sequence[Hashable]) -> bool:
    """Whether the last of three or more labels is named like a total."""
    if len(labels) < 3:
        return False
    words = set(str(labels[-1]).lower().replace("_", " ").strip(":.").split()) - _QUALIFIERS
    return (len(words) == 1 and words <= _NAMES) or str(labels[-1]) == "All"


def _are_totals(lines: Sequence[Sequence[Fraction]]) -> bool:
    """Whether every line ends in its sum, or every line in its mean.

    Lines with only one nonzero term prove nothing: strategies often tie like that.
    """
    return any(sum(map(bool, line[:-1])) > 1 for line in lines) and any(
        all(
            _shows(last, sum(rest, Fraction(0)) / count, max(map(abs, rest)))
            for *rest, last in lines
        )
        for count in (1, len(lines[0]) - 1)
    )


def _shows(shown: Fraction, value: Fraction, scale: Fraction) -> bool:
    """Whether a cell is the value, as rounded for print or by floats."""
    is_rounded = any(shown == round(value, places) for places in range(1, 13))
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
