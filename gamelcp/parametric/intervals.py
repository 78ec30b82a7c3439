"""This module splits the range of a game's one free parameter into regimes.

A regime is an interval on which the same formulas give the equilibria. The module `walk` cuts the
range wherever they might change, and solves each part. The parts, called cells, are points and open
intervals in turn. Not every cut is a real change, so neighbouring cells are joined here into runs,
which end up as the regimes. A `Branch` is one equilibrium, with its shares and payoffs as
formulas, most often ratios of polynomials (`top` over `bottom`). A `Budget` is the time limit,
which `over` checks in a loop.

For example, take the Hawk-Dove game [[1 - t, 2], [0, 1]] for t from 0 to 3. The cells 0, (0, 1) and
1 make the run [0, 1], where Hawk is the evolutionarily stable strategy (ESS). The cells (1, 3) and
3 make the run (1, 3], where the ESS has a share 1/t of hawks. That share is 1 at t = 1 too, but the
supports differ, so the point does not join the second run.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gamelcp.arithmetic.algebraic import Real
from gamelcp.arithmetic.rational_functions import RationalFunction
from gamelcp.budget import Budget
from gamelcp.parametric.branches import Branch, Formula, Named, identity
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.walk import Cell


class Run(NamedTuple):
    """A run is an interval with one set of formulas. The flags say which ends it includes."""

    low: Real
    high: Real
    has_low: bool
    has_high: bool
    named: Named


def add_to_runs(runs: list[Run], cell: Cell, budget: Budget) -> None:
    """Extend the last run by the walk's next cell if their formulas agree, or start a new run."""
    low, high, named = cell.low, cell.high, cell.solution.named
    # With one parameter, the default `Line()` is its whole axis.
    start, is_point = Point(Line(), low), low == high
    if runs:
        last = runs[-1]
        if is_point:
            # A point closes the interval before it, if that interval's formulas hold there too.
            if agree_at(start, last.named, named, budget):
                runs[-1] = last._replace(has_high=True)
                return
        elif last.low == last.high:
            # A point that was left alone may join the interval after it instead.
            if agree_at(start, named, last.named, budget):
                runs[-1] = Run(low, high, has_low=True, has_high=False, named=named)
                return
        elif last.has_high and are_same(last.named, named):
            # Nothing changed at the point between the two intervals.
            runs[-1] = last._replace(high=high, has_high=False)
            return
    runs.append(Run(low, high, has_low=is_point, has_high=is_point, named=named))


def are_same(first: Named, second: Named) -> bool:
    """Return whether the formulas themselves are the same, and not just their values at a point."""
    return first is second or bool(identity(first) == identity(second))


def agree_at(point: Point, first: Named, second: Named, budget: Budget) -> bool:
    """Return whether two lists of formulas give the same equilibria at this point."""
    if first is None or second is None or first == second:
        return first == second

    def are_among(some: Iterable[Branch], others: Sequence[Branch]) -> bool:
        for branch in some:
            if not any(_meet(point, branch, other) for other in budget.over(others)):
                return False
        return True

    # Two branches that meet at the point would list one equilibrium twice.
    return len(first) == len(second) and are_among(first, second) and are_among(second, first)


def _meet(point: Point, one: Branch, other: Branch) -> bool:
    """Return whether two branches have the same supports, and the same shares and payoffs here."""
    if (one.supports, one.name) != (other.supports, other.name):
        return False
    pairs = zip(one.formulas, other.formulas, strict=True)
    return all(_are_equal(point, *pair) for pair in pairs)


def _are_equal(point: Point, f: Formula | None, g: Formula | None) -> bool:
    """Return whether both functions are defined at the point, with the same value."""
    if not isinstance(f, RationalFunction) or not isinstance(g, RationalFunction):
        # Roots count as equal only if they have one formula. At worst a point then stands alone.
        return f == g
    # A sign of 0 means that a polynomial is zero at the point.
    if not point.sign(f.bottom * g.bottom):
        return False
    return f == g or not point.sign(f.top * g.bottom - g.top * f.bottom)
