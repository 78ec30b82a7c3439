"""Drives the compiled tree search in short bursts, between which limits and Ctrl-C act."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from gamelcp.arithmetic.linalg import Rows
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.kernels import frames, tree
from gamelcp.kernels.compiler import run
from gamelcp.kernels.definiteness import KNOWN_LENGTH, KNOWN_SUPPORTS, Curvature
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope, System
from gamelcp.lcp.tree.exact import Leaf, Move, exact_leaves

# Nodes too deep for a stack of this size go to the exact search.
_STACK_BYTES = 1 << 30
# About a hundredth of a second of pivoting.
_CELLS_PER_BURST = 1 << 24


class CompiledTree:
    """The search below `start`. Given a symmetric game's `distances`, it looks for ESS alone."""

    def __init__(
        self,
        system: System[Polyhedron],
        start: Sequence[Move] = (),
        depth_limit: int | None = None,
        distances: Sequence[Sequence[int]] = (),
    ) -> None:
        if not all(isinstance(polyhedron, ReplyPolytope) for polyhedron in system):
            raise TypeError("the compiled search proves its cuts for best-reply polytopes only")
        self._system, first = system, system[0]
        self.pairs = sum(polyhedron.width for polyhedron in system)
        affordable = _STACK_BYTES // frames.frame_bytes(first.height, first.width) // len(system)
        depth_limit = max(min(depth_limit or self.pairs, affordable), len(start))
        spaces = [_workspace(polyhedron, depth_limit + 1) for polyhedron in system]
        self._spaces = (spaces[0], spaces[system.opposite(0)])
        self._curvature, self._known_count = _curvature(distances), 0
        self._steps = 1 + _CELLS_PER_BURST // (first.size**2)
        path = np.zeros(self.pairs, np.int64)
        path[: len(start)] = [4 * m.variable + 2 * m.exclusive + m.side for m in start]
        self._search = tree.Search(
            state=np.zeros(tree.STATE_SIZE, np.int64),
            path=path,
            moves=np.empty(self.pairs + 2, np.int64),
            depths=np.empty(self.pairs + 2, np.int64),
            shares=np.empty(self.pairs + 2),
            reports=np.empty((tree.REPORTS_PER_CALL, self.pairs + 1), np.int64),
            pairs=self.pairs,
            forced=len(start),
            depth_limit=depth_limit,
            last=system.opposite(0),
        )

    @property
    def nodes(self) -> int:
        return int(self._search.state[tree.NODES])

    def paths(self, budget: Budget) -> Iterator[list[Move]]:
        """Paths that cover every solution. One with a move for each pair ends at a leaf."""
        search, state = self._search, self._search.state
        decoded = _moves_by_code(8 * self.pairs)
        while not state[tree.NODES] or state[tree.PENDING]:
            budget.check()
            state[tree.REPORTED] = 0
            run(tree.advance, budget, *self._spaces, search, self._curvature, self._steps)
            budget.done = 1 - float(search.shares[: state[tree.PENDING]].sum())
            for length, *codes in search.reports[: state[tree.REPORTED]].tolist():
                yield [decoded[code] for code in codes[:length]]

    def leaves(self, budget: Budget) -> Iterator[Leaf]:
        """The exact search takes over at each node that floats could not decide."""
        for path in self.paths(budget):
            if len(path) < self.pairs:
                yield from exact_leaves(self._system, budget, path)
                continue
            zeros = [0] * len(self._system)
            for side, variable, _ in path:
                zeros[side] |= 1 << variable
            yield tuple(zeros)

    def skip_supersets(self, support: Sequence[int]) -> None:
        """Let the search for ESS skip supports that contain this equilibrium's."""
        if 0 < len(support) < KNOWN_LENGTH and self._known_count < KNOWN_SUPPORTS:
            self._curvature.known[self._known_count, : len(support)] = support
            self._known_count += 1


@lru_cache(maxsize=8)
def _moves_by_code(count: int) -> list[Move]:
    return [Move(code & 1, code >> 2, bool(code & 2)) for code in range(count)]


def _curvature(distances: Sequence[Sequence[int]]) -> Curvature:
    order = len(distances)
    bits = max((max(max(row), -min(row)) for row in distances), default=0).bit_length()
    return Curvature(
        distances=_quotients(distances, [1 << bits] * order).ravel(),
        members=np.zeros(order + 1, np.int64),
        factors=np.empty(order * order),
        residuals=np.empty(order * order),
        witness=np.empty(order + 1),
        known=np.full((KNOWN_SUPPORTS, KNOWN_LENGTH), -1, np.int64),
        order=order,
        exact_weight=2.0 ** ((50 - bits) // 2) if bits <= 50 else 0.0,
    )


def _workspace(polyhedron: Polyhedron, levels: int) -> frames.Workspace:
    """Scale each column by a power of two, so that its largest entry lies in [1, 2)."""
    bits = [max(column).bit_length() for column in zip(*polyhedron.matrix, strict=True)]
    matrix = _quotients(polyhedron.matrix, [1 << (count - 1) for count in bits])
    exact_weight = 2.0 ** (52 - max(bits)) if max(bits) <= 52 else 0.0
    return frames.workspace(matrix, exact_weight, levels)


def _quotients(rows: Rows, powers_of_two: list[int]) -> Array:
    """Each rounded once. Dividing Python integers rounds correctly, whatever their size."""
    dtype = np.float64 if max(powers_of_two, default=0) < 2**900 else object
    quotients: Array = np.array(rows, dtype) / np.array(powers_of_two, dtype)
    return quotients.astype(np.float64)
