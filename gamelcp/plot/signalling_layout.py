"""This lays out a signalling game of two types and two messages in its usual shape, an H.

Chance is in the middle, with one type above it and the other below. The first message leads to the
left and the second to the right, where a line joins the two nodes that the receiver cannot tell
apart. The replies fan outwards from there. Nodes are numbered as in `tree_layout.py`.
"""

from gamelcp.extensive.signalling import as_signalling
from gamelcp.extensive.tree import LEAF, Tree
from gamelcp.plot.tree_layout import FORK, LETTER, ROW, Captions, Layout, Point, Spot

_REPLY_GAP = 1.5 * ROW


def has_h_shape(tree: Tree) -> bool:
    """Say whether it is a signalling game in which two types have the same two messages."""
    if not as_signalling(tree) or len(tree.children[0]) != 2:
        return False
    first, second = ([tree.at[node] for node in tree.children[kind]] for kind in tree.children[0])
    return len(first) == 2 and first == second


def as_an_h(tree: Tree, captions: Captions) -> Layout:
    """Make the arms and the replies as long as their texts need."""
    sent = [node for kind in tree.children[0] for node in tree.children[kind]]
    replies = [leaf for node in sent for leaf in tree.children[node]]
    texts = [captions.moves[node] for node in sent] + list(captions.beliefs.values())
    arm = max(1.3, 0.5 + LETTER * max(map(len, texts)))
    reach = FORK + 0.2 + LETTER * max((len(captions.moves[leaf]) for leaf in replies), default=0)
    height = 0.4 + _REPLY_GAP * max(2, *(len(tree.children[node]) for node in sent)) / 2
    points, lines = {0: Point(0, 0)}, dict[int, list[Point]]()
    moves, payoffs, beliefs = dict[int, Spot](), dict[int, Spot](), dict[int, Spot]()
    for kind, y in zip(tree.children[0], (height, -height), strict=True):
        points[kind] = Point(0, y)
        lines[kind], moves[kind] = [points[0], points[kind]], Spot(Point(0, y / 2), 1, 0)
        for node, side in zip(tree.children[kind], (-1, 1), strict=True):
            points[node] = Point(side * arm, y)
            lines[node] = [points[kind], points[node]]
            moves[node] = Spot(Point(side * arm / 2, y), 0, 1)
            beliefs[node] = Spot(Point(side * (arm - 0.05), y), -side, -1)
            if tree.at[node] == LEAF:
                payoffs[node] = Spot(points[node], side, 0)
            top = y + _REPLY_GAP * (len(tree.children[node]) - 1) / 2
            for row, leaf in enumerate(tree.children[node]):
                bend = Point(side * (arm + FORK), top - row * _REPLY_GAP)
                points[leaf] = Point(side * (arm + reach), bend.y)
                lines[leaf] = [points[node], bend, points[leaf]]
                moves[leaf], payoffs[leaf] = Spot(bend, side, 1), Spot(points[leaf], side, 0)
    return Layout(points, lines, moves, payoffs, beliefs)
