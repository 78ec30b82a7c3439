"""Read a table's cell as one payoff or a pair, and decide what the table's commas mean.

A comma can part a pair of payoffs, mark decimals, or group thousands. One cell seldom shows which,
so `comma_reading` tries each reading on the whole table, and refuses it if more than one fits. This
rests on a table using its commas in one way throughout, so that a single cell can rule a reading
out. There is one preference: pairs win over decimal commas if the file is comma-separated or a
workbook, or if some cell is surely a pair.

For example, in a file whose cells are separated by semicolons:

    "1,5"    "2,25"   "3"     has decimal commas, since "3" is no pair and "1,5" has no thousands
    "3,0"    "(1, 1)"         has pairs, since one cell plainly is a pair
    "1,500"  "2"              is refused, since the first cell could be 1.5 or 1500

`payoffs_in` then reads each cell in the way that was chosen.

A *pair* is the two players' payoffs in one cell. In the patterns, *+ and ++ match as * and + do but
never give characters back, so that a long faulty cell fails quickly. `Hints` calls points or commas
*plain* if they can be expected to have their English use, in which only the point marks decimals.
"""

import datetime
import re
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.floats import number_in_file
from gamelcp.arithmetic.numbers import Exact, plain_signs
from gamelcp.errors import InputError, quoted

DATE_ORDERS = ("month/day", "day/month")

# A cell is text, which is "" if it is empty. In a workbook it can also be a number or a date.
Cell = Any

# A best reply is often starred, as in (3*, 2). This matches a star that ends a payoff.
_STAR = r"\*(?=\s*+(?:[,;)\]]|$))"
# This matches one number, loosely, with any currency, exponent, denominator, percent sign or star.
_ITEM = (
    r"(?<![0-9])[-+$€£¥\s]*+"  # Signs and currency come first.
    r"[.,]?[0-9][0-9.,\xa0\u202f]*+"  # The digits may have points, commas or non-breaking spaces.
    r"(?:[eE][-+]?[0-9]++)?"  # This is an exponent.
    r"(?:\s*+/\s*+[-+]?[0-9.]++)?"  # This is a denominator.
    r"[%$€£¥\s]*+"
    rf"(?:{_STAR})?"
)
# This matches one or more such numbers, perhaps in brackets.
_PAYOFF = re.compile(rf"[(\[]?(?:{_ITEM}[,;]?)++[)\]]?")
# These can be dropped: currency signs, and spaces inside a number, as in "- 1 / 2".
_SPACED = re.compile(
    r"(?<=[-+/])\s+|\s+(?=[/%])"  # These spaces follow a sign or slash, or precede a slash or %.
    r"|\s*[$€£¥]"
    r"|(?<=[0-9])[\xa0\u202f](?=[0-9]{3}(?![0-9]))"  # This non-breaking space groups thousands.
)
# This matches 1,5 and 1.234,5.
_DECIMAL_COMMA = re.compile(
    r"[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:\.[0-9]{3})+),[0-9]+(?:[eE][-+]?[0-9]+)?%?"
)
# Each pattern matches a number whose thousands are grouped by that mark, such as 1,234.5 for ",".
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+(?:[{other}][0-9]*)?%?")
    for mark, other in (",.", ".,")
}
# This matches a formula such as (V-C)/2. It serves only to choose an error message.
_FORMULA = re.compile(
    r"(?=.*[A-Za-z])"  # It has a letter.
    r"(?=.*(?:[*^]|/\s*[0-9(]|\w[-+][A-Za-z]))"  # It has an operation, as in a*b, a/2 or a-b.
    r"[-+*/^(),;.\w\s]{,500}"  # It is short, and has only the characters of arithmetic.
)
# This matches 1 1/2, which could also be the pair of 1 and 1/2.
_MIXED_NUMBER = re.compile(r"-?[1-9][0-9]* +[0-9]+/[0-9]+")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# A spreadsheet takes the fraction 1/2 for a date, and may save it as 2-Jan or Jan-02.
_DATE = re.compile(r"([0-9]{1,2})[-. ]+([a-z]{3})|([a-z]{3})[-. ]+([0-9]{1,2})")
# This matches a date with its year, such as 2024-01-02 or 1/2/24.
_FULL_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")


