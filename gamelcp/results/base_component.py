"""A component is a connected set of equilibria. Those of every kind of game derive from this.

An extreme equilibrium is a corner of a convex set of equilibria, or an isolated one. A component is
stored as just those. For example, if T is an equilibrium with any mix that puts at least 1/2 on L,
that segment is stored as its two ends. Within a convex set a payoff is linear in each player's mix,
so one mix after another can be moved to a corner without lowering it, or else without raising it.
The corners therefore give the range of payoffs.

A game's `form` is its plain data, as the solvers take it: players, labels and payoffs.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.table import Table
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.by_player import ByPlayer

E = TypeVar("E", bound=BaseEquilibrium, covariant=True)


@dataclass(frozen=True, repr=False, eq=False)
class BaseComponent(Report, Listing[E]):
    """A connected set of equilibria, as the sequence of its extreme ones.

    `equilibria` holds those as a tuple, and `positions` their places in the list of all.
    """

    equilibria: tuple[E, ...]
    positions: list[int]

    @property
    def payoff_ranges(self) -> ByPlayer[tuple[Fraction, Fraction]]:
        """The lowest and the highest payoff of each player, by position or by name."""
        by_player = zip(*(equilibrium.payoffs for equilibrium in self), strict=True)
        ranges = [(min(payoffs), max(payoffs)) for payoffs in by_player]
        return ByPlayer.of(self[0].form.players, ranges)

    @property
    def _items(self) -> tuple[E, ...]:
        return self.equilibria

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (BaseComponent, tuple)):
            return NotImplemented
        return self.equilibria == tuple(other)

    def __hash__(self) -> int:
        return hash(self.equilibria)

    def _title(self) -> str:
        if len(self) == 1:
            return "An isolated equilibrium of its list"
        return "A continuum of equilibria"

    def to_table(self) -> Table:
        headings = self[0].printed_headings(self[0].form)
        return Table(["#", *headings], numbered_rows(self.positions, self, {}), self._title())


def numbered_rows(
    positions: Iterable[int],
    equilibria: Iterable[BaseEquilibrium],
    extra_columns: Mapping[str, Sequence[object]],
) -> Iterator[list[object]]:
    """Yield each equilibrium's printed lines. The first has its number and the extra columns."""
    for position, equilibrium in zip(positions, equilibria, strict=True):
        # Most equilibria print as one line, but that of a tree has one for each information set.
        first, *others = equilibrium.printed_rows()
        yield [position + 1, *first, *(column[position] for column in extra_columns.values())]
        for row in others:
            yield [None, *row, *[None] * len(extra_columns)]
