"""A table of results, before it is put into any format."""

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
class Mixture(Phrase):
    """A mixed strategy. `labels` has every strategy's text, and `shares` those that are played."""

    labels: Sequence[str] = field(compare=False)
    shares: dict[str, Fraction | Math] = field(compare=False)


@dataclass(frozen=True)
class Numbers(Phrase):
    """A tuple, such as the players' payoffs."""

    values: Sequence[Fraction | Marked | Math] = field(compare=False)


@dataclass(frozen=True)
class Table:
    """Cells are text, numbers, booleans, None or `Phrase`s. `rows` may be lazy.

    The first `keys` columns name a row. `is_lossless` marks a model, which may be read back.
    """

    columns: Sequence[Hashable]
    rows: Iterable[Sequence[Any]]
    title: str | Phrase = ""
    notes: Iterable[str | Phrase] = ()
    keys: int = 1
    is_lossless: bool = False

    @property
    def is_warning(self) -> bool:
        """Whether the title says that the answer is not proved, so must not be left out."""
        return isinstance(self.title, str) and self.title.startswith(("INCOMPLETE", "NOT PROVED"))

    def head(self, count: int) -> "Table":
        rows = list(islice(self.rows, count + 1))
        total = f", of {len(self.rows):,}" if isinstance(self.rows, Sized) else ""
        more = [f"Only the first {count} rows are shown{total}."] if len(rows) > count else []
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


def mixture(labels: Sequence[Hashable], shares: Sequence[Fraction | Math]) -> Mixture:
    """A mixed strategy in words: "Hawk: 1/3, Dove: 2/3", or the label alone if it is pure."""
    texts = label_texts(labels)
    if len(set(texts)) < len(texts):
        texts = list(map(repr, labels))
    played = {text: share for text, share in zip(texts, shares, strict=True) if share}
    parts: list[str | Fraction | Math] = []
    for text, share in played.items():
        if share == 1:
            return Mixture((text,), texts, played)
        parts += [f"{', ' if parts else ''}{text}: ", share]
    return Mixture(tuple(parts), texts, played)


def tuple_of(values: Iterable[Fraction | Marked | Math], brackets: str = "()") -> Numbers:
    values = list(values)
    parts: list[Any] = [part for value in values for part in (", ", value)]
    return Numbers((brackets[:1], *parts[1:], brackets[1:]), values)
