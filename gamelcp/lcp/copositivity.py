"""The exact sign of a quadratic form on a cone, with a vector that shows it.

Coordinates of either sign are eliminated, as in a Cholesky factorisation. What is left is a test of
copositivity: R. W. Cottle, J.-S. Pang and R. E. Stone, "The Linear Complementarity Problem", 1992.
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
    """The least sign of z'Sz over the nonzero z in a cone, and a z that has it unless it is 1.

    `margin` is the smallest positive pivot or minimum that the answer rests on, if any.
    """

    sign: int
    witness: list[int] | None
    margin: Fraction | None


class _Form:
    """A symmetric integer form on the span of `basis`, reduced by exact elimination.

    `entries / scale` is the Schur complement of the coordinates eliminated so far.
    """

    def __init__(self, entries: Sequence[Sequence[int]]) -> None:
        self.size = len(entries)
        self.entries = [list(row) for row in entries]
        self.live = list(range(self.size))
        self.scale = 1
        self.eliminated: list[tuple[int, list[int], list[int]]] = []
        self.flat: list[int] | None = None
        self._least = (1, 0)

    @property
    def margin(self) -> Fraction | None:
        return Fraction(*self._least) if self._least[1] else None

    def note(self, numerator: int, denominator: int = 1) -> None:
        """Record a positive quantity, in the units of `entries`, that the answer rests on."""
        if numerator * self._least[1] < self._least[0] * denominator * self.scale:
            self._least = numerator, denominator * self.scale

    def eliminate(self, k: int) -> None:
        """Minimise over coordinate k, whose diagonal entry is positive."""
        pivot = self.entries[k]
        self.note(pivot[k])
        self.live.remove(k)
        entries, element, scale = self.entries, pivot[k], self.scale
        for at, i in enumerate(self.live):
            row, factor = entries[i], pivot[i]
            for j in self.live[at:]:
                entries[j][i] = row[j] = (row[j] * element - factor * pivot[j]) // scale
        self.scale = pivot[k]
        self.eliminated.append((k, pivot, self.live[:]))

    def lifted(self, coordinates: dict[int, int]) -> list[int]:
        """The full vector, with each eliminated coordinate at its minimising value."""
        z = [coordinates.get(index, 0) for index in range(self.size)]
        for k, pivot, others in reversed(self.eliminated):
            pull = -sum(pivot[j] * z[j] for j in others)
            z = [value * pivot[k] for value in z]
            z[k] = pull
            z = primitive(z)
        return z

    def drop(self, k: int) -> None:
        """Set aside a coordinate that can only raise the form."""
        if self.entries[k][k] > 0:
            self.note(self.entries[k][k])
        elif self.flat is None:
            self.flat = self.lifted({k: 1})
        self.live.remove(k)


def sign_on_cone(entries: Sequence[Sequence[int]], free: int, budget: Budget) -> Sign:
    """S is symmetric. The first `free` coordinates of z have either sign; the rest are >= 0."""
    form = _Form(entries)
    negative = _reduce(form, free, budget) or _search_blocks(form, budget)
    if negative:
        return Sign(-1, form.lifted(negative), None)
    return Sign(0 if form.flat else 1, form.flat, form.margin)


def _reduce(form: _Form, free: int, budget: Budget) -> dict[int, int] | None:
    """Remove the coordinates that need no search. Returns any negative direction it meets."""
    progress = True
    while progress:
        progress = False
        for k in form.live[:]:
            budget.check()
            row = form.entries[k]
            if row[k] < 0:
                return {k: 1}
            others = [j for j in form.live if j != k]
            helpful = [j for j in others if row[j] < 0 or (k < free and row[j] > 0)]
            if not helpful:
                form.drop(k)
            elif row[k] == 0:
                j = helpful[0]
                size = abs(form.entries[j][j]) + abs(row[j])
                return {j: abs(row[j]), k: size if row[j] < 0 else -size}
            elif k < free or all(row[j] <= 0 for j in others):
                form.eliminate(k)
            else:
                continue
            progress = True
    return None


def _search_blocks(form: _Form, budget: Budget) -> dict[int, int] | None:
    """The minima of z'Sz on the simplex are symmetric equilibria of the game -S."""
    for block in _negative_blocks(form):
        entries = [[form.entries[i][j] for j in block] for i in block]
        semidefinite = sign_on_cone(entries, len(block), budget)
        if semidefinite.sign > 0 and semidefinite.margin:
            form.note(*semidefinite.margin.as_integer_ratio())
            continue
        for z in _critical_points(-integer_array(entries), semidefinite.sign >= 0, budget):
            value = dot(z, [dot(row, z) for row in entries])
            if value < 0:
                return dict(zip(block, z, strict=True))
            if value > 0:
                form.note(value, sum(z) ** 2)
            elif any(z) and form.flat is None:
                form.flat = form.lifted(dict(zip(block, z, strict=True)))
    return None


def _critical_points(payoffs: Array, is_stable: bool, budget: Budget) -> Iterator[Sequence[int]]:
    """Extreme symmetric equilibria. If the form is semidefinite, any one is its minimum."""
    if is_stable and len(payoffs) > monotone.WORTH_RECOGNISING:
        solution = monotone.one_solution(monotone.stable_game_lcp(payoffs), budget)
        assert solution is not None  # Every game has an equilibrium.
        yield monotone.symmetric_equilibrium_at(solution).x
        return
    polytope = ReplyPolytope(payoffs)
    for (vertex,) in complementary_vertices(System([polytope]), budget):
        yield polytope.weights(vertex.x)


def _negative_blocks(form: _Form) -> Iterator[list[int]]:
    """Groups joined by negative entries. The form is copositive if it is so on each."""
    rest = form.live[:]
    while rest:
        block = [rest.pop(0)]
        for i in block:
            block += [j for j in rest if form.entries[i][j] < 0]
            rest = [j for j in rest if form.entries[i][j] >= 0]
        yield block
