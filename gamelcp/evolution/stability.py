"""The verdict on one resident, in numbers and in words."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from gamelcp.arithmetic.numbers import Vector, readable_text, to_float
from gamelcp.bimatrix.mixes import Mix, expected_payoff
from gamelcp.budget import Budget
from gamelcp.evolution.judging import Judgement, Verdict, judge
from gamelcp.evolution.nearby import nearby_equilibrium
from gamelcp.evolution.population import Population
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table, mixture

FRAGILE_MARGIN = 1e-12


@dataclass(frozen=True, repr=False)
class Stability(Report):
    """Whether a resident population can be invaded, and by whom.

    >>> game = SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"])
    >>> game.stability("Dove").reason
    'Dove is not an equilibrium: Hawk invades, earning 2 against residents that earn 1.'
    """

    _game: Population = field(compare=False)
    _resident: Mix
    _judgement: Judgement
    _rescaled: bool = field(default=False, compare=False)

    @property
    def resident(self) -> Vector:
        return self._resident.shares

    @property
    def verdict(self) -> Verdict:
        return self._judgement.verdict

    @property
    def is_ess(self) -> bool:
        return self.verdict.is_ess

    @property
    def invader(self) -> Vector | None:
        """A mutant that invades, pure if a pure one does; if "neutral", one that drifts in."""
        invader = self._judgement.invader
        return None if invader is None else invader.shares

    @property
    def invader_shares(self) -> dict[Hashable, Fraction] | None:
        """The strategies in `invader`, by label."""
        if self.invader is None:
            return None
        return {k: v for k, v in zip(self._game.strategies, self.invader, strict=True) if v}

    @property
    def margin(self) -> float:
        """The smallest nonzero quantity that decided, over the payoff range; inf if none did."""
        gap, spread = self._judgement.gap, self._game._range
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
        name = self._game._name(self._resident)
        pure = len(self._resident.support) == 1
        sentences = [f"{name if pure else 'T' + name[1:]} {self._explanation()}."]
        if self._rescaled:
            sentences.insert(0, "The shares were rescaled to sum to 1.")
        if self._nearby is not None:
            verdict = judge(self._game.A, self._nearby, Budget()).verdict
            sentences.append(
                "But it looks like a rounding of the nearby equilibrium, "
                f"{self._game._name(self._nearby)}, "
                f"whose verdict is '{verdict}'. Give shares exactly, as in '1/3'."
            )
        if self.fragile:
            sentences.append(f"This is fragile: it rests on {self.margin:.1e} of the payoff range.")
        return " ".join(sentences)

    @cached_property
    def _nearby(self) -> Mix | None:
        return (
            nearby_equilibrium(self._game.A, self._resident)
            if self.verdict == Verdict.NOT_NASH
            else None
        )

    def _explanation(self) -> str:
        resident, mutant = self._resident, self._judgement.invader
        if self.verdict == Verdict.STRICT:
            return "is a strict ESS: every mutant earns less against it than it does itself"
        if mutant is None:
            return (
                "is an ESS: any mutant that does as well against it does worse against other "
                "mutants"
            )
        name = self._game._name(mutant)

        def earns(own: Mix, against: Mix) -> str:
            return readable_text(expected_payoff(self._game.A, own, against))

        if self.verdict == Verdict.NOT_NASH:
            return (
                f"is not an equilibrium: {name} invades, earning {earns(mutant, resident)} "
                f"against residents that earn {earns(resident, resident)}"
            )
        if self.verdict == Verdict.NEUTRAL:
            return (
                f"is neutrally stable, but no ESS: no mutant does better, but {name} does as well "
                "and can drift in"
            )
        return (
            f"is an equilibrium, but no ESS: {name} invades. It does as well against residents, "
            "and "
            f"against other mutants it earns {earns(mutant, mutant)} to their "
            f"{earns(resident, mutant)}"
        )

    @property
    def _verdict_in_words(self) -> str:
        return f"{self.verdict}{' (fragile)' * self.fragile}"

    @property
    def _invader_in_words(self) -> Phrase | None:
        return None if self.invader is None else mixture(self._game.strategies, self.invader)

    def _table(self) -> Table:
        row = [
            mixture(self._game.strategies, self.resident),
            self._verdict_in_words,
            self._invader_in_words,
        ]
        return Table(
            ["resident", "verdict", "invader"], [row], "", [self.reason, *self._game._input_notes]
        )
