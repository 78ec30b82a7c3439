"""These functions check the labels of strategies, and match one list of them to another.

A label may be any hashable value. The same one often arrives in two spellings, as when a file's
header is text and its first column holds numbers. So an exact match is tried first, and then a
loose one, which is accepted only if it is unambiguous:

>>> from gamelcp.labelled.labels import positions_in
>>> positions_in(["dove ", "1.0", "Hawk"], ["Hawk", "Dove", 1])
[2, 0, 1]
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence, Set
from decimal import Context, Decimal

from gamelcp.arithmetic.containers import as_list
from gamelcp.errors import InputError, counted, label_text, label_texts, listing, quoted

Labels = tuple[Hashable, ...]

# A numeral has at most 30 digits on each side of its point, so a precision of 60 never rounds it.
_NUMERAL = re.compile(r"[-+]?[0-9]{1,30}(?:\.[0-9]{0,30})?(?:e[-+]?[0-9]{1,3})?")
_ALL_DIGITS = Context(prec=60)


def as_labels(given: object, name: str, count: int | None = None) -> Labels:
    """Check that the labels are distinct and hashable, and that there are `count` of them.

    If there is a count but no labels, they are 0, 1, 2 and so on. `name` is what errors call them.
    """
    if given is None and count is not None:
        return tuple(range(count))
    if not isinstance(given, Iterable) or isinstance(given, (str, bytes, set, frozenset)):
        raise InputError(f"{name} must be a list of labels, not {quoted(given)}")
    labels = tuple(given.tolist() if hasattr(given, "tolist") else as_list(given, name))
    if count is not None and len(labels) != count:
        raise InputError(f"{name} has {counted(len(labels), 'label')}, but needs {count}")
    seen: set[Hashable] = set()
    for label in labels:
        try:
            repeated = label in seen
            seen.add(label)
        except TypeError:
            raise InputError(f"{name}: the label {quoted(label)} is not hashable") from None
        if repeated:
            raise InputError(f"{name}: the label {quoted(label)} appears twice")
    return labels


def folded(label: Hashable) -> str:
    """Return text that ignores the label's type, letter case, spacing and way of writing a number.

    So "Hawk " and "hawk" fold to the same text, and so do 1, 1.0 and "1.00".
    """
    text = " ".join(unicodedata.normalize("NFKC", str(label)).split()).casefold()
    return format(Decimal(text).normalize(_ALL_DIGITS), "e") if _NUMERAL.fullmatch(text) else text


def positions_in(found: Sequence[Hashable], wanted: Sequence[Hashable]) -> list[int] | None:
    """Return where each wanted label is among those found, or None if the labels differ.

    Labels with no exact match are then matched in their `folded` form, if only one fits.
    """
    if len(found) != len(wanted):
        return None
    positions: dict[int, int] = {}
    # The first pass compares the labels as they are. The second folds those that are left over.
    forms: tuple[Callable[[Hashable], Hashable], ...] = (lambda label: label, folded)
    for form in forms:
        taken = set(positions.values())
        spare = [(form(label), place) for place, label in enumerate(found) if place not in taken]
        counts = Counter(key for key, _ in spare)
        unique = {key: place for key, place in spare if counts[key] == 1}
        for index, label in enumerate(wanted):
            if index not in positions and form(label) in unique:
                positions[index] = unique.pop(form(label))
    if len(positions) < len(wanted):
        return None
    return [positions[index] for index in range(len(wanted))]


def difference(first: Sequence[Hashable], second: Sequence[Hashable]) -> str:
    """Say in words how two lists of labels differ."""

    def only(labels: Sequence[Hashable], others: Set[Hashable]) -> str:
        return listing([label for label in labels if label not in others], quoted) or "nothing"

    return (
        f"only the first has {only(first, set(second))}, only the second {only(second, set(first))}"
    )


def position_of(label: object, labels: Sequence[Hashable], name: str) -> int:
    """Return the index of one label, matched exactly, or else `folded`, or else as it is shown."""
    if isinstance(label, Hashable) and label in labels:
        return labels.index(label)
    close = [index for index, known in enumerate(labels) if folded(known) == folded(label)]
    if not close:
        shown = folded(label_text(label))
        close = [index for index, text in enumerate(label_texts(labels)) if folded(text) == shown]
    if len(close) != 1:
        raise InputError(f"{name}: {quoted(label)} is not one of {listing(labels, quoted, 12)}")
    return close[0]


def distinct_texts(labels: Iterable[str]) -> list[str]:
    """Make the texts distinct, by adding _1, _2 and so on to those that are empty or repeated."""
    texts = list(labels)
    counts, used, suffixes = Counter(texts), set(texts), Counter[str]()
    for index, text in enumerate(texts):
        if not text or counts[text] > 1:
            while texts[index] in used:
                suffixes[text] += 1
                texts[index] = f"{text}_{suffixes[text]}"
            used.add(texts[index])
    return texts


def player_position(player: object, players: Labels) -> int:
    """Return the index of a player, given as a name, as "row" or "col" of two, or as an index."""
    roles = ["row", "col"] if len(players) == 2 else []
    # True equals 1, so it would pass for an index. Names are tried first, then roles, then indices.
    if isinstance(player, Hashable) and not isinstance(player, bool):
        choices: tuple[Sequence[Hashable], ...] = (players, roles, range(len(players)))
        for names in choices:
            if player in names:
                return names.index(player)
    known = list(dict.fromkeys([*range(len(players)), *roles, *players]))
    raise InputError(f"player must be one of {listing(known, quoted, 12)}, not {quoted(player)}")
