"""The set of a game's equilibria: its corners, convex sets and components."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from gamelcp.bimatrix.collecting import Findings
from gamelcp.bimatrix.columns import share_columns
from gamelcp.bimatrix.components import Component, E, components_of
from gamelcp.bimatrix.contest import Contest
from gamelcp.budget import Stop
from gamelcp.errors import InputError, counted, listing, quoted
from gamelcp.labelled.labels import Labels
from gamelcp.reporting import render
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.table import Table

if TYPE_CHECKING:
    import pandas as pd


_DESCRIBED = 12
_PERFECTION = "Perfection is about that corner alone, not the rest of its component."


def _dtype(column: Hashable) -> type:
    if column in ("is_ess", "is_strict", "is_perfect", "pareto_efficient"):
        return bool
    if column in ("verdict", "player", "strategy", "risk_dominant"):
        return object
    return int if column in ("equilibrium", "component", "index") else float


@dataclass(frozen=True, repr=False, eq=False)
class EquilibriumSet(Report, Listing[E]):
    """A game's extreme equilibria, each once: fewest strategies first, then by support.

    >>> found = Game([[3, 0], [0, 2]], [[2, 0], [0, 3]]).equilibria()
    >>> len(found), found.complete, found.best(by="col").payoffs
    (3, True, (Fraction(2, 1), Fraction(3, 1)))
    """

    _game: Contest
    _findings: Findings

    _exhaustive: ClassVar[bool] = True

    @property
    def complete(self) -> bool:
        """Whether the list is proved to be whole."""
        return self.stopped is None

    @property
    def stopped(self) -> Stop | None:
        """Why it is not."""
        return self._findings.stopped

    @property
    def removed(self) -> tuple[Labels, ...]:
        """For each side, the strictly dominated strategies that were removed before the search."""
        sides = zip(self._game._labels, map(set, self._findings.kept), strict=True)
        return tuple(
            tuple(name for i, name in enumerate(labels) if i not in kept) for labels, kept in sides
        )

    @cached_property
    def components(self) -> tuple[Component[E], ...]:
        """The connected components, in the order of their first equilibria."""
        return components_of(self._game, self._findings, self._exhaustive)

    @property
    def is_infinite(self) -> bool:
        """Whether some of these are the corners of a continuum of equilibria."""
        return len(self.components) < len(self)

    @property
    def pareto_efficient(self) -> tuple[E, ...]:
        """Those that no other here betters for one side without costing the other."""
        efficient, record = set(), None
        for values in sorted({equilibrium._values for equilibrium in self}, reverse=True):
            if record is None or values[-1] > record:
                efficient.add(values)
                record = values[-1]
        return tuple(equilibrium for equilibrium in self if equilibrium._values in efficient)

    def best(self, by: Hashable = "welfare") -> E:
        """The first with the most "welfare", or the highest payoff for "row", "col" or a player.

        No equilibrium between the corners does better.
        """
        sides = {**self._players, "row": [0], "col": [-1], "welfare": [0, -1]}
        if not isinstance(by, Hashable) or by not in sides:
            raise InputError(f"by must be one of {listing(list(sides), quoted)}, not {quoted(by)}")
        if not self:
            raise InputError("there is no equilibrium to choose from")
        return max(
            self, key=lambda equilibrium: sum(equilibrium._values[side] for side in sides[by])
        )

    def to_frame(
        self, *, exact: bool = False, long: bool = False, refinements: bool = False
    ) -> "pd.DataFrame":
        """A row for each equilibrium, or if `long` for each of its strategies.

        Numbers are floats unless `exact`. `attrs["complete"]` is `complete`.

        >>> list(Game([[1]], [[2]], rows=["T"], cols=["L"]).equilibria().to_frame().columns)
        ['component', 'row:T', 'col:L', 'row_payoff', 'col_payoff']
        """
        frame = (self._long if long else self._wide)(refinements).to_frame(exact)
        if not self:  # With no rows to go by, pandas would make every column hold objects.
            frame = frame.astype({name: _dtype(name) for name in frame.columns})
        frame.attrs["complete"] = self.complete
        return frame

    def to_markdown(self, *, refinements: bool = False) -> str:
        """The whole table in Markdown."""
        return render.to_markdown(self._table(refinements))

    def to_latex(self, *, refinements: bool = False) -> str:
        """The whole table as a LaTeX `tabular`. It needs the booktabs package."""
        return render.to_latex(self._table(refinements))

    @property
    def _items(self) -> tuple[E, ...]:
        return self._findings.equilibria

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, EquilibriumSet):
            return NotImplemented
        return self.complete == other.complete and self[:] == other[:]

    def __hash__(self) -> int:
        return hash(self[:])

    @property
    def _players(self) -> dict[Hashable, list[int]]:
        return {}

    @property
    @abstractmethod
    def _fact_names(self) -> list[str]:
        """The columns of a frame that follow the shares."""

    @abstractmethod
    def _facts(self, equilibrium: E) -> list[Any]: ...

    def _own_notes(self) -> Iterable[str]:
        return ()

    @cached_property
    def _component_numbers(self) -> list[int]:
        numbers = [0] * len(self)
        for number, component in enumerate(self.components):
            for position in component._positions:
                numbers[position] = number
        return numbers

    def _refinements(self) -> dict[str, list[Any]]:
        efficient = set(self.pareto_efficient)
        return {
            "index": [self.components[number].index for number in self._component_numbers],
            "is_strict": [equilibrium.is_strict for equilibrium in self],
            "is_perfect": [equilibrium.is_perfect for equilibrium in self],
            "pareto_efficient": [equilibrium in efficient for equilibrium in self],
        }

    def _wide(self, refinements: bool) -> Table:
        extra = self._refinements() if refinements else {}
        rows = (
            [
                number,
                *(s for mix in e._mixes for s in mix.shares),
                *self._facts(e),
                *(v[at] for v in extra.values()),
            ]
            for at, (number, e) in enumerate(zip(self._component_numbers, self, strict=True))
        )
        return Table(
            ["component", *share_columns(self._game._labels), *self._fact_names, *extra], rows
        )

    def _long(self, refinements: bool) -> Table:
        labels = self._game._labels
        sides = ["row", "col"] if len(labels) == 2 else []
        strategies = [
            [*sides[side : side + 1], label] for side, own in enumerate(labels) for label in own
        ]
        wide, end = self._wide(refinements), 1 + len(strategies)
        rows = (
            [at, row[0], *strategy, share, *row[end:]]
            for at, row in enumerate(wide.rows)
            for strategy, share in zip(strategies, row[1:end], strict=True)
        )
        names = ["player", "strategy", "probability"] if sides else ["strategy", "share"]
        return Table(["equilibrium", "component", *names, *wide.columns[end:]], rows)

    def _table(self, refinements: bool = False) -> Table:
        extra = self._refinements() if refinements else {}
        if self.complete and self.is_infinite:
            extra = {"component": [number + 1 for number in self._component_numbers], **extra}
        rows = (
            [at + 1, *e._cells(), *(v[at] for v in extra.values())] for at, e in enumerate(self)
        )
        headings = [
            name.removeprefix("is_").replace("_", " ").replace("pareto", "Pareto") for name in extra
        ]
        caution = [_PERFECTION] if refinements and self.is_infinite else []
        return Table(
            ["#", *self._game._headings, *headings], rows, self._title(), [*caution, *self._notes()]
        )

    def _title(self) -> str:
        symmetric = len(self._game._labels) == 1
        nouns = [f"{'symmetric ' * symmetric}equilibri{ending}" for ending in ("um", "a")]
        if self.stopped:
            return f"INCOMPLETE, {self.stopped.phrase}: {counted(len(self), *nouns)} found so far"
        if self.is_infinite:
            return (
                f"Infinitely many {nouns[1]}: {len(self):,} extreme ones, in "
                f"{counted(len(self.components), 'component')}"
            )
        return f"Exactly {counted(len(self), *nouns)}"

    def _notes(self) -> Iterator[str]:
        if self.complete:
            large = [(n, c) for n, c in enumerate(self.components, 1) if len(c._positions) > 1]
            yield from (f"Component {n}: {c._description()}" for n, c in large[:_DESCRIBED])
        yield from self._own_notes()
        nouns = ["rows", "columns"] if len(self.removed) == 2 else ["strategies"]
        gone = [
            f"{noun} {listing(labels)}"
            for noun, labels in zip(nouns, self.removed, strict=True)
            if labels
        ]
        if gone:
            yield f"Removed first, as strictly dominated: {'; '.join(gone)}."
        yield from self._game._input_notes
