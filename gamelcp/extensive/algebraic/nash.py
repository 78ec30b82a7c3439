"""These are the conditions for a Nash equilibrium of a tree, given what is known of its path.

B. von Stengel, "Efficient computation of behavior strategies", Games and Economic Behavior 14,
1996. A sequence's worth is what it earns at the leaves that end it, plus the values of its player's
next information sets. A set's value is at least each action's worth. Plans are an equilibrium just
if there are such values, and every sequence with some probability is worth its set's whole value.

A value that is too high could make the sequence before it look better than it is. But a set that is
reached has a best action, which pins its value. One that the other players keep from being reached
has the value 0. Any other set comes after a move that its player does not make, and making that
move look better only makes the conditions harder to meet.

For example, let an entrant stay Out for 0, where In would pay -1 after a Fight and 1 after Share.
The conditions are x(Fight) + x(Share) = 1, that neither is negative, and x(Fight) >= x(Share).

Sequences are numbered as in `sequences.py`, and a polynomial has a variable for each.
"""

from math import prod
from typing import NamedTuple

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.extensive.sequences import Sequences
from gamelcp.semialgebraic.polynomials import Constraint, at_least_zero, positive, zero


class Path(NamedTuple):
    """A path says which sets are sure to be `reached`, and what is known of some sequences.

    Those that are `best` are worth their set's value, and those that are `worse` are not. The
    `played` ones have some probability, and the `unplayed` ones have none.

    It is settled once each sequence at a reached set is best or unplayed, and a best one that may
    lead to another set is played. No other set is then reached.
    """

    reached: frozenset[int] = frozenset()
    best: frozenset[int] = frozenset()
    played: frozenset[int] = frozenset()
    unplayed: frozenset[int] = frozenset()
    worse: frozenset[int] = frozenset()


class Conditions(NamedTuple):
    """`plan` has each sequence's probability. It is a variable, unless the path shows its value.

    `flows` make it a plan, along with `bounds`. `gains` are the conditions on each action's worth.
    """

    plan: list[Polynomial]
    flows: list[Constraint]
    bounds: list[Constraint]
    gains: list[Constraint]

    @property
    def constraints(self) -> list[Constraint]:
        every = [*self.flows, *self.bounds, *self.gains]
        return [
            each for each in every if not (each.polynomial.is_zero() and each.relation.allows(0))
        ]


def nash_conditions(sequences: Sequences, path: Path, budget: Budget) -> Conditions:
    """Return the conditions for an equilibrium on a settled path."""
    symbols = sequences.symbols()
    nothing = symbols[0] * 0
    plan, flows, bounds = [nothing] * len(sequences), [], []
    for infoset in sequences.possible:
        before = prod((plan[at] for at in sequences.before(infoset)), start=nothing + 1)
        allowed = [at for at in sequences.span[infoset] if at not in path.unplayed]
        if len(allowed) == 1:
            plan[allowed[0]] = before
        elif not before.is_zero():
            for at in allowed:
                plan[at] = symbols[at]
                bounds.append(positive(plan[at]) if at in path.played else at_least_zero(plan[at]))
            flows.append(zero(sum(plan[at] for at in allowed) - before))
    gains, values = [], dict[int, Polynomial]()
    for infoset in budget.over(reversed(sequences.possible)):
        span, entrances = sequences.span[infoset], sequences.entrances[infoset].values()
        if all(any(plan[at].is_zero() for at in joint) for joint in entrances):
            values[infoset] = nothing
            continue
        worths = {}
        for sequence in span:
            terms = sequences.terms[sequence].items()
            parts = [prod((plan[at] for at in joint), start=factor) for joint, factor in terms]
            parts += [values[at] for at in sequences.following[sequence]]
            worths[sequence] = sum(parts, nothing)
        pinning = [worths[at] for at in span if at in path.best or len(span) == 1]
        values[infoset] = pinning[0] if pinning else symbols[sequences.value_variable(infoset)]
        for sequence, worth in worths.items():
            loss = values[infoset] - worth
            if sequence in path.best:
                gains.append(zero(loss))
            else:
                gains.append(positive(loss) if sequence in path.worse else at_least_zero(loss))
    return Conditions(plan, flows, bounds, gains)
