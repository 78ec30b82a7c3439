"""`Regimes` lists all the regimes of a family of games, over one range or two.

A regime is a part of the ranges in which the equilibria follow the same formulas. The search is in
`gamelcp.parametric`: see `walk` for one range, and `plane` for two. `regime_search` runs it.

For example, in Hawk-Dove with the cost C = 4, the ESS plays Hawk with the share V/4 for 1 <= V < 4,
and is pure Hawk for 4 <= V <= 5. Those are two regimes, with a breakpoint at 4. If C varies too,
they are the regions V < C and V > C, and the line V = C is their border.

    family   a game whose payoffs are formulas in parameters
    piece    a part of the ranges in which no min, max or abs in a payoff changes sides
    branch   one equilibrium, with its shares and payoffs as formulas
    named    the branches that define a regime, such as each ESS. It is None where the game is
             undefined, as it is where a payoff divides by zero.
    cell     one step of the walk along a range: a point, or an open interval with one solution
    run      neighbouring cells with the same formulas, which together make a regime
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from numbers import Number
from typing import TYPE_CHECKING, Any, NamedTuple

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real
from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.names import respelled
from gamelcp.arithmetic.numbers import is_short
from gamelcp.arithmetic.pickling import by_value
from gamelcp.arithmetic.rational_functions import RationalFunction
from gamelcp.budget import Budget, Stop
from gamelcp.errors import InputError, counted, hinted, listing, quoted
from gamelcp.families.question import Subject
from gamelcp.hints import NumberLike
from gamelcp.labelled.labels import Labels
from gamelcp.parametric.branches import Formula, Named
from gamelcp.parametric.intervals import agree_at, are_same
from gamelcp.parametric.pieces import Pieces
from gamelcp.parametric.plane import Plane
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.walk import Cell
from gamelcp.reporting.report import Listing
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Math, Phrase, Table
from gamelcp.results import regime_conditions as words
from gamelcp.results.regime import Regime
from gamelcp.results.regime_rows import RegimeRows, labels_of
from gamelcp.results.rows import payoff_columns, share_columns

if TYPE_CHECKING:
    import pandas as pd

# Only the regimes of one range have ends.
_END_COLUMNS = ("low", "high", "includes_low", "includes_high")
_COLUMNS = ("condition", "regime", *_END_COLUMNS, "equilibrium")


class Scope(NamedTuple):
    """A scope is a family with some parameters held fixed, and closed ranges for the others."""

    subject: Subject
    ranges: dict[str, tuple[Fraction, Fraction]]
    fixed: dict[str, object]
    pieces: Pieces
    # This says why the game was undefined somewhere, if it was.
    error: str | None = None

    @property
    def labels(self) -> tuple[Labels, ...]:
        return labels_of(self.subject)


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
    Regimes that hold only on a curve or at a point are not listed: see at().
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

    @property
    def pure(self) -> bool:
        """This is True if a tree's regimes are those of its pure outcomes alone."""
        return self.scope.subject.pure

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

        The point must be rational.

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
        named = self.scope.pieces.solve(place).named
        if across:
            for regime in self:
                if are_same(regime.named, named):
                    return regime
            # On a border, other formulas may still give the same equilibria at this point.
            for regime in self:
                if agree_at(place, regime.named, named, Budget()):
                    return regime
        where = words.point_in_words(values)
        return Regime(self.scope.subject, evaluated(named, values), where)

    def _checked(self, point: dict[str, object]) -> dict[str, Fraction]:
        """Check that the point is in the scope, and return its value in each range, in order."""
        if any(isinstance(value, AlgebraicNumber) for value in point.values()):
            raise InputError("at takes rational points: for a breakpoint, see each regime's ends")
        ranges, fixed = self.scope.ranges, self.scope.fixed
        if not ranges.keys() <= point.keys():
            raise InputError(f"at needs a value for {listing(list(ranges), quoted)}")
        for name, given in point.items():
            if name in ranges:
                low, high = ranges[name]
                is_within = low <= as_number(given, name) <= high
            else:
                is_number = isinstance(fixed.get(name), Number)
                is_within = name in fixed and fixed[name] == (
                    as_number(given, name) if is_number else given
                )
            if not is_within:
                raise InputError(
                    f"{name} = {given} is outside what regimes was given: call it again"
                )
        return {name: as_number(point[name], name) for name in ranges}

    def to_data(self) -> Table:
        labels, has_ends = self.scope.labels, len(self.scope.ranges) == 1
        formula_columns = [*share_columns(labels, _COLUMNS), *payoff_columns(len(labels))]
        if self.scope.subject.kind == "trait":
            formula_columns = ["trait"]
        # A tree's outcome or a trait's singular point has a name that its formulas do not show.
        has_names = self.scope.subject.kind in ("tree", "trait")
        if has_names:
            formula_columns.append("name")
        rows = []
        for regime in self:
            where: list[object] = [regime.condition, regime.name]
            if has_ends:
                where += [regime.low, regime.high, regime.includes_low, regime.includes_high]
            if regime.named:
                for number, branch in enumerate(regime.named):
                    names = [branch.name] if has_names else []
                    rows.append([*where, number, *branch.formulas, *names])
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
            return value.to_sympy() if sympy and isinstance(value, Formula) else value

        table = self.to_data()
        rows = [list(map(converted, row)) for row in table.rows]
        return self._flagged(Table(table.columns, rows).to_frame(exact))

    def to_table(self) -> Table:
        subject = self.scope.subject
        printer = RegimeRows(subject)
        rows = [row for regime in self for row in printer.rows(regime.where, regime.named)]
        count = counted(len(self), "open regime" if self.plane else "regime")
        if subject.tree is not None:
            noun = ["pure" if subject.pure else None, subject.refine or "equilibrium", "outcomes"]
            count += f" of the {' '.join(filter(None, noun))}"
        title = incomplete_title(self.stopped, count) if self.stopped else f"Exactly {count}"
        # If a tree's table is split, each part repeats the outcome's name as well.
        keys = 1 if subject.tree is None else 2
        return Table(printer.headings, rows, title, [*printer.notes(), *self._notes()], keys=keys)

    def _notes(self) -> Iterator[str | Phrase]:
        names, fixed = list(self.scope.ranges), self.scope.fixed
        if fixed:
            yield Phrase(("Held fixed: ", *words.point_in_words(fixed).parts, "."))
        for value in self.breakpoints:
            if isinstance(value, AlgebraicNumber):
                yield words.root_in_words(value, names[0], words.digits_for(self.breakpoints))
            elif not is_short(value):
                yield f"The breakpoint near {float(value):.6g} is the long fraction above."
        yield from self._caveats()
        if self.scope.error and any(regime.named is None for regime in self):
            yield f"Where the game is undefined: {self.scope.error}."
        if self.borders:
            equations = words.joined("; ", ([border.equation] for border in self.borders))
            yield Phrase(("Borders: ", *equations, "."))
        if self.plane:
            yield hinted(
                "Regimes that hold only on a curve or at a point are not listed{}.", ": see at()"
            )

    def _caveats(self) -> Iterator[str]:
        """Say what the table could wrongly be taken to claim."""
        subject = self.scope.subject
        has_several = any(len(regime.named or ()) > 1 for regime in self)
        if subject.of == "equilibria" and subject.kind != "trait" and has_several:
            yield "Where a regime lists several equilibria, mixtures of them may be equilibria too."
        if subject.of == "attractors" and subject.kind == "population":
            yield "Cycles are not listed, nor are non-ESS points with a neutral eigenvalue."
        if any(regime.condition.startswith("part of") for regime in self):
            yield '"Part of" means that another regime also meets that condition.'
        if self.stopped and self.cells:
            yield "The last regime may go on past where the search stopped."


def _contains(regime: Regime, value: Fraction) -> bool:
    """Say whether a value lies in the interval of a regime of one range."""
    assert regime.low is not None
    assert regime.high is not None
    if value == regime.low:
        return bool(regime.includes_low)
    if value == regime.high:
        return bool(regime.includes_high)
    return bool(regime.low < value < regime.high)


def evaluated(named: Named, point: Mapping[str, Real]) -> Named:
    """Replace each formula by its value at the point, wherever both are rational."""
    values = {name: value for name, value in point.items() if isinstance(value, Fraction)}
    if named is None or len(values) < len(point):
        return named
    # `over` makes a formula in the same parameters as a given one, so any symbol will do.
    symbol = RationalFunction.symbols(tuple(point))[0]

    def constant(formula: Any) -> Any:
        value = None if formula is None else formula(**values)
        return symbol.over(*value.as_integer_ratio()) if isinstance(value, Fraction) else formula

    branches = []
    for branch in named:
        shares = tuple(tuple(map(constant, shares)) for shares in branch.shares)
        branches.append(
            branch._replace(shares=shares, payoffs=tuple(map(constant, branch.payoffs)))
        )
    return tuple(branches)
