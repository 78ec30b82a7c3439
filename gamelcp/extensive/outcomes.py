"""The equilibrium outcomes of a tree: the corners of each face, and which faces are connected."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget, Stop
from gamelcp.extensive.behaviour import Beliefs, outcome_of
from gamelcp.extensive.path_search import Face
from gamelcp.extensive.sequence_form import Plan, SequenceForm
from gamelcp.extensive.tree import Behaviour, Tree
from gamelcp.lcp.pivoting.simplex import fix_at_zero
from gamelcp.lcp.projection import projected_vertices


class Assessment(NamedTuple):
    """An equilibrium, and any beliefs that Bayes's rule does not give."""

    behaviour: Behaviour
    beliefs: Beliefs


@dataclass
class Outcomes:
    """One equilibrium for each extreme outcome. Those in one of the `groups` are connected."""

    equilibria: list[Assessment] = field(default_factory=list)
    groups: list[list[int]] = field(default_factory=list)
    stopped: Stop | None = None


class Patch(NamedTuple):
    """Equilibria at the corners of a connected set of outcomes, and the face that gave them."""

    corners: list[Assessment]
    face: Face | None


def patch_of(form: SequenceForm, face: Face) -> Patch:
    """Outcomes depend only on the probabilities on the path, so it projects onto those."""
    plans: list[list[Plan]] = []
    for side, tableau in zip(form.sides, face.tableaus, strict=True):
        on_path = [s for own in side.choices if own.infoset in face.reached for s in own.sequences]
        vertices = projected_vertices(tableau, on_path)
        plans.append([[vertex.det, *vertex.numerators(side.size)[1:]] for vertex in vertices])
    corners = []
    for pair in product(*plans):
        face.tableaus[0].budget.check()
        corners.append(Assessment(form.behaviour(pair), {}))
    return Patch(corners, face)


def gather(tree: Tree, patches: Iterable[Patch], found: Outcomes, budget: Budget) -> None:
    """Add to `found` as the patches come, so that a limit loses nothing."""
    positions: dict[Hashable, int] = {}
    faces: list[tuple[Face, list[int]]] = []
    for corners, face in patches:
        group = []
        for corner in corners:
            budget.check()
            key = tuple(outcome_of(tree, corner.behaviour).items())
            if key not in positions:
                positions[key] = len(found.equilibria)
                found.equilibria.append(corner)
            group.append(positions[key])
        found.groups.append(group)
        budget.found = len(positions)
        if face:
            faces.append((face, group))
    found.groups += _touching(faces, Partition(len(positions), found.groups), budget)


def _touching(
    faces: list[tuple[Face, list[int]]], known: Partition, budget: Budget
) -> Iterator[list[int]]:
    """A face can meet another away from the corners of both, if one has many outcomes."""
    for (face, group), (other, theirs) in product([own for own in faces if own[1][1:]], faces):
        budget.check()
        if not known.are_joined(group[0], theirs[0]) and _intersect(face, other):
            known.join([group[0], theirs[0]])
            yield [group[0], theirs[0]]


def _intersect(face: Face, other: Face) -> bool:
    for tableau, own, theirs in zip(face.tableaus, face.zeros, other.zeros, strict=True):
        common = tableau.copy()
        if not all(fix_at_zero(common, variable) for variable in members(theirs & ~own)):
            return False
    return True
