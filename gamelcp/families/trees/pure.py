"""This finds the outcomes of a two-player tree's equilibria in pure strategies.

Subgames are solved from the smallest up, if the equilibria must be subgame-perfect. A solved one
then stands as a leaf. On the path it may pay as any of its plays does, and off the path it pays a
deviator as little as any does. For a repeated game this is the method of Benoit and Krishna,
"Finitely repeated games", 1985.

Each path of play is tried in turn. It is an outcome if each player can be kept on it, by some
choice of the opponent's actions off it. Those start as the first actions. While the player has a
deviation that gains, one of the opponent's open choices along it must change.

For example, let an entrant stay Out, and let the incumbent's first action be Share. The entrant
gains by going In, which meets the incumbent's choice. Changing that to Fight keeps the entrant out.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import product
from typing import Any

from gamelcp.budget import Budget
from gamelcp.extensive.behaviour import pure
from gamelcp.extensive.subgames import Part, part_of, subgame_roots
from gamelcp.extensive.tree import LEAF, Tree
from gamelcp.families.trees.plans import PLAYERS, Outcome, Plans, outcome_of
from gamelcp.families.trees.simplex import ONE
from gamelcp.families.trees.subgame_perfect import Play, worst_for
from gamelcp.parametric.tracing import Value, guard, peek, sign

# This has the position of the action that is taken, at some of the information sets.
Actions = dict[int, int]


def pure_outcomes(tree: Tree, is_perfect: bool, budget: Budget) -> list[Outcome]:
    """Return each outcome of an equilibrium in pure strategies, subgame-perfect if so asked."""
    solved: dict[int, list[Play]] = {leaf: [({}, tree.payoffs[leaf])] for leaf in tree.leaves}
    blanks: dict[int, Any] = {}
    for root in budget.over(subgame_roots(tree) if is_perfect else [0]):
        solved[root] = list(_Subgame(part_of(tree, root, blanks), solved, budget).plays())
        blanks[root] = (0, 0)
        if not solved[root]:
            return []
    return [outcome_of(tree, mixes) for mixes, _ in solved[0]]


class _Subgame:
    """This searches one subgame. `solved` has the plays of each of its leaves, by original node."""

    def __init__(self, part: Part, solved: Mapping[int, list[Play]], budget: Budget) -> None:
        self._part, self._tree, self._budget = part, part.tree, budget
        self._plans = Plans(part.tree)
        self._options = {leaf: solved[part.nodes[leaf]] for leaf in part.tree.leaves}
        self._worst = [
            {leaf: worst_for(player, plays)[player] for leaf, plays in self._options.items()}
            for player in PLAYERS
        ]
        # At one of the last sets, every action leads to a leaf with just one way to pay.
        self._last = {
            infoset
            for infoset in self._plans.sequences.span
            if all(
                len(self._options.get(child, ())) == 1
                for node in part.tree.members[infoset]
                for child in part.tree.children[node]
            )
        }

    def plays(self) -> Iterator[Play]:
        tree, chances = self._tree, self._plans.chances
        for actions, leaves in self._paths():
            mixes = {
                self._part.infosets[infoset]: pure(action, len(tree.infosets[infoset].actions))
                for infoset, action in actions.items()
            }
            for below in self._budget.over(product(*(self._options[leaf] for leaf in leaves))):
                totals = []
                for player in PLAYERS:
                    paid = {
                        leaf: payoffs[player]
                        for leaf, (_, payoffs) in zip(leaves, below, strict=True)
                    }
                    totals.append(sum((chances[leaf] * paid[leaf] for leaf in leaves), Fraction(0)))
                    if not self._is_kept(player, actions, self._worst[player] | paid, totals[-1]):
                        break
                else:
                    yield (
                        mixes | {at: mix for each, _ in below for at, mix in each.items()},
                        tuple(totals),
                    )

    def _paths(self) -> Iterator[tuple[Actions, list[int]]]:
        """Yield each choice of actions at just the sets that it reaches, with its leaves."""
        stack: list[Actions] = [{}]
        while stack:
            self._budget.check()
            actions = stack.pop()
            nodes = self._reached(actions, PLAYERS, default=None)
            infosets = (self._tree.at[node] for node in nodes)
            waiting = [
                at for at in infosets if at in self._plans.sequences.span and at not in actions
            ]
            earlier = [at for at in waiting if at not in self._last]
            if earlier:
                stack += self._with_each_action(actions, earlier[0])[::-1]
            elif waiting:
                # No other choice can change who gets to this set, so only best replies will do.
                best = self._best_actions(waiting[0], nodes)
                stack += [actions | {waiting[0]: action} for action in reversed(best)]
            else:
                yield actions, [node for node in nodes if self._tree.at[node] == LEAF]

    def _best_actions(self, infoset: int, nodes: list[int]) -> list[int]:
        """Return the best actions at one of the last sets, if play reaches just these nodes."""
        tree, chances = self._tree, self._plans.chances
        paid = self._worst[tree.infosets[infoset].player]
        children = (tree.children[node] for node in nodes if tree.at[node] == infoset)
        worths = [
            sum(chances[leaf] * paid[leaf] for leaf in leaves)
            for leaves in zip(*children, strict=True)
        ]
        best = worths[0]
        for worth in worths:
            best = worth if peek(worth - best) > 0 else best
        return [action for action, worth in enumerate(worths) if not sign(best - worth)]

    def _with_each_action(self, actions: Actions, infoset: int) -> list[Actions]:
        count = len(self._tree.infosets[infoset].actions)
        return [actions | {infoset: action} for action in range(count)]

    def _reached(self, actions: Actions, bound: tuple[int, ...], default: int | None) -> list[int]:
        """Return the nodes that play can reach if the `bound` players take these actions.

        Where they have none they take the `default`, or with None play stops.
        """
        tree, nodes = self._tree, [0]
        for node in nodes:  # The list grows as this runs.
            infoset, children = tree.at[node], tree.children[node]
            if infoset != LEAF and tree.infosets[infoset].player in bound:
                action = actions.get(infoset, default)
                children = [] if action is None else [children[action]]
            nodes += [child for child in children if self._plans.sequences.chances[child]]
        return nodes

    def _is_kept(self, player: int, path: Actions, paid: Mapping[int, Value], total: Value) -> bool:
        """Say whether the opponent can play off the path so that no deviation beats `total`."""
        opponent, stack = (1 - player,), [path]
        while stack:
            self._budget.check()
            actions = stack.pop()
            deviation = self._gainful_reply(
                player, self._reached(actions, opponent, 0), paid, total
            )
            if deviation is None:
                return True
            met = (self._tree.at[node] for node in self._reached(actions | deviation, PLAYERS, 0))
            still_open = [
                at for at in met if at in self._plans.infosets_of(1 - player) and at not in actions
            ]
            if still_open:
                stack += self._with_each_action(actions, still_open[0])
        return False

    def _gainful_reply(
        self, player: int, nodes: list[int], paid: Mapping[int, Value], total: Value
    ) -> Actions | None:
        """Return a best reply among these nodes if it earns more than `total`, and else None."""
        plans = self._plans
        worths: dict[int, Value] = defaultdict(Fraction)
        for node in nodes:
            if node in paid:
                worths[plans.leading(node, player)] += plans.chances[node] * paid[node]
        reply, gaps = {}, []
        for infoset in reversed(plans.infosets_of(player)):
            options = [worths[sequence] for sequence in plans.sequences.span[infoset]]
            best = 0
            for action, worth in enumerate(options):
                best = action if peek(worth - options[best]) > 0 else best
            reply[infoset] = best
            gaps += [options[best] - worth for worth in options]
            worths[plans.parent(infoset)] += options[best]
        if worths[ONE] > total:
            return reply
        # That no reply gains rests on this one being the best, so only now are its leads guarded.
        guard(gaps)
        return None
