"""Single equilibria."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from gamelcp.arithmetic.numbers import Vector
from gamelcp.bimatrix.perfection import is_perfect
from gamelcp.bimatrix.risk_dominance import deviation_losses
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.evolution.ess import EssOutcome, ess_test
from gamelcp.games.form import GameForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile
from gamelcp.reporting.table import Table, tuple_of
from gamelcp.results.play import PairOfMixes, Play, mixes_in_words
from gamelcp.results.rows import EquilibriumRow
from gamelcp.results.stability import Stability, invader_in_words, verdict_in_words


def payoffs_at(game: GameForm, profile: Profile) -> tuple[Fraction, ...]:
    """In an equilibrium every strategy that is played earns the same, so one is enough."""
    return tuple(
        game.earnings(player, profile, mix.support[:1])[0] for player, mix in enumerate(profile)
    )


class BaseEquilibrium(Play):
    """An equilibrium of any kind of game."""

    @cached_property
    def payoffs(self) -> tuple[Fraction, ...]:
        """What each player earns."""
        return payoffs_at(self.form, self.profile)

    @property
    def is_strict(self) -> bool:
        """Whether every deviation loses."""
        replies = (self.form.best_replies(p, self.profile) for p in range(len(self.profile)))
        return self.is_pure and all(len(own) == 1 for own in replies)


class MatrixEquilibrium(BaseEquilibrium):
    """What the equilibria of two players and of one population share."""

    form: MatrixGame

    @property
    def x(self) -> Vector:
        """The row player's mix, or the population's."""
        return self.profile[0].shares

    @property
    def is_perfect(self) -> bool:
        """Trembling-hand perfect: with two players, no one's mix is weakly dominated.

        This is about this point alone, and says nothing of the rest of its component.
        """
        return is_perfect(self.form, self.profile, Budget())


class Equilibrium(MatrixEquilibrium, PairOfMixes):
    """A Nash equilibrium of a `Game`. It unpacks as `x, y`.

    >>> x, y = gl.Game.zero_sum([[2, -1], [-1, 1]]).equilibrium()
    >>> x
    (Fraction(2, 5), Fraction(3, 5))
    """

    def risk_dominates(self, other: "Equilibrium") -> bool:
        """Whether this pure equilibrium is the safer of two.

        Args:
            other: Another pure equilibrium of the same game.

        Returns:
            Whether the product of the losses from deviating to `other` exceeds that from it.

        Reference:
            Harsanyi and Selten, A General Theory of Equilibrium Selection in Games, 1988.

        >>> stag, hare, _ = gl.Game([[4, 0], [3, 3]], [[4, 3], [0, 3]]).equilibria()
        >>> hare.risk_dominates(stag)
        True
        """
        if not (isinstance(other, Equilibrium) and self.is_pure and other.is_pure):
            raise InputError("risk dominance compares two pure equilibria")
        if other.form is not self.form and other.form.tables != self.form.tables:
            raise InputError("risk dominance compares two equilibria of the same game")
        own = deviation_losses(self.form, self.profile, other.profile)
        return own > deviation_losses(self.form, other.profile, self.profile)


@dataclass(frozen=True, repr=False, eq=False)
class SymmetricEquilibrium(MatrixEquilibrium):
    """A mix that is a best reply to itself.

    >>> mix = gl.SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"]).equilibrium()
    >>> mix.shares["Hawk"], mix.payoff, mix.stability.is_ess
    (Fraction(1, 2), Fraction(1, 2), True)
    """

    form: MatrixGame
    _outcome: EssOutcome | None = None

    @property
    def payoff(self) -> Fraction:
        """What the population earns against itself."""
        return self.payoffs[0]

    @property
    def shares(self) -> dict[Hashable, Fraction]:
        """The shares by label."""
        return self._by_label(0)

    @cached_property
    def stability(self) -> Stability:
        """The verdict on its evolutionary stability."""
        (mix,) = self.profile
        outcome = self._outcome or ess_test(self.form.table(0), mix, Budget())
        return Stability(self.form, mix, outcome)

    def to_row(self) -> EquilibriumRow:
        return EquilibriumRow((self.x,), self.payoffs, self.stability.verdict)

    def to_table(self) -> Table:
        title, notes = "A symmetric equilibrium", self.form.origin.notes()
        return Table(printed_headings(self.form), [printed_cells(self)], title, notes)


def printed_headings(game: GameForm) -> list[str]:
    """The columns in which a game's equilibria are listed for people to read."""
    if len(game.players) == 1:
        return ["population", "payoff", "verdict", "invader"]
    return [*map(str, game.players), "payoffs"]


def printed_cells(equilibrium: BaseEquilibrium) -> list[Any]:
    """Those under `printed_headings`."""
    mixes = mixes_in_words(equilibrium)
    if isinstance(equilibrium, SymmetricEquilibrium):
        found = equilibrium.stability
        return [*mixes, equilibrium.payoff, verdict_in_words(found), invader_in_words(found)]
    return [*mixes, tuple_of(equilibrium.payoffs)]
