"""This module puts a linear or quadratic program into standard form: u >= 0, rows @ u <= right.

The solvers need every variable to be nonnegative. A variable with a low bound is x = low + u, and
one with only a high bound is x = high - u. A free variable is the difference of two u. Together
these make x = origin + axes @ u, where each column of `axes` has a single 1 or -1, so that matrix
is never built. An equation becomes two inequalities, and a variable with both bounds adds a row for
its high one. All numbers are exact, so the arrays hold Python integers and fractions.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0, such that z[i] or w[i]
is zero for every i. The Karush-Kuhn-Tucker (KKT) conditions for a minimum are such a problem, in
which z lists u and then a multiplier y for each row. They say that gradient + rows'y is
nonnegative, and zero where u is positive, and that only a row with no slack has a positive y.

For example, minimise x - x^2 on 1 <= x <= 3. Then x = 1 + u, the one row is u <= 2, and the
gradient is -2u - 1. So w is (-2u - 1 + y, 2 - u), and `kkt` gives M = [[-2, 1], [-1, 0]] and
q = (-1, 2). The solution u = 2, y = 5 is the optimum x = 3.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Exact, Vector, is_float
from gamelcp.errors import InputError, quoted
from gamelcp.hints import NumberLike, SupportsArray
from gamelcp.lcp.data import LCPData
from gamelcp.programs.regions import Inputs, vector_of


class SupportsBounds(Protocol):
    """SciPy's `Bounds` keeps the lower and the upper bounds under these names."""

    @property
    def lb(self) -> object: ...

    @property
    def ub(self) -> object: ...


# Users give one (low, high) pair for all variables, or a pair for each. None is no bound.
PairLike = Iterable[NumberLike | None]
BoundsLike = PairLike | Iterable[PairLike] | SupportsArray | SupportsBounds
# An interval is such a pair once it has been read.
Interval = tuple[Exact | None, Exact | None]


