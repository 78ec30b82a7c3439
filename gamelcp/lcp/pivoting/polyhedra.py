"""The solvers work on these integer polyhedra, whose variables come in complementary pairs.

An LCP is one polyhedron, with x = z and the slacks w. A two-player game is two. A solution is a
point of each at which no variable and its partner are both positive.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. A tableau is the simplex method's, in integers, and carries the time limit in `budget`.

For example, x1 + x2 <= 2 and 2 x1 <= 2 have the matrix [[1, 1], [2, 0]] and the bounds (2, 2).
Variables 0 and 1 are x, and their partners 2 and 3 are the slacks. At the vertex (0, 2), only x2
and the second slack are positive, so its support is 0b1010.

For a game, let the opponent's payoffs be [[2, 0], [0, 1]]. `ReplyPolytope` halves the first column,
which gives x1 <= 1 and x2 <= 1 with the `units` (1, 2). Its vertex (1, 1) then stands for the
weights (1, 2), and the mix (1/3, 2/3) does make both replies tie.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import NamedTuple, Self, TypeVar

import numpy as np

from gamelcp.arithmetic.bitsets import nonzero_mask
from gamelcp.arithmetic.limbs import limbs_of
from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.simplex import fix_at_zero
from gamelcp.lcp.pivoting.tableau import Tableau


@dataclass(frozen=True)
class Polyhedron:
    """This is the set of x >= 0 whose slacks `bounds - matrix @ x` are nonnegative.

    It has `width` entries of x and `height` slacks, which make `size` variables. They are numbered
    x first.
    """

    matrix: list[list[int]]
    bounds: list[int]

    @cached_property
    def slack_rows(self) -> list[list[int]]:
        """Return each slack's coefficients on x, and then its constant."""
        return [
            [*(-entry for entry in row), bound]
            for row, bound in zip(self.matrix, self.bounds, strict=True)
        ]

    @cached_property
    def table(self) -> Array:
        """Return the matrix with the bounds as its last column."""
        rows = [[*row, bound] for row, bound in zip(self.matrix, self.bounds, strict=True)]
        return integer_array(rows)

    @cached_property
    def limbs(self) -> Array:
        """Return `table` split into digits that fit machine integers, for the compiled kernels."""
        return limbs_of(self.table)

    @cached_property
    def column_bits(self) -> list[int]:
        """Return the length in bits of the largest entry in each column of `table`."""
        return [size.bit_length() for size in np.abs(self.table).max(axis=0).tolist()]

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
        """Return the number of the complementary variable, on the opposite side of a `System`."""
        return variable + self.height if variable < self.width else variable - self.width

    def partners(self, variables: int) -> int:
        """Return the `partner` of each variable in a bit mask, as another mask."""
        slacks, x = divmod(variables & ((1 << self.size) - 1), 1 << self.width)
        return slacks | (x << self.height)

    def point(self, x: Sequence[int], scale: int) -> "Vertex":
        """Return x / scale with its support. It is a true vertex only if the caller knows that."""
        used = [col for col, value in enumerate(x) if value]
        weights, rows = [x[col] for col in used], zip(self.matrix, self.bounds, strict=True)
        slacks = [bound * scale - dot([row[col] for col in used], weights) for row, bound in rows]
        return Vertex(tuple(x), scale, nonzero_mask([*x, *slacks]))

    def tableau(self, budget: Budget, covering: Sequence[int] | None = None) -> Tableau:
        """Return the tableau at x = 0, where the slacks are basic.

        A covering vector adds Lemke's artificial variable, which is numbered `size`. Each unit
        of it raises every slack by its entry in that vector.
        """
        slacks, nonbasic = list(range(self.width, self.size)), list(range(self.width))
        if covering is None:
            rows = [[*row, bound] for row, bound in zip(self.matrix, self.bounds, strict=True)]
            return Tableau(rows, slacks, nonbasic, perturbed=slacks[:], budget=budget)
        rows = [
            [*row, -cover, bound]
            for row, cover, bound in zip(self.matrix, covering, self.bounds, strict=True)
        ]
        return Tableau(rows, slacks, [*nonbasic, self.size], perturbed=slacks[:], budget=budget)

    def phase_one(self, budget: Budget) -> tuple[Tableau, list[int] | None]:
        """Return a feasible tableau and None, or the last tableau and a proof that there is none.

        An artificial variable makes up for the negative bounds, and is then minimised. If it stays
        positive, its row gives the proof: y >= 0 with y @ matrix >= 0 and y @ bounds < 0.
        """
        if min(self.bounds) >= 0:
            return self.tableau(budget), None
        tableau = self.tableau(budget, [int(bound < 0) for bound in self.bounds])
        # The artificial variable, in the column after x, enters at the most negative bound. That
        # makes every slack nonnegative.
        tableau.pivot(self.bounds.index(min(self.bounds)), self.width)
        if fix_at_zero(tableau, self.size):
            return tableau, None
        proof = tableau.rows[tableau.basic.index(self.size)]
        # The slacks' coefficients say which multiples of the original rows add up to this one.
        entries = dict(zip(tableau.nonbasic, proof, strict=False))
        return tableau, [-entries.get(slack, 0) for slack in range(self.width, self.size)]


