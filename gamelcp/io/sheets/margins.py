"""Decide whether the first column and the first line of a payoff matrix are labels.

Words there are labels, but numbers can be labels or payoffs. Here are six small files, with "/" for
the end of a line:

    ,L,R / U,1,2 / D,3,4       Both are labels.
    U,1,2 / D,3,4              Only the first column is labels.
    1,2 / 3,4                  There are no labels.
    ,1,2 / 1,5,6 / 2,7,8       Both are labels, since the top left cell is empty.
    p,1,2 / 1,5,6 / 2,7,8      Both are labels, since 1 and 2 stand on both sides.
    p,L,R / 1,5,6 / 2,7,8      This is refused: 1 and 2 could be labels, or payoffs against p.

The *corner* is the top left cell. A *word* is any cell that is not a payoff, and a *pair* is a cell
with both players' payoffs, such as (3, 2). The table comes as an `Outline`, which has already set
aside as its `header` a first line that plainly is one: it is all words, or its corner is empty. The
other lines are its `body`, and `columns` are the positions that the table fills.

The tests are rules of thumb about how people write tables. Where the evidence is too weak, an error
asks for `labels=`, since a wrong guess would silently give another game.
"""

import re
from itertools import pairwise

from gamelcp.errors import InputError, quoted
from gamelcp.io.sheets.cells import Cell, is_pair
from gamelcp.io.sheets.grid import Line
from gamelcp.io.sheets.outline import Outline, names_in

LABEL_CHOICES = ("both", "rows", "columns", "none")

# Programs write these for a missing or infinite number, so they are unlikely to be labels.
NOT_NUMBERS = ("nan", "na", "n/a", "inf", "infinity", "null", "none")
# This matches the start of a word, in lower case, that was probably meant as a payoff.
_FAULTY_NUMBER = re.compile(
    # A spreadsheet's error begins with "#", as #DIV/0! does.
    r"#"
    # A mistyped number begins with a digit, perhaps after a bracket or a point, as 1O and (3,x) do.
    r"|[(.]*[0-9]"
    # But a corner such as 1\2 or 1 \backslash 2 names the two players, so it is spared.
    r"(?!.*\\(?:backslash|[^a-z]))"
    # A function of a number has a digit in its brackets, as sqrt(2) does.
    r"|\w+\([^)]*[0-9]"
    # A LaTeX command such as \pi counts, unless it is a box such as \diagbox, which draws a corner.
    r"|\\(?![a-z]*box)[a-z]"
)
_HINT = "Give labels='both', 'rows', 'columns' or 'none' (--labels) to say which there are"


def labelled_sides(outline: Outline, labels: str | None, square: bool) -> tuple[bool, bool]:
    """Say whether there are row labels, and whether there are column labels.

    `labels` is the user's choice, if there is one. `square` says that the matrix must be square.
    """
    if labels:
        return labels in ("both", "rows"), labels in ("both", "columns")
    if len(outline.columns) == 1:  # A lone column must hold the payoffs.
        return False, outline.header is not None
    margins = _Margins(outline, square)
    if outline.header:
        return margins.has_row_labels(outline.header), True
    if outline.is_value(margins.first_column[0]) or margins.starts_with_a_faulty_number:
        # The table begins with a payoff, so its first line is taken for payoffs too.
        margins.refuse_a_bare_header()
        # That payoff also speaks against row labels, so a tie is not enough here. In 1O,2 / 3,4
        # half of the column is words, and 1O must be reported as a mistyped 10.
        return margins.word_count * 2 > len(margins.first_column), False
    # The table begins with a word, which is either the first row's label or a header's corner.
    return True, margins.starts_with_a_header()


