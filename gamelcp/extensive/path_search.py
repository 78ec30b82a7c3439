"""A search that covers every equilibrium of a two-player tree, branching only on the path of play.

It works in the sequence form (see sequence_form.py). A side is one of the two players who move. A
sequence is a side's own moves on the way to a node, and a plan gives a probability to each of its
sequences. The empty sequence is number 0. A `Choice` has an information set, the parent sequence
that leads to it, and the sequences of its actions. A sequence's loss is how much worse its last
action is than the best one. Two plans are an equilibrium exactly if, for every sequence, the
probability or the loss is zero.

One side's losses depend only on the other side's plan. So each side has a polyhedron, whose
variables are the probabilities of its own sequences and then the losses of the other side's.

    von Stengel's symbols                   here
    the plan x >= 0, with Ex = e            variable s of side 0 is the probability x[s]
    the slacks F'v - B'x >= 0               variable len(x) + s of side 0 is the loss of y[s]
    the plan y, and the slacks E'u - Ay     the variables of side 1, likewise

A polyhedron only keeps the value of an information set from being below what its best action
earns. So a loss in it may be overstated, but one that is zero always marks a best action.

A `Face` holds some variables at zero, and requires some others to be positive. The search splits a
face in two, on a sequence of an information set that is sure to be reached:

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

A vertex is held as a simplex `Tableau`, whose last column has the values of the basic variables. A
`budget` is the time limit, and `budget.check()` raises an exception once it has passed. `paced`
passes a loop's items through unchanged, and checks the time limit now and then.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of, members
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, paced
from gamelcp.extensive.constant_sum import is_constant_sum, optimal_behaviour
from gamelcp.extensive.formulation import plain_lcp
from gamelcp.extensive.sequence_form import Choice, SequenceForm, Side
from gamelcp.lcp.pivoting.simplex import can_be_positive, fix_at_zero
from gamelcp.lcp.pivoting.tableau import Tableau
from gamelcp.lcp.tree.branching import LEAST_SCORE, distances_from_zero

# This says whether a branch is worth searching, given the sequences that are not played in it.
Hope = Callable[[Collection[int]], bool]


class Variable(NamedTuple):
    """A probability or a loss is named by the side whose polyhedron has it, and its number there.

    A probability has the number of its sequence. `PathSearch._loss` gives the number of a loss.
    """

    side: int
    number: int


class Step(NamedTuple):
    """A step holds one variable at zero, and may require its complement to be positive.

    A sequence's probability and its loss are each other's complements.
    """

    zero: Variable
    positive: Variable | None = None
    also_zero: Sequence[Variable] = ()


class Face(NamedTuple):
    """A node of the search is a face of each side's polyhedron.

    For each side, `tableaus` has a vertex of the face, `zeros` has a bit for each variable that is
    held at zero, and `positives` has a bit for each that must be positive. `reached` has the
    information sets that play is sure to reach when those are positive.
    """

    tableaus: tuple[Tableau, ...]
    zeros: tuple[int, ...]
    positives: tuple[int, ...]
    reached: frozenset[int]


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
        # An entry has a face, the step to take from it, and its share of the progress bar.
        stack: list[tuple[Face, Step | None, float]] = [(root, None, 1.0)]
        while stack:
            self._budget.check()
            parent, step, share = stack.pop()
            face = parent if step is None else child_of(parent, step)
            if face and step and step.also_zero:
                face = _with_zeros(face, step.also_zero)
            if face is None or (self._is_hopeful and not self._is_hopeful(self.unplayed(face))):
                self._budget.done += share
                continue
            face = face._replace(reached=self._reached(face))
            if steps := self._branches(face):
                if symmetries is not None and len(steps) > 1:
                    steps = self._up_to_symmetry(face, steps, symmetries)
                stack.extend((face, step, share / len(steps)) for step in reversed(steps))
                continue
            self._budget.done += share
            if equilibria := self._with_no_loss_off_path(face):
                yield equilibria

    def unplayed(self, face: Face) -> set[int]:
        """Return the positions of the `probabilities` that are held at zero."""
        return {at for at, each in enumerate(self.probabilities) if _holds(face.zeros, each)}

    def played(self, face: Face) -> set[int]:
        """Return the positions of the `probabilities` that must be positive."""
        return {at for at, each in enumerate(self.probabilities) if _holds(face.positives, each)}

    def _root(self, barred: Collection[Variable]) -> Face | None:
        """Return the face at which the search starts, or None if it is empty."""
        tableaus = _start(self._form, self._budget)
        whole = Face(tableaus, zeros=(0, 0), positives=(0, 0), reached=frozenset())
        return _with_zeros(whole, [*barred, *self._zero_in_all()])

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
            yield from (
                self._loss(side, sequence) for sequence in sequences if plans[side][sequence]
            )

    def _with_all_it_can_reach(self, whole: Face) -> Face:
        """Settle the root of a constant-sum game, all of whose points are equilibria already."""
        never = [
            each for each in self._budget.over(self.probabilities) if _is_always_zero(whole, each)
        ]
        face = _with_zeros(whole, never)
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
            pair = probability, self._loss(*probability)
            known.append(
                [_holds(masks, each) for masks in (face.zeros, face.positives) for each in pair]
            )
        marks = np.array(known) @ [1, 2, 4, 8]
        keeping = symmetries[(marks[symmetries] == marks).all(axis=1)]
        images = np.unique(keeping[:, self.probabilities.index(second.zero)]).tolist()
        return [first, second._replace(also_zero=[self.probabilities[at] for at in images])]

    def _loss(self, side: int, sequence: int) -> Variable:
        """Return the loss of a side's sequence, which is a variable of the other side."""
        return Variable(1 - side, self._form.sides[1 - side].size + sequence)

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
        if choice.parent != 0 and not _holds(face.positives, Variable(side, choice.parent)):
            return False
        other, entrances = 1 - side, self._entrances[choice.infoset]
        return _plays_one_of(
            entrances, self._form.sides[other], face.zeros[other], face.positives[other]
        )

    def _branches(self, face: Face) -> list[Step]:
        """Return the steps to the face's children.

        There are none if the path is settled, and there is one if a variable can only be zero.
        """
        pair, is_violated = self._hardest_pair(face)
        if pair is None:
            return []
        probability, loss = pair
        # In a violated pair both are positive already, so there is no need to ask if they can be.
        if not is_violated and _is_always_zero(face, probability):
            return [Step(zero=probability)]
        if not self._opens_no_set(face, probability):
            return [Step(zero=loss, positive=probability), Step(zero=probability)]
        # Where the path does not depend on it, all tied actions can stay in one face.
        if not is_violated and _is_always_zero(face, loss):
            return [Step(zero=loss)]
        return [Step(zero=loss), Step(zero=probability, positive=loss)]

    def _hardest_pair(self, face: Face) -> tuple[tuple[Variable, Variable] | None, bool]:
        """Return the probability and the loss to split on, and whether that pair is violated.

        A pair is violated if both are positive at the face's vertex. Of the unsettled pairs on the
        path, the one furthest from zero is chosen. Any other would be just as correct.
        """
        distances = list(map(distances_from_zero, face.tableaus))
        hardest, best_score, is_violated = None, -1.0, False
        for side, choice in self._choices:
            if choice.infoset not in face.reached:
                continue
            for sequence in choice.sequences:
                probability, loss = Variable(side, sequence), self._loss(side, sequence)
                if self._is_settled(face, probability, loss):
                    continue
                probability_distance = distances[side].get(sequence, 0)
                loss_distance = distances[loss.side].get(loss.number, 0)
                # The small LEAST_SCORE lets a pair with one zero still rank by its other distance.
                score = (probability_distance + LEAST_SCORE) * (loss_distance + LEAST_SCORE)
                if score > best_score:
                    hardest, best_score = (probability, loss), score
                    is_violated = probability_distance * loss_distance > 0
        return hardest, is_violated

    def _is_settled(self, face: Face, probability: Variable, loss: Variable) -> bool:
        """Say whether one of the two is held at zero, and the effect on the path is known."""
        if _holds(face.zeros, probability):
            return True
        is_known = _holds(face.positives, probability) or self._opens_no_set(face, probability)
        return is_known and _holds(face.zeros, loss)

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
            if _holds(ruled_out, Variable(side, parent)):
                ruled_out[side] |= mask_of(sequences)
            elif infoset not in settled.reached:
                losses += [self._loss(side, sequence) for sequence in sequences]
        return _with_zeros(settled, losses)


