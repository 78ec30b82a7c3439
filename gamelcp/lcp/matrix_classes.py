"""Matrix classes, decided exactly, and what each guarantees about Lemke's method."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Vector, primitive
from gamelcp.budget import Budget
from gamelcp.lcp.copositivity import sign_on_cone
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System
from gamelcp.lcp.tree.search import complementary_vertices
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table, tuple_of

# Each further row doubles the minors to test, which at this order take about a second.
MAX_ORDER = 16

Rows = list[list[int]]

_UNIQUE = "there is exactly one solution for every q, and Lemke's method finds it"
_DECIDES = "Lemke's method finds a solution or proves the LCP infeasible"
_GUARANTEES = {
    "positive_definite": _UNIQUE,
    "positive_semidefinite": f"{_DECIDES}, and the solutions form a convex set",
    "P": _UNIQUE,
    "Z": "a feasible LCP has a least solution, and Lemke's method finds a solution",
    "strictly_copositive": "there is a solution for every q, and Lemke's method finds one",
    "copositive": "Lemke's method finds a solution if q.z >= 0 for every solution z of LCP(M, 0)",
    "copositive_plus": _DECIDES,
}


@dataclass(frozen=True)
class Membership:
    """Whether M is in a class: True, False with a `witness`, or None if a limit left it open.

    The witness is a vector z for the definite and copositive classes, the positions of a
    principal minor that is not positive for P, and the position of an entry for Z.

    >>> gl.LCP([[1, 2], [0, 1]], [1, 1]).matrix_classes().Z.witness
    (0, 1)
    """

    holds: bool | None
    witness: tuple[Any, ...] | None
    guarantee: str

    def __bool__(self) -> bool:
        return self.holds is True


@dataclass(frozen=True, repr=False)
class MatrixClasses(Report, Mapping[str, Membership]):
    """The classes of an LCP's matrix, by attribute or by name.

    >>> classes = gl.LCP([[1, 2], [0, 1]], [1, 1]).matrix_classes()
    >>> classes.P.holds, classes["positive_definite"].witness
    (True, (Fraction(-1, 1), Fraction(1, 1)))
    """

    positive_definite: Membership
    positive_semidefinite: Membership
    P: Membership
    Z: Membership
    strictly_copositive: Membership
    copositive: Membership
    copositive_plus: Membership

    def __getitem__(self, name: str) -> Membership:
        membership: Membership = vars(self)[name]
        return membership

    def __iter__(self) -> Iterator[str]:
        return iter(_GUARANTEES)

    def __len__(self) -> int:
        return len(_GUARANTEES)

    def to_table(self) -> Table:
        rows: list[list[Any]] = []
        for name, found in self.items():
            if found.holds is None:
                rows.append([name, "undecided", "raise max_order or time_limit"])
            else:
                witness = found.witness and tuple_of(map(Fraction, found.witness))
                rows.append([name, found.holds, witness or found.guarantee])
        return Table(["class", "holds", "guarantee, or witness"], rows, "Matrix classes of M")


def classify(matrix: Rows, max_order: int, budget: Budget) -> MatrixClasses:
    """Tests that take exponential time run only up to `max_order`."""
    witnesses: dict[str, Sequence[Any] | None] = {}
    with budget.guard():
        for name, witness in _decided(matrix, len(matrix) <= max_order, budget):
            witnesses[name] = witness
    memberships = {}
    for name, guarantee in _GUARANTEES.items():
        witness = witnesses.get(name)
        holds = witness is None if name in witnesses else None
        memberships[name] = Membership(holds, tuple(witness) if witness else None, guarantee)
    return MatrixClasses(**memberships)


def _decided(
    matrix: Rows, search: bool, budget: Budget
) -> Iterator[tuple[str, Sequence[Any] | None]]:
    """Each class that can be decided, with a witness against it or None. Cheapest first."""
    order = range(len(matrix))
    form = [[matrix[i][j] + matrix[j][i] for j in order] for i in order]
    yield "Z", next(((i, j) for i in order for j in order if i != j and matrix[i][j] > 0), None)
    sign, witness, _ = sign_on_cone(form, len(form), budget)
    yield "positive_definite", _vector(witness)
    yield "positive_semidefinite", _vector(witness) if sign < 0 else None
    if sign >= 0:
        yield from (("copositive", None), ("copositive_plus", None))
    if sign > 0:
        yield from (("strictly_copositive", None), ("P", None))
        return
    if search or min(map(min, form)) >= 0 or min(form[i][i] for i in order) < 0:
        yield from _copositive_classes(form, sign == 0, search, budget)
    if form == [[2 * entry for entry in row] for row in matrix] and not search:
        yield "P", _nonpositive_minor(matrix, budget, leading_only=True)
    elif (small := next((i for i in order if matrix[i][i] <= 0), None)) is not None:
        yield "P", (small,)
    elif search:
        yield "P", _nonpositive_minor(matrix, budget)


def _copositive_classes(
    form: Rows, semidefinite: bool, search: bool, budget: Budget
) -> Iterator[tuple[str, Vector | None]]:
    sign, witness, _ = sign_on_cone(form, 0, budget)
    yield "strictly_copositive", _vector(witness)
    yield "copositive", _vector(witness) if sign < 0 else None
    if sign != 0:
        yield "copositive_plus", _vector(witness)
    elif search and not semidefinite:
        yield "copositive_plus", _vector(_zero_outside_kernel(form, budget))


def _zero_outside_kernel(form: Rows, budget: Budget) -> list[int] | None:
    """A z >= 0 with z'Sz = 0 but Sz != 0. The zeros minimise the form, so they are equilibria."""
    polytope = ReplyPolytope(-integer_array(form))
    for (vertex,) in complementary_vertices(System([polytope]), budget):
        z = primitive(polytope.weights(vertex.x))
        image = [dot(row, z) for row in form]
        if any(image) and dot(z, image) == 0:
            return z
    return None


def _nonpositive_minor(
    matrix: Rows, budget: Budget, leading_only: bool = False
) -> list[int] | None:
    """Walk the principal minors by fraction-free elimination. Leading ones settle a symmetric M."""
    stack: list[tuple[Rows, list[int], int]] = [(matrix, [], 1)]
    while stack:
        budget.check()
        (top, *rest), chosen, minor = stack.pop()
        grown = [*chosen, len(matrix) - len(top)]
        if top[0] <= 0:
            return grown
        if rest:
            if not leading_only:
                stack.append(([row[1:] for row in rest], chosen, minor))
            pairs = [zip(row[1:], top[1:], strict=True) for row in rest]
            complement = [
                [(a * top[0] - row[0] * b) // minor for a, b in pair]
                for row, pair in zip(rest, pairs, strict=True)
            ]
            stack.append((complement, grown, top[0]))
    return None


def _vector(witness: list[int] | None) -> Vector | None:
    return None if witness is None else tuple(map(Fraction, witness))
