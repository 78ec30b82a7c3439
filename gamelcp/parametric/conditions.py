"""This module describes a region by a few conditions on the signs of its borders' polynomials.

The region is a set of values of a game's parameters, such as those at which Hawk is stable. A
border is a curve on which some polynomial in the parameters is zero, and across which the answer
changes.

It is given the patterns of signs that occur inside the region and outside it. The choice is greedy,
so the description is short, but not always the shortest.

For example, let (+, +) and (+, -) be inside, and (-, +) be outside. The first sign alone tells them
apart, so the answer is [{0: 1}], which says that polynomial 0 is positive.
"""

from collections.abc import Collection

# A pattern has the sign of each border's polynomial at some point.
Pattern = tuple[int, ...]
# A condition maps the numbers of some borders to the signs that they must have.
Condition = dict[int, int]


def conditions_for(inside: Collection[Pattern], outside: Collection[Pattern]) -> list[Condition]:
    """Return alternatives that together cover the inside, and no pattern that is only outside."""
    # No condition on signs can tell a pattern from itself, so one on both sides counts as inside.
    excluded, uncovered = set(outside) - set(inside), set(inside)

    def merit(condition: Condition) -> tuple[int, int]:
        """Prefer the condition that covers most of what is left, and then the shortest."""
        covered = sum(_holds(condition, pattern) for pattern in uncovered)
        return covered, -len(condition)

    chosen = []
    while uncovered:
        options = [_shortened(pattern, excluded) for pattern in sorted(uncovered)]
        best = max(options, key=merit)
        uncovered = {pattern for pattern in uncovered if not _holds(best, pattern)}
        chosen.append(best)
    return chosen


def _holds(condition: Condition, pattern: Pattern) -> bool:
    return all(pattern[border] == sign for border, sign in condition.items())


def _shortened(pattern: Pattern, excluded: set[Pattern]) -> Condition:
    """Keep enough of the pattern's signs to rule out the excluded patterns, most useful first.

    Each excluded pattern differs from this one in some sign, so every round rules out at least one.
    """

    def count_ruled_out(border: int) -> int:
        return sum(other[border] != pattern[border] for other in excluded)

    condition: Condition = {}
    while excluded:
        border = max(range(len(pattern)), key=count_ruled_out)
        condition[border] = pattern[border]
        excluded = {other for other in excluded if other[border] == pattern[border]}
    return dict(sorted(condition.items()))
