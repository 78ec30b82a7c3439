"""Decide whether a wide table's first column and first line are labels.

Words there are labels, but numbers can be labels or payoffs. So other evidence is weighed: an empty
corner cell, the same labels on both sides, a square shape, or single numbers beside cells that hold
pairs. Where the evidence is too weak, an error asks for `labels=`.
"""

import re
from itertools import pairwise

from gamelcp.errors import InputError, quoted
from gamelcp.io.sheets.cells import Cell, is_pair
from gamelcp.io.sheets.grid import Line
from gamelcp.io.sheets.outline import Outline, names_in

LABEL_CHOICES = ("both", "rows", "columns", "none")

NOT_NUMBERS = ("nan", "na", "n/a", "inf", "infinity", "null", "none")
# This matches a spreadsheet's error (#DIV/0!), a mistyped number (1O), a function of a number
# (sqrt(2)) or a LaTeX command. It spares a corner that names both players, such as 1\2.
_FAULTY_NUMBER = re.compile(
    r"#|[(.]*[0-9](?!.*\\(?:backslash|[^a-z]))|\w+\([^)]*[0-9]|\\(?![a-z]*box)[a-z]"
)
_HINT = "Give labels='both', 'rows', 'columns' or 'none' (--labels) to say which there are"


def labelled_sides(outline: Outline, labels: str | None, square: bool) -> tuple[bool, bool]:
    """Say whether there are row labels, and whether there are column labels.

    `labels` is the user's choice, if there is one. `square` says that the matrix must be square.
    """
    if labels:
        return labels in ("both", "rows"), labels in ("both", "columns")
    if len(outline.columns) == 1:
        return False, outline.header is not None
    margins = _Margins(outline, square)
    if outline.header:
        return margins.has_row_labels(outline.header), True
    if outline.is_value(margins.side[0]) or margins.starts_with_a_faulty_number:
        margins.refuse_a_bare_header()
        return margins.words * 2 > len(margins.side), False
    return True, margins.starts_with_a_header()


class _Margins:
    """The margins are `side`, the body's first column, and `top`, the rest of its first line.

    `words` counts the cells of `side` that are not payoffs.
    """

    def __init__(self, outline: Outline, square: bool) -> None:
        self._outline, self._square = outline, square
        lines = [
            line for line in outline.body if not outline.is_short(line) and outline.has_value(line)
        ]
        self._lines = lines or outline.body
        self.side = [line.at(outline.columns[0]) for line in self._lines]
        self.top = [self._lines[0].at(col) for col in outline.columns[1:]]
        self.words = sum(not outline.is_value(cell) for cell in self.side)

    def has_row_labels(self, header: Line) -> bool:
        """Say whether the first column holds labels, in a table that has a header."""
        corner, *names = map(header.at, self._outline.columns)
        side, pairs_in_side = self.side, any(map(is_pair, self.side))
        if corner == "" or names_in(names) == names_in(side) or 2 * self.words >= len(side):
            return True
        if all(map(is_pair, self.top)) and not pairs_in_side:
            return True
        is_square_unlabelled = len(side) == len(names) + 1 and (
            self._square or not _counts_up(side)
        )
        has_repeats = len(set(side)) < len(side)
        if is_square_unlabelled or self.words or pairs_in_side or has_repeats:
            return False
        raise InputError(
            f"{self._outline.grid.prefix}the numbers under {quoted(corner)} could be labels or "
            f"payoffs. {_HINT}"
        )

    def refuse_a_bare_header(self) -> None:
        """Refuse a first line of numbers that may be a header with no corner cell.

        pandas writes 0, 1, 2, ... above a matrix, even without its index.
        """
        first = [self.side[0], *self.top]
        numbered = len(self.side) == len(first) + 1 and first == list(map(str, range(len(first))))
        if numbered or self._has_pairs_only_below:
            raise self._doubt()

    def starts_with_a_header(self) -> bool:
        """Say whether a first line of a word and numbers is a header, and not a strategy's row."""
        (corner, *side), top = self.side, self.top
        if not side:
            return False
        numbers_below = all(map(self._outline.is_value, side[:2]))
        fits = names_in(top) == names_in(side) or (self._square and len(side) == len(top))
        if fits or numbers_below or "\\" in str(corner):
            self._outline.notes.append(f"Read {self._place} and the first column as labels.")
            return True
        if self._has_pairs_only_below and len(top) > 1:
            return True
        if _counts_up(top) and len(self.side) != len(top):
            raise self._doubt()
        return False

    @property
    def starts_with_a_faulty_number(self) -> bool:
        """Say whether the first cell is the side's only word, and looks like a faulty payoff."""
        corner = str(self.side[0]).lower().lstrip("+-")
        return self.words == 1 and (corner in NOT_NUMBERS or bool(_FAULTY_NUMBER.match(corner)))

    @property
    def _has_pairs_only_below(self) -> bool:
        """Say whether the second line ends in a pair, although `top` has none."""
        last = self._outline.columns[-1]
        return (
            len(self._lines) > 1
            and is_pair(self._lines[1].at(last))
            and not any(map(is_pair, self.top))
        )

    @property
    def _place(self) -> str:
        return self._outline.grid.place(self._lines[0])

    def _doubt(self) -> InputError:
        return InputError(f"{self._place} could be labels or payoffs. {_HINT}")


def _counts_up(cells: list[Cell]) -> bool:
    """Say whether the cells are three or more numbers that rise in equal steps, as labels do."""
    try:
        steps = {round(after - before, 9) for before, after in pairwise(map(float, cells))}
    except (TypeError, ValueError, OverflowError):
        return False
    return len(cells) > 2 and len(steps) == 1 and steps.pop() > 0
