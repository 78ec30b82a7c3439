"""Choose the pair on which the exact tree search splits. Any choice gives the same solutions.

A solution needs a zero in each pair of an x and a slack. A pair is disputed on a face if both of
its members can be positive there. With two polyhedra, or sides, the members are on different sides,
and a pair is known by its member on the first. With one, it is known by its x.

The hardest pair is the one whose members are both furthest from zero, since either branch is then
likely to be cut off soon. That suits most games. But where strategies are times or bids, settling
them in order can be far better, because each then limits the next.

For example, grabbing a dollar at one of 30 times takes about 3,000 nodes by the hardest pair, and
400 from the earliest time on.
"""

from collections.abc import Sequence
from enum import Enum, auto

from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.pivoting.tableau import Tableau

# Adding this lets a variable at zero still rank by how far its partner is from zero.
LEAST_SCORE = 1e-3
# A variable is taken to be this far from zero if nothing, or next to nothing, lowers it.
_FAR = 10**9


class Rule(Enum):
    """A rule picks the hardest pair, or that of the first strategy, or that of the last."""

    HARDEST = auto()
    FIRST = auto()
    LAST = auto()


def chosen_pair(
    rule: Rule, disputed: list[int], system: System[Polyhedron], tableaus: Sequence[Tableau]
) -> int:
    """Return one of the disputed pairs, given a tableau of each side's face."""
    first = system[0]

    def strategy(variable: int) -> int:
        return variable if variable < first.width else variable - first.width

    if rule is Rule.FIRST:
        return min(disputed, key=strategy)
    if rule is Rule.LAST:
        return max(disputed, key=strategy)
    distances = [distances_from_zero(tableau) for tableau in tableaus]

    def score(variable: int) -> float:
        distance = distances[0].get(variable, 0.0)
        partner_distance = distances[-1].get(first.partner(variable), 0.0)
        return (distance + LEAST_SCORE) * (partner_distance + LEAST_SCORE)

    return max(disputed, key=score)


def distances_from_zero(tableau: Tableau) -> dict[int, float]:
    """Estimate how far each positive variable is from zero.

    The estimate is its value over the sum of the entries that lower it.
    """
    distances = {}
    for variable, row in zip(tableau.basic, tableau.rows, strict=True):
        value = row[-1]
        if value:
            # The row's last entry is the value itself, so that is taken off again.
            lowering = sum([entry for entry in row if entry > 0]) - value
            distances[variable] = value / lowering if lowering * _FAR > value else _FAR
    return distances
