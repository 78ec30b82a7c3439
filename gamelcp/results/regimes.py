"""All the regimes of a family of games over one range or two."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, bounds_of
from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.names import respelled
from gamelcp.arithmetic.numbers import readable_text
from gamelcp.arithmetic.pickling import by_value
from gamelcp.arithmetic.rational_functions import RationalFunction, irreducible_factors
from gamelcp.budget import Budget, Stop
from gamelcp.errors import InputError, counted, hinted, listing, quoted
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

_COLUMNS = ("condition", "regime", "low", "high", "includes_low", "includes_high", "equilibrium")


class Scope(NamedTuple):
    """A family with some parameters held fixed, and a closed range for each of the others."""

    labels: tuple[Labels, ...]
    players: Labels
    payoffs: Payoffs
    ranges: dict[str, tuple[Fraction, Fraction]]
    fixed: dict[str, Fraction]

    def pieces(self, budget: Budget) -> Pieces:
        return Pieces(self.payoffs, tuple(self.ranges), budget)


@dataclass(frozen=True, repr=False, eq=False)
class Border:
    """The zeros of an irreducible `polynomial`, where they part each of the `pairs` of regimes.

    >>> (border,) = gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=(1, 5)).borders
    >>> border, border.polynomial, [regime.name for regime in border.regimes]
    (V = C, V - C, ['Hawk', 'Hawk+Dove'])
    """

    polynomial: RationalFunction
    pairs: tuple[tuple[Regime, Regime], ...]

    @property
    def regimes(self) -> tuple[Regime, ...]:
        """Those that lie along it."""
        return tuple(dict.fromkeys(chain(*self.pairs)))

    @property
    def equation(self) -> Math:
        return words.relation(self.polynomial.top, 0, self.polynomial.parameters)

    def __repr__(self) -> str:
        return self.equation.text


@dataclass(frozen=True, repr=False, eq=False)
class Regimes(SearchResult, Listing[Regime]):
    """With one range, its intervals and points in order. With two, the regimes of open regions.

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

    def __reduce__(self) -> tuple[Any, ...]:
        return by_value(self)

    @property
    def breakpoints(self) -> tuple[Real, ...]:
        """With one range, the values at which one regime gives way to another."""
        return tuple(dict.fromkeys(own.low for own in self[1:] if own.low is not None))

    def at(self, /, **point: Any) -> Regime:
        """The regime of a point in the ranges. One on a border may have a regime of its own.

        >>> gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=(1, 5)).at(V=2, C=2).name
        'Hawk'
        """
        values = self._checked(respelled([*self.scope.ranges, *self.scope.fixed], point))
        *fixed, value = values.values()
        for own in self if not fixed else ():
            if _contains(own, value):
                return own
        place = Point(Line(len(fixed), *fixed), value)
        pieces = self.plane.pieces if self.plane else self.scope.pieces(Budget())
        named = pieces.at(place).solve(place).named
        same = (own for own in self if are_same(own.named, named))
        agreeing = (own for own in self if agree_at(place, own.named, named, Budget()))
        if fixed and (found := next(chain(same, agreeing), None)):
            return found
        return Regime(*self.scope[:2], _evaluated(named, values), words.point_in_words(values))

    def _checked(self, point: dict[str, Any]) -> dict[str, Fraction]:
        if any(isinstance(own, AlgebraicNumber) for own in point.values()):
            raise InputError("at takes rational points: for a breakpoint, see each regime's ends")
        ranges, given = (
            self.scope.ranges,
            {name: as_number(own, name) for name, own in point.items()},
        )
        if not ranges.keys() <= given.keys():
            raise InputError(f"at needs a value for {listing(list(ranges), quoted)}")
        limits = {name: (value, value) for name, value in self.scope.fixed.items()} | ranges
        for name, value in given.items():
            if name not in limits or not limits[name][0] <= value <= limits[name][1]:
                raise InputError(
                    f"{name} = {readable_text(value)} is outside what regimes was given: call it "
                    "again"
                )
        return {name: given[name] for name in ranges}

    def to_data(self) -> Table:
        labels, ends = self.scope.labels, 4 if len(self.scope.ranges) == 1 else 0
        columns = [*share_columns(labels, _COLUMNS), *payoff_columns(len(labels))]
        rows = []
        for own in self:
            where = [
                own.condition,
                own.name,
                own.low,
                own.high,
                own.includes_low,
                own.includes_high,
            ]
            each = [[at, *chain(*b.shares), *b.payoffs] for at, b in enumerate(own.named or ())]
            rows += [
                [*where[: 2 + ends], *cells] for cells in each or [[None] * (1 + len(columns))]
            ]
        return Table([*_COLUMNS[: 2 + ends], _COLUMNS[-1], *columns], rows)

    def to_frame(self, *, exact: bool = False, sympy: bool = False) -> "pd.DataFrame":
        """A row for each equilibrium of each regime, whose shares and payoffs are formulas.

        Args:
            exact: Keep the ends of the intervals exact. By default they are floats.
            sympy: Give the formulas as SymPy's expressions.

        >>> gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=4).to_frame().Hawk.tolist()
        [V/4, 1]
        """

        def cell(value: Any) -> Any:
            if isinstance(value, AlgebraicNumber) and not exact:
                return float(value)
            return value.to_sympy() if sympy and isinstance(value, RationalFunction) else value

        table = self.to_data()
        return self._flagged(
            Table(table.columns, [list(map(cell, row)) for row in table.rows]).to_frame(exact)
        )

    def to_table(self) -> Table:
        rows = (row for own in self for row in own.printed_rows())
        found = counted(len(self), "open regime" if self.plane else "regime")
        title = incomplete_title(self.stopped, found) if self.stopped else f"Exactly {found}"
        return Table(regime_headings(*self.scope[:2]), rows, title, list(self._notes()))

    def _notes(self) -> Iterator[str | Phrase]:
        names, fixed = list(self.scope.ranges), self.scope.fixed
        if fixed:
            yield Phrase(("Held fixed: ", *words.point_in_words(fixed).parts, "."))
        for root in (own for own in self.breakpoints if isinstance(own, AlgebraicNumber)):
            yield words.root_in_words(root, names[0], words.digits_for(self.breakpoints))
        if self.borders:
            parts = [part for own in self.borders for part in ("; ", own.equation)]
            yield Phrase(("Borders: ", *parts[1:], "."))
        if self.plane:
            yield hinted(
                "A curve or a point, even inside a region, may have its own regime{}.", ": see at()"
            )


