"""A search that covers every equilibrium of a two-player tree, branching only on the path of play.

It works in the sequence form (see sequence_form.py). A side is one of the two players who move. A
sequence is a side's own moves on the way to a node, and a plan gives a probability to each of its
sequences. The empty sequence is number 0. A `Choice` has an information set, the parent sequence
that leads to it, and the sequences of its actions. A sequence's loss is how much worse its last
action is than the best one. Two plans are an equilibrium exactly if, for every sequence, the
probability or the loss is zero.

A `Face`, as in `faces.py`, holds some of those at zero, and requires some others to be positive.
The search splits a face in two, on a sequence of an information set that is sure to be reached:

    if playing it may open a new set:   it is played and has no loss, or it is not played
    if not:                             it has no loss, or it has a loss and is not played

Every equilibrium falls on one side of a split, so none is lost. Once the sequences of all reached
sets are settled, every other set is sure not to be reached, and needs no branching. That is the
saving, since the many ways to play off the path stay together in one face. There each sequence is
ruled out by its own player, or else earns nothing whatever is done, so that its loss can be held at
zero. Then every sequence has a zero, and every point of the face is an equilibrium.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). At first only the entrant's set is sure to be reached.

    Out has no loss, so Fight has a probability of 1/2 or more
        In is played and has no loss, so Fight has exactly 1/2, and the incumbent's set is reached
            Fight has no loss: empty, since Share is better whenever In is played
            Fight has a loss and is not played: empty, since it has 1/2
        In is not played: THE FIRST FACE, in which Fight has anything from 1/2 to 1
    Out has a loss and is not played, so the incumbent's set is reached
        In has no loss
            Fight has no loss: empty
            Fight has a loss and is not played
                Share has no loss: THE SECOND FACE, which is the point (In, Share)
                Share has a loss and is not played: empty
        In has a loss and is not played: empty

A `budget` is the time limit, and `budget.check()` raises an exception once it has passed. `paced`
passes a loop's items through unchanged, and checks the time limit now and then.
"""

from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, paced
from gamelcp.extensive.constant_sum import is_constant_sum, optimal_behaviour
from gamelcp.extensive.faces import (
    Face,
    Step,
    Variable,
    child_of,
    first_tableaus,
    holds,
    is_always_zero,
    loss_of,
    with_zeros,
)
from gamelcp.extensive.sequence_form import Choice, SequenceForm, Side
from gamelcp.extensive.steering import Pair, Steering

# This says whether a branch is worth searching, given the sequences that are not played in it.
Hope = Callable[[Collection[int]], bool]