def intervals(bounds: Any, count: int, inputs: Inputs) -> list[Interval]:
    """Read the bounds of `count` variables as SciPy does. An infinite end becomes None.

    No bounds at all means x >= 0. `inputs` turns each end into an exact number.
    """
    if hasattr(bounds, "lb"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    try:
        pairs: list[Any] = [(0, None)] if bounds is None else list(bounds)
        # A flat list of ends, such as (0, 1), is one pair. One pair serves every variable.
        if all(end is None or np.ndim(end) == 0 for end in pairs):
            pairs = [tuple(pairs)]
        if len(pairs) == 1:
            pairs *= count
        ends = [(low, high) for low, high in pairs]
    except (TypeError, ValueError):
        ends = []  # The check below reports any shape that could not be read.
    if len(ends) != count:
        raise InputError(
            f"bounds must be one (low, high) pair, or {count} of them, not {quoted(bounds)}"
        )

    def read_end(value: object, infinity: float, name: str) -> Exact | None:
        if value is None or (is_float(value) and value == infinity):
            return None
        number: Exact = inputs.vector([value], name)[0]
        return number

    return [
        (
            read_end(low, -np.inf, f"bounds[{j}]'s low"),
            read_end(high, np.inf, f"bounds[{j}]'s high"),
        )
        for j, (low, high) in enumerate(ends)
    ]


@dataclass(frozen=True)
class Program:
    """A program minimises c.x + x.Qx/2, for a symmetric Q. Its constraints are pairs (A, b)."""

    Q: Array
    c: Array
    inequalities: tuple[Array, Array]
    equalities: tuple[Array, Array]
    bounds: Sequence[Interval]

    @cached_property
    def origin(self) -> Array:
        """Return the x at u = 0. Each variable is at its low bound, or else its high one, or 0."""
        starts: list[Exact] = []
        for low, high in self.bounds:
            if low is not None:
                starts.append(low)
            else:
                starts.append(high or 0)  # A free variable's `high` is None, so it starts at 0.
        return np.array(starts, object)

    @cached_property
    def _columns(self) -> tuple[list[int], Array]:
        """Return the columns of `axes`: the variable that each u moves, and with which sign."""
        variables, signs = [], []
        for variable, (low, high) in enumerate(self.bounds):
            if low is not None:
                ways = [1]
            elif high is not None:
                ways = [-1]
            else:
                ways = [1, -1]
            variables += [variable] * len(ways)
            signs += ways
        return variables, np.array(signs, object)

    def along_axes(self, rows: Array) -> Array:
        """Return rows @ axes, which rewrites coefficients on x as coefficients on u."""
        variables, signs = self._columns
        moved: Array = rows[..., variables] * signs
        return moved

    @cached_property
    def constraints(self) -> tuple[Array, Array]:
        """Return the rows and right-hand sides of the standard form.

        The inequalities come first, then the equalities, then their negatives, and then the upper
        bound of each boxed variable, which is one that has both bounds.
        """
        boxed = [j for j, ends in enumerate(self.bounds) if None not in ends]
        highs = np.array([high for low, high in self.bounds if None not in (low, high)], object)
        A_ub, b_ub = self.inequalities
        A_eq, b_eq = self.equalities
        rows = np.vstack([A_ub, A_eq, -A_eq, np.identity(len(self.c), dtype=object)[boxed]])
        right = np.concatenate([b_ub, b_eq, -b_eq, highs])
        return self.along_axes(rows), right - rows @ self.origin

    @cached_property
    def gradient(self) -> tuple[Array, Array]:
        """Return the slope and the constant of the objective's gradient, slope @ u + constant."""
        # These are axes' Q axes, and axes' (c + Q origin), by the chain rule.
        slope = self.along_axes(self.along_axes(self.Q).T)
        constant = self.along_axes(self.c + self.Q @ self.origin)
        return slope, constant

    def kkt(self) -> LCPData:
        """Return the LCP in (u, y) whose solutions are the KKT points.

        Each u is complementary to its entry of gradient + rows'y, and each multiplier y to its
        row's slack.
        """
        slope, constant = self.gradient
        rows, right = self.constraints
        matrix = np.block([[slope, rows.T], [-rows, np.zeros((len(rows), len(rows)), object)]])
        return LCPData(Matrix(matrix), Matrix(np.concatenate([constant, right])[np.newaxis]))

    def direction(self, u: Sequence[Exact] | Array) -> Array:
        """Return the step axes @ u in x. Any entries after those of u are ignored."""
        step = np.zeros(len(self.c), object)
        for variable, sign, value in zip(*self._columns, u, strict=False):
            step[variable] += sign * value
        return step

    def point(self, u: Sequence[Exact] | Array) -> Vector:
        """Return the x that u stands for."""
        return vector_of(self.origin + self.direction(u))

    def objective(self, x: Vector) -> Fraction:
        """Return c.x + x.Qx/2."""
        point = np.array(x, object)
        linear = Fraction(self.c @ point)
        if not self.Q.any():
            return linear
        # Exact products are slow, so the quadratic term skips the zeros of x.
        used = np.flatnonzero(point)
        curved = point[used] @ self.Q[np.ix_(used, used)] @ point[used]
        return linear + Fraction(curved) / 2

    def by_constraint(self, multipliers: Sequence[Fraction]) -> Vector:
        """Turn the standard form's multipliers into one for each inequality and each equality.

        An equality's is the difference of its two rows' multipliers, so it may have either sign.
        """
        (_, b_ub), (_, b_eq) = self.inequalities, self.equalities
        equalities_start, negatives_start = len(b_ub), len(b_ub) + len(b_eq)
        of_equalities = multipliers[equalities_start:negatives_start]
        # The zip stops before the multipliers of the upper bounds, which are not reported.
        pairs = zip(of_equalities, multipliers[negatives_start:], strict=False)
        return (*multipliers[:equalities_start], *(up - down for up, down in pairs))

    def boundedness_objectives(self) -> list[list[int]]:
        """Return objectives in u that all have a maximum just when the feasible x are bounded.

        The first sums the u of all variables that have a bound. Since u >= 0, that sum is bounded
        only if each of them is. The two u of a free variable can always grow together while x stays
        put, so x itself and -x are the objectives for it.
        """
        variables, signs = self._columns
        free = [j for j, ends in enumerate(self.bounds) if ends == (None, None)]
        objectives = [[0 if variable in free else 1 for variable in variables]]
        for j in free:
            x_j = [
                sign if variable == j else 0
                for variable, sign in zip(variables, signs, strict=True)
            ]
            objectives += [x_j, [-entry for entry in x_j]]
        return objectives