class _Margins:
    """The margins are the cells of the body that might be labels.

    In a body U,1,2 / D,3,4 the `first_column` is U, D, and `top`, the rest of the first line, is
    1, 2. `word_count` is the number of words in `first_column`.
    """

    def __init__(self, outline: Outline, square: bool) -> None:
        self._outline, self._must_be_square = outline, square
        # A line that stops early or has no payoff may be a caption, so it gives no evidence.
        lines = [
            line for line in outline.body if not outline.is_short(line) and outline.has_value(line)
        ]
        self._lines = lines or outline.body
        self.first_column = [line.at(outline.columns[0]) for line in self._lines]
        self.top = [self._lines[0].at(col) for col in outline.columns[1:]]
        self.word_count = sum(not outline.is_value(cell) for cell in self.first_column)

    def has_row_labels(self, header: Line) -> bool:
        """Say whether the first column holds labels, in a table that has a header."""
        corner, *headings = map(header.at, self._outline.columns)
        column, column_has_pairs = self.first_column, any(map(is_pair, self.first_column))
        # A column of payoffs would have a heading, and would not repeat the other headings.
        if corner == "" or names_in(headings) == names_in(column):
            return True
        # A table that labels its columns is likely to label its rows, so a tie is enough here.
        if 2 * self.word_count >= len(column):
            return True
        # Payoffs are all pairs or all single, so single numbers beside pairs are labels.
        if all(map(is_pair, self.top)) and not column_has_pairs:
            return True
        # The matrix may be square only if this column is payoffs. That counts as evidence unless
        # the column runs like 1, 2, 3, and even then if the matrix must be square.
        is_square_unlabelled = len(column) == len(headings) + 1 and (
            self._must_be_square or not _counts_up(column)
        )
        has_repeats = len(set(column)) < len(column)
        # Labels do not repeat and are seldom pairs. A few words among numbers are likely typos.
        if is_square_unlabelled or self.word_count or column_has_pairs or has_repeats:
            return False
        raise InputError(
            f"{self._outline.grid.prefix}the numbers under {quoted(corner)} could be labels or "
            f"payoffs. {_HINT}"
        )

    def refuse_a_bare_header(self) -> None:
        """Refuse a first line of numbers that may be a header with no corner cell.

        pandas writes 0, 1, 2, ... above a matrix, even without its index. So 0,1 / 5,6 / 7,8 could
        be a 3x2 matrix, or a square one under such a header.
        """
        first_line = [self.first_column[0], *self.top]
        width = len(first_line)
        is_square_below = len(self.first_column) == width + 1
        is_like_pandas = is_square_below and first_line == list(map(str, range(width)))
        if is_like_pandas or self._has_pairs_only_below:
            raise self._doubt()

    def starts_with_a_header(self) -> bool:
        """Say whether a first line of a word and numbers is a header, and not a strategy's row."""
        corner, *under_corner = self.first_column
        top = self.top
        if not under_corner:  # A lone line must hold the payoffs.
            return False
        # If the word were a row's label, the next rows would have words for labels too.
        numbers_below = all(map(self._outline.is_value, under_corner[:2]))
        # As a header, the line would repeat the row labels, or leave the square that is required.
        fits_as_header = names_in(top) == names_in(under_corner) or (
            self._must_be_square and len(under_corner) == len(top)
        )
        names_both_players = "\\" in str(corner)  # It is written like Ann\Bob.
        if fits_as_header or numbers_below or names_both_players:
            self._outline.notes.append(f"Read {self._place} and the first column as labels.")
            return True
        # One single number above pairs could be a typo, but a whole line of them is labels.
        if self._has_pairs_only_below and len(top) > 1:
            return True
        # A line like U,1,2,3 looks like a header. It passes for payoffs only if they make a square.
        if _counts_up(top) and len(self.first_column) != len(top):
            raise self._doubt()
        return False

    @property
    def starts_with_a_faulty_number(self) -> bool:
        """Say whether the corner is its column's only word, and looks like a faulty payoff."""
        corner = str(self.first_column[0]).lower().lstrip("+-")
        return self.word_count == 1 and (
            corner in NOT_NUMBERS or bool(_FAULTY_NUMBER.match(corner))
        )

    @property
    def _has_pairs_only_below(self) -> bool:
        """Say whether the second line ends in a pair, although `top` has none.

        Payoffs are all pairs or all single, so this suggests that `top` is labels.
        """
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
    """Say whether the cells are three or more numbers that rise in equal steps, as labels do.

    Any two numbers have equal steps, so two show nothing. The steps are rounded, since those of
    0.1, 0.2, 0.3 differ as floats.
    """
    try:
        steps = {round(after - before, 9) for before, after in pairwise(map(float, cells))}
    except (TypeError, ValueError, OverflowError):
        return False
    return len(cells) > 2 and len(steps) == 1 and steps.pop() > 0
