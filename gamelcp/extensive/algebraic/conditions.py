"""This writes a piece of outcomes as a few conditions on the probabilities of the actions.

The search works with the probabilities of whole sequences of moves. A reader wants those of single
actions, so each sequence is written as the product of its moves'. Actions whose probability is the
same all over the piece are `fixed`. The rest are tied by its equations and inequalities, leaving
out that each is at least 0 and that each mix sums to 1.

For example, let a player go In with any probability p, and then go Left with q. If the sequence
(In, Left) has at most half the probability of In, that is pq <= p / 2, which is written q <= 1/2.

Actions are numbered as the sequences of `sequences.py` are. `budget` holds the time limit.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.extensive.found import PathPiece
from gamelcp.extensive.sequences import Sequences
from gamelcp.polynomial.conditions import Description, shortened
from gamelcp.polynomial.extents import Extent
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    as_rational,
    at_least_zero,
    distinct,
    ring,
)
from gamelcp.semialgebraic.regions import Region
from gamelcp.semialgebraic.systems import System


def description_of(
    sequences: Sequences, piece: PathPiece, extents: dict[int, Extent], budget: Budget
) -> Description:
    """`extents` has the range of each action that is played anywhere in the piece."""
    fixed = {at: least for at, (least, most) in extents.items() if least and least == most}
    symbols = ring(len(piece.sample.elements)).gens()
    if not isinstance(piece.shape, Region):
        bounds = [
            at_least_zero(side * (symbols[at] - as_rational(end)))
            for at, ends in extents.items()
            if at not in fixed
            for side, end in zip((1, -1), ends, strict=True)
            if end is not None
        ]
        return Description(fixed, bounds)
    system, nothing = piece.shape.system, symbols[0] * 0
    plan = [nothing] * len(symbols)
    for at in extents:
        share = nothing + as_rational(fixed[at]) if at in fixed else symbols[at]
        plan[at] = prod(
            (plan[parent] for parent in sequences.before(sequences.infoset_of[at])), start=share
        )
    mixes = [
        [at for at in sequences.span[infoset] if at in extents]
        for infoset in sorted(piece.path.reached)
    ]
    # This has what the sums of the mixes say, and then each linear equation that has been kept.
    known = System(tuple(symbols), ())
    for mix in mixes:
        if varying := [symbols[at] for at in mix if at not in fixed]:
            known = known.solved(
                sum(varying) - as_rational(1 - sum(fixed.get(at, Fraction(0)) for at in mix))
            )
    constraints = []
    for polynomial, relation in budget.over([*system.linear_equations, *system.constraints]):
        polynomial = known.in_free(polynomial.compose(*plan))
        polynomial = _without_shares(
            polynomial, [known.in_free(symbols[at]) for at in extents if at not in fixed]
        )
        constraint = Constraint(polynomial, relation)
        if polynomial.is_constant():
            continue
        constraints.append(shortened(constraint, mixes, fixed, budget))
        if constraint.is_equation and constraint.is_linear:
            known = known.solved(polynomial)
    return Description(fixed, distinct(constraints))


def _without_shares(polynomial: Polynomial, shares: Sequence[Polynomial]) -> Polynomial:
    """Divide out any of these factors, which are positive inside the piece."""
    for share in shares:
        while (
            not polynomial.is_constant()
            and not share.is_constant()
            and (polynomial % share).is_zero()
        ):
            polynomial //= share
    return polynomial
