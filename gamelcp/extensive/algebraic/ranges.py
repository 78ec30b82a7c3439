"""This works out how far probabilities, beliefs and payoffs range over a piece of outcomes.

An action's probability is a ratio of two sequences' probabilities, and a belief is a ratio too. Off
the path, a belief ranges over all the equilibria that support any outcome of the piece. So each is
bounded by asking Z3, as in `semialgebraic/ratios.py`. A payoff is a polynomial, whose greatest
value is found by exact algebra.

For example, when both types have beer, the receiver must believe that quiche means weakness with a
probability from 1/2 to 1. Anything less would not make a duel best, and the weak type would switch.

An extent is the least and the greatest value. An irrational end is rounded outwards to 20 decimals,
and one that could not be proved is None. Sequences are numbered as in `sequences.py`. `budget`
holds the time limit.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from math import prod

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.extensive.algebraic.nash import Path
from gamelcp.extensive.algebraic.pieces import as_outcome, constraints_of
from gamelcp.extensive.algebraic.witnesses import (
    Refined,
    has_values,
    path_at,
    plain_equilibrium,
    witnesses_for,
)
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.found import PathPiece
from gamelcp.extensive.impossible_sets import completion
from gamelcp.extensive.sequences import Joint, Sequences
from gamelcp.polynomial.extents import Extent, around, extent_over, highest_above, joined
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import as_rational, positive, ring
from gamelcp.semialgebraic.ratios import ratio_range
from gamelcp.semialgebraic.regions import Region
from gamelcp.semialgebraic.unions import solver_within


def equilibrium_at(
    sequences: Sequences, refine: str | None, plan: Point, budget: Budget
) -> Assessment:
    """Return an equilibrium for a point of a piece."""
    outcome, completed = as_outcome(sequences, plan), completion(sequences, budget)
    if len(path_at(sequences, outcome).reached) == len(sequences.possible):
        return completed(plain_equilibrium(sequences, outcome))
    padding = [outcome.elements[0] * 0] * (sequences.variable_count - len(outcome.elements))
    outcome = Point([*outcome.elements, *padding], outcome.generator)
    equilibrium = witnesses_for(sequences, refine, budget).equilibrium_at(outcome)
    assert equilibrium is not None  # Every point of a piece has been proved to have one.
    return completed(equilibrium)


def best_in(
    sequences: Sequences,
    refine: str | None,
    piece: PathPiece,
    weights: Sequence[int],
    floor: Fraction | None,
    budget: Budget,
) -> Assessment | None:
    """Return a region's equilibrium that pays the most, unless none pays more than the floor."""
    if not isinstance(piece.shape, Region):
        return None
    total = sequences.payoff(weights, piece.shape.system.coordinates)
    point = highest_above(piece.shape, total, floor, budget)
    return equilibrium_at(sequences, refine, point, budget) if point else None


def payoff_extent(sequences: Sequences, region: Region, player: int, budget: Budget) -> Extent:
    weights = [int(other == player) for other in range(len(sequences.tree.players))]
    return extent_over(region, sequences.payoff(weights, region.system.coordinates), budget)


def payoff_error(sequences: Sequences, equilibrium: Assessment, player: int) -> Fraction:
    """Bound the error in a payoff. Each action's error moves it by at most the largest payoff."""
    tree = sequences.tree
    largest = max(abs(Fraction(tree.payoffs[leaf][player])) for leaf in tree.leaves)
    return equilibrium.radius * len(sequences) * largest


