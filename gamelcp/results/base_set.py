"""Every kind of game lists its equilibria in a class that derives from the one here.

A solver gives plain data, a `Found`. This class turns that into equilibria, components, frames and
printed tables. A kind of game adds only its nouns, its notes and its extra columns.

A list holds the extreme equilibria: the isolated ones, and the corners of any convex set of them.
`found.points` has those, and `found.groups` has the positions of the ones in each component, or
connected set. For example, the game below has a segment of equilibria and an isolated one:

>>> equilibria = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]).equilibria()
>>> equilibria.found.groups, equilibria.component_numbers, equilibria.is_infinite
([[0, 2], [1]], [0, 1, 0], True)

A game's `form` is its plain data, as the solvers take it: players, labels and payoffs. `stopped`
says why a search ended early, such as a time limit, or is None if the list is whole. A `Budget`
carries a time limit, which long loops check. Inside `all_or_nothing`, reaching that limit raises
TimeoutError, so no partial result is returned.
"""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from gamelcp.arithmetic.linalg import dot
from gamelcp.budget import Budget, Stop, all_or_nothing
from gamelcp.errors import InputError, counted, hinted
from gamelcp.games.form import Form, StrategicForm
from gamelcp.games.found import Found
from gamelcp.games.mixes import Mix
from gamelcp.games.pairwise import UNDOMINATED
from gamelcp.hints import PlayerLike
from gamelcp.reporting import latex, render
from gamelcp.reporting.report import Listing
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Phrase, Table
from gamelcp.results.base_component import BaseComponent, E, numbered_rows
from gamelcp.results.base_equilibrium import BaseEquilibrium, radius_notes
from gamelcp.results.by_player import goal_weights
from gamelcp.results.piece_wording import removal_notes
from gamelcp.results.rows import column_type, printed_heading
from gamelcp.results.strategic import STRATEGY_COLUMNS

if TYPE_CHECKING:
    import pandas as pd

# Each column is known by its name, and has a cell for each equilibrium.
Columns = dict[str, list[Any]]

# More continua than this would bury a table under its notes.
MOST_DESCRIBED = 12
# This is `only` for the list of one convex set's corners.
CORNERS_OF_A_PIECE = "extreme"
_MANY_CORNERS = hinted(
    "Ties give this game very many extreme equilibria{}.",
    ": nash_set() (--sets) describes its convex sets without listing them",
)


def only_pure(refine: str | None) -> str:
    """Return `only` for a list of pure equilibria, which may also be refined."""
    return f"pure {refine}" if refine else "pure"


