"""`Report` is the base of every model and result, and lets each one print as a table.

A model is a game or a problem that a user builds, and a result is the answer to a question about
it. A subclass writes only `to_table`, which gives columns, rows, a title and notes. Every format
follows from that. `Listing` is a second base class, for the results that can also be indexed and
looped over, as a tuple of their items can.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import TypeVar, overload

from gamelcp.reporting import latex, render
from gamelcp.reporting.table import Table

# A preview shows this many rows, which is as many as pandas prints in full.
SHOWN_ROWS = 60


Item = TypeVar("Item", covariant=True)


class Listing(Sequence[Item]):
    """A listing is a read-only sequence over the tuple that a subclass gives as `_items`."""

    @property
    @abstractmethod
    def _items(self) -> tuple[Item, ...]: ...

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Item, ...]: ...
    def __getitem__(self, index: int | slice) -> Item | tuple[Item, ...]:
        return self._items[index]

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)


class Report(ABC):
    """A report prints as a table: in a terminal, in Jupyter, in Markdown or in LaTeX."""

    @abstractmethod
    def to_table(self) -> Table:
        """Return what is printed, before it is put into any format."""

    def _preview(self) -> Table:
        """Return the part of the table that a terminal or a notebook shows."""
        return self.to_table().head(SHOWN_ROWS)

    def __repr__(self) -> str:
        return render.to_text(self._preview(), is_cut=True)

    def _repr_html_(self) -> str:
        return render.to_html(self._preview())

    def to_text(self, *, digits: int | None = None, layout: str = "auto") -> str:
        """Return the whole table as plain text. `digits` and `layout` are as in `to_latex`.

        >>> print(gl.SymmetricGame([["1/3"]], strategies=["A"]).to_text(digits=2).splitlines()[-1])
        A  0.33
        """
        return render.to_text(self.to_table(), digits, layout)

    def to_markdown(self, *, digits: int | None = None, layout: str = "auto") -> str:
        """Return the whole table in Markdown. `digits` and `layout` are as in `to_latex`.

        >>> print(gl.SymmetricGame([[1]], strategies=["A"]).to_markdown().splitlines()[-1])
        | A | 1 |
        """
        return render.to_markdown(self.to_table(), digits, layout)

    def to_latex(
        self,
        *,
        digits: int | None = None,
        caption: str | None = None,
        label: str | None = None,
        notes: bool | str | Sequence[str] = True,
        layout: str = "auto",
    ) -> str:
        r"""Return the whole table in LaTeX. It needs booktabs, and longtable if it is over a page.

        Args:
            digits: Round to this many decimal places. By default short fractions stay exact.
            caption, label: With either, the `tabular` goes inside a `table`.
            notes: False for none, or your own text, or a list of it, in place of the table's.
            layout: "wide" gives each mix a line, and "long" gives each strategy a row. "auto" is
                "long" where mixes are too wide for a line.

        >>> print(gl.SymmetricGame([[-1]], strategies=["A"]).to_latex().splitlines()[4])
        A & $-1$ \\
        """
        return latex.to_latex(self.to_table(), digits, layout, caption, label, notes)
