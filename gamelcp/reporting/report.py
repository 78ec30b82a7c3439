"""The base of every model and result: it prints as a table."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar, overload

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import readable_text
from gamelcp.errors import counted
from gamelcp.reporting import render
from gamelcp.reporting.table import Table

SHOWN_ROWS = 60
SHOWN_STRATEGIES = 16


Item = TypeVar("Item")


class Listing(Sequence[Item]):
    """A read-only sequence over `_items`."""

    @property
    @abstractmethod
    def _items(self) -> tuple[Item, ...]: ...

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Item, ...]: ...
    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)


class Report(ABC):
    @abstractmethod
    def _table(self) -> Table: ...

    def _preview(self) -> Table:
        return self._table().head(SHOWN_ROWS)

    def __repr__(self) -> str:
        return render.to_text(self._preview())

    def _repr_html_(self) -> str:
        return render.to_html(self._preview())

    def to_markdown(self) -> str:
        """The whole table in Markdown.

        >>> print(SymmetricGame([[1]], strategies=["A"]).to_markdown().splitlines()[-1])
        | A | 1 |
        """
        return render.to_markdown(self._table())

    def to_latex(self) -> str:
        r"""The whole table as a LaTeX `tabular`. It needs the booktabs package.

        >>> print(SymmetricGame([[-1]], strategies=["A"]).to_latex().splitlines()[4])
        A & $-1$ \\
        """
        return render.to_latex(self._table())


@dataclass(frozen=True)
class Adjustment:
    """A float that was read as a simpler number than it prints as.

    >>> SymmetricGame([[0.1 + 0.2]]).adjustments
    (Adjustment(matrix='A', row=0, col=0, given=0.30000000000000004, used=Fraction(3, 10)),)
    """

    matrix: str
    row: Hashable
    col: Hashable
    given: float
    used: Fraction


def adjustments_of(
    name: str, matrix: Matrix, rows: Sequence[Hashable], cols: Sequence[Hashable]
) -> tuple[Adjustment, ...]:
    return tuple(
        Adjustment(name, rows[c.row], cols[c.col], c.given, c.used) for c in matrix.changes
    )


class Model(Report):
    """An immutable problem. It prints the top left corner of its numbers."""

    # How a file was read, where that took a decision.
    _reading: tuple[str, ...] = ()

    @property
    @abstractmethod
    def adjustments(self) -> tuple[Adjustment, ...]: ...

    @property
    @abstractmethod
    def _shape(self) -> tuple[int, int]: ...

    @abstractmethod
    def _corner(self, rows: range, cols: range) -> Table: ...

    def _set(self, **fields: object) -> None:
        """Fill in the fields of a frozen model, while it is being made."""
        vars(self).update(fields)

    @property
    def _input_notes(self) -> "InputNotes":
        return InputNotes(self)

    def _table(self, most: int | None = None) -> Table:
        rows, cols = (range(count)[:most] for count in self._shape)
        table = self._corner(rows, cols)
        cut = (len(rows), len(cols)) != self._shape
        shown = [f"Only the first {most} rows and columns are shown."] if cut else []
        return replace(table, notes=[*shown, *table.notes, *self._reading, *self._input_notes])

    def _preview(self) -> Table:
        return self._table(SHOWN_STRATEGIES)


@dataclass(frozen=True)
class InputNotes:
    """The line about a model's adjustments, which is worked out only if it is printed."""

    model: Model

    def __iter__(self) -> Iterator[str]:
        return adjustment_notes(self.model.adjustments)


def adjustment_notes(found: Sequence[Adjustment]) -> Iterator[str]:
    if found:
        yield (
            f"Round-off was removed from {counted(len(found), 'number')}, such as "
            f"{found[0].given!r} -> {readable_text(found[0].used)} (see adjustments)."
        )
