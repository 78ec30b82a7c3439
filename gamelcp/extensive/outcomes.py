"""Turn the faces that path_search.py finds into extreme outcomes, and say which are connected.

An outcome gives a probability to each leaf. Equilibria that differ only off the path of play have
the same outcome, so there are far fewer outcomes to list than equilibria.

A face is a set of plans for each side, such that any two of them make an equilibrium. A leaf's
probability is that of chance, times that of each side's sequence to it. So the outcome depends only
on the sequences at the information sets that are reached, and is linear in each side's plan.

1. `patch_of` projects each side's set onto those sequences, and pairs every vertex of one
   projection with every vertex of the other. These pairs are the face's corners. Every outcome of
   the face is a mixture of theirs. A face with its corners is called a patch.
2. `gather` keeps one equilibrium for each distinct outcome. A face is convex, so the outcomes at
   its corners are connected, and they make a group. Groups that share an outcome are connected too.
3. Two faces can also meet away from the corners of both. `_touching` adds a group of two outcomes
   to link them. The components are what is left when all overlapping groups are merged.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (0, 1). The search finds two faces.

    the face                            its corners                     its group
    In has any probability, and Share   (Out, Share) and (In, Share)    [0, 1]
    Out, and Fight has any probability  (Out, Share)                    [0]

In the second face the incumbent is off the path, so a whole segment of equilibria projects to one
corner, whose outcome is already number 0. The result is two extreme outcomes in one component.

Here a side is one of the two players who move, a sequence is a side's own moves on the way to a
node, and a plan gives each sequence a probability. A face holds each side's set as a simplex
tableau, with a bit mask, `zeros`, of the variables that it holds at zero. A `budget` is the time
limit, and `budget.check()` raises an exception once it has passed.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget, Stop
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import outcome_of
from gamelcp.extensive.faces import Face
from gamelcp.extensive.sequence_form import Plan, SequenceForm, Side
from gamelcp.extensive.tree import Tree
from gamelcp.lcp.pivoting.simplex import fix_at_zero
from gamelcp.lcp.pivoting.tableau import Tableau
from gamelcp.lcp.projection import projected_vertices


@dataclass
class Outcomes:
    """The result of a search has one equilibrium for each extreme outcome.

    Each of the `groups` lists the positions in `equilibria` of some outcomes that are connected.
    Groups may overlap. If the list may be incomplete, `stopped` says why.
    """

    equilibria: list[Assessment] = field(default_factory=list)
    groups: list[list[int]] = field(default_factory=list)
    stopped: Stop | None = None


class Patch(NamedTuple):
    """A patch has the equilibria at the corners of a connected set of outcomes.

    `face` is the face that gave them. It is None if the patch stands for only a part of that.
    """

    corners: list[Assessment]
    face: Face | None


class _GatheredFace(NamedTuple):
    """A face is kept with the positions of its corners' outcomes."""

    face: Face
    group: list[int]


def patch_of(form: SequenceForm, face: Face) -> Patch:
    """Find a face's corners, by pairing the extreme plans of the two sides."""
    plans = [
        _extreme_plans(side, tableau, face.reached)
        for side, tableau in zip(form.sides, face.tableaus, strict=True)
    ]
    budget, corners = face.tableaus[0].budget, []
    for pair in product(*plans):
        budget.check()
        corners.append(Assessment(form.behaviour(pair), {}))
    return Patch(corners, face)


def _extreme_plans(side: Side, tableau: Tableau, reached: frozenset[int]) -> list[Plan]:
    """Return a plan for each vertex of the projection of a side's face onto the path of play."""
    on_path: list[int] = []
    for choice in side.choices:
        if choice.infoset in reached:
            on_path += choice.sequences
    # The empty sequence, number 0, is not a variable. Its probability is 1.
    vertices = projected_vertices(tableau, on_path, side.size)
    return [[denominator, *numerators[1:]] for numerators, denominator in vertices]


def gather(tree: Tree, patches: Iterable[Patch], found: Outcomes, budget: Budget) -> None:
    """Add the outcomes and groups to `found` as the patches come, so that a limit loses nothing."""
    positions: dict[Hashable, int] = {}
    faces: list[_GatheredFace] = []
    for corners, face in patches:
        group = []
        for corner in corners:
            budget.check()
            outcome = tuple(outcome_of(tree, corner.behaviour).items())
            if outcome not in positions:
                positions[outcome] = len(found.equilibria)
                found.equilibria.append(corner)
            group.append(positions[outcome])
        found.groups.append(group)
        budget.found = len(positions)
        if face is not None:
            faces.append(_GatheredFace(face, group))
    components = Partition(len(positions), found.groups)
    found.groups += _touching(faces, components, budget)


def _touching(
    faces: list[_GatheredFace], components: Partition, budget: Budget
) -> Iterator[list[int]]:
    """Yield an outcome from each of two faces that meet, unless they are known to be connected.

    Two faces with one outcome each can meet only if it is the same one, which links them already.
    """
    continua = [gathered for gathered in faces if len(gathered.group) > 1]
    for continuum, other in product(continua, faces):
        budget.check()
        link = [continuum.group[0], other.group[0]]
        if not components.are_joined(*link) and _intersect(continuum.face, other.face):
            components.join(link)
            yield link


def _intersect(face: Face, other: Face) -> bool:
    """Say whether, on both sides, some point of one face also has all the zeros of the other."""
    for tableau, zeros, other_zeros in zip(face.tableaus, face.zeros, other.zeros, strict=True):
        common = tableau.copy()
        # `fix_at_zero` pivots to a point at which the variable is 0, and fails if there is none.
        for variable in members(other_zeros & ~zeros):
            if not fix_at_zero(common, variable):
                return False
    return True