class Comma(Enum):
    """A cell with a comma can be read in these ways. The values are used in messages."""

    PAIR = "a pair of payoffs"
    DECIMAL = "one number with a decimal comma"
    THOUSANDS = "one number with a thousands separator"


class MonthOfYear(datetime.datetime):
    """A workbook shows this date with no day, as it does when 3/40 is typed."""


class Ambiguous(InputError):
    """A cell has more than one reading. `text` is the cell, for the caller to locate."""

    def __init__(self, text: str, message: str) -> None:
        super().__init__(message)
        self.text = text


@dataclass(frozen=True)
class Hints:
    """This is what is known about commas before the cells are read.

    `decimal` is the decimal mark, if the user gave one. `pairs` is True if cells must hold pairs,
    False if they should not, and None if they may. `delimiter` is None for a workbook.
    """

    decimal: str | None
    pairs: bool | None
    delimiter: str | None

    @property
    def points_are_plain(self) -> bool:
        """Say whether the point in text such as 1.234 can only be a decimal mark.

        Semicolon files are usual where 1.234 means 1234, and a workbook may come from there too.
        """
        return self.delimiter not in (";", None) and self.decimal != ","

    @property
    def commas_are_plain(self) -> bool:
        """Say whether decimal commas are unlikely.

        Those who write comma-separated files, or text in workbooks, use decimal points.
        """
        return self.delimiter in (",", None)


def is_payoff(cell: object) -> bool:
    """Say whether a cell looks like one or more numbers, under any reading."""
    if not isinstance(cell, str):
        return not isinstance(cell, bool)
    return _PAYOFF.fullmatch(plain_signs(cell)) is not None or _month_and_day(cell) is not None


def parts_of(text: str) -> list[str]:
    """Split a cell at what surely separates payoffs, and drop stars and currency signs.

    So "(3,2)" and "3, 2" have two parts. But "3,2" has one, and is left for `comma_reading`.
    """
    # Most cells are one bare number, and need no patterns.
    if text.isascii() and text.replace(".", "").lstrip("-").isdigit():
        return [text]
    text = re.sub(_STAR, "", plain_signs(text))
    text = _SPACED.sub("", re.sub(r"\s{2,}", " ", text)).strip()
    # The surest separator is tried first: a semicolon, a comma beside a space, and then a space. A
    # bare comma counts only inside brackets.
    separators = [r"\s*;\s*", r"\s*,\s+|\s+,\s*", r"\s+"]
    inner = text
    if text[:1] + text[-1:] in ("()", "[]"):
        inner = text[1:-1].strip()
        separators.append(",")
    for separator in separators:
        parts = re.split(separator, inner)
        if len(parts) > 1:
            return parts
    return [text]


def is_pair(cell: object) -> bool:
    """Say whether a cell could hold two payoffs."""
    return isinstance(cell, str) and is_payoff(cell) and len(_split_pair(parts_of(cell))) == 2


def _split_pair(parts: list[str]) -> list[str]:
    """Split a cell at its bare commas, if `parts_of` has left it whole."""
    return parts[0].split(",") if len(parts) == 1 else parts


