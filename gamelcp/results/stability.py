"""This gives the verdict on one resident population, in numbers and in words.

The resident is the mix that nearly everyone plays, and a mutant is a rare other one. By Maynard
Smith's test, a mutant that earns more against residents invades. One that earns the same is judged
by how it does against other mutants. That gives five verdicts:

    strict      every mutant earns less against residents
    ess         some tie, but all of those do worse than the resident against themselves
    neutral     none does better, but some tie in both respects, and can drift in
    invadable   some tie, and do better than the resident against themselves
    not_nash    some earn more against residents

The test is run elsewhere, and this file words its outcome. The outcome's `gap` is the payoff
difference that decided it. In the example below, Hawk gains 2 - 1 = 1 among Doves, and the payoffs
span 3, so the `margin` is 1/3. A `Budget` carries a time limit, which long loops check.
"""

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Protocol

from gamelcp.arithmetic.numbers import Vector, to_float
from gamelcp.budget import Budget
from gamelcp.errors import label_text
from gamelcp.evolution.ess import Verdict, ess_test
from gamelcp.evolution.nearby import nearby_equilibrium
from gamelcp.games.form import StrategicForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.games.regret import payoff_against
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.cells import PLAIN
from gamelcp.reporting.numbers import notation_for
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table, mixture

# Irrational payoffs come as floats, which after a few operations are off by about this share.
FRAGILE_MARGIN = 1e-12


class TestOutcome(Protocol):
    """What a test of evolutionary stability returns, in pairs or in groups. See `EssOutcome`."""

    @property
    def verdict(self) -> Verdict | None: ...
    @property
    def invader(self) -> Mix | None: ...
    @property
    def gap(self) -> Fraction | None: ...


class _NoOutcome(NamedTuple):
    """This takes the place of an outcome where there was nothing to test."""

    error: str
    verdict: None = None
    invader: None = None
    gap: None = None


@dataclass(frozen=True, repr=False)
class Stability(Report):
    """The verdict on whether a resident population can be invaded, and by whom.

    >>> game = gl.SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"])
    >>> game.stability("Dove").reason
    'Dove is not an equilibrium: Hawk invades, earning 2 against residents that earn 1.'
    """

    _game: StrategicForm = field(compare=False)
    _resident: Mix
    _outcome: TestOutcome
    # This is true if the shares that the user gave did not sum to exactly 1.
    _rescaled: bool = field(default=False, compare=False)

    @property
    def resident(self) -> Vector:
        """The shares that were judged."""
        return self._resident.shares

    @property
    def verdict(self) -> Verdict | None:
        """How the resident stands up to rare mutants. None means undecided, or a bad row."""
        return self._outcome.verdict

    @property
    def is_ess(self) -> bool:
        """This is true if the resident is proved to be evolutionarily stable."""
        return self.verdict is not None and self.verdict.is_ess

    @property
    def invader(self) -> Vector | None:
        """A mutant that invades, which is pure if a pure one does, or else one that drifts in."""
        invader = self._outcome.invader
        return None if invader is None else invader.shares

    @property
    def invader_shares(self) -> dict[Hashable, Fraction] | None:
        """The strategies in `invader`, by label."""
        invader = self._outcome.invader
        if invader is None:
            return None
        labels, shares = self._game.labels[0], invader.shares
        return {labels[strategy]: shares[strategy] for strategy in invader.support}

    @cached_property
    def margin(self) -> float:
        """The smallest nonzero quantity that decided, over the payoff range, or inf if none did."""
        gap = self._outcome.gap
        # If the range is 0, divide the gap by itself, so as not to divide by zero.
        return math.inf if gap is None else to_float(gap / (self._game.payoff_range or gap))

    @property
    def regret(self) -> Fraction | None:
        """How much more than the resident a best reply to it earns. It is 0 at an equilibrium."""
        return self._outcome.gap if self.verdict == Verdict.NOT_NASH else Fraction(0)

    @property
    def error(self) -> str | None:
        """For a bad row of a table of candidates, this says why it has no verdict."""
        return None

    @property
    def fragile(self) -> bool:
        """This is true if round-off in the payoffs could have decided the verdict."""
        return self.margin < FRAGILE_MARGIN

    @property
    def nearby(self) -> Vector | None:
        """For a mix that is no equilibrium, this is one within 0.01, if any was found."""
        return None if self._nearby is None else self._nearby.shares

    @property
    def reason(self) -> str:
        """The verdict in a sentence or two."""
        name = self._in_words(self._resident)
        if len(self._resident.support) > 1:
            name = "T" + name[1:]  # "the mix (...)" starts a sentence. A label keeps its case.
        sentences = [f"{name} {self._explanation()}."]
        if self._rescaled:
            sentences.insert(0, "The shares were rescaled to sum to 1.")
        if self._nearby is not None:
            sentences.append(
                "But it looks like a rounding of the nearby equilibrium, "
                f"{self._in_words(self._nearby)}, {self._advice_on(self._nearby)}."
            )
        if self.fragile:
            sentences.append(
                f"This verdict is fragile: it turns on {self.margin:.1e} of the payoff range."
            )
        return " ".join(sentences)

    @property
    def brief_reason(self) -> str:
        """The `reason`, but if this is no equilibrium, with no numbers and no search for one."""
        mutant = self._outcome.invader
        if self.verdict != Verdict.NOT_NASH or mutant is None:
            return self.reason
        invader = label_text(self._game.labels[0][mutant.support[0]])
        return f"It is not an equilibrium: {invader} invades."

    @cached_property
    def _nearby(self) -> Mix | None:
        return self._find_nearby() if self.verdict == Verdict.NOT_NASH else None

    @abstractmethod
    def _find_nearby(self) -> Mix | None: ...

    @abstractmethod
    def _advice_on(self, nearby: Mix) -> str:
        """Give the verdict on the nearby equilibrium, and say how to ask for that one."""

    def _explanation(self) -> str:
        """Return the rest of the sentence that begins with the resident's name."""
        mutant = self._outcome.invader
        if self.verdict == Verdict.STRICT:
            return "is a strict ESS: every mutant earns less against it than it does itself"
        if self.verdict == Verdict.NOT_NASH and mutant is not None:
            mutants, residents = self._earnings_in_words(mutant, against=self._resident)
            return (
                f"is not an equilibrium: {self._in_words(mutant)} invades, earning {mutants} "
                f"against residents that earn {residents}"
            )
        return self._explanation_of_a_tie(mutant)

    @abstractmethod
    def _explanation_of_a_tie(self, mutant: Mix | None) -> str:
        """Explain the verdict on an equilibrium against which some mutants do equally well."""

    def _earnings_in_words(self, mutant: Mix, against: Mix) -> list[str]:
        """Return what the mutant and the resident earn, with enough digits to tell them apart."""
        earned = [payoff_against(self._game, mix, against) for mix in (mutant, self._resident)]
        return list(map(notation_for(earned), earned))

    def _in_words(self, mix: Mix) -> str:
        return mix_in_words(self._game.labels[0], mix)

    def to_table(self) -> Table:
        resident = mixture(self._game.labels[0], self.resident)
        row = [resident, verdict_in_words(self), invader_in_words(self)]
        notes = [self.reason, *self._game.origin.notes()]
        return Table(["resident", "verdict", "invader"], [row], "", notes)


