"""These are the equilibria of games given by matrices: of two players, or of one population.

A game's `form` is its plain data, as the solvers take it: players, labels and payoffs. `profile`
has a mix for each player, so a population's only mix is `profile[0]`, and its payoff matrix is
`form.table(0)`. `Budget()` is a time limit that never runs out.

A verdict says how a population stands up to rare mutants: "strict" or "ess" if it repels them all,
"neutral" if some can drift in, "invadable" if it is an equilibrium that some invade, and "not_nash"
if it is no equilibrium.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from gamelcp.bimatrix.perfection import is_perfect
from gamelcp.bimatrix.risk_dominance import deviation_losses
from gamelcp.budget import Budget
from gamelcp.dynamics.sinks import FEWEST_TO_SPIRAL, has_sink
from gamelcp.errors import InputError
from gamelcp.evolution.ess import EssOutcome, Verdict, ess_test
from gamelcp.games.form import StrategicForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.regret import equilibrium_payoffs
from gamelcp.reporting.table import Table
from gamelcp.results.populations import PopulationEquilibrium
from gamelcp.results.stability import MatrixStability, Stability, invader_in_words, verdict_in_words
from gamelcp.results.strategic import PairOfMixes, StrategicEquilibrium, mixes_in_words


class MatrixEquilibrium(StrategicEquilibrium):
    """What the equilibria of two players and of one population share. They are always exact."""

    form: MatrixGame

    @property
    def is_perfect(self) -> bool:
        """This is true if it is trembling-hand perfect, which means that no mix is dominated.

        Perfect means that each mix stays a best reply under some small trembles, which give every
        strategy a positive chance. A weakly dominated mix cannot. Any other is a best reply to some
        fully mixed belief, and with one opponent, trembling towards that belief keeps it one.

        The answer is about this point alone, not the rest of its component.
        """
        return is_perfect(self.form, self.profile, Budget())

    def _expected_payoffs(self) -> Iterable[Fraction]:
        return equilibrium_payoffs(self.form, self.profile)


class Equilibrium(MatrixEquilibrium, PairOfMixes):
    """A Nash equilibrium of a `Game`. It unpacks as `x, y`.

    >>> x, y = gl.Game.zero_sum([[2, -1], [-1, 1]]).equilibrium()
    >>> x
    (Fraction(2, 5), Fraction(3, 5))
    """

    def risk_dominates(self, other: "Equilibrium") -> bool:
        """Say whether this pure equilibrium is the safer of two.

        Args:
            other: Another pure equilibrium of the same game.

        Returns:
            True if the product of the losses from deviating to `other` exceeds that from it.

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
        # In the example, leaving Hare for Stag costs each player 3, and the reverse costs 1: 9 > 1.
        losses_from_here = deviation_losses(self.form, self.profile, other.profile)
        losses_from_there = deviation_losses(self.form, other.profile, self.profile)
        return losses_from_here > losses_from_there


@dataclass(frozen=True, repr=False, eq=False)
class SymmetricEquilibrium(MatrixEquilibrium, PopulationEquilibrium):
    """A mix that is a best reply to itself.

    >>> mix = gl.SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"]).equilibrium()
    >>> mix.shares["Hawk"], mix.payoff, mix.stability.is_ess
    (Fraction(1, 2), Fraction(1, 2), True)
    """

    form: MatrixGame = field(compare=False)
    # A search may have run the ESS test already. Otherwise it runs when it is first needed.
    _outcome: EssOutcome | None = None
    # Or it may know just the verdict, from an equilibrium of which this one is an image.
    _verdict: Verdict | None = None

    @property
    def verdict(self) -> Verdict:
        return self._verdict or (self._outcome or self._tested).verdict

    @cached_property
    def _tested(self) -> EssOutcome:
        return ess_test(self.form.table(0), self.profile[0], Budget())

    def _stability(self) -> Stability:
        return MatrixStability(self.form, self.profile[0], self._outcome or self._tested)

    @property
    def is_sink(self) -> bool:
        """This is true if the replicator dynamics lead back to it from every nearby mix.

        An ESS always attracts, even where an eigenvalue of the linearised flow is 0. Any other mix
        counts only if every eigenvalue has a negative real part. With one or two strategies in use,
        that would make it an ESS. With more, orbits can spiral in to a mix that is no ESS.
        """
        support = self.profile[0].support
        if self.is_ess:
            return True
        return len(support) >= FEWEST_TO_SPIRAL and has_sink(self.form.table(0), support)

    @classmethod
    def printed_headings(cls, game: StrategicForm) -> list[str]:
        return ["population", "payoff", "verdict", "invader"]

    def printed_rows(self) -> list[list[object]]:
        (mix,) = mixes_in_words(self.form, self.profile)
        stability = self.stability
        return [[mix, self.payoff, verdict_in_words(stability), invader_in_words(stability)]]

    def to_table(self) -> Table:
        title, notes = "A symmetric equilibrium", self.form.origin.notes()
        return Table(self.printed_headings(self.form), self.printed_rows(), title, notes)