Side_co = TypeVar("Side_co", bound=Polyhedron, covariant=True)


class System(tuple[Side_co, ...]):
    """A system holds the polyhedra of a complementarity problem, which are called its sides.

    With two, x[j] of each is complementary to slack j of the other, as in a two-player game. One is
    paired with itself, as in an LCP or a symmetric game.
    """

    def __new__(cls, polyhedra: Iterable[Side_co]) -> Self:
        system = super().__new__(cls, polyhedra)
        if len(system) not in (1, 2):
            raise ValueError(f"a system pairs one polyhedron or two, not {len(system)}")
        return system

    def opposite(self, side: int) -> int:
        """Return the side that holds the complements of this side's variables."""
        return 1 - side if len(self) == 2 else side

    def complement(self, side: int, variable: int) -> tuple[int, int]:
        """Return the side and the number of the variable that is complementary to this one."""
        return self.opposite(side), self[side].partner(variable)


class Vertex(NamedTuple):
    """This is the vertex x / scale, or the extreme ray x if scale is 0.

    `support` is a bit mask of its positive variables, slacks included, and determines it.
    """

    x: tuple[int, ...]
    scale: int
    support: int


@dataclass(frozen=True, init=False)
class ReplyPolytope(Polyhedron):
    """A best-reply polytope holds a player's unnormalised mixes to which no reply earns over 1.

    A reply that earns just 1 has a zero slack, and is a best reply. So complementarity says that
    each strategy is unplayed or a best reply, which is equilibrium.

    The polytope is built from the opponent's integer payoffs, with a row for each reply and a
    column for each of the player's strategies. Shifting or rescaling one column changes no best
    reply, if that strategy's weight is rescaled too. So each column is reduced to the least
    integers from 0 up, and `units` turn a point back into weights.

    Whatever the payoffs, all bounds are the same power of two, no entry is negative, and each
    column has a positive one. The compiled tree search relies on this, and bounds any other
    polyhedron first.
    """

    units: list[int]

    def __init__(self, payoffs: Array) -> None:
        shifted = payoffs - payoffs.min(axis=0)
        is_constant = ~(shifted != 0).any(axis=0)
        shifted[:, is_constant] = 1  # A column of zeros would leave its x unbounded.
        divisors = np.gcd.reduce(shifted, axis=0)
        common = np.lcm.reduce(divisors.astype(object))
        table = np.column_stack([shifted // divisors, np.ones(len(payoffs), np.int64)])
        super().__init__(table[:, :-1].tolist(), [1] * len(payoffs))
        # The class is frozen, so plain assignment is barred. This also fills the cache of `table`.
        object.__setattr__(self, "table", table)
        object.__setattr__(self, "units", [common // divisor for divisor in divisors.tolist()])

    def weights(self, x: Sequence[int]) -> Sequence[int]:
        """Return the weights of the mix that the point x stands for, up to a common factor."""
        return x if self._has_one_unit else list(map(mul, x, self.units))

    @cached_property
    def _has_one_unit(self) -> bool:
        return len(set(self.units)) == 1
