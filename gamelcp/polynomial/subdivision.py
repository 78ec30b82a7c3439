"""This finds the roots on one support by subdivision, and proves each by Krawczyk's test.

A cell gives each player a simplex of mixes. The compiled search in `kernels/subdivision.py` drops
the cells that are proved to hold no equilibrium, and halves the others. Most supports end there,
with no cell left. A tiny cell that survives suggests a root. Krawczyk's test proves that a box
around it holds exactly one, which is then judged. The box is left out, and the subdivision goes on.

In the end every mix lies in a dropped cell or in a box, so no equilibrium is missed. A doubt is a
place where no box can be proved, as on a continuum, or a root that cannot be judged, as when a
strategy outside the support may tie. One doubt is enough to leave the support to exact algebra.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
On the full support, one box holds the only equilibrium, in which each volunteers with probability
1 - 1/sqrt(2).

A strategy's gain is what it earns over its player's first strategy in the support. Unless
`only_nash` is set, those outside the support may earn more. `budget` holds the time limit.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array, Vector
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.polynomial.bernstein import Coefficients, pure_corners
from gamelcp.polynomial.earnings import Earnings, Support
from gamelcp.polynomial.roots import CLEARANCE, Root
from gamelcp.semialgebraic.krawczyk import Box, proved_box, refined
from gamelcp.semialgebraic.polynomials import Undecided, as_float, ring
from gamelcp.semialgebraic.substitution import substituted

# The next values are rules of thumb. A poor choice can cost time or leave a doubt, but cannot make
# an answer wrong. A cell goes to Krawczyk's test once no edge is longer than the first of these.
# Each time that fails, the next is used, and after the last a failure is a doubt.
_SMALLEST = (2.0**-8, 2.0**-14, 2.0**-25)
# Around a point that cannot be proved, a box of this radius is given up.
_GIVEN_UP = 2.0**-4
# The stack of cells has room for this many halvings for each free probability. With two strategies
# a player, 26 reach the smallest size. The rest are a rough allowance for larger simplices, which
# shrink less evenly. A cell that fills the stack is handed over as if it were small enough.
_HALVINGS = 36
# The kernel returns after about this many operations, which take about 20 ms.
_OPERATIONS_PER_BURST = 1 << 24


class Equations:
    """These are a support's conditions, in each player's shares but the first."""

    def __init__(self, earnings: Earnings, support: Support, only_nash: bool, budget: Budget):
        self._earnings, self._support = earnings, support
        self._only_nash, self._budget = only_nash, budget
        self.unknowns = earnings.numbers([played[1:] for played in support])

    @cached_property
    def gains(self) -> list[Polynomial]:
        return self._earnings.gains(self._support, self._budget)

    def _shares(self, values: Sequence[Any], zero: Any) -> list[Any]:
        """Return every strategy's share, given the values of the unknowns."""
        shares = [zero] * self._earnings.count
        for number, value in zip(self.unknowns, values, strict=True):
            shares[number] = value
        for offset, (first, *others) in zip(self._earnings.offsets, self._support, strict=True):
            shares[offset + first] = 1 - sum((shares[offset + other] for other in others), zero)
        return shares

    @cached_property
    def _polynomials(self) -> list[Polynomial]:
        context = ring(len(self.unknowns))
        shares = self._shares(context.gens(), context.constant(0))
        return [substituted(self.gains[number], shares, self._budget) for number in self.unknowns]

    def box_near(self, mixes: Sequence[Array]) -> Box | None:
        """Prove a box around the root that a guess leads to. The mixes are on the support."""
        guess = [share for mix in mixes for share in mix[1:].tolist()]
        return proved_box(self._polynomials, guess, self._budget)

    def centre_of(self, box: Box) -> Array:
        """Return the shares of the support's strategies at a box's centre, in floats."""
        shares = self._shares(list(map(as_float, box.centre)), 0.0)
        return np.take(shares, self._earnings.numbers(self._support))

    def root_in(self, box: Box) -> Root | None:
        """Return the box's root, or None if it is not wanted. That may be `Undecided`."""
        values, error = refined(self._polynomials, box, self._budget)
        # A first share is off by the sum of the others' errors.
        shares: Vector = tuple(self._shares(values, Fraction(0)))
        error *= len(values)
        least = min(shares[number] for number in self._earnings.numbers(self._support))
        if least <= -error:
            return None
        if least < CLEARANCE * error:
            raise Undecided
        root = Root.of(shares, list(map(len, self._earnings.game.labels)), error)
        return root if self.is_wanted(root) else None

    def is_wanted(self, root: Root) -> bool:
        """Say whether a root is an equilibrium, if that is asked for.

        An irrational one is `Undecided` unless each strategy outside the support surely earns more
        or less. So an irrational root that is wanted is isolated, and lies in no continuum.
        """
        outside = (number for number, share in enumerate(root.shares) if not share)
        signs = [root.sign(self.gains[number]) for number in self._budget.over(outside)]
        if self._only_nash and 1 in signs:
            return False
        if root.error and not all(signs):
            raise Undecided
        return True


