"""A table of results, before it is put into any format."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.numbers import to_float

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Marked:
    """A number to be highlighted, such as a best reply's payoff."""

    value: Fraction


@dataclass(frozen=True)
class Math:
    """A formula as plain text, and as LaTeX for mathematics mode."""

    text: str
    latex: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Phrase:
    """A cell made of text and numbers, each formatted in its own way."""

    parts: tuple[str | Fraction | Marked | Math, ...]


@dataclass(frozen=True)
class Table:
    """Cells are text, numbers, booleans, None or `Phrase`s. `rows` may be lazy."""

    columns: Sequence[Hashable]
    rows: Iterable[Sequence[Any]]
    title: str = ""
    notes: Iterable[str | Phrase] = ()

    def head(self, count: int) -> "Table":
        rows = list(islice(self.rows, count + 1))
        more = [f"Only the first {count} rows are shown."] if len(rows) > count else []
        return replace(self, rows=rows[:count], notes=[*more, *self.notes])

    def without(self, column: Hashable) -> "Table":
        at = self.columns.index(column)
        rows = ([*row[:at], *row[at + 1 :]] for row in self.rows)
        return replace(self, columns=[*self.columns[:at], *self.columns[at + 1 :]], rows=rows)

    def to_frame(self, exact: bool = False) -> "pd.DataFrame":
        import pandas as pd

        rows = [
            [cell if exact or type(cell) is not Fraction else to_float(cell) for cell in row]
            for row in self.rows
        ]
        return pd.DataFrame(rows, columns=pd.Index(list(self.columns), tupleize_cols=False))


def mixture(labels: Sequence[Hashable], shares: Sequence[Fraction | Math]) -> Phrase:
    """A mixed strategy in words: "Hawk 1/3, Dove 2/3", or the label alone if it is pure."""
    parts: list[str | Fraction | Math] = []
    for label, share in zip(labels, shares, strict=True):
        if share == 1:
            return Phrase((str(label),))
        if share:
            parts += [f"{', ' if parts else ''}{label}: ", share]
    return Phrase(tuple(parts))


def tuple_of(values: Iterable[Fraction | Marked | Math], brackets: str = "()") -> Phrase:
    parts: list[str | Fraction | Marked | Math] = []
    for value in values:
        parts += [", ", value]
    return Phrase((brackets[:1], *parts[1:], brackets[1:]))
