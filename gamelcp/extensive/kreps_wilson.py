"""These are the conditions for a sequential equilibrium, once its trembles have been ranked.

D. M. Kreps and R. Wilson, "Sequential equilibria", Econometrica 50, 1982, and its appendix. Beliefs
are consistent if they are the limit of Bayes's rule, as play in which every action has some
probability tends to the equilibrium. It is enough to try play in which each sequence of moves has
the probability weight * epsilon^power, with a positive weight, as epsilon falls to 0.

An action is played if its sequence has the same power as the one before it. Those actions share
that sequence's weight, in proportion to their probabilities. Any other has a higher power.

A player's view of a node is the product of the others' sequences to it. So its power is the sum of
theirs. The least such power in an information set is the set's level, and the nodes at that level
outweigh the rest. They share the belief, in proportion to their chance times the others' weights.
Likewise, an action's worth counts only the leaves at that level, and the values of the player's
next sets that are at that level too. A set's value is the most that an action there is worth. The
equilibrium is sequential just if every action that is played is worth that much.

For example, in Selten's horse the first two players go across, and the third player's set is
reached only if one of them goes down. If those two moves have the powers 1 and 2, the third player
is sure that the first went down. If both have the power 1 and the weights 1 and 3, the belief in
that is 1/4.

Subgame perfection asks less. A set is judged only if play leads there from the start of its
subgame. At any other, the value need only be at least what each action is worth.

Sequences are numbered as in `sequences.py`. A joint is a tuple of several players' sequences.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import prod

from gamelcp.arithmetic.numbers import Exact
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.extensive.sequences import Joint, Sequences
from gamelcp.semialgebraic.polynomials import Constraint, as_rational, at_least_zero, zero

# A share is given as a part and a whole.
Share = tuple[Polynomial, Polynomial]


class Trembles:
    """This has a power and a weight for each sequence. The weights are polynomials."""

    def __init__(
        self, sequences: Sequences, powers: Sequence[Exact], weights: Sequence[Polynomial]
    ) -> None:
        self.sequences, self.powers, self.weights = sequences, powers, weights
        self._zero = weights[0] * 0
        self.levels = {
            infoset: min(map(self.power, by_node.values()))
            for infoset, by_node in sequences.entrances.items()
        }

    def power(self, joint: Joint) -> Exact:
        return sum(self.powers[sequence] for sequence in joint)

    def _weight(self, joint: Joint, factor: Exact = 1) -> Polynomial:
        start = self._zero + as_rational(factor)
        return prod((self.weights[sequence] for sequence in joint), start=start)

    def played(self, infoset: int) -> list[int]:
        """Return the sequences of the actions that are played at a set."""
        before = self.power(self.sequences.before(infoset))
        return [at for at in self.sequences.span[infoset] if self.powers[at] == before]

    def is_believed(self, infoset: int, node: int) -> bool:
        joint = self.sequences.entrances[infoset].get(node)
        return joint is not None and self.power(joint) == self.levels[infoset]

    def is_reached_from(self, root: int, infoset: int) -> bool:
        """Say whether play leads to a set from a node that lies above all of its nodes."""
        own_power = self.power(self.sequences.before(infoset))
        return own_power + self.levels[infoset] == self.power(self.sequences.joint(root))

    def slips_in(self, joint: Joint) -> Iterator[int]:
        """Yield the moves in some sequences that are not played."""
        for sequence in joint:
            before = self.sequences.before(self.sequences.infoset_of[sequence])
            if self.powers[sequence] != self.power(before):
                yield sequence
            yield from self.slips_in(before)

    def idle_slips(self) -> list[int]:
        """Return the unplayed actions on whose weights no belief rests."""
        sequences, telling = self.sequences, set[int]()
        for infoset, by_node in sequences.entrances.items():
            believed = (joint for node, joint in by_node.items() if self.is_believed(infoset, node))
            slips = [set(self.slips_in(joint)) for joint in believed]
            telling |= set.union(*slips) - set.intersection(*slips)
        played = {at for infoset in sequences.possible for at in self.played(infoset)}
        return sorted(set(sequences.at(sequences.entrances)) - played - telling)

    def flows(self) -> Iterator[Constraint]:
        """Yield the equations by which the played actions share the weight before them."""
        for infoset in self.sequences.possible:
            shared = sum(self.weights[sequence] for sequence in self.played(infoset))
            yield zero(shared - self._weight(self.sequences.before(infoset)))

    def optimality(
        self, values: Mapping[int, Polynomial], unjudged: Sequence[int], budget: Budget
    ) -> Iterator[Constraint]:
        """Yield the conditions on each action's worth.

        `values` has a variable for each set that is `unjudged`, and perhaps for others. Any other
        set's value is the worth of its first played action.
        """
        sequences, known = self.sequences, dict(values)
        for infoset in budget.over(reversed(sequences.possible)):
            level, played = self.levels[infoset], self.played(infoset)
            worths = {}
            for sequence in sequences.span[infoset]:
                terms = sequences.terms[sequence].items()
                parts = [self._weight(*term) for term in terms if self.power(term[0]) == level]
                parts += [
                    known[at] for at in sequences.following[sequence] if self.levels[at] == level
                ]
                worths[sequence] = sum(parts, self._zero)
            value = known.setdefault(infoset, worths[played[0]])
            for sequence, worth in worths.items():
                must_tie = sequence in played and infoset not in unjudged
                yield zero(value - worth) if must_tie else at_least_zero(value - worth)

    def action_shares(self) -> Iterator[Share]:
        """Yield the probability of each action. An impossible set takes its first action."""
        for infoset, span in self.sequences.span.items():
            if infoset in self.levels:
                played, whole = self.played(infoset), self._weight(self.sequences.before(infoset))
                yield from (
                    (self.weights[at] if at in played else self._zero, whole) for at in span
                )
            else:
                yield from ((self._zero + int(at == span[0]), self._zero + 1) for at in span)

    def belief_shares(self) -> Iterator[Share]:
        """Yield the belief in each node, for each of the possible sets in turn."""
        sequences = self.sequences
        for infoset, by_node in sequences.entrances.items():
            parts = [
                self._weight(by_node[node], sequences.chances[node])
                if self.is_believed(infoset, node)
                else self._zero
                for node in sequences.tree.members[infoset]
            ]
            whole = sum(parts)
            yield from ((part, whole) for part in parts)
