"""Decide exactly which classes a matrix is in, and say what each means for Lemke's method.

    positive definite           z'Mz > 0 for every z != 0
    positive semidefinite       z'Mz >= 0 for every z
    P                           every principal minor is positive
    Z                           no entry off the diagonal is positive
    strictly copositive         z'Mz > 0 for every nonzero z >= 0
    copositive                  z'Mz >= 0 for every z >= 0
    copositive-plus             M is copositive, and (M + M')z = 0 if z >= 0 and z'Mz = 0

A witness is what shows that M is not in a class. Below, `form` is the symmetric S = M + M', for
which z'Sz has the sign of z'Mz.

The classes matter for the linear complementarity problem LCP(M, q), which asks for z >= 0 with
w = Mz + q >= 0 and z.w = 0. Lemke's pivoting method can fail on it, but not for most of these
classes. `sign_on_cone(form, free, budget)` gives the least sign of z'Sz over nonzero z whose first
`free` entries have either sign and whose others are nonnegative. Unless that is 1, it also gives a
z with this sign. `budget` holds the time limit.

For example, M = [[1, 2], [0, 1]] has z'Mz = (z1 + z2)^2. So it is positive semidefinite and
strictly copositive, but z = (-1, 1) shows that it is not positive definite. Its principal minors
are all 1, so it is in P. The entry at (0, 1) shows that it is not in Z.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Exact, Vector, primitive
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
    """This says whether M is in a class.

    `holds` is True, False with a `witness`, or None if a limit left it open. The witness is a
    vector z for the definite and copositive classes, the positions of a principal minor that is not
    positive for P, and the position of an entry for Z.

    >>> gl.LCP([[1, 2], [0, 1]], [1, 1]).matrix_classes().Z.witness
    (0, 1)
    """

    holds: bool | None
    witness: tuple[Exact, ...] | None
    guarantee: str

    def __bool__(self) -> bool:
        return self.holds is True


@dataclass(frozen=True, repr=False)
class MatrixClasses(Report, Mapping[str, Membership]):
    """This gives the classes of an LCP's matrix, by attribute or by name.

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
        rows: list[list[object]] = []
        for name, membership in self.items():
            if membership.holds is None:
                rows.append([name, "undecided", "raise max_order or time_limit"])
            elif membership.witness:
                rows.append([name, membership.holds, tuple_of(map(Fraction, membership.witness))])
            else:
                rows.append([name, membership.holds, membership.guarantee])
        return Table(["class", "holds", "guarantee, or witness"], rows, "Matrix classes of M")


def classify(matrix: Rows, max_order: int, budget: Budget) -> MatrixClasses:
    """Decide each class. Tests that take exponential time run only up to `max_order`."""
    witnesses: dict[str, Sequence[Exact] | None] = {}
    with budget.guard():
        for name, witness in _decided(matrix, len(matrix) <= max_order, budget):
            witnesses[name] = witness
    memberships = {}
    for name, guarantee in _GUARANTEES.items():
        witness = witnesses.get(name)
        # A class that was decided holds if there is no witness against it. The rest stay open.
        holds = (witness is None) if name in witnesses else None
        memberships[name] = Membership(holds, tuple(witness) if witness else None, guarantee)
    return MatrixClasses(**memberships)


def _decided(
    matrix: Rows, may_search: bool, budget: Budget
) -> Iterator[tuple[str, Sequence[Exact] | None]]:
    """Yield each class that can be decided, cheapest first, with a witness against it or None.

    `may_search` allows the tests that take exponential time.
    """
    indices = range(len(matrix))
    form = [[matrix[i][j] + matrix[j][i] for j in indices] for i in indices]
    positive_entries = ((i, j) for i in indices for j in indices if i != j and matrix[i][j] > 0)
    yield "Z", next(positive_entries, None)
    sign, witness, _ = sign_on_cone(form, len(form), budget)
    yield "positive_definite", _vector(witness)
    yield "positive_semidefinite", _vector(witness) if sign < 0 else None
    # A semidefinite form is copositive, and Sz = 0 wherever z'Sz = 0. A definite one is also
    # strictly copositive, and makes every principal minor of M positive.
    if sign >= 0:
        yield from (("copositive", None), ("copositive_plus", None))
    if sign > 0:
        yield from (("strictly_copositive", None), ("P", None))
        return
    # Copositivity needs no search if no entry is negative, or if one on the diagonal is.
    if may_search or min(map(min, form)) >= 0 or min(form[i][i] for i in indices) < 0:
        is_semidefinite = sign == 0
        yield from _copositive_classes(form, is_semidefinite, may_search, budget)
    # For P there are two quick cases. A symmetric M needs only its leading minors, and a diagonal
    # entry is itself a minor. Otherwise all the minors must be tried.
    is_symmetric = form == [[2 * entry for entry in row] for row in matrix]
    if is_symmetric and not may_search:
        yield "P", _nonpositive_minor(matrix, budget, leading_only=True)
    elif (nonpositive := next((i for i in indices if matrix[i][i] <= 0), None)) is not None:
        yield "P", (nonpositive,)
    elif may_search:
        yield "P", _nonpositive_minor(matrix, budget)


def _copositive_classes(
    form: Rows, is_semidefinite: bool, may_search: bool, budget: Budget
) -> Iterator[tuple[str, Vector | None]]:
    """Yield the verdicts on the copositive classes, as `_decided` does."""
    sign, witness, _ = sign_on_cone(form, 0, budget)
    yield "strictly_copositive", _vector(witness)
    yield "copositive", _vector(witness) if sign < 0 else None
    # A strictly copositive form has no zeros to test, so it is copositive-plus. One that is not
    # copositive fails with the same witness. The semidefinite case has been settled already.
    if sign != 0:
        yield "copositive_plus", _vector(witness)
    elif may_search and not is_semidefinite:
        yield "copositive_plus", _vector(_zero_outside_kernel(form, budget))


def _zero_outside_kernel(form: Rows, budget: Budget) -> list[int] | None:
    """Return a z >= 0 with z'Sz = 0 but Sz != 0, if the copositive form S has one.

    A zero minimises the form, so it has Sz >= 0, with equality where z is positive. That makes it a
    symmetric equilibrium of the game -S. It is a mixture of extreme ones that are zeros too, and if
    Sz != 0 then the same is true of one of those. So only they are tried.
    """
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
    """Return the positions of a principal minor that is not positive, if there is one.

    Each position in turn is either skipped, or chosen and eliminated without fractions. Then the
    top left entry of what remains is the minor on the chosen positions and the next one.

    The leading minors are those on the first k positions. For a symmetric M they are enough: if
    they are positive, so is every pivot, and then M is positive definite.
    """
    stack: list[tuple[Rows, list[int], int]] = [(matrix, [], 1)]
    while stack:
        budget.check()
        # An item holds the rows that remain, the positions chosen, and the minor on those.
        (top, *rest), chosen, minor = stack.pop()
        grown, grown_minor = [*chosen, len(matrix) - len(top)], top[0]
        if grown_minor <= 0:
            return grown
        if rest:
            if not leading_only:
                stack.append(([row[1:] for row in rest], chosen, minor))
            complement = []
            for factor, *entries in rest:
                pairs = zip(entries, top[1:], strict=True)
                complement.append(
                    [(entry * grown_minor - factor * above) // minor for entry, above in pairs]
                )
            stack.append((complement, grown, grown_minor))
    return None


def _vector(witness: list[int] | None) -> Vector | None:
    return None if witness is None else tuple(map(Fraction, witness))
