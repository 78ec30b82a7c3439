"""`Regimes` lists all the regimes of a family of games, over one range or two.

A regime is a part of the ranges in which the equilibria follow the same formulas. The search is in
`gamelcp.parametric`: see `walk` for one range, and `plane` for two. Here `regimes_on_line` and
`regimes_in_plane` run it, and put where each regime holds into words.

For example, in Hawk-Dove with the cost C = 4, the ESS plays Hawk with the share V/4 for 1 <= V < 4,
and is pure Hawk for 4 <= V <= 5. Those are two regimes, with a breakpoint at 4. If C varies too,
they are the regions V < C and V > C, and the line V = C is their border.

    family   a game whose payoffs are formulas in parameters
    piece    a part of the ranges in which no min, max or abs in a payoff changes sides
    branch   one equilibrium, with its shares and payoffs as formulas
    named    the branches that define a regime: each ESS, or each extreme equilibrium of two
             players. It is None where a payoff divides by zero.
    cell     one step of the walk along a range: a point, or an open interval with one solution
    run      neighbouring cells with the same formulas, which together make a regime

A `Budget` carries a time limit, which long loops check. At the limit, `budget.guard()` leaves its
block and keeps what was found, with the reason in `stopped`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, bounds_of
from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.names import respelled
from gamelcp.arithmetic.numbers import readable_text
from gamelcp.arithmetic.pickling import by_value
from gamelcp.arithmetic.rational_functions import RationalFunction, irreducible_factors
from gamelcp.budget import Budget, Stop
from gamelcp.errors import InputError, counted, hinted, listing, quoted
from gamelcp.hints import NumberLike
from gamelcp.labelled.labels import Labels
from gamelcp.parametric.conditions import conditions_for
from gamelcp.parametric.intervals import Named, Run, add_to_runs, agree_at, are_same
from gamelcp.parametric.pieces import Payoffs, Pieces
from gamelcp.parametric.plane import Plane
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.walk import Cell, walk
from gamelcp.reporting.report import Listing
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Math, Phrase, Table
from gamelcp.results import regime_conditions as words
from gamelcp.results.regime import Regime, regime_headings
from gamelcp.results.rows import payoff_columns, share_columns

if TYPE_CHECKING:
    import pandas as pd

# Only the regimes of one range have ends.
_END_COLUMNS = ("low", "high", "includes_low", "includes_high")
_COLUMNS = ("condition", "regime", *_END_COLUMNS, "equilibrium")


class Scope(NamedTuple):
    """A scope is a family with some parameters held fixed, and closed ranges for the others."""

    labels: tuple[Labels, ...]
    players: Labels
    payoffs: Payoffs
    ranges: dict[str, tuple[Fraction, Fraction]]
    fixed: dict[str, Fraction]

    def pieces(self, budget: Budget) -> Pieces:
        """Start a record of the pieces, on each of which a payoff is one ratio of polynomials."""
        return Pieces(self.payoffs, tuple(self.ranges), budget)


@dataclass(frozen=True, repr=False, eq=False)
class Border:
    """A border is a curve that parts each of some `pairs` of regimes.

    On it, the irreducible `polynomial` is zero.

    >>> (border,) = gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=(1, 5)).borders
    >>> border, border.polynomial, [regime.name for regime in border.regimes]
    (V = C, V - C, ['Hawk', 'Hawk+Dove'])
    """

    polynomial: RationalFunction
    pairs: tuple[tuple[Regime, Regime], ...]

    @property
    def regimes(self) -> tuple[Regime, ...]:
        """The regimes that lie along the border."""
        return tuple(dict.fromkeys(chain(*self.pairs)))

    @property
    def equation(self) -> Math:
        """The curve's equation, as text and as LaTeX."""
        # `top` is the numerator, and the sign 0 asks for the equation that sets it to zero.
        return words.relation(self.polynomial.top, 0, self.polynomial.parameters)

    def __repr__(self) -> str:
        return self.equation.text


