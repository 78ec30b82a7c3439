"""These are the equilibrium outcomes of a game tree, and their components.

An outcome is the probability of each leaf. Many equilibria lead to the same one, since they differ
only off the path. So a tree's list has one equilibrium for each extreme outcome.

An extreme outcome is an isolated one, or a corner of a convex set of them. In the entry game below,
any threat to fight that is likely enough keeps the entrant out. All those equilibria have the one
outcome ("Out",), which is listed once.

`form` is the tree, and `found.groups` has the positions of the outcomes in each connected set. An
`Assessment` is a mix at each information set, with beliefs. Cho and Kreps's tests ask whether an
outcome of a signalling game is supported by reasonable beliefs about unsent messages. A `Budget`
carries a time limit, which long loops check.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain

from gamelcp.arithmetic.linalg import dot
from gamelcp.budget import Budget, running_budget
from gamelcp.errors import listing
from gamelcp.extensive.algebraic.ranges import best_in, payoff_extent
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.cho_kreps import CRITERIA, Criterion
from gamelcp.extensive.found import FoundOutcomes, PathPiece
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.signalling import as_signalling
from gamelcp.extensive.tree import Tree
from gamelcp.hints import PlayerLike
from gamelcp.polynomial.extents import Extent, joined
from gamelcp.reporting.table import Table
from gamelcp.results.base_component import BaseComponent
from gamelcp.results.base_set import MOST_DESCRIBED, BaseEquilibriumSet, Columns
from gamelcp.results.by_player import ByPlayer, goal_weights
from gamelcp.results.tree_equilibria import (
    ACTION_COLUMNS,
    INTUITIVE_NOTE,
    TreeEquilibrium,
    adjective_of,
    has_loose_beliefs,
)
from gamelcp.semialgebraic.regions import Region


@dataclass(frozen=True, repr=False, eq=False)
class OutcomeComponent(BaseComponent[TreeEquilibrium]):
    """A connected set of equilibrium outcomes, with an equilibrium for each extreme one.

    >>> gl.catalog.kuhn_poker().equilibria().components[0].payoff_ranges[0]
    (Fraction(-1, 18), Fraction(-1, 18))
    """

    # With three players or more, a payoff can peak between the corners of these.
    _regions: Sequence[PathPiece] = ()

    @cached_property
    def payoff_ranges(self) -> ByPlayer[Extent]:  # type: ignore[override]
        """The lowest and the highest payoff of each player, by position or by name."""
        tree, budget = self[0].form, running_budget()
        regions = [piece.shape for piece in self._regions if isinstance(piece.shape, Region)]
        if len(tree.movers) <= 2 or not regions:
            return ByPlayer.of(tree.players, super().payoff_ranges)
        sequences = Sequences(tree)
        ranges = (
            joined([payoff_extent(sequences, region, player, budget) for region in regions])
            for player in range(len(tree.players))
        )
        return ByPlayer.of(tree.players, ranges)

    def _title(self) -> str:
        if len(self) == 1 and not self._regions:
            return "An isolated outcome of its list"
        return "A continuum of outcomes"


@dataclass(frozen=True, repr=False, eq=False)
class OutcomeSet(BaseEquilibriumSet[TreeEquilibrium]):
    """One equilibrium for each extreme outcome: fewest leaves first, then in the tree's order.

    `refine` is the refinement that they all pass, if one was asked for.

    With two players, every other outcome is a mixture of those listed in its component, and one
    piece's corner can lie inside another piece. `to_game().equilibria()` can have more extreme
    points. With more players a continuum can be curved.

    >>> found = gl.catalog.entry_deterrence().equilibria()
    >>> found.complete, [list(e.outcome) for e in found]
    (True, [[('Out',)], [('In', 'Share')]])
    """

    form: Tree
    found: FoundOutcomes
    refine: str | None = field(default=None, kw_only=True)

    item_type = TreeEquilibrium
    # A tree's table is wide already, so its notes say which outcomes are joined.
    _prints_components = False

    def _equilibrium_at(self, point: Assessment) -> TreeEquilibrium:
        return TreeEquilibrium.of(self.form, point, self.refine)

    @cached_property
    def components(self) -> tuple[OutcomeComponent, ...]:
        """The connected sets, in order. If the list is not complete, some may yet be joined."""
        found = self.found
        return tuple(
            OutcomeComponent(self._at(at), at, found.regions_at(at)) for at in found.groups
        )

    @property
    def is_infinite(self) -> bool | None:
        """This says whether there is a continuum, or is None if a partial list shows none."""
        return True if any(piece.dimension for piece in self.found.pieces) else super().is_infinite

    def best(self, by: PlayerLike = "welfare", *, worst: bool = False) -> TreeEquilibrium:
        """Return the equilibrium that pays the most. It may lie between those that are listed.

        Args:
            by: "welfare" for the sum of the payoffs, or a player by name or by position.
            worst: Return the one that pays the least instead.

        >>> gl.catalog.selten_horse().equilibria().best().payoffs
        (Fraction(3, 1), Fraction(2, 1), Fraction(2, 1))
        """
        best, weights = super().best(by, worst=worst), goal_weights(self.form, by, worst)
        for piece in self.found.pieces if len(self.form.movers) > 2 else ():
            floor, sequences = Fraction(dot(weights, best.payoffs)), Sequences(self.form)
            if better := best_in(sequences, self.refine, piece, weights, floor, running_budget()):
                best = self._equilibrium_at(better)
        return best

    def extra_columns(self, refinements: bool) -> Columns:
        """In a signalling game, each outcome is also said to be pooling, separating or hybrid."""
        signalling = as_signalling(self.form)
        kinds = {"kind": [signalling.kind(item.mixes) for item in self]} if signalling else {}
        return {**kinds, **super().extra_columns(refinements)}

    def to_data(self, refinements: bool = False) -> Table:
        """If any equilibrium is irrational, a last column has the radius of each."""
        table = super().to_data(refinements)
        if not any(point.radius for point in self.found.points):
            return table
        rows = ([*row, item.radius] for row, item in zip(table.rows, self, strict=True))
        return Table([*table.columns, "radius"], rows)

    def _refinements(self, budget: Budget) -> Columns:
        """Run Cho and Kreps's tests in a signalling game, and else test subgame perfection."""
        signalling = as_signalling(self.form)
        if signalling is None:
            return {"is_subgame_perfect": [item.is_subgame_perfect for item in budget.over(self)]}
        columns: Columns = {}
        for name in CRITERIA:
            criterion = Criterion(signalling, name, budget)
            columns[name] = [criterion.supported(item.mixes) is not None for item in self]
        return columns

    def to_table(  # type: ignore[override]  # A release promised this first parameter.
        self, facts: Columns | None = None, refinements: bool = False
    ) -> Table:
        """Return what is printed. `facts` are columns to show in place of the usual extra ones."""
        return self._table_with(self.extra_columns(refinements) if facts is None else facts)

    def _long_columns(self) -> list[Hashable]:
        return list(ACTION_COLUMNS)

    def _nouns(self) -> tuple[str, str]:
        noun = f"{self.only} {adjective_of(self.refine) or 'equilibrium'} outcome".lstrip()
        return noun, f"{noun}s"

    def _notes(self, extra: Columns) -> Iterator[str]:
        found = self.found
        continua = [group for group in found.groups if len(group) > 1 or found.regions_at(group)]
        for positions in continua[:MOST_DESCRIBED]:
            numbers = listing([position + 1 for position in positions], most=12)
            shapes = [piece.shape for piece in found.regions_at(positions)]
            if all(isinstance(shape, Region) and shape.is_polytope for shape in shapes):
                yield f"Outcomes {numbers} are the corners of a continuum."
            else:
                noun = "outcomes" if len(positions) > 1 else "outcome"
                yield f"A curved continuum holds {noun} {numbers}: see nash_set()."
        infosets = set(chain(*self.form.players_infosets()))
        if any(infosets - equilibrium.on_path for equilibrium in self):
            yield "Other play off the equilibrium path may lead to the same outcome."
        if has_loose_beliefs(self.form, self.refine):
            yield INTUITIVE_NOTE
