"""This merges cells, which are sets that each have one list of constraints, into fewer and larger.

A. Bemporad, K. Fukuda and F. D. Torrisi, "Convexity recognition of the union of polyhedra",
Computational Geometry 18, 2001. The envelope of some cells has each of their inequalities that
holds on them all. So it contains their union, and if it has no other point, it can stand for them.
For polyhedra, that is so whenever the union is convex.

For example, the cells 0 <= x <= 1/2 and 1/2 <= x <= 1 have the envelope 0 <= x <= 1.

Every cell lies `within` some constraints, which it does not repeat. `budget` holds the time limit.
"""

from collections.abc import Sequence
from itertools import chain

from gamelcp.budget import Budget
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.polynomials import Constraint, at_least_zero, distinct
from gamelcp.semialgebraic.projection import Cell
from gamelcp.semialgebraic.solver import Solver


def solver_within(within: Sequence[Constraint], cells: Sequence[Cell], budget: Budget) -> Solver:
    """Return a solver that keeps the first constraints, and can be asked about the cells."""
    solver = Solver(budget, all(each.is_linear for each in chain(within, *cells)))
    solver.require(map(smt.constraint, within))
    return solver


def outside(cells: Sequence[Cell]) -> smt.Formula:
    return smt.negation(smt.any_of(map(smt.constraints, cells)))


def merged(cells: Sequence[Cell], within: Sequence[Constraint], budget: Budget) -> list[Cell]:
    """Return cells with the same union as these, whose inequalities must all be weak."""
    solver = solver_within(within, cells, budget)

    def envelope(some: Sequence[Cell]) -> Cell | None:
        """Return the envelope, unless it is larger than the union of all the cells."""
        halves = [at_least_zero(-each.polynomial) for each in chain(*some) if each.is_equation]
        halves += [at_least_zero(each.polynomial) for each in chain(*some)]
        in_some = smt.negation(outside(some))
        valid = [
            half
            for half in distinct(halves)
            if not solver.model(in_some, smt.constraint(half.negated()))
        ]
        return None if solver.model(smt.constraints(valid), outside(cells)) else valid

    if not solver.model(outside(cells)):
        return [[]]
    if len(cells) > 2 and (whole := envelope(cells)) is not None:
        return [whole]
    waiting, done = list(cells), list[Cell]()
    while waiting:
        cell = waiting.pop()
        for other in done:
            if (both := envelope([cell, other])) is not None:
                done.remove(other)
                waiting.append(both)
                break
        else:
            done.append(cell)
    return done
