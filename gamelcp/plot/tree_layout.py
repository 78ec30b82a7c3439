"""This lays out a game tree from left to right, so that every label lies level.

Each leaf has a row of its own, and any other node stands halfway between its first and last child.
For example, let two players each choose between two moves. The leaves are in rows 0 to 3, the
second player's nodes in rows 0.5 and 2.5, and the root in row 1.5.

The nodes of an information set share a column, where a straight line joins them. A column is
divided into lanes. A set takes the first lane that no set beside it has taken, so its line passes
through no other node, and along no other line.

Nodes are numbered from the root, 0, with each parent before its children. `tree.at[node]` is the
number of a node's information set, or LEAF, and `tree.members` lists the nodes of each set. Sizes
are in inches.
"""

from collections import defaultdict
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import count
from typing import NamedTuple

from gamelcp.extensive.tree import Tree

ROW = 0.26  # Leaves are this far apart.
LETTER = 0.072  # A character is about this wide.
FORK = 0.42  # A move slants for this far across, and then runs level.
_LANE = 0.15
# More lines than this side by side cannot be followed.
_MOST_LANES = 8


class Point(NamedTuple):
    x: float
    y: float


class Spot(NamedTuple):
    """A text lies to the right of its `point` if `across` is 1, and above it if `up` is 1.

    With -1 it lies on the other side, and with 0 it is centred.
    """

    point: Point
    across: int
    up: int


class Captions(NamedTuple):
    """By node, these are the texts for the move that leads there, its payoffs, and its belief."""

    moves: Mapping[int, str]
    payoffs: Mapping[int, str]
    beliefs: Mapping[int, str]


class Layout(NamedTuple):
    """By node, this has its place, the line of the move that leads there, and each text's spot.

    The sets in `numbered` have no room for a line.
    """

    points: Mapping[int, Point]
    lines: Mapping[int, list[Point]]
    moves: Mapping[int, Spot]
    payoffs: Mapping[int, Spot]
    beliefs: Mapping[int, Spot]
    numbered: frozenset[int] = frozenset()


def left_to_right(tree: Tree, captions: Captions) -> Layout:
    """Give each column as much room as its texts and its lanes need."""
    columns, heights = _columns(tree), _heights(tree)
    lanes, numbered = _lanes(tree, columns, heights)
    letters, last_lane = [0] * (max(columns) + 1), [0] * (max(columns) + 1)
    for node in range(1, len(tree)):
        after_parent = columns[tree.parents[node][0]] + 1
        letters[after_parent] = max(letters[after_parent], len(captions.moves[node]))
        letters[columns[node]] = max(letters[columns[node]], len(captions.beliefs.get(node, "")))
        last_lane[columns[node]] = max(last_lane[columns[node]], lanes.get(tree.at[node], 0))
    # Each column's lanes run from its start to its end.
    starts, ends = [0.0], [0.0]
    for length, lane in zip(letters[1:], last_lane[1:], strict=True):
        starts.append(ends[-1] + FORK + 0.25 + LETTER * length)
        ends.append(starts[-1] + _LANE * lane)
    points = {
        node: Point(starts[column] + _LANE * lanes.get(tree.at[node], 0), heights[node])
        for node, column in enumerate(columns)
    }
    lines, moves = {}, {}
    for node in range(1, len(tree)):
        parent, _ = tree.parents[node]
        fork = Point(ends[columns[parent]], heights[parent])
        bend = Point(fork.x + FORK, heights[node])
        lines[node], moves[node] = [points[parent], fork, bend, points[node]], Spot(bend, 1, 1)
    payoffs = {leaf: Spot(points[leaf], 1, 0) for leaf in tree.leaves}
    beliefs = {
        node: Spot(Point(starts[columns[node]] - 0.05, heights[node]), -1, -1)
        for node in captions.beliefs
    }
    return Layout(points, lines, moves, payoffs, beliefs, numbered)


def _heights(tree: Tree) -> dict[int, float]:
    heights = {leaf: -row * ROW for row, leaf in enumerate(tree.leaves)}
    # Going backwards reaches the children before their parent.
    for node in reversed(range(len(tree))):
        if children := tree.children[node]:
            heights[node] = (heights[children[0]] + heights[children[-1]]) / 2
    return heights


def _columns(tree: Tree) -> list[int]:
    """Return each node's column, which is after its parent's."""
    columns, shared = [0] * len(tree), _shared_columns(tree)
    for node in range(1, len(tree)):
        columns[node] = shared.get(tree.at[node], columns[tree.parents[node][0]] + 1)
    if any(len(nodes) > 1 for nodes in tree.members):
        # All leaves go in the last column, so that their payoffs keep clear of the sets' lines.
        last = max(columns)
        for leaf in tree.leaves:
            columns[leaf] = last
    return columns


def _shared_columns(tree: Tree) -> dict[int, int]:
    """Return a column for each set, or none if one comes both before and after another."""
    earlier = {
        infoset: {tree.at[tree.parents[node][0]] for node in nodes if node}
        for infoset, nodes in enumerate(tree.members)
    }
    columns: dict[int, int] = {}
    try:
        for infoset in TopologicalSorter(earlier).static_order():
            columns[infoset] = max((columns[each] + 1 for each in earlier[infoset]), default=0)
    except CycleError:
        return {}
    return columns


def _lanes(
    tree: Tree, columns: list[int], heights: Mapping[int, float]
) -> tuple[dict[int, int], frozenset[int]]:
    """Return each set's lane, and the sets that get none, since they would be a tangle."""
    lanes, numbered = dict[int, int](), set[int]()
    # By column and lane, this has the heights down to which the lane is taken.
    bottoms: dict[tuple[int, int], float] = defaultdict(lambda: ROW)
    for infoset, nodes in enumerate(tree.members):  # They come in order from the top.
        top, used = heights[nodes[0]], {columns[node] for node in nodes}
        lane = next(at for at in count() if all(bottoms[column, at] > top for column in used))
        lanes[infoset] = lane
        bottoms |= {(column, lane): heights[nodes[-1]] for column in used}
        if lane >= _MOST_LANES or len(used) > 1:
            numbered.update(tree.infosets_of(tree.infosets[infoset].player))
    numbered = {infoset for infoset in numbered if len(tree.members[infoset]) > 1}
    kept = {infoset: lane for infoset, lane in lanes.items() if infoset not in numbered}
    return kept, frozenset(numbered)