class PathSearch:
    """This holds what the search needs to know of one tree, and `faces` runs the search."""

    def __init__(self, form: SequenceForm, budget: Budget, is_hopeful: Hope | None = None) -> None:
        self._form, self._budget, self._is_hopeful = form, budget, is_hopeful
        # These are the probabilities of the nonempty sequences, numbered as in `sequences.py`.
        self.probabilities = [
            Variable(side, sequence)
            for side in (0, 1)
            for sequence in range(1, form.sides[side].size)
        ]
        # Each information set is listed with its side, and after that side's earlier sets.
        self._choices = [(side, choice) for side in (0, 1) for choice in form.sides[side].choices]
        self._entrances = {
            choice.infoset: self._entrances_of(side, choice)
            for side, choice in paced(self._choices)
        }
        self._behind = self._sets_behind()
        self._pairs = [
            Pair(Variable(side, sequence), loss_of(form, side, sequence), choice.infoset)
            for side, choice in self._choices
            for sequence in choice.sequences
        ]

    def faces(
        self, barred: Collection[Variable] = (), symmetries: Array | None = None
    ) -> Iterator[Face]:
        """Yield faces that hold only equilibria, and cover all that play no barred sequence.

        Each row of `symmetries` permutes the `probabilities`. With those, the faces need cover only
        an image of each equilibrium.
        """
        root = self._root(barred)
        if root is None:
            return
        if is_constant_sum(self._form):
            yield self._with_all_it_can_reach(root)
            return
        steering = Steering(self._form, root.tableaus)
        # An entry has a face, the step to take from it, and its share of the progress bar.
        stack: list[tuple[Face, Step | None, float]] = [(root, None, 1.0)]
        while stack:
            self._budget.check()
            parent, step, share = stack.pop()
            face = parent if step is None else child_of(parent, step)
            if face and step:
                face = with_zeros(face, step.also_zero)
            elif step:
                steering.note_failure(step.zero)
            if face is None or (self._is_hopeful and not self._is_hopeful(self.unplayed(face))):
                self._budget.done += share
                continue
            face = face._replace(reached=self._reached(face))
            if steps := self._branches(face, steering):
                if symmetries is not None and len(steps) > 1:
                    steps = self._up_to_symmetry(face, steps, symmetries)
                stack.extend((face, step, share / len(steps)) for step in reversed(steps))
                continue
            self._budget.done += share
            if equilibria := self._with_no_loss_off_path(face):
                yield equilibria

    def unplayed(self, face: Face) -> set[int]:
        """Return the positions of the `probabilities` that are held at zero."""
        return {at for at, each in enumerate(self.probabilities) if holds(face.zeros, each)}

    def played(self, face: Face) -> set[int]:
        """Return the positions of the `probabilities` that must be positive."""
        return {at for at, each in enumerate(self.probabilities) if holds(face.positives, each)}

    def _root(self, barred: Collection[Variable]) -> Face | None:
        """Return the face at which the search starts, or None if it is empty."""
        tableaus = first_tableaus(self._form, self._budget)
        whole = Face(tableaus, zeros=(0, 0), positives=(0, 0), reached=frozenset())
        return with_zeros(whole, [*barred, *self._zero_in_all()])

    def _zero_in_all(self) -> Iterator[Variable]:
        """Yield variables that are known beforehand to be zero in every equilibrium.

        A constant-sum game's equilibria are the solutions complementary to any one of them. So a
        sequence that loses in that one is never played, and one that is played there never loses.
        """
        form = self._form
        if not is_constant_sum(form):
            return
        plans = form.plans(optimal_behaviour(form, self._budget))
        for side in (0, 1):
            losses = form.sides[side].losses(form.earnings(side, plans[1 - side]))
            sequences = range(1, form.sides[side].size)
            yield from (Variable(side, sequence) for sequence in sequences if losses[sequence])
            played = (sequence for sequence in sequences if plans[side][sequence])
            yield from (loss_of(form, side, sequence) for sequence in played)

    def _with_all_it_can_reach(self, whole: Face) -> Face:
        """Settle the root of a constant-sum game, all of whose points are equilibria already."""
        never = [
            each for each in self._budget.over(self.probabilities) if is_always_zero(whole, each)
        ]
        face = with_zeros(whole, never)
        assert face is not None
        # Inside the face, every other probability is positive.
        inside = [
            mask_of(range(1, side.size)) & ~zeros
            for side, zeros in zip(self._form.sides, face.zeros, strict=True)
        ]
        face = face._replace(positives=tuple(inside))
        return face._replace(reached=self._reached(face))

    def _up_to_symmetry(self, face: Face, steps: list[Step], symmetries: Array) -> list[Step]:
        """Where a split plays a sequence or not, let the second child play none of its images.

        An equilibrium that plays one has an image in the first child, by a symmetry that keeps all
        that is known of the face. That is orbital branching, as in `lcp/tree/orbital_branching.py`.
        """
        first, second = steps
        if first.positive is None:
            return steps
        known = []
        for probability in self.probabilities:
            pair = probability, loss_of(self._form, *probability)
            known.append(
                [holds(masks, each) for masks in (face.zeros, face.positives) for each in pair]
            )
        marks = np.array(known) @ [1, 2, 4, 8]
        keeping = symmetries[(marks[symmetries] == marks).all(axis=1)]
        images = np.unique(keeping[:, self.probabilities.index(second.zero)]).tolist()
        return [first, second._replace(also_zero=[self.probabilities[at] for at in images])]

    def _entrances_of(self, side: int, choice: Choice) -> set[int]:
        """Return a set's entrances: the other side's sequences to it, where chance allows."""
        form, nodes = self._form, self._form.tree.members[choice.infoset]
        return {form.sides[1 - side].leading[node] for node in nodes if form.chances[node]}

    def _sets_behind(self) -> dict[Variable, set[int]]:
        """Return, for each sequence's probability, the information sets that it can lead to."""
        behind: dict[Variable, set[int]] = {}
        for side in (0, 1):
            for sequence in paced(range(self._form.sides[side].size)):
                behind[Variable(side, sequence)] = set()
        # A set lies directly behind its own side's sequence, and behind each of its entrances.
        for side, (infoset, parent, _) in self._choices:
            self._budget.check()
            if self._entrances[infoset]:
                behind[Variable(side, parent)].add(infoset)
            for entrance in self._entrances[infoset]:
                behind[Variable(1 - side, entrance)].add(infoset)
        # Whatever lies behind a sequence also lies behind its parent.
        for side, (_, parent, sequences) in reversed(self._choices):
            self._budget.check()
            further = [behind[Variable(side, sequence)] for sequence in sequences]
            behind[Variable(side, parent)].update(*further)
        return behind

    def _reached(self, face: Face) -> frozenset[int]:
        """Return the information sets to which both sides are sure to lead in this face."""
        return face.reached.union(
            choice.infoset
            for side, choice in self._choices
            if choice.infoset not in face.reached and self._is_reached(face, side, choice)
        )

    def _is_reached(self, face: Face, side: int, choice: Choice) -> bool:
        """Say whether the side surely leads to its set, and the other to one of its entrances."""
        if choice.parent != 0 and not holds(face.positives, Variable(side, choice.parent)):
            return False
        other, entrances = 1 - side, self._entrances[choice.infoset]
        return _plays_one_of(
            entrances, self._form.sides[other], face.zeros[other], face.positives[other]
        )

    def _branches(self, face: Face, steering: Steering) -> list[Step]:
        """Return the steps to the face's children.

        There are none if the path is settled, and there is one if some variables can only be zero.
        """
        open_pairs = [pair for pair in self._pairs if not holds(face.zeros, pair.probability)]
        on_path = (pair for pair in open_pairs if pair.infoset in face.reached)
        unsettled = [pair for pair in on_path if not self._is_settled(face, pair)]
        if not unsettled:
            return []
        if forced := list(_forced_zeros(face, unsettled)):
            return [Step(zero=forced[0], also_zero=forced[1:])]
        (probability, loss, _), is_violated = steering.hardest(face, unsettled)
        # In a violated pair both are positive already, so there is no need to ask if they can be.
        if not is_violated and is_always_zero(face, probability):
            return [Step(zero=probability)]
        if not self._opens_no_set(face, probability):
            return [Step(zero=loss, positive=probability), Step(zero=probability)]
        # Where the path does not depend on it, all tied actions can stay in one face.
        if not is_violated and is_always_zero(face, loss):
            return [Step(zero=loss)]
        return [Step(zero=loss), Step(zero=probability, positive=loss)]

    def _is_settled(self, face: Face, pair: Pair) -> bool:
        """Say whether the loss is held at zero, and the effect of the sequence is known."""
        if not holds(face.zeros, pair.loss):
            return False
        return holds(face.positives, pair.probability) or self._opens_no_set(face, pair.probability)

    def _opens_no_set(self, face: Face, probability: Variable) -> bool:
        """Say whether every set that the sequence can lead to is sure to be reached anyway."""
        return self._behind[probability] <= face.reached

    def _with_no_loss_off_path(self, settled: Face) -> Face | None:
        """Hold the losses at zero in each set that only chance or the other side keeps unreached.

        All the actions of such a set earn nothing. Its value must be that too, or the sequence
        that leads there would look better than it is. Return None if no point is left.
        """
        losses: list[Variable] = []
        ruled_out = list(settled.zeros)
        for side, (infoset, parent, sequences) in self._choices:
            if holds(ruled_out, Variable(side, parent)):
                ruled_out[side] |= mask_of(sequences)
            elif infoset not in settled.reached:
                losses += [loss_of(self._form, side, sequence) for sequence in sequences]
        return with_zeros(settled, losses)


def _forced_zeros(face: Face, pairs: Sequence[Pair]) -> Iterator[Variable]:
    """Yield the complement of each variable whose row shows that it can never be zero."""
    stuck = {
        (side, variable)
        for side, tableau in enumerate(face.tableaus)
        for variable, row in zip(tableau.basic, tableau.rows, strict=True)
        if row[-1] and max(row[:-1], default=0) <= 0
    }
    for probability, loss, _ in pairs if stuck else ():
        if loss in stuck:
            yield probability
        elif probability in stuck and not holds(face.zeros, loss):
            yield loss


def _plays_one_of(targets: set[int], side: Side, zeros: int, positives: int) -> bool:
    """Say whether every plan with these zeros and positives plays one of the target sequences."""
    # A sequence is sure if a plan that plays it must also play a target. That is passed up from
    # the last information sets to the empty sequence, which every plan plays.
    sure = set(targets)
    for _, parent, sequences in reversed(side.choices):
        has_no_other_way = all(sequence in sure or zeros >> sequence & 1 for sequence in sequences)
        if has_no_other_way or any(
            sequence in sure and positives >> sequence & 1 for sequence in sequences
        ):
            sure.add(parent)
    return 0 in sure
