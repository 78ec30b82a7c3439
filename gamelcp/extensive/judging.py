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
    witnesses = Refined(sequences, refine, budget)
    is_followed = _is_followed(witnesses, shares)
    if witness := witnesses.find(path_at(sequences, outcome), is_followed, outcome=outcome):
        return Judgement(witness.assessment(sequences).beliefs)
    return Judgement({}, witnesses.failing_set(is_followed))


def _is_followed(witnesses: Refined, shares: Point) -> smt.Formula:
    """Say that each action has its given probability."""
    sequences, (terms, of_generator) = witnesses.sequences, coordinates_of(shares)
    formulas = [of_generator]
    for sequence in sequences.at(sequences.entrances):
        is_played = witnesses.formulas.is_played(sequence)
        if terms[sequence] == smt.ZERO:
            formulas.append(smt.negation(is_played))
            continue
        before = formula.product(sequences.before(sequences.infoset_of[sequence]))
        share = smt.equal(formula.weight(sequence), smt.product([terms[sequence], before]))
        formulas += [is_played, share]
    return smt.all_of(formulas)
