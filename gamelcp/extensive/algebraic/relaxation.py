"""This relaxes the conditions for a Nash equilibrium of a tree to linear ones, to cut a search.

What a player earns depends on products of the others' probabilities. Here each product is a
variable of its own, which the actions at a node still share. It is as if each player could believe
that the others' moves are correlated. So every equilibrium gives a solution, and a path that has no
solution has no equilibrium. The conditions are otherwise those of `nash.py`, and Z3 decides them.

    the variable    stands for
    x7, e7          the probability of sequence 7, and how far its worth is below its set's value
    m4              a product of probabilities
    v3              the value of information set 3

For example, let A and B each go Left or Right at once, and let C then guess. C's payoffs have four
products, which sum to 1. The two in which A goes Left sum to the probability that A does.

Sequences are numbered as in `sequences.py`. A joint is a tuple of several players' sequences.
"""

from collections.abc import Iterator
from itertools import product

from gamelcp.budget import Budget
from gamelcp.extensive.algebraic.nash import Path
from gamelcp.extensive.sequences import Joint, Sequences
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.smt import Formula, Term
from gamelcp.semialgebraic.solver import Solver


class Relaxation:
    def __init__(self, sequences: Sequences, budget: Budget) -> None:
        self._sequences = sequences
        self._products: dict[Joint, Term] = {}
        self._solver = Solver(budget, is_linear=True)
        for infoset in sequences.possible:
            self._solver.require(self._at(infoset))
        self._solver.require(dict.fromkeys(self._shared_products()))

    def allows(self, path: Path) -> bool:
        """Say whether the relaxed conditions have a solution on a path."""
        positives: list[Joint] = [(sequence,) for sequence in path.played]
        positives += [joint for joint in self._products if path.played.issuperset(joint)]
        model = self._solver.model(
            *(smt.above(self._product(joint), smt.ZERO) for joint in positives),
            *map(_is_unplayed, sorted(path.unplayed)),
            *map(_is_best, sorted(path.best)),
            *(smt.negation(_is_best(sequence)) for sequence in sorted(path.worse)),
        )
        return model is not None

    def _product(self, joint: Joint) -> Term:
        if len(joint) > 1:
            return self._products.setdefault(joint, f"m{len(self._products)}")
        return smt.product(map(smt.variable, joint))

    def _at(self, infoset: int) -> Iterator[Formula]:
        sequences, span = self._sequences, self._sequences.span[infoset]
        yield smt.equal(
            smt.total(map(smt.variable, span)), self._product(sequences.before(infoset))
        )
        for sequence in span:
            terms = sequences.terms[sequence].items()
            parts = [
                smt.product([smt.number(factor), self._product(joint)]) for joint, factor in terms
            ]
            parts += [f"v{later}" for later in sequences.following[sequence]]
            yield smt.equal(smt.total([*parts, f"e{sequence}"]), f"v{infoset}")
            yield smt.at_least(f"e{sequence}", smt.ZERO)
            yield smt.at_least(smt.variable(sequence), smt.ZERO)
            yield smt.any_of([_is_best(sequence), _is_unplayed(sequence)])
        yield smt.any_of(map(_is_best, span))

    def _shared_products(self) -> Iterator[Formula]:
        """In each player's view, the actions at another's node share that node's product."""
        sequences, tree = self._sequences, self._sequences.tree
        for infoset, nodes in sequences.entrances.items():
            viewers = [player for player in tree.movers if player != sequences.player(infoset)]
            for node, viewer in product(nodes, viewers):
                after = [sequences.joint(child, viewer) for child in tree.children[node]]
                whole = self._product(sequences.joint(node, viewer))
                yield smt.equal(smt.total(map(self._product, after)), whole)
                for joint in after:
                    yield smt.at_least(self._product(joint), smt.ZERO)
                    yield from (
                        smt.at_least(smt.variable(at), self._product(joint)) for at in joint
                    )


def _is_best(sequence: int) -> Formula:
    return smt.at_least(smt.ZERO, f"e{sequence}")


def _is_unplayed(sequence: int) -> Formula:
    return smt.at_least(smt.ZERO, smt.variable(sequence))
