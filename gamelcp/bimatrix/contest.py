"""What two-player and symmetric games, and their equilibria, have in common."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import Vector
from gamelcp.bimatrix.dominance import is_admissible
from gamelcp.bimatrix.formulation import block_lcp, mixes_in
from gamelcp.bimatrix.mixes import Mix, Payoffs, best_replies, earnings
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.labelled.labels import Labels
from gamelcp.lcp.problem import LCP
from gamelcp.reporting.report import Model, Report
from gamelcp.reporting.table import Phrase, mixture


class Contest(Model):
    """A game with two sides, or with one side that plays itself."""

    _kind: ClassVar[str]

    @property
    @abstractmethod
    def _payoffs(self) -> Payoffs: ...

    @property
    @abstractmethod
    def _labels(self) -> Sequence[Labels]: ...

    @property
    @abstractmethod
    def _headings(self) -> list[str]:
        """The columns in which its equilibria are printed."""

    @property
    def _shape(self) -> tuple[int, int]:
        return self._payoffs[0].shape

    def to_lcp(self) -> LCP:
        """Williams's block LCP, with z = (x, y, u, v), or (x, u) for a symmetric game.

        >>> SymmetricGame([[-1, 2], [0, 1]]).to_lcp().M
        [[4, 1, -1], [3, 2, -1], [1, 1, 0]]
        """
        data = block_lcp(self._payoffs)
        return LCP(data.M, data.q_row)

    def _mixes_in_solution(self, z: Any) -> tuple[Mix, ...]:
        data = block_lcp(self._payoffs)
        vector = as_vector(z, "z", data.order)
        if not data.is_solution(vector, data.slacks(vector)):
            raise InputError("z is not a solution of this game's LCP")
        return tuple(mixes_in(vector, self._payoffs))

    @cached_property
    def _admissible(self) -> dict[tuple[int, tuple[int, ...]], bool]:
        return {}

    def _is_admissible(self, side: int, mix: Mix) -> bool:
        key = side, mix.support
        if key not in self._admissible:
            self._admissible[key] = is_admissible(
                self._payoffs[side].scaled[0], mix.support, Budget()
            )
        return self._admissible[key]


@dataclass(frozen=True, repr=False)
class Profile(Report):
    """An equilibrium: one mix for each side."""

    _game: Contest = field(compare=False)
    _mixes: tuple[Mix, ...]

    @property
    def x(self) -> Vector:
        """The row player's mix, or the population's."""
        return self._mixes[0].shares

    @property
    def is_pure(self) -> bool:
        return all(len(mix.support) == 1 for mix in self._mixes)

    @property
    def is_strict(self) -> bool:
        """Whether every deviation loses."""
        return self.is_pure and self._plays_every_best_reply

    @property
    def is_perfect(self) -> bool:
        """Trembling-hand perfect: with two players, no one's mix is weakly dominated.

        This is about this point alone, and says nothing of the rest of its component.
        """
        return all(self._game._is_admissible(side, mix) for side, mix in enumerate(self._mixes))

    @property
    def _plays_every_best_reply(self) -> bool:
        sides = zip(self._game._payoffs, self._mixes, reversed(self._mixes), strict=True)
        return all(
            len(best_replies(table, other)) == len(own.support) for table, own, other in sides
        )

    @cached_property
    def _values(self) -> tuple[Fraction, ...]:
        sides = zip(self._game._payoffs, self._mixes, reversed(self._mixes), strict=True)
        return tuple(earnings(table, other, own.support[:1])[0] for table, own, other in sides)

    @abstractmethod
    def _cells(self) -> list[Any]:
        """Its row of a printed table."""

    def _by_label(self, side: int) -> dict[Hashable, Fraction]:
        return dict(zip(self._game._labels[side], self._mixes[side].shares, strict=True))

    def _in_words(self, side: int) -> Phrase:
        return mixture(self._game._labels[side], self._mixes[side].shares)