def comma_reading(cells: Collection[Cell], hints: Hints) -> Comma:
    """Return the one reading that fits all of a table's distinct cells, given in order.

    Raise `Ambiguous` if several fit. If none does, return PAIR, and a faulty cell is named later.
    """
    if hints.decimal == ",":
        return Comma.DECIMAL
    split = {cell: parts_of(cell) for cell in cells if isinstance(cell, str) and "," in cell}
    # A cell is doubtful if it has a comma that does not surely separate two payoffs.
    doubtful = [cell for cell, parts in split.items() if "," in "".join(parts) and is_payoff(cell)]
    if not doubtful:
        _refuse_other_doubts([cell for cell in cells if isinstance(cell, str)], hints)
        return Comma.PAIR
    pairs_fit = hints.pairs is not False and all(map(_is_plain_pair, cells))
    if pairs_fit and hints.pairs:
        return Comma.PAIR

    numbers = [part for cell in doubtful for part in split[cell] if "," in part]
    # Collect every reading that fits. Any decimal mark given here is a point, so commas are not.
    readings = [Comma.PAIR] if pairs_fit else []
    if not hints.decimal:
        pairs_are_likelier = pairs_fit and (hints.commas_are_plain or _has_explicit_pair(cells))
        if not pairs_are_likelier and all(map(_DECIMAL_COMMA.fullmatch, numbers)):
            readings.append(Comma.DECIMAL)
    if all(map(_GROUPED[","].fullmatch, numbers)):
        readings.append(Comma.THOUSANDS)
    # In "3,2" "0,1" "4" "1,1", only decimal commas fit, but the 4 may just have lost its partner.
    if readings == [Comma.DECIMAL] and _may_be_broken_pairs(cells, doubtful, hints):
        if hints.pairs is not False and not all(map(is_pair, cells)):
            return Comma.PAIR  # Its error names the cell that is not a pair.
        readings.insert(0, Comma.PAIR)

    if len(readings) > 1:
        message = (
            f"{quoted(doubtful[0])} could be {' or '.join(reading.value for reading in readings)}. "
            "Give decimal=',' if commas are decimal marks, or decimal='.' if not (--decimal)"
        )
        if Comma.THOUSANDS in readings and Comma.PAIR in readings:
            message += ", and kind= to say whether cells hold pairs"
        raise Ambiguous(doubtful[0], message)
    return readings[0] if readings else Comma.PAIR


def _refuse_other_doubts(texts: list[str], hints: Hints) -> None:
    """Refuse a table whose points could all group thousands, or whose cells all look like 1 1/2."""
    may_group_by_points = hints.delimiter == ";" and not hints.decimal
    dotted = [text for text in texts if "." in text] if may_group_by_points else []
    if dotted and all(_GROUPED["."].fullmatch(plain_signs(text)) for text in dotted):
        raise Ambiguous(
            dotted[0],
            f"the point in {quoted(dotted[0])} could be a decimal mark or a thousands separator. "
            "Give decimal='.' or decimal=',' (--decimal)",
        )
    if texts and not hints.pairs and all(map(_MIXED_NUMBER.fullmatch, texts)):
        raise Ambiguous(
            texts[0],
            f"{quoted(texts[0])} could be a pair or a mixed number. Give kind='bimatrix' (--kind) "
            "for pairs, or write numbers as in 3/2",
        )


def comma_notes(comma: Comma, decimal: str | None) -> list[str]:
    """Return a note for the user if commas were taken, unasked, to be part of a number."""
    if comma is Comma.PAIR or decimal:
        return []
    return [f"Read a cell with a comma as {comma.value}."]


def _has_explicit_pair(cells: Collection[Cell]) -> bool:
    """Say whether some cell is a pair under every reading, as "(3, 2)" is."""
    return any(is_payoff(cell) and len(parts_of(cell)) == 2 for cell in cells)


def _is_plain_pair(cell: object) -> bool:
    """Say whether a cell fits the reading as a pair. "1,05" does not, since 05 is no payoff."""
    if not isinstance(cell, str) or not is_payoff(cell):
        return isinstance(cell, str)  # A faulty cell is reported whatever the reading.
    parts = _split_pair(parts_of(cell))
    return len(parts) == 2 and "," not in "".join(parts) and not re.match("0[0-9]", parts[1])


