"""These are the equilibria and the rest points of a group game.

In a group game, members of one population meet in groups, so payoffs are polynomials in the
strategies' shares. A rest point is a mix at which all the strategies in use earn the same. It may
be irrational. If one volunteer in three is enough and volunteering costs half the benefit, the
share that ignores is sqrt(1/2). Such a point is shown in short decimals, with a `radius` that
bounds their error.

The solver's point is a `Judged`: a `root`, which is a mix with a bound on its `error`, and the
verdict there. A verdict says how a population stands up to rare mutants: "strict" or "ess" if it
repels them all, "neutral" if some can drift in, "invadable" if it is an equilibrium that some
invade, and "not_nash" if it is no equilibrium. A sink is a rest point that attracts all nearby
mixes. A game's `form` is its plain data, as the solvers take it: players, labels and payoffs.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from gamelcp.arithmetic.numbers import ZERO
from gamelcp.budget import Budget
from gamelcp.dynamics.rest_points import Dynamics
from gamelcp.evolution.ess import Verdict
from gamelcp.games.form import StrategicForm
from gamelcp.games.mixes import Mix
from gamelcp.games.regret import payoff_error
from gamelcp.groups.form import GroupForm
from gamelcp.groups.rest_points import Judged, dynamics_at, judged
from gamelcp.groups.stability import outcome_at
from gamelcp.labelled.labels import Labels
from gamelcp.polynomial.roots import Root
from gamelcp.reporting.table import Table
from gamelcp.results.base_equilibrium import radius_notes
from gamelcp.results.group_stability import GroupStability
from gamelcp.results.polynomial_sets import PolynomialSet, RootEquilibrium
from gamelcp.results.populations import PopulationEquilibrium, PopulationSet
from gamelcp.results.rows import VERDICT_COLUMNS, share_columns
from gamelcp.results.stability import Stability
from gamelcp.results.strategic import mixes_in_words

# An irrational share is given to this many significant digits.
_DIGITS = 20


@dataclass(frozen=True, repr=False)
class GroupPoint(PopulationEquilibrium, RootEquilibrium):
    """A population's mix. A true rest point lies within `radius` of `x`, and 0 means exactly.

    >>> (found,) = gl.catalog.volunteers_dilemma(3, cost="1/4").ess()
    >>> found.shares["Volunteer"], found.radius, found.verdict
    (Fraction(1, 2), Fraction(0, 1), <Verdict.ESS: 'ess'>)
    """

    form: GroupForm = field(compare=False)
    _judged: Judged = field(compare=False)

    @classmethod
    def of(cls, game: GroupForm, point: Judged) -> "GroupPoint":
        """Present a solver's point. An irrational one is rounded to short decimals."""
        mix = point.root.mix
        if not point.root.error:
            return cls(game, (mix,), point)
        # Rounding moves each share by less than a tenth of 10^-_DIGITS, and the largest takes up
        # all those changes. So this radius covers them, with room for the root's own tiny error.
        radius = Fraction(len(mix.weights), 10**_DIGITS)
        return cls(game, (_rounded(mix),), point, radius=radius)

    @property
    def root(self) -> Root:
        return self._judged.root

    @property
    def verdict(self) -> Verdict | None:
        """How it stands up to rare mutants. With three or more best replies, this can be None."""
        return self._judged.verdict

    @property
    def is_nash(self) -> bool | None:
        return self._judged.is_nash

    @property
    def tied_strategies(self) -> list[int]:
        """The positions of the strategies that are proved to earn just what the residents do."""
        return sorted(self._judged.best_replies)

    @cached_property
    def dynamics(self) -> Dynamics:
        """What the linearised replicator flow does nearby."""
        return dynamics_at(self.form, self._judged)

    @property
    def is_sink(self) -> bool:
        return self.is_ess or self.dynamics == Dynamics.SINK

    def _stability(self) -> Stability:
        outcome = outcome_at(self.form, self._judged, Budget())
        return GroupStability(self.form, self.profile[0], outcome)

    @classmethod
    def row_columns(cls, game: StrategicForm) -> list[Hashable]:
        return [*super().row_columns(game), "radius"]

    def row_cells(self) -> list[object]:
        return [*super().row_cells(), self.radius]

    @classmethod
    def printed_headings(cls, game: StrategicForm) -> list[str]:
        return ["population", "payoff", "dynamics", "verdict"]

    def printed_rows(self) -> list[list[object]]:
        (mix,) = mixes_in_words(self.form, self.profile)
        # A payoff that rounding alone could explain is printed as 0, and not as 1e-20.
        error = payoff_error(self.form, self.profile, self.radius or ZERO)
        payoff = ZERO if abs(self.payoff) <= error else self.payoff
        return [[mix, payoff, self.dynamics.value, str(self.verdict or "undecided")]]

    def to_table(self) -> Table:
        notes = [*radius_notes([self.radius]), *self.form.origin.notes()]
        return Table(self.printed_headings(self.form), self.printed_rows(), notes=notes)


def _rounded(mix: Mix) -> Mix:
    """Round the shares so that even the least keeps its digits, and they still sum to 1."""
    least = min(share for share in mix.shares if share)
    # The number of digits in 1 / least is enough to cover the least share's leading zeros.
    decimals = _DIGITS + len(str(least.denominator // least.numerator))
    shares = [round(share, decimals) for share in mix.shares]
    shares[shares.index(max(shares))] += 1 - sum(shares)
    return Mix.of(shares)


class GroupPoints(PolynomialSet[GroupPoint], PopulationSet[GroupPoint]):
    """The equilibria, the ESS or the rest points of a `GroupGame`, fewest strategies first.

    >>> len(gl.catalog.threshold_public_goods(6, threshold=3).equilibria())
    3
    """

    form: GroupForm
    item_type = GroupPoint
    _other_columns = ("radius", "dynamics")

    @staticmethod
    def point_of(game: GroupForm, root: Root, budget: Budget) -> Judged:
        return judged(game, root, budget)

    def _equilibrium_at(self, point: Judged) -> GroupPoint:
        return GroupPoint.of(self.form, point)

    @property
    def unsettled(self) -> tuple[Labels, ...]:
        """The labels of each support that may hold more."""
        return tuple(self.form.labels_of(support)[0] for support in self.found.unsettled)

    @property
    def continua(self) -> tuple[tuple[int, ...], ...]:
        """Each continuum that is convex, as the positions of its corners."""
        pairs = zip(self.regions, self._continua.corners, strict=False)
        return tuple(sorted(tuple(corners) for region, corners in pairs if region.is_polytope))

    def to_data(self, refinements: bool = False) -> Table:
        """There is a last column for the components only if some are more than a point."""
        extra = self.extra_columns(refinements)
        if self._prints_components and self.is_infinite:
            extra = {**extra, "component": list(self.known_components)}
        rows = (
            [
                *point.x,
                point.payoff,
                point.radius,
                point.dynamics.value,
                point.verdict.value if point.verdict else None,
                point.is_ess,
                *(cells[position] for cells in extra.values()),
            ]
            for position, point in enumerate(self)
        )
        shares = share_columns(self.form.labels, self._other_columns)
        return Table([*shares, "payoff", "radius", "dynamics", *VERDICT_COLUMNS, *extra], rows)
