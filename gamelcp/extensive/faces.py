"""The search of a two-player tree moves among faces of two polyhedra, which this file describes.

A side is one of the two players who move, and a plan gives a probability to each of its sequences
of moves. The empty sequence is number 0. A sequence's loss is how much worse its last action is
than the best one.

One side's losses depend only on the other side's plan. So each side has a polyhedron, whose
variables are the probabilities of its own sequences and then the losses of the other side's.

    von Stengel's symbols                   here
    the plan x >= 0, with Ex = e            variable s of side 0 is the probability x[s]
    the slacks F'v - B'x >= 0               variable len(x) + s of side 0 is the loss of y[s]
    the plan y, and the slacks E'u - Ay     the variables of side 1, likewise

A polyhedron only keeps the value of an information set from being below what its best action
earns. So a loss in it may be overstated, but one that is zero always marks a best action.

A vertex is held as a simplex `Tableau`, whose last column has the values of the basic variables. A
`budget` is the time limit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.budget import Budget
from gamelcp.extensive.formulation import plain_lcp
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.lcp.pivoting.simplex import can_be_positive, fix_at_zero
from gamelcp.lcp.pivoting.tableau import Tableau


class Variable(NamedTuple):
    """A probability or a loss is named by the side whose polyhedron has it, and its number there.

    A probability has the number of its sequence. `loss_of` gives the number of a loss.
    """

    side: int
    number: int


def loss_of(form: SequenceForm, side: int, sequence: int) -> Variable:
    """Return the loss of a side's sequence, which is a variable of the other side."""
    return Variable(1 - side, form.sides[1 - side].size + sequence)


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


def child_of(parent: Face, step: Step) -> Face | None:
    """Return the face to which a step leads, or None if it is empty.

    It also counts as empty if the new zero forces a variable that must be positive to be zero.
    """
    (side, number), positive, _ = step
    tableaus, zeros, positives = list(parent.tableaus), list(parent.zeros), list(parent.positives)
    tableau = tableaus[side] = tableaus[side].copy()
    if holds(positives, step.zero):
        return None
    if not holds(zeros, step.zero) and not fix_at_zero(tableau, number):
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


def with_zeros(face: Face, variables: Sequence[Variable]) -> Face | None:
    """Hold all these variables at zero. Return None if that empties the face."""
    for variable in variables:
        child = child_of(face, Step(zero=variable))
        if child is None:
            return None
        face = child
    return face


def is_always_zero(face: Face, variable: Variable) -> bool:
    """Say whether the variable is zero all over the face. This may change the face's basis."""
    if holds(face.zeros, variable):
        return True
    return not can_be_positive(face.tableaus[variable.side], variable.number)


def holds(masks: Sequence[int], variable: Variable) -> bool:
    """Say whether the variable's bit is set in its side's mask."""
    return bool(masks[variable.side] >> variable.number & 1)


def first_tableaus(form: SequenceForm, budget: Budget) -> tuple[Tableau, ...]:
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
