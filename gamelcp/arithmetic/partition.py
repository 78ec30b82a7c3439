"""Disjoint sets that can be joined."""

from collections.abc import Iterable, Sequence


class Partition:
    """Of the numbers below `count`, into the sets that some groups connect."""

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
        for member in group[1:]:
            self._leaders[self._leader(member)] = self._leader(group[0])

    def are_joined(self, first: int, second: int) -> bool:
        return self._leader(first) == self._leader(second)

    def sets(self) -> list[list[int]]:
        """In the order of their least members."""
        sets: dict[int, list[int]] = {}
        for member in range(len(self._leaders)):
            sets.setdefault(self._leader(member), []).append(member)
        return list(sets.values())
