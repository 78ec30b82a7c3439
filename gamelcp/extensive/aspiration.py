"""This keeps the best equilibrium of a tree so far, and tells a search what cannot beat it.

It is branch and bound, as in A. H. Land and A. G. Doig, "An automatic method of solving discrete
programming problems", Econometrica 28, 1960. The bound for a branch lets everyone work together
with full knowledge, and only keeps them from the actions that the branch does not play.

For example, let an entrant's Out pay 4 in all, and In at most 3. Once an equilibrium with Out is
known, every branch in which Out is not played can be skipped.

`weights` has a number for each player, by which their payoff counts. They are negative to find the
worst equilibrium. An irrational payoff is known to about 18 digits, and two that agree so far count
as equal. Sequences are numbered as in `sequences.py`.
"""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import lru_cache

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import over_common_denominator
from gamelcp.budget import paced
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import expected_payoffs, outcome_of
from gamelcp.extensive.path_search import Hope
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.tree import LEAF, Tree


class Aspiration:
    def __init__(self, tree: Tree, weights: Sequence[int]) -> None:
        self._tree, self.weights = tree, weights
        self.best: Assessment | None = None
        self.value: Fraction | None = None

    def offer(self, equilibrium: Assessment) -> None:
        """Keep an equilibrium if it pays more than the best so far."""
        payoffs = expected_payoffs(self._tree, outcome_of(self._tree, equilibrium.behaviour))
        value = Fraction(dot(self.weights, payoffs))
        if self.value is None or value > self.value:
            self.best, self.value = equilibrium, value

    def hope_in(self, sequences: Sequences) -> Hope:
        """Return the test for a search of the tree, or of one with its subgames as leaves."""
        tree = sequences.tree
        by_leaf, scale = over_common_denominator(
            sequences.chances[leaf] * dot(self.weights, tree.payoffs[leaf])
            for leaf in paced(tree.leaves)
        )
        at_leaves = [0] * len(tree)
        for leaf, total in zip(tree.leaves, by_leaf, strict=True):
            at_leaves[leaf] = total
        # Going backwards reaches the children before their parent.
        inner = [node for node in range(len(tree))[::-1] if tree.at[node] != LEAF]

        @lru_cache(1)
        def ceiling(unplayed: frozenset[int]) -> Fraction:
            most = at_leaves.copy()
            for node in paced(inner):
                totals = [most[child] for child in tree.children[node]]
                span = sequences.span.get(tree.at[node])
                if span is None:
                    most[node] = sum(totals)
                    continue
                moves = zip(span, totals, strict=True)
                allowed = [total for sequence, total in moves if sequence not in unplayed]
                most[node] = max(allowed or totals)
            return Fraction(most[0], scale)

        def is_hopeful(unplayed: Collection[int]) -> bool:
            return self.value is None or ceiling(frozenset(unplayed)) > self.value

        return is_hopeful
