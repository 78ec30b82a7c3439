"""Strategy labels: checking them, and matching one list of them to another."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence, Set
from decimal import Context, Decimal
from typing import Any

from gamelcp.arithmetic.containers import as_list
from gamelcp.errors import InputError, counted, label_text, label_texts, listing, quoted

Labels = tuple[Hashable, ...]

_NUMERAL = re.compile(r"[-+]?[0-9]{1,30}(?:\.[0-9]{0,30})?(?:e[-+]?[0-9]{1,3})?")
_ALL_DIGITS = Context(prec=60)


def as_labels(given: Any, name: str, count: int | None = None) -> Labels:
    """Distinct hashable labels, by default 0, 1, 2, ..."""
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
    """A label with its type, letter case, spacing and way of writing a number set aside."""
    text = " ".join(unicodedata.normalize("NFKC", str(label)).split()).casefold()
    return format(Decimal(text).normalize(_ALL_DIGITS), "e") if _NUMERAL.fullmatch(text) else text


def positions_in(found: Sequence[Hashable], wanted: Sequence[Hashable]) -> list[int] | None:
    """Where each wanted label is among those found, or None if they are not the same labels.

    Labels with no exact match are matched as text in any letter case, if only one fits.
    """
    if len(found) != len(wanted):
        return None
    positions: dict[int, int] = {}
    keys: tuple[Callable[[Hashable], Hashable], ...] = (lambda label: label, folded)
    for key in keys:
        taken = set(positions.values())
        spare = [(key(label), at) for at, label in enumerate(found) if at not in taken]
        counts = Counter(name for name, _ in spare)
        unique = {name: at for name, at in spare if counts[name] == 1}
        for index, label in enumerate(wanted):
            if index not in positions and key(label) in unique:
                positions[index] = unique.pop(key(label))
    return [positions[i] for i in range(len(wanted))] if len(positions) == len(wanted) else None


def difference(first: Sequence[Hashable], second: Sequence[Hashable]) -> str:
    """Words for how two lists of labels differ."""

    def only(labels: Sequence[Hashable], others: Set[Hashable]) -> str:
        return listing([label for label in labels if label not in others], quoted) or "nothing"

    return (
        f"only the first has {only(first, set(second))}, only the second {only(second, set(first))}"
    )


def position_of(label: Any, labels: Sequence[Hashable], name: str) -> int:
    """The index of one label, matched exactly or else as it prints, in any letter case."""
    if isinstance(label, Hashable) and label in labels:
        return labels.index(label)
    close = [index for index, known in enumerate(labels) if folded(known) == folded(label)]
    close = close or [
        i for i, text in enumerate(label_texts(labels)) if folded(text) == folded(label_text(label))
    ]
    if len(close) != 1:
        raise InputError(f"{name}: {quoted(label)} is not one of {listing(labels, quoted, 12)}")
    return close[0]


def distinct_texts(labels: Iterable[str]) -> list[str]:
    """Empty and repeated texts get _1, _2 and so on."""
    texts = list(labels)
    counts, used, suffixes = Counter(texts), set(texts), Counter[str]()
    for index, text in enumerate(texts):
        if not text or counts[text] > 1:
            while texts[index] in used:
                suffixes[text] += 1
                texts[index] = f"{text}_{suffixes[text]}"
            used.add(texts[index])
    return texts


def player_position(player: Any, players: Labels) -> int:
    """A player by name, by position, or of two players as "row" or "col"."""
    roles = ["row", "col"] if len(players) == 2 else []
    if isinstance(player, Hashable) and not isinstance(player, bool):
        choices: tuple[Sequence[Hashable], ...] = (players, roles, range(len(players)))
        for names in choices:
            if player in names:
                return names.index(player)
    known = list(dict.fromkeys([*range(len(players)), *roles, *players]))
    raise InputError(f"player must be one of {listing(known, quoted, 12)}, not {quoted(player)}")
