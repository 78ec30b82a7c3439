"""The `GroupGame` model."""

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.dynamics.fixation import Process
from gamelcp.dynamics.mutation_chain import Imitation
from gamelcp.errors import InputError, quoted, require_integer
from gamelcp.games.given_mixes import as_mix
from gamelcp.groups import finite_population
from gamelcp.groups.form import GroupForm, compositions
from gamelcp.groups.rest_points import rest_points
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.origin import NamedMatrix, Origin
from gamelcp.models.basins import Basins
from gamelcp.models.finite_population import FinitePopulation
from gamelcp.models.model import Model
from gamelcp.reporting.table import Table
from gamelcp.results.dynamics import orbit_frame
from gamelcp.results.group_points import GroupPoint, GroupPoints, points_of
from gamelcp.results.questions import Check

if TYPE_CHECKING:
    import pandas as pd


class GroupGame(Model[GroupForm], FinitePopulation, Basins):
    """One population that meets in groups, drawn at random. Build it with `from_function`.

    >>> gl.catalog.volunteers_dilemma(3, cost="1/4").equilibria()
    Exactly 1 symmetric equilibrium
    #  population                   payoff  dynamics  verdict
    -  ---------------------------  ------  --------  -------
    1  Volunteer: 1/2, Ignore: 1/2  3/4     sink      ess
    """

    def __init__(self, form: GroupForm, *_: Any, **__: Any) -> None:
        if not isinstance(form, GroupForm):
            raise InputError(
                "build a group game with GroupGame.from_function(f, strategies, size). For a "
                "matrix of payoffs in pairs, use SymmetricGame"
            )
        super().__init__(form)

    @classmethod
    def from_function(
        cls,
        f: Callable[[Any, dict[Hashable, int]], Any],
        strategies: Any,
        size: int,
        *,
        floats: str = "snap",
    ) -> "GroupGame":
        """A group game from a formula for its payoffs.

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
        labels, size = as_labels(strategies, "strategies"), require_integer("size", size, 2)
        if not callable(f) or not labels:
            raise InputError("a group game needs a function f(own, others), and some strategies")
        others = list(compositions(size - 1, len(labels)))
        cells = [
            [f(own, dict(zip(labels, counts, strict=True))) for counts in others] for own in labels
        ]
        table = as_matrix(
            cells,
            "the payoffs",
            floats,
            lambda i, j: (
                f"f({quoted(labels[i])}, {quoted(dict(zip(labels, others[j], strict=True)))})"
            ),
        )
        origin = Origin((NamedMatrix("payoffs", table, labels, others),))
        return cls(GroupForm(("population",), (labels,), size, table, origin=origin))

    @property
    def strategies(self) -> Labels:
        """The strategies' labels."""
        return self.form.labels[0]

    @property
    def size(self) -> int:
        """How many are in a group."""
        return self.form.size

    def equilibria(
        self, *, time_limit: float | None = None, progress: bool | None = None
    ) -> GroupPoints:
        """Every symmetric equilibrium, with the verdict on its stability.

        Args:
            time_limit, progress: As in `Game.equilibria`.

        Returns:
            `GroupPoints`, which is not `complete` if there is a continuum or a singular point.

        Reference:
            Broom, Cannings and Vickers, Multi-player matrix games, 1997.

        >>> [str(e.verdict) for e in gl.catalog.threshold_public_goods().equilibria()]
        ['strict', 'invadable', 'ess']
        """
        return points_of(self.form, "equilibria", Budget(time_limit, progress))

    def equilibrium(self, *, time_limit: float | None = None) -> GroupPoint:
        """One symmetric equilibrium, with as few strategies as can be.

        >>> gl.catalog.threshold_public_goods().equilibrium().shares["Defect"]
        Fraction(1, 1)
        """
        with all_or_nothing(time_limit, None) as budget:
            for found in rest_points(self.form, True, [], budget):
                return GroupPoint(self.form, found)
        raise InputError(
            "every equilibrium is singular or in a continuum: see equilibria().unsettled"
        )

    def ess(self, *, time_limit: float | None = None, progress: bool | None = None) -> GroupPoints:
        """Every mix that earns more against each mix near it than that one does.

        >>> len(gl.catalog.volunteers_dilemma(100).ess())
        1
        """
        return points_of(self.form, "ess", Budget(time_limit, progress))

    def rest_points(
        self, *, time_limit: float | None = None, progress: bool | None = None
    ) -> GroupPoints:
        """The rest points of the replicator dynamics, with their local stability.

        >>> [str(point.dynamics) for point in gl.catalog.volunteers_dilemma().rest_points()]
        ['source', 'source', 'sink']
        """
        return points_of(self.form, "rest points", Budget(time_limit, progress))

    def check(self, mix: Any) -> Check:
        """Whether a mix is a best reply to groups that are drawn from itself.

        >>> gl.catalog.volunteers_dilemma().check("Ignore").deviations
        ('Volunteer',)
        """
        return Check.of(self.form, [as_mix(mix, self.strategies, "mix")])

    def replicator(
        self, start: Any, times: Any, *, mutation: Any = 0, time_limit: float | None = None
    ) -> "pd.DataFrame":
        """The replicator dynamics, approximately, as in `SymmetricGame`.

        >>> game = gl.catalog.volunteers_dilemma(3, cost="1/4")
        >>> game.replicator([0.9, 0.1], [0, 99]).round(3).Volunteer.tolist()
        [0.9, 0.5]
        """
        with all_or_nothing(time_limit) as budget:
            return orbit_frame(
                self.form, [as_mix(start, self.strategies, "start")], times, mutation, budget
            )

    def _log_fixation(self, process: Process, budget: Budget) -> WideLogs:
        return finite_population.log_fixation(self.form, process, budget)

    def _imitation(self, process: Process, budget: Budget, states: Array) -> Imitation:
        return finite_population.imitation(self.form, process, budget, states)

    def to_table(self) -> Table:
        """What is printed, before it is put into any format.

        >>> gl.catalog.volunteers_dilemma(3).to_table().title
        'A game in groups of 3: what each strategy earns, by the counts of the others'
        """
        columns = [*(f"other {own}" for own in self.strategies), *self.strategies]
        rows = (
            [*counts, *earned]
            for counts, earned in zip(self.form.others, self.form.payoffs.T, strict=True)
        )
        title = (
            f"A game in groups of {self.size:,}: what each strategy earns, by the counts of the "
            "others"
        )
        return Table(columns, rows, title, self.form.origin.notes())