class MatrixStability(Stability):
    """The verdict in a population whose members meet in pairs."""

    def _find_nearby(self) -> Mix | None:
        return nearby_equilibrium(self._game.table(0), self._resident)

    def _advice_on(self, nearby: Mix) -> str:
        verdict = ess_test(self._game.table(0), nearby, Budget()).verdict
        return f"whose verdict is '{verdict}'. Give shares exactly, as in '1/3'"

    def _explanation_of_a_tie(self, mutant: Mix | None) -> str:
        if mutant is None:  # In pairs, every verdict short of an ESS comes with a mutant.
            return (
                "is an ESS: any mutant that does as well against it does worse against other "
                "mutants"
            )
        name = self._in_words(mutant)
        if self.verdict == Verdict.NEUTRAL:
            return (
                f"is neutrally stable, but no ESS: no mutant does better, but {name} does as well "
                "and can drift in"
            )
        mutants, residents = self._earnings_in_words(mutant, against=mutant)
        return (
            f"is an equilibrium, but no ESS: {name} invades. It does as well against residents, "
            f"and against other mutants it earns {mutants} to their {residents}"
        )


class Unjudged(Stability):
    """This stands for a row of candidates that is no mix. It has an `error`, and no verdict."""

    _outcome: _NoOutcome

    @classmethod
    def of(cls, game: StrategicForm, error: str) -> "Unjudged":
        return cls(game, Mix((), ()), _NoOutcome(error))

    @property
    def error(self) -> str:
        return self._outcome.error

    @property
    def regret(self) -> None:
        return None

    @cached_property
    def margin(self) -> float:
        return math.nan

    @property
    def reason(self) -> str:
        return f"This row was not judged: {self.error}."

    def _find_nearby(self) -> None:
        return None

    def _advice_on(self, nearby: Mix) -> str:
        return self.error

    def _explanation_of_a_tie(self, mutant: Mix | None) -> str:
        return self.error

    def to_table(self) -> Table:
        return Table(["verdict"], [[verdict_in_words(self)]], "", [self.reason])


def verdict_in_words(stability: Stability) -> str:
    if stability.error:
        return "bad row"
    verdict = str(stability.verdict or "undecided")
    return f"{verdict} (fragile)" if stability.fragile else verdict


def invader_in_words(stability: Stability) -> Phrase | None:
    shares = stability.invader_shares
    return None if shares is None else mixture(list(shares), list(shares.values()))


def mix_in_words(labels: Labels, mix: Mix) -> str:
    """Return a mix as a sentence names it."""
    words = PLAIN.cell(mixture(labels, mix.shares))
    return words if len(mix.support) == 1 else f"the mix ({words})"


def stability_inside(game: MatrixGame, corners: Iterable[Mix], budget: Budget) -> Stability:
    """Judge the centre of a convex set of equilibria.

    All points inside the set share its support and its best replies, and so its verdict. For let a
    mutant x + d tie against the resident x. Against itself it then earns d'Ad more than x does,
    where A is the payoff matrix. That does not involve x, and the directions d that such mutants
    can take depend only on the support and the best replies.
    """
    by_strategy = zip(*(corner.shares for corner in corners), strict=True)
    # `Mix.of` rescales the sums to add up to 1, which makes them the corners' mean.
    centre = Mix.of(sum(shares, Fraction(0)) for shares in by_strategy)
    return MatrixStability(game, centre, ess_test(game.table(0), centre, budget))
