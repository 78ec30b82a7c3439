"""This finds the subgame-perfect outcomes of a two-player tree, from the smallest subgames up.

The method is that of `extensive/subgame_perfect`. A subgame with one outcome becomes a leaf. Before
any other, each player gets a way out that pays as the outcome there which is worst for them. The
subgame-perfect outcomes are then the Nash outcomes in which no one takes a way out.
"""

from collections.abc import Callable, Collection
from typing import Any

from gamelcp.budget import Budget
from gamelcp.extensive.subgames import part_of, subgame_roots
from gamelcp.extensive.tree import LEAF, Tree
from gamelcp.extensive.ways_out import WAY_OUT, with_ways_out
from gamelcp.families.trees.plans import PLAYERS, Mixes, Outcome, Plans, outcome_of
from gamelcp.parametric.tracing import Value

# Such a function returns the extreme Nash outcomes in which some sequences are not played.
NashOutcomes = Callable[[Plans, Collection[int]], list[Outcome]]
# A play of a subgame has its mixes on the path, by the whole tree's sets, and its payoffs.
Play = tuple[Mixes, tuple[Value, ...]]


def perfect_outcomes(tree: Tree, nash_outcomes: NashOutcomes, budget: Budget) -> list[Outcome]:
    """Return each extreme subgame-perfect outcome."""
    solved: dict[int, list[Play]] = {0: [({}, ())]} if len(tree) == 1 else {}
    values: dict[int, Any] = {}
    for root in budget.over(subgame_roots(tree)):
        part = part_of(tree, root, values)
        worst = {
            node: {player: worst_for(player, solved[original]) for player in PLAYERS}
            for node, original in enumerate(part.nodes)
            if original in solved and part.tree.at[node] != LEAF
        }
        widened = with_ways_out(part.tree, worst)
        plans = Plans(widened.tree)
        spans = plans.sequences.span.items()
        ways_out = [span[0] for at, span in spans if widened.tree.infosets[at].actions is WAY_OUT]
        solved[root] = []
        for outcome in nash_outcomes(plans, ways_out):
            in_part = {
                at: outcome.mixes[new]
                for at, new in enumerate(widened.originals)
                if new in outcome.mixes
            }
            mixes = {part.infosets[at]: mix for at, mix in in_part.items()}
            for leaf in outcome_of(part.tree, in_part).leaves:
                if part.nodes[leaf] in values:
                    ((below, _),) = solved[part.nodes[leaf]]
                    mixes |= below
            solved[root].append((mixes, outcome.payoffs))
        if len(solved[root]) == 1:
            ((_, values[root]),) = solved[root]
    return [outcome_of(tree, mixes) for mixes, _ in solved[0]]


def worst_for(player: int, plays: list[Play]) -> tuple[Value, ...]:
    """Return the payoffs of the play that pays this player least."""
    return min((payoffs for _, payoffs in plays), key=lambda payoffs: payoffs[player])
