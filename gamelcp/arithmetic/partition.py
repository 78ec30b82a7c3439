"""This is the union-find structure, which keeps disjoint sets that can be joined."""

from collections.abc import Iterable, Sequence


class Partition:
    """A partition splits the numbers below `count` into the sets that some groups connect.

    With a count of 4, the groups (0, 2) and (2, 3) give the sets [0, 2, 3] and [1]. Each member
    points to another in its set, and the pointers end at the set's leader, which points to itself.
    """

    def __init__(self, count: int, groups: Iterable[Sequence[int]]) -> None:
        self._leaders = list(range(count))
        for group in groups:
            self.join(group)

    def _leader(self, member: int) -> int:
        leaders = self._leaders
        while leaders[member] != member:
            leaders[member] = leaders[leaders[member]]  # This shortens later walks.
            member = leaders[member]
        return member

    def join(self, group: Sequence[int]) -> None:
        """Merge the sets of all the group's members into one."""
        for member in group[1:]:
            self._leaders[self._leader(member)] = self._leader(group[0])

    def are_joined(self, first: int, second: int) -> bool:
        return self._leader(first) == self._leader(second)

    def sets(self) -> list[list[int]]:
        """Return the sets, in the order of their least members."""
        sets: dict[int, list[int]] = {}
        for member in range(len(self._leaders)):
            sets.setdefault(self._leader(member), []).append(member)
        return list(sets.values())
