"""Symmetric equilibria, each with its verdict."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from gamelcp.bimatrix.contest import Profile
from gamelcp.bimatrix.sets import EquilibriumSet
from gamelcp.budget import Budget
from gamelcp.errors import counted
from gamelcp.evolution.judging import Judgement, judge
from gamelcp.evolution.population import Population
from gamelcp.evolution.stability import Stability
from gamelcp.reporting.table import Table

CONTINUUM = (
    "A corner's verdict does not speak for its continuum: see screen(). No point of one is an ESS."
)


@dataclass(frozen=True, repr=False, eq=False)
class SymmetricEquilibrium(Profile):
    """A mix that is a best reply to itself.

    >>> mix = SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"]).equilibrium()
    >>> mix.shares["Hawk"], mix.payoff, mix.stability.is_ess
    (Fraction(1, 2), Fraction(1, 2), True)
    """

    _game: Population
    _judgement: Judgement | None = field(default=None)

    @property
    def payoff(self) -> Fraction:
        return self._values[0]

    @property
    def shares(self) -> dict[Hashable, Fraction]:
        """The shares by label."""
        return self._by_label(0)

    @cached_property
    def stability(self) -> Stability:
        judgement = self._judgement or judge(self._game.A, self._mixes[0], Budget())
        return Stability(self._game, self._mixes[0], judgement)

    def _cells(self) -> list[Any]:
        found = self.stability
        return [self._in_words(0), self.payoff, found._verdict_in_words, found._invader_in_words]

    def _table(self) -> Table:
        title = "A symmetric equilibrium"
        return Table(self._game._headings, [self._cells()], title, self._game._input_notes)


class SymmetricSet(EquilibriumSet[SymmetricEquilibrium]):
    @property
    def _fact_names(self) -> list[str]:
        return ["payoff", "verdict", "is_ess"]

    def _facts(self, equilibrium: SymmetricEquilibrium) -> list[Any]:
        return [
            equilibrium.payoff,
            equilibrium.stability.verdict.value,
            equilibrium.stability.is_ess,
        ]

    def _title(self) -> str:
        stable = sum(equilibrium.stability.is_ess for equilibrium in self)
        return f"{super()._title()}; {stable or 'no'} ESS{'' if self.complete else ' among them'}"

    def _own_notes(self) -> Iterator[str]:
        if self.complete and self.is_infinite:
            yield CONTINUUM


class StableSet(SymmetricSet):
    """Only the ESS."""

    _exhaustive = False

    def _table(self, refinements: bool = False) -> Table:
        return super()._table(refinements).without("invader")

    def _title(self) -> str:
        found = counted(len(self), "ESS", "ESS")
        if self.stopped:
            return f"INCOMPLETE, {self.stopped.phrase}: {found} found so far"
        return f"Exactly {found}" if self else "No ESS"
