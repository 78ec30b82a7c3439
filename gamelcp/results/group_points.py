"""The equilibria and rest points of a group game."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Budget, Stop
from gamelcp.dynamics.rest_points import Dynamics
from gamelcp.errors import counted, listing
from gamelcp.evolution.ess import Verdict
from gamelcp.games.mixes import Mix
from gamelcp.groups.form import GroupForm
from gamelcp.groups.rest_points import Judged, dynamics_at, rest_points
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table, mixture
from gamelcp.results.multiplayer import radius_notes
from gamelcp.results.rows import VERDICT_COLUMNS, EquilibriumRow, share_columns

_HEADINGS = ["population", "payoff", "dynamics", "verdict"]
_NOUNS = {
    "rest points": ("rest point", "rest points"),
    "equilibria": ("symmetric equilibrium", "symmetric equilibria"),
    "ess": ("ESS", "ESS"),
}
# An irrational share is given to this many significant digits.
_DIGITS = 20


@dataclass(frozen=True, repr=False)
class GroupPoint(Report):
    """A population's mix. A true rest point lies within `radius` of `x`, and 0 means exactly.

    >>> (found,) = gl.catalog.volunteers_dilemma(3, cost="1/4").ess()
    >>> found.shares["Volunteer"], found.radius, found.verdict
    (Fraction(1, 2), Fraction(0, 1), <Verdict.ESS: 'ess'>)
    """

    form: GroupForm = field(compare=False)
    _judged: Judged = field(hash=False)

    @cached_property
    def profile(self) -> tuple[Mix]:
        mix, error, _ = self._judged.root
        if not error:
            return (mix,)
        least = min(filter(None, mix.shares))
        decimals = _DIGITS + len(str(least.denominator // least.numerator))
        shares = [round(own, decimals) for own in mix.shares]
        shares[shares.index(max(shares))] += 1 - sum(shares)
        return (Mix.of(shares),)

    @property
    def x(self) -> Vector:
        """The shares."""
        return self.profile[0].shares

    @property
    def shares(self) -> dict[Hashable, Fraction]:
        """The shares by label."""
        return dict(zip(self.form.labels[0], self.x, strict=True))

    @property
    def support(self) -> Labels:
        """The labels that are played."""
        return tuple(label for label, share in self.shares.items() if share)

    @property
    def radius(self) -> Fraction:
        return Fraction(len(self.x) * bool(self._judged.root.error), 10**_DIGITS)

    @property
    def payoff(self) -> Fraction:
        """What the population earns at `x`."""
        return self.form.payoff(0, self.profile)

    @property
    def verdict(self) -> Verdict | None:
        """None if it is undecided, which takes three or more best replies."""
        return self._judged.verdict

    @property
    def is_ess(self) -> bool:
        """Whether it is proved to be one."""
        return bool(self.verdict and self.verdict.is_ess)

    @cached_property
    def dynamics(self) -> Dynamics:
        """What the linearised replicator flow does nearby."""
        return dynamics_at(self.form, self._judged)

    def to_row(self) -> EquilibriumRow:
        return EquilibriumRow((self.x,), (self.payoff,), self.verdict)

    def printed_cells(self) -> list[Any]:
        return [
            mixture(self.form.labels[0], self.x),
            self.payoff,
            self.dynamics.value,
            str(self.verdict or "undecided"),
        ]

    def to_table(self) -> Table:
        return Table(_HEADINGS, [self.printed_cells()], notes=radius_notes([self.radius]))


@dataclass(frozen=True, repr=False, eq=False)
class GroupPoints(SearchResult, Listing[GroupPoint]):
    """Fewest strategies first. `unsettled` has the supports that may hold more, as continua do.

    >>> len(gl.catalog.threshold_public_goods(6, threshold=3).equilibria())
    3
    """

    _game: GroupForm
    _points: tuple[GroupPoint, ...]
    _kind: str
    stopped: Stop | None
    unsettled: tuple[Labels, ...]

    @property
    def _items(self) -> tuple[GroupPoint, ...]:
        return self._points

    @property
    def component_numbers(self) -> list[int]:
        return list(range(len(self)))

    def to_data(self) -> Table:
        rows = (
            [*p.x, p.payoff, p.radius, p.dynamics.value, p.verdict and p.verdict.value, p.is_ess]
            for p in self
        )
        shares = share_columns(self._game.labels, ["radius", "dynamics"])
        return Table([*shares, "payoff", "radius", "dynamics", *VERDICT_COLUMNS], rows)

    def to_table(self) -> Table:
        found = counted(len(self), *_NOUNS[self._kind])
        title = incomplete_title(self.stopped, found) if self.stopped else f"Exactly {found}"
        names = ["+".join(map(str, own)) for own in self.unsettled]
        notes = [
            *[f"Not settled: {listing(names)}."] * bool(names),
            *radius_notes(p.radius for p in self),
        ]
        rows = ([at + 1, *point.printed_cells()] for at, point in enumerate(self))
        return Table(["#", *_HEADINGS], rows, title, [*notes, *self._game.origin.notes()])


def points_of(game: GroupForm, kind: str, budget: Budget) -> GroupPoints:
    points: list[GroupPoint] = []
    unsettled: list[tuple[int, ...]] = []
    with budget.guard():
        for found in rest_points(game, kind != "rest points", unsettled, budget):
            points.append(GroupPoint(game, found))
            budget.found += 1
    if kind == "ess":
        # An edge on which both strategies always tie holds no ESS.
        unsettled = [own for own in unsettled if len(own) > 2]
        unsettled += [own.profile[0].support for own in points if own.verdict is None]
        points = [own for own in points if own.is_ess]
    names = tuple(tuple(game.labels[0][at] for at in own) for own in dict.fromkeys(unsettled))
    return GroupPoints(
        game, tuple(points), kind, budget.stopped or (Stop.UNSETTLED if names else None), names
    )
