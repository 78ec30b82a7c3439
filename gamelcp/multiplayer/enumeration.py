"""All equilibria of three or more players: each support is subdivided, and each root is proved."""

from collections.abc import Generator, Iterator
from functools import cache
from itertools import accumulate
from math import prod

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.dominance import kept_for_search
from gamelcp.games.form import Kept
from gamelcp.games.pure import pure_equilibria
from gamelcp.games.support_order import supports_by_size
from gamelcp.kernels.availability import can_compile
from gamelcp.multiplayer.forms import ManyPlayers
from gamelcp.multiplayer.krawczyk import judged, proved_box, refined
from gamelcp.multiplayer.supports import Enclosed, Payoffs, Support
from gamelcp.multiplayer.two_mixers import linear_equilibria

# A cell this small is handed to Krawczyk's test, or with two mixers to the exact solver.
_SMALLEST, _SMALLEST_IF_LINEAR = 2.0**-25, 2.0**-3
# Around a point that cannot be proved, a box of this radius is given up, and at most so many.
_GIVEN_UP, _MOST_GIVEN_UP = 2.0**-4, 8
# The kernel returns several times a second.
_VALUES_PER_BURST = 1 << 24


def all_equilibria(
    game: ManyPlayers, unsettled: list[Kept], budget: Budget, only_provable: bool = False
) -> Iterator[Enclosed]:
    """Adds to `unsettled` the supports that may hold more. A corner of one may come twice.

    `only_provable` passes over supports in which no root could be proved, which can take long.
    """
    yield from (Enclosed(own.profile) for own in pure_equilibria(game, budget))
    payoffs, kept = Payoffs(game, budget), kept_for_search(game, budget)
    total = prod(2 ** len(own) - 1 for own in kept)
    for count, strategies in enumerate(supports_by_size(kept)):
        budget.check()
        budget.done = (count / total) ** 4
        support = Support(payoffs, strategies)
        if only_provable and len(support.mixers) > 2 and support.is_plainly_singular:
            continue
        if support.mixers and not (yield from _equilibria_on(support, budget)):
            unsettled.append(strategies)


def _equilibria_on(support: Support, budget: Budget) -> Generator[Enclosed, None, bool]:
    """Returns whether the support is settled."""
    if support.is_too_large:
        return False
    is_linear = len(support.mixers) <= 2
    cells = _Subdivision(support, budget) if can_compile(budget) else None
    point = cells.next_point(_SMALLEST_IF_LINEAR) if cells else []
    if point is None or support.has_a_dominated_strategy():
        return True
    if is_linear:
        found, is_settled = linear_equilibria(support, budget)
        yield from found
        return is_settled
    if cells and support.magnify():
        cells = _Subdivision(support, budget)
    doubts = 0
    while cells and doubts < _MOST_GIVEN_UP and (point := cells.next_point(_SMALLEST)):
        box = proved_box(support, point, budget)
        if (
            box is None
            or _distance(box.centre, point) > box.radius / 2
            or cells.has_left_out(box.centre)
        ):
            cells.leave_out(point, _GIVEN_UP)
            doubts += 1
            continue
        cells.leave_out(box.centre, box.radius)
        verdict = judged(support, *refined(support, box, budget))
        if isinstance(verdict, Enclosed):
            yield verdict
        doubts += verdict is False
    return cells is not None and not doubts


def _distance(first: list[Array], second: list[Array]) -> float:
    return float(abs(np.concatenate(first) - np.concatenate(second)).max())


@cache
def _geometry(sizes: tuple[int, ...]) -> tuple[Array, Array, Array, Array]:
    """The kernel's starts, strides and digits, and the corners of the whole product."""
    starts = np.array([0, *accumulate(sizes)])
    strides = np.array([prod(sizes[player + 1 :]) for player in range(len(sizes))])
    digits = np.ascontiguousarray(np.indices(sizes).reshape(len(sizes), -1).T + starts[:-1])
    return starts, strides, digits, np.vstack([np.eye(size, max(sizes)) for size in sizes])


class _Subdivision:
    """The kernel's memory for one support."""

    def __init__(self, support: Support, budget: Budget) -> None:
        with budget.paused():
            from gamelcp.kernels import compiler, subdivision

        self._kernel, self._run, self._budget = subdivision, compiler.run, budget
        starts, strides, digits, corners = _geometry(support.sizes)
        count, values = len(support.equations), support.floats.reshape(len(support.is_played), -1)
        self._layout = subdivision.Layout(
            starts, strides, digits, support.payoffs.owners, support.is_played, support.equations
        )
        depth = 36 * count
        self._cells = subdivision.Cells(
            np.empty((depth, *values.shape)),
            np.empty((depth, *corners.shape)),
            np.zeros(depth, np.int64),
            np.ones(1, np.int64),
        )
        self._cells.values[0], self._cells.corners[0] = values, corners
        self._boxes, self._work = (
            np.empty((0, len(corners) + 1)),
            np.empty((count, len(corners) + count)),
        )

    def next_point(self, smallest: float) -> list[Array] | None:
        """The centre of a cell this small that could not be dropped. None when no cell is left."""
        cells, state = self._cells, self._kernel.RUNNING
        arguments = self._layout, cells, self._boxes, self._work, smallest
        while state == self._kernel.RUNNING:
            self._budget.check()
            state = self._run(
                self._kernel.search,
                self._budget,
                *arguments,
                1 + _VALUES_PER_BURST // cells.values[0].size,
            )
        if state == self._kernel.DONE:
            return None
        corners = np.split(cells.corners[cells.height[0] - 1], self._layout.starts[1:-1])
        return [own.mean(axis=0)[: len(own)] for own in corners]

    def has_left_out(self, centre: list[Array]) -> bool:
        """If a cell is stuck in a box that is known, the stack is too shallow to go on."""
        return bool(
            (abs(self._boxes[:, :-1] - np.concatenate(centre)).max(axis=1) < _SMALLEST).any()
        )

    def leave_out(self, centre: list[Array], radius: float) -> None:
        self._boxes = np.vstack([self._boxes, [*np.concatenate(centre), radius]])
