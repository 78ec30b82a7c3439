"""`GameFamily` is the model of games whose payoffs depend on named parameters.

A family keeps a blank game, which has the right labels and players but meaningless payoffs, and a
function that gives the payoffs in any cell. Calling the family runs that function on numbers.
`regimes` runs it on symbols, which are objects whose arithmetic builds formulas. So the same
function gives both, and the formulas agree with the games.

For example, Hawk-Dove is the family [[(V-C)/2, V], [0, V/2]]. Calling it with V=2 and C=4 gives the
game [[-1, 2], [0, 1]]. With C=4 and V free, its evolutionarily stable strategy (ESS) plays Hawk
with the share V/4 until V reaches 4, and is pure Hawk from there on. Each such stretch with one set
of formulas is a regime.

A game's `form` is its plain data. It has a list of labels for each player, and a symmetric game has
only one, so `labels[-1]` names the columns in either case. `respelled` matches the names that a
caller gives to the family's own spelling of them.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from numbers import Number
from typing import Any, Self

import numpy as np

from gamelcp.arithmetic.containers import by_rows, is_frame
from gamelcp.arithmetic.convert import as_matrix, as_number, as_vector, rows_of
from gamelcp.arithmetic.formulas import (
    DividesByZero,
    Formula,
    as_formula,
    evaluate,
    formula_text,
    names_in,
)
from gamelcp.arithmetic.names import respelled
from gamelcp.budget import Budget
from gamelcp.errors import InputError, listing, quoted, require_choice
from gamelcp.hints import LabelsLike, MatrixLike, NumberLike, VectorLike
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.sizes import check_size
from gamelcp.labelled.wide import Labelled
from gamelcp.models.game import Game
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.parametric.pieces import check_shape
from gamelcp.parametric.tracing import Symbolic
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.regimes import Regimes, Scope, regimes_in_plane, regimes_on_line

# A parameter or a payoff is a number, or a `Symbolic` while `regimes` is finding formulas.
Value = Fraction | float | Symbolic
# Such a function takes a row, a column and the parameters. It returns the payoffs in that cell:
# one for each player, or just one if the game is symmetric or zero-sum.
Cells = Callable[[int, int, Mapping[str, Value]], list[Value]]


@dataclass(frozen=True, repr=False, init=False, eq=False)
class GameFamily(Report):
    """A family has payoffs that are formulas in named parameters. Call it with values for a game.

    Args:
        A, B: As in `Game`, but a cell may also be a formula or a SymPy expression. Formulas use
            + - * / ^, min, max and abs. They may also take exp, log and sqrt of fixed parameters.
        kind: Without B, "symmetric" or "zero-sum".
        rows, cols, strategies, players: As in `Game` and `SymmetricGame`.
        defaults: The values of parameters that may be left out.

    >>> family = gl.GameFamily([["(V-C)/2", "V"], [0, "V/2"]], kind="symmetric")
    >>> family.parameters, family(V=2, C=4).A
    (('V', 'C'), [[-1, 2], [0, 1]])
    """

    parameters: tuple[str, ...]
    kind: str
    _defaults: dict[str, NumberLike]
    _blank: Game | SymmetricGame
    _cells: Cells
    _formulas: list[list[list[Formula]]] | None

    def __init__(
        self,
        A: MatrixLike,
        B: MatrixLike | None = None,
        *,
        kind: str | None = None,
        rows: LabelsLike | None = None,
        cols: LabelsLike | None = None,
        strategies: LabelsLike | None = None,
        players: LabelsLike | None = None,
        defaults: Mapping[str, NumberLike] | None = None,
    ) -> None:
        if B is None and kind is None:
            raise InputError("one matrix could be either: give kind='symmetric' or kind='zero-sum'")
        kind = kind or "bimatrix"
        require_choice("kind", kind, ("symmetric", "zero-sum") if B is None else ("bimatrix",))

        # `Game` lines up labelled tables, but it takes only numbers. So list the formulas, and
        # give it their positions in that list as payoffs. Then see where each position has gone.
        listed: list[Formula] = []
        tables = []
        for table, name in ((A, "A"), (B, "B")):
            if table is not None:
                tables.append(_numbered(table, name, listed))
        blank = _blank_game(tables, kind, rows, cols, strategies, players)
        positions = [blank.A.exact]
        if B is not None:
            # The column player's table is stored with their strategies in rows, so turn it back.
            positions.append(blank.form.tables[-1].T.exact)
        formulas = []
        for row in np.stack(positions, axis=-1).tolist():
            formulas.append([[listed[position] for position in cell] for cell in row])

        names = tuple(dict.fromkeys(name for formula in listed for name in names_in(formula)))
        if not isinstance(defaults, Mapping | None) or not all(
            isinstance(name, str) for name in defaults or ()
        ):
            raise InputError(f"defaults must be a dict of values by name, not {quoted(defaults)}")
        cells = partial(_evaluated, formulas)
        self._set(names, kind, respelled(names, defaults or {}), blank, cells, formulas)

    def _set(self, *values: object) -> None:
        """Fill in the fields in the order of their declaration, although the class is frozen."""
        vars(self).update(zip(self.__dataclass_fields__, values, strict=True))

    @classmethod
    def from_function(
        cls,
        f: Callable[..., NumberLike | VectorLike],
        rows: LabelsLike | None = None,
        cols: LabelsLike | None = None,
        *,
        kind: str | None = None,
        strategies: LabelsLike | None = None,
        players: LabelsLike | None = None,
        parameters: Iterable[str] | None = None,
    ) -> Self:
        """Build a family from a function, which may use arithmetic, comparisons, min, max and abs.

        Args:
            f: Takes two labels and then the parameters by name. It returns both payoffs, or one
                if the game is symmetric or zero-sum.
            rows, cols, strategies: The labels. One list alone makes a symmetric game.
            kind, players: As in `GameFamily`.
            parameters: The parameters' names, if the signature of `f` does not give them.

        Returns:
            The family.

        >>> donation = lambda own, other, b, c: b * min(own + other, 1) - c * own
        >>> gl.GameFamily.from_function(donation, [0, 1]).regimes(c=(1, 9), b=3).breakpoints
        (Fraction(3, 1),)
        """
        kind = kind or ("symmetric" if cols is None else "bimatrix")
        require_choice("kind", kind, ("bimatrix", "symmetric", "zero-sum"))
        row_labels = as_labels(rows if strategies is None else strategies, "rows")
        col_labels = row_labels if cols is None else as_labels(cols, "cols")
        shape = len(row_labels), len(col_labels)
        check_size(*shape)
        zeros = as_matrix(np.zeros(shape, int), "the list of strategies")
        payoff_count = 2 if kind == "bimatrix" else 1
        tables = [Labelled(zeros, row_labels, col_labels)] * payoff_count
        blank = _blank_game(tables, kind, None, None, None, players)
        names, defaults = _signature(f, parameters)
        # `__init__` takes tables of formulas, so go round it, and leave `_formulas` as None.
        family = object.__new__(cls)
        cells = partial(_called, f, blank.form.labels, payoff_count)
        cls._set(family, names, kind, defaults, blank, cells, None)
        return family

    def __call__(self, /, **point: NumberLike) -> Game | SymmetricGame:
        """Return the game at these values of the parameters."""
        values = {name: as_number(value, name) for name, value in self._complete(point).items()}
        tables, labels = self._tables(values), self._blank.form.labels
        if self.kind == "symmetric":
            return SymmetricGame(tables[0], strategies=labels[0])
        # `_tables` gives the column player's strategies in rows, but `Game` takes them in columns.
        B = list(zip(*tables[1], strict=True))
        return Game(tables[0], B, rows=labels[0], cols=labels[1], players=self._blank.form.players)

    def regimes(
        self,
        /,
        *,
        time_limit: float | None = None,
        progress: bool | None = None,
        **parameters: NumberLike | VectorLike,
    ) -> Regimes:
        """Find every regime over one range or two, exactly, with its equilibria as formulas.

        A regime is a part of the ranges in which the equilibria follow the same formulas.

        Args:
            time_limit: Seconds after which to return what has been found.
            progress: Whether to show a bar. By default one appears on a terminal after a second.
            parameters: A pair is a closed range, and a number is held fixed.

        Returns:
            `Regimes`, which says where the ESS change, or for two players the equilibria.

        Reference:
            Collins, Quantifier elimination for real closed fields by cylindrical algebraic
            decomposition, 1975.

        >>> gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=4)
        Exactly 2 regimes
        where        regime     ESS                         payoff
        -----------  ---------  --------------------------  -----------
        1 <= V < 4   Hawk+Dove  Hawk: V/4, Dove: (4 - V)/4  V*(4 - V)/8
        4 <= V <= 5  Hawk       Hawk                        (V - 4)/2
        Held fixed: C = 4.
        """
        values, budget = self._complete(parameters), Budget(time_limit, progress)
        ranges = {name: _range(value, name) for name, value in values.items() if _is_range(value)}
        fixed = {
            name: as_number(value, name) for name, value in values.items() if name not in ranges
        }
        if len(ranges) not in (1, 2):
            example = self.parameters[0] if self.parameters else "V"
            raise InputError(
                f"regimes needs one or two ranges, such as {example}=(0, 5), "
                f"but has {len(ranges)}: hold the rest fixed, or use sweep"
            )
        form = self._blank.form
        check_shape(*form.shape, len(ranges))
        scope = Scope(
            form.labels, form.players, lambda free: self._tables({**fixed, **free}), ranges, fixed
        )
        if len(ranges) == 1:
            return regimes_on_line(scope, budget)
        return regimes_in_plane(scope, budget)

    def _complete(self, values: Mapping[str, object]) -> dict[str, object]:
        """Add the defaults to these values, and refuse a name that is unknown or still missing."""
        point = respelled(self.parameters, values)
        if unknown := [name for name in point if name not in self.parameters]:
            known = listing(self.parameters, quoted, 12) or "none"
            raise InputError(
                f"{listing(unknown, quoted)} is not a parameter: the family has {known}"
            )
        for name, default in self._defaults.items():
            point.setdefault(name, default)
        if missing := [name for name in self.parameters if name not in point]:
            raise InputError(f"the family needs a value for {listing(missing, quoted, 12)}")
        return point

    def _tables(self, point: Mapping[str, Value]) -> list[list[list[Any]]]:
        """Return each player's own payoffs, with a row for each of their strategies."""
        rows, cols = self._blank.form.labels[0], self._blank.form.labels[-1]

        def payoffs(i: int, j: int) -> list[Value]:
            try:
                cell = self._cells(i, j, point)
            except (InputError, ZeroDivisionError) as error:
                place = f"row {quoted(rows[i])}, column {quoted(cols[j])}"
                if isinstance(error, (DividesByZero, ZeroDivisionError)):
                    raise DividesByZero(f"{place}: it divides by zero") from None
                raise InputError(f"{place}: {error}") from None
            if self.kind == "zero-sum":
                (payoff,) = cell
                return [payoff, -payoff]
            return cell

        cells = [[payoffs(i, j) for j in range(len(cols))] for i in range(len(rows))]
        row_player = [[cell[0] for cell in row] for row in cells]
        if self.kind == "symmetric":
            return [row_player]
        col_player = [[cell[1] for cell in col] for col in zip(*cells, strict=True)]
        return [row_player, col_player]

    def to_table(self) -> Table:
        """Return what is printed, before it is put into any format.

        >>> gl.catalog.family("snowdrift").to_table().title
        'A family of symmetric games in b, c'
        """
        labels = self._blank.form.labels
        title = f"A family of {self.kind} games in {', '.join(self.parameters) or 'no parameters'}"

        def rows() -> Iterator[list[str]]:
            # A family that was built from a function has no formulas to show.
            for label, row in zip(labels[0], self._formulas or (), strict=False):
                texts = [", ".join(map(formula_text, cell)) for cell in row]
                yield [str(label), *texts]

        return Table(["", *labels[-1]], rows(), title)


