"""Drives the compiled tree search in short bursts, between which limits and Ctrl-C act."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.kernels import frames, tree
from gamelcp.kernels.compiler import run
from gamelcp.kernels.definiteness import KNOWN_LENGTH, KNOWN_SUPPORTS, curvature_of
from gamelcp.lcp.tree.exact import Move
from gamelcp.lcp.tree.unit_box import UnitBox

# Nodes too deep for a stack of this size go to the exact search.
_STACK_BYTES = 1 << 30
# About a hundredth of a second of pivoting.
_CELLS_PER_BURST = 1 << 24
# Scoring from the centre makes the tree about three times smaller, and a node two to three times
# dearer. That pays for two players with this many strategies each, but not for one polytope.
_CENTRED = range(18, 80)


class Burst(NamedTuple):
    """The leaves that one call of the kernel reached, and the nodes that it could not decide.

    For each side, `is_zero` has a row for each leaf and a column for each variable.
    """

    is_zero: list[Array]
    unsure: list[list[Move]]


class CompiledTree:
    """The search below `start`. Given a symmetric game's `distances`, it looks for ESS alone."""

    def __init__(
        self,
        boxes: Sequence[UnitBox],
        start: Sequence[Move] = (),
        depth_limit: int | None = None,
        distances: Sequence[Sequence[int]] = (),
        is_precise: bool = False,
    ) -> None:
        first, last = boxes[0].polytope, len(boxes) - 1
        self._sides, self._variables = len(boxes), first.width + boxes[0].paired
        self.pairs = sum(box.polytope.width for box in boxes)
        level_bytes = (
            8 * len(boxes) * frames.frame_length(first.height, first.width, 1 + is_precise)
        )
        depth_limit = max(min(depth_limit or self.pairs, _STACK_BYTES // level_bytes), len(start))
        polytopes = [_polytope(box, is_precise, depth_limit + 1) for box in boxes]
        if last and not is_precise and first.width in _CENTRED and first.height in _CENTRED:
            polytopes = [polytope._replace(is_centred=True) for polytope in polytopes]
        self._polytopes = polytopes[0], polytopes[last]
        self._curvature, self._known_count = curvature_of(distances), 0
        self._steps = 1 + _CELLS_PER_BURST // first.size**2
        self._search = tree.search_for(self.pairs, depth_limit, last, list(map(_code, start)))

    @property
    def nodes(self) -> int:
        return int(self._search.state[tree.NODES])

    def bursts(self, budget: Budget) -> Iterator[Burst]:
        """Between them, their leaves and unsure nodes cover every solution."""
        for reports in self._reports(budget):
            is_leaf = reports[:, 0] == self.pairs
            is_zero = tree.zeros_at(reports[is_leaf], self._sides, self._variables)
            yield Burst(is_zero, list(map(_path, reports[~is_leaf].tolist())))

    def paths(self, budget: Budget) -> Iterator[list[Move]]:
        """The same, all as paths. One with a move for each pair ends at a leaf."""
        for reports in self._reports(budget):
            yield from map(_path, reports.tolist())

    def skip_supersets(self, support: Sequence[int]) -> None:
        """Let the search for ESS skip supports that contain this equilibrium's."""
        if 0 < len(support) < KNOWN_LENGTH and self._known_count < KNOWN_SUPPORTS:
            self._curvature.known[self._known_count, : len(support)] = support
            self._known_count += 1

    def _reports(self, budget: Budget) -> Iterator[Array]:
        search, state = self._search, self._search.state
        while not state[tree.NODES] or state[tree.PENDING]:
            budget.check()
            state[tree.REPORTED] = 0
            run(tree.advance, budget, *self._polytopes, search, self._curvature, self._steps)
            if not search.forced:
                budget.done = 1 - float(search.shares[: state[tree.PENDING]].sum())
            if state[tree.REPORTED]:
                yield search.reports[: state[tree.REPORTED]]


def _code(move: Move) -> int:
    return move.variable * tree.VARIABLE + move.exclusive * tree.EXCLUSIVE + move.side


def _path(report: list[int]) -> list[Move]:
    length, *codes = report
    return [
        Move(c & tree.SIDE, c // tree.VARIABLE, bool(c & tree.EXCLUSIVE)) for c in codes[:length]
    ]


def _polytope(box: UnitBox, is_precise: bool, levels: int) -> frames.Polytope:
    own = box.polytope
    polytope = frames.allocate(own.height, own.width, box.paired, own.limbs, 1 + is_precise, levels)
    frames.set_start(polytope, *box.numbers(is_precise), box.variables)
    return polytope
