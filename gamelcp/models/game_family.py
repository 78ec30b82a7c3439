"""`GameFamily` is the model of games whose payoffs depend on named parameters.

A family keeps a function from its parameters to a game. Calling the family runs that function on
numbers. `regimes` runs it on symbols, which are objects whose arithmetic builds formulas. So the
same function gives both, and the formulas agree with the games.

For example, Hawk-Dove is the family [[(V-C)/2, V], [0, V/2]]. Calling it with V=2 and C=4 gives the
game [[-1, 2], [0, 1]]. With C=4 and V free, its evolutionarily stable strategy (ESS) plays Hawk
with the share V/4 until V reaches 4, and is pure Hawk from there on. Each such stretch with one set
of formulas is a regime.

`respelled` matches the names that a caller gives to the family's own spelling of them.
"""

import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from numbers import Number
from typing import Any, Self

from gamelcp.arithmetic.convert import as_number, as_vector
from gamelcp.arithmetic.formulas import formula_text
from gamelcp.arithmetic.names import respelled
from gamelcp.arithmetic.pickling import by_value
from gamelcp.budget import Budget
from gamelcp.errors import InputError, LossWarning, listing, quoted, require_choice
from gamelcp.extensive.enumeration import REFINEMENTS
from gamelcp.families.matrices import check_shape
from gamelcp.families.question import OF, Question
from gamelcp.families.trees.nash import TooManyOutcomes
from gamelcp.games.pairwise import UNDOMINATED
from gamelcp.hints import LabelsLike, MatrixLike, NumberLike, VectorLike
from gamelcp.labelled.labels import as_labels
from gamelcp.models.family_models import as_parameter, called, form_of, is_numeric
from gamelcp.models.family_tables import CellTable, table_of_formulas, table_of_function
from gamelcp.parametric.tracing import Value
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.regime_search import Ranges, find_regimes
from gamelcp.results.regimes import Regimes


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
    defaults: Mapping[str, Any]
    # This is the function from the parameters to a game.
    model: Callable[..., Any]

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
        table, names = table_of_formulas(A, B, kind, rows, cols, strategies, players)
        if not isinstance(defaults, Mapping | None) or not all(
            isinstance(name, str) for name in defaults or ()
        ):
            raise InputError(f"defaults must be a dict of values by name, not {quoted(defaults)}")
        vars(self).update(parameters=names, defaults=respelled(names, defaults or {}), model=table)

    @classmethod
    def _of(
        cls, model: Callable[..., Any], names: tuple[str, ...], defaults: Mapping[str, Any]
    ) -> Self:
        """Make a family without `__init__`, which takes tables of formulas."""
        family = object.__new__(cls)
        vars(family).update(parameters=names, defaults=defaults, model=model)
        return family

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle by value, since the model may be a lambda, which plain pickle refuses."""
        return by_value(self)

    @property
    def kind(self) -> str | None:
        """This is "symmetric", "zero-sum" or "bimatrix", or None for a family from a model."""
        return self.model.kind if isinstance(self.model, CellTable) else None

    @classmethod
    def from_model(
        cls,
        f: Callable[..., Any],
        *,
        parameters: Iterable[str] | None = None,
        defaults: Mapping[str, Any] | None = None,
    ) -> Self:
        """Build a family from a function that returns any kind of game, as for `sweep`.

        Args:
            f: Takes the parameters by name. With those that range it may do arithmetic, compare
                them and branch, and use min, max and abs.
            parameters: The parameters' names, if the signature of `f` does not give them.
            defaults: Values for parameters that may be left out, beside those in the signature.

        Returns:
            The family.

        >>> repeated = lambda d: gl.SymmetricGame([[1, 5, 0], [0, 4, 0], [0, 0, 3]]).repeated(2, d)
        >>> family = gl.GameFamily.from_model(repeated)
        >>> family.regimes(d=(0.1, 1), refine="subgame-perfect", pure=True).breakpoints
        (Fraction(1, 2),)
        """
        if isinstance(f, cls):
            return f
        if not callable(f):
            raise InputError(f"f must be a function that returns a game, not {quoted(f)}")
        names, own_defaults = _signature(f, parameters, is_model=True)
        return cls._of(f, names, own_defaults | respelled(names, defaults or {}))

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
        if not callable(f):
            raise InputError(
                f"f must be a function of two strategies and the parameters, not {quoted(f)}"
            )
        table = table_of_function(
            f, kind, rows if strategies is None else strategies, cols, players
        )
        return cls._of(table, *_signature(f, parameters, is_model=False))

    def __call__(self, /, **point: Any) -> Any:
        """Return the game at these values of the parameters."""
        return called(self.model, self._as_parameters(self._complete(point)))

    def regimes(
        self,
        values: Mapping[str, Any] | None = None,
        /,
        *,
        of: str | None = None,
        refine: str | None = None,
        pure: bool | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
        **parameters: Any,
    ) -> Regimes:
        """Find every regime over one range or two, exactly, with its equilibria as formulas.

        A regime is a part of the ranges in which the equilibria follow the same formulas.

        Args:
            values, parameters: A pair is a closed range, and a number is held fixed. Give them as
                keywords, or in one dict, in which any name will do.
            of: "ess", "equilibria" or "attractors". By default it is "ess" for a population that
                mixes, and otherwise "equilibria", which for a trait are its singular points.
            refine: For a tree, as in `ExtensiveGame.equilibria`.
            pure: For a tree, whether to keep only the outcomes of pure strategies. By default it
                does so, with a warning, only if the others are too many to list.
            time_limit: Seconds after which to return what has been found.
            progress: Whether to show a bar. By default one appears on a terminal after a second.

        Returns:
            `Regimes`, which says where those equilibria change. Where a payoff divides by zero, or
            the model raises a ValueError or fails an `assert`, the regime is "undefined".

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
        given = _given(values, parameters)
        options: dict[str, Any] = {"of": of, "refine": refine, "pure": pure}
        for name, option in options.items():
            # The family may have a parameter of this name, for which a number must be meant.
            is_option = isinstance(option, bool | None) or str(option) in (*OF, *REFINEMENTS)
            if not is_option and name in self.parameters and name not in given:
                given[name], options[name] = option, None
        if options["refine"] == UNDOMINATED:
            raise InputError(
                "regimes takes refine= only for game trees: leave it out, or use sweep"
            )
        for name, choices in (("of", OF), ("refine", REFINEMENTS)):
            if options[name] is not None:
                require_choice(name, options[name], choices)
        ranges, fixed = self._ranges_and_fixed(self._complete(given))
        # The options of a model that are left at their defaults are not worth printing.
        shown = {name: value for name, value in fixed.items() if name in given or is_numeric(value)}
        budget, build = Budget(time_limit, progress), partial(form_of, self.model, fixed)
        question = Question(build, **options)
        if isinstance(self.model, CellTable):
            check_shape(*self.model.blank.form.shape, len(ranges))
            question.meet(self.model.blank.form)
        try:
            return find_regimes(question, ranges, shown, budget)
        except TooManyOutcomes:
            warnings.warn(
                "the outcomes with mixing are too many to list, so these are the regimes of the "
                "pure ones: give pure=True to ask for that, or pure=False to insist on all",
                LossWarning,
                stacklevel=2,
            )
        question = Question(build, options["of"], options["refine"], pure=True)
        return find_regimes(question, ranges, shown, budget)

    def _ranges_and_fixed(self, values: dict[str, object]) -> tuple[Ranges, dict[str, Value]]:
        """Part the parameters that range from those that are held fixed."""
        # A parameter whose default is no number, such as a list of strategies, cannot range.
        ranges = {
            name: _range(value, name)
            for name, value in values.items()
            if _is_range(value)
            and (self.defaults.get(name) is None or is_numeric(self.defaults[name]))
        }
        if len(ranges) not in (1, 2):
            example = self.parameters[0] if self.parameters else "V"
            raise InputError(
                f"regimes needs one or two ranges, such as {example}=(0, 5), "
                f"but has {len(ranges)}: hold the rest fixed, or use sweep"
            )
        fixed = {name: value for name, value in values.items() if name not in ranges}
        return ranges, self._as_parameters(fixed)

    def _as_parameters(self, values: Mapping[str, object]) -> dict[str, Value]:
        """A table's parameters are all fractions. A model gets its own as it would in a sweep."""
        convert = as_number if isinstance(self.model, CellTable) else as_parameter
        return {name: convert(value, name) for name, value in values.items()}

    def _complete(self, values: Mapping[str, object]) -> dict[str, object]:
        """Add the defaults to these values, and refuse a name that is unknown or still missing."""
        point = respelled(self.parameters, values)
        if unknown := [name for name in point if name not in self.parameters]:
            known = listing(self.parameters, quoted, 12) or "none"
            raise InputError(
                f"{listing(unknown, quoted)} is not a parameter: the family has {known}"
            )
        for name, default in self.defaults.items():
            point.setdefault(name, default)
        if missing := [name for name in self.parameters if name not in point]:
            raise InputError(f"the family needs a value for {listing(missing, quoted, 12)}")
        return point

    def to_table(self) -> Table:
        """Return what is printed, before it is put into any format.

        >>> gl.catalog.family("snowdrift").to_table().title
        'A family of symmetric games in b, c'
        """
        names, table = ", ".join(self.parameters) or "no parameters", self.model
        if not isinstance(table, CellTable):
            defaults = [[name, str(self.defaults.get(name, ""))] for name in self.parameters]
            return Table(["parameter", "default"], defaults, f"A family of games in {names}")
        labels = table.blank.form.labels

        def rows() -> Iterator[list[str]]:
            # A family that was built from a function has no formulas to show.
            for label, row in zip(labels[0], table.formulas or (), strict=False):
                texts = [", ".join(map(formula_text, cell)) for cell in row]
                yield [str(label), *texts]

        return Table(["", *labels[-1]], rows(), f"A family of {self.kind} games in {names}")


