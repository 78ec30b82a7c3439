"""What a table's cell says: one payoff or a pair, and what its commas mean."""

import datetime
import re
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.floats import number_in_file
from gamelcp.arithmetic.numbers import plain_signs
from gamelcp.errors import InputError, quoted

DATE_ORDERS = ("month/day", "day/month")

# A best reply is often starred.
_STAR = r"\*(?=\s*+(?:[,;)\]]|$))"
_ITEM = (
    r"(?<![0-9])[-+$€£¥\s]*+[.,]?[0-9][0-9.,\xa0\u202f]*+"
    r"(?:[eE][-+]?[0-9]++)?(?:\s*+/\s*+[-+]?[0-9.]++)?[%$€£¥\s]*+"
    rf"(?:{_STAR})?"
)
_PAYOFF = re.compile(rf"[(\[]?(?:{_ITEM}[,;]?)++[)\]]?")
_SPACED = re.compile(
    r"(?<=[-+/])\s+|\s+(?=[/%])|\s*[$€£¥]|(?<=[0-9])[\xa0\u202f](?=[0-9]{3}(?![0-9]))"
)
_DECIMAL_COMMA = re.compile(
    r"[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:\.[0-9]{3})+),[0-9]+(?:[eE][-+]?[0-9]+)?%?"
)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+(?:[{other}][0-9]*)?%?")
    for mark, other in (",.", ".,")
}
_FORMULA = re.compile(
    r"(?=.*[A-Za-z])(?=.*(?:[*^]|/\s*[0-9(]|\w[-+][A-Za-z]))[-+*/^(),;.\w\s]{,500}"
)
_MIXED_NUMBER = re.compile(r"-?[1-9][0-9]* +[0-9]+/[0-9]+")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(r"([0-9]{1,2})[-. ]+([a-z]{3})|([a-z]{3})[-. ]+([0-9]{1,2})")
_FULL_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")


class Comma(Enum):
    PAIR = "a pair of payoffs"
    DECIMAL = "one number with a decimal comma"
    THOUSANDS = "one number with a thousands separator"


class MonthOfYear(datetime.datetime):
    """A date that a workbook shows with no day, as it does when 3/40 is typed."""


class Ambiguous(InputError):
    """A cell with two readings. `text` is the cell, for the caller to locate."""

    def __init__(self, text: str, message: str) -> None:
        super().__init__(message)
        self.text = text


@dataclass(frozen=True)
class Hints:
    """What is known about commas before the cells are read.

    `pairs` is True if cells must hold pairs, False if they should not, None if they may.
    `delimiter` is None for a workbook.
    """

    decimal: str | None
    pairs: bool | None
    delimiter: str | None

    @property
    def points_are_plain(self) -> bool:
        """Whether text such as 1.234 has only one reading."""
        return self.delimiter not in (";", None) and self.decimal != ","

    @property
    def commas_are_plain(self) -> bool:
        """Those who write comma-separated files, or text in workbooks, use decimal points."""
        return self.delimiter in (",", None)


def is_payoff(cell: Any) -> bool:
    """Whether a cell looks like one or more numbers, under any reading."""
    if not isinstance(cell, str):
        return not isinstance(cell, bool)
    return _PAYOFF.fullmatch(plain_signs(cell)) is not None or _month_and_day(cell) is not None


def parts_of(text: str) -> list[str]:
    """Split at what is surely a pair's separator. A bare comma is left for `comma_reading`."""
    if text.isascii() and text.replace(".", "").lstrip("-").isdigit():
        return [text]
    text = re.sub(_STAR, "", plain_signs(text))
    text = _SPACED.sub("", re.sub(r"\s{2,}", " ", text)).strip()
    bracketed = text[:1] + text[-1:] in ("()", "[]")
    inner = text[1:-1].strip() if bracketed else text
    for separator in (r"\s*;\s*", r"\s*,\s+|\s+,\s*", r"\s+", *([","] if bracketed else [])):
        if len(parts := re.split(separator, inner)) > 1:
            return parts
    return [text]


def is_pair(cell: Any) -> bool:
    """Whether a cell could hold two payoffs."""
    return isinstance(cell, str) and is_payoff(cell) and len(_split_pair(parts_of(cell))) == 2


def _split_pair(parts: list[str]) -> list[str]:
    return parts[0].split(",") if len(parts) == 1 else parts


