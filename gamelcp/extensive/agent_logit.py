"""A tree is put into floats for the logit path, with each information set as a player of its own.

R. D. McKelvey and T. R. Palfrey, "Quantal response equilibria for extensive form games",
Experimental Economics 1, 1998, followed as by T. L. Turocy, "Computing sequential equilibria using
agent quantal response equilibria", Economic Theory 42, 2010.

At each set, an action's probability is in proportion to exp(lambda * payoff). The payoff is what
the player expects from there on, with beliefs by Bayes's rule. Every action has some probability,
so those beliefs always exist, and any limit as lambda grows is a sequential equilibrium. Beliefs
are ratios of probabilities that can be far too small for floats, so logarithms are used.

    the symbol                          here
    the probability of reaching n       exp(`reach[n]`)
    mu(n), the belief in the node n     `beliefs[n]`
    V(n), the payoffs from n on         `values[n]`
    u(a), the sum of mu(n) V(n, a)      `earned[a]`

The probability of an action b affects u(a) in two ways. If b comes after a, it weighs a part of
V(n, a). If b comes before a, it shifts the belief towards the nodes that b leads to. So each
derivative is a sum over the pairs of moves in which one lies above the other.

For example, let an entrant stay Out for 0, or go In for -1 if the incumbent fights and 1 if it
shares. If it fights with probability 1/4, then In earns 1/2, and the derivative of that by the
logarithm of 1/4 is -1/4.

A move is known by the node to which it leads. Actions are numbered player by player, and set by
set. Each player's payoffs are measured down from their highest, in a unit that all players share.
"""

import math
from fractions import Fraction
from itertools import chain, pairwise

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import LogitGame
from gamelcp.budget import Budget, paced
from gamelcp.errors import InputError
from gamelcp.extensive.tree import Tree

# This stands for the action of a move that no player makes.
_NONE = -1


