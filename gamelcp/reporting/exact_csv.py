"""A `Table` as CSV, with exact numbers, and no text that a spreadsheet would run."""

import csv
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from types import SimpleNamespace
from typing import Any

from gamelcp.arithmetic.numbers import exact_text, is_number_text
from gamelcp.reporting.table import Phrase, Table

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def defused(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) and not is_number_text(text) else text


def undefused(text: str) -> str:
    return text[1:] if text.startswith("'") and defused(text[1:]) == text else text


def exact_cell(value: Any) -> str:
    if isinstance(value, Phrase):
        return defused("".join(p if isinstance(p, str) else exact_cell(p) for p in value.parts))
    if isinstance(value, (int, Fraction)) and not isinstance(value, bool):
        return exact_text(value)
    return "" if value is None else defused(str(value))


def csv_text(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    lines: list[str] = []
    # With both characters in the terminator, the writer quotes either inside a cell.
    target = SimpleNamespace(write=lambda line: lines.append(line[:-2]))
    writer = csv.writer(target, delimiter=delimiter, lineterminator="\r\n")
    # Most cells of a long table repeat. The cache tells True from 1 and 1.0.
    text_of = lru_cache(maxsize=1 << 12, typed=True)(exact_cell)
    writer.writerows(map(text_of, row) for row in rows)
    return "\n".join(lines)


def to_csv(table: Table) -> str:
    """Exact numbers, and no title or notes."""
    return csv_text([[str(column) for column in table.columns], *table.rows])
