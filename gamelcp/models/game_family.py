"""The `GameFamily` model."""

import inspect
from collections.abc import Callable, Iterable, Mapping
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

# From a row, a column and the parameters, to the payoffs there: one, or one for each player.
Cells = Callable[[int, int, Mapping[str, Any]], list[Any]]


@dataclass(frozen=True, repr=False, init=False, eq=False)
class GameFamily(Report):
    """Games whose payoffs are formulas in named parameters. Call it with those for one game.

    Args:
        A, B: As in `Game`, but a cell may also be a formula or a SymPy expression. Formulas use
            + - * / ^, min, max and abs, and of fixed parameters also exp, log and sqrt.
        kind: Without B, "symmetric" or "zero-sum".
        rows, cols, strategies, players: As in `Game` and `SymmetricGame`.
        defaults: The values of parameters that may be left out.

    >>> family = gl.GameFamily([["(V-C)/2", "V"], [0, "V/2"]], kind="symmetric")
    >>> family.parameters, family(V=2, C=4).A
    (('V', 'C'), [[-1, 2], [0, 1]])
    """

    parameters: tuple[str, ...]
    kind: str
    _defaults: dict[str, Any]
    _blank: Game | SymmetricGame
    _cells: Cells
    _formulas: list[list[list[Formula]]] | None

    def __init__(
        self,
        A: Any,
        B: Any = None,
        *,
        kind: str | None = None,
        rows: Any = None,
        cols: Any = None,
        strategies: Any = None,
        players: Any = None,
        defaults: Mapping[str, Any] | None = None,
    ) -> None:
        if B is None and kind is None:
            raise InputError("one matrix could be either: give kind='symmetric' or kind='zero-sum'")
        require_choice(
            "kind", kind or "bimatrix", ("symmetric", "zero-sum") if B is None else ("bimatrix",)
        )
        # A game of the cells' positions lets `Game` line up the labels.
        listed: list[Formula] = []
        tables = [
            _numbered(own, name, listed) for own, name in ((A, "A"), (B, "B")) if own is not None
        ]
        blank = _blank_game(tables, kind, rows, cols, strategies, players)
        positions = np.stack(
            [blank.A.exact, *([blank.form.tables[-1].T.exact] if B is not None else [])], axis=-1
        )
        formulas = [[[listed[at] for at in cell] for cell in row] for row in positions.tolist()]
        names = tuple(dict.fromkeys(name for own in listed for name in names_in(own)))
        if not isinstance(defaults, Mapping | None) or not all(
            isinstance(name, str) for name in defaults or ()
        ):
            raise InputError(f"defaults must be a dict of values by name, not {quoted(defaults)}")
        self._set(
            names,
            kind or "bimatrix",
            respelled(names, defaults or {}),
            blank,
            partial(_evaluated, formulas),
            formulas,
        )

    def _set(self, *values: Any) -> None:
        vars(self).update(zip(self.__dataclass_fields__, values, strict=True))

    @classmethod
    def from_function(
        cls,
        f: Callable[..., Any],
        rows: Any = None,
        cols: Any = None,
        *,
        kind: str | None = None,
        strategies: Any = None,
        players: Any = None,
        parameters: Any = None,
    ) -> Self:
        """A family from a function, which may use arithmetic, comparisons, min, max and abs.

        Args:
            f: Takes two labels and then the parameters by name. It returns both payoffs, or one
                if the game is symmetric or zero-sum.
            rows, cols, strategies: The labels. One list alone makes a symmetric game.
            kind, players: As in `GameFamily`.
            parameters: Their names, if the signature of `f` does not give them.

        Returns:
            The family.

        >>> donation = lambda own, other, b, c: b * min(own + other, 1) - c * own
        >>> gl.GameFamily.from_function(donation, [0, 1]).regimes(c=(1, 9), b=3).breakpoints
        (Fraction(3, 1),)
        """
        kind = kind or ("symmetric" if cols is None else "bimatrix")
        require_choice("kind", kind, ("bimatrix", "symmetric", "zero-sum"))
        down = as_labels(rows if strategies is None else strategies, "rows")
        along = down if cols is None else as_labels(cols, "cols")
        check_size(len(down), len(along))
        zeros = [
            Labelled(
                as_matrix(np.zeros((len(down), len(along)), int), "the list of strategies"),
                down,
                along,
            )
        ]
        blank = _blank_game(zeros * (1 + (kind == "bimatrix")), kind, None, None, None, players)
        names, defaults = _signature(f, parameters)
        family = object.__new__(cls)
        cells = partial(_called, f, blank.form.labels, 1 + (kind == "bimatrix"))
        cls._set(family, names, kind, defaults, blank, cells, None)
        return family

    def __call__(self, /, **point: Any) -> Game | SymmetricGame:
        values = {name: as_number(value, name) for name, value in self._complete(point).items()}
        tables, labels = self._tables(values), self._blank.form.labels
        if self.kind == "symmetric":
            return SymmetricGame(tables[0], strategies=labels[0])
        B = list(zip(*tables[1], strict=True))
        return Game(tables[0], B, rows=labels[0], cols=labels[1], players=self._blank.form.players)

    def regimes(
        self, /, *, time_limit: float | None = None, progress: bool | None = None, **parameters: Any
    ) -> Regimes:
        """Every regime over one range or two, exactly, with its equilibria as formulas.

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
        given, budget = self._complete(parameters), Budget(time_limit, progress)
        ranges = {name: _range(own, name) for name, own in given.items() if _is_range(own)}
        fixed = {name: as_number(own, name) for name, own in given.items() if name not in ranges}
        if len(ranges) not in (1, 2):
            raise InputError(
                f"regimes needs one or two ranges, such as {(*self.parameters, 'V')[0]}=(0, 5), "
                f"but has {len(ranges)}: hold the rest fixed, or use sweep"
            )
        form = self._blank.form
        check_shape(*form.shape, len(ranges))
        scope = Scope(
            form.labels, form.players, lambda free: self._tables({**fixed, **free}), ranges, fixed
        )
        return (regimes_on_line if len(ranges) == 1 else regimes_in_plane)(scope, budget)

    def _complete(self, given: dict[str, Any]) -> dict[str, Any]:
        given = respelled(self.parameters, given)
        if unknown := [name for name in given if name not in self.parameters]:
            known = listing(self.parameters, quoted, 12) or "none"
            raise InputError(
                f"{listing(unknown, quoted)} is not a parameter: the family has {known}"
            )
        point = given | {name: own for name, own in self._defaults.items() if name not in given}
        if missing := [name for name in self.parameters if name not in point]:
            raise InputError(f"the family needs a value for {listing(missing, quoted, 12)}")
        return point

    def _tables(self, point: Mapping[str, Any]) -> list[list[list[Any]]]:
        """Each player's own payoffs, with a row for each of their strategies."""
        rows, cols = self._blank.form.labels[0], self._blank.form.labels[-1]

        def payoffs(i: int, j: int) -> list[Any]:
            try:
                own = self._cells(i, j, point)
            except (InputError, ZeroDivisionError) as error:
                place = f"row {quoted(rows[i])}, column {quoted(cols[j])}"
                if isinstance(error, (DividesByZero, ZeroDivisionError)):
                    raise DividesByZero(f"{place}: it divides by zero") from None
                raise InputError(f"{place}: {error}") from None
            return [own[0], -own[0]] if self.kind == "zero-sum" else own

        cells = [[payoffs(i, j) for j in range(len(cols))] for i in range(len(rows))]
        first = [[cell[0] for cell in row] for row in cells]
        if self.kind == "symmetric":
            return [first]
        return [first, [[cell[1] for cell in col] for col in zip(*cells, strict=True)]]

    def to_table(self) -> Table:
        """What is printed, before it is put into any format.

        >>> gl.catalog.family("snowdrift").to_table().title
        'A family of symmetric games in b, c'
        """
        labels = self._blank.form.labels
        title = f"A family of {self.kind} games in {', '.join(self.parameters) or 'no parameters'}"
        rows = (
            [str(label), *(", ".join(map(formula_text, cell)) for cell in row)]
            for label, row in zip(labels[0], self._formulas or (), strict=False)
        )
        return Table(["", *labels[-1]], rows, title)