class Subdivision:
    """This holds the cells of one support that are still to search, and the boxes to leave out.

    `roots` are those that have been proved so far. They are all, once it `is_done` with no
    `doubts`.
    """

    def __init__(
        self,
        coefficients: Coefficients,
        support: Support,
        equations: Equations,
        rows: Array,
        is_played: Array,
        budget: Budget,
    ) -> None:
        """`rows` are the strategies to compare, and `is_played` marks the support's among them."""
        from gamelcp.kernels import compiler, separation, subdivision

        self._kernel, self._run, self._budget = subdivision, compiler.run, budget
        self._coefficients, self._support, self._equations = coefficients, support, equations
        sizes, owners = tuple(map(len, support)), coefficients.owners[rows]
        self._corners = pure_corners(sizes)
        self._layout = coefficients.layout(sizes)._replace(owners=owners, is_played=is_played)
        self._work, self._sizes_to_try = separation.work_for(self._layout), list(_SMALLEST)
        self._rows, self._is_magnified = rows, False
        self._start(coefficients.gains(support))
        self.roots: list[Root] = []
        self.doubts, self.is_done = 0, False

    def _start(self, gains: Array) -> None:
        values, depth = gains[:, self._rows], _HALVINGS * len(self._equations.unknowns)
        self._cells = self._kernel.Cells(
            values=np.empty((depth, *values.shape)),
            corners=np.empty((depth, *self._corners.shape)),
            depths=np.zeros(depth, np.int64),
            height=np.ones(1, np.int64),
        )
        self._cells.values[0], self._cells.corners[0] = values, self._corners
        # Each row of the boxes is a centre, and then a radius.
        self._boxes = np.empty((0, len(self._corners) + 1))

    def is_soon_empty(self) -> bool:
        """Search for one burst, without looking into any cell, and say whether none is left."""
        self._burst()
        return self.is_done

    def _burst(self) -> int:
        height, width = self._work.tableau.shape
        steps = 1 + _OPERATIONS_PER_BURST // (height * width * (height + self._layout.degree))
        arguments = self._layout, self._cells, self._boxes, self._work, self._sizes_to_try[0], steps
        state: int = self._run(self._kernel.search, self._budget, *arguments)
        self.is_done = state == self._kernel.DONE
        return state

    def run(self, most_doubts: int = 1, is_brief: bool = False) -> None:
        """Search until it is done, or has so many doubts. A brief run makes just one long burst."""
        for _ in self._budget.over(count()):
            if self.is_done or self.doubts >= most_doubts:
                return
            if self._burst() == self._kernel.STUCK:
                self._look_into_top_cell()
            elif not self.is_done:
                has_restarted = self._magnify()
                if is_brief and not has_restarted:
                    return

    def _magnify(self) -> bool:
        """Start again in smaller units, if that is needed and has not been tried."""
        if self._is_magnified:
            return False
        self._is_magnified = True
        gains = self._coefficients.magnified(self._support)
        if gains is not None:
            self._start(gains)
        return gains is not None

    def _look_into_top_cell(self) -> None:
        # A root is looked into only after this test, so starting again cannot find one twice.
        if self._magnify():
            return
        # A row of a cell's corners is a mix, padded with zeros to the longest. A player has as many
        # corners as strategies, which gives the true length.
        corners = self._cells.corners[self._cells.height[0] - 1]
        by_player = np.split(corners, self._layout.starts[1:-1])
        mixes = [simplex.mean(axis=0)[: len(simplex)] for simplex in by_player]
        point, box = np.concatenate(mixes), self._equations.box_near(mixes)
        centre = point if box is None else self._equations.centre_of(box)
        is_old = (abs(self._boxes[:, :-1] - centre).max(axis=1) < _SMALLEST[-1]).any()
        # A new box is of use only if it lies near this cell, which it should soon remove.
        if box is not None and not is_old and abs(centre - point).max() < _GIVEN_UP:
            self._leave_out(centre, float(box.radius))
            self._judge(box)
        elif len(self._sizes_to_try) > 1:
            self._sizes_to_try.pop(0)
        else:
            self._leave_out(point, _GIVEN_UP)
            self.doubts += 1

    def _judge(self, box: Box) -> None:
        try:
            root = self._equations.root_in(box)
        except Undecided:
            self.doubts += 1
            return
        # Boxes can overlap. A root is well inside its own, so one that is this near is the same.
        if root is not None and not any(map(root.is_near, self.roots)):
            self.roots.append(root)

    def _leave_out(self, centre: Array, radius: float) -> None:
        """Drop every cell that lies within this box from now on."""
        self._boxes = np.vstack([self._boxes, [*centre, radius]])
