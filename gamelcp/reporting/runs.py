"""Name a set of strategies in few words, by shortening runs of numeric labels.

For example, among the bids 0 to 20, the set {0, 1, 2, 3, 7} is "0 to 3, 7", and the even bids are
"0, 2, ..., 20". A run means every strategy whose number lies between its ends. Labels count as
numeric if all are numbers, or all are the same text around a number, such as "bid 3". Nothing is
ever left out, so the words always determine the set.
"""

import re
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

from gamelcp.reporting.table import distinct_texts

# A label's number is the last one in it: whole, a decimal or a fraction.
_NUMBERED = re.compile(r"(.*?)((?<![\w.])-)?(\d{1,30}(?:\.\d{1,30}|/[1-9]\d{0,30})?)(\D*)")
# Shortening saves nothing on a shorter run of neighbours, or of evenly spaced strategies.
_SHORTEST_RUN, _SHORTEST_SPACED = 3, 5


class Runs:
    """This names sets of one player's strategies, which are given by position."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.texts = distinct_texts(labels)
        # A name that would read as a list or as a run goes in quotes.
        for position, label in enumerate(labels):
            if isinstance(label, str) and (", " in label or " to " in label):
                self.texts[position] = repr(label)
        self._values = _values_of(self.texts)
        self._ordered = list(range(len(labels)))
        if self._values:
            self._ordered.sort(key=self._values.__getitem__)
        self._ranks = {position: rank for rank, position in enumerate(self._ordered)}

    def words(self, positions: Iterable[int]) -> str:
        """Name the strategies, or those that are left out if that takes clearly fewer words."""
        chosen = set(positions)
        items, others = self._items(chosen), self._items(set(self._ordered) - chosen)
        if others and len(items) > len(others) + 3:
            return "all but " + ", ".join(others)
        return ", ".join(items)

    def _items(self, positions: set[int]) -> list[str]:
        """Return the text of each run, and of each strategy that is in none, in order."""
        ranks = sorted(self._ranks[position] for position in positions)
        items = []
        while ranks:
            texts = [self.texts[self._ordered[rank]] for rank in ranks[: self._run_length(ranks)]]
            if len(texts) == 1:
                items.append(texts[0])
            elif ranks[1] == ranks[0] + 1:
                items.append(f"{texts[0]} to {texts[-1]}")
            else:
                items.append(f"{texts[0]}, {texts[1]}, ..., {texts[-1]}")
            del ranks[: len(texts)]
        return items

    def _run_length(self, ranks: list[int]) -> int:
        """Return the length of the run that the ranks start with, or 1 if it is too short."""
        if not self._values or len(ranks) < _SHORTEST_RUN:
            return 1
        length = 1
        if ranks[1] == ranks[0] + 1:
            while length < len(ranks) and ranks[length] == ranks[0] + length:
                length += 1
            return length if length >= _SHORTEST_RUN else 1
        values = [self._values[self._ordered[rank]] for rank in ranks]
        step = values[1] - values[0]
        while length < len(values) and values[length] == values[0] + length * step:
            length += 1
        return length if length >= _SHORTEST_SPACED else 1


def _values_of(texts: list[str]) -> list[Fraction]:
    """Return each label's number, or none at all unless the labels differ in just that."""
    values, frames = [], set()
    for text in texts:
        match = _NUMBERED.fullmatch(text)
        if match is None:
            return []
        before, minus, digits, after = match.groups("")
        values.append(Fraction(minus + digits))
        frames.add((before, after))
    return values if len(frames) == 1 and len(set(values)) == len(values) else []
