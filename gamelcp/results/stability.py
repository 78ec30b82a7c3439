"""The verdict on one resident, in numbers and in words."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from gamelcp.arithmetic.numbers import Vector, to_float
from gamelcp.budget import Budget
from gamelcp.evolution.ess import EssOutcome, Verdict, ess_test
from gamelcp.evolution.nearby import nearby_equilibrium
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import expected_payoff
from gamelcp.games.mixes import Mix
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.cells import PLAIN
from gamelcp.reporting.numbers import notation_for
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table, mixture

# Irrational payoffs come as floats, which after a few operations are off by about this share.
FRAGILE_MARGIN = 1e-12


@dataclass(frozen=True, repr=False)
class Stability(Report):
    """Whether a resident population can be invaded, and by whom.

    >>> game = gl.SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"])
    >>> game.stability("Dove").reason
    'Dove is not an equilibrium: Hawk invades, earning 2 against residents that earn 1.'
    """

    _game: MatrixGame = field(compare=False)
    _resident: Mix
    _outcome: EssOutcome
    _rescaled: bool = field(default=False, compare=False)

    @property
    def resident(self) -> Vector:
        return self._resident.shares

    @property
    def verdict(self) -> Verdict:
        return self._outcome.verdict

    @property
    def is_ess(self) -> bool:
        return self.verdict.is_ess

    @property
    def invader(self) -> Vector | None:
        """A mutant that invades, pure if a pure one does; if "neutral", one that drifts in."""
        invader = self._outcome.invader
        return None if invader is None else invader.shares

    @property
    def invader_shares(self) -> dict[Hashable, Fraction] | None:
        """The strategies in `invader`, by label."""
        if self.invader is None:
            return None
        return {k: v for k, v in zip(self._game.labels[0], self.invader, strict=True) if v}

    @property
    def margin(self) -> float:
        """The smallest nonzero quantity that decided, over the payoff range; inf if none did."""
        gap, spread = self._outcome.gap, self._game.payoff_range
        return math.inf if gap is None else to_float(gap / (spread or gap))

    @property
    def fragile(self) -> bool:
        """Whether round-off in the payoffs could have decided the verdict."""
        return self.margin < FRAGILE_MARGIN

    @property
    def nearby(self) -> Vector | None:
        """For a mix that is no equilibrium, an exact one within 0.01 of it, if one was found."""
        return None if self._nearby is None else self._nearby.shares

    @property
    def reason(self) -> str:
        """The verdict as a sentence."""
        name = mix_in_words(self._game.labels[0], self._resident)
        pure = len(self._resident.support) == 1
        sentences = [f"{name if pure else 'T' + name[1:]} {self._explanation()}."]
        if self._rescaled:
            sentences.insert(0, "The shares were rescaled to sum to 1.")
        if self._nearby is not None:
            verdict = ess_test(self._game.table(0), self._nearby, Budget()).verdict
            sentences.append(
                "But it looks like a rounding of the nearby equilibrium, "
                f"{mix_in_words(self._game.labels[0], self._nearby)}, "
                f"whose verdict is '{verdict}'. Give shares exactly, as in '1/3'."
            )
        if self.fragile:
            sentences.append(f"This is fragile: it rests on {self.margin:.1e} of the payoff range.")
        return " ".join(sentences)

    @cached_property
    def _nearby(self) -> Mix | None:
        return (
            nearby_equilibrium(self._game.table(0), self._resident)
            if self.verdict == Verdict.NOT_NASH
            else None
        )

    def _explanation(self) -> str:
        resident, mutant = self._resident, self._outcome.invader
        if self.verdict == Verdict.STRICT:
            return "is a strict ESS: every mutant earns less against it than it does itself"
        if mutant is None:
            return (
                "is an ESS: any mutant that does as well against it does worse against other "
                "mutants"
            )
        name = mix_in_words(self._game.labels[0], mutant)

        against = resident if self.verdict == Verdict.NOT_NASH else mutant
        earned = [expected_payoff(self._game.table(0), own, against) for own in (mutant, resident)]
        mutants, residents = map(notation_for(earned), earned)

        if self.verdict == Verdict.NOT_NASH:
            return (
                f"is not an equilibrium: {name} invades, earning {mutants} "
                f"against residents that earn {residents}"
            )
        if self.verdict == Verdict.NEUTRAL:
            return (
                f"is neutrally stable, but no ESS: no mutant does better, but {name} does as well "
                "and can drift in"
            )
        return (
            f"is an equilibrium, but no ESS: {name} invades. It does as well against residents, "
            f"and against other mutants it earns {mutants} to their "
            f"{residents}"
        )

    def to_table(self) -> Table:
        row = [
            mixture(self._game.labels[0], self.resident),
            verdict_in_words(self),
            invader_in_words(self),
        ]
        return Table(
            ["resident", "verdict", "invader"], [row], "", [self.reason, *self._game.origin.notes()]
        )


def verdict_in_words(found: Stability) -> str:
    return f"{found.verdict}{' (fragile)' * found.fragile}"


def invader_in_words(found: Stability) -> Phrase | None:
    shares = found.invader_shares
    return None if shares is None else mixture(list(shares), list(shares.values()))


def mix_in_words(labels: Labels, mix: Mix) -> str:
    """A mix as a sentence names it."""
    words = PLAIN.cell(mixture(labels, mix.shares))
    return words if len(mix.support) == 1 else f"the mix ({words})"


def stability_inside(game: MatrixGame, corners: Iterable[Mix], budget: Budget) -> Stability:
    """At a convex set's centre. All points inside share its support, best replies and verdict."""
    by_strategy = zip(*(corner.shares for corner in corners), strict=True)
    centre = Mix.of(sum(shares, Fraction(0)) for shares in by_strategy)
    return Stability(game, centre, ess_test(game.table(0), centre, budget))
