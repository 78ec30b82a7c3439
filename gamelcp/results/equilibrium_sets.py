"""The set of a game's equilibria: its extreme points, convex sets and components."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.numbers import readable_text
from gamelcp.bimatrix.perfection import is_perfect
from gamelcp.bimatrix.zero_sum import zero_sum_form
from gamelcp.budget import Budget, Stop, all_or_nothing
from gamelcp.errors import InputError, counted, hinted, listing, quoted
from gamelcp.games.dominance import is_small, surviving
from gamelcp.games.enumeration import Enumeration
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.labelled.labels import Labels
from gamelcp.reporting import latex, render
from gamelcp.reporting.report import Listing
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Phrase, Table
from gamelcp.results import continua
from gamelcp.results.components import Component, E, components_of, convex_sets_in_words
from gamelcp.results.equilibria import (
    Equilibrium,
    SymmetricEquilibrium,
    printed_cells,
    printed_headings,
)
from gamelcp.results.pareto import frontier, frontier_of_game
from gamelcp.results.rows import roles, row_columns

if TYPE_CHECKING:
    import pandas as pd


# More continua than this would bury the table under its notes.
_DESCRIBED = 12
# As many labels as fit in a sentence.
_LISTED = 12
_CONTINUUM = hinted(
    "A corner's verdict does not speak for its continuum{}. No point of one is an ESS.",
    ": see screen()",
)
_PERFECTION = "Perfection is about that corner alone, not the rest of its component."


def _dtype(column: Hashable) -> type:
    if column in ("is_ess", "is_strict", "is_perfect", "pareto_efficient"):
        return bool
    if column in ("verdict", "player", "strategy", "risk_dominant"):
        return object
    return int if column in ("equilibrium", "component", "index") else float


@dataclass(frozen=True, repr=False, eq=False)
class EquilibriumSet(SearchResult, Listing[E]):
    """A game's extreme equilibria, each once: fewest strategies first, then by support.

    >>> found = gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]]).equilibria()
    >>> len(found), found.complete, found.best(by="col").payoffs
    (3, True, (Fraction(2, 1), Fraction(3, 1)))
    """

    _game: MatrixGame
    _found: Enumeration
    stopped: Stop | None

    # "pure", "strict" or "ess" if it lists only such equilibria.
    only: str = field(default="", kw_only=True)

    @cached_property
    def removed(self) -> tuple[Labels, ...]:
        """For each player, the strategies that iterated strict dominance removes.

        A search removes first only those that are worth the time, so the rest are
        worked out here. If the search was cut short, these are just the ones that it had removed.
        """
        if self.stopped:
            return self._labels_outside(self._found.kept)
        return self._labels_outside(surviving(self._game, Budget()))

    def _labels_outside(self, kept: Kept) -> tuple[Labels, ...]:
        players = zip(self._game.labels, map(set, kept), strict=True)
        return tuple(
            tuple(k for i, k in enumerate(labels) if i not in own) for labels, own in players
        )

    @cached_property
    def components(self) -> tuple[Component[E], ...]:
        """In the order of their first equilibria. If it is not complete, some may yet be joined."""
        return components_of(self._game, self._found, not self.only)

    @property
    def is_infinite(self) -> bool | None:
        """Whether there is a continuum. None if none was found, but the list is not complete."""
        return continua.is_infinite(self.component_numbers, self.complete)

    @cached_property
    def pareto_efficient(self) -> tuple[E, ...]:
        """Those that no extreme equilibrium betters for one player without costing the other.

        It is empty unless all of those could be listed.
        """
        best = self._frontier(Budget()) or set()
        return tuple(e for e in self if e.payoffs in best)

    def _frontier(self, budget: Budget) -> set[tuple[Fraction, ...]] | None:
        if self.stopped or not self:
            return None
        return (
            frontier_of_game(self._game, budget.remaining)
            if self.only
            else frontier(e.payoffs for e in self)
        )

    def best(self, by: Hashable = "welfare") -> E:
        """The equilibrium that is best by some measure. None between the extreme ones does better.

        Args:
            by: "welfare" for the sum of the payoffs, or "row", "col" or a player's name.

        Returns:
            The first equilibrium that attains the most.

        >>> gl.catalog.battle_of_the_sexes().equilibria().best("col").row["Football"]
        Fraction(1, 1)
        """
        opponent = self._game.opponent(0)
        named = (
            {} if self._game.is_symmetric else {n: [p] for p, n in enumerate(self._game.players)}
        )
        sides = {**named, "row": [0], "col": [opponent], "welfare": [0, opponent]}
        if not isinstance(by, Hashable) or by not in sides:
            raise InputError(f"by must be one of {listing(list(sides), quoted)}, not {quoted(by)}")
        if not self:
            raise InputError("there is no equilibrium to choose from")
        return max(
            self, key=lambda equilibrium: sum(equilibrium.payoffs[side] for side in sides[by])
        )

    def to_frame(
        self,
        *,
        exact: bool = False,
        long: bool = False,
        refinements: bool = False,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """The equilibria as a DataFrame, whose `attrs["complete"]` is `complete`.

        Args:
            exact: Keep numbers as fractions. By default they are floats.
            long: Give a row for each strategy of each equilibrium, not one for each equilibrium.
            refinements: Add the index, strictness, perfection, Pareto efficiency and, for two
                players, risk dominance.
            time_limit: Seconds after which the refinements raise TimeoutError.

        >>> list(gl.Game([[1]], [[2]], rows=["T"], cols=["L"]).equilibria().to_frame().columns)
        ['component', 'row:T', 'col:L', 'row_payoff', 'col_payoff']
        """
        if refinements:
            self.refinement_columns(time_limit)
        frame = (self._long if long else self.to_data)(refinements).to_frame(exact)
        if not self:  # With no rows to go by, pandas would make every column hold objects.
            frame = frame.astype({name: _dtype(name) for name in frame.columns})
        return self._flagged(frame)

    def to_text(
        self,
        *,
        refinements: bool = False,
        time_limit: float | None = None,
        digits: int | None = None,
        layout: str = "auto",
    ) -> str:
        """As for any table, with the `refinements` and `time_limit` of `to_frame`."""
        return render.to_text(self._table_within(refinements, time_limit), digits, layout)

    def to_markdown(
        self,
        *,
        refinements: bool = False,
        time_limit: float | None = None,
        digits: int | None = None,
        layout: str = "auto",
    ) -> str:
        """As for any table, with the `refinements` and `time_limit` of `to_frame`."""
        return render.to_markdown(self._table_within(refinements, time_limit), digits, layout)

    def to_latex(
        self,
        *,
        refinements: bool = False,
        time_limit: float | None = None,
        digits: int | None = None,
        caption: str | None = None,
        label: str | None = None,
        notes: Any = True,
        layout: str = "auto",
    ) -> str:
        """As for any table, with the `refinements` and `time_limit` of `to_frame`."""
        table = self._table_within(refinements, time_limit)
        return latex.to_latex(table, digits, layout, caption, label, notes)

    @property
    def _items(self) -> tuple[E, ...]:
        return self._found.equilibria

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, EquilibriumSet):
            return NotImplemented
        return self.complete == other.complete and self[:] == other[:]

    def __hash__(self) -> int:
        return hash(self[:])

    def _own_notes(self) -> Iterable[str | Phrase]:
        return ()

    @cached_property
    def component_numbers(self) -> list[int]:
        """For each equilibrium, the position of its component."""
        numbers = [0] * len(self)
        for number, component in enumerate(self.components):
            for position in component.positions:
                numbers[position] = number
        return numbers

    def refinement_columns(self, time_limit: float | None = None) -> dict[str, list[Any]]:
        """The columns that `refinements=True` adds. They are worked out once."""
        if not self._refined:
            with all_or_nothing(time_limit) as budget:
                budget.check()
                self._refined.update(self._refinements(budget))
        return dict(self._refined)

    @cached_property
    def _refined(self) -> dict[str, list[Any]]:
        return {}

    def _refinements(self, budget: Budget) -> dict[str, list[Any]]:
        indices, best = [c.index_within(budget) for c in self.components], self._frontier(budget)
        return {
            "index": [indices[number] for number in self.component_numbers],
            "is_strict": [equilibrium.is_strict for equilibrium in self],
            "is_perfect": [is_perfect(self._game, e.profile, budget) for e in self],
            "pareto_efficient": [None if best is None else e.payoffs in best for e in self],
        }

    def _table_within(self, refinements: bool, time_limit: float | None) -> Table:
        if refinements:
            self.refinement_columns(time_limit)
        return self.to_table(refinements)

    def to_data(self, refinements: bool = False) -> Table:
        extra = self.refinement_columns() if refinements else {}
        numbers = continua.known_numbers(self.component_numbers, self.complete)
        rows = (
            [numbers[at], *e.to_row().cells, *(v[at] for v in extra.values())]
            for at, e in enumerate(self)
        )
        return Table(["component", *row_columns(self._game.labels), *extra], rows)

    def _long(self, refinements: bool) -> Table:
        labels = self._game.labels
        sides = roles(len(labels)) if len(labels) > 1 else []
        strategies = [
            [*sides[side : side + 1], label] for side, own in enumerate(labels) for label in own
        ]
        wide, end = self.to_data(refinements), 1 + len(strategies)
        rows = (
            [at, row[0], *strategy, share, *row[end:]]
            for at, row in enumerate(wide.rows)
            for strategy, share in zip(strategies, row[1:end], strict=True)
        )
        names = ["player", "strategy", "probability"] if sides else ["strategy", "share"]
        return Table(["equilibrium", "component", *names, *wide.columns[end:]], rows)

    def to_table(self, refinements: bool = False) -> Table:
        extra = self.refinement_columns() if refinements else {}
        if self.complete and self.is_infinite:
            extra = {"component": [number + 1 for number in self.component_numbers], **extra}
        rows = (
            [at + 1, *printed_cells(e), *(v[at] for v in extra.values())]
            for at, e in enumerate(self)
        )
        headings = [
            name.removeprefix("is_").replace("_", " ").replace("pareto", "Pareto") for name in extra
        ]
        caution = [_PERFECTION] if refinements and self.is_infinite else []
        return Table(
            ["#", *printed_headings(self._game), *headings],
            rows,
            self._title(),
            [*caution, *self._notes()],
        )

    @property
    def _is_pure_only(self) -> bool:
        return self.only in ("pure", "strict")

    def _title(self) -> str:
        symmetric = self._game.is_symmetric
        kind = f"{self.only} " * self._is_pure_only + "symmetric " * symmetric
        nouns = [f"{kind}equilibrium", f"{kind}equilibria"]
        if self.stopped:
            return incomplete_title(self.stopped, counted(len(self), *nouns))
        if self.is_infinite and not self.only:
            return (
                f"Infinitely many {nouns[1]}: {len(self):,} extreme ones, in "
                f"{counted(len(self.components), 'component')}"
            )
        return f"Exactly {counted(len(self), *nouns)}"

    def _notes(self) -> Iterator[str | Phrase]:
        if self.complete:
            large = [(n, c) for n, c in enumerate(self.components, 1) if len(c.positions) > 1]
            yield from (f"Component {n}: {convex_sets_in_words(c)}" for n, c in large[:_DESCRIBED])
        yield from self._own_notes()
        if not self._is_pure_only:
            yield from self._dominance_notes()
        yield from self._game.origin.notes()

    def _dominance_notes(self) -> Iterator[str]:
        """Printing a large game's equilibria does not wait for more than the search had removed."""
        removed = self.removed if is_small(self._game) else self._labels_outside(self._found.kept)
        nouns = [("strategy", "strategies")] if self._game.is_symmetric else [("row",), ("column",)]
        gone = []
        for noun, labels, own in zip(nouns, self._game.labels, removed, strict=True):
            left = [label for label in labels if label not in own]
            if len(own) > len(left):
                count = f"these {len(left):,}: " if len(left) > _LISTED else ""
                gone.append(f"every {noun[0]} but {count}{listing(left, most=_LISTED)}")
            elif own:
                gone.append(f"{counted(len(own), *noun)} ({listing(own, most=_LISTED)})")
        if gone:
            yield f"Removed as strictly dominated: {'; '.join(gone)}."