def _numbered(table: Any, name: str, listed: list[Formula]) -> Labelled:
    """Adds the table's formulas to the list, and gives a matrix of their positions in it."""
    if not isinstance(table, Iterable) and not hasattr(table, "tolist"):
        raise InputError(f"{name} must be a matrix (a list of rows), not {quoted(table)}")
    lines = rows_of(table.tolist() if hasattr(table, "tolist") else by_rows(table, name), name)
    labels = (
        [as_labels(own, f"{name}'s labels") for own in table.axes]
        if is_frame(table)
        else [None, None]
    )
    start = len(listed)
    for i, line in enumerate(lines):
        for j, cell in enumerate(line):
            try:
                listed.append(as_formula(cell))
            except InputError as error:
                raise InputError(f"{name}[{i}][{j}]: {error}") from None
    positions = np.arange(start, len(listed)).reshape(len(lines), len(lines[0]) if lines else 0)
    return Labelled(as_matrix(positions, name), labels[0], labels[1])


def _blank_game(
    tables: list[Labelled], kind: str | None, rows: Any, cols: Any, strategies: Any, players: Any
) -> Game | SymmetricGame:
    if kind == "symmetric":
        if rows is not None or cols is not None:
            raise InputError("a symmetric game is labelled by strategies=, not by rows= and cols=")
        return SymmetricGame(tables[0], strategies=strategies)
    if strategies is not None:
        raise InputError("strategies= is for symmetric games: use rows= and cols=")
    return Game(tables[0], tables[-1], rows=rows, cols=cols, players=players)


