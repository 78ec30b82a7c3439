"""Short conditions for a region, from the patterns of signs that lie inside it and outside it."""

from collections.abc import Collection

Pattern = tuple[int, ...]
# The signs that some borders must have, by position.
Condition = dict[int, int]


def conditions_for(inside: Collection[Pattern], outside: Collection[Pattern]) -> list[Condition]:
    """Alternatives that between them cover the inside, and no pattern that is only outside."""
    others, left, chosen = set(outside) - set(inside), set(inside), []
    while left:
        options = [_shortened(pattern, others) for pattern in sorted(left)]
        best = max(options, key=lambda own: (sum(_holds(own, p) for p in left), -len(own)))
        left = {pattern for pattern in left if not _holds(best, pattern)}
        chosen.append(best)
    return chosen


def _holds(condition: Condition, pattern: Pattern) -> bool:
    return all(pattern[at] == sign for at, sign in condition.items())


def _shortened(pattern: Pattern, others: set[Pattern]) -> Condition:
    """Take the sign that rules out the most of the others, until none is left."""
    condition: Condition = {}
    while others:
        at = max(range(len(pattern)), key=lambda k: sum(own[k] != pattern[k] for own in others))
        condition[at], others = pattern[at], {own for own in others if own[at] == pattern[at]}
    return dict(sorted(condition.items()))
