"""Integer polyhedra whose variables come in complementary pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.matrix import Array
from gamelcp.budget import Budget
from gamelcp.lcp.simplex import fix_at_zero
from gamelcp.lcp.tableau import Tableau


@dataclass(frozen=True)
class Polyhedron:
    """x >= 0 with slacks `bounds - matrix @ x` >= 0. Variables are numbered x first."""

    matrix: list[list[int]]
    bounds: list[int]

    @cached_property
    def slack_rows(self) -> list[list[int]]:
        """Each slack's coefficients on x, and then its constant."""
        return [
            [*(-entry for entry in row), bound]
            for row, bound in zip(self.matrix, self.bounds, strict=True)
        ]

    @cached_property
    def width(self) -> int:
        return len(self.matrix[0])

    @property
    def height(self) -> int:
        return len(self.matrix)

    @property
    def size(self) -> int:
        return self.width + self.height

    def partner(self, variable: int) -> int:
        """The number of the complementary variable, in the other polyhedron of the system."""
        return variable + self.height if variable < self.width else variable - self.width

    def tableau(self, budget: Budget, covering: Sequence[int] | None = None) -> Tableau:
        """The basis x = 0. A covering vector adds an artificial variable, numbered `size`."""
        slacks, nonbasic = list(range(self.width, self.size)), list(range(self.width))
        if covering is None:
            rows = [[*row, bound] for row, bound in zip(self.matrix, self.bounds, strict=True)]
            return Tableau(rows, slacks, nonbasic, slacks[:], budget)
        rows = [[*r, -d, b] for r, d, b in zip(self.matrix, covering, self.bounds, strict=True)]
        return Tableau(rows, slacks, [*nonbasic, self.size], slacks[:], budget)

    def phase_one(self, budget: Budget) -> tuple[Tableau, list[int] | None]:
        """A feasible tableau and None, or multipliers y >= 0, y@matrix >= 0, y@bounds < 0."""
        if min(self.bounds) >= 0:
            return self.tableau(budget), None
        tableau = self.tableau(budget, [int(bound < 0) for bound in self.bounds])
        tableau.pivot(self.bounds.index(min(self.bounds)), self.width)
        if fix_at_zero(tableau, self.size):
            return tableau, None
        proof = tableau.rows[tableau.basic.index(self.size)]
        entries = dict(zip(tableau.nonbasic, proof, strict=False))
        return tableau, [-entries.get(slack, 0) for slack in range(self.width, self.size)]


# Two polyhedra, where x[j] of each is complementary to slack j of the other; or one, paired
# with itself. Either way the partner of side s is system[-1 - s].
System = Sequence[Polyhedron]


class Corner(NamedTuple):
    """A vertex x / scale, or an extreme ray x if scale is 0.

    `support` is the set of its positive variables, slacks included, and determines it.
    """

    x: tuple[int, ...]
    scale: int
    support: int


@dataclass(frozen=True)
class ReplyPolytope(Polyhedron):
    """An opponent's unnormalised mixes against which no reply earns more than 1.

    Shifting or rescaling the payoffs against one opposing strategy changes no best reply, if
    that strategy's weight is rescaled too. So each column is reduced to the least integers
    from 0 up, and `units` turn a point back into weights.
    """

    units: list[int]

    @classmethod
    def of(cls, payoffs: Array) -> "ReplyPolytope":
        """From integer payoffs: a row for each reply, a column for each opposing strategy."""
        shifted = payoffs - payoffs.min(axis=0)
        shifted[:, ~(shifted != 0).any(axis=0)] = 1
        divisors = np.gcd.reduce(shifted, axis=0)
        common = np.lcm.reduce(divisors.astype(object))
        units = [common // divisor for divisor in divisors.tolist()]
        return cls((shifted // divisors).tolist(), [1] * len(payoffs), units)

    def weights(self, x: Sequence[int]) -> list[int]:
        return [value * unit for value, unit in zip(x, self.units, strict=True)]


@dataclass(frozen=True)
class StablePolytope(ReplyPolytope):
    """A symmetric game's polytope, from which the compiled tree may cut what holds no new ESS.

    `distances[i][j]` is A[i][j] + A[j][i] - A[i][i] - A[j][j]. `known` holds the supports of
    equilibria that the caller already has, and may grow during the search.
    """

    distances: list[list[int]]
    known: list[list[int]]