def _given(values: object, keywords: dict[str, Any]) -> dict[str, Any]:
    """Join the parameters that came in a dict with those that came as keywords."""
    if not isinstance(values, Mapping | None):
        raise InputError(f"give the parameters as a dict or as keywords, not as {quoted(values)}")
    if twice := [name for name in values or () if name in keywords]:
        raise InputError(f"{listing(twice, quoted)} is given twice")
    return {**(values or {}), **keywords}


def _signature(
    f: Callable[..., Any], parameters: Iterable[str] | None, is_model: bool
) -> tuple[tuple[str, ...], dict[str, Any]]:
    """Return the parameters' names and defaults. Unless it `is_model`, two labels come first."""
    if parameters is not None:
        return tuple(map(str, as_labels(parameters, "parameters"))), {}
    names, defaults = [], {}
    for parameter in list(inspect.signature(f).parameters.values())[0 if is_model else 2 :]:
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            continue
        # In a function of two labels, a default that is no number is that function's own business.
        if parameter.default is parameter.empty:
            names.append(parameter.name)
        elif is_model or isinstance(parameter.default, Number):
            names.append(parameter.name)
            defaults[parameter.name] = parameter.default
    if is_model and not names:
        raise InputError("the signature of f names no parameter: list them with parameters=")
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
