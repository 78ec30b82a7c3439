"""An equilibrium of one population is a single mix, with a verdict on its stability."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from gamelcp.arithmetic.numbers import Vector
from gamelcp.evolution.ess import Verdict
from gamelcp.results.base_set import BaseEquilibriumSet
from gamelcp.results.rows import EquilibriumRow
from gamelcp.results.stability import Stability
from gamelcp.results.strategic import StrategicEquilibrium


class PopulationEquilibrium(StrategicEquilibrium):
    """What the equilibria of symmetric games and of group games share."""

    @property
    def x(self) -> Vector:
        """The population's shares."""
        return self.profile[0].shares

    @property
    def shares(self) -> dict[Hashable, Fraction]:
        """The shares by label."""
        return self._by_label(0)

    @property
    def payoff(self) -> Fraction:
        """What the population earns against itself."""
        return self.payoffs[0]

    @property
    @abstractmethod
    def verdict(self) -> Verdict | None:
        """How it stands up to rare mutants, or None if that is undecided."""

    @property
    def is_nash(self) -> bool | None:
        """This is true of an equilibrium. A rest point may be none, or may be undecided."""
        return True

    @property
    def is_ess(self) -> bool:
        """This is true if it is proved to be evolutionarily stable."""
        return self.verdict is not None and self.verdict.is_ess

    @cached_property
    def stability(self) -> Stability:
        """The verdict, with a mutant that shows it and the reason in words."""
        return self._stability()

    @abstractmethod
    def _stability(self) -> Stability: ...

    def _draws(self, parameters: int) -> list[dict[Hashable, Fraction]]:
        """A function may take the labels of one member, of a few, or of all who meet."""
        size = self.form.meeting_size
        members = parameters if 1 <= parameters <= size else size
        return [self.played(0)] * members

    def to_row(self) -> EquilibriumRow:
        return EquilibriumRow((self.x,), self.payoffs, self.verdict)


Member = TypeVar("Member", bound=PopulationEquilibrium, covariant=True)


class PopulationSet(BaseEquilibriumSet[Member]):
    """What the lists of symmetric games and of group games share."""

    def _long_columns(self) -> list[Hashable]:
        return ["strategy", "share"]

    def _long_rows(self, position: int) -> Iterable[Sequence[object]]:
        return self[position].shares.items()

    def _nouns(self) -> tuple[str, str]:
        if self.only == "ess":
            return "ESS", "ESS"
        adjectives = f"{self.only} symmetric".lstrip()
        return f"{adjectives} equilibrium", f"{adjectives} equilibria"