def _numbered(table: Any, name: str, listed: list[Formula]) -> Labelled:
    """Add the table's formulas to `listed`, and return a matrix of their positions there."""
    if not isinstance(table, Iterable) and not hasattr(table, "tolist"):
        raise InputError(f"{name} must be a matrix (a list of rows), not {quoted(table)}")
    lines = rows_of(table.tolist() if hasattr(table, "tolist") else by_rows(table, name), name)
    rows = cols = None
    if is_frame(table):
        rows, cols = (as_labels(axis, f"{name}'s labels") for axis in table.axes)
    start = len(listed)
    for i, line in enumerate(lines):
        for j, cell in enumerate(line):
            try:
                listed.append(as_formula(cell))
            except InputError as error:
                raise InputError(f"{name}[{i}][{j}]: {error}") from None
    width = len(lines[0]) if lines else 0
    positions = np.arange(start, len(listed)).reshape(len(lines), width)
    return Labelled(as_matrix(positions, name), rows, cols)


def _blank_game(
    tables: list[Labelled],
    kind: str,
    rows: LabelsLike | None,
    cols: LabelsLike | None,
    strategies: LabelsLike | None,
    players: LabelsLike | None,
) -> Game | SymmetricGame:
    """Build a game on stand-in payoffs, which checks the labels and players, and keeps them."""
    if kind == "symmetric":
        if rows is not None or cols is not None:
            raise InputError("a symmetric game is labelled by strategies=, not by rows= and cols=")
        return SymmetricGame(tables[0], strategies=strategies)
    if strategies is not None:
        raise InputError("strategies= is for symmetric games: use rows= and cols=")
    return Game(tables[0], tables[-1], rows=rows, cols=cols, players=players)


