"""Play off the path. The search gives threats that only just deter, and plainer ones often work."""

from gamelcp.budget import Budget
from gamelcp.extensive.behaviour import is_nash, pure, reach
from gamelcp.extensive.one_equilibrium import one_equilibrium
from gamelcp.extensive.outcomes import Assessment
from gamelcp.extensive.subgames import subgame_roots
from gamelcp.extensive.tree import CHANCE, LEAF, Behaviour, Tree


def tidy_threats(tree: Tree, equilibria: list[Assessment], budget: Budget) -> None:
    """Replace each by one with the same outcome, whose threats are credible, or else pure."""
    roots = sorted(subgame_roots(tree))[1:]
    credible = one_equilibrium(tree, False, budget)[0] if roots else ()
    for at, (behaviour, _) in enumerate(equilibria):
        budget.check()
        behaviour = _with_pure_threats(tree, behaviour, budget)
        if roots and is_nash(tree, changed := _replaced_off_path(tree, behaviour, credible, roots)):
            behaviour = changed
        equilibria[at] = Assessment(behaviour, {})


def _with_pure_threats(tree: Tree, behaviour: Behaviour, budget: Budget) -> Behaviour:
    on_path = {tree.at[node] for node in reach(tree, behaviour)}
    for at, (player, _, actions, _) in enumerate(tree.infosets):
        if player == CHANCE or at in on_path or 1 in behaviour[at]:
            continue
        for action in range(len(actions)):
            budget.check()
            changed = (*behaviour[:at], pure(action, len(actions)), *behaviour[at + 1 :])
            if is_nash(tree, changed):
                behaviour = changed
                break
    return behaviour


def _replaced_off_path(
    tree: Tree, behaviour: Behaviour, other: Behaviour, roots: list[int]
) -> Behaviour:
    """With the other behaviour in each subgame that is not reached."""
    reached, changed, end = reach(tree, behaviour), list(behaviour), 0
    for root in roots:
        if root >= end and root not in reached:
            end = tree.ends[root]
            for infoset in set(tree.at[root:end]) - {LEAF}:
                changed[infoset] = other[infoset]
    return tuple(changed)
