"""This fills in the play at the information sets that chance alone rules out.

That play has no bearing on any outcome, so the algebra leaves it at the first action. But a subgame
that chance rules out is still a subgame, and a subgame-perfect equilibrium must play well there.

For example, let a type of probability 0 choose between payoffs of 0 and 1. Either choice is part of
a Nash equilibrium, but only the second is subgame-perfect.

Sequences are numbered as in `sequences.py`. `budget` holds the time limit.
"""

from collections.abc import Callable
from functools import partial

from gamelcp.budget import Budget
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.one_equilibrium import one_equilibrium
from gamelcp.extensive.sequences import Sequences


def completion(sequences: Sequences, budget: Budget) -> Callable[[Assessment], Assessment]:
    """Return a function that gives an equilibrium subgame-perfect play at the impossible sets."""
    if sequences.possible == sequences.infosets:
        return lambda equilibrium: equilibrium
    return partial(with_play_of, one_equilibrium(sequences.tree, True, budget), sequences)


def with_play_of(other: Assessment, sequences: Sequences, equilibrium: Assessment) -> Assessment:
    """Take the other's play at the impossible sets. The exact shares stay right at the rest."""
    behaviour, radius = list(equilibrium.behaviour), equilibrium.radius
    for infoset in set(sequences.infosets).difference(sequences.possible):
        behaviour[infoset] = other.behaviour[infoset]
        if 1 not in behaviour[infoset]:
            radius = max(radius, other.radius)
    shares = equilibrium.exact_shares(sequences) if radius else None
    return Assessment(tuple(behaviour), equilibrium.beliefs, radius, shares)
