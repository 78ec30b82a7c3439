"""Drive the compiled tree search in short bursts, between which limits and Ctrl-C act.

The tree search lists the points of one polyhedron, or of two (its sides), at which each variable or
its partner is zero. These are a game's equilibria, or the solutions of a complementarity problem.
Each move down the tree holds one more variable at zero, and at a leaf every pair has such a
variable. The kernel is the part that Numba compiles. Each side comes as a `UnitBox`, which is its
polyhedron rescaled so that every variable lies in [0, 1]. `budget` holds the time limit.

The kernel searches in floats, and cuts a branch only on a proof. Unlike `exact.py`, it does not cut
off leaves that lie in others. It reports the path to each leaf, and to each node that it is unsure
of.

For example, `Move(side=1, variable=5, exclusive=True)` holds variable 5 of the second side at zero,
and requires its partner to be positive. The kernel codes it as 5 * 4 + 2 + 1 = 23. So a report that
starts (1, 23) is the path of just that move. It is a leaf only if its length is the number of
pairs, and is otherwise left for the caller to search.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.kernels import frames, tree
from gamelcp.kernels.ceilings import Goal, no_goal
from gamelcp.kernels.compiler import run
from gamelcp.kernels.definiteness import KNOWN_LENGTH, KNOWN_SUPPORTS, curvature_of
from gamelcp.lcp.pivoting.polyhedra import System
from gamelcp.lcp.tree.bounds import Bounds
from gamelcp.lcp.tree.exact import Move
from gamelcp.lcp.tree.structure import is_graded
from gamelcp.lcp.tree.unit_box import UnitBox

# Nodes too deep for a stack of this size go to the exact search.
_STACK_BYTES = 1 << 30
# Pivoting on this many tableau entries takes about a hundredth of a second.
_CELLS_PER_BURST = 1 << 24
# Python does one operation on small integers in the time that the kernel takes for this many.
_CELLS_PER_OPERATION = 100
# The kernel can choose the pair to branch on by looking from the centre of a node's region, and not
# from a vertex. That makes the tree about three times smaller, and a node two to three times
# dearer. It pays for two players with this many strategies each, but not for one polytope, and
# not if the payoffs are graded, as a formula's are. Its tree can then be twenty times larger.
_CENTRED = range(18, 80)
_NO_GOAL = no_goal()


class Burst(NamedTuple):
    """A burst holds the leaves that one call of the kernel reached, and its undecided nodes.

    For each side, `is_zero` has a row for each leaf and a column for each variable. `unsure` has
    the path to each undecided node.
    """

    is_zero: list[Array]
    unsure: list[list[Move]]


class CompiledTree:
    """This is the search below the node that `start` leads to.

    Nodes at `depth_limit` are reported and not searched. With `is_precise`, each number is the sum
    of two floats, which doubles its digits. Given a symmetric game's `distances`, which are -z'Az
    for the step z between each two strategies, it looks only for evolutionarily stable strategies
    (ESS). Given `bounds`, and their boxes, it looks only for what could beat their incumbent.
    """

    def __init__(
        self,
        boxes: Sequence[UnitBox],
        start: Sequence[Move] = (),
        depth_limit: int | None = None,
        distances: Sequence[Sequence[int]] = (),
        is_precise: bool = False,
        bounds: Bounds | None = None,
    ) -> None:
        first, last_side = boxes[0].polytope, len(boxes) - 1
        self._sides, self._variables = len(boxes), first.width + boxes[0].paired
        self.pairs = sum(box.polytope.width for box in boxes)
        parts = 2 if is_precise else 1
        # Each level of the tree keeps one tableau, or frame, of 8-byte floats for each side.
        level_bytes = 8 * len(boxes) * frames.frame_length(first.height, first.width, parts)
        depth_limit = min(depth_limit or self.pairs, _STACK_BYTES // level_bytes)
        depth_limit = max(depth_limit, len(start))
        polytopes = [_polytope(box, is_precise, depth_limit + 1) for box in boxes]
        has_size = len(boxes) == 2 and first.width in _CENTRED and first.height in _CENTRED
        may_centre = has_size and not bounds and not is_precise
        if may_centre and not is_graded(System(box.polytope for box in boxes)):
            polytopes = [polytope._replace(is_centred=True) for polytope in polytopes]
        # The kernel always takes two sides, so a single one is passed twice.
        self._polytopes = polytopes[0], polytopes[last_side]
        # This holds what the tests for ESS need: the distances, and the supports found so far.
        self._curvature, self._known_count = curvature_of(distances), 0
        # A pivot touches at most about size^2 entries, so this many steps make one burst.
        self._steps = 1 + _CELLS_PER_BURST // first.size**2
        self._bounds, self._gains = bounds, np.zeros(2 * (depth_limit + 1))
        self._node_work = 1 + first.size**2 // _CELLS_PER_OPERATION
        self._search = tree.search_for(self.pairs, depth_limit, last_side, list(map(_code, start)))

    @property
    def nodes(self) -> int:
        """Return the number of nodes visited so far."""
        return int(self._search.state[tree.NODES])

    def bursts(self, budget: Budget) -> Iterator[Burst]:
        """Yield bursts whose leaves and unsure nodes, between them, cover every solution."""
        for reports in self._reports(budget):
            is_leaf = reports[:, 0] == self.pairs
            is_zero = tree.zeros_at(reports[is_leaf], self._sides, self._variables)
            yield Burst(is_zero, list(map(_path, reports[~is_leaf].tolist())))

    def paths(self, budget: Budget) -> Iterator[list[Move]]:
        """Yield the path to each leaf and unsure node. A leaf's has a move for each pair."""
        for reports in self._reports(budget):
            yield from map(_path, reports.tolist())

    def leaves_within(self, nodes: int, budget: Budget) -> int | None:
        """Count the leaves, or return None if floats do not settle them all in so many nodes."""
        self._steps = min(self._steps, nodes)
        leaves = 0
        for reports in self._reports(budget):
            leaves += len(reports)
            is_cut_short = self._search.state[tree.PENDING] and self.nodes >= nodes
            if is_cut_short or (reports[:, 0] < self.pairs).any():
                return None
        return leaves

    def skip_supersets(self, support: Sequence[int]) -> None:
        """Let the search for ESS skip supports that contain this equilibrium's.

        This one is a best reply to itself and to any equilibrium with such a support, so that one
        cannot repel it, and is no ESS. The kernel's table has a fixed size, and leaving a support
        out of it only means that less is skipped.
        """
        if 0 < len(support) < KNOWN_LENGTH and self._known_count < KNOWN_SUPPORTS:
            self._curvature.known[self._known_count, : len(support)] = support
            self._known_count += 1

    def _goal(self) -> Goal:
        """Return the kernel's goal, which rises as the caller finds better equilibria."""
        if self._bounds is None:
            return _NO_GOAL
        rates, greatest, to_beat = self._bounds.in_floats()
        return Goal(self._bounds.sign, np.array(rates), np.array(greatest), self._gains, to_beat)

    def _reports(self, budget: Budget) -> Iterator[Array]:
        """Run the kernel to the end, and yield each call's reports.

        A report is a row that holds a path's length, and then the codes of its moves.
        """
        search, state = self._search, self._search.state
        # Go on if the search has yet to start, or has branches waiting.
        while not state[tree.NODES] or state[tree.PENDING]:
            budget.check()
            state[tree.REPORTED] = 0
            nodes_before = self.nodes
            arguments = *self._polytopes, search, self._curvature, self._goal(), self._steps
            run(tree.advance, budget, *arguments)
            budget.work += (self.nodes - nodes_before) * self._node_work
            # Only a search from the root reports progress, as the share that is no longer waiting.
            if not search.forced:
                done = 1 - float(search.shares[: state[tree.PENDING]].sum())
                budget.done = max(budget.done, done)
            yield search.reports[: state[tree.REPORTED]]


def _code(move: Move) -> int:
    """Pack a move into the one integer that the kernel uses for it."""
    exclusive_bit = tree.EXCLUSIVE if move.exclusive else 0
    return move.variable * tree.VARIABLE + exclusive_bit + move.side


def _path(report: list[int]) -> list[Move]:
    """Unpack one of the kernel's reports into moves."""
    length, *codes = report
    return [
        Move(code & tree.SIDE, code // tree.VARIABLE, bool(code & tree.EXCLUSIVE))
        for code in codes[:length]
    ]


def _polytope(box: UnitBox, is_precise: bool, levels: int) -> frames.Polytope:
    """Set up the kernel's memory for one side, with a tableau for each level of the tree."""
    exact, parts = box.polytope, 2 if is_precise else 1
    polytope = frames.allocate(exact.height, exact.width, box.paired, exact.limbs, parts, levels)
    frames.set_start(polytope, *box.numbers(is_precise), box.variables)
    return polytope
