"""Write the sequence form as an LCP, with one variable for each nonempty sequence.

Equilibria are the solutions of a linear complementarity problem (LCP), which asks for z >= 0 and
w = Mz + q >= 0 with z[i] w[i] = 0 for every i. A side is one of the two players who move. A
sequence is a side's own moves on the way to a node, and a plan gives a probability to each of its
sequences. A side's `choices` give, for each of its information sets, the set's number, the parent
sequence that leads there, and the sequences of its actions. The empty sequence is number 0.

Each sequence has a probability and a loss, which is how much worse its last action is than the best
one. In an equilibrium one of the two is zero. One action at each information set is the default,
and takes what the others leave of their parent's probability. So z holds the probabilities of the
other actions and the losses of the defaults, and w = Mz + q holds their complements.

A plan is a best reply exactly if it plays no sequence that has a loss, since otherwise it gains by
moving that probability to the best action. These are the optimality conditions of each side's
linear program, as in B. C. Eaves, "Computing stationary points", 1977.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). With Out and Share as the defaults, the rows of w are

    loss(In)    = -1 + loss(Out) + 2 p(Fight)
    p(Out)      =  1 - p(In)
    loss(Fight) =  0 + 2 p(In) + loss(Share)
    p(Share)    =  1 - p(Fight)

With trembles, each sequence has a floor, which is a power of a tiny epsilon. The probabilities in z
and w are then measured from the floors, and each entry of q is a polynomial in epsilon.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array, Vector, over_common_denominator
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.extensive.sequence_form import Plan, SequenceForm, Side
from gamelcp.labelled.sizes import MAX_CELLS

# For each side, this lists the default sequence at each of its information sets.
Defaults = Sequence[Sequence[int]]


class SequenceLCP(NamedTuple):
    """The LCP has a row for each nonempty sequence, and the first side's come first.

    Column k of `q` is the coefficient of epsilon^k.
    """

    M: Array
    q: Array
    is_default: Array


def last_actions(form: SequenceForm) -> Defaults:
    """Take the last action of each information set as its default."""
    return [[choice.sequences[-1] for choice in side.choices] for side in form.sides]


def floors_of(form: SequenceForm, trembles: bool) -> list[Array]:
    """Return each side's least probabilities, by sequence and power of epsilon.

    With trembles, a sequence of k moves has at least epsilon^k. Without them, only the empty
    sequence has a floor, which is 1.
    """
    by_side = [np.array(side.lengths) for side in form.sides]
    highest_power = max(lengths.max() for lengths in by_side) if trembles else 0
    powers = np.arange(highest_power + 1)
    return [(lengths[:, np.newaxis] == powers).astype(np.int64) for lengths in by_side]


def exact_tables(form: SequenceForm) -> list[Array]:
    """Return each side's payoffs as a dense table of Python's integers."""
    check_order(form)
    return [table.dense().astype(object) for table in form.payoffs]


def check_order(form: SequenceForm) -> None:
    """Refuse a game whose LCP would have too many cells."""
    sequences = sum(side.size for side in form.sides)
    # M is dense and square, with about one row for each sequence.
    if sequences**2 > MAX_CELLS:
        raise InputError(
            f"the players have {sequences:,} sequences of moves, so their LCP is past the limit "
            f"of {MAX_CELLS:,} cells: use fewer types or moves"
        )


def sequence_lcp(
    form: SequenceForm,
    tables: Sequence[Array],
    defaults: Defaults,
    floors: Sequence[Array],
    budget: Budget,
) -> SequenceLCP:
    """Build the LCP. `tables` are the sides' payoffs, as integers or as floats."""
    sides = form.sides
    rests = [_rests(sides[side], defaults[side], floors[side]) for side in (0, 1)]
    # Each side gives one band of rows of M. Every `[1:]` drops the empty sequence, whose
    # probability is fixed at 1 and so needs no variable.
    blocks, q, default_marks = [], [], []
    for side, other in ((0, 1), (1, 0)):
        is_default = np.isin(np.arange(sides[side].size), defaults[side])
        gains = _gains(sides[side], defaults[side], tables[side], budget)
        # This block says how the side's losses change as the other side leaves its defaults.
        against = -_gains(sides[other], defaults[other], gains.T, budget).T[1:, 1:]
        # Entry (s, d) is the change in the default d as probability moves to the sequence s. With
        # the opposite sign, it is also how the loss of d adds to the loss of s.
        shifts = _gains(sides[side], defaults[side], np.diag(is_default).astype(np.int8), budget)
        within = (shifts.T - shifts)[1:, 1:]
        blocks.append([within, against] if side == 0 else [against, within])
        # At z = 0 a default's row of w is its probability above the floor, and any other row is its
        # loss, which is minus its gain against the other side's plan.
        other_plan = floors[other] + rests[other]
        q.append((rests[side] - gains @ other_plan)[1:])
        default_marks.append(is_default[1:])
    return SequenceLCP(np.block(blocks), np.vstack(q), np.concatenate(default_marks))


def _rests(side: Side, defaults: Sequence[int], floors: Array) -> Array:
    """Return how far each sequence is above its floor at z = 0. Only defaults are above it."""
    rests = np.zeros_like(floors)
    for (_, parent, sequences), default in zip(side.choices, defaults, strict=True):
        rests[default] = rests[parent] + floors[parent] - floors[sequences].sum(axis=0)
    return rests


def _gains(side: Side, defaults: Sequence[int], earnings: Array, budget: Budget) -> Array:
    """Return, for each sequence, the gain from moving probability to it from its set's default.

    `earnings` has a row for each sequence. Play goes on by the defaults after either action, so
    what those earn counts too.
    """
    # Later sets come first, so each default's total is complete before it passes to its parent.
    gains = earnings.copy()
    for (_, parent, sequences), default in zip(side.choices[::-1], defaults[::-1], strict=True):
        budget.check()
        gains[parent] += gains[default]
        gains[sequences.start : sequences.stop] -= gains[default].copy()
    return gains


def plain_lcp(form: SequenceForm, budget: Budget) -> SequenceLCP:
    """Build the LCP in integers, with no trembles, and with each set's last action as default."""
    return sequence_lcp(
        form, exact_tables(form), last_actions(form), floors_of(form, trembles=False), budget
    )


def plans_in(form: SequenceForm, z: Vector, w: Vector) -> list[Plan]:
    """Read the two plans from a solution of `plain_lcp`."""
    plans: list[Plan] = []
    first_row = 0
    for side, defaults in zip(form.sides, last_actions(form), strict=True):
        # A default's probability is in w, and that of any other sequence is in z.
        shares = [
            w[row] if sequence in defaults else z[row]
            for row, sequence in enumerate(range(1, side.size), first_row)
        ]
        plan, _ = over_common_denominator([1, *shares])
        plans.append(plan)
        first_row += side.size - 1
    return plans
