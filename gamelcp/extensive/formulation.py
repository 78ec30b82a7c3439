"""The sequence form as an LCP, with one variable for each nonempty sequence.

Each sequence has a probability and a loss, which is how much worse its last action is than the best
one. In an equilibrium one of the two is zero. One action at each information set is the default,
and takes what the others leave of their parent's probability. So z holds the probabilities of the
other actions and the losses of the defaults, and w = Mz + q holds their complements.

These are the KKT conditions of a stationary point on a product of polytopes, as in B. C. Eaves,
"Computing stationary points", 1977.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array, Vector, over_common_denominator
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.extensive.sequence_form import Plan, SequenceForm, Side
from gamelcp.labelled.sizes import MAX_CELLS

# For each side, a sequence of each of its information sets.
Defaults = Sequence[Sequence[int]]


class SequenceLCP(NamedTuple):
    """The first side's sequences come first. Column k of `q` is the coefficient of epsilon^k."""

    M: Array
    q: Array
    is_default: Array


def last_actions(form: SequenceForm) -> Defaults:
    return [[choice.sequences[-1] for choice in side.choices] for side in form.sides]


def floors_of(form: SequenceForm, trembles: bool) -> list[Array]:
    """The least probability of each sequence, by power of epsilon.

    With trembles, a sequence of k moves has at least epsilon^k.
    """
    lengths = [np.array(side.lengths) for side in form.sides]
    powers = np.arange(1 + trembles * max(own.max() for own in lengths))
    return [(own[:, np.newaxis] == powers).astype(np.int64) for own in lengths]


def exact_tables(form: SequenceForm) -> list[Array]:
    check_order(form)
    return [table.dense().astype(object) for table in form.payoffs]


def check_order(form: SequenceForm) -> None:
    sequences = sum(side.size for side in form.sides)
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
    """`tables` are the sides' payoffs, as integers or as floats."""
    both = list(zip(form.sides, defaults, floors, strict=True))
    rests = [_rests(*own) for own in both]
    blocks, q, marks = [], [], []
    for at, (side, own, _) in enumerate(both):
        other, theirs, least = both[1 - at]
        is_default = np.isin(np.arange(side.size), own)
        gains = _gains(side, own, tables[at], budget)
        against = -_gains(other, theirs, gains.T, budget).T[1:, 1:]
        shifts = _gains(side, own, np.diag(is_default).astype(np.int8), budget)[1:, 1:]
        blocks.append([shifts.T - shifts, against] if at == 0 else [against, shifts.T - shifts])
        q.append((rests[at] - gains @ (least + rests[1 - at]))[1:])
        marks.append(is_default[1:])
    return SequenceLCP(np.block(blocks), np.vstack(q), np.concatenate(marks))


def _rests(side: Side, defaults: Sequence[int], floors: Array) -> Array:
    """How far each sequence is above its floor at z = 0, where only the defaults are."""
    rests = np.zeros_like(floors)
    for (_, parent, own), default in zip(side.choices, defaults, strict=True):
        rests[default] = rests[parent] + floors[parent] - floors[own].sum(axis=0)
    return rests


def _gains(side: Side, defaults: Sequence[int], earnings: Array, budget: Budget) -> Array:
    """For each sequence, the gain from moving probability to it from its default.

    `earnings` has a row for each sequence. Defaults follow both, so theirs count too.
    """
    gains = earnings.copy()
    for (_, parent, own), default in zip(side.choices[::-1], defaults[::-1], strict=True):
        budget.check()
        gains[parent] += gains[default]
        gains[own.start : own.stop] -= gains[default].copy()
    return gains


def plain_lcp(form: SequenceForm, budget: Budget) -> SequenceLCP:
    """In integers, with no trembles, and with the last action of each set as its default."""
    return sequence_lcp(
        form, exact_tables(form), last_actions(form), floors_of(form, False), budget
    )


def plans_in(form: SequenceForm, z: Vector, w: Vector) -> list[Plan]:
    """Those of a solution of `plain_lcp`."""
    plans: list[Plan] = []
    before = -1
    for side, defaults in zip(form.sides, last_actions(form), strict=True):
        shares = [(w if s in defaults else z)[before + s] for s in range(1, side.size)]
        plans.append(over_common_denominator([1, *shares])[0])
        before += side.size - 1
    return plans
