"""Warn about what a file format cannot hold.

For example, a CSV file has only text, so the label 1 reads back as "1". It is written all the same,
with a warning that names the change.
"""

import warnings
from collections.abc import Callable, Hashable

from gamelcp.errors import LossWarning, listing, quoted
from gamelcp.games.matrix_game import DEFAULT_PLAYERS
from gamelcp.labelled.labels import Labels, distinct_texts


def warn_of_loss(message: str) -> None:
    # The stack level aims the warning past the writers' own calls, towards the user's.
    warnings.warn(message, LossWarning, stacklevel=5)


def is_default(labels: Labels) -> bool:
    """Say whether the labels are only those that a game gets when none are given."""
    return labels in (tuple(range(len(labels))), DEFAULT_PLAYERS)


def storable(labels: Labels, clean: Callable[[str], str], where: str) -> list[str]:
    """Return labels as distinct texts that a format can hold, and warn if any had to change.

    `clean` makes one text fit the format, and `where` names the format in the warning.
    """
    changed: dict[Hashable, str] = {}
    texts = storable_texts(labels, clean, changed)
    if not is_default(labels):
        warn_of_changed(changed, where)
    return texts


def storable_texts(
    labels: Labels, clean: Callable[[str], str], changed: dict[Hashable, str]
) -> list[str]:
    """Do as `storable` does, but add the altered labels to `changed` instead of warning."""
    texts = distinct_texts(clean(str(label)) for label in labels)
    for label, text in zip(labels, texts, strict=True):
        if label != text:
            changed[label] = text
    return texts


def warn_of_changed(changed: dict[Hashable, str], where: str) -> None:
    if changed:
        shown = listing(list(changed), lambda old: f"{quoted(old)} as {quoted(changed[old])}", 4)
        warn_of_loss(f"{where} cannot hold every label, so it has {shown}. JSON keeps them")
