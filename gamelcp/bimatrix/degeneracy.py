"""A mix with more best replies than strategies, by a walk over the best-reply polytopes."""

from collections.abc import Iterator

from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.bimatrix.mixes import Mix, Payoffs
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.tableau import Tableau


def overanswered_mix(payoffs: Payoffs, budget: Budget) -> tuple[int, Mix] | None:
    """A side and such a mix of it, if there is one. Pure strategies are tried first."""
    for side, table in enumerate(reversed(payoffs)):
        tied = ((table.exact == table.exact.max(axis=0)).sum(axis=0) > 1).nonzero()[0]
        if len(tied):
            return side, Mix.on([int(tied[0])], [1], table.shape[1])
    for side, polytope in enumerate(reply_polytopes(payoffs)):
        for tableau in _bases(polytope.tableau(budget)):
            if not all(row[-1] for row in tableau.rows):
                weights = polytope.weights(tableau.numerators(polytope.width))
                return side, Mix.on(range(polytope.width), weights, polytope.width)
    return None


def _bases(start: Tableau) -> Iterator[Tableau]:
    """Every lexicographically feasible basis, and so every vertex."""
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
            if (
                row is not None
                and (neighbour := nonbasic ^ {entering, tableau.basic[row]}) not in seen
            ):
                seen.add(neighbour)
                stack.append((tableau, (row, col)))