def child_of(parent: Face, step: Step) -> Face | None:
    """Return the face to which a step leads, or None if it is empty.

    It also counts as empty if the new zero forces a variable that must be positive to be zero.
    """
    (side, number), positive, _ = step
    tableaus, zeros, positives = list(parent.tableaus), list(parent.zeros), list(parent.positives)
    tableau = tableaus[side] = tableaus[side].copy()
    if _holds(positives, step.zero):
        return None
    if not _holds(zeros, step.zero) and not fix_at_zero(tableau, number):
        return None
    zeros[side] |= 1 << number
    if positive is not None:
        positives[positive.side] |= 1 << positive.number
    # If no basic variable is zero, any nonbasic one has room to rise, so all can be positive.
    is_degenerate = not all(row[-1] for row in tableau.rows)
    if is_degenerate:
        for variable in members(positives[side]):
            if not can_be_positive(tableau, variable):
                return None
    return Face(tuple(tableaus), tuple(zeros), tuple(positives), parent.reached)


def _with_zeros(face: Face, variables: Sequence[Variable]) -> Face | None:
    """Hold all these variables at zero. Return None if that empties the face."""
    for variable in variables:
        child = child_of(face, Step(zero=variable))
        if child is None:
            return None
        face = child
    return face


def _is_always_zero(face: Face, variable: Variable) -> bool:
    """Say whether the variable is zero all over the face. This may change the face's basis."""
    if _holds(face.zeros, variable):
        return True
    return not can_be_positive(face.tableaus[variable.side], variable.number)


