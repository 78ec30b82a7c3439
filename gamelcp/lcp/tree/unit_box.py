"""Turn a polyhedron into a polytope whose variables all lie in [0, 1], as the float proofs need.

A best-reply polytope only needs its columns scaled. A general polyhedron, such as an LCP's, may be
unbounded and need not hold the origin. So it is replaced by the cone of (x, t) >= 0 with
Cx <= tb, cut by the plane sum(x) + t = 1. Each point x goes to a multiple of (x, 1), with the same
variables at zero, and the rays become the points with t = 0. Since t = 1 - sum(x), the polytope is

    (C + b 1')x <= b,   sum(x) <= 1,

and t is the slack of its last row, which has no partner. The search may drop a face on which t is
always zero, since it holds only rays and no point of the polyhedron.

For example, -x <= -1 becomes -2x <= -1 and x <= 1. The vertex 1 goes to 1/2, and the ray goes to 1.

The polyhedron is x >= 0 with Cx <= b, and its variables are the x and the slacks b - Cx. The tree
search drops a branch only if floats prove it empty despite round-off. Such a proof must bound each
error times a variable, which is why no variable may exceed 1.

A best-reply polytope comes from a game, and has C >= 0 and b = 1. An LCP, or linear complementarity
problem, can have any C and b. In both, a solution needs each variable or its partner to be zero, so
only which variables are zero matters, and rescaling does no harm. Scaling by powers of two adds no
round-off.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope
from gamelcp.lcp.pivoting.tableau import Tableau

# A starting tableau only steers, so an entry too large for a float may be clipped to this.
_HUGE = 10**100


@dataclass(frozen=True)
class UnitBox:
    """A unit box is a bounded polytope, with the scaling that puts its variables in [0, 1].

    The floats are `polytope.table` with column j divided by 2^`exponents[j]`. The first `paired`
    slacks have partners. `start` is a feasible tableau, or None if the origin is feasible.
    """

    polytope: Polyhedron
    exponents: list[int]
    paired: int
    start: Tableau | None = None

    @cached_property
    def _rough(self) -> tuple[Array, Array]:
        return self._floats(1)

    @cached_property
    def _precise(self) -> tuple[Array, Array]:
        return self._floats(2)

    def numbers(self, is_precise: bool) -> tuple[Array, Array]:
        """Return [C | b] and the starting tableau, as floats or as their high and low parts."""
        return self._precise if is_precise else self._rough

    @property
    def variables(self) -> list[int]:
        """Return the basic variables at the start, and then the nonbasic ones."""
        if self.start:
            return [*self.start.basic, *self.start.nonbasic]
        width, size = self.polytope.width, self.polytope.size
        return [*range(width, size), *range(width)]

    def _floats(self, parts: int) -> tuple[Array, Array]:
        """Work out `numbers`, with `parts` floats to a number."""
        table = _quotients(
            self.polytope.table, [1 << exponent for exponent in self.exponents], parts
        )
        if self.start is None:
            return table, table
        # Every column has the same exponent, so only the slacks change their units.
        width, slack_unit = self.polytope.width, 1 << self.exponents[0]
        units = np.array(
            [1 if variable < width else slack_unit for variable in self.variables], object
        )
        basic, nonbasic = np.split(units, [self.polytope.height])
        # The tableau is in integers over `det`. Measuring each variable in its new unit multiplies
        # its column by that unit if it is nonbasic, and divides its row if it is basic.
        rows = np.array(self.start.rows, object) * np.array([*nonbasic, 1], object)
        return table, _quotients(rows, basic[:, np.newaxis] * self.start.det, parts)


def unit_box(polyhedron: Polyhedron, budget: Budget) -> UnitBox | None:
    """Return the polyhedron's unit box, or None if it proves to be empty."""
    if isinstance(polyhedron, ReplyPolytope):
        # Each column's largest entry comes to lie in [1, 2), so no x can exceed 1.
        return UnitBox(polyhedron, [bits - 1 for bits in polyhedron.column_bits], polyhedron.height)
    table, exponent = _balanced(polyhedron.table.astype(object))
    # A slack is an average of b and of minus a row of C, whose entries are all at most 1.
    matrix, bounds = table[:, :-1] + table[:, -1:], table[:, -1]
    # The table stays in integers, in which this number stands for 1.
    one = 1 << exponent
    polytope = Polyhedron([*matrix.tolist(), [one] * polyhedron.width], [*bounds, one])
    start, proof_of_emptiness = polytope.phase_one(budget)
    if proof_of_emptiness:
        return None
    return UnitBox(polytope, [exponent] * (polyhedron.width + 1), polyhedron.height, start)


def _balanced(table: Array) -> tuple[Array, int]:
    """Scale columns and then rows by powers of two, so that each row's largest entry is near 2^k.

    Return the table and k. No entry is as large as 2^k.
    """
    for axis in (0, 1):
        lengths = [size.bit_length() for size in np.abs(table).max(axis=axis)]
        factors = np.array([1 << (max(lengths) - length) for length in lengths], object)
        table = table * np.expand_dims(factors, axis)
    return table, max(lengths)


def _quotients(numerators: Array, denominators: Array | Sequence[int], parts: int) -> Array:
    """Return the quotients, each rounded once. With two parts, also return what each lost.

    The first axis of the result runs over the parts. The second part is itself rounded once.
    """
    denominators = np.array(denominators, object)
    if parts == 1 and numerators.dtype == np.int64:  # The denominators are then powers of two.
        return np.array([numerators / denominators.astype(np.float64)])
    pairs = np.frompyfunc(_high_and_low, 2, 2)(numerators.astype(object), denominators)
    return np.array(pairs[:parts], np.float64)


def _high_and_low(numerator: int, denominator: int) -> tuple[float, float]:
    """Return the float nearest to a quotient, and the float nearest to what is left.

    Dividing Python's integers rounds correctly, whatever their size.
    """
    if abs(numerator) > denominator * _HUGE:
        numerator = denominator * _HUGE * (1 if numerator > 0 else -1)
    high = numerator / denominator
    top, bottom = high.as_integer_ratio()
    return high, (numerator * bottom - top * denominator) / (denominator * bottom)