def _evaluated(
    formulas: list[list[list[Formula]]], i: int, j: int, point: Mapping[str, Value]
) -> list[Value]:
    """Return the payoffs in row i and column j of a family that was given as formulas."""
    return [evaluate(formula, point) for formula in formulas[i][j]]


def _called(
    f: Callable[..., object],
    labels: tuple[Labels, ...],
    count: int,
    i: int,
    j: int,
    point: Mapping[str, Value],
) -> list[Value]:
    """Return the `count` payoffs in row i and column j of a family that was given as a function."""
    row, col = labels[0][i], labels[-1][j]
    result = f(row, col, **point)
    payoffs = list(result) if isinstance(result, (tuple, list, np.ndarray)) else [result]
    if len(payoffs) != count:
        wanted = "both payoffs" if count == 2 else "one payoff"
        raise InputError(f"f must return {wanted}, not {quoted(result)}")
    return [_value_of(payoff, point) for payoff in payoffs]


def _value_of(payoff: object, point: Mapping[str, Value]) -> Value:
    """Return the value of one payoff from the user's function, which may itself be a formula."""
    if isinstance(payoff, (Symbolic, float)):
        return payoff
    formula = as_formula(payoff)
    if unknown := [name for name in names_in(formula) if name not in point]:
        raise InputError(f"{quoted(unknown[0])} is not one of the parameters of f")
    value: Value = evaluate(formula, point)
    return value


def _signature(
    f: object, parameters: Iterable[str] | None
) -> tuple[tuple[str, ...], dict[str, Number]]:
    """Return the names of the parameters that follow the two labels, and their defaults."""
    if not callable(f):
        raise InputError(
            f"f must be a function of two strategies and the parameters, not {quoted(f)}"
        )
    if parameters is not None:
        return tuple(map(str, as_labels(parameters, "parameters"))), {}
    names, defaults = [], {}
    for parameter in list(inspect.signature(f).parameters.values())[2:]:
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            continue
        # A default that is no number, such as a table, is the function's own business.
        if parameter.default is parameter.empty:
            names.append(parameter.name)
        elif isinstance(parameter.default, Number):
            names.append(parameter.name)
            defaults[parameter.name] = parameter.default
    return tuple(names), defaults


def _is_range(value: object) -> bool:
    """Tell a range from one number, which may be text or an array with no axes."""
    return (
        isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
    )


def _range(value: object, name: str) -> tuple[Fraction, Fraction]:
    low, high = as_vector(value, f"the range of {name}", 2)
    if low >= high:
        raise InputError(f"the range of {name} must run from a lower value to a higher one")
    return low, high
