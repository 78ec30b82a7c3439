"""Permute equilibria by a game's symmetries: to list each whole orbit, or to keep one of each.

A symmetry takes an extreme equilibrium to another, its image. An orbit is an equilibrium with all
its images, and its multiplicity is how many those are. An extreme equilibrium is identified by its
marks: one for each strategy, which says that it is played, is a worse reply, or is neither.

A small group's orbits are listed. A large group's can be astronomically long, so there the marks
colour the game's structure. Two equilibria are in one orbit if a symmetry takes one's marks to the
other's. The multiplicity is the group's order, over that of the symmetries which keep the marks.

For example, let a population earn 1 for matching on any of 40 strategies. It has 40! symmetries.
The even mix of the first three strategies is kept by 3! 37! of them, so its multiplicity is 9,880.

An `Extreme` holds the mixes, and in `supports` the bit masks z of the strategies played and w of
the worse replies. `budget` holds the time limit.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from operator import itemgetter
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme
from gamelcp.games.form import MultilinearForm, offsets_of
from gamelcp.games.mixes import Mix
from gamelcp.games.symmetries import symmetries_of
from gamelcp.lcp.convex_sets import Supports
from gamelcp.symmetry.group import Group, orbit_of
from gamelcp.symmetry.individualisation import Coloured
from gamelcp.symmetry.symmetries import Symmetries

# An image under a symmetry plays strategy i as the original played the strategy at position i.
Permutation = Sequence[int]

# Orbits are listed if the group has at most this many members.
_SMALL_GROUP = 10_000
# At most this many images are looked through for the other end of a continuum.
_MOST_IMAGES = 20_000

# Marks are text, with the letter "z" for played, "w" for worse and "0" for neither. These tables
# turn them into the binary digits of each mask.
_PLAYED, _WORSE = bytes.maketrans(b"zw", b"10"), bytes.maketrans(b"zw", b"01")


def marks_of(supports: Supports, count: int) -> bytes:
    played, worse = supports
    letters = ("z" if played >> at & 1 else "w" if worse >> at & 1 else "0" for at in range(count))
    return "".join(letters).encode()


def picker(positions: Sequence[int]) -> Callable[[Sequence[Any]], tuple[Any, ...]]:
    """Return a quick function that gives a tuple of the items at these positions."""
    if len(positions) == 1:  # `itemgetter` would give the bare item.
        return lambda items: (items[positions[0]],)
    return itemgetter(*positions)


def letter_picker(positions: Sequence[int]) -> Callable[[bytes], bytes]:
    """Return a quick function that puts some letters in this order."""
    if len(positions) > 256:
        pick = picker(positions)
        return lambda letters: bytes(pick(letters))
    # `translate` replaces each byte by its entry in a table of 256, here the letters themselves.
    order = bytes(positions)
    return lambda letters: order.translate(letters.ljust(256))


def sources_of(game: MultilinearForm, permutation: Array) -> list[tuple[int, list[int]]]:
    """For each player, return the player whose mix a symmetry gives them, and its new order."""
    offsets, sources = offsets_of(game), []
    for offset, labels in zip(offsets, game.labels, strict=True):
        strategies = permutation[offset : offset + len(labels)]
        source = offsets.index(strategies.min())
        sources.append((source, (strategies - offsets[source]).tolist()))
    return sources


class _Move:
    """This applies one symmetry: strategy i of the image is played as `permutation[i]` was."""

    def __init__(self, game: MultilinearForm, permutation: Array) -> None:
        self.marks = letter_picker(permutation[: sum(map(len, game.labels))].tolist())
        self._sources = [(source, picker(order)) for source, order in sources_of(game, permutation)]

    def extreme(self, new_marks: bytes, extreme: Extreme) -> Extreme:
        profile = []
        for source, pick in self._sources:
            mix = extreme.profile[source]
            profile.append(Mix(pick(mix.weights), pick(mix.shares)))
        digits = new_marks[::-1]  # The first strategy is the lowest bit.
        supports = Supports(int(digits.translate(_PLAYED), 2), int(digits.translate(_WORSE), 2))
        return Extreme(tuple(profile), supports, extreme.image_of or extreme.supports)


class Images:
    """This lists whole orbits, each at most once."""

    def __init__(self, game: MultilinearForm, group: Group, budget: Budget) -> None:
        moves = [_Move(game, generator) for generator in group.generators]
        self._moves = [(move.marks, move.extreme) for move in moves]
        self._count, self._budget = sum(map(len, game.labels)), budget
        self._seen: set[bytes] = set()

    def of(self, extreme: Extreme) -> Iterator[Extreme]:
        """Yield the equilibrium and all its images, unless they have been yielded before."""
        marks = marks_of(extreme.supports, self._count)
        return orbit_of((marks, extreme), self._moves, self._seen, self._budget)

    def of_each(self, extremes: Iterable[Extreme]) -> Iterator[Extreme]:
        return chain.from_iterable(map(self.of, extremes))

    def early(self, extreme: Extreme) -> Extreme:
        """Return an image that no single generator takes to an earlier place in the list."""
        while True:
            self._budget.check()
            marks = marks_of(extreme.supports, self._count)
            for move_marks, move_extreme in self._moves:
                if (moved := move_marks(marks)) != marks:
                    image = move_extreme(moved, extreme)
                    if image.rank < extreme.rank:
                        extreme = image
                        break
            else:
                return extreme


class Orbits:
    """This keeps one equilibrium of each orbit. It finds the symmetries when they are first needed.

    `multiplicities` has the size of each orbit, by the supports of the equilibrium that was kept.
    """

    def __init__(self, game: MultilinearForm, budget: Budget) -> None:
        self._game, self._budget, self._count = game, budget, sum(map(len, game.labels))
        self._kept: list[Extreme] = []
        # For a large group, this has one marking of each orbit, filed under its invariant.
        self._markings: dict[bytes, list[Coloured]] = defaultdict(list)
        self.multiplicities: dict[Supports, int] = {}
        self.moves_players = False

    @cached_property
    def symmetries(self) -> Symmetries:
        symmetries = symmetries_of(self._game, self._budget)
        players = np.arange(self._count, symmetries.structure.size)
        generators = symmetries.group.generators
        self.moves_players = any((generator[players] != players).any() for generator in generators)
        return symmetries

    @cached_property
    def _images(self) -> Images:
        return Images(self._game, self.symmetries.group, self._budget)

    def representatives(self, extremes: Iterable[Extreme]) -> Iterator[Extreme]:
        """Yield an equilibrium for each orbit that these are the first to reach."""
        for extreme in self._budget.over(extremes):
            is_small = self.symmetries.group.order <= _SMALL_GROUP
            new = self._by_listing(extreme) if is_small else self._by_colouring(extreme)
            if new is not None:
                first, multiplicity = new
                self._kept.append(first)
                self.multiplicities[first.supports] = multiplicity
                yield Extreme(first.profile, first.supports)

    def _by_listing(self, extreme: Extreme) -> tuple[Extreme, int] | None:
        orbit = list(self._images.of(extreme))
        return (min(orbit, key=lambda image: image.rank), len(orbit)) if orbit else None

    def _by_colouring(self, extreme: Extreme) -> tuple[Extreme, int] | None:
        group = self.symmetries.group
        marks = np.frombuffer(marks_of(extreme.supports, self._count), np.uint8)
        marking = self.symmetries.marked(marks, group, self._budget)
        alike = self._markings[marking.invariant]
        if any(known.is_image_of(marking) for known in alike):
            return None
        multiplicity = group.order // marking.group.order
        first = self._images.early(extreme)
        alike.append(marking)
        return first, multiplicity

    def has_continuum(self) -> bool | None:
        """Say whether a segment of equilibria joins any two in these orbits, if that is quick.

        It does if neither plays a worse reply of the other's. Only an equilibrium with an unplayed
        best reply can be an end, and by symmetry one end can be taken to be among those kept.
        """
        everything = (1 << self._count) - 1
        tied = [extreme for extreme in self._kept if sum(extreme.supports) != everything]
        if not tied:
            return False
        images = Images(self._game, self.symmetries.group, self._budget).of_each(tied)
        ends = [extreme.supports for extreme in tied]
        for image in islice(images, _MOST_IMAGES):
            played, worse = image.supports
            if any(not (z & worse or w & played) and (z, w) != image.supports for z, w in ends):
                return True
        return False if next(images, None) is None else None
