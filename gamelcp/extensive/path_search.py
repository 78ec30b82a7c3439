"""A search over faces that covers every equilibrium of a tree, and branches only on its path.

Each side has a polyhedron, whose variables are the probabilities of its own sequences and then the
losses of the other side's. A node of the search holds some of them at zero. It splits on a sequence
of an information set that is sure to be reached: either its probability is zero, or its loss is.
Once all those are settled, every other set is sure not to be reached, and needs no branching.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of, members
from gamelcp.budget import Budget, paced
from gamelcp.extensive.constant_sum import is_constant_sum, optimal_behaviour
from gamelcp.extensive.formulation import plain_lcp
from gamelcp.extensive.sequence_form import Choice, SequenceForm, Side
from gamelcp.lcp.pivoting.simplex import can_be_positive, fix_at_zero
from gamelcp.lcp.pivoting.tableau import Tableau
from gamelcp.lcp.tree.exact import LEAST_SCORE, distances_from_zero


class Variable(NamedTuple):
    """A polyhedron, and a number in it. A probability has the number of its sequence."""

    side: int
    number: int


class Step(NamedTuple):
    """Hold one variable at zero, and perhaps require its complement to be positive."""

    zero: Variable
    positive: Variable | None = None


class Face(NamedTuple):
    """For each side: a basis, the variables held at zero, and those that must be positive.

    `reached` has the information sets that every equilibrium in the face reaches.
    """

    tableaus: tuple[Tableau, ...]
    zeros: tuple[int, ...]
    positives: tuple[int, ...]
    reached: frozenset[int]


class PathSearch:
    def __init__(self, form: SequenceForm, budget: Budget) -> None:
        self._form, self._budget = form, budget
        self._choices = [(at, own) for at, side in enumerate(form.sides) for own in side.choices]
        self._entrances = {
            own.infoset: self._entrances_of(at, own) for at, own in paced(self._choices)
        }
        self._behind = self._sets_behind()

    def faces(self, barred: Collection[Variable] = ()) -> Iterator[Face]:
        """Faces that hold only equilibria, and between them all that play no barred sequence."""
        root: Face | None = Face(_start(self._form, self._budget), (0, 0), (0, 0), frozenset())
        for variable in [*barred, *self._zero_in_all()]:
            root = root and child_of(root, Step(variable))
        stack: list[tuple[Face, Step | None, float]] = [(root, None, 1.0)] if root else []
        while stack:
            self._budget.check()
            parent, step, share = stack.pop()
            face = child_of(parent, step) if step else parent
            face = face and face._replace(reached=self._reached(face))
            if face and (steps := self._branches(face)):
                stack.extend((face, step, share / len(steps)) for step in reversed(steps))
                continue
            self._budget.done += share
            if face := face and self._with_no_loss_off_path(face):
                yield face

    def _zero_in_all(self) -> Iterator[Variable]:
        """A constant-sum game's equilibria are the solutions complementary to any one of them."""
        if is_constant_sum(self._form):
            plans = self._form.plans(optimal_behaviour(self._form, self._budget))
            for at, side in enumerate(self._form.sides):
                losses = side.losses(self._form.earnings(at, plans[1 - at]))
                yield from (Variable(at, s) for s in range(1, side.size) if losses[s])
                yield from (self._loss(at, s) for s in range(1, side.size) if plans[at][s])

    def _loss(self, side: int, sequence: int) -> Variable:
        return Variable(1 - side, self._form.sides[1 - side].size + sequence)

    def _entrances_of(self, side: int, choice: Choice) -> set[int]:
        """The other side's sequences that lead to this set, where chance allows."""
        form, nodes = self._form, self._form.tree.members[choice.infoset]
        return {form.sides[1 - side].leading[node] for node in nodes if form.chances[node]}

    def _sets_behind(self) -> dict[Variable, set[int]]:
        """For each sequence, the information sets that it can lead to."""
        sides = self._form.sides
        behind = {
            Variable(at, s): set[int]() for at in (0, 1) for s in paced(range(sides[at].size))
        }
        for side, (infoset, parent, _) in self._choices:
            self._budget.check()
            if self._entrances[infoset]:
                behind[Variable(side, parent)].add(infoset)
            for entrance in self._entrances[infoset]:
                behind[Variable(1 - side, entrance)].add(infoset)
        for side, (_, parent, own) in reversed(self._choices):
            self._budget.check()
            behind[Variable(side, parent)].update(*(behind[Variable(side, s)] for s in own))
        return behind

    def _reached(self, face: Face) -> frozenset[int]:
        def is_reached(side: int, choice: Choice) -> bool:
            other, entrances = 1 - side, self._entrances[choice.infoset]
            is_allowed = choice.parent == 0 or _holds(face.positives, Variable(side, choice.parent))
            return is_allowed and _plays_one_of(
                entrances, self._form.sides[other], face.zeros[other], face.positives[other]
            )

        return face.reached.union(
            choice.infoset
            for side, choice in self._choices
            if choice.infoset not in face.reached and is_reached(side, choice)
        )

    def _branches(self, face: Face) -> list[Step]:
        """None if the path is settled, and one if a sequence has no choice."""
        pair, is_violated = self._hardest_pair(face)
        if pair is None:
            return []
        probability, loss = pair
        if not is_violated and not can_be_positive(
            face.tableaus[probability.side], probability.number
        ):
            return [Step(probability)]
        if not self._behind[probability] <= face.reached:
            return [Step(loss, probability), Step(probability)]
        # Where the path does not depend on it, all tied actions can stay in one face.
        if not is_violated and not can_be_positive(face.tableaus[loss.side], loss.number):
            return [Step(loss)]
        return [Step(loss), Step(probability, loss)]

    def _hardest_pair(self, face: Face) -> tuple[tuple[Variable, Variable] | None, bool]:
        """The open probability and loss furthest from zero, and whether both are positive."""
        distances = list(map(distances_from_zero, face.tableaus))
        best, best_score, is_violated = None, -1.0, False
        for side, choice in self._choices:
            for sequence in choice.sequences if choice.infoset in face.reached else ():
                loss = self._loss(side, sequence)
                if self._is_settled(face, Variable(side, sequence), loss):
                    continue
                near, far = (
                    distances[side].get(sequence, 0),
                    distances[loss.side].get(loss.number, 0),
                )
                if (score := (near + LEAST_SCORE) * (far + LEAST_SCORE)) > best_score:
                    best, best_score, is_violated = (
                        (Variable(side, sequence), loss),
                        score,
                        near * far > 0,
                    )
        return best, is_violated

    def _is_settled(self, face: Face, probability: Variable, loss: Variable) -> bool:
        """Whether one of the two is zero, and the path no longer depends on the probability."""
        if _holds(face.zeros, probability):
            return True
        is_known = _holds(face.positives, probability) or self._behind[probability] <= face.reached
        return is_known and _holds(face.zeros, loss)

    def _with_no_loss_off_path(self, settled: Face) -> Face | None:
        """Where only the other side keeps a set off the path, all its actions earn nothing.

        Its value must be that too, or the sequence that leads there would look better than it is.
        """
        face: Face | None = settled
        ruled_out = list(settled.zeros)
        for side, (infoset, parent, own) in self._choices:
            if ruled_out[side] >> parent & 1:
                ruled_out[side] |= mask_of(own)
            elif infoset not in settled.reached:
                for sequence in own:
                    face = face and child_of(face, Step(self._loss(side, sequence)))
        return face


