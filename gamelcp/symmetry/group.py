"""A group of permutations is held as a few generators, from which all its members can be composed.

A permutation is an array that takes each point i to its entry i. A point's orbit is the set of
points to which the group's members take it.

For example, the generators (1, 0, 2, 3) and (0, 2, 1, 3) give all six orders of the first three
points. The orbits are {0, 1, 2} and {3}, so the `orbit_labels` are (0, 0, 0, 3).
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


class Group(NamedTuple):
    """`order` is the number of permutations that the `generators` give."""

    generators: list[Array]
    order: int


def orbit_labels(generators: Sequence[Array], size: int) -> Array:
    """Return the least point of each point's orbit."""
    labels = np.arange(size)
    for generator in generators:
        labels = joined(labels, generator)
    return labels


def joined(labels: Array, generator: Array) -> Array:
    """Return the `orbit_labels` once this generator is added to those that gave `labels`."""
    while (clashes := np.flatnonzero(labels != labels[generator])).size:
        here, there = labels[clashes], labels[generator[clashes]]
        # Each orbit takes the least label that it meets in one step.
        lower = np.arange(len(labels))
        np.minimum.at(lower, np.maximum(here, there), np.minimum(here, there))
        while (lower != lower[lower]).any():
            lower = lower[lower]
        labels = lower[labels]
    return labels


def keeping(generators: Sequence[Array], colours: Array) -> list[Array]:
    """Return the generators that take each point to one of the same colour."""
    if not generators:
        return []
    keeps = (colours[np.array(generators)] == colours).all(axis=1)
    return [generators[position] for position in np.flatnonzero(keeps).tolist()]


def orbit_of(
    start: tuple[Key, Item],
    moves: Sequence[tuple[Callable[[Key], Key], Callable[[Key, Item], Item]]],
    seen: set[Key],
    budget: Budget,
) -> Iterator[Item]:
    """Yield an item and all its images, and add their keys to `seen`. Yield none if it is there.

    A key identifies an item, and is quicker to permute. Each generator has a move, which is two
    functions. The first gives the image's key. The second builds the image, from that key and the
    item, and is called only if the key is new.
    """
    if start[0] in seen:
        return
    seen.add(start[0])
    yield start[1]
    reached = [start]
    for key, item in reached:  # The list grows as the loop goes through it.
        budget.check()
        for move_key, move_item in moves:
            if (new_key := move_key(key)) not in seen:
                seen.add(new_key)
                image = move_item(new_key, item)
                reached.append((new_key, image))
                yield image
