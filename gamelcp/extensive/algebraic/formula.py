"""This writes the conditions of `kreps_wilson.py` as formulas, in which the powers are unknown.

Z3 can then choose the powers along with the weights. With two players the formulas are linear.

    the variable    stands for
    k7, t7          the power and the weight of sequence 7
    x7              its probability in the equilibrium: the weight if the power is 0, or else 0
    e7              its loss, which is how far its worth is below its set's value
    l3, v3          the level and the value of information set 3

For example, let an action earn 5 at a leaf to which the other player's sequence 7 leads. At set 3,
its worth then has the term "5 t7 if k7 = l3, and otherwise 0".

Z3 does best with inequalities, so they stand for equations wherever the other half is known.
Sequences are numbered as in `sequences.py`. A joint is a tuple of several players' sequences.
"""

from collections.abc import Iterator

from gamelcp.budget import paced
from gamelcp.extensive.kreps_wilson import Trembles
from gamelcp.extensive.sequences import Joint, Sequences
from gamelcp.extensive.subgames import smallest_subgames
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.smt import Formula, Term


def power(joint: Joint) -> Term:
    return smt.total(f"k{sequence}" for sequence in joint)


def weight(sequence: int) -> Term:
    return f"t{sequence}"


def product(joint: Joint) -> Term:
    return smt.product(map(weight, joint))


def loss(sequence: int) -> Term:
    return f"e{sequence}"


def level(infoset: int) -> Term:
    return f"l{infoset}"


def value(infoset: int) -> Term:
    return f"v{infoset}"


def has_probability(sequence: int) -> Formula:
    return smt.at_least(smt.ZERO, power((sequence,)))


def is_at_level(joint: Joint, infoset: int) -> Formula:
    return smt.at_least(level(infoset), power(joint))


class Formulas:
    """This writes the formulas of one tree. `refine` is None for Nash equilibria.

    A set is judged only if play leads there from its entry in `roots`, unless that list is empty.
    """

    def __init__(self, sequences: Sequences, refine: str | None) -> None:
        self._sequences = sequences
        self.roots: list[int] = []
        if refine is None:
            self.roots = [0] * len(sequences.tree.infosets)
        elif refine == "subgame-perfect":
            self.roots = smallest_subgames(sequences.tree)

    def is_played(self, sequence: int) -> Formula:
        before = self._sequences.before(self._sequences.infoset_of[sequence])
        return smt.at_least(power(before), power((sequence,)))

    def is_reached(self, infoset: int) -> Formula:
        before = power(self._sequences.before(infoset))
        return smt.at_least(smt.ZERO, smt.total([before, level(infoset)]))

    def is_pure_at(self, infoset: int) -> Formula:
        whole = product(self._sequences.before(infoset))
        return smt.all_of(
            smt.implies(self.is_played(sequence), smt.equal(weight(sequence), whole))
            for sequence in self._sequences.span[infoset]
        )

    def belief_weight(self, infoset: int, node: int) -> Term:
        """Return a term to which the belief in a node is in proportion."""
        joint = self._sequences.entrances[infoset].get(node)
        if joint is None:  # Chance rules the node out.
            return smt.ZERO
        chance = smt.number(self._sequences.chances[node])
        return smt.only_if(is_at_level(joint, infoset), smt.product([chance, product(joint)]))

    def consistency(self) -> Iterator[Formula]:
        """Yield what the powers and weights must satisfy, and define the levels and the losses."""
        for infoset in self._sequences.possible:
            yield from self.ordering(infoset)
            yield from self._weights(infoset)
            for sequence in self._sequences.span[infoset]:
                with_loss = smt.total([self._worth(infoset, sequence), loss(sequence)])
                yield smt.equal(with_loss, value(infoset))
                yield smt.at_least(loss(sequence), smt.ZERO)
            span = self._sequences.span[infoset]
            yield smt.any_of(smt.at_least(smt.ZERO, loss(sequence)) for sequence in span)

    def optimality(self, infoset: int) -> Formula:
        """Say that no action that is played at a set has a loss, if the set is judged."""
        sequences, is_judged = self._sequences, smt.TRUE
        if self.roots:
            to_the_set = smt.total([power(sequences.before(infoset)), level(infoset)])
            is_judged = smt.at_least(power(sequences.joint(self.roots[infoset])), to_the_set)
        has_no_loss = (
            smt.implies(self.is_played(sequence), smt.at_least(smt.ZERO, loss(sequence)))
            for sequence in sequences.span[infoset]
        )
        return smt.implies(is_judged, smt.all_of(has_no_loss))

    def ordering(self, infoset: int) -> Iterator[Formula]:
        """Yield what the powers alone must satisfy at a set, and define its level."""
        before, span = self._sequences.before(infoset), self._sequences.span[infoset]
        for sequence in span:
            yield smt.at_least(power((sequence,)), power(before))
            if self.roots:
                # No belief off the path counts, so every tremble may as well be alike.
                is_next = smt.equal(power((sequence,)), smt.total([power(before), smt.ONE]))
                yield smt.any_of([self.is_played(sequence), is_next])
        yield smt.any_of(map(self.is_played, span))
        joints = self._joints(infoset)
        yield from (smt.at_least(power(joint), level(infoset)) for joint in joints)
        yield smt.any_of(is_at_level(joint, infoset) for joint in joints)

    def choices(self, infoset: int) -> Iterator[Formula]:
        """Yield all that matters of the powers: what is played at a set, and what is believed."""
        yield from map(self.is_played, self._sequences.span[infoset])
        if not self.roots:
            yield from (is_at_level(joint, infoset) for joint in self._joints(infoset))

    def fixing(self, trembles: Trembles) -> Iterator[Formula]:
        """Say that the powers are these, and settle the weights that do not matter."""
        sequences = self._sequences
        for sequence in sequences.at(sequences.entrances):
            yield smt.equal(power((sequence,)), smt.number(trembles.powers[sequence]))
        for infoset, least in trembles.levels.items():
            yield smt.equal(level(infoset), smt.number(least))
        for sequence in () if self.roots else trembles.idle_slips():
            before = sequences.before(sequences.infoset_of[sequence])
            yield smt.equal(weight(sequence), product(before))

    def _joints(self, infoset: int) -> list[Joint]:
        return list(dict.fromkeys(self._sequences.entrances[infoset].values()))

    def _weights(self, infoset: int) -> Iterator[Formula]:
        before, span = self._sequences.before(infoset), self._sequences.span[infoset]
        for sequence in span:
            yield smt.above(weight(sequence), smt.ZERO)
            probability = smt.only_if(has_probability(sequence), weight(sequence))
            yield smt.equal(smt.variable(sequence), probability)
            if self.roots:
                yield smt.any_of([self.is_played(sequence), smt.equal(weight(sequence), smt.ONE)])
        shares = (smt.only_if(self.is_played(sequence), weight(sequence)) for sequence in span)
        yield smt.equal(smt.total(shares), product(before))

    def _worth(self, infoset: int, sequence: int) -> Term:
        parts = []
        for joint, factor in paced(list(self._sequences.terms[sequence].items())):
            earned = smt.product([smt.number(factor), product(joint)])
            parts.append(smt.only_if(is_at_level(joint, infoset), earned))
        for later in self._sequences.following[sequence]:
            parts.append(smt.only_if(smt.at_least(level(infoset), level(later)), value(later)))
        return smt.total(parts)
