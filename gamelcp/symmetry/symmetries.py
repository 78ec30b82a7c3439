"""This holds the symmetries of a structure, as they act on the variables of a search.

A search may have set some points aside, such as dominated strategies, and may let one variable
stand for several, such as copies of a strategy. Every symmetry must respect both. `variables` gives
the variable that stands for each point, or -1 for none.

For example, let the points 0, 1 and 2 be alike, and 3 be different. If the search keeps only the
first three, `variables` is (0, 1, 2, -1). Marking variable 0 as played leaves the one symmetry that
exchanges 1 and 2, and the variables' orbits are then {0} and {1, 2}.

`budget` holds the time limit.
"""

from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.symmetry.group import Group, orbit_labels
from gamelcp.symmetry.individualisation import Coloured
from gamelcp.symmetry.structure import Structure


class Symmetries(NamedTuple):
    """`group` has every symmetry of the `structure`."""

    structure: Structure
    group: Group
    variables: Array

    @classmethod
    def of(cls, structure: Structure, count: int, budget: Budget) -> "Symmetries":
        """Find the symmetries. The first `count` points are the variables."""
        group = Coloured(structure, np.zeros(structure.size, np.int64), budget).group
        points = np.arange(structure.size)
        return cls(structure, group, np.where(points < count, points, -1))

    def renumbered(self, numbers: Array) -> "Symmetries":
        """Return the same symmetries, for a search that calls each variable by its new number."""
        return self._replace(variables=np.append(numbers, -1)[self.variables])

    def marked(self, marks: Array, within: Group, budget: Budget) -> Coloured:
        """Return the structure with a mark on each variable. `within` has some known symmetries."""
        point_marks = np.append(marks.astype(np.int64), -1)[self.variables]
        return Coloured(self.structure, point_marks, budget, within.generators)

    def can_exchange(self, first: int, second: int) -> bool:
        """Say whether it is a symmetry to exchange two variables, each of which is one point."""
        points = np.flatnonzero((self.variables == first) | (self.variables == second))
        permutation = np.arange(self.structure.size)
        permutation[points] = points[::-1]
        return self.structure.is_kept_by(permutation)

    def orbits(self, group: Group) -> Array:
        """Return a label for each variable, which it shares with just those in its orbit."""
        labels = np.full(self.variables.max() + 2, self.structure.size)
        # The last entry takes the points that have no variable.
        np.minimum.at(labels, self.variables, orbit_labels(group.generators, self.structure.size))
        return labels[:-1]
