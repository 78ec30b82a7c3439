"""This lists the equilibria of three or more players, by trying every support in turn.

A support says which strategies each player uses. On it, an equilibrium is a root of polynomial
equations, which `supports.py` sets up. A support is settled once it is proved to hold no
equilibrium but those that were listed. A player who uses several strategies is called a mixer.

A strategy's gain is what it earns over its player's first strategy in the support. A cell is a
region that gives each player a simplex of mixes, and a vertex of it picks one corner of each
simplex. Gains are linear in each mix, so on a cell they are weighted means of their values at its
vertices. If a gain is positive at every vertex, say, it is positive throughout, and the cell holds
no equilibrium. The compiled search in `kernels/subdivision.py` drops such cells, and halves the
others. Most supports end there, with no cell left. Otherwise:

    one or two mixers   `two_mixers.py` solves the conditions that are linear, exactly.
    more mixers         A tiny cell that survives suggests a root. `krawczyk.py` proves that a box
                        around it holds exactly one, and judges whether that is an equilibrium.
                        The box is then left out, and the subdivision goes on.

In the end every mix lies in a dropped cell or in a box, so no equilibrium is missed. Where a box
cannot be proved, as on a continuum, or a root cannot be judged, the support is called unsettled.

Each equilibrium comes as an `Enclosed`, which is a profile with a bound on its error. `budget`
keeps the time limit, and its checks raise an exception once that has passed.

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
from gamelcp.multiplayer.krawczyk import NotProved, judged, proved_box, refined
from gamelcp.multiplayer.supports import Enclosed, Payoffs, Support
from gamelcp.multiplayer.two_mixers import linear_equilibria

# The next four values are rules of thumb. A poor choice can cost time or leave a support unsettled,
# but cannot make an answer wrong. A cell with no edge longer than this goes to Krawczyk's test.
_SMALLEST = 2.0**-25
# A first pass stops at a cell this small. With two mixers, the exact solver then takes over.
_COARSE = 2.0**-3
# Around a point that cannot be proved, a box of this radius is given up.
_GIVEN_UP = 2.0**-4
# After this many points that cannot be proved or judged, the whole support is given up.
_MOST_DOUBTS = 8
# The stack of cells has room for this many halvings for each free probability. With two strategies
# a player, 26 reach `_SMALLEST`. The rest are a rough allowance for larger simplices, which shrink
# less evenly. A cell that fills the stack is handed over as if it were small enough.
_HALVINGS = 36
# The kernel returns after working on about this many values, which is several times a second.
_VALUES_PER_BURST = 1 << 24


def all_equilibria(
    game: ManyPlayers, unsettled: list[Kept], budget: Budget, only_provable: bool = False
) -> Iterator[Enclosed]:
    """Yield the equilibria, and add to `unsettled` the supports that may hold more.

    A corner of a continuum may give some strategy of its support the probability 0. It then belongs
    to a smaller support too, and so may be yielded twice. `only_provable` passes over supports
    whose equations are singular everywhere. There Krawczyk's test must fail, perhaps slowly.
    """
    yield from (Enclosed(pure.profile) for pure in pure_equilibria(game, budget))
    # No equilibrium plays a strictly dominated strategy, so `kept` leaves out those that are found.
    payoffs, kept = Payoffs(game, budget), kept_for_search(game, budget)
    total = prod(2 ** len(strategies) - 1 for strategies in kept)
    for count, strategies in enumerate(supports_by_size(kept)):
        budget.check()
        # Larger supports come last and take longest, so a rough power slows the progress bar.
        budget.done = (count / total) ** 4
        support = Support(payoffs, strategies)
        if only_provable and len(support.mixers) > 2 and support.is_plainly_singular:
            continue
        if support.mixers:  # The pure equilibria have been yielded already.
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
    # A huge penalty outside the support can make the gains within it too small for floats to tell
    # apart. `magnify` then rescales them and returns True, so the search starts again.
    if cells and support.magnify():
        cells = _Subdivision(support, budget)
    # A doubt is a place that may hide an equilibrium. One is enough to leave the support unsettled.
    doubts = 0
    while cells and doubts < _MOST_DOUBTS and (point := cells.next_point(_SMALLEST)):
        box = proved_box(support, point, budget)
        # A box is of use only if it is new and lies well around this cell. Otherwise leaving it out
        # might not remove the cell, and the search would return the same point again.
        if (
            box is None
            or _distance(box.centre, point) > box.radius / 2
            or cells.has_left_out(box.centre)
        ):
            cells.leave_out(point, _GIVEN_UP)
            doubts += 1
            continue
        cells.leave_out(box.centre, box.radius)
        mixes, error = refined(support, box, budget)
        verdict = judged(support, mixes, error)
        if isinstance(verdict, Enclosed):
            yield verdict
        elif verdict is NotProved.UNDECIDED:
            doubts += 1
    return cells is not None and not doubts


def _distance(first: list[Array], second: list[Array]) -> float:
    """Return the largest difference in any probability between two profiles."""
    return float(abs(np.concatenate(first) - np.concatenate(second)).max())


@cache
def _geometry(sizes: tuple[int, ...]) -> tuple[Array, Array, Array, Array]:
    """Return the tables by which the kernel numbers a cell, and the first cell's corners.

    `sizes` counts each player's strategies in the support, and so the corners of their simplex. All
    the corners are numbered in turn, and the vertices with the last player's corner varying
    fastest. For the sizes (2, 3):

        starts    [0, 2, 5]                 each player's first corner, and then the total
        strides   [3, 1]                    the step in a vertex's number to a player's next corner
        digits    [[0, 2], [0, 3], ...]     for each of the 6 vertices, the corners that it picks
    """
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
        # There is a row of gains for each strategy of the game, with a column for each vertex.
        values = support.floats.reshape(len(support.is_played), -1)
        self._layout = subdivision.Layout(
            starts, strides, digits, support.payoffs.owners, support.is_played, support.equations
        )
        depth = _HALVINGS * unknowns
        self._cells = subdivision.Cells(
            values=np.empty((depth, *values.shape)),
            corners=np.empty((depth, *corners.shape)),
            depths=np.zeros(depth, np.int64),
            height=np.ones(1, np.int64),
        )
        self._cells.values[0], self._cells.corners[0] = values, corners
        # Each row of the boxes is a centre, and then a radius.
        self._boxes = np.empty((0, len(corners) + 1))
        # This is the kernel's scratch space, for a Jacobian and its inverse.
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
        # The kernel has stopped at the cell on top of the stack. A row of its corners is a mix,
        # padded with zeros to the longest. A player has as many corners as strategies, which gives
        # the true length.
        top = cells.height[0] - 1
        by_player = np.split(cells.corners[top], self._layout.starts[1:-1])
        return [corners.mean(axis=0)[: len(corners)] for corners in by_player]

    def has_left_out(self, centre: list[Array]) -> bool:
        """Tell whether a box with this centre is left out already.

        The search returns a point in such a box only if the stack is too shallow to halve its cell
        until it fits inside. Leaving the same box out again would then make no progress.
        """
        distances = abs(self._boxes[:, :-1] - np.concatenate(centre)).max(axis=1)
        return bool((distances < _SMALLEST).any())

    def leave_out(self, centre: list[Array], radius: float) -> None:
        """Drop every cell that lies within this box from now on."""
        self._boxes = np.vstack([self._boxes, [*np.concatenate(centre), radius]])
