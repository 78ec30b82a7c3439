"""Tidy play off the path. The search's threats only just deter, and plainer ones often work.

A threat is what a player would do at an information set that is not reached. It is called credible
here if it is part of a subgame-perfect equilibrium. A change is kept only if the result is still an
equilibrium, and none alters the outcome, since only sets that are not reached are changed.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). The search may return Out with Fight at 1/2, which leaves
the entrant just indifferent. Fight for certain also deters, so it replaces that mix. The credible
action, Share, is tried next, but the entrant would then go In. So Fight stays.

A behaviour has a mix at each information set. Nodes are numbered in preorder, so a subtree is
`range(root, tree.ends[root])`, and `tree.at[node]` is a node's set. `reach` returns the nodes that
are reached. A `budget` is the time limit, and `budget.check()` stops the work by raising an
exception once that limit has passed.
"""

from gamelcp.budget import Budget
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import is_nash, pure, reach
from gamelcp.extensive.one_equilibrium import one_equilibrium
from gamelcp.extensive.subgames import subgame_roots
from gamelcp.extensive.tree import CHANCE, LEAF, Behaviour, Tree


def tidy_threats(tree: Tree, equilibria: list[Assessment], budget: Budget) -> None:
    """Change each equilibrium in the list to have credible threats, or else pure, if it can."""
    # The first root is that of the whole game, which is always reached.
    roots = sorted(subgame_roots(tree))[1:]
    credible: Behaviour = ()
    if roots:
        credible = one_equilibrium(tree, sequential=False, budget=budget).behaviour
    for position, equilibrium in enumerate(equilibria):
        budget.check()
        behaviour = _with_pure_threats(tree, equilibrium.behaviour, budget)
        if roots:
            changed = _replaced_off_path(tree, behaviour, credible, roots)
            if is_nash(tree, changed):
                behaviour = changed
        equilibria[position] = Assessment(behaviour, {})


def _with_pure_threats(tree: Tree, behaviour: Behaviour, budget: Budget) -> Behaviour:
    """Replace each mixed threat by the first single action that keeps the equilibrium, if any."""
    on_path = {tree.at[node] for node in reach(tree, behaviour)}
    for infoset, (player, _, actions, _) in enumerate(tree.infosets):
        # A mix that has a probability of 1 is pure already.
        if player == CHANCE or infoset in on_path or 1 in behaviour[infoset]:
            continue
        for action in range(len(actions)):
            budget.check()
            changed = (*behaviour[:infoset], pure(action, len(actions)), *behaviour[infoset + 1 :])
            if is_nash(tree, changed):
                behaviour = changed
                break
    return behaviour


def _replaced_off_path(
    tree: Tree, behaviour: Behaviour, other: Behaviour, roots: list[int]
) -> Behaviour:
    """Switch to the other behaviour in each subgame that is not reached. The roots are sorted."""
    reached, changed, end = reach(tree, behaviour), list(behaviour), 0
    for root in roots:
        # A root before `end` lies inside a subgame that has just been switched.
        if root >= end and root not in reached:
            end = tree.ends[root]
            for infoset in set(tree.at[root:end]) - {LEAF}:
                changed[infoset] = other[infoset]
    return tuple(changed)
