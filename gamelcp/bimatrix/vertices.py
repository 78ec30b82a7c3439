"""Walks over the bases of a best-reply polytope: the index of an equilibrium, and degeneracy."""

from collections.abc import Iterator, Sequence
from math import prod

from gamelcp.arithmetic.linalg import determinant
from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.bimatrix.mixes import Mix, Payoffs, best_replies
from gamelcp.budget import Budget
from gamelcp.lcp.polyhedra import Polyhedron, ReplyPolytope
from gamelcp.lcp.simplex import maximise
from gamelcp.lcp.tableau import Tableau

# The strategies in a basis and the replies that are tight there, equally many.
Basis = tuple[tuple[int, ...], tuple[int, ...]]


def _bases(start: Tableau, stay: bool) -> Iterator[Tableau]:
    """Every lexicographically feasible basis; with `stay`, only those of the same point."""
    seen = {frozenset(start.nonbasic)}
    stack: list[tuple[Tableau, tuple[int, int] | None]] = [(start, None)]
    while stack:
        tableau, pivot = stack.pop()
        if pivot:
            tableau = tableau.copy()
            tableau.pivot(*pivot)
        yield tableau
        nonbasic = frozenset(tableau.nonbasic)
        for col, entering in enumerate(tableau.nonbasic):
            row = tableau.leaving_row(col)
            if row is None or (stay and tableau.rows[row][-1]):
                continue
            neighbour = nonbasic ^ {entering, tableau.basic[row]}
            if neighbour not in seen:
                seen.add(neighbour)
                stack.append((tableau, (row, col)))


def index_sum(payoffs: Payoffs, equilibria: Sequence[Sequence[Mix]], budget: Budget) -> int:
    """The index of the component that has these extreme equilibria.

    The lexicographic perturbation makes the game nondegenerate. Its equilibria near the component
    are the complementary bases at the component's corners, and one with supports of size k has
    index (-1)^(k+1) times the signs of the determinants on them.
    """
    polytopes = reply_polytopes(payoffs)
    total = 0
    for mixes in equilibria:
        replies = [
            best_replies(table, other)
            for table, other in zip(payoffs, reversed(mixes), strict=True)
        ]
        signs = [
            _signed_bases(polytope, mix, own, other, budget)
            for polytope, mix, own, other in zip(
                polytopes, mixes, replies, reversed(replies), strict=True
            )
        ]
        for (played, tight), sign in signs[0].items():
            partner = signs[-1].get((tight, played), 0)
            if partner and (len(signs) == 2 or played == tight):
                total += (-1) ** (len(played) + 1) * prod([sign, partner][: len(signs)])
    return total


def _signed_bases(
    polytope: ReplyPolytope, mix: Mix, allowed: list[int], tight: list[int], budget: Budget
) -> dict[Basis, int]:
    """The bases at a vertex that use only `allowed` strategies, with their determinants' signs."""
    local = Polyhedron([[polytope.matrix[i][j] for j in allowed] for i in tight], [1] * len(tight))
    found: list[Basis] = [(tuple(allowed), tuple(tight))]
    if not len(allowed) == len(tight) == len(mix.support):
        tableau = local.tableau(budget)
        unplayed = [at for at, strategy in enumerate(allowed) if not mix.weights[strategy]]
        maximise(tableau, dict.fromkeys([*unplayed, *range(local.width, local.size)], -1))
        found = [
            (
                tuple(allowed[v] for v in sorted(basis.basic) if v < local.width),
                tuple(tight[v - local.width] for v in sorted(basis.nonbasic) if v >= local.width),
            )
            for basis in _bases(tableau, stay=True)
        ]
    return {
        (cols, rows): 1
        if determinant([[polytope.matrix[i][j] for j in cols] for i in rows]) > 0
        else -1
        for cols, rows in found
    }


def overanswered_mix(payoffs: Payoffs, budget: Budget) -> tuple[int, Mix] | None:
    """A side and a mix of it that has more best replies than strategies, if there is one."""
    for side, table in enumerate(reversed(payoffs)):
        tied = ((table.exact == table.exact.max(axis=0)).sum(axis=0) > 1).nonzero()[0]
        if len(tied):
            return side, Mix.on([int(tied[0])], [1], table.shape[1])
    for side, polytope in enumerate(reply_polytopes(payoffs)):
        for tableau in _bases(polytope.tableau(budget), stay=False):
            if not all(row[-1] for row in tableau.rows):
                weights = polytope.weights(tableau.numerators(polytope.width))
                return side, Mix.on(range(polytope.width), weights, polytope.width)
    return None
