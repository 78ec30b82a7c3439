"""Equilibria of two-player games."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

from gamelcp.arithmetic.numbers import Vector, readable_text
from gamelcp.bimatrix.contest import Profile
from gamelcp.bimatrix.payoffs import Bimatrix
from gamelcp.bimatrix.sets import EquilibriumSet
from gamelcp.errors import InputError
from gamelcp.reporting.table import Table, tuple_of


@dataclass(frozen=True, repr=False, eq=False)
class Equilibrium(Profile):
    """A Nash equilibrium of a `Game`. It unpacks as `x, y`.

    >>> x, y = Game.zero_sum([[2, -1], [-1, 1]]).equilibrium()
    >>> x
    (Fraction(2, 5), Fraction(3, 5))
    """

    _game: Bimatrix

    @property
    def y(self) -> Vector:
        """The column player's mix."""
        return self._mixes[1].shares

    @property
    def payoffs(self) -> tuple[Fraction, Fraction]:
        return self._values[0], self._values[1]

    @property
    def row(self) -> dict[Hashable, Fraction]:
        """The row player's probabilities, by label."""
        return self._by_label(0)

    @property
    def col(self) -> dict[Hashable, Fraction]:
        """The column player's probabilities, by label."""
        return self._by_label(1)

    def risk_dominates(self, other: "Equilibrium") -> bool:
        """Whether the product of the losses from deviating to `other` exceeds that from it.

        This is Harsanyi and Selten's test on the 2x2 game of two pure equilibria.

        >>> stag, hare, _ = Game([[4, 0], [3, 3]], [[4, 3], [0, 3]]).equilibria()
        >>> hare.risk_dominates(stag)
        True
        """
        if not (isinstance(other, Equilibrium) and self.is_pure and other.is_pure):
            raise InputError("risk dominance compares two pure equilibria")
        return self._deviation_losses(other) > other._deviation_losses(self)

    def _deviation_losses(self, other: "Equilibrium") -> Fraction:
        own, theirs = ([mix.support[0] for mix in e._mixes] for e in (self, other))
        sides = zip(self._game._payoffs, own, theirs, reversed(own), strict=True)
        return Fraction(prod(table[i][j] - table[k][j] for table, i, k, j in sides))

    def __iter__(self) -> Iterator[Vector]:
        return iter((self.x, self.y))

    def _cells(self) -> list[Any]:
        return [self._in_words(0), self._in_words(1), tuple_of(self.payoffs)]

    def _table(self) -> Table:
        rows = [[str(self._game.players[s]), self._in_words(s), self._values[s]] for s in (0, 1)]
        return Table(["player", "plays", "payoff"], rows, "An equilibrium", self._game._input_notes)


class TwoPlayerSet(EquilibriumSet[Equilibrium]):
    _game: Bimatrix

    @property
    def _players(self) -> dict[Hashable, list[int]]:
        return {name: [side] for side, name in enumerate(self._game.players)}

    @property
    def _fact_names(self) -> list[str]:
        return ["row_payoff", "col_payoff"]

    def _facts(self, equilibrium: Equilibrium) -> list[Any]:
        return list(equilibrium.payoffs)

    def _own_notes(self) -> Iterator[str]:
        if self and (total := self._game.constant_sum) is not None:
            kind = f"Constant-sum ({readable_text(total)})" if total else "Zero-sum"
            yield (
                f"{kind}: the value to {self._game.players[0]} is "
                f"{readable_text(self[0].payoffs[0])}."
            )

    def _refinements(self) -> dict[str, list[Any]]:
        pure = [equilibrium for equilibrium in self if equilibrium.is_pure]
        dominant = [
            all(e.risk_dominates(other) for other in pure if other is not e) if e.is_pure else None
            for e in self
        ]
        return {**super()._refinements(), "risk_dominant": dominant}
