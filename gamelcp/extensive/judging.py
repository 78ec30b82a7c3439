"""This says whether a given behaviour passes a refinement, and if not, where it fails.

Subgame perfection is checked one subgame at a time, from the smallest up. For a sequential
equilibrium, Z3 is asked for trembles that make every action in use a best one, as in
`kreps_wilson.py`. If there are none, the sets are added one by one from the last, and the first at
which that can no longer be done is named. Its play may be optimal for no belief at all, or only for
beliefs that the later sets, or the way in which it is reached, rule out.

For example, in Selten's horse let the first player go down, the second across, and the third left.
That is a Nash equilibrium. But the second player would get 4 by going down, and gets 1 by going
across, so it fails at that player's set.

A set that chance alone rules out is not judged, except as part of a subgame. An irrational
equilibrium is always made subgame-perfect there. `budget` holds the time limit.
"""

from collections.abc import Iterator
from typing import NamedTuple

from gamelcp.budget import Budget
from gamelcp.extensive.algebraic import formula
from gamelcp.extensive.algebraic.pieces import exact_outcome
from gamelcp.extensive.algebraic.witnesses import Refined, path_at
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import Beliefs
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.shortcuts import has_no_surprises, with_subgame_beliefs
from gamelcp.extensive.signalling import signalling_game
from gamelcp.extensive.subgames import imperfect_set
from gamelcp.extensive.tree import Tree
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.nlsat import coordinates_of
from gamelcp.semialgebraic.points import Point


class Judgement(NamedTuple):
    """A behaviour either passes, perhaps with supporting `beliefs`, or has a `failing_set`."""

    beliefs: Beliefs
    failing_set: int | None = None


def judged(tree: Tree, given: Assessment, refine: str, budget: Budget) -> Judgement:
    """Judge a behaviour. One that is only enclosed has been proved sequential already."""
    if refine in ("intuitive", "d1"):
        signalling_game(tree, refine)  # This refuses any other tree.
    if not given.radius:
        failing = imperfect_set(tree, given.behaviour, budget)
        if failing is not None or refine == "subgame-perfect":
            return Judgement({}, failing)
    sequences = Sequences(tree)
    if not given.radius and has_no_surprises(sequences):
        return Judgement(with_subgame_beliefs(tree, given).beliefs)
    shares, outcome = given.exact_shares(sequences), exact_outcome(sequences, given)
    if shares is None or outcome is None:
        return Judgement(given.beliefs)
    formulas, path = formula.Formulas(sequences, refine), path_at(sequences, outcome)
    is_followed, plays = _is_followed(sequences, shares), list(_plays(formulas, sequences, shares))
    orders = [plays]
    if given.beliefs.keys() >= set(sequences.possible):
        # An equilibrium's own beliefs are likely to serve, and leave far less to search.
        orders.insert(0, [*plays, *_believes(sequences, given.beliefs)])
    for order in orders:
        witnesses = Refined(sequences, refine, budget, order)
        if witness := witnesses.find(path, is_followed, outcome=outcome):
            return Judgement(witness.assessment(sequences).beliefs)
    return Judgement({}, witnesses.failing_set(is_followed))


def _plays(
    formulas: formula.Formulas, sequences: Sequences, shares: Point
) -> Iterator[smt.Formula]:
    """Say that just the actions with some probability are played."""
    for sequence in sequences.at(sequences.entrances):
        is_played = formulas.is_played(sequence)
        yield smt.negation(is_played) if shares.elements[sequence].is_zero() else is_played


def _believes(sequences: Sequences, beliefs: Beliefs) -> Iterator[smt.Formula]:
    """Say that just the nodes with some probability are believed in."""
    for infoset, by_node in sequences.entrances.items():
        for node, share in zip(sequences.tree.members[infoset], beliefs[infoset], strict=True):
            if node in by_node:
                is_believed = formula.is_at_level(by_node[node], infoset)
                yield is_believed if share else smt.negation(is_believed)


def _is_followed(sequences: Sequences, shares: Point) -> smt.Formula:
    """Say that each action that is played has its given probability."""
    terms, of_generator = coordinates_of(shares)
    formulas = [of_generator]
    for sequence in sequences.at(sequences.entrances):
        if not shares.elements[sequence].is_zero():
            before = formula.product(sequences.before(sequences.infoset_of[sequence]))
            share = smt.product([terms[sequence], before])
            formulas.append(smt.equal(formula.weight(sequence), share))
    return smt.all_of(formulas)