class Ranges:
    """This bounds the probabilities and the beliefs over one piece.

    `sample` is an equilibrium of it. If the piece is only enclosed, its shape is not exact.
    """

    def __init__(
        self,
        sequences: Sequences,
        refine: str | None,
        piece: PathPiece,
        sample: Assessment,
        budget: Budget,
    ) -> None:
        self._sequences, self._refine, self._budget = sequences, refine, budget
        self._path, self._shape, self._sample = piece.path, piece.shape, sample
        self._symbols = ring(len(piece.sample.elements)).gens()

    def _product(self, joint: Joint) -> Polynomial:
        return prod((self._symbols[at] for at in joint), start=self._symbols[0] ** 0)

    def _share(self, part: Polynomial, whole: Polynomial) -> Extent:
        """Bound a ratio of polynomials in the probabilities on the path."""
        shape = self._shape
        if isinstance(shape, Point):
            if self._sample.radius and self._sample.shares is None:
                # Its coordinates are far nearer to the truth than the radius.
                value, _ = shape.estimate(shape.ratio(part, whole))
                return around(value, self._sample.radius if 0 < value < 1 else Fraction(0))
            return around(*shape.estimate(shape.ratio(part, whole)))
        part, whole = shape.system.in_free(part), shape.system.in_free(whole)
        if (
            part.is_zero()
            or part * whole.leading_coefficient() == whole * part.leading_coefficient()
        ):
            return around(*shape.sample.estimate(shape.sample.ratio(part, whole)))
        if shape.is_polytope and part.total_degree() <= 1 and whole.total_degree() <= 1:
            # A ratio of linear functions is greatest and least at corners.
            corners = (corner for corner in shape.corners if corner.sign(whole))
            return joined(
                [around(*corner.estimate(corner.ratio(part, whole))) for corner in corners]
            )
        within = [*shape.system.positive_at(self._path.played), positive(whole)]
        solver = solver_within(within, [[positive(part)]], self._budget)
        return ratio_range(smt.polynomial(part), smt.polynomial(whole), solver.model)

    def of_actions(self, infoset: int) -> list[Extent]:
        """Return the extent of each action's probability, at a set on the path."""
        whole = self._product(self._sequences.before(infoset))
        return [self._share(self._symbols[at], whole) for at in self._sequences.span[infoset]]

    def of_beliefs(self, infoset: int, with_edge: bool = True) -> list[Extent] | None:
        """Return the extent of the belief in each node, or None if the set needs no beliefs.

        `with_edge` includes the piece's edge, where a set on the path may no longer be reached.
        """
        sequences, nodes = self._sequences, self._sequences.tree.members[infoset]
        by_node = sequences.entrances.get(infoset, {})
        if len(nodes) == 1:
            return [(Fraction(1), Fraction(1))]
        extents = []
        if infoset in self._path.reached:
            weights = [
                as_rational(sequences.chances[node]) * self._product(by_node.get(node, ()))
                for node in nodes
            ]
            extents.append([self._share(weight, sum(weights)) for weight in weights])
        if self._refine not in (None, "subgame-perfect") and by_node and (with_edge or not extents):
            extents += self._off_the_path(infoset)
        return list(map(joined, zip(*extents, strict=True))) or None

    def _off_the_path(self, infoset: int) -> Iterator[list[Extent]]:
        """Yield the beliefs' extents where the set is not reached, if the piece has such a part."""
        sequences, nodes = self._sequences, self._sequences.tree.members[infoset]
        can_be_left = isinstance(self._shape, Region) and not sequences.is_sure(infoset, 0)
        if infoset in self._path.reached and not can_be_left:
            return
        witnesses, is_here = self._supporting
        known = [is_here, smt.negation(witnesses.formulas.is_reached(infoset))]
        # A region's edge may lie on another path, so none is required of it.
        path = Path() if isinstance(self._shape, Region) else self._path
        if not witnesses.model(path, *known):
            return
        if witnesses.model(path, *known, witnesses.has_reasonable_beliefs):
            known.append(witnesses.has_reasonable_beliefs)
        terms = [witnesses.formulas.belief_weight(infoset, node) for node in nodes]
        ask = partial(witnesses.model, path, *known)
        if len(nodes) > 2:
            yield [ratio_range(term, smt.total(terms), ask) for term in terms]
        else:
            least, most = ratio_range(terms[0], smt.total(terms), ask)
            yield [(least, most), (1 - most, 1 - least)]

    @cached_property
    def _supporting(self) -> tuple[Refined, smt.Formula]:
        """This has the tree's witnesses, and the formula that keeps their outcome in this piece."""
        assert self._refine is not None
        sequences, path = self._sequences, self._path
        witnesses = Refined(sequences, self._refine, self._budget)
        if isinstance(self._shape, Point):
            return witnesses, has_values(self._shape, sequences.at(path.reached))
        # The witness must agree with some point y of the region, at each set that it reaches.
        is_inside = smt.constraints(constraints_of(sequences, path, self._shape))
        formulas = [smt.renamed(is_inside, "y")]
        for infoset in sorted(path.reached):
            shares = map(smt.variable, sequences.span[infoset])
            agrees = smt.all_of(smt.equal(share, smt.renamed(share, "y")) for share in shares)
            formulas.append(smt.implies(witnesses.formulas.is_reached(infoset), agrees))
        return witnesses, smt.all_of(formulas)
