"""`GroupGame` is the model of one population whose members meet in groups.

A member's payoff depends on their own strategy, and on how many of the others play each. For
example, three people each earn 1 if anyone volunteers, and volunteering costs 1/4. If half
volunteer, one who ignores is let down with the chance 1/4. So both strategies earn 3/4, and that
mix is an equilibrium.

Expected payoffs are polynomials in the shares, so an equilibrium may be irrational, and is then
given rounded. The questions that several roles answer too are in `alike_players.py`.

`self.form` is the game's plain data, as the solvers take it. In it, `others` lists the possible
counts of the rest of a group, and `payoffs` has a row for each strategy and a column for each of
those. A `Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
A search for a list instead keeps what it has found, and marks it incomplete.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array, Vector
from gamelcp.budget import Budget
from gamelcp.dynamics.fixation import Process
from gamelcp.dynamics.mutation_chain import Imitation
from gamelcp.errors import InputError
from gamelcp.games.found import Found
from gamelcp.games.given_mixes import given_numbers
from gamelcp.games.mixes import Mix
from gamelcp.groups import building, count_tables, finite_population, listing
from gamelcp.groups.count_tables import ColumnsLike
from gamelcp.groups.form import GroupForm, RoleForm
from gamelcp.groups.stability import NearbyEquilibria, group_test
from gamelcp.hints import LabelsLike, NumberLike, SupportsArray
from gamelcp.labelled import long
from gamelcp.models.alike_players import AlikePlayers
from gamelcp.models.population import Judge, Population, Resident
from gamelcp.parallel import checked_jobs
from gamelcp.polynomial.assembly import list_roots
from gamelcp.polynomial.roots import Root
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.group_points import GroupPoint, GroupPoints
from gamelcp.results.group_stability import GroupStability
from gamelcp.results.orbit_sets import GroupOrbits
from gamelcp.results.screening import Continuum


class GroupGame(
    AlikePlayers[GroupForm, GroupPoint, GroupPoints], Population[GroupForm], kind="group"
):
    """One population that meets in groups, drawn at random.

    Build it with `from_function` or `from_frame`.

    >>> gl.catalog.volunteers_dilemma(3, cost="1/4").equilibria()
    Exactly 1 symmetric equilibrium
    #  population                   payoff  dynamics  verdict
    -  ---------------------------  ------  --------  -------
    1  Volunteer: 1/2, Ignore: 1/2  3/4     sink      ess
    """

    _list_type = GroupPoints

    # Any further arguments are accepted, so that a call like that of `Game` gets the advice below.
    def __init__(self, form: RoleForm, *_: object, **__: object) -> None:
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
        return cls(building.group_from_function(f, strategies, size, floats))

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
        return cls(
            count_tables.from_frame(df, counts, payoffs, others, agg, floats, has_roles=False)
        )

    @property
    def size(self) -> int:
        """How many are in a group."""
        return self.form.size

    def ess(
        self,
        *,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> GroupPoints:
        """List every mix that earns more against each mix near it than that one does.

        Args:
            up_to_symmetry, time_limit, n_jobs, progress: As in `Game.equilibria`.

        >>> len(gl.catalog.volunteers_dilemma(100).ess())
        1
        """
        self.form.require_exact_size()
        checked_jobs(n_jobs)
        found = listing.list_ess(self.form, Budget(time_limit, progress), bool(up_to_symmetry))
        return (GroupOrbits if found.orbits else GroupPoints)(self.form, found, only="ess")

    def _listed(self, found: Found[Root], only: str, budget: Budget) -> GroupPoints:
        list_type = GroupOrbits if found.orbits else GroupPoints
        return list_type(self.form, listing.with_verdicts(self.form, found, budget), only)

    def _equilibria(self, budget: Budget) -> GroupPoints:
        self.form.require_exact_size()
        return self._listed(list_roots(self.form, budget), "", budget)

    def _continua(self, equilibria: GroupPoints, budget: Budget) -> Iterator[Continuum]:
        """Yield each convex set of equilibria, with the verdicts at its corners and its centre."""
        judge = self._judge(budget)
        for positions in equilibria.continua:
            corners = [equilibria[position] for position in positions]
            centre = Mix.of(np.array([corner.x for corner in corners]).sum(axis=0))
            verdicts = tuple(corner.stability for corner in corners)
            yield Continuum(verdicts, judge(centre, False), is_uniform=False)

    def _judge(self, budget: Budget) -> Judge:
        nearby = NearbyEquilibria(self.form)
        return lambda mix, is_rescaled: GroupStability(
            self.form, mix, group_test(self.form, mix, budget), is_rescaled, nearby
        )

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

    def _log_fixation(self, process: Process, budget: Budget) -> WideLogs:
        return finite_population.log_fixation(self.form, process, budget)

    def _imitation(self, process: Process, budget: Budget, states: Array) -> Imitation:
        return finite_population.imitation(self.form, process, budget, states)

    def _make_ups(self, process: Process) -> Array:
        finite_population.require_room(self.form, process)
        return self.form.counts
