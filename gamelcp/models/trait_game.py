"""`TraitGame` is the model of one population whose strategy is a number, such as a sex ratio.

It is given by the fitness of a rare mutant among residents. If that is a ratio of polynomials, the
game keeps it as a `formula`, and its answers are exact. Otherwise it calls the function on floats.

A `Budget` carries the time limit. At the limit, `budget.guard()` leaves its block and keeps what
was found. Inside `all_or_nothing`, reaching it raises TimeoutError.
"""

import inspect
import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real
from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.numbers import Array, readable_text, to_float
from gamelcp.arithmetic.pickling import by_value
from gamelcp.arithmetic.rational_functions import RationalFunction
from gamelcp.budget import Budget, Stop, all_or_nothing
from gamelcp.errors import InputError, quoted
from gamelcp.hints import NumberLike
from gamelcp.parametric.tracing import running_trace
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Math, Table
from gamelcp.results.singular_points import SingularPoint, SingularPoints
from gamelcp.traits.exact import ExactTrait
from gamelcp.traits.floating import FloatTrait, value_of
from gamelcp.traits.formula import Fitness, formula_of
from gamelcp.traits.verdicts import Survey


@dataclass(frozen=True, repr=False, eq=False, init=False)
class TraitGame(Report):
    """One population with a continuous trait, which evolves by small and rare mutations.

    Args:
        fitness: A function of the mutant's trait and the resident's. It gives the mutant's growth
            rate while it is rare, or its payoff, or its number of offspring. The resident's own
            value is subtracted, so any of those will do.
        low, high: The ends of the trait's range.

    `formula` is the invasion fitness as a `RationalFunction`, if the function uses only
    arithmetic and whole powers. The game then `is_exact`. Otherwise `formula` is None.

    >>> game = gl.TraitGame(lambda mutant, resident: mutant * (1 - mutant - resident), 0, 1)
    >>> game.is_exact, game.singular_points()[0].trait
    (True, Fraction(1, 3))
    """

    fitness: Fitness
    low: Fraction
    high: Fraction
    formula: RationalFunction | None

    def __init__(self, fitness: Fitness, low: NumberLike, high: NumberLike) -> None:
        _require_two_arguments(fitness)
        start, end = as_number(low, "low"), as_number(high, "high")
        if start >= end:
            raise InputError(
                f"low must be below high, but they are {quoted(low)} and {quoted(high)}"
            )
        formula = formula_of(fitness)
        # Inside a family the ends and the fitness may be formulas, which give no floats.
        if (
            formula is not None
            and not running_trace()
            and not _agrees(formula, fitness, start, end)
        ):
            formula = None
        vars(self).update(fitness=fitness, low=start, high=end, formula=formula)
        if formula is None:
            self._require_values()

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle by value, since the fitness may be a lambda, which plain pickle refuses."""
        return by_value(self)

    @property
    def is_exact(self) -> bool:
        """This is True if the fitness is a ratio of polynomials, so that answers are proved."""
        return self.formula is not None

    def singular_points(
        self, *, time_limit: float | None = None, progress: bool | None = None
    ) -> SingularPoints:
        """List the traits at which selection vanishes, and the ends against which it pushes.

        Args:
            time_limit: Seconds after which to return the points that have been found.
            progress: Whether to show a bar. By default one appears on a terminal after a second.

        Returns:
            `SingularPoints`, which is proved complete if the game is exact.

        Reference:
            Geritz, Kisdi, Meszena and Metz, Evolutionarily singular strategies and the adaptive
            growth and branching of the evolutionary tree, 1998.

        >>> [point.kind.value for point in gl.catalog.resource_competition().singular_points()]
        ['branching point']
        """
        budget, survey = Budget(time_limit, progress), Survey([], [], [])
        with budget.guard():
            budget.check()
            self._solver(budget).search(survey)
        stopped = budget.stopped
        if survey.flat and not stopped:
            stopped = Stop.CONTINUUM if self.is_exact else Stop.UNSETTLED
        points = tuple(map(SingularPoint.of, survey.points))
        return SingularPoints(
            points, self.is_exact, stopped, tuple(survey.flat), tuple(survey.poles)
        )

    def stability(
        self, resident: NumberLike | AlgebraicNumber, *, time_limit: float | None = None
    ) -> SingularPoint:
        """Judge any resident in the range. If selection moves it, its kind is "not singular".

        Args:
            resident: The value of the trait.
            time_limit: Seconds after which to raise TimeoutError.

        >>> gl.catalog.local_mate_competition(2).stability("1/2").kind.value
        'not singular'
        """
        trait: Real = (
            resident if isinstance(resident, AlgebraicNumber) else as_number(resident, "resident")
        )
        if not self.low <= trait <= self.high:
            raise InputError(f"resident must be {self._range_in_words}, not {quoted(resident)}")
        with all_or_nothing(time_limit) as budget:
            budget.check()
            solver = self._solver(budget)
            if isinstance(solver, ExactTrait):
                judgement = solver.judge(trait)
            else:
                judgement = solver.judge(float(trait))
        if judgement is None:
            raise InputError(f"the fitness is undefined for the resident {quoted(resident)}")
        return SingularPoint.of(judgement)

    def _solver(self, budget: Budget) -> ExactTrait | FloatTrait:
        if self.formula is None:
            return FloatTrait(self.fitness, to_float(self.low), to_float(self.high), budget)
        return ExactTrait(self.formula, self.low, self.high, budget)

    @property
    def _range_in_words(self) -> str:
        return f"from {readable_text(self.low)} to {readable_text(self.high)}"

    def _require_values(self) -> None:
        """Call the function on a few floats, so that a fault in it shows at once."""
        residents: Array = np.linspace(to_float(self.low), to_float(self.high), 12)[1:-1]
        with np.errstate(all="ignore"):
            values = [value_of(self.fitness, trait, trait) for trait in residents.tolist()]
        if not any(map(math.isfinite, values)):
            raise InputError(
                f"the fitness is undefined for residents {self._range_in_words}: it must have a "
                "value where the mutant equals the resident"
            )

    def to_table(self) -> Table:
        """Return what is printed, before it is put into any format.

        >>> gl.catalog.sex_ratio().to_table().title
        'A trait from 0 to 1'
        """
        fitness: object = "a function in floats, so answers are approximate"
        if self.formula is not None:
            fitness = Math(str(self.formula), self.formula.to_latex())
        return Table(["invasion fitness"], [[fitness]], f"A trait {self._range_in_words}")


def _agrees(formula: RationalFunction, fitness: Fitness, low: Fraction, high: Fraction) -> bool:
    """Say whether the function gives about the formula's values at a few pairs of floats.

    It may not, if it looks at the type of its arguments, or catches the errors that symbols raise.
    """
    traits = [to_float(low + (high - low) * Fraction(share, 97)) for share in (13, 41, 59, 89)]
    for mutant, resident in pairwise(traits):
        with np.errstate(all="ignore"), suppress(InputError, TypeError):
            gains = value_of(fitness, mutant, resident), value_of(fitness, resident, resident)
            expected = formula.approximate(mutant, resident)
            if (
                abs(gains[0] - gains[1] - expected)
                > 1e-6 * (abs(gains[0]) + abs(gains[1]) + abs(expected)) + 1e-12
            ):
                return False
    return True


def _require_two_arguments(fitness: object) -> None:
    wanted = "fitness must be a function of the mutant's trait and the resident's"
    if not callable(fitness):
        raise InputError(f"{wanted}, not {quoted(fitness)}")
    try:
        names = list(inspect.signature(fitness).bind(0, 0).arguments)
    except TypeError as error:
        raise InputError(f"{wanted}: {error}") from None
    except ValueError:  # It has no signature to check.
        return
    if names[0].lower().startswith("resident") and names[-1].lower().startswith("mutant"):
        raise InputError(f"{wanted}, in that order: swap its arguments {' and '.join(names)}")
