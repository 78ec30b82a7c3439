"""Which extreme solutions combine into solutions: maximal convex sets and components."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gamelcp.arithmetic.bitsets import members, transposed, union


class Supports(NamedTuple):
    """The pairs in which an extreme solution has z positive, and those in which it has w."""

    z: int
    w: int


class Compatibility:
    """Two solutions combine when neither has z positive where the other has w."""

    def __init__(self, supports: Sequence[Supports]) -> None:
        self._supports = supports
        self._pairs = max(((s.z | s.w).bit_length() for s in supports), default=0)
        self._with_z = transposed([s.z for s in supports], self._pairs)
        self._with_w = transposed([s.w for s in supports], self._pairs)
        self._all = (1 << len(supports)) - 1

    def clashing(self, index: int) -> int:
        z, w = self._supports[index]
        return union(self._with_w, z) | union(self._with_z, w)

    def components(self) -> Iterator[list[int]]:
        unreached = self._all
        while unreached:
            component = [(unreached & -unreached).bit_length() - 1]
            unreached ^= 1 << component[0]
            for index in component:
                if not unreached:
                    break
                neighbours = unreached & ~self.clashing(index)
                unreached ^= neighbours
                component += members(neighbours)
            yield sorted(component)

    def maximal_sets(self) -> list[list[int]]:
        """Split on a pair in conflict: no member has z there, or one does and so none has w."""
        found = []
        stack: list[tuple[int, tuple[int, ...]]] = [(self._all, ())] if self._all else []
        while stack:
            chosen, required = stack.pop()
            if not all(chosen & holders for holders in required) or self._can_grow(chosen):
                continue
            for with_z, with_w in zip(self._with_z, self._with_w, strict=True):
                if chosen & with_z and chosen & with_w:
                    stack += [(chosen & ~with_z, required), (chosen & ~with_w, (*required, with_z))]
                    break
            else:
                found.append(members(chosen))
        return sorted(found)

    def _can_grow(self, chosen: int) -> bool:
        """Whether an excluded solution combines with all those chosen: then none is maximal."""
        outside = self._all & ~chosen
        for with_z, with_w in zip(self._with_z, self._with_w, strict=True):
            outside &= ~((with_w if chosen & with_z else 0) | (with_z if chosen & with_w else 0))
        return outside != 0


def connected_components(supports: Sequence[Supports], pairs: int) -> list[list[int]]:
    """Of bounded solutions. One with a positive member in every pair is isolated."""
    every_pair = (1 << pairs) - 1
    alone = [[i] for i, s in enumerate(supports) if s.z | s.w == every_pair]
    tied = [i for i, s in enumerate(supports) if s.z | s.w != every_pair]
    groups = Compatibility([supports[i] for i in tied]).components() if tied else []
    return sorted([*alone, *([tied[i] for i in group] for group in groups)])