def _may_be_broken_pairs(cells: Collection[Cell], doubtful: list[str], hints: Hints) -> bool:
    """Say whether decimal commas may fit only because a table of pairs has a payoff missing."""
    # In a cell such as "1,5; 2,5" something else parts the pair, so the commas cannot.
    if any(len(parts_of(cell)) > 1 for cell in doubtful):
        return False
    # Where pairs are expected or decimal commas are rare, a majority of cells is enough.
    if hints.commas_are_plain or hints.pairs:
        return 2 * len(doubtful) > len(cells)
    # Where decimal commas are common, suspect only a single exception among many cells. Eight is a
    # rule of thumb, which a 3x3 table can reach.
    return hints.pairs is None and len(doubtful) >= 8 and len(doubtful) == len(cells) - 1


def payoffs_in(cell: Cell, comma: Comma, floats: str, dates: str | None) -> list[Exact | float]:
    """Return a cell's one or two numbers. A float is made exact later, by the rule `floats`.

    `dates` is the order in which to read a date as the fraction that was typed. With no order
    given, a date is refused.
    """
    if isinstance(cell, (int, float)) and not isinstance(cell, bool):
        return [cell]
    if cell == "":
        raise InputError("the payoff is missing")
    if date := _month_and_day(cell):
        month, day = date
        if isinstance(cell, MonthOfYear) or day > 31:
            year = cell.year % 100 if isinstance(cell, MonthOfYear) else day
            raise InputError(
                f"{quoted(str(cell))} is a date. If a spreadsheet made it from the fraction "
                f"{month}/{year}, retype it as ={month}/{year}"
            )
        if dates:
            return [Fraction(month, day) if dates == "month/day" else Fraction(day, month)]
    if date or _FULL_DATE.fullmatch(str(cell)):
        remedy = "give dates='month/day' or 'day/month' (--dates), or " if date else ""
        raise InputError(
            f"{quoted(str(cell))} is a date. If a spreadsheet made it from a fraction such as 1/2, "
            f"{remedy}retype it as =1/2"
        )
    if str(cell).startswith("="):
        raise InputError(
            f"{quoted(cell)} is not a number: open a workbook's formulas in a spreadsheet and "
            "save it, so that they have values"
        )
    if _FORMULA.fullmatch(str(cell)):
        raise InputError(
            f"{quoted(cell)} is not a number. A table of formulas is for gamelcp sweep, with "
            "--grid to give its parameters"
        )
    parts = parts_of(str(cell))
    parts = _split_pair(parts) if comma is Comma.PAIR else [_plain(part, comma) for part in parts]
    # A second part with a leading zero, as in "1,05", is the tail of a decimal and no payoff.
    is_faulty_pair = len(parts) == 2 and (not is_payoff(cell) or re.match("0[0-9]", parts[1]))
    if len(parts) > 2 or is_faulty_pair:
        raise InputError(f"{quoted(cell)} is not a number or a pair of numbers")
    return [number_in_file(part, floats) for part in parts]


def _plain(number: str, comma: Comma) -> str:
    """Rewrite a number with a point as its decimal mark, and with no thousands separators."""
    if comma is Comma.THOUSANDS:
        return number.replace(",", "")
    if _GROUPED["."].fullmatch(number):
        number = number.replace(".", "")
    return number.replace(",", ".")


def _month_and_day(cell: object) -> tuple[int, int] | None:
    """Return the month and day of a date, or None. In text such as Mar-40 the "day" is a year."""
    if isinstance(cell, datetime.date):
        return cell.month, cell.day
    # Such a date is short, so longer text is not even tried.
    match = _DATE.fullmatch(cell.lower()) if isinstance(cell, str) and len(cell) < 9 else None
    if not match:
        return None
    # The pattern has the day before the month, or else the month before the day.
    month, day = match[2] or match[3], int(match[1] or match[4])
    if month not in _MONTHS or day == 0:
        return None
    return _MONTHS.index(month) + 1, day
