"""`GroupGame` is the model of one population whose members meet in groups.

A member's payoff depends on their own strategy, and on how many of the others play each. For
example, three people each earn 1 if anyone volunteers, and volunteering costs 1/4. If half
volunteer, one who ignores is let down with the chance 1/4. So both strategies earn 3/4, and that
mix is an equilibrium.

Expected payoffs are polynomials in the shares, so an equilibrium may be irrational, and is then
given rounded. A singular one, at which the equations' Jacobian has no inverse, may be left
unsettled, as a continuum is. A sink is a rest point that attracts nearby mixes, and a source repels
them.

`self.form` is the game's plain data, as the solvers take it. In it, `others` lists the possible
counts of the rest of a group, and `payoffs` has a row for each strategy and a column for each of
those. A `Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
A search for a list instead keeps what it has found, and marks it incomplete.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array, Vector
from gamelcp.behaviour.float_game import FloatGame
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.dynamics.fixation import Process
from gamelcp.dynamics.mutation_chain import Imitation
from gamelcp.errors import InputError
from gamelcp.games.form import Kept
from gamelcp.games.given_mixes import given_numbers
from gamelcp.games.mixes import Mix
from gamelcp.groups import building, finite_population, listing
from gamelcp.groups.building import ColumnsLike
from gamelcp.groups.float_game import GroupFloats
from gamelcp.groups.form import GroupForm
from gamelcp.groups.rest_points import rest_points
from gamelcp.groups.stability import GroupTest
from gamelcp.hints import LabelsLike, NumberLike, SupportsArray
from gamelcp.labelled import long
from gamelcp.models.behaviour_models import BehaviourModels
from gamelcp.models.population import Judge, Population, Resident
from gamelcp.reporting.table import Table
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.group_points import GroupPoint, GroupPoints
from gamelcp.results.group_stability import GroupStability
from gamelcp.results.group_tables import group_frame, payoff_table

if TYPE_CHECKING:
    import pandas as pd


class GroupGame(Population[GroupForm], BehaviourModels[GroupForm], kind="group"):
    """One population that meets in groups, drawn at random.

    Build it with `from_function` or `from_frame`.

    >>> gl.catalog.volunteers_dilemma(3, cost="1/4").equilibria()
    Exactly 1 symmetric equilibrium
    #  population                   payoff  dynamics  verdict
    -  ---------------------------  ------  --------  -------
    1  Volunteer: 1/2, Ignore: 1/2  3/4     sink      ess
    """

    # Any further arguments are accepted, so that a call like that of `Game` gets the advice below.
    def __init__(self, form: GroupForm, *_: object, **__: object) -> None:
        if not isinstance(form, GroupForm):
            raise InputError(
                "build a group game with GroupGame.from_function(f, strategies, size). For a "
                "matrix of payoffs in pairs, use SymmetricGame"
            )
        super().__init__(form)

    @classmethod
    def from_function(
        cls,
        f: Callable[[Any, dict[Any, int]], NumberLike],
        strategies: LabelsLike,
        size: int,
        *,
        floats: str = "snap",
    ) -> "GroupGame":
        """Build a group game from a formula for its payoffs.

        Args:
            f: Takes one's own strategy, and a dict of how many of the others play each.
            strategies: The labels.
            size: How many are in a group, oneself included.
            floats: How a float is read, as in `Game`.

        Returns:
            The game.

        >>> crowded = lambda own, others: -others[own]
        >>> gl.GroupGame.from_function(crowded, ["Bar", "Home"], size=100).ess()[0].x
        (Fraction(1, 2), Fraction(1, 2))
        """
        return cls(building.from_function(f, strategies, size, floats))

    @classmethod
    def from_frame(
        cls,
        df: SupportsArray,
        *,
        counts: ColumnsLike | None = None,
        payoffs: ColumnsLike | None = None,
        others: ColumnsLike | None = None,
        agg: long.Aggregate = None,
        floats: str = "snap",
    ) -> "GroupGame":
        """Build a group game from a table with a line for each group.

        Args:
            df: The DataFrame. It needs every make-up of a group.
            counts: For each strategy, the column that says how many in the group play it. By
                default these are the columns called like "Hawk_count", as from `to_frame`.
            payoffs: For each strategy, the column of what each of those earns. It is blank where
                nobody plays it. By default these are the columns called like "Hawk_payoff".
            others: Give this in place of `counts` if the table counts only the other members.
            agg, floats: As in `Game.from_frame`.

        Returns:
            The game, whose size is the sum of a line's counts.

        >>> import pandas as pd
        >>> groups = pd.DataFrame(
        ...     {"c": [0, 1, 2], "d": [2, 1, 0], "to_c": [None, 0, 3], "to_d": [1, 5, None]}
        ... )
        >>> counts, payoffs = {"C": "c", "D": "d"}, {"C": "to_c", "D": "to_d"}
        >>> gl.GroupGame.from_frame(groups, counts=counts, payoffs=payoffs).payoff("D", "C")
        Fraction(5, 1)
        """
        return cls(building.from_frame(df, counts, payoffs, others, agg, floats))

    @property
    def size(self) -> int:
        """How many are in a group."""
        return self.form.size

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """Return a table with a line for each make-up of a group, as `from_frame` takes.

        Args:
            exact: Keep payoffs as fractions. By default they are floats.

        >>> gl.catalog.volunteers_dilemma(2).to_frame()
           Volunteer_count  Ignore_count  Volunteer_payoff  Ignore_payoff
        0                0             2               NaN            0.0
        1                1             1               0.8            1.0
        2                2             0               0.8            NaN
        """
        return group_frame(self.form, exact)

    def equilibrium(self, *, time_limit: float | None = None) -> GroupPoint:
        """Find one symmetric equilibrium, with as few strategies as can be.

        >>> gl.catalog.threshold_public_goods().equilibrium().shares["Defect"]
        Fraction(1, 1)
        """
        with all_or_nothing(time_limit, None) as budget:
            equilibria = rest_points(self.form, only_nash=True, unsettled=[], budget=budget)
            first = next(equilibria, None)
        if first is None:
            raise InputError(
                "every equilibrium is singular or in a continuum: see equilibria().unsettled"
            )
        return GroupPoint.of(self.form, first)

    def equilibria(
        self, *, time_limit: float | None = None, progress: bool | None = None
    ) -> GroupPoints:
        """List every symmetric equilibrium, with the verdict on its stability.

        Args:
            time_limit, progress: As in `Game.equilibria`.

        Returns:
            `GroupPoints`, which is not `complete` if there is a continuum or a singular point.

        Reference:
            Broom, Cannings and Vickers, Multi-player matrix games, 1997.

        >>> [str(e.verdict) for e in gl.catalog.threshold_public_goods().equilibria()]
        ['strict', 'invadable', 'ess']
        """
        return self._equilibria(Budget(time_limit, progress))

    def pure_equilibria(self, *, time_limit: float | None = None) -> GroupPoints:
        """List the strategies that are best replies in a group where all the others play them.

        >>> [e.support for e in gl.catalog.threshold_public_goods().pure_equilibria()]
        [('Defect',)]
        """
        found = listing.list_pure_equilibria(self.form, Budget(time_limit, None))
        return GroupPoints(self.form, found, only="pure")

    def ess(self, *, time_limit: float | None = None, progress: bool | None = None) -> GroupPoints:
        """List every mix that earns more against each mix near it than that one does.

        >>> len(gl.catalog.volunteers_dilemma(100).ess())
        1
        """
        found = listing.list_ess(self.form, Budget(time_limit, progress))
        return GroupPoints(self.form, found, only="ess")

    def rest_points(
        self, *, time_limit: float | None = None, progress: bool | None = None
    ) -> GroupPoints:
        """List the rest points of the replicator dynamics, with their local stability.

        >>> [str(point.dynamics) for point in gl.catalog.volunteers_dilemma().rest_points()]
        ['source', 'source', 'sink']
        """
        found = listing.list_rest_points(self.form, Budget(time_limit, progress))
        return GroupPoints(self.form, found, only="rest")

    def to_table(self) -> Table:
        """Return what is printed, before it is put into any format.

        >>> gl.catalog.volunteers_dilemma(3).to_table().title
        'A game in groups of 3: what each strategy earns, by the counts of the others'
        """
        return payoff_table(self.form)

    def _equilibria(self, budget: Budget) -> GroupPoints:
        return GroupPoints(self.form, listing.list_rest_points(self.form, budget, only_nash=True))

    def _judge(self, budget: Budget) -> Judge:
        test = GroupTest(self.form, budget)
        return lambda mix, is_rescaled: GroupStability(self.form, mix, test(mix), is_rescaled)

    def _payoff_against(self, own: Mix, others: Resident) -> Fraction:
        earned = self._earnings_among(others, "mixes[1]")
        if earned is None:
            return super()._payoff_against(own, others)
        return Fraction(dot(earned, own.shares))

    def _best_replies(self, against: Resident) -> list[int]:
        if isinstance(against, GroupPoint) and self._is_proved_here(against):
            return against.tied_strategies  # Rounding an irrational point would break its ties.
        earned = self._earnings_among(against, "against")
        if earned is None:
            return super()._best_replies(against)
        best = max(earned)
        return [strategy for strategy, payoff in enumerate(earned) if payoff == best]

    def _earnings_among(self, others: Resident, name: str) -> Vector | None:
        """Return each strategy's payoff if `others` counts the rest of a group, or else None.

        Shares sum to 1, and counts to one less than the size. In pairs they mean the same.
        """
        if isinstance(others, BaseEquilibrium):
            return None
        counts = given_numbers(others, self.strategies, name)
        # Counts are whole, are not negative, and sum to more than 1. Anything else is read as
        # shares.
        if sum(counts) <= 1 or any(count.denominator != 1 or count < 0 for count in counts):
            return None
        if sum(counts) != self.size - 1:
            raise InputError(
                f"{name} counts {sum(counts)} others, but a group of {self.size:,} has "
                f"{self.size - 1:,}: leave oneself out, or give shares that sum to 1"
            )
        return self.form.payoffs.T[self.form.others.index(tuple(map(int, counts)))]

    def _among(self, kept: Kept) -> Self:
        return type(self)(self.form.restricted(kept[0]))

    def _in_floats(self, budget: Budget) -> FloatGame:
        return GroupFloats(self.form, budget)

    def _log_fixation(self, process: Process, budget: Budget) -> WideLogs:
        return finite_population.log_fixation(self.form, process, budget)

    def _imitation(self, process: Process, budget: Budget, states: Array) -> Imitation:
        return finite_population.imitation(self.form, process, budget, states)
