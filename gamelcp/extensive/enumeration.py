"""All equilibrium outcomes of a tree, or those that pass a refinement."""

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
    found = Outcomes()
    with budget.guard():
        require_finished(budget.stopped)
        budget.check()
        if refine == "subgame-perfect":
            find_subgame_perfect(tree, found, budget)
        elif refine:
            criterion = Criterion(signalling_game(tree, refine), refine, budget)
            gather(tree, _passing(_patches(tree, budget), criterion, found), found, budget)
        else:
            gather(tree, _patches(tree, budget), found, budget)
            tidy_threats(tree, found.equilibria, budget)
    return _in_order(tree, found, budget.stopped or found.stopped)


def all_pure_outcomes(tree: Tree, budget: Budget) -> Found[Assessment]:
    """List a pure equilibrium for each outcome that has one."""
    found = Outcomes()
    with budget.guard():
        require_finished(budget.stopped)
        budget.check()
        for behaviour in pure_outcomes(tree, budget):
            found.equilibria.append(Assessment(behaviour, {}))
            budget.found += 1
    return _in_order(tree, found, budget.stopped)


def _in_order(tree: Tree, found: Outcomes, stopped: Stop | None) -> Found[Assessment]:
    """Sort the outcomes by how many leaves they reach, and then in the tree's order."""

    def rank(position: int) -> tuple[int, list[int], list[Fraction]]:
        chances = outcome_of(tree, found.equilibria[position].behaviour)
        return len(chances), list(chances), [-chance for chance in chances.values()]

    order = sorted(range(len(found.equilibria)), key=rank)
    moved_to = {old: new for new, old in enumerate(order)}
    links = [[moved_to[old] for old in group] for group in found.groups]
    return Found([found.equilibria[old] for old in order], stopped, links)


def refined_equilibrium(tree: Tree, refine: str | None, budget: Budget) -> Assessment:
    """One that passes. Only the intuitive criterion and D1 may need a search."""
    if refine not in CRITERIA[1:]:
        return Assessment(*one_equilibrium(tree, refine == "sequential", budget))
    criterion = Criterion(signalling_game(tree, refine), refine, budget)
    if found := criterion.supported(one_equilibrium(tree, True, budget)[0]):
        return found
    for patch in _patches(tree, budget):
        for corner in patch.corners:
            if found := criterion.supported(corner.behaviour):
                return found
    raise InputError(f"no extreme outcome passes {refine!r}, so only the inside of a continuum can")


def _patches(tree: Tree, budget: Budget) -> Iterator[Patch]:
    require_two_movers(tree)
    form = SequenceForm(tree)
    return (patch_of(form, face) for face in PathSearch(form, budget).faces())


def _passing(patches: Iterator[Patch], criterion: Criterion, found: Outcomes) -> Iterator[Patch]:
    """If only part of a patch may pass, its corners are judged alone, and the list is not whole."""
    for corners, face in patches:
        behaviours = [corner.behaviour for corner in corners]
        passed = [own for own in map(criterion.supported, behaviours) if own]
        verdict = criterion.between(behaviours)
        if verdict:
            yield Patch(passed, face)
        else:
            yield from (Patch([corner], None) for corner in passed)
        if verdict is None:
            found.stopped = Stop.CONTINUUM
