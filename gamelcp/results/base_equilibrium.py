"""Every kind of game gives an equilibrium that derives from the class here.

A game's `form` is its plain data, as the solvers take it: players, labels and payoffs. An
equilibrium can show itself in three ways, here for the even mix in Hawk-Dove:

    `to_data`        a row for each strategy      population, Hawk, 1/2; population, Dove, 1/2
    `to_row`         one row in a list's frame    the shares (1/2, 1/2), the payoff and the verdict
    `printed_rows`   lines for people to read     "Hawk: 1/2, Dove: 1/2", and then the payoff

A study solves many games at once. It groups them into regimes, in each of which the equilibria play
the same strategies, and it needs `support_name` and `is_sink` for that.
"""

import inspect
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.numbers import ZERO
from gamelcp.errors import InputError, quoted
from gamelcp.games.form import Form
from gamelcp.hints import NumberLike
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.rows import EquilibriumRow, payoff_columns, share_columns

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class BaseEquilibrium(Report):
    """One equilibrium of the game `form`.

    A true equilibrium is proved to lie within `radius` of it, in every probability. A radius of 0
    means that it is exact. In a list up to symmetry, it stands for `multiplicity` equilibria.

    The methods below `to_frame` are what lists, files and studies need to know of each kind.
    """

    form: Form = field(compare=False)
    radius: Fraction | None = field(default=ZERO, kw_only=True)
    multiplicity: int = field(default=1, kw_only=True, compare=False)

    @cached_property
    def payoffs(self) -> ByPlayer[Fraction]:
        """What each player expects to earn, by position or by name. A population is one player."""
        return ByPlayer.of(self.form.players, self._expected_payoffs())

    @property
    @abstractmethod
    def support(self) -> tuple[Any, ...]:
        """The labels of what is played with a positive probability."""

    @property
    @abstractmethod
    def is_pure(self) -> bool:
        """This is true if no one mixes."""

    @abstractmethod
    def expect(self, f: Callable[..., NumberLike]) -> Fraction:
        """Return the exact mean of a function of what is played."""

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """Return a DataFrame with a row for each strategy, or in a tree for each action.

        Args:
            exact: Keep numbers as fractions. By default they are floats.

        >>> gl.catalog.hawk_dove().equilibrium().to_frame()
               player strategy  probability
        0  population     Hawk          0.5
        1  population     Dove          0.5
        """
        return self.to_data().to_frame(exact)

    @abstractmethod
    def _expected_payoffs(self) -> Iterable[Fraction]: ...

    @abstractmethod
    def to_data(self) -> Table:
        """Return the table behind `to_frame`."""

    @abstractmethod
    def to_row(self) -> EquilibriumRow:
        """Return all its probabilities and payoffs, as they stand in one row of a list."""

    @classmethod
    @abstractmethod
    def row_labels(cls, game: Any) -> tuple[Labels, ...]:
        """Return each player's labels for the probabilities in `to_row`."""

    @classmethod
    def row_columns(cls, game: Any) -> list[Hashable]:
        """Return the names of the columns that `row_cells` fills."""
        return [*share_columns(cls.row_labels(game)), *payoff_columns(len(game.players))]

    def row_cells(self) -> list[object]:
        """Return its row in a list's frame or CSV file."""
        return [*self.to_row().numbers]

    @classmethod
    @abstractmethod
    def printed_headings(cls, game: Any) -> list[str]:
        """Return the headings of the columns that `printed_rows` fills."""

    @abstractmethod
    def printed_rows(self) -> list[list[object]]:
        """Return its lines in a list that people read."""

    @property
    @abstractmethod
    def support_name(self) -> str:
        """What is played, in the few words from which a study names a regime."""

    @property
    def is_sink(self) -> bool | None:
        """This says whether the replicator dynamics lead back to it, or is None if none apply."""
        return None


def radius_notes(radii: Iterable[Fraction | None]) -> list[str]:
    """Return the note that goes under a table of equilibria, if any of them is not exact."""
    # The filter drops each radius of 0, which is exact.
    largest = max(filter(None, radii), default=0)
    if not largest:
        return []
    top, bottom = largest.as_integer_ratio()
    rounded_up = Context(prec=1, rounding=ROUND_CEILING).divide(top, bottom)
    return [f"Probabilities that are not exact are proved to within {float(rounded_up):.0e}."]


def parameter_count(f: object) -> int:
    """Return how many moves a user's function takes one by one, or 0 if it takes any number."""
    if not callable(f):
        raise InputError(f"expect needs a function of the moves, not {quoted(f)}")
    try:
        parameters = inspect.signature(f).parameters.values()
    except ValueError:  # Some built-in functions have no signature.
        return 1
    if any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        return 0
    # Count the positional parameters with no default. Their kinds sort before that of *args.
    return sum(
        parameter.default is parameter.empty and parameter.kind < parameter.VAR_POSITIONAL
        for parameter in parameters
    )


def as_value(value: object, place: str) -> Fraction:
    """Read what a user's function returned. True counts as 1, so that its mean is a chance."""
    return as_number(int(value) if isinstance(value, (bool, np.bool_)) else value, place)
