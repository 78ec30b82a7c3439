"""The equilibrium outcomes of a game tree, and their components."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget, Stop, all_or_nothing
from gamelcp.errors import counted, listing
from gamelcp.extensive.cho_kreps import CRITERIA, Criterion
from gamelcp.extensive.outcomes import Outcomes
from gamelcp.extensive.signalling import as_signalling
from gamelcp.extensive.tree import Tree
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table, tuple_of
from gamelcp.results import continua
from gamelcp.results.rows import payoff_columns, share_columns
from gamelcp.results.tree_equilibria import (
    ACTION_COLUMNS,
    INTUITIVE_NOTE,
    TreeEquilibrium,
    action_labels,
    has_loose_beliefs,
    infoset_headings,
    infoset_rows,
)

if TYPE_CHECKING:
    import pandas as pd

# More continua than this would bury the table under its notes.
_DESCRIBED = 12
_ADJECTIVES = {None: "", "d1": "D1"}


@dataclass(frozen=True, repr=False, eq=False)
class OutcomeComponent(Report):
    """A connected set of equilibrium outcomes, with an equilibrium for each extreme one.

    >>> gl.catalog.kuhn_poker().equilibria().components[0].payoff_ranges[0]
    (Fraction(-1, 18), Fraction(-1, 18))
    """

    equilibria: tuple[TreeEquilibrium, ...]
    positions: list[int]

    @property
    def payoff_ranges(self) -> tuple[tuple[Fraction, Fraction], ...]:
        """The lowest and highest payoff of each player."""
        players = zip(*(equilibrium.payoffs for equilibrium in self.equilibria), strict=True)
        return tuple((min(values), max(values)) for values in players)

    def to_table(self) -> Table:
        title = "A continuum of outcomes" if self.positions[1:] else "An isolated outcome"
        return _listed(self.equilibria[0].form, self.positions, self.equilibria, {}, title)


@dataclass(frozen=True, repr=False, eq=False)
class OutcomeSet(SearchResult, Listing[TreeEquilibrium]):
    """One equilibrium for each extreme outcome: fewest leaves first, then in the tree's order.

    >>> found = gl.catalog.entry_deterrence().equilibria()
    >>> found.complete, [list(e.outcome) for e in found]
    (True, [[('Out',)], [('In', 'Share')]])
    """

    _tree: Tree
    _equilibria: tuple[TreeEquilibrium, ...]
    _groups: list[list[int]]
    stopped: Stop | None
    refine: str | None

    @classmethod
    def of(cls, tree: Tree, found: Outcomes, refine: str | None) -> "OutcomeSet":
        adjective = _ADJECTIVES.get(refine, refine) or ""
        listed = [TreeEquilibrium(tree, *own, adjective) for own in found.equilibria]
        order = sorted(range(len(listed)), key=lambda at: _rank(listed[at]))
        place = {old: new for new, old in enumerate(order)}
        groups = [[place[old] for old in group] for group in found.groups]
        return cls(tree, tuple(listed[at] for at in order), groups, found.stopped, refine)

    @property
    def _items(self) -> tuple[TreeEquilibrium, ...]:
        return self._equilibria

    @cached_property
    def components(self) -> tuple[OutcomeComponent, ...]:
        """The connected sets of outcomes, in the order of their first equilibria."""
        sets = Partition(len(self), self._groups).sets()
        return tuple(OutcomeComponent(tuple(self[at] for at in own), own) for own in sets)

    @property
    def component_numbers(self) -> list[int]:
        """For each equilibrium, the position of its component."""
        numbers = {at: n for n, own in enumerate(self.components) for at in own.positions}
        return [numbers[at] for at in range(len(self))]

    @property
    def is_infinite(self) -> bool | None:
        """Whether there is a continuum. None if none was found, but the list is not complete."""
        return continua.is_infinite(self.component_numbers, self.complete)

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
            long: Give a row for each action of each equilibrium, not one for each equilibrium.
            refinements: Add the tests that a signalling game's outcomes pass, or for any other
                game whether this behaviour is subgame-perfect.
            time_limit: Seconds after which the refinements raise TimeoutError.

        >>> gl.catalog.beer_quiche().equilibria().to_frame(refinements=True).intuitive.tolist()
        [True, False]
        """
        facts = self.facts(refinements, time_limit)
        return self._flagged((self._long(facts) if long else self.to_data(facts)).to_frame(exact))

    def facts(
        self, refinements: bool = False, time_limit: float | None = None
    ) -> dict[str, list[Any]]:
        """The columns that follow the payoffs."""
        game = as_signalling(self._tree)
        facts: dict[str, list[Any]] = {"kind": [game.kind(e.mixes) for e in self]} if game else {}
        with all_or_nothing(time_limit) as budget:
            if refinements and game:
                for name in CRITERIA:
                    test = Criterion(game, name, budget)
                    facts[name] = [test.supported(e.mixes) is not None for e in self]
            elif refinements:
                facts["is_subgame_perfect"] = [_is_perfect(e, budget) for e in self]
        return facts

    def to_data(self, facts: dict[str, list[Any]] | None = None) -> Table:
        facts = self.facts() if facts is None else facts
        numbers = continua.known_numbers(self.component_numbers, self.complete)
        rows = (
            [numbers[at], *e.to_row().numbers, *(own[at] for own in facts.values())]
            for at, e in enumerate(self)
        )
        return Table(["component", *tree_columns(self._tree), *facts], rows)

    def _long(self, facts: dict[str, list[Any]]) -> Table:
        numbers = continua.known_numbers(self.component_numbers, self.complete)
        payoffs = payoff_columns(len(self._tree.players))
        rows = (
            [at, numbers[at], *row, *e.payoffs, *(own[at] for own in facts.values())]
            for at, e in enumerate(self)
            for row in e.to_data().rows
        )
        return Table(["equilibrium", "component", *ACTION_COLUMNS, *payoffs, *facts], rows)

    def to_table(self, facts: dict[str, list[Any]] | None = None) -> Table:
        facts = self.facts() if facts is None else facts
        table = _listed(self._tree, range(len(self)), self, facts, self._title())
        return replace(table, notes=list(self._notes()))

    def _title(self) -> str:
        noun = f"{_ADJECTIVES.get(self.refine, self.refine) or 'equilibrium'} outcome"
        if self.stopped:
            return incomplete_title(self.stopped, counted(len(self), noun))
        if self.is_infinite:
            components = counted(len(self.components), "component")
            return f"Infinitely many {noun}s: {len(self):,} extreme ones, in {components}"
        return f"Exactly {counted(len(self), noun)}"

    def _notes(self) -> Iterator[str]:
        joined = [own.positions for own in self.components if own.positions[1:]]
        for positions in joined[:_DESCRIBED]:
            numbers = listing([at + 1 for at in positions], most=12)
            yield f"Outcomes {numbers} are the corners of a continuum."
        if any(set(chain(*self._tree.players_infosets())) - e.on_path for e in self):
            yield "Off the path, other play may support the same outcome."
        if has_loose_beliefs(self._tree, self.refine):
            yield INTUITIVE_NOTE
        yield from self._tree.origin.notes()


