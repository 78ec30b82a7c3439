"""A program in standard form: minimise c.u + u.Qu/2 over u >= 0 with rows @ u <= bounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Exact, Vector, is_float
from gamelcp.errors import InputError, quoted
from gamelcp.lcp.data import LCPData
from gamelcp.programs.regions import Inputs, vector_of

Interval = tuple[Exact | None, Exact | None]


def intervals(bounds: Any, count: int, inputs: Inputs) -> list[Interval]:
    """As in SciPy: one (low, high) pair for all variables, or one each. None is no bound."""
    if hasattr(bounds, "lb"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    try:
        pairs: list[Any] = [(0, None)] if bounds is None else list(bounds)
        if all(end is None or np.ndim(end) == 0 for end in pairs):
            pairs = [tuple(pairs)]
        ends = [(low, high) for low, high in pairs * (count if len(pairs) == 1 else 1)]
    except (TypeError, ValueError):
        ends = []
    if len(ends) != count:
        raise InputError(
            f"bounds must be one (low, high) pair, or {count} of them, not {quoted(bounds)}"
        )

    def end(value: Any, infinity: float, name: str) -> Exact | None:
        if value is None or (is_float(value) and value == infinity):
            return None
        number: Exact = inputs.vector([value], name)[0]
        return number

    return [
        (end(low, -np.inf, f"bounds[{j}]'s low"), end(high, np.inf, f"bounds[{j}]'s high"))
        for j, (low, high) in enumerate(ends)
    ]


@dataclass(frozen=True)
class Program:
    """Minimise c.x + x.Qx/2, for a symmetric Q. In standard form x = origin + axes @ u."""

    Q: Array
    c: Array
    inequalities: tuple[Array, Array]
    equalities: tuple[Array, Array]
    bounds: Sequence[Interval]

    @cached_property
    def origin(self) -> Array:
        return np.array(
            [low if low is not None else high or 0 for low, high in self.bounds], object
        )

    @cached_property
    def _columns(self) -> tuple[list[int], Array]:
        """Each u's variable and sign. A free variable is the difference of two."""
        signed = [
            (j, sign)
            for j, (low, high) in enumerate(self.bounds)
            for sign in ((1,) if low is not None else (-1,) if high is not None else (1, -1))
        ]
        return [j for j, _ in signed], np.array([sign for _, sign in signed], object)

    def along_axes(self, rows: Array) -> Array:
        """rows @ axes."""
        variables, signs = self._columns
        moved: Array = rows[..., variables] * signs
        return moved

    @cached_property
    def constraints(self) -> tuple[Array, Array]:
        """The inequalities, each equality both ways, then the upper bounds of boxed variables."""
        boxed = [j for j, ends in enumerate(self.bounds) if None not in ends]
        (upper, limits), (equal, levels) = self.inequalities, self.equalities
        rows = np.vstack([upper, equal, -equal, np.identity(len(self.c), dtype=object)[boxed]])
        right = np.concatenate(
            [limits, levels, -levels, np.array([self.bounds[j][1] for j in boxed], object)]
        )
        return self.along_axes(rows), right - rows @ self.origin

    @cached_property
    def gradient(self) -> tuple[Array, Array]:
        """The objective's gradient in u, as a matrix and a constant."""
        return self.along_axes(self.along_axes(self.Q).T), self.along_axes(
            self.c + self.Q @ self.origin
        )

    def kkt(self) -> LCPData:
        """The LCP in (u, multipliers) whose solutions are the KKT points."""
        (slope, constant), (rows, right) = self.gradient, self.constraints
        matrix = np.block([[slope, rows.T], [-rows, np.zeros((len(rows),) * 2, object)]])
        return LCPData(Matrix(matrix), Matrix(np.concatenate([constant, right])[np.newaxis]))

    def direction(self, u: Sequence[Exact] | Array) -> Array:
        """The step in x, from the first entries of `u`."""
        step = np.zeros(len(self.c), object)
        for variable, sign, value in zip(*self._columns, u, strict=False):
            step[variable] += sign * value
        return step

    def point(self, u: Sequence[Exact] | Array) -> Vector:
        return vector_of(self.origin + self.direction(u))

    def objective(self, x: Vector) -> Fraction:
        point = np.array(x, object)
        used = np.flatnonzero(point if self.Q.any() else [])
        curved = point[used] @ self.Q[np.ix_(used, used)] @ point[used]
        return Fraction(self.c @ point) + Fraction(curved) / 2

    def by_constraint(self, multipliers: Sequence[Fraction]) -> Vector:
        """One multiplier for each inequality, then one of either sign for each equality."""
        count, equal = len(self.inequalities[1]), len(self.equalities[1])
        pairs = zip(multipliers[count : count + equal], multipliers[count + equal :], strict=False)
        return (*multipliers[:count], *(up - down for up, down in pairs))

    def escape_directions(self) -> list[list[int]]:
        """Objectives in u that are all bounded above exactly when the region is bounded in x."""
        variables, signs = self._columns
        free = [j for j, ends in enumerate(self.bounds) if ends == (None, None)]
        both_ways = [
            [way * sign * (v == j) for v, sign in zip(variables, signs, strict=True)]
            for j in free
            for way in (1, -1)
        ]
        return [[int(variable not in free) for variable in variables], *both_ways]
