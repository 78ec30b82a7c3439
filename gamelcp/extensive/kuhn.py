"""Turn behaviour strategies into mixes of whole plans, and back, by Kuhn's theorem.

H. W. Kuhn, "Extensive games and the problem of information", 1953. With perfect recall, either kind
of strategy has one of the other kind that gives the same outcome against whatever the others do.

A plan is a pure strategy of the tree, and a behaviour has a mix at each information set. Given a
behaviour, a plan gets the product of its actions' probabilities. Given a mix of plans, an action
gets its share among the plans that lead to its set.

For example, let a player Stop, or Go and then turn Left or Right. The mix (1/2, 1/8, 3/8) of the
plans Stop/*, Go/Left and Go/Right is the behaviour that goes with probability 1/2, and then turns
left with probability 1/4. The `budget` is the time limit.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import prod

from gamelcp.arithmetic.containers import as_list
from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.budget import Budget
from gamelcp.errors import InputError, listing, quoted
from gamelcp.extensive.behaviour import ONE, pure
from gamelcp.extensive.recall import last_moves
from gamelcp.extensive.strategic_form import Plan, TooManyPlans, plan_labels, plans_of
from gamelcp.extensive.tree import Behaviour, Tree
from gamelcp.games.given_mixes import as_mix
from gamelcp.labelled.labels import Labels

# Each of these is a plan with its probability.
_Mixture = list[tuple[Plan, Fraction]]


def mixed_strategies(
    tree: Tree, behaviours: Iterable[Behaviour], budget: Budget
) -> tuple[list[Labels], list[list[Vector]]]:
    """Return the labels of each player's reduced plans, and the mixes that match each behaviour."""
    by_player = plans_of(tree, budget)
    labels = [plan_labels(tree, player, plans) for player, plans in enumerate(by_player)]
    profiles = []
    for behaviour in behaviours:
        profiles.append(
            [tuple(_chance_of(plan, behaviour) for plan in plans) for plans in by_player]
        )
    return labels, profiles


def _chance_of(plan: Plan, behaviour: Behaviour) -> Fraction:
    return prod((behaviour[infoset][action] for infoset, action in plan.items()), start=ONE)


def behaviour_of_mixes(tree: Tree, given: object, budget: Budget) -> Behaviour:
    """Read a user's mix of plans for each player, and return the behaviour that plays alike."""
    mixes = as_list(given, "mixes") if isinstance(given, Iterable) else []
    if len(mixes) != len(tree.players):
        raise InputError(
            f"mixes must have a mix for each of {listing(tree.players, quoted)}, not "
            f"{quoted(given)}"
        )
    behaviour = [infoset.chances for infoset in tree.infosets]
    for player, mix in enumerate(mixes):
        # These are the plans that lead to each of the player's sets so far.
        leading: dict[int, _Mixture] = {}
        mixture, last = _as_mixture(tree, player, mix, budget), last_moves(tree, player)
        for infoset in budget.over(tree.infosets_of(player)):
            leading[infoset] = mixture
            if move := last[tree.members[infoset][0]]:
                earlier = leading[move.infoset]
                leading[infoset] = [
                    pair for pair in earlier if pair[0][move.infoset] == move.action
                ]
            # If no plan leads here, those of the full form still say what would be done.
            behaviour[infoset] = _mix_at(tree, infoset, leading[infoset] or mixture)
    return tuple(behaviour)


def _as_mixture(tree: Tree, player: int, given: object, budget: Budget) -> _Mixture:
    """Read a mix of the reduced form's plans, or failing that of the full form's."""

    def read(reduced: bool) -> _Mixture:
        plans = plans_of(tree, budget, reduced)[player]
        mix = as_mix(given, plan_labels(tree, player, plans), f"mixes[{player}]")
        return [(plans[position], mix.shares[position]) for position in mix.support]

    try:
        return read(reduced=True)
    except TooManyPlans:
        raise
    except InputError as error:
        try:
            return read(reduced=False)
        except InputError:
            raise error from None


def _mix_at(tree: Tree, infoset: int, mixture: Sequence[tuple[Plan, Fraction]]) -> Vector:
    """Return the actions' shares among these plans, or the first action if none has the set."""
    weights = [ZERO] * len(tree.infosets[infoset].actions)
    for plan, share in mixture:
        if infoset in plan:
            weights[plan[infoset]] += share
    total = sum(weights)
    return tuple(weight / total for weight in weights) if total else pure(0, len(weights))
