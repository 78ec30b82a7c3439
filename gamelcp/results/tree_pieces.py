"""A tree's Nash set is all its equilibrium outcomes, described as a few pieces.

A piece says how the players mix at the information sets that are reached. Play off the path only
supports an outcome, so it is no part of the piece, but the beliefs that can support it there have a
range. For example, both types have beer just if quiche is likely enough to mean weakness:

>>> piece = gl.catalog.beer_quiche().nash_set(refine="sequential")[0]
>>> piece.belief_ranges["Receiver"]["Quiche"]["Weak", "Quiche"]
(Fraction(1, 2), Fraction(1, 1))

Conditions are worded as for a table in which each information set is a player, called an agent.
Each answer is worked out when it is first asked for, within the `running_budget`, which is the time
limit of any call that is under way. Actions are numbered as in `extensive/sequences.py`.
"""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain
from typing import Any, ClassVar

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.linalg import dot
from gamelcp.budget import Budget, running_budget
from gamelcp.errors import InputError
from gamelcp.extensive.algebraic.conditions import description_of
from gamelcp.extensive.algebraic.pieces import holds
from gamelcp.extensive.algebraic.ranges import (
    Ranges,
    best_in,
    equilibrium_at,
    payoff_error,
    payoff_extent,
)
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.cho_kreps import CRITERIA
from gamelcp.extensive.found import FoundOutcomes, PathPiece
from gamelcp.extensive.naming import infoset_labels
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.tree import Tree
from gamelcp.games.form import Kept, LabelledForm
from gamelcp.games.piece import Strategy
from gamelcp.labelled.labels import distinct_texts
from gamelcp.polynomial.extents import Extent, around
from gamelcp.reporting.table import Phrase, Table, mixture
from gamelcp.results.base_set import CORNERS_OF_A_PIECE
from gamelcp.results.by_infoset import (
    ByInfosetOf,
    action_labels,
    by_action,
    by_node,
    named_infosets,
    node_names,
)
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.nash_set import NashSet
from gamelcp.results.piece import CURVED, Piece
from gamelcp.results.piece_wording import (
    Claim,
    Wording,
    fixed_claims,
    polynomial_claim,
    range_in_words,
)
from gamelcp.results.tree_equilibria import (
    BehaviourLike,
    TreeEquilibrium,
    adjective_of,
    as_assessment,
)
from gamelcp.results.tree_outcomes import OutcomeSet
from gamelcp.semialgebraic.regions import Region, support_of

# When a piece is printed, each range of beliefs or of payoffs gets this long.
_SECONDS_TO_PRINT = 1.0


@dataclass(frozen=True)
class _Choices(LabelledForm):
    """This gives a tree's choices the names that a table's strategies have."""

    kind: ClassVar[str] = "tree"


def _agents(tree: Tree) -> _Choices:
    """Name each set by its label, and by its player too unless the labels all differ."""
    named = list(named_infosets(tree))
    names = [str(label) for _, _, label in named]
    if len(set(names)) < len(names):
        names = distinct_texts(f"{player} at {label}" for player, _, label in named)
    actions = tuple(tree.infosets[infoset].actions for _, infoset, _ in named)
    return _Choices(tuple(names), actions, origin=tree.origin)