@dataclass(frozen=True, repr=False, eq=False)
class Regimes(SearchResult, Listing[Regime]):
    """This lists the regimes of a family of games.

    With one range they are intervals and points, in order, and `cells` has the steps of the walk
    along it. With two they are open regions, which `borders` part, and `plane` has the search.

    >>> gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=(1, 5))
    Exactly 2 open regimes
    where  regime     ESS                         payoff
    -----  ---------  --------------------------  ---------------
    V > C  Hawk       Hawk                        (V - C)/2
    V < C  Hawk+Dove  Hawk: V/C, Dove: (C - V)/C  V*(C - V)/(2*C)
    Borders: V = C.
    A curve or a point, even inside a region, may have its own regime: see at().
    """

    scope: Scope
    _regimes: tuple[Regime, ...]
    stopped: Stop | None
    borders: tuple[Border, ...] = ()
    cells: list[Cell] = field(default_factory=list)
    plane: Plane | None = None

    @property
    def _items(self) -> tuple[Regime, ...]:
        return self._regimes

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle by value, since the payoffs may be a lambda, which plain pickle refuses."""
        return by_value(self)

    @property
    def breakpoints(self) -> tuple[Real, ...]:
        """The values at which one regime gives way to another, if there is just one range."""
        starts = [regime.low for regime in self[1:] if regime.low is not None]
        return tuple(dict.fromkeys(starts))

    def at(self, /, **point: NumberLike) -> Regime:
        """Return the regime at a point in the ranges. A point on a border may have its own.

        >>> gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=(1, 5)).at(V=2, C=2).name
        'Hawk'
        """
        values = self._checked(respelled([*self.scope.ranges, *self.scope.fixed], point))
        # The point lies on a line along the last range. With two ranges, the first value fixes it.
        *across, along = values.values()
        if not across:
            for regime in self:
                if _contains(regime, along):
                    return regime
        # Solve the game at the point itself. With one range, this is reached only if the search
        # stopped short of it. A `Line` takes the number of the range that varies along it, and then
        # the other range's value.
        place = Point(Line(len(across), *across), along)
        pieces = self.plane.pieces if self.plane else self.scope.pieces(Budget())
        named = pieces.at(place).solve(place).named
        if across:
            for regime in self:
                if are_same(regime.named, named):
                    return regime
            # On a border, other formulas may still give the same equilibria at this point.
            for regime in self:
                if agree_at(place, regime.named, named, Budget()):
                    return regime
        where = words.point_in_words(values)
        return Regime(self.scope.labels, self.scope.players, _evaluated(named, values), where)

    def _checked(self, point: dict[str, object]) -> dict[str, Fraction]:
        """Check that the point is in the scope, and return its value in each range, in order."""
        if any(isinstance(value, AlgebraicNumber) for value in point.values()):
            raise InputError("at takes rational points: for a breakpoint, see each regime's ends")
        ranges = self.scope.ranges
        values = {name: as_number(value, name) for name, value in point.items()}
        if not ranges.keys() <= values.keys():
            raise InputError(f"at needs a value for {listing(list(ranges), quoted)}")
        limits = {name: (value, value) for name, value in self.scope.fixed.items()} | ranges
        for name, value in values.items():
            if name in limits:
                low, high = limits[name]
                if low <= value <= high:
                    continue
            raise InputError(
                f"{name} = {readable_text(value)} is outside what regimes was given: call it again"
            )
        return {name: values[name] for name in ranges}

    def to_data(self) -> Table:
        labels, has_ends = self.scope.labels, len(self.scope.ranges) == 1
        formula_columns = [*share_columns(labels, _COLUMNS), *payoff_columns(len(labels))]
        rows = []
        for regime in self:
            where: list[object] = [regime.condition, regime.name]
            if has_ends:
                where += [regime.low, regime.high, regime.includes_low, regime.includes_high]
            if regime.named:
                for number, branch in enumerate(regime.named):
                    rows.append([*where, number, *chain(*branch.shares), *branch.payoffs])
            else:
                # A regime with no equilibrium to show still gets a row.
                blanks = [None] * len(formula_columns)
                rows.append([*where, None, *blanks])
        end_columns = _END_COLUMNS if has_ends else ()
        return Table(["condition", "regime", *end_columns, "equilibrium", *formula_columns], rows)

    def to_frame(self, *, exact: bool = False, sympy: bool = False) -> "pd.DataFrame":
        """Return a row for each equilibrium of each regime, with shares and payoffs as formulas.

        Args:
            exact: Keep the ends of the intervals exact. By default they are floats.
            sympy: Give the formulas as SymPy's expressions.

        >>> gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=4).to_frame().Hawk.tolist()
        [V/4, 1]
        """

        def converted(value: object) -> object:
            if isinstance(value, AlgebraicNumber) and not exact:
                return float(value)
            return value.to_sympy() if sympy and isinstance(value, RationalFunction) else value

        table = self.to_data()
        rows = [list(map(converted, row)) for row in table.rows]
        return self._flagged(Table(table.columns, rows).to_frame(exact))

    def to_table(self) -> Table:
        rows = (row for regime in self for row in regime.printed_rows())
        count = counted(len(self), "open regime" if self.plane else "regime")
        title = incomplete_title(self.stopped, count) if self.stopped else f"Exactly {count}"
        headings = regime_headings(self.scope.labels, self.scope.players)
        return Table(headings, rows, title, list(self._notes()))

    def _notes(self) -> Iterator[str | Phrase]:
        names, fixed = list(self.scope.ranges), self.scope.fixed
        if fixed:
            yield Phrase(("Held fixed: ", *words.point_in_words(fixed).parts, "."))
        for value in self.breakpoints:
            if isinstance(value, AlgebraicNumber):
                yield words.root_in_words(value, names[0], words.digits_for(self.breakpoints))
        if self.borders:
            equations = words.joined("; ", ([border.equation] for border in self.borders))
            yield Phrase(("Borders: ", *equations, "."))
        if self.plane:
            yield hinted(
                "A curve or a point, even inside a region, may have its own regime{}.", ": see at()"
            )


def _contains(regime: Regime, value: Fraction) -> bool:
    """Say whether a value lies in the interval of a regime of one range."""
    assert regime.low is not None
    assert regime.high is not None
    if value == regime.low:
        return bool(regime.includes_low)
    if value == regime.high:
        return bool(regime.includes_high)
    return bool(regime.low < value < regime.high)


def _evaluated(named: Named, point: Mapping[str, Real]) -> Named:
    """Replace each formula by its value at the point, unless the point is irrational."""
    if named is None or any(isinstance(value, AlgebraicNumber) for value in point.values()):
        return named

    def constants(functions: tuple[RationalFunction, ...]) -> tuple[RationalFunction, ...]:
        # Evaluate each formula, and make a constant formula of the value's two whole parts.
        return tuple(function.over(*function(**point).as_integer_ratio()) for function in functions)

    branches = []
    for branch in named:
        shares = tuple(map(constants, branch.shares))
        branches.append(branch._replace(shares=shares, payoffs=constants(branch.payoffs)))
    return tuple(branches)


def regimes_on_line(scope: Scope, budget: Budget) -> Regimes:
    """Walk along the one range, and join neighbouring cells with the same formulas into regimes."""
    ((name, (low, high)),) = scope.ranges.items()
    cells: list[Cell] = []
    runs: list[Run] = []
    with budget.guard():
        budget.check()
        for cell in walk(scope.pieces(budget), Line(), low, high, with_points=True):
            add_to_runs(runs, cell, budget)
            cells.append(cell)
            # The end may be irrational, so the progress bar uses a rational lower bound.
            reached, _ = bounds_of(cell.high)
            budget.done = float((Fraction(reached) - low) / (high - low))
    regimes = []
    digits = words.digits_for([run.low for run in runs[1:]])
    for run in runs:
        named = _evaluated(run.named, {name: run.low}) if run.low == run.high else run.named
        where = words.interval_in_words(run, name, digits)
        ends = run.low, run.high, run.has_low, run.has_high
        regimes.append(Regime(scope.labels, scope.players, named, where, *ends))
    return Regimes(scope, tuple(regimes), budget.stopped, cells=cells)


def regimes_in_plane(scope: Scope, budget: Budget) -> Regimes:
    """Explore the box of two ranges, and return its open regimes with the borders between them."""
    plane = Plane(scope.pieces(budget), list(scope.ranges.values()))
    regions: list[Phrase] = []
    with budget.guard():
        budget.check()
        plane.explore()
        regions = list(_regions(plane, budget))
    # The result keeps the plane to answer `at`, which the time limit must no longer stop.
    budget.release()
    if not regions:  # The search was cut short.
        regions = [Phrase(("not known",))] * len(plane.regimes)
    regimes = [
        Regime(scope.labels, scope.players, named, where)
        for named, where in zip(plane.regimes, regions, strict=True)
    ]
    borders = []
    for curve, neighbours in plane.borders.values():
        # `over` makes a formula in the same parameters as a given one, so any symbol would do.
        polynomial = plane.pieces.symbols[0].over(curve)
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
    # `patterns` has a set for each regime. Their union is smaller than their total if two overlap.
    is_any_shared = sum(map(len, patterns)) > len(set().union(*patterns))
    if is_any_shared:
        # A kink, where a payoff changes its formula, can tell apart regimes that do not touch.
        curves = irreducible_factors([*curves, *plane.kinks])
        patterns = plane.sign_patterns(curves)
    for number, inside in enumerate(patterns):
        budget.check()
        outside = set().union(*patterns[:number], *patterns[number + 1 :])
        conditions = conditions_for(inside, outside)
        is_exact = inside.isdisjoint(outside)
        yield words.region_in_words(conditions, curves, plane.pieces.names, is_exact)
