"""This runs the search for a family's regimes, and puts where each one holds into words.

A `Question` gives the solver of each piece of the ranges. `parametric/walk` calls those along one
range, and `parametric/plane` over two. A `Budget` carries the time limit. At the limit,
`budget.guard()` leaves its block and keeps what was found, with the reason in `stopped`.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction

from gamelcp.arithmetic.algebraic import bounds_of
from gamelcp.arithmetic.rational_functions import RationalFunction, irreducible_factors
from gamelcp.budget import Budget
from gamelcp.families.question import Question, Subject
from gamelcp.parametric.conditions import conditions_for
from gamelcp.parametric.intervals import Run, add_to_runs
from gamelcp.parametric.pieces import Pieces
from gamelcp.parametric.plane import Plane
from gamelcp.parametric.points import Line
from gamelcp.parametric.walk import Cell, walk
from gamelcp.reporting.table import Phrase
from gamelcp.results import regime_conditions as words
from gamelcp.results.regime import Regime
from gamelcp.results.regimes import Border, Regimes, Scope, evaluated

Ranges = dict[str, tuple[Fraction, Fraction]]

# With more borders than this, their derivatives would make the conditions too long to read.
_FEW_CURVES = 6
# This stands for a model that was stopped before it had built any game.
_UNKNOWN = Subject("population", ((),), ("population",), "equilibria")


def find_regimes(
    question: Question, ranges: Ranges, fixed: dict[str, object], budget: Budget
) -> Regimes:
    """Return the regimes over one range or two. The `fixed` values are only reported."""
    pieces = Pieces(question, tuple(ranges), list(ranges.values()), budget)

    def scope() -> Scope:
        """Describe the search, once it has shown what kind of game the family has."""
        # The result keeps the pieces to answer `at`, which the time limit must no longer stop.
        budget.release()
        if question.subject is None and question.error and not budget.stopped:
            raise question.error  # The game is undefined everywhere.
        error = str(question.error) if question.error else None
        return Scope(question.subject or _UNKNOWN, ranges, fixed, pieces, error)

    return (_on_line if len(ranges) == 1 else _in_plane)(pieces, scope, budget)


def _on_line(pieces: Pieces, described: Callable[[], Scope], budget: Budget) -> Regimes:
    """Walk along the one range, and join neighbouring cells with the same formulas into regimes."""
    (name,), ((low, high),) = pieces.names, pieces.tiling.box
    cells: list[Cell] = []
    runs: list[Run] = []
    with budget.guard():
        budget.check()
        for cell in walk(pieces, Line(), low, high, with_points=True):
            add_to_runs(runs, cell, budget)
            cells.append(cell)
            # The end may be irrational, so the progress bar uses a rational lower bound.
            reached, _ = bounds_of(cell.high)
            budget.done = float((Fraction(reached) - low) / (high - low))
    scope, regimes = described(), []
    digits = words.digits_for([run.low for run in runs[1:]])
    for run in runs:
        named = evaluated(run.named, {name: run.low}) if run.low == run.high else run.named
        where = words.interval_in_words(run, name, digits)
        ends = run.low, run.high, run.has_low, run.has_high
        regimes.append(Regime(scope.subject, named, where, *ends))
    return Regimes(scope, tuple(regimes), budget.stopped, cells=cells)


def _in_plane(pieces: Pieces, described: Callable[[], Scope], budget: Budget) -> Regimes:
    """Explore the box of two ranges, and return its open regimes with the borders between them."""
    plane = Plane(pieces)
    regions: list[Phrase] = []
    with budget.guard():
        budget.check()
        plane.explore()
        regions = list(_regions(plane, budget))
    scope = described()
    if not regions:  # The search was cut short.
        regions = [Phrase(("not known",))] * len(plane.regimes)
    regimes = [
        Regime(scope.subject, named, where)
        for named, where in zip(plane.regimes, regions, strict=True)
    ]
    borders = []
    for curve, neighbours in plane.borders.values():
        # `over` makes a formula in the same parameters as a given one, so any symbol would do.
        polynomial = RationalFunction.symbols(pieces.names)[0].over(curve)
        pairs = tuple((regimes[one], regimes[other]) for one, other in neighbours)
        borders.append(Border(polynomial, pairs))
    return Regimes(scope, tuple(regimes), budget.stopped, tuple(borders), plane=plane)


def _regions(plane: Plane, budget: Budget) -> Iterator[Phrase]:
    """Describe each regime by the sides of the borders on which it lies, such as "V < C".

    A pattern has the sign of each curve's polynomial at some point. The description is exact
    if no other regime has any of this one's patterns. For then the signs alone tell its
    points from theirs.
    """
    curves = [curve for curve, _ in plane.borders.values()]
    patterns = plane.sign_patterns(curves)
    if _overlap(patterns):
        # A kink, where a payoff changes its formula, can tell apart regimes that do not touch.
        curves = irreducible_factors([*curves, *plane.kinks])
        patterns = plane.sign_patterns(curves)
    if _overlap(patterns) and len(curves) <= _FEW_CURVES:
        # A curve's derivatives can tell its arms apart, as t does those of s + t^2.
        slopes = (curve.derivative(axis) for curve in curves for axis in (0, 1))
        curves = irreducible_factors([*curves, *slopes])
        patterns = plane.sign_patterns(curves)
    for number, inside in enumerate(patterns):
        budget.check()
        outside = set().union(*patterns[:number], *patterns[number + 1 :])
        conditions = conditions_for(inside, outside)
        is_exact = inside.isdisjoint(outside)
        yield words.region_in_words(conditions, curves, plane.pieces.names, is_exact)


def _overlap(patterns: list[set[tuple[int, ...]]]) -> bool:
    """Say whether two regimes share a pattern. Their union is then smaller than their total."""
    return sum(map(len, patterns)) > len(set().union(*patterns))