@dataclass(frozen=True, repr=False, eq=False)
class BaseEquilibriumSet(SearchResult, Listing[E]):
    """The extreme equilibria of the game `form`, each once.

    `only` is a word such as "pure" or "ess" if the list is of just those.
    """

    form: Form
    found: Found[Any]
    only: str = ""
    stopped: Stop | None = field(init=False)

    # This is the class of the equilibria, which knows the columns that they fill.
    item_type: ClassVar[type[BaseEquilibrium]]
    # This says whether a printed list with a continuum has a column for the components.
    _prints_components: ClassVar[bool] = True
    # A frame has these columns too, so a population's columns of shares must not take their names.
    _other_columns: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        # The class is frozen, so plain assignment would be refused.
        object.__setattr__(self, "stopped", self.found.stopped)

    @abstractmethod
    def _equilibrium_at(self, point: Any) -> E:
        """Turn one of the solver's points into an equilibrium."""

    @staticmethod
    def point_at(game: Any, budget: Budget, profile: tuple[Mix, ...]) -> Any:
        """Return the solver's point for an exact equilibrium in strategic form."""
        return profile

    @cached_property
    def _items(self) -> tuple[E, ...]:
        return tuple(map(self._equilibrium_at, self.found.points))

    def __len__(self) -> int:
        return len(self.found.points)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BaseEquilibriumSet):
            return NotImplemented
        return self.complete == other.complete and self[:] == other[:]

    def __hash__(self) -> int:
        return hash(self[:])

    @cached_property
    def components(self) -> tuple[BaseComponent[E], ...] | None:
        """The connected sets, in order. It is None unless the list is complete."""
        if not self.complete:
            return None
        return tuple(BaseComponent(self._at(group), group) for group in self.found.groups)

    def _at(self, positions: Iterable[int]) -> tuple[E, ...]:
        return tuple(self._items[position] for position in positions)

    @cached_property
    def component_numbers(self) -> list[int]:
        """For each equilibrium, the number of its connected set among those that were found."""
        numbers = [0] * len(self)
        for number, group in enumerate(self.found.groups):
            for position in group:
                numbers[position] = number
        return numbers

    @property
    def known_components(self) -> Sequence[int | None]:
        """The `component_numbers` of a whole list. A missing equilibrium could join any two."""
        return self.component_numbers if self.complete else [None] * len(self)

    @property
    def is_infinite(self) -> bool | None:
        """This says whether there is a continuum, or is None if a partial list shows none."""
        # With fewer components than points, some component has two corners and all between them.
        if len(self.found.groups) < len(self):
            return True
        return False if self.complete else None

    def best(self, by: PlayerLike = "welfare", *, worst: bool = False) -> E:
        """Return the listed equilibrium that pays the most. None between them pays more.

        A list up to symmetry refuses this for one player if a symmetry exchanges the players. Use
        the game's `best_equilibrium` then.

        Args:
            by: "welfare" for the sum of the payoffs, or a player by name or by position.
            worst: Return the one that pays the least instead.

        Returns:
            The first equilibrium that attains the most. Those that are not exact are compared by
            their `payoffs` as given.

        >>> gl.catalog.battle_of_the_sexes().equilibria().best("col").row["Football"]
        Fraction(1, 1)
        """
        weights = goal_weights(self.form, by, worst)
        if not self:
            raise InputError("there is no equilibrium to choose from")
        # On a convex set of equilibria a payoff is linear in each mix, so it peaks at a corner.
        return max(self, key=lambda item: dot(weights, item.payoffs))

    def to_frame(
        self,
        *,
        exact: bool = False,
        long: bool = False,
        refinements: bool = False,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """Return the equilibria as a DataFrame, whose `attrs["complete"]` is `complete`.

        Args:
            exact: Keep numbers as fractions. By default they are floats.
            long: Give a row for each strategy of each equilibrium, not one for each equilibrium.
            refinements: Add a column for each test that suits this kind of game, such as
                strictness, perfection or Pareto efficiency.
            time_limit: Seconds after which the refinements raise TimeoutError.

        >>> list(gl.Game([[1]], [[2]], rows=["T"], cols=["L"]).equilibria().to_frame().columns)
        ['component', 'row:T', 'col:L', 'row_payoff', 'col_payoff']
        """
        if refinements:
            self.refinement_columns(time_limit)  # Work them out now, while the limit applies.
        table = self._to_long_data(refinements) if long else self.to_data(refinements)
        frame = table.to_frame(exact)
        if not self:  # With no rows to go by, pandas would make every column hold objects.
            frame = frame.astype({name: column_type(name) for name in frame.columns})
        return self._flagged(frame)

    def to_text(
        self,
        *,
        refinements: bool = False,
        time_limit: float | None = None,
        digits: int | None = None,
        layout: str = "auto",
    ) -> str:
        """Return the table as text. It also takes the `refinements` of `to_frame`."""
        return render.to_text(self._table_within(refinements, time_limit), digits, layout)

    def to_markdown(
        self,
        *,
        refinements: bool = False,
        time_limit: float | None = None,
        digits: int | None = None,
        layout: str = "auto",
    ) -> str:
        """Return the table in Markdown. It also takes the `refinements` of `to_frame`."""
        return render.to_markdown(self._table_within(refinements, time_limit), digits, layout)

    def to_latex(
        self,
        *,
        refinements: bool = False,
        time_limit: float | None = None,
        digits: int | None = None,
        caption: str | None = None,
        label: str | None = None,
        notes: bool | str | Iterable[str] = True,
        layout: str = "auto",
    ) -> str:
        """Return the table in LaTeX. It also takes the `refinements` of `to_frame`."""
        table = self._table_within(refinements, time_limit)
        return latex.to_latex(table, digits, layout, caption, label, notes)

    def _table_within(self, refinements: bool, time_limit: float | None) -> Table:
        """Return the printed table, having first run any refinements within the time limit."""
        if refinements:
            self.refinement_columns(time_limit)
        return self.to_table(refinements=refinements)

    def refinement_columns(self, time_limit: float | None = None) -> Columns:
        """Return the columns that `refinements=True` adds. They are worked out only once."""
        if not self._known_refinements:
            with all_or_nothing(time_limit) as budget:
                budget.check()
                self._known_refinements.update(self._refinements(budget))
        return dict(self._known_refinements)

    @cached_property
    def _known_refinements(self) -> Columns:
        """This dict starts empty, and `refinement_columns` fills it as its cache."""
        return {}

    @abstractmethod
    def _refinements(self, budget: Budget) -> Columns:
        """Run the tests that suit this kind of game on each equilibrium."""

    def extra_columns(self, refinements: bool) -> Columns:
        """Return the columns that follow each equilibrium's own, in every form of output."""
        return self.refinement_columns() if refinements else {}

    def to_data(self, refinements: bool = False) -> Table:
        extra, components = self.extra_columns(refinements), self.known_components
        rows = (
            [
                components[position],
                *item.row_cells(),
                *(cells[position] for cells in extra.values()),
            ]
            for position, item in enumerate(self)
        )
        return Table(["component", *self.item_type.row_columns(self.form), *extra], rows)

    def _to_long_data(self, refinements: bool) -> Table:
        """Give each probability a row of its own, and repeat the rest of the wide row beside it."""
        wide, components = self.to_data(refinements), self.known_components
        # The wide table's payoffs, and whatever follows them, start after the probabilities.
        start = sum(map(len, self.item_type.row_labels(self.form)))
        if wide.columns[0] == "component":
            start += 1
        elif "component" in wide.columns:
            wide = wide.without("component")
        rows = (
            [position, components[position], *cells, *wide_row[start:]]
            for position, wide_row in enumerate(wide.rows)
            for cells in self._long_rows(position)
        )
        columns = ["equilibrium", "component", *self._long_columns(), *wide.columns[start:]]
        return Table(columns, rows)

    def _long_columns(self) -> list[Hashable]:
        """Return the names of the columns that `_long_rows` fills."""
        return list(STRATEGY_COLUMNS)

    def _long_rows(self, position: int) -> Iterable[Sequence[object]]:
        """Return a row for each probability of one equilibrium."""
        return self[position].to_data().rows

    def to_table(self, refinements: bool = False) -> Table:
        return self._table_with(self.extra_columns(refinements))

    def _table_with(self, extra: Columns) -> Table:
        if self._prints_components and self.complete and self.is_infinite:
            extra = {"component": [number + 1 for number in self.component_numbers], **extra}
        columns = ["#", *self.item_type.printed_headings(self.form), *map(printed_heading, extra)]
        rows = numbered_rows(range(len(self)), self, extra)
        notes = [
            *self._notes(extra),
            *self._notes_on_limits(),
            *radius_notes(item.radius for item in self),
            *self.form.origin.notes(),
        ]
        return Table(columns, rows, self._title(), notes)

    def _notes_on_limits(self) -> Iterator[str | Phrase]:
        if self.stopped and self.found.has_many_corners and self.only != "ess":
            yield _MANY_CORNERS
        if self.only == UNDOMINATED and isinstance(self.form, StrategicForm):
            yield from removal_notes(self.form, self.found.kept)

    def _nouns(self) -> tuple[str, str]:
        """Return the words for one item of the list, and for several."""
        return f"{self.only} equilibrium".lstrip(), f"{self.only} equilibria".lstrip()

    def _title(self) -> str:
        singular, plural = self._nouns()
        if self.stopped:
            return incomplete_title(self.stopped, counted(len(self), singular, plural))
        if self.is_infinite and self.only in ("", UNDOMINATED):
            components = counted(len(self.found.groups), "component")
            return f"Infinitely many {plural}: {self._count_of_corners()}, in {components}"
        return f"Exactly {counted(len(self), singular, plural)}"

    def _count_of_corners(self) -> str:
        return f"{len(self):,} extreme ones"

    @abstractmethod
    def _notes(self, extra: Columns) -> Iterator[str | Phrase]:
        """Yield the lines that this kind of game prints under a table with these columns."""
