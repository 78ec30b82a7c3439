"""This finds and judges the singular points of any invasion fitness, approximately, in floats.

`verdicts` defines the terms. The selection gradient is measured by central differences at a
thousand residents, and Brent's method finds a root wherever its sign changes. So two roots between
the same neighbours are missed, and so is one at which the gradient only touches 0.

A root is judged by mutants on each side. They move away from it until their fitness stands clear of
the noise in the function, and the first clear sign counts. Unlike a second derivative, that also
works at a kink or on a flat top. If no sign is clear, the verdict is None.

The noise is measured too, since a function may lose digits or rest on a numerical solver. Over very
short steps, the fourth differences of a smooth function are nothing but noise.

The function is never called outside the range. Where it is undefined, its value counts as NaN.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import groupby, pairwise
from numbers import Complex, Real
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.errors import InputError, quoted
from gamelcp.traits import verdicts
from gamelcp.traits.formula import Fitness
from gamelcp.traits.verdicts import Judgement, Signs, Survey

# All these numbers are rules of thumb. The gradient is measured at this many residents.
_RESIDENTS = 1000
# These are shares of the range: the step of a difference, the step that shows the noise, and the
# distances of the nearest and furthest mutants that count as nearby.
_STEP, _NOISE_STEP, _NEAREST, _FURTHEST = 1e-6, 1e-7, 1e-5, 0.05
# The step of a difference may grow until it passes this share of the range.
_LONGEST_STEP = 1e-3
# A root is rounded to this many digits of the range, since further ones are noise.
_DIGITS = 11
# A value is clear if it is this many times the noise.
_CLEAR = 30
# A stretch in which the gradient is unclear or undefined is reported if it has this share of the
# range.
_WIDE = 0.03


def value_of(fitness: Fitness, mutant: float, resident: float) -> float:
    """Call the user's function, and return NaN where it has no real value."""
    try:
        value = fitness(mutant, resident)
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        return math.nan
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, Complex) and not isinstance(value, Real):
        return math.nan  # Python gives a complex root of a negative number.
    if not hasattr(value, "__float__") or np.ndim(value):
        raise InputError(f"fitness must return one number, not {quoted(value)}")
    return float(value)


class _Stretch(NamedTuple):
    """The gradient has this `sign` at each of the residents from `start` to `end`."""

    sign: int | None
    start: float
    end: float