@dataclass(frozen=True, repr=False, eq=False)
class OutcomePiece(Piece[TreeEquilibrium]):
    """A connected set of a tree's outcomes. It speaks of actions by player and then by set.

    A piece of a list that was cut short `_is_hurried`, and prints no beliefs that need a search.
    """

    form: LabelledForm
    _sequences: Sequences
    _refine: str | None
    _is_hurried: bool
    _wording: Wording
    _found: tuple[PathPiece, list[Assessment]]

    printed_columns = ("player", "at", "plays", "believes", "payoff")
    range_columns = ("player", "infoset", "action", "probability", "on_path", "least", "most")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OutcomePiece):
            return NotImplemented
        is_alike = self._tree == other._tree and self.played == other.played
        return is_alike and set(self.conditions) == set(other.conditions)

    def __hash__(self) -> int:
        return hash(tuple(self.played))

    @property
    def _tree(self) -> Tree:
        return self._sequences.tree

    @property
    def _piece(self) -> PathPiece:
        return self._found[0]

    @property
    def _on_path(self) -> list[int]:
        return [at for at in self._sequences.infosets if at in self._piece.path.reached]

    @cached_property
    def played(self) -> Kept:
        """For each information set, the positions of the actions that are played on the path."""
        support = set(members(support_of(self._piece.sample)))
        spans = self._sequences.span.values()
        return [tuple(at - span.start for at in span if at in support) for span in spans]

    @property
    def support(self) -> ByPlayer[dict[Hashable, tuple[Hashable, ...]]]:
        """For each player and each of their sets on the path, the actions played anywhere in it."""
        labels, played = infoset_labels(self._tree), self.form.labels_of(self.played)
        by_player = [dict[Hashable, Any]() for _ in self._tree.players]
        for infoset, actions in zip(self._sequences.infosets, played, strict=True):
            if actions:
                by_player[self._sequences.player(infoset)][labels[infoset]] = actions
        return ByPlayer.of(self._tree.players, by_player)

    @property
    def dimension(self) -> int:
        return self._piece.dimension

    @property
    def is_polytope(self) -> bool:
        """This is true if it is a point or a segment, or is linear in the players' sequences."""
        shape = self._piece.shape
        return not isinstance(shape, Region) or shape.is_polytope

    def _equilibrium(self, assessment: Assessment) -> TreeEquilibrium:
        return TreeEquilibrium.of(self._tree, assessment, self._refine)

    def _sample(self, budget: Budget) -> TreeEquilibrium:
        piece, corners = self._found
        if not piece.dimension:
            return self._equilibrium(corners[0])
        inside = equilibrium_at(self._sequences, self._refine, piece.sample, budget)
        return self._equilibrium(inside)

    def best_point(self, weights: Sequence[int]) -> TreeEquilibrium:
        corners = map(self._equilibrium, self._found[1])
        best = max(corners, key=lambda corner: dot(weights, corner.payoffs))
        floor, budget = Fraction(dot(weights, best.payoffs)), running_budget()
        better = best_in(self._sequences, self._refine, self._piece, weights, floor, budget)
        return self._equilibrium(better) if better else best

    def _ranges(self, budget: Budget) -> Ranges:
        return Ranges(self._sequences, self._refine, self._piece, self._found[1][0], budget)

    def _share_ranges(self, budget: Budget) -> list[list[Extent]]:
        return list(map(self._ranges(budget).of_actions, budget.over(self._on_path)))

    @property
    def action_ranges(self) -> dict[int, Sequence[Extent]]:
        """This has the `ranges` by the number of each set, and the position of each action."""
        return dict(zip(self._on_path, self._known_ranges, strict=True))

    @property
    def ranges(self) -> ByInfosetOf[Extent]:  # type: ignore[override]
        """By player, set on the path and action, the least and the greatest probability."""
        return by_action(self._tree, self.action_ranges)

    @cached_property
    def node_ranges(self) -> dict[int, list[Extent]]:
        """This has the `belief_ranges` by the number of each set, and the position of each node."""
        budget = running_budget()
        ranges = self._ranges(budget)
        by_infoset = {at: ranges.of_beliefs(at) for at in budget.over(self._sequences.infosets)}
        return {infoset: extents for infoset, extents in by_infoset.items() if extents}

    @property
    def belief_ranges(self) -> ByInfosetOf[Extent]:
        """By player, set and node, the least and the greatest belief that supports any of it.

        Off the path only a sequential equilibrium needs beliefs, unless the set is a single node.
        """
        return by_node(self._tree, self.node_ranges)

    @cached_property
    def payoff_ranges(self) -> ByPlayer[Extent]:
        """The lowest and the highest payoff of each player, by position or by name."""
        players = self._tree.players
        ranges = (self._payoff_range(player, running_budget()) for player in range(len(players)))
        return ByPlayer.of(players, ranges)

    def _payoff_range(self, player: int, budget: Budget) -> Extent:
        piece, corners = self._found
        if isinstance(piece.shape, Region):
            return payoff_extent(self._sequences, piece.shape, player, budget)
        error = payoff_error(self._sequences, corners[0], player)
        return around(self.sample.payoffs[player], error)

    @cached_property
    def _described(self) -> tuple[dict[Strategy, Fraction], list[Claim]]:
        sequences = self._sequences
        spans = enumerate(sequences.span.values())
        strategies = [Strategy(agent, at - span.start) for agent, span in spans for at in span]
        # The polynomials may have further variables, which do not occur.
        strategies += [Strategy(0, 0)] * (len(self._piece.sample.elements) - len(strategies))
        on_path = sequences.at(self._piece.path.reached)
        extents = zip(on_path, chain(*self._known_ranges), strict=True)
        played = {at: extent for at, extent in extents if extent[1] != 0}
        fixed, constraints = description_of(sequences, self._piece, played, running_budget())
        claims = (polynomial_claim(constraint, strategies) for constraint in constraints)
        return {strategies[at]: share for at, share in fixed.items()}, list(dict.fromkeys(claims))

    def _claims(self) -> Iterable[Claim]:
        fixed, others = self._described
        return [*fixed_claims(self.played, fixed), *others]

    def _plays(self) -> list[Phrase]:
        if self.dimension:
            return self._wording.plays_under(self.played, *self._described)
        tree, mixes = self._tree, self.sample.mixes
        return [mixture(tree.infosets[at].actions, mixes[at]) for at in self._sequences.infosets]

    def contains(self, behaviour: BehaviourLike) -> bool:
        """Say whether the outcome of some behaviour lies in the set. Play off the path is ignored.

        Args:
            behaviour: As in `ExtensiveGame.check`. An irrational equilibrium may be judged only to
                within its `radius`.

        >>> piece = gl.catalog.entry_deterrence().nash_set()[0]
        >>> piece.contains([{"start": "Out"}, {"In": "Share"}])
        True
        """
        given = as_assessment(behaviour, self._tree)
        return holds(self._sequences, *self._found, given, running_budget())

    def _vertices(self, budget: Budget) -> OutcomeSet:
        if not self.is_polytope:
            raise InputError(CURVED)
        corners = self._found[1]
        found = FoundOutcomes(corners, None, links=[range(len(corners))])
        return OutcomeSet(self._tree, found, only=CORNERS_OF_A_PIECE, refine=self._refine)

    def range_rows(self) -> list[list[object]]:
        """Off the path an action has its probability in `sample`, but no range."""
        known = self.action_ranges
        ends = (
            extent
            for infoset, span in self._sequences.span.items()
            for extent in known.get(infoset, [(None, None)] * len(span))
        )
        return [[*row, *pair] for row, pair in zip(self.sample.to_data().rows, ends, strict=True)]

    def printed_rows(self) -> list[list[object]]:
        return self._printed_rows

    @cached_property
    def _printed_rows(self) -> list[list[object]]:
        """Return a line for each set that is reached or needs beliefs, and one for each payoff."""
        budget = running_budget()
        plays = dict(zip(self._sequences.infosets, self._plays(), strict=True))
        ranges, labels, rows = self._ranges(budget), infoset_labels(self._tree), []
        for player, infosets in enumerate(self._tree.players_infosets()):
            lines: list[list[object]] = []
            for infoset in infosets:
                believes = self._believes(ranges, infoset, budget)
                if infoset in self._piece.path.reached:
                    lines.append([str(labels[infoset]), plays[infoset], believes])
                elif believes:
                    lines.append([str(labels[infoset]), "(off the path)", believes])
            first, *others = lines or [[None, None, None]]
            rows.append(
                [str(self._tree.players[player]), *first, self._payoff_in_words(player, budget)]
            )
            rows += [[None, *line, None] for line in others]
        return rows

    def _payoff_in_words(self, player: int, budget: Budget) -> Phrase:
        if not self.dimension:
            return Phrase((self.sample.payoffs[player],))
        with nullcontext() if self.is_polytope else budget.at_most(_SECONDS_TO_PRINT):
            return range_in_words(self._payoff_range(player, budget))
        return Phrase(("?",))

    def _believes(self, ranges: Ranges, infoset: int, budget: Budget) -> Phrase | None:
        """Word the beliefs at a set that has several nodes, unless play is bound to reach it."""
        sequences = self._sequences
        if len(sequences.entrances.get(infoset, ())) < 2 or sequences.is_sure(infoset, 0):
            return None
        is_on_path = infoset in self._piece.path.reached
        if self._is_hurried and self._refine in CRITERIA and not is_on_path:
            return Phrase(("?",))
        with budget.at_most(_SECONDS_TO_PRINT):
            parts: list[Any] = []
            extents = ranges.of_beliefs(infoset, with_edge=False) or ()
            for name, extent in zip(node_names(self._tree, infoset), extents, strict=False):
                if extent[1] != 0:
                    parts += [", " if parts else "", f"{name}: ", *range_in_words(extent).parts]
            return Phrase(tuple(parts)) if parts else None
        return Phrase(("?",))

    def to_table(self) -> Table:
        title = "An outcome"
        if self.dimension:
            shape = "set" if self.is_polytope else "curved set"
            title = f"A {shape} of outcomes, of dimension {self.dimension}"
        return Table(self.printed_columns, self.printed_rows(), title, self.form.origin.notes())


@dataclass(frozen=True, repr=False, eq=False)
class OutcomePieces(NashSet[TreeEquilibrium]):
    """All the equilibrium outcomes of a tree, as a sequence of pieces."""

    tree: Tree = field(kw_only=True)

    _piece_type = OutcomePiece

    @classmethod
    def of(cls, tree: Tree, found: FoundOutcomes, refine: str | None) -> "OutcomePieces":
        piece_of = partial(
            OutcomePiece, _agents(tree), Sequences(tree), refine, bool(found.stopped)
        )
        columns = _Choices(tree.players, action_labels(tree), origin=tree.origin)
        return cls(columns, found.as_pieces(), piece_of, refine, tree=tree)

    def _wording(self) -> Wording:
        return Wording(_agents(self.tree))

    def _notes(self) -> list[str]:
        return []

    def _noun(self) -> str:
        return f"{adjective_of(self.refine) or 'equilibrium'} outcomes"