def _contains(regime: Any, value: Fraction) -> bool:
    if value in (regime.low, regime.high):
        return bool(regime.includes_low if value == regime.low else regime.includes_high)
    return bool(regime.low < value < regime.high)


def _evaluated(named: Named, point: dict[str, Any]) -> Named:
    """At one rational point, the formulas are only numbers."""
    if named is None or any(isinstance(value, AlgebraicNumber) for value in point.values()):
        return named

    def numbers(functions: tuple[RationalFunction, ...]) -> tuple[RationalFunction, ...]:
        return tuple(own.over(*own(**point).as_integer_ratio()) for own in functions)

    return tuple(
        b._replace(shares=tuple(map(numbers, b.shares)), payoffs=numbers(b.payoffs)) for b in named
    )


def regimes_on_line(scope: Scope, budget: Budget) -> Regimes:
    ((name, (low, high)),), cells = scope.ranges.items(), []
    runs: list[Run] = []
    with budget.guard():
        budget.check()
        for cell in walk(scope.pieces(budget), Line(), low, high, with_points=True):
            add_to_runs(runs, cell, budget)
            cells.append(cell)
            budget.done = float((Fraction(bounds_of(cell.high)[0]) - low) / (high - low))
    regimes = []
    digits = words.digits_for([run.low for run in runs[1:]])
    for run in runs:
        named = _evaluated(run.named, {name: run.low}) if run.low == run.high else run.named
        regimes.append(
            Regime(
                *scope[:2],
                named,
                words.interval_in_words(run, name, digits),
                run.low,
                run.high,
                run.has_low,
                run.has_high,
            )
        )
    return Regimes(scope, tuple(regimes), budget.stopped, cells=cells)


def regimes_in_plane(scope: Scope, budget: Budget) -> Regimes:
    plane, places = Plane(scope.pieces(budget), list(scope.ranges.values())), []
    with budget.guard():
        budget.check()
        plane.explore()
        places = list(_regions(plane, budget))
    budget.release()
    places = places or [Phrase(("not known",))] * len(plane.regimes)
    regimes = [Regime(*scope[:2], *own) for own in zip(plane.regimes, places, strict=True)]
    borders = [
        Border(
            plane.pieces.symbols[0].over(curve), tuple((regimes[a], regimes[b]) for a, b in pairs)
        )
        for curve, pairs in plane.borders.values()
    ]
    return Regimes(scope, tuple(regimes), budget.stopped, tuple(borders), plane=plane)


def _regions(plane: Plane, budget: Budget) -> Iterator[Phrase]:
    curves = [curve for curve, _ in plane.borders.values()]
    patterns = plane.sign_patterns(curves)
    if sum(map(len, patterns)) > len(set().union(*patterns)):
        # A kink can tell two regimes apart although they do not touch.
        curves = irreducible_factors([*curves, *plane.kinks])
        patterns = plane.sign_patterns(curves)
    for at, inside in enumerate(patterns):
        budget.check()
        outside = set().union(*patterns[:at], *patterns[at + 1 :])
        yield words.region_in_words(
            conditions_for(inside, outside), curves, plane.pieces.names, inside.isdisjoint(outside)
        )