def _evaluated(
    formulas: list[list[list[Formula]]], i: int, j: int, point: Mapping[str, Any]
) -> list[Any]:
    return [evaluate(formula, point) for formula in formulas[i][j]]


def _called(
    f: Callable[..., Any],
    labels: tuple[Labels, ...],
    count: int,
    i: int,
    j: int,
    point: Mapping[str, Any],
) -> list[Any]:
    value = f(labels[0][i], labels[-1][j], **point)
    values = list(value) if isinstance(value, (tuple, list, np.ndarray)) else [value]
    if len(values) != count:
        raise InputError(
            f"f must return {'both payoffs' if count == 2 else 'one payoff'}, not {quoted(value)}"
        )
    return [
        own if isinstance(own, (Symbolic, float)) else _value_of(as_formula(own), point)
        for own in values
    ]


def _value_of(formula: Formula, point: Mapping[str, Any]) -> Any:
    if unknown := [name for name in names_in(formula) if name not in point]:
        raise InputError(f"{quoted(unknown[0])} is not one of the parameters of f")
    return evaluate(formula, point)


def _signature(f: Any, parameters: Any) -> tuple[tuple[str, ...], dict[str, Any]]:
    """The names of the parameters after the two labels, and their defaults."""
    if not callable(f):
        raise InputError(
            f"f must be a function of two strategies and the parameters, not {quoted(f)}"
        )
    if parameters is not None:
        return tuple(map(str, as_labels(parameters, "parameters"))), {}
    named = [
        own
        for own in list(inspect.signature(f).parameters.values())[2:]
        if own.kind not in (own.VAR_KEYWORD, own.VAR_POSITIONAL)
    ]
    defaults = {own.name: own.default for own in named if own.default is not own.empty}
    # A default that is no number, such as a table, is the function's own business.
    numbers = {name: own for name, own in defaults.items() if isinstance(own, Number)}
    return tuple(
        own.name for own in named if own.name in numbers or own.name not in defaults
    ), numbers


def _is_range(value: Any) -> bool:
    return (
        isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
    )


def _range(value: Any, name: str) -> tuple[Fraction, Fraction]:
    low, high = as_vector(value, f"the range of {name}", 2)
    if low >= high:
        raise InputError(f"the range of {name} must run from a lower value to a higher one")
    return low, high
