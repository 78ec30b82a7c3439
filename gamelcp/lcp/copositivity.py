"""Find the exact sign of a quadratic form z'Sz on a cone, with a vector that shows it.

S is copositive if z'Sz >= 0 for every z >= 0: R. W. Cottle, J.-S. Pang and R. E. Stone, "The Linear
Complementarity Problem", 1992. Here some coordinates may be free, which means of either sign.

A free coordinate with a positive diagonal entry is eliminated, as in a Cholesky factorisation. It
is set to the value that minimises the form, which leaves a smaller form in the others. So is a
nonnegative coordinate whose minimising value cannot be negative. One that cannot lower the form is
set to zero.

What is left needs a search, over the simplex of z >= 0 that sum to 1. At a minimum there, every
coordinate in use has the least entry of Sz, or moving weight from it would lower the form. So z is
a symmetric equilibrium of the game with payoffs -S. Any x and y in one convex set of equilibria are
best replies to each other, so x'Sx = y'Sx = x'Sy = y'Sy. It is therefore enough to try the corners
of those sets, which are the extreme equilibria.

For example, take z1^2 - 4 z1 z2 + z2^2 with z >= 0. For a given z2 it is least at z1 = 2 z2,
which is nonnegative, so z1 is eliminated. That leaves -3 z2^2. So the sign is -1, and
z = (2, 1) shows it.

A witness is a z that shows the sign. The margin tells a caller how narrowly the answer was reached,
and plays no part in deciding it. Vectors matter only up to a positive factor, so they are kept in
integers, and `primitive` divides out a common one. `budget` holds the time limit.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Array, primitive
from gamelcp.budget import Budget
from gamelcp.lcp import monotone
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System
from gamelcp.lcp.tree.search import complementary_vertices


class Sign(NamedTuple):
    """`sign` is the least sign of z'Sz over the nonzero z in a cone.

    Unless that is 1, `witness` is a z that has this sign. `margin` is the smallest positive pivot
    or minimum that the answer rests on, if any.
    """

    sign: int
    witness: list[int] | None
    margin: Fraction | None


class _Form:
    """This is a symmetric integer form, from which coordinates are removed one at a time.

    `live` lists those that remain, and `entries / scale` is the form on them, a Schur complement.
    `eliminated` records each eliminated coordinate, its row, and the coordinates left after it.
    `flat` is a nonzero z with z'Sz = 0, once one has been met.
    """

    def __init__(self, entries: Sequence[Sequence[int]]) -> None:
        self.size = len(entries)
        self.entries = [list(row) for row in entries]
        self.live = list(range(self.size))
        self.scale = 1
        self.eliminated: list[tuple[int, list[int], list[int]]] = []
        self.flat: list[int] | None = None
        # The margin's numerator and denominator start at 1 / 0, which stands for infinity.
        self._least = (1, 0)

    @property
    def margin(self) -> Fraction | None:
        numerator, denominator = self._least
        return Fraction(numerator, denominator) if denominator else None

    def note(self, numerator: int, denominator: int = 1) -> None:
        """Record a positive quantity, in the units of `entries`, that the answer rests on."""
        least_numerator, least_denominator = self._least
        if numerator * least_denominator < least_numerator * denominator * self.scale:
            self._least = numerator, denominator * self.scale

    def eliminate(self, k: int) -> None:
        """Minimise over coordinate k, whose diagonal entry is positive."""
        pivot_row = self.entries[k]
        self.note(pivot_row[k])
        self.live.remove(k)
        entries, element, scale = self.entries, pivot_row[k], self.scale
        for position, i in enumerate(self.live):
            row, factor = entries[i], pivot_row[i]
            for j in self.live[position:]:
                # As in Bareiss's elimination, the result is a minor, so the division is exact.
                entries[j][i] = row[j] = (row[j] * element - factor * pivot_row[j]) // scale
        self.scale = pivot_row[k]
        self.eliminated.append((k, pivot_row, self.live[:]))

    def lifted(self, coordinates: dict[int, int]) -> list[int]:
        """Return the full vector, with each eliminated coordinate at its minimising value."""
        z = [coordinates.get(index, 0) for index in range(self.size)]
        for k, pivot_row, others in reversed(self.eliminated):
            # The minimising value is pull / pivot_row[k]. Scaling z up keeps it in integers.
            pull = -sum(pivot_row[j] * z[j] for j in others)
            z = [value * pivot_row[k] for value in z]
            z[k] = pull
            z = primitive(z)
        return z

    def drop(self, k: int) -> None:
        """Set aside a coordinate that cannot lower the form."""
        # The diagonal entry is not negative. If it is zero, so is the form along this coordinate.
        if self.entries[k][k] > 0:
            self.note(self.entries[k][k])
        elif self.flat is None:
            self.flat = self.lifted({k: 1})
        self.live.remove(k)


def sign_on_cone(entries: Sequence[Sequence[int]], free: int, budget: Budget) -> Sign:
    """Return the least sign of z'Sz, where `entries` is the symmetric matrix S.

    The first `free` coordinates of z have either sign, and the rest are nonnegative.
    """
    form = _Form(entries)
    negative = _reduce(form, free, budget) or _search_blocks(form, budget)
    if negative:
        return Sign(-1, form.lifted(negative), None)
    return Sign(0 if form.flat else 1, form.flat, form.margin)


def _reduce(form: _Form, free: int, budget: Budget) -> dict[int, int] | None:
    """Remove the coordinates that need no search. Return a negative direction if one turns up.

    A direction gives the values of some live coordinates, and the others are zero.
    """
    # The free coordinates come first, so they are all gone before any other is looked at.
    progress = True
    while progress:
        progress = False
        for k in form.live[:]:
            budget.check()
            row = form.entries[k]
            if row[k] < 0:
                return {k: 1}
            others = [j for j in form.live if j != k]
            # These are the coordinates whose cross term with k can be negative.
            lowering = [j for j in others if row[j] < 0 or (k < free and row[j] > 0)]
            if not lowering:
                form.drop(k)
            elif row[k] == 0:
                # The form is linear in coordinate k, so enough of it outweighs j's square term.
                j = lowering[0]
                # With c = row[j] and d = entries[j][j], the form at the direction below comes to
                # c^2 (d - 2 |d| - 2 |c|), which is negative.
                size = abs(form.entries[j][j]) + abs(row[j])
                return {j: abs(row[j]), k: size if row[j] < 0 else -size}
            elif k < free or all(row[j] <= 0 for j in others):
                form.eliminate(k)
            else:
                continue
            progress = True
    return None


def _search_blocks(form: _Form, budget: Budget) -> dict[int, int] | None:
    """Return a negative direction among the remaining coordinates, if there is one.

    Each block is first tried with all its coordinates free, since a definite one needs no search.
    """
    for block in _negative_blocks(form):
        entries = [[form.entries[i][j] for j in block] for i in block]
        unconstrained = sign_on_cone(entries, len(block), budget)
        if unconstrained.sign > 0 and unconstrained.margin:
            form.note(*unconstrained.margin.as_integer_ratio())
            continue
        for z in _critical_points(-integer_array(entries), unconstrained.sign >= 0, budget):
            value = dot(z, [dot(row, z) for row in entries])
            if value < 0:
                return dict(zip(block, z, strict=True))
            if value > 0:
                # Dividing by sum(z)^2 gives the value at the matching point of the simplex.
                form.note(value, sum(z) ** 2)
            elif any(z) and form.flat is None:
                form.flat = form.lifted(dict(zip(block, z, strict=True)))
    return None


def _critical_points(payoffs: Array, is_stable: bool, budget: Budget) -> Iterator[Sequence[int]]:
    """Yield extreme symmetric equilibria, at one of which the form is least on the simplex.

    `is_stable` says that the form is semidefinite. Then any one equilibrium is its minimum.
    """
    if is_stable and len(payoffs) > monotone.WORTH_RECOGNISING:
        # The equilibria then solve a monotone linear complementarity problem, which needs no
        # search. Only on a small matrix is the search quicker.
        solution = monotone.one_solution(monotone.stable_game_lcp(payoffs), budget)
        assert solution is not None  # Every game has an equilibrium.
        yield monotone.symmetric_weights(solution)
        return
    # This lists the game's extreme symmetric equilibria, and also the zero vector.
    polytope = ReplyPolytope(payoffs)
    for (vertex,) in complementary_vertices(System([polytope]), budget):
        yield polytope.weights(vertex.x)


def _negative_blocks(form: _Form) -> Iterator[list[int]]:
    """Yield the groups of coordinates that negative entries join.

    No entry between two groups is negative, so the form is copositive if it is so on each.
    """
    rest = form.live[:]
    while rest:
        block = [rest.pop(0)]
        for i in block:  # The block grows as the loop goes through it.
            block += [j for j in rest if form.entries[i][j] < 0]
            rest = [j for j in rest if form.entries[i][j] >= 0]
        yield block
