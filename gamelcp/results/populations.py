"""An equilibrium of one population is a single mix, with a verdict on its stability.

A verdict says how a population stands up to rare mutants: "strict" or "ess" if it repels them all,
"neutral" if some can drift in, "invadable" if it is an equilibrium that some invade, and "not_nash"
if it is no equilibrium.

In Hawk-Dove, for example, `x` is (1/2, 1/2), `shares` is the same by label, and the verdict is
"ess". A population counts as a game's only player, so its mix and its payoff are at position 0.
Members meet in pairs in a symmetric game, and in larger groups in a group game.
"""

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
        return self._shares(0)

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
        """This is True here. A subclass for rest points may give False, or None if undecided."""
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
        """Return the chances of each label that `expect` passes to a function of so many moves.

        Members are drawn independently from the same mix. The function may take the label of one,
        of a few, or of all who meet. A count of 0 means that it takes any number, so it gets all.
        """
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
