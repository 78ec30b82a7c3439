"""The base of every model and result: it prints as a table."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar, overload

from gamelcp.reporting import render
from gamelcp.reporting.table import Table

# As many as pandas prints in full.
SHOWN_ROWS = 60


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
    """Anything that prints as a table, in a terminal, in Jupyter, in Markdown or in LaTeX."""

    @abstractmethod
    def to_table(self) -> Table:
        """What is printed, before it is put into any format."""

    def _preview(self) -> Table:
        return self.to_table().head(SHOWN_ROWS)

    def __repr__(self) -> str:
        return render.to_text(self._preview())

    def _repr_html_(self) -> str:
        return render.to_html(self._preview())

    def to_markdown(self) -> str:
        """The whole table in Markdown.

        >>> print(SymmetricGame([[1]], strategies=["A"]).to_markdown().splitlines()[-1])
        | A | 1 |
        """
        return render.to_markdown(self.to_table())

    def to_latex(self) -> str:
        r"""The whole table as a LaTeX `tabular`. It needs the booktabs package.

        >>> print(SymmetricGame([[-1]], strategies=["A"]).to_latex().splitlines()[4])
        A & $-1$ \\
        """
        return render.to_latex(self.to_table())
