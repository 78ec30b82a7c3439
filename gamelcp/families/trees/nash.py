"""This finds all the Nash outcomes of a two-player tree, as products of polytopes.

The idea is that of `extensive/path_search`, which has a worked case. Each player has a polyhedron,
whose variables are the probabilities of their own sequences and the losses of the other's. A loss
is how much worse an action is than the best at its set. In an equilibrium every sequence has no
probability or no loss. The search branches on that, but only at sets that are sure to be reached.
Once those are settled, no other set is reached, and all the ways to play there stay together.

A sequence opens a set if play may get there through it, and is not yet sure to. Such a sequence is
either played, with some probability, or is not. Any other is either tied, with no loss, or is not.
So actions that tie stay in one polytope wherever the path does not depend on them.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import reduce
from itertools import product
from math import prod
from typing import NamedTuple

from gamelcp.budget import Budget
from gamelcp.families.trees.hull import projection
from gamelcp.families.trees.plans import PLAYERS, Patch, Plans
from gamelcp.families.trees.simplex import ONE, Form, Polyhedron, plus

# A search is too large past this many corners, counting repeats, or this many entries changed by
# pivots, which take some seconds. Unlike the time, those counts are the same in every run.
_MOST_CORNERS, _MOST_WORK = 200, 500_000


class TooManyOutcomes(Exception):
    """The outcomes with mixing are too many to find and make a table of."""


class _Face(NamedTuple):
    """A node of the search has each player's polyhedron, and the sequences that are settled.

    Those that are `played` have some probability, and those that are `losing` some loss.
    """

    polyhedra: tuple[Polyhedron, ...]
    unplayed: frozenset[int] = frozenset()
    tied: frozenset[int] = frozenset()
    played: frozenset[int] = frozenset()
    losing: frozenset[int] = frozenset()


class NashSearch:
    """With `by_support`, the same actions are played all through the inside of each patch.

    With `may_give_up`, a search that grows too large raises `TooManyOutcomes`.
    """

    def __init__(self, plans: Plans, budget: Budget, by_support: bool, may_give_up: bool) -> None:
        self._plans, self._sequences, self._budget = plans, plans.sequences, budget
        self._by_support, self._may_give_up = by_support, may_give_up
        # For each sequence, these are the sets to which it can lead.
        self._behind: list[set[int]] = [set() for _ in range(len(self._sequences))]
        for infoset, nodes in self._sequences.entrances.items():
            for node, player in product(nodes, PLAYERS):
                sequence = plans.leading(node, player)
                while sequence != ONE:
                    self._behind[sequence].add(infoset)
                    sequence = plans.parent(self._sequences.infoset_of[sequence])

    def patches(self, barred: Collection[int] = ()) -> Iterator[Patch]:
        """Yield patches that cover the outcomes of all equilibria that play no barred sequence."""
        whole = _Face(tuple(map(self._polyhedron, PLAYERS)))
        stack = [self._child(whole, unplayed=barred)]
        corners, start = 0, self._budget.work
        while stack:
            self._budget.check()
            if self._may_give_up and (
                corners > _MOST_CORNERS or self._budget.work - start > _MOST_WORK
            ):
                raise TooManyOutcomes
            face = stack.pop()
            if face is None:
                continue
            reached = frozenset(
                infoset
                for infoset in self._sequences.possible
                if self._sequences.is_sure(infoset, 0, face.played, face.unplayed)
            )
            if children := self._children(face, reached):
                stack += reversed(children)
            elif patch := self._patch(face, reached):
                corners += prod(len(hull.vertices) for hull in patch.hulls)
                yield patch

    def _owner(self, sequence: int) -> int:
        return self._sequences.player(self._sequences.infoset_of[sequence])

    def _loss(self, sequence: int) -> int:
        """Return the variable of a sequence's loss, which is in the other player's polyhedron."""
        return len(self._sequences) + sequence

    def _polyhedron(self, player: int) -> Polyhedron:
        plans, sequences, polyhedron = self._plans, self._sequences, Polyhedron(self._budget)
        # At each set, the last action has what the others leave of the parent's probability.
        for infoset in plans.infosets_of(player):
            *others, last = sequences.span[infoset]
            polyhedron.define(
                last, {plans.parent(infoset): Fraction(1)} | dict.fromkeys(others, Fraction(-1))
            )
        # The value of one of the opponent's sets is the worth of its last action, plus that one's
        # loss.
        values: dict[int, Form] = {}
        for infoset in reversed(plans.infosets_of(1 - player)):
            worths = {}
            for sequence in sequences.span[infoset]:
                later = (values[each] for each in sequences.following[sequence])
                worths[sequence] = reduce(plus, later, plans.earns[sequence])
            *others, last = worths
            values[infoset] = worths[last] | {self._loss(last): Fraction(1)}
            for sequence in others:
                polyhedron.define(self._loss(sequence), plus(values[infoset], worths[sequence], -1))
        return polyhedron

    def _children(self, face: _Face, reached: frozenset[int]) -> list[_Face | None]:
        """Split a face at its first unsettled sequence on the path. None is an empty child."""
        for infoset in sorted(reached):
            for sequence in self._sequences.span[infoset]:
                must_decide = self._by_support or not self._behind[sequence] <= reached
                is_settled = sequence in (face.played if must_decide else face.tied)
                if is_settled or sequence in face.unplayed:
                    continue
                one = [sequence]
                if not face.polyhedra[self._owner(sequence)].can_be_positive(sequence):
                    return [self._child(face, unplayed=one)]
                if must_decide:
                    return [
                        self._child(face, tied=one, played=one),
                        self._child(face, unplayed=one),
                    ]
                return [self._child(face, tied=one), self._child(face, unplayed=one, losing=one)]
        return []

    def _child(
        self,
        face: _Face,
        unplayed: Collection[int] = (),
        tied: Collection[int] = (),
        played: Collection[int] = (),
        losing: Collection[int] = (),
    ) -> _Face | None:
        """Settle some more sequences, and return None if that leaves no point."""
        polyhedra = tuple(polyhedron.copy() for polyhedron in face.polyhedra)
        zeros = [(self._owner(sequence), sequence) for sequence in unplayed]
        zeros += [(1 - self._owner(sequence), self._loss(sequence)) for sequence in tied]
        if not all(polyhedra[player].hold_at_zero(variable) for player, variable in zeros):
            return None
        child = _Face(
            polyhedra,
            face.unplayed.union(unplayed),
            face.tied.union(tied),
            face.played.union(played),
            face.losing.union(losing),
        )
        return child if self._has_room(child, is_guarded=False) else None

    def _has_room(self, face: _Face, is_guarded: bool) -> bool:
        """Say whether all that must be positive can be. Then they can be together, by convexity."""
        positives = [(self._owner(sequence), sequence) for sequence in face.played]
        positives += [(1 - self._owner(sequence), self._loss(sequence)) for sequence in face.losing]
        return all(
            face.polyhedra[player].can_be_positive(at, is_guarded) for player, at in positives
        )

    def _patch(self, settled: _Face, reached: frozenset[int]) -> Patch | None:
        """Return the outcomes of a face whose path is settled.

        At a set that only the opponent keeps unreached, all actions earn nothing, so none may lose.
        """
        ruled_out, tied = set(settled.unplayed), list[int]()
        for infoset in self._sequences.possible:
            if self._plans.parent(infoset) in ruled_out:
                ruled_out.update(self._sequences.span[infoset])
            elif infoset not in reached:
                tied += self._sequences.span[infoset]
        face = self._child(settled, tied=tied)
        if face is None or not self._has_room(face, is_guarded=True):
            return None
        hulls = (
            projection(face.polyhedra[player], self._plans.coordinates(player, reached))
            for player in PLAYERS
        )
        return Patch(reached, tuple(hulls))