def child_of(parent: Face, step: Step) -> Face | None:
    """None if it is empty, or if a variable that must be positive cannot be."""
    (side, number), positive = step
    tableaus, zeros, positives = list(parent.tableaus), list(parent.zeros), list(parent.positives)
    tableaus[side] = tableaus[side].copy()
    if _holds(positives, step.zero):
        return None
    if not _holds(zeros, step.zero) and not fix_at_zero(tableaus[side], number):
        return None
    zeros[side] |= 1 << number
    if positive:
        positives[positive.side] |= 1 << positive.number
    # At a nondegenerate vertex every variable can be positive.
    if not all(row[-1] for row in tableaus[side].rows) and not all(
        can_be_positive(tableaus[side], variable) for variable in members(positives[side])
    ):
        return None
    return Face(tuple(tableaus), tuple(zeros), tuple(positives), parent.reached)


def _holds(masks: Sequence[int], variable: Variable) -> bool:
    return bool(masks[variable.side] >> variable.number & 1)


def _plays_one_of(sequences: set[int], side: Side, zeros: int, positives: int) -> bool:
    """Whether every plan with these zeros and positives does."""
    sure = set(sequences)
    for _, parent, own in reversed(side.choices):
        if all(s in sure or zeros >> s & 1 for s in own) or any(
            s in sure and positives >> s & 1 for s in own
        ):
            sure.add(parent)
    return 0 in sure


def _start(form: SequenceForm, budget: Budget) -> tuple[Tableau, ...]:
    """Each side plays its defaults, and the other's losses are those against that."""
    sizes, (M, q, is_default) = [side.size for side in form.sides], plain_lcp(form, budget)
    owners = np.repeat([0, 1], [size - 1 for size in sizes])
    sequences = np.concatenate([np.arange(1, size) for size in sizes])
    tableaus = []
    for side in (0, 1):
        is_own = owners == side
        numbers = np.where(is_own, sequences, sizes[side] + sequences)
        rows, cols = is_own == is_default, is_own != is_default
        cells = np.column_stack([-M[np.ix_(rows, cols)], q[rows]]).tolist()
        tableau = Tableau(cells, numbers[rows].tolist(), numbers[cols].tolist(), [], budget)
        for choice in reversed(form.sides[1 - side].choices):
            _pivot_to_best(tableau, [sizes[side] + sequence for sequence in choice.sequences])
        tableaus.append(tableau)
    return tuple(tableaus)


def _pivot_to_best(tableau: Tableau, losses: list[int]) -> None:
    """Make one set's losses nonnegative. The last is nonbasic, and the least takes its place."""
    if (best := min(losses[::-1], key=tableau.value)) != losses[-1]:
        tableau.pivot(tableau.basic.index(best), tableau.nonbasic.index(losses[-1]))
