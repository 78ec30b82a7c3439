"""If every information set is always reached, a tree is solved as a table with a player for each.

R. Selten, "Reexamination of the perfectness concept for equilibrium points in extensive games",
International Journal of Game Theory 4, 1975, calls that table the agent normal form. An agent has
the actions of one set, and its player's payoffs. In a Bayesian game each type is an agent.

No player then moves twice in one play, so one who gains by changing at several sets also gains at
one of them. Hence the two games have the same equilibria, and all are sequential. Tables have the
quicker search, since it can subdivide and can use their symmetries.

For example, three jurors with two signals each are six agents, who each have two votes.

The actions are numbered as the sequences of `sequences.py` are. `budget` holds the time limit.
"""

from math import prod

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.budget import Budget
from gamelcp.extensive.algebraic.nash import Path
from gamelcp.extensive.assessment import Assessment, rounded_assessment
from gamelcp.extensive.found import FoundOutcomes, PathPiece
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.strategic_form import strategic_form
from gamelcp.labelled.sizes import MAX_PLAYERS, MAX_STRATEGIES
from gamelcp.multiplayer.forms import TensorGame
from gamelcp.polynomial.assembly import list_roots
from gamelcp.polynomial.roots import Root
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.regions import Region, support_of


def has_small_agent_form(sequences: Sequences) -> bool:
    """Say whether every set is always reached, and the table is small enough to build."""
    sizes = list(map(len, sequences.span.values()))
    if len(sizes) > MAX_PLAYERS or prod(sizes) > MAX_STRATEGIES:
        return False
    is_possible = sequences.possible == sequences.infosets
    return is_possible and all(sequences.is_sure(infoset, 0) for infoset in sequences.infosets)


def agent_form(sequences: Sequences, budget: Budget) -> TensorGame:
    """A player's full strategies vary set by set, so their axis splits into one for each agent."""
    tree = sequences.tree
    _, tensors = strategic_form(tree, budget, reduced=False)
    labels = tuple(tree.infosets[infoset].actions for infoset in sequences.infosets)
    sizes, tables = list(map(len, labels)), []
    for agent, infoset in enumerate(sequences.infosets):
        tensor = tensors[sequences.player(infoset)].reshape(sizes)
        tables.append(Matrix(np.moveaxis(tensor, agent, 0).reshape(sizes[agent], -1)))
    return TensorGame(tuple(range(len(sizes))), labels, tuple(tables))


def agent_outcomes(sequences: Sequences, budget: Budget) -> FoundOutcomes:
    """List the outcomes, or those that are found within the limit."""
    found = list_roots(agent_form(sequences, budget), budget)
    shapes: list[Point | Region] = list(found.regions)
    corners = list(found.corners)
    for group in found.groups:
        if not any(anchor in group for anchor in found.anchors):
            shapes.append(Point.of(found.points[group[0]].shares))
            corners.append(group)
    return FoundOutcomes(
        [_as_assessment(sequences, root) for root in found.points],
        found.stopped,
        links=found.links,
        pieces=[PathPiece(_path_of(sequences, shape), shape) for shape in shapes],
        corners=corners,
    )


def _as_assessment(sequences: Sequences, root: Root) -> Assessment:
    """Every set is reached, so Bayes's rule gives all the beliefs."""
    rounded = rounded_assessment(sequences, root, [])
    return rounded._replace(shares=root.exact_point) if root.error else rounded


def _path_of(sequences: Sequences, shape: Point | Region) -> Path:
    best = frozenset(members(shape.support if isinstance(shape, Region) else support_of(shape)))
    unplayed = frozenset(range(len(sequences))) - best
    return Path(frozenset(sequences.infosets), best, frozenset(), unplayed)