class FloatTrait:
    """This asks questions in floats about one fitness function, for traits from `low` to `high`."""

    def __init__(self, fitness: Fitness, low: float, high: float, budget: Budget) -> None:
        self._fitness, self._low, self._high, self._budget = fitness, low, high, budget
        self._width = high - low

    def invasion_fitness(self, mutants: Array, resident: float) -> Array:
        """Return how much fitter than the resident each of these mutants is."""
        self._budget.check()
        with np.errstate(all="ignore"):
            values = [value_of(self._fitness, mutant, resident) for mutant in mutants.tolist()]
            return np.asarray(np.array(values) - value_of(self._fitness, resident, resident))

    def search(self, survey: Survey) -> None:
        """Add the singular points that show up to the survey, and the ends that attract."""
        self._require_a_gradient()
        residents = self._grid[1:-1].tolist()
        signs = []
        for done, resident in enumerate(residents):
            self._budget.done = done / len(residents)
            signs.append(self._gradient_sign(resident))
        # Each stretch has one sign, or is unclear (0) or undefined (None). Short ones of those last
        # two sorts lie at a root, a pole or an end, and are passed over.
        stretches = []
        for sign, run in groupby(zip(residents, signs, strict=True), key=itemgetter(1)):
            places = [resident for resident, _ in run]
            if sign or places[-1] - places[0] > _WIDE * self._width:
                stretches.append(_Stretch(sign, places[0], places[-1]))
        survey.flat.extend((start, end) for sign, start, end in stretches if sign == 0)
        if stretches and stretches[0].sign:
            self._add(survey, self._low, [stretches[0].sign])
        for before, after in pairwise(stretches):
            if before.sign and after.sign and before.sign != after.sign:
                self._add_root(survey, before.end, after.start, [-before.sign, after.sign])
            elif after.sign is None:
                survey.poles.append((after.start, before.sign == 1))
            elif before.sign is None:
                survey.poles.append((before.end, after.sign == -1))
        if stretches and stretches[-1].sign:
            self._add(survey, self._high, [-stretches[-1].sign])

    def judge(self, trait: float, drift: Signs | None = None) -> Judgement | None:
        """Judge any resident, or return None if its fitness is undefined."""
        if not math.isfinite(self._gain(trait, trait)):
            return None
        sides = verdicts.sides_of(trait, self._low, self._high)
        noise = max(self._noise, self._noise_at(trait))
        mutants = [self._nearby_sign(trait, side, noise) for side in sides]
        if drift is None:
            drift = [self._drift(trait, side) for side in sides]
        is_end = len(sides) == 1
        # Selection moves a resident if it leads away on one side, and towards it on any other.
        is_moved = set(drift) == ({1} if is_end else {-1, 1})
        if is_moved and mutants == drift:
            return verdicts.not_singular(trait, is_end)
        # Floats never show an exact tie, so they have no use for the second condition.
        judgement = verdicts.judged(trait, mutants, returns=[None], drift=drift)
        if not is_end:
            mutual = self._has_mutual_invasion(trait, noise)
            judgement = judgement._replace(is_mutually_invasible=mutual)
        elif not judgement.is_ess:
            judgement = judgement._replace(is_mutually_invasible=None)
        if judgement.is_ess is False:
            return judgement
        invader = self._distant_invader(trait, noise)
        is_global = judgement.is_ess if invader is None else False
        return judgement._replace(is_global=is_global, invader=invader)

    def _add(self, survey: Survey, trait: float, drift: Signs) -> None:
        judgement = self.judge(trait, drift)
        if judgement is None:
            survey.poles.append((trait, set(drift) == {-1}))
        elif judgement.kind != verdicts.TraitKind.NOT_SINGULAR:
            survey.points.append(judgement)
            self._budget.found += 1

    def _add_root(self, survey: Survey, below: float, above: float, drift: Signs) -> None:
        """Find where the gradient changes sign between two residents, which may be at a pole."""
        from scipy.optimize import brentq

        def gradient(resident: float) -> float:
            return float(np.nan_to_num(self._gradient(resident)))

        trait = brentq(gradient, below, above, xtol=self._width * 1e-14, disp=False)
        trait = round(trait, _DIGITS - math.floor(math.log10(self._width))) + 0.0
        # Towards a root the gradient shrinks, and at a kink it stays as it is. At a pole it grows.
        room = min(trait - self._low, self._high - trait) / 2
        far = min(1000 * self._step, room)
        near = min(10 * self._step, far / 100)
        if all(
            abs(gradient(trait + side * near)) > 3 * abs(gradient(trait + side * far))
            for side in (-1, 1)
        ):
            survey.poles.append((trait, set(drift) == {-1}))
        else:
            self._add(survey, trait, drift)

    @cached_property
    def _grid(self) -> Array:
        """These traits span the range, and lie closer together near its ends."""
        shares = (1 - np.cos(np.linspace(0, np.pi, _RESIDENTS + 2))) / 2
        tiny = np.geomspace(shares[1] / 300, shares[1] / 2, 8)
        shares = np.sort([*shares, *tiny, *(1 - tiny)])
        return np.asarray((self._low + self._width * shares).clip(self._low, self._high))

    @property
    def _spot_checks(self) -> list[float]:
        """These are a few residents that are spread over the range."""
        residents: list[float] = self._grid[_RESIDENTS // 16 :: _RESIDENTS // 8].tolist()
        return residents

    def _gain(self, mutant: float, resident: float) -> float:
        return float(self.invasion_fitness(np.array([mutant]), resident)[0])

    @cached_property
    def _step(self) -> float:
        """This is the step of a difference. It is longer if selection is weak beside the noise."""
        step = _STEP * self._width
        while step < _LONGEST_STEP * self._width:
            gains = [abs(self._gain(resident + step, resident)) for resident in self._spot_checks]
            if np.median(np.nan_to_num(gains)) > 300 * _CLEAR * self._noise:
                break
            step *= 4
        return step

    def _step_at(self, resident: float) -> float:
        """Return the step of a central difference, which is shorter near an end of the range."""
        room = min(resident - self._low, self._high - resident)
        return min(self._step, room / 10)

    def _gradient(self, resident: float) -> float:
        step = self._step_at(resident)
        below, above = self.invasion_fitness(resident + np.array([-step, step]), resident).tolist()
        return float((above - below) / (2 * step))

    def _gradient_sign(self, resident: float) -> int | None:
        """Return the gradient's sign, or 0 if it is lost in noise, or None if it is undefined."""
        gradient = self._gradient(resident)
        if math.isnan(gradient):
            return None
        is_clear = abs(gradient) * self._step_at(resident) > _CLEAR * self._noise
        return int(np.sign(gradient)) if is_clear else 0

    @cached_property
    def _noise(self) -> float:
        """This is the size of the error in a typical value of the function."""
        return float(np.median([self._noise_at(resident) for resident in self._spot_checks]))

    def _noise_at(self, resident: float) -> float:
        # The mutants lie to one side, and not next to the resident, where there may be a kink.
        side = 1 if resident < self._low + self._width / 2 else -1
        with np.errstate(all="ignore"):
            # A function that is rounded does not change at all over steps that are too short.
            for step in _NOISE_STEP * 10.0 ** np.arange(5):
                mutants = resident + side * self._width * (_NEAREST + step * np.arange(12))
                gains = self.invasion_fitness(mutants, resident)
                if np.ptp(gains) != 0:
                    break
            # Each fourth difference has about 8 times the noise of one value.
            scatter = abs(np.diff(gains, 4)).max() / 8
            last_digit = np.spacing(abs(value_of(self._fitness, resident, resident)))
        return float(np.nan_to_num(max(scatter, last_digit)))

    def _require_a_gradient(self) -> None:
        """Refuse a function that has a kink or a jump wherever the mutant equals the resident.

        Over a step that is 10 times shorter, a smooth bend is 100 times smaller.
        """

        def is_kinked(resident: float) -> bool:
            steps = _STEP * self._width * np.array([-10, 10, -1, 1])
            gains = self.invasion_fitness(resident + steps, resident)
            wide, narrow = abs(gains[:2].sum()), abs(gains[2:].sum())
            return bool(narrow > max(wide / 20, _CLEAR * self._noise))

        if sum(map(is_kinked, self._spot_checks)) > len(self._spot_checks) / 2:
            raise InputError(
                "the fitness has a kink or a jump where the mutant equals the resident, so it has "
                "no selection gradient: put the trait on a grid, with SymmetricGame.from_function"
            )

    def _distances(self, trait: float, sides: list[int]) -> Iterator[float]:
        """Yield growing distances from a trait, which stay in the range on each of these sides."""
        room = min(self._high - trait if side > 0 else trait - self._low for side in sides)
        distance = min(_NEAREST * self._width, room / 4)
        while distance < min(_FURTHEST * self._width, room):
            yield distance
            distance *= 2

    def _first_clear_sign(
        self, gain_at: Callable[[float], float], trait: float, sides: list[int], noise: float
    ) -> int | None:
        """Return the sign of a gain at the least distance at which it stands clear of the noise."""
        for distance in self._distances(trait, sides):
            gain = gain_at(distance)
            if abs(gain) > self._doubt(distance, noise):
                return int(np.sign(gain))
        return None

    def _doubt(self, distance: float | Array, noise: float) -> float | Array:
        """Return how large a mutant's gain could be from noise alone, at this distance.

        The gradient at a root is only as near 0 as its own noise, which adds a share for each step.
        """
        return _CLEAR * noise * (1 + distance / self._step)

    def _nearby_sign(self, trait: float, side: int, noise: float) -> int | None:
        def gain_at(distance: float) -> float:
            return self._gain(trait + side * distance, trait)

        return self._first_clear_sign(gain_at, trait, [side], noise)

    def _drift(self, trait: float, side: int) -> int | None:
        """Return the sign of selection just to one side of a trait, where 1 is away from it."""
        for distance in self._distances(trait, [side]):
            if sign := self._gradient_sign(trait + side * distance):
                return sign * side
        return None

    def _has_mutual_invasion(self, trait: float, noise: float) -> bool | None:
        """Say whether two traits on opposite sides of the point, and equally far, both invade."""

        def lesser_gain_at(distance: float) -> float:
            below, above = trait - distance, trait + distance
            return min(self._gain(below, above), self._gain(above, below))

        sign = self._first_clear_sign(lesser_gain_at, trait, [-1, 1], noise)
        return None if sign is None else sign > 0

    def _distant_invader(self, trait: float, noise: float) -> float | None:
        """Return the fittest of the mutants that clearly invade this resident, if any does."""
        gains = self.invasion_fitness(self._grid, trait)
        invades = gains > self._doubt(abs(self._grid - trait), noise)
        if not invades.any():
            return None
        return float(self._grid[invades][gains[invades].argmax()])