def comma_reading(cells: Collection[Any], hints: Hints) -> Comma:
    """The one reading that fits all of a table's distinct cells, given in order."""
    if hints.decimal == ",":
        return Comma.DECIMAL
    split = {cell: parts_of(cell) for cell in cells if isinstance(cell, str) and "," in cell}
    doubtful = [cell for cell, parts in split.items() if "," in "".join(parts) and is_payoff(cell)]
    if not doubtful:
        _refuse_other_doubts([cell for cell in cells if isinstance(cell, str)], hints)
        return Comma.PAIR
    numbers = [part for cell in doubtful for part in split[cell] if "," in part]
    readings = [Comma.PAIR] if hints.pairs is not False and all(map(_is_plain_pair, cells)) else []
    if readings and hints.pairs:
        return Comma.PAIR
    if (
        not hints.decimal
        and not (readings and (hints.commas_are_plain or _has_explicit_pair(cells)))
        and all(map(_DECIMAL_COMMA.fullmatch, numbers))
    ):
        readings.append(Comma.DECIMAL)
    if all(map(_GROUPED[","].fullmatch, numbers)):
        readings.append(Comma.THOUSANDS)
    if readings == [Comma.DECIMAL] and _may_be_broken_pairs(cells, doubtful, hints):
        if hints.pairs is not False and not all(map(is_pair, cells)):
            return Comma.PAIR  # Its error names the cell that is not a pair.
        readings.insert(0, Comma.PAIR)
    if len(readings) > 1:
        raise Ambiguous(
            doubtful[0],
            f"{quoted(doubtful[0])} could be {' or '.join(reading.value for reading in readings)}. "
            "Give decimal=',' if commas are decimal marks, or decimal='.' if not (--decimal)"
            + (
                ", and kind= to say whether cells hold pairs"
                if Comma.THOUSANDS in readings and Comma.PAIR in readings
                else ""
            ),
        )
    return readings[0] if readings else Comma.PAIR


def _refuse_other_doubts(texts: list[str], hints: Hints) -> None:
    dotted = (
        [text for text in texts if "." in text]
        if hints.delimiter == ";" and not hints.decimal
        else []
    )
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
    return [] if comma is Comma.PAIR or decimal else [f"Read a cell with a comma as {comma.value}."]


def _has_explicit_pair(cells: Collection[Any]) -> bool:
    return any(is_payoff(cell) and len(parts_of(cell)) == 2 for cell in cells)


def _is_plain_pair(cell: Any) -> bool:
    if not isinstance(cell, str) or not is_payoff(cell):
        return isinstance(cell, str)  # A faulty cell is reported whatever the reading.
    parts = _split_pair(parts_of(cell))
    return len(parts) == 2 and "," not in "".join(parts) and not re.match("0[0-9]", parts[1])


def _may_be_broken_pairs(cells: Collection[Any], doubtful: list[str], hints: Hints) -> bool:
    """Whether decimal commas fit only because a table of pairs has a payoff missing."""
    if any(len(parts_of(cell)) > 1 for cell in doubtful):
        return False
    if hints.commas_are_plain or hints.pairs:
        return 2 * len(doubtful) > len(cells)
    return hints.pairs is None and len(doubtful) == len(cells) - 1 >= 8


def payoffs_in(cell: Any, comma: Comma, floats: str, dates: str | None) -> list[Any]:
    """A cell's one or two numbers. Floats are left for the float rule."""
    if isinstance(cell, (int, float)) and not isinstance(cell, bool):
        return [cell]
    if cell == "":
        raise InputError("the payoff is missing")
    if (date := _month_and_day(cell)) and (isinstance(cell, MonthOfYear) or date[1] > 31):
        year = cell.year % 100 if isinstance(cell, MonthOfYear) else date[1]
        raise InputError(
            f"{quoted(str(cell))} is a date. If a spreadsheet made it from the fraction "
            f"{date[0]}/{year}, retype it as ={date[0]}/{year}"
        )
    if date or _FULL_DATE.fullmatch(str(cell)):
        if date and dates:
            return [Fraction(*date[:: 1 if dates == "month/day" else -1])]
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
    if len(parts) > 2 or (
        len(parts) == 2 and (not is_payoff(cell) or re.match("0[0-9]", parts[1]))
    ):
        raise InputError(f"{quoted(cell)} is not a number or a pair of numbers")
    return [number_in_file(part, floats) for part in parts]


def _plain(number: str, comma: Comma) -> str:
    if comma is Comma.THOUSANDS:
        return number.replace(",", "")
    return (number.replace(".", "") if _GROUPED["."].fullmatch(number) else number).replace(
        ",", "."
    )


def _month_and_day(cell: Any) -> tuple[int, int] | None:
    if isinstance(cell, datetime.date):
        return cell.month, cell.day
    found = _DATE.fullmatch(cell.lower()) if isinstance(cell, str) and len(cell) < 9 else None
    if (
        not found
        or (month := found[2] or found[3]) not in _MONTHS
        or not (day := int(found[1] or found[4]))
    ):
        return None
    return _MONTHS.index(month) + 1, day
