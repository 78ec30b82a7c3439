"""Write a `Table` as CSV, with exact numbers, and no text that a spreadsheet would run.

A spreadsheet runs a cell that starts with =, +, - or @ as a formula, and labels come from users'
files. An apostrophe in front makes such a cell plain text. Numbers are left alone:

>>> from gamelcp.reporting.exact_csv import defused
>>> [defused(text) for text in ["=A1", "-1/3", "Hawk", "'=A1"]]
["'=A1", '-1/3', 'Hawk', "''=A1"]

The last gets a second apostrophe so that `undefused`, which removes one, gives back the original.
This always works, since the test for a formula looks past leading apostrophes: whatever could be
mistaken for defused text is itself defused.
"""

import csv
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from types import SimpleNamespace

from gamelcp.arithmetic.numbers import exact_text, is_number_text
from gamelcp.reporting.table import Phrase, Table

# After any apostrophes, this matches a formula's first sign, or else a tab or a carriage return.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def defused(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) and not is_number_text(text) else text


def undefused(text: str) -> str:
    """Remove the apostrophe that `defused` added, if there is one."""
    return text[1:] if text.startswith("'") and defused(text[1:]) == text else text


def exact_cell(value: object) -> str:
    """Return a cell as text, with its numbers in full and with nothing that would run."""
    if isinstance(value, Phrase):
        return defused(
            "".join(part if isinstance(part, str) else exact_cell(part) for part in value.parts)
        )
    if isinstance(value, (int, Fraction)) and not isinstance(value, bool):
        return exact_text(value)
    return "" if value is None else defused(str(value))


def csv_text(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """Return rows of cells as CSV, with no line break after the last."""
    lines: list[str] = []
    # The writer quotes a cell that holds any character of its line ending. Ending lines in CR LF
    # makes it quote both. This stand-in for a file then cuts those two from the end of each line.
    target = SimpleNamespace(write=lambda line: lines.append(line[:-2]))
    writer = csv.writer(target, delimiter=delimiter, lineterminator="\r\n")
    # Most cells of a long table repeat. The cache tells True from 1 and 1.0.
    text_of = lru_cache(maxsize=1 << 12, typed=True)(exact_cell)
    writer.writerows(map(text_of, row) for row in rows)
    return "\n".join(lines)


def to_csv(table: Table) -> str:
    """Return the header and the rows, without the title or the notes."""
    return csv_text([[str(column) for column in table.columns], *table.rows])
