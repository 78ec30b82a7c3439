"""This module puts a program into standard form, in variables u >= 0 with rows @ u <= right.

A variable with a low bound is x = low + u, and one with only a high bound is x = high - u. A free
variable is the difference of two u. Together these make x = origin + axes @ u. An equation becomes
two inequalities, and a variable with both bounds adds a row for its high one.

For example, minimise x - x^2 on 1 <= x <= 3. Then x = 1 + u, the one row is u <= 2, and the
gradient is -2u - 1. With a multiplier y for the row, `kkt` gives the LCP whose matrix is
[[-2, 1], [-1, 0]] and whose constant is (-1, 2). Its solution u = 2, y = 5 is the optimum x = 3.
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
    """Read the bounds of `count` variables as SciPy does. An infinite end becomes None."""
    if hasattr(bounds, "lb"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    try:
        pairs: list[Any] = [(0, None)] if bounds is None else list(bounds)
        if all(end is None or np.ndim(end) == 0 for end in pairs):
            pairs = [tuple(pairs)]
        if len(pairs) == 1:
            pairs *= count
        ends = [(low, high) for low, high in pairs]
    except (TypeError, ValueError):
        ends = []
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
                starts.append(high or 0)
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
        slope = self.along_axes(self.along_axes(self.Q).T)
        constant = self.along_axes(self.c + self.Q @ self.origin)
        return slope, constant

    def kkt(self) -> LCPData:
        """Return the LCP in (u, y) whose solutions are the Karush-Kuhn-Tucker (KKT) points.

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
        point = np.array(x, object)
        # Exact products are slow, so the quadratic term skips the zeros of x, and a zero Q.
        used = np.flatnonzero(point if self.Q.any() else [])
        curved = point[used] @ self.Q[np.ix_(used, used)] @ point[used]
        return Fraction(self.c @ point) + Fraction(curved) / 2

    def by_constraint(self, multipliers: Sequence[Fraction]) -> Vector:
        """Turn the standard form's multipliers into one for each inequality and each equality.

        An equality's is the difference of its two rows' multipliers, so it may have either sign.
        """
        (_, b_ub), (_, b_eq) = self.inequalities, self.equalities
        start, middle = len(b_ub), len(b_ub) + len(b_eq)
        pairs = zip(multipliers[start:middle], multipliers[middle:], strict=False)
        return (*multipliers[:start], *(up - down for up, down in pairs))

    def escape_directions(self) -> list[list[int]]:
        """Return objectives in u that are all bounded above exactly when x is bounded.

        One sums the u of all variables that have a bound. The two u of a free variable can always
        grow together, so their difference is tried instead, in both directions.
        """
        variables, signs = self._columns
        free = [j for j, ends in enumerate(self.bounds) if ends == (None, None)]
        directions = [[0 if variable in free else 1 for variable in variables]]
        for j in free:
            x_j = [
                sign if variable == j else 0
                for variable, sign in zip(variables, signs, strict=True)
            ]
            directions += [x_j, [-entry for entry in x_j]]
        return directions