class AgentFloats(LogitGame):
    """`infosets` lists the players' information sets, in the order of the actions' numbers."""

    has_beliefs = True

    def __init__(self, tree: Tree, budget: Budget) -> None:
        self._tree, self._budget = tree, budget
        self.infosets = list(chain(*tree.players_infosets()))
        if not self.infosets:
            raise InputError("no player moves in this tree, so there is no choice to model")
        self._leaf_values, unit, gaps = _unit_losses(tree)
        super().__init__([len(tree.infosets[at].actions) for at in self.infosets], unit)
        self._players = np.array([tree.infosets[at].player for at in self.infosets])
        self.narrowest = np.array(gaps)[self._players]
        self._read_moves()
        self._read_infosets()
        self._uppers, self._lowers = self._pairs()

    def _read_moves(self) -> None:
        """Record each node's parent, and the action or the chance that leads from there."""
        tree, starts = self._tree, dict(zip(self.infosets, self.starts, strict=True))
        actions, log_chances = [_NONE] * len(tree), [0.0] * len(tree)
        # This counts the chance moves with probability 0 on the way to each node.
        zero_chances, depths = [0] * len(tree), [0] * len(tree)
        for node in paced(range(1, len(tree))):
            parent, action = tree.parents[node]
            zero_chances[node], depths[node] = zero_chances[parent], depths[parent] + 1
            if tree.at[parent] in starts:
                actions[node] = starts[tree.at[parent]] + action
            elif chance := tree.infosets[tree.at[parent]].chances[action]:
                log_chances[node] = math.log(chance.numerator) - math.log(chance.denominator)
            else:
                zero_chances[node] += 1
        self._parents = np.array([0, *(parent for parent, _ in tree.parents[1:])])
        self._actions, self._log_chances = np.array(actions), np.array(log_chances)
        self._zero_chances = np.array(zero_chances)
        self._moves = np.flatnonzero(self._actions != _NONE)
        # Each level has the nodes at one depth below the root.
        ends = np.bincount(depths).cumsum()
        self._levels = np.split(np.argsort(depths, kind="stable"), ends)[1:-1]

    def _read_infosets(self) -> None:
        """List the nodes in which a player can believe, set by set.

        If chance rules out a whole set, those are its nodes that chance comes nearest to allowing.
        """
        by_infoset = []
        for infoset in self._budget.over(self.infosets):
            nodes = np.array(self._tree.members[infoset])
            by_infoset.append(nodes[self._zero_chances[nodes] == self._zero_chances[nodes].min()])
        self._members = np.concatenate(by_infoset)
        self._member_counts = np.array(list(map(len, by_infoset)))

    def _pairs(self) -> tuple[Array, Array]:
        """Return the upper and the lower move of each pair of players' moves on one path."""
        uppers, lowers = [], []
        lower = upper = self._moves
        while len(lower):
            self._budget.check()
            upper = self._parents[upper]
            lower, upper = lower[upper != 0], upper[upper != 0]
            is_move = self._actions[upper] != _NONE
            uppers.append(upper[is_move])
            lowers.append(lower[is_move])
        return np.concatenate(uppers), np.concatenate(lowers)

    def reach(self, logs: Array) -> Array:
        """Return the logarithm of each node's probability, with any chance of 0 counted as 1."""
        reach = self._steps(logs)
        for level in self._levels:
            reach[level] += reach[self._parents[level]]
        return reach

    def leaf_chances(self, logs: Array) -> Array:
        """Return the probability of each leaf."""
        return np.asarray((np.exp(self.reach(logs)) * (self._zero_chances == 0))[self._tree.leaves])

    def _steps(self, logs: Array) -> Array:
        """Return the logarithm of the probability of the move to each node."""
        return np.where(self._actions == _NONE, self._log_chances, logs[self._actions])

    def beliefs(self, reach: Array) -> Array:
        """Return each node's share of its information set, by Bayes's rule."""
        counts, logs = self._member_counts, reach[self._members]
        firsts = counts.cumsum() - counts
        weights = np.exp(logs - np.maximum.reduceat(logs, firsts).repeat(counts))
        beliefs = np.zeros(len(reach))
        beliefs[self._members] = weights / np.add.reduceat(weights, firsts).repeat(counts)
        return beliefs

    def _values(self, logs: Array) -> Array:
        """Return a row for each player, with what they expect from each node on."""
        parents, values = self._parents, self._leaf_values.copy()
        chances = np.exp(self._steps(logs)) * (self._zero_chances == self._zero_chances[parents])
        for level in reversed(self._levels):
            for row in values:
                np.add.at(row, parents[level], chances[level] * row[level])
        return values

    def slopes_by_logs(self, logs: Array) -> tuple[Array, Array]:
        reach, values, count = self.reach(logs), self._values(logs), len(logs)
        actions, moves, uppers, lowers = self._actions, self._moves, self._uppers, self._lowers
        # These have an entry for each move: who makes it, their belief in the node that it leaves,
        # and what it is worth to them.
        movers = self._players[self.owners[actions]]
        believed = self.beliefs(reach)[self._parents]
        worth = values[movers, np.arange(len(reach))]
        earned = np.bincount(actions[moves], (believed * worth)[moves], count)

        is_possible = self._zero_chances[lowers] == self._zero_chances[uppers]
        chance_between = np.exp(np.minimum(reach[lowers] - reach[uppers], 1)) * is_possible
        by_later = believed[uppers] * chance_between * values[movers[uppers], lowers]
        by_earlier = (believed * (worth - earned[actions]))[lowers]
        above, below = actions[uppers], actions[lowers]
        slopes = np.bincount(above * count + below, by_later, count * count)
        slopes = slopes + np.bincount(below * count + above, by_earlier, count * count)
        return earned, slopes.reshape(count, count)


def _unit_losses(tree: Tree) -> tuple[Array, Fraction, list[float]]:
    """Return each player's payoffs by node, from -1 to 0, their unit, and each one's least gap."""
    columns = list(zip(*(tree.payoffs[leaf] for leaf in paced(tree.leaves)), strict=True))
    distinct = [sorted(set(paced(column))) for column in columns]
    unit = Fraction(max(payoffs[-1] - payoffs[0] for payoffs in distinct) or 1)
    values, gaps = np.zeros((len(columns), len(tree))), []
    for player, payoffs in enumerate(distinct):
        losses = {payoff: float((payoff - payoffs[-1]) / unit) for payoff in paced(payoffs)}
        values[player, tree.leaves] = [losses[payoff] for payoff in paced(columns[player])]
        least_gap = min((high - low for low, high in pairwise(payoffs)), default=unit)
        gaps.append(float(least_gap / unit))
    return values, unit, gaps
