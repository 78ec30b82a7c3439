"""These classes hold a table of results and its cells, before they are put into any format.

Numbers stay numbers until then, so that each format can round them or set them in its own way. For
example, the cell "Hawk: 1/3, Dove: 2/3" is held as a `Phrase` of four parts:

>>> from fractions import Fraction
>>> from gamelcp.reporting.table import mixture
>>> mixture(["Hawk", "Dove"], [Fraction(1, 3), Fraction(2, 3)]).parts
('Hawk: ', Fraction(1, 3), ', Dove: ', Fraction(2, 3))
"""

from collections.abc import Hashable, Iterable, Sequence, Sized
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.numbers import to_float
from gamelcp.errors import label_texts

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Marked:
    """This number is to be highlighted, as a best reply's payoff is."""

    value: Fraction


@dataclass(frozen=True)
class Math:
    """This holds a formula both as plain text and as LaTeX for mathematics mode."""

    text: str
    latex: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Phrase:
    """A phrase is a cell made of text and numbers, each of which is formatted in its own way."""

    parts: tuple[str | Fraction | Marked | Math, ...]


@dataclass(frozen=True)
class Mixture(Phrase):
    """This is a mixed strategy. `labels` has every strategy, and `shares` those that are played."""

    labels: Sequence[str] = field(compare=False)
    shares: dict[str, Fraction | Math] = field(compare=False)


@dataclass(frozen=True)
class Numbers(Phrase):
    """This phrase shows a tuple of `values`, such as the players' payoffs."""

    values: Sequence[Fraction | Marked | Math] = field(compare=False)


@dataclass(frozen=True)
class Table:
    """A table's cells are text, numbers, booleans, None or `Phrase`s. Its `rows` may be lazy.

    The first `keys` columns name a row. `is_lossless` marks a table of a game's payoffs, which may
    be read back in, so more effort is made not to round its numbers.
    """

    columns: Sequence[Hashable]
    rows: Iterable[Sequence[Any]]
    title: str | Phrase = ""
    notes: Iterable[str | Phrase] = ()
    keys: int = 1
    is_lossless: bool = False

    @property
    def is_warning(self) -> bool:
        """Say whether the title warns of an incomplete answer, so must be shown."""
        return isinstance(self.title, str) and self.title.startswith("INCOMPLETE")

    def head(self, count: int) -> "Table":
        """Keep the first `count` rows, with a note if there were more."""
        # One row more than is kept shows whether there were more, without making all of them.
        rows = list(islice(self.rows, count + 1))
        total = f", of {len(self.rows):,}" if isinstance(self.rows, Sized) else ""
        more = [f"Only the first {count} rows are shown{total}."] if len(rows) > count else []
        return replace(self, rows=rows[:count], notes=[*more, *self.notes])

    def without(self, column: Hashable) -> "Table":
        """Return the table with one column left out."""
        index = self.columns.index(column)
        rows = ([*row[:index], *row[index + 1 :]] for row in self.rows)
        return replace(self, columns=[*self.columns[:index], *self.columns[index + 1 :]], rows=rows)

    def to_frame(self, exact: bool = False) -> "pd.DataFrame":
        """Return the rows as a DataFrame. Fractions become floats, unless `exact` is set."""
        import pandas as pd

        rows = [
            [cell if exact or type(cell) is not Fraction else to_float(cell) for cell in row]
            for row in self.rows
        ]
        return pd.DataFrame(rows, columns=pd.Index(list(self.columns), tupleize_cols=False))


def distinct_texts(labels: Sequence[Hashable]) -> list[str]:
    """Return the labels as text. If any, like 1 and "1", print alike, all are as Python's."""
    texts = label_texts(labels)
    return texts if len(set(texts)) == len(texts) else list(map(repr, labels))


def mixture(labels: Sequence[Hashable], shares: Sequence[Fraction | Math]) -> Mixture:
    """Put a mixed strategy in words: "Hawk: 1/3, Dove: 2/3", or the label alone if it is pure."""
    texts = distinct_texts(labels)
    played = {text: share for text, share in zip(texts, shares, strict=True) if share}
    parts: list[str | Fraction | Math] = []
    for text, share in played.items():
        if share == 1:
            return Mixture((text,), texts, played)
        separator = ", " if parts else ""
        parts += [f"{separator}{text}: ", share]
    return Mixture(tuple(parts), texts, played)


def tuple_of(values: Iterable[Fraction | Marked | Math], brackets: str = "()") -> Numbers:
    """Return a phrase such as "(3, 2)". `brackets` is an opening and a closing one, or is empty."""
    values = list(values)
    parts: list[str | Fraction | Marked | Math] = []
    for value in values:
        if parts:
            parts.append(", ")
        parts.append(value)
    return Numbers((brackets[:1], *parts, brackets[1:]), values)
