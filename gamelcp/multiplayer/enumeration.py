"""This lists the equilibria of three or more players, by trying every support in turn.

A support says which strategies each player uses. On it, an equilibrium is a root of polynomial
equations, which `supports.py` sets up. A support is settled once it is proved to hold no
equilibrium but those that were listed. A player who uses several strategies is called a mixer.

The support's mixes are split into ever smaller cells by `kernels/subdivision.py`, which drops each
cell that is proved to hold no equilibrium. Most supports end there, with no cell left. Otherwise:

    one or two mixers   `two_mixers.py` solves the conditions that are linear, exactly.
    more mixers         A tiny cell that survives suggests a root. `krawczyk.py` proves that a box
                        around it holds exactly one, and judges whether that is an equilibrium.
                        The box is then left out, and the subdivision goes on.

In the end every mix lies in a dropped cell or in a box, so no equilibrium is missed. Where a box
cannot be proved, as on a continuum, or a root cannot be judged, the support is called unsettled.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
Three equilibria are pure, with one volunteer. In three more, two players volunteer with probability
1/2, and the third never does. On the full support, one box holds the seventh and last equilibrium,
in which each volunteers with probability 1 - 1/sqrt(2).
"""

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

# A cell this small is handed to Krawczyk's test.
_SMALLEST = 2.0**-25
# A first pass stops at a cell this small. With two mixers, the exact solver then takes over.
_COARSE = 2.0**-3
# Around a point that cannot be proved, a box of this radius is given up.
_GIVEN_UP = 2.0**-4
# After this many points that cannot be proved or judged, the whole support is given up.
_MOST_DOUBTS = 8
# The kernel returns after working on about this many values, which is several times a second.
_VALUES_PER_BURST = 1 << 24


def all_equilibria(
    game: ManyPlayers, unsettled: list[Kept], budget: Budget, only_provable: bool = False
) -> Iterator[Enclosed]:
    """Yield the equilibria, and add to `unsettled` the supports that may hold more.

    A corner of a continuum may come twice. `only_provable` passes over supports in which no root
    could be proved, since searching those can take long.
    """
    yield from (Enclosed(pure.profile) for pure in pure_equilibria(game, budget))
    payoffs, kept = Payoffs(game, budget), kept_for_search(game, budget)
    total = prod(2 ** len(strategies) - 1 for strategies in kept)
    for count, strategies in enumerate(supports_by_size(kept)):
        budget.check()
        # The larger supports come last and take longest, so the progress bar is held back.
        budget.done = (count / total) ** 4
        support = Support(payoffs, strategies)
        if only_provable and len(support.mixers) > 2 and support.is_plainly_singular:
            continue
        if support.mixers:
            is_settled = yield from _equilibria_on(support, budget)
            if not is_settled:
                unsettled.append(strategies)


def _equilibria_on(support: Support, budget: Budget) -> Generator[Enclosed, None, bool]:
    """Yield the equilibria on a support, and then return whether it is settled."""
    if support.is_too_large:
        return False
    # Without the compiled kernel there are no cells, and only the exact tests are left.
    cells = _Subdivision(support, budget) if can_compile(budget) else None
    if cells and cells.next_point(_COARSE) is None:
        return True
    if support.has_a_dominated_strategy():
        return True
    if len(support.mixers) <= 2:
        equilibria, is_settled = linear_equilibria(support, budget)
        yield from equilibria
        return is_settled
    if cells and support.magnify():
        cells = _Subdivision(support, budget)
    doubts = 0
    while cells and doubts < _MOST_DOUBTS and (point := cells.next_point(_SMALLEST)):
        box = proved_box(support, point, budget)
        # A box is of use only if it lies around this cell, and is new.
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
        elif verdict is False:  # The root is neither proved nor refuted as an equilibrium.
            doubts += 1
    return cells is not None and not doubts


def _distance(first: list[Array], second: list[Array]) -> float:
    """Return the largest difference in any probability between two profiles."""
    return float(abs(np.concatenate(first) - np.concatenate(second)).max())


@cache
def _geometry(sizes: tuple[int, ...]) -> tuple[Array, Array, Array, Array]:
    """Return the starts, strides and digits of a `Layout`, and the first cell's corners."""
    starts = np.array([0, *accumulate(sizes)])
    strides = np.array([prod(sizes[player + 1 :]) for player in range(len(sizes))])
    digits = np.ascontiguousarray(np.indices(sizes).reshape(len(sizes), -1).T + starts[:-1])
    # The first cell holds every mix, so its corners are the pure strategies.
    corners = np.vstack([np.eye(size, max(sizes)) for size in sizes])
    return starts, strides, digits, corners


class _Subdivision:
    """This holds the cells of one support that are still to search, and the boxes to leave out."""

    def __init__(self, support: Support, budget: Budget) -> None:
        with budget.paused():
            from gamelcp.kernels import compiler, subdivision

        self._kernel, self._run, self._budget = subdivision, compiler.run, budget
        starts, strides, digits, corners = _geometry(support.sizes)
        unknowns = len(support.equations)
        values = support.floats.reshape(len(support.is_played), -1)
        self._layout = subdivision.Layout(
            starts, strides, digits, support.payoffs.owners, support.is_played, support.equations
        )
        # The stack has room for 36 halvings along each unknown.
        depth = 36 * unknowns
        self._cells = subdivision.Cells(
            values=np.empty((depth, *values.shape)),
            corners=np.empty((depth, *corners.shape)),
            depths=np.zeros(depth, np.int64),
            height=np.ones(1, np.int64),
        )
        self._cells.values[0], self._cells.corners[0] = values, corners
        # Each row of the boxes is a centre, and then a radius.
        self._boxes = np.empty((0, len(corners) + 1))
        self._work = np.empty((unknowns, len(corners) + unknowns))

    def next_point(self, smallest: float) -> list[Array] | None:
        """Return the centre of a cell this small that was not dropped, or None if none is left."""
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
        top = cells.height[0] - 1
        by_player = np.split(cells.corners[top], self._layout.starts[1:-1])
        return [corners.mean(axis=0)[: len(corners)] for corners in by_player]

    def has_left_out(self, centre: list[Array]) -> bool:
        """Tell whether a box with this centre is left out already.

        If a cell is stuck in such a box, the stack is too shallow to go on.
        """
        distances = abs(self._boxes[:, :-1] - np.concatenate(centre)).max(axis=1)
        return bool((distances < _SMALLEST).any())

    def leave_out(self, centre: list[Array], radius: float) -> None:
        """Drop every cell that lies within this box from now on."""
        self._boxes = np.vstack([self._boxes, [*np.concatenate(centre), radius]])
