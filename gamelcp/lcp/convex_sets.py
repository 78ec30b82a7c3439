"""Group extreme solutions into maximal convex sets, and into connected components.

A solution has variables z >= 0 and w >= 0, linked by linear equations, with z[i] or w[i] zero in
each pair i. In a game, z[i] is a strategy's share, and w[i] is how far it trails the best reply. A
solution is extreme if it is no mixture of others.

A mixture of solutions is always feasible. So it is a solution unless two of them clash, which means
that one has z positive in a pair where the other has w positive. A set of solutions with no clash
spans a convex set of solutions, and a component is made of such sets that overlap.

For example, suppose that solution 0 has z1 positive, solution 2 has w1 positive, solution 1 has
neither, and no other pair is in dispute. The maximal sets are {0, 1} and {1, 2}, which make one
component.

Sets of pairs and sets of solutions are held as bit masks.

`union(sets, mask)` joins those of the sets whose positions are in the mask, and `members` lists a
mask's positions.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gamelcp.arithmetic.bitsets import members, transposed, union


class Supports(NamedTuple):
    """These masks hold the pairs in which a solution's z is positive, and those where its w is."""

    z: int
    w: int


class Compatibility:
    """This says which of some solutions combine, that is, do not clash.

    Solutions are known by their positions in `supports`.
    """

    def __init__(self, supports: Sequence[Supports]) -> None:
        self._supports = supports
        self._pairs = max(((support.z | support.w).bit_length() for support in supports), default=0)
        # For each pair, these hold the solutions in which its z, or its w, is positive.
        self._with_z = transposed([support.z for support in supports], self._pairs)
        self._with_w = transposed([support.w for support in supports], self._pairs)
        self._all = (1 << len(supports)) - 1

    def clashing(self, index: int) -> int:
        """Return the set of solutions that clash with this one."""
        z, w = self._supports[index]
        return union(self._with_w, z) | union(self._with_z, w)

    def components(self) -> Iterator[list[int]]:
        """Yield the groups of solutions that are linked by chains of pairs that combine."""
        unreached = self._all
        while unreached:
            lowest = (unreached & -unreached).bit_length() - 1  # x & -x is the lowest bit of x.
            unreached ^= 1 << lowest
            component = [lowest]
            for index in component:  # The component grows as the loop goes through it.
                if not unreached:
                    break
                neighbours = unreached & ~self.clashing(index)
                unreached ^= neighbours
                component += members(neighbours)
            yield sorted(component)

    def maximal_sets(self) -> list[list[int]]:
        """Return the maximal sets of solutions that all combine.

        Start from all solutions, and split on a pair in dispute. Either no member has z positive
        there, or some member does and so none has w. `required` lists the sets from which a branch
        must keep a member, so that no set is reached twice.
        """
        maximal = []
        stack: list[tuple[int, tuple[int, ...]]] = [(self._all, ())] if self._all else []
        while stack:
            chosen, required = stack.pop()
            if not all(chosen & holders for holders in required) or self._can_grow(chosen):
                continue
            for with_z, with_w in zip(self._with_z, self._with_w, strict=True):
                if chosen & with_z and chosen & with_w:
                    stack.append((chosen & ~with_z, required))
                    stack.append((chosen & ~with_w, (*required, with_z)))
                    break
            else:  # No pair is in dispute.
                maximal.append(members(chosen))
        return sorted(maximal)

    def _can_grow(self, chosen: int) -> bool:
        """Say whether an excluded solution combines with all those chosen.

        If one does, no subset of them is maximal.
        """
        outside = self._all & ~chosen
        for with_z, with_w in zip(self._with_z, self._with_w, strict=True):
            if chosen & with_z:
                outside &= ~with_w
            if chosen & with_w:
                outside &= ~with_z
        return outside != 0


def connected_components(supports: Sequence[Supports], pairs: int) -> list[list[int]]:
    """Group the vertices of a bounded solution set into its connected components.

    A vertex with a positive member in every pair is isolated, so only the rest are compared. For
    any solution that combines with it has all its zeros, and those zeros determine a vertex.
    """
    every_pair = (1 << pairs) - 1
    components = [[i] for i, (z, w) in enumerate(supports) if z | w == every_pair]
    tied = [i for i, (z, w) in enumerate(supports) if z | w != every_pair]
    if tied:
        for group in Compatibility([supports[i] for i in tied]).components():
            components.append([tied[i] for i in group])
    return sorted(components)