class TwoPlayerSet(EquilibriumSet[Equilibrium]):
    def _own_notes(self) -> Iterator[str | Phrase]:
        if self.only == "strict":
            yield "Between two populations, these are the ESS."
        if self.stopped and not self.only and zero_sum_form(self._game, Budget()):
            yield hinted(
                "{}", "optimal_strategies() describes all the equilibria without listing them."
            )
        if self and (total := self._game.constant_sum) is not None:
            kind = f"Constant-sum ({readable_text(total)})" if total else "Zero-sum"
            value = self[0].payoffs[0]
            yield Phrase((f"{kind}: the value to {self._game.players[0]} is ", value, "."))

    def _refinements(self, budget: Budget) -> dict[str, list[Any]]:
        pure = [equilibrium for equilibrium in self if equilibrium.is_pure]
        dominant = [
            all(e.risk_dominates(other) for other in pure if other is not e)
            if e.is_pure and self.complete
            else None
            for e in self
        ]
        return {**super()._refinements(budget), "risk_dominant": dominant}


class SymmetricSet(EquilibriumSet[SymmetricEquilibrium]):
    def _title(self) -> str:
        stable = sum(equilibrium.stability.is_ess for equilibrium in self)
        return f"{super()._title()}; {stable or 'no'} ESS{'' if self.complete else ' among them'}"

    def _own_notes(self) -> Iterator[str | Phrase]:
        if self.complete and self.is_infinite:
            yield _CONTINUUM


class EssSet(SymmetricSet):
    """Only the ESS."""

    def to_table(self, refinements: bool = False) -> Table:
        return super().to_table(refinements).without("invader")

    def _title(self) -> str:
        found = counted(len(self), "ESS", "ESS")
        if self.stopped:
            return incomplete_title(self.stopped, found)
        return f"Exactly {found}" if self else "No ESS"