def _holds(masks: Sequence[int], variable: Variable) -> bool:
    """Say whether the variable's bit is set in its side's mask."""
    return bool(masks[variable.side] >> variable.number & 1)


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


def _start(form: SequenceForm, budget: Budget) -> tuple[Tableau, ...]:
    """Return a first vertex of each side's polyhedron, by cutting the LCP w = Mz + q in two.

    There the side takes its default action, the last, at every information set. The other side's
    losses are those against that plan. formulation.py says which variables are in w and in z.

    That linear complementarity problem has a row for each nonempty sequence. z holds the losses of
    the defaults and the probabilities of the other actions, and w holds the rest.
    """
    sizes = [side.size for side in form.sides]
    M, q, is_default = plain_lcp(form, budget)
    # Each row of the LCP, like the matching column, belongs to one sequence of one side.
    owners = np.repeat([0, 1], [size - 1 for size in sizes])
    sequences = np.concatenate([np.arange(1, size) for size in sizes])
    tableaus = []
    for side in (0, 1):
        is_own = owners == side
        numbers = np.where(is_own, sequences, sizes[side] + sequences)
        # The basic variables are the probabilities of this side's defaults, and the losses of the
        # other side's actions that are not defaults.
        rows, cols = is_own == is_default, is_own != is_default
        cells = np.column_stack([-M[np.ix_(rows, cols)], q[rows]]).tolist()
        tableau = Tableau(cells, numbers[rows].tolist(), numbers[cols].tolist(), [], budget)
        for choice in reversed(form.sides[1 - side].choices):
            _pivot_to_best(tableau, [sizes[side] + sequence for sequence in choice.sequences])
        tableaus.append(tableau)
    return tuple(tableaus)


def _pivot_to_best(tableau: Tableau, losses: list[int]) -> None:
    """Make one set's losses nonnegative, by measuring them from its best action.

    They start out measured from the default, whose loss is nonbasic. The default wins a tie.
    """
    default = losses[-1]
    best = min(reversed(losses), key=tableau.value)
    if best != default:
        tableau.pivot(tableau.basic.index(best), tableau.nonbasic.index(default))
