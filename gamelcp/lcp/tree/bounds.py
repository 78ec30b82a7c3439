"""Bound the payoffs of the equilibria below a node of the tree search, to find the best of them.

A player's best-reply polytope holds their mixes x, not scaled to sum to 1, against which no reply
earns more than 1. At an equilibrium the opponent's best reply earns just 1 against x, so against
the true mix it earns 1 / sum(x). A node allows only a face of each polytope. So one linear program
on that face, for the least or the greatest sum(x), bounds the opponent's payoff there. If the
bounds show that nothing can beat the best equilibrium so far, the node is cut off.

For that the payoffs must all be shifted alike. They are rescaled to lie in [1, 2), and a payoff in
those units is called a level. For example, if the payoffs run from 0 to 3, the level of u is
1 + u/4. On a face where sum(x) >= 4/5, the level is at most 5/4, so the payoff is at most 1.

    the search is for   a side's extra slack t    its level is
    the best            1 - sum(x) / 2            0.5 / (1 - t)
    the worst           (1 + sum(x)) / 2          0.5 / (t - 0.5)

The compiled search needs a variable in [0, 1] to maximise, so it is given those t.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope, System
from gamelcp.lcp.pivoting.simplex import maximise
from gamelcp.lcp.tree.closed_face import ClosedFace
from gamelcp.lcp.tree.unit_box import UnitBox


@dataclass
class Incumbent:
    """This is the `value` to beat: the most that `weights` times the payoffs have come to so far.

    The weights that are not 0 are all 1, or all -1.
    """

    weights: Sequence[int]
    value: Fraction | None = None


@dataclass(frozen=True, init=False)
class PayoffPolytope(ReplyPolytope):
    """This best-reply polytope has one shift for all its columns, so sum(x) gives a payoff.

    Its entries are the levels, and its bounds are 1, all times a power of two. The opponent's
    payoff is `base + rate * level`.
    """

    base: Fraction
    rate: Fraction

    def __init__(self, payoffs: Array, denominator: int) -> None:
        lowest, highest = payoffs.item(payoffs.argmin()), payoffs.item(payoffs.argmax())
        # The unit is even, since the extra slack needs half of it.
        unit = 2 << ((highest - lowest) // 2).bit_length()
        levels = payoffs.astype(object) - lowest + unit
        Polyhedron.__init__(self, levels.tolist(), [unit] * len(payoffs))
        # The class is frozen, so plain assignment is barred.
        object.__setattr__(self, "units", [1] * payoffs.shape[1])
        object.__setattr__(self, "base", Fraction(lowest - unit, denominator))
        object.__setattr__(self, "rate", Fraction(unit, denominator))


class Bounds:
    """This says which nodes of a game's tree cannot beat the incumbent."""

    def __init__(self, system: System[PayoffPolytope], incumbent: Incumbent) -> None:
        self._system, self._incumbent = system, incumbent
        self.sign = 1 if max(incumbent.weights) > 0 else -1
        # A side's polytope holds the payoffs of the opposite player.
        weights = [incumbent.weights[system.opposite(side)] for side in range(len(system))]
        self._base: Fraction = dot(weights, [side.base for side in system])
        # The weighted sum of payoffs is the base, plus each side's level times its rate here.
        self._rates = [weight * side.rate for weight, side in zip(weights, system, strict=True)]
        self._greatest = [Fraction(int(side.table.max()), side.bounds[0]) for side in system]
        # A search may set this, to look only for what beats it as well.
        self.aspiration: Fraction | None = None

    @property
    def to_beat(self) -> Fraction | None:
        known = [value for value in (self._incumbent.value, self.aspiration) if value is not None]
        return max(known, default=None)

    @property
    def is_aspiration_met(self) -> bool:
        """This is true if the aspiration rules out nothing that the incumbent does not."""
        return self.to_beat == self._incumbent.value

    def value_range(self) -> tuple[Fraction, Fraction]:
        """Return the least and the most that the weighted sum of payoffs could be."""
        ends = self._base + sum(self._rates), self._base + dot(self._rates, self._greatest)
        return min(ends), max(ends)

    def is_hopeless(self, faces: Sequence[ClosedFace]) -> bool:
        """Say whether no equilibrium on these faces can beat the incumbent."""
        if self.to_beat is None:
            return False
        levels = (self._best_level(side, faces) for side in range(len(faces)))
        return bool(self._base + dot(self._rates, list(levels)) <= self.to_beat)

    def _best_level(self, side: int, faces: Sequence[ClosedFace]) -> Fraction:
        """Bound one side's level on its face: from above for the best, and else from below."""
        polytope, tableau = self._system[side], faces[side].tableau
        tableau.restart_perturbation()
        maximise(tableau, dict.fromkeys(range(polytope.width), -self.sign))
        total = Fraction(sum(tableau.numerators(polytope.width)), tableau.det)
        # The level is an average of the table's entries, and so cannot exceed the greatest.
        return min(1 / total, self._greatest[side]) if total else self._greatest[side]

    def boxes(self) -> list[UnitBox]:
        """Return each side as the compiled search takes it, with t as its last slack."""
        boxes = []
        for side in self._system:
            unit = side.bounds[0]
            row = [self.sign * unit // 2] * side.width
            bound = unit if self.sign > 0 else unit // 2
            polytope = Polyhedron([*side.matrix, row], [*side.bounds, bound])
            boxes.append(UnitBox(polytope, [unit.bit_length() - 1] * (side.width + 1), side.height))
        return boxes

    def in_floats(self) -> tuple[list[float], list[float], float]:
        """Return each side's rate and its greatest level, and a sum that they need to exceed.

        The rates are scaled to be at most 1. The compiled search sums a rate times a level of up to
        2 for each side, which is off by less than 32 roundings. The sum to exceed is kept within 5,
        and is lowered by twice that. So no cut in floats is wrong in fractions.
        """
        scale = abs(max(self._rates, key=abs))
        rates = [float(rate / scale) for rate in self._rates]
        greatest = list(map(float, self._greatest))
        if self.to_beat is None:
            return rates, greatest, -np.inf
        target = (self.to_beat - self._base) / scale
        # A value outside the range of the sum acts as the end of that range would.
        return rates, greatest, float(max(Fraction(-5), min(target, Fraction(5)))) - 64 * ROUNDOFF