def _is_perfect(equilibrium: TreeEquilibrium, budget: Budget) -> bool:
    budget.check()
    return equilibrium.is_subgame_perfect


def _rank(equilibrium: TreeEquilibrium) -> tuple[Any, ...]:
    chances = equilibrium.leaf_chances
    return len(chances), list(chances), [-chance for chance in chances.values()]


def tree_columns(tree: Tree) -> list[Hashable]:
    """Those over `TreeEquilibrium.to_row`."""
    return [*share_columns(action_labels(tree)), *payoff_columns(len(tree.players))]


def _listed(
    tree: Tree,
    positions: Sequence[int],
    equilibria: Sequence[TreeEquilibrium],
    facts: dict[str, list[Any]],
    title: str,
) -> Table:
    """A block of rows for each equilibrium, the first of which has its number and its payoffs."""

    def rows() -> Iterator[list[Any]]:
        for at, equilibrium in zip(positions, equilibria, strict=True):
            number: int | None = at + 1
            summary = [tuple_of(equilibrium.payoffs), *(own[at] for own in facts.values())]
            for row in infoset_rows(equilibrium) if tree.movers else [[None] * 4]:
                yield [number, *row, *summary]
                number, summary = None, [None] * len(summary)

    names = [name.removeprefix("is_").replace("_", "-").replace("d1", "D1") for name in facts]
    return Table(["#", *infoset_headings(tree), "payoffs", *names], rows(), title)
