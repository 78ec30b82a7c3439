"""This lists the equilibrium outcomes of a tree, or those that pass a refinement.

An outcome is the probability of reaching each leaf. Many equilibria can share one, since they may
differ where play never goes. So a list has one equilibrium for each extreme outcome, which is a
corner of a patch. A patch is a connected set of outcomes, as `path_search.py` finds them. The
refinements for signalling games are the `CRITERIA` of `cho_kreps.py`.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). Out is an equilibrium with any probability of Fight from 1/2
to 1, but these all have one outcome. So the list has two entries, (In, Share) and (Out, Fight).
With refine="subgame-perfect" only the first is left.

An `Assessment` is a mix at each information set, with any beliefs. A `Found` holds the list, the
reason if it may be incomplete, and the groups of positions that a continuum joins. The `budget` is
the time limit. When it passes, or on Ctrl-C, `budget.guard()` ends its block quietly and puts the
reason in `budget.stopped`, so what was found so far is still returned.
"""

from collections.abc import Iterator
from fractions import Fraction

from gamelcp.budget import Budget, Stop, require_finished
from gamelcp.errors import InputError
from gamelcp.extensive.behaviour import outcome_of
from gamelcp.extensive.cho_kreps import CRITERIA, Criterion
from gamelcp.extensive.one_equilibrium import one_equilibrium, require_two_movers
from gamelcp.extensive.outcomes import Assessment, Outcomes, Patch, gather, patch_of
from gamelcp.extensive.path_search import PathSearch
from gamelcp.extensive.pure import pure_outcomes
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.extensive.signalling import signalling_game
from gamelcp.extensive.subgame_perfect import find_subgame_perfect
from gamelcp.extensive.threats import tidy_threats
from gamelcp.extensive.tree import Tree
from gamelcp.games.found import Found

REFINEMENTS = ("subgame-perfect", *CRITERIA)


def all_outcomes(tree: Tree, refine: str | None, budget: Budget) -> Found[Assessment]:
    """List an equilibrium for each extreme outcome that passes the refinement, if there is one."""
    outcomes = Outcomes()
    with budget.guard():
        # Do not start if earlier work under this budget was cut short, or has used up the time.
        require_finished(budget.stopped)
        budget.check()
        if refine == "subgame-perfect":
            find_subgame_perfect(tree, outcomes, budget)
        elif refine:
            criterion = Criterion(signalling_game(tree, refine), refine, budget)
            gather(tree, _passing(_patches(tree, budget), criterion, outcomes), outcomes, budget)
        else:
            gather(tree, _patches(tree, budget), outcomes, budget)
            # This makes play off the path plainer where it can, and changes no outcome.
            tidy_threats(tree, outcomes.equilibria, budget)
    return _in_order(tree, outcomes, budget.stopped or outcomes.stopped)


def all_pure_outcomes(tree: Tree, budget: Budget) -> Found[Assessment]:
    """List a pure equilibrium for each outcome that has one."""
    outcomes = Outcomes()
    with budget.guard():
        require_finished(budget.stopped)
        budget.check()
        for behaviour in pure_outcomes(tree, budget):
            outcomes.equilibria.append(Assessment(behaviour, {}))
            budget.found += 1
    return _in_order(tree, outcomes, budget.stopped)


def _in_order(tree: Tree, outcomes: Outcomes, stopped: Stop | None) -> Found[Assessment]:
    """Sort the outcomes by how many leaves they reach, and then in the tree's order."""

    def rank(position: int) -> tuple[int, list[int], list[Fraction]]:
        chances = outcome_of(tree, outcomes.equilibria[position].behaviour)
        return len(chances), list(chances), [-chance for chance in chances.values()]

    order = sorted(range(len(outcomes.equilibria)), key=rank)
    moved_to = {old: new for new, old in enumerate(order)}
    links = [[moved_to[old] for old in group] for group in outcomes.groups]
    return Found([outcomes.equilibria[old] for old in order], stopped, links)


def refined_equilibrium(tree: Tree, refine: str | None, budget: Budget) -> Assessment:
    """Return one equilibrium that passes the refinement.

    Only the intuitive criterion and D1 may need a search, if the first sequential one fails them.
    """
    if refine not in ("intuitive", "d1"):
        return Assessment(*one_equilibrium(tree, refine == "sequential", budget))
    criterion = Criterion(signalling_game(tree, refine), refine, budget)
    behaviour, _ = one_equilibrium(tree, sequential=True, budget=budget)
    if passing := criterion.supported(behaviour):
        return passing
    for patch in _patches(tree, budget):
        for corner in patch.corners:
            if passing := criterion.supported(corner.behaviour):
                return passing
    raise InputError(f"no extreme outcome passes {refine!r}, so only the inside of a continuum can")


def _patches(tree: Tree, budget: Budget) -> Iterator[Patch]:
    """Return the patches of all the equilibrium outcomes, as the search finds them."""
    require_two_movers(tree)
    form = SequenceForm(tree)
    return (patch_of(form, face) for face in PathSearch(form, budget).faces())


def _passing(patches: Iterator[Patch], criterion: Criterion, outcomes: Outcomes) -> Iterator[Patch]:
    """Yield each patch that passes as a whole, and of any other only the corners that pass.

    If part of a patch may pass but that is not proved, `outcomes` is marked as incomplete.
    """
    for corners, face in patches:
        behaviours = [corner.behaviour for corner in corners]
        passed = [assessment for assessment in map(criterion.supported, behaviours) if assessment]
        # The verdict is True if the whole patch passes, False if all of it fails, and None if
        # neither is proved.
        verdict = criterion.between(behaviours)
        if verdict:
            yield Patch(passed, face)
        else:
            yield from (Patch([corner], None) for corner in passed)
        if verdict is None:
            outcomes.stopped = Stop.CONTINUUM
