"""A model keeps a record of how its numbers were read, so that its results can report it.

A model is a game or a problem that a user builds. Equilibria turn on ties, which round-off breaks.
So by default a float is snapped to the number that was meant: 0.1 + 0.2, which is
0.30000000000000004, is read as 3/10. That is the float rule, and each such change is an adjustment.
A note under each result reports them. In that, `hinted` replaces {} by a hint for Python users.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, starmap
from typing import NamedTuple

from gamelcp.arithmetic.floats import as_printed
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import readable_text
from gamelcp.errors import counted, hinted

# A large matrix makes its floats exact only when they are needed. Past this many, a rule of thumb,
# doing so just to count the adjustments would hold up printing, so the note gives no count.
_QUICK_TO_READ = 500_000


@dataclass(frozen=True)
class Adjustment:
    """An adjustment records a float that was read as a simpler number than it prints as.

    >>> gl.SymmetricGame([[0.1 + 0.2]]).adjustments
    (Adjustment(matrix='A', row=0, col=0, given=0.30000000000000004, used=Fraction(3, 10)),)
    """

    matrix: str
    row: Hashable
    col: Hashable
    given: float
    used: Fraction


def adjustments_of(
    name: str, matrix: Matrix, rows: Sequence[Hashable], cols: Sequence[Hashable]
) -> tuple[Adjustment, ...]:
    """Return what the float rule changed in a matrix, with labels in place of positions."""
    return tuple(
        Adjustment(name, rows[change.row], cols[change.col], change.given, change.used)
        for change in matrix.changes
    )


def adjustment_notes(found: Sequence[Adjustment]) -> Iterator[str]:
    """Yield one line that reports the adjustments, if any of them changed a number."""
    # A file's 0.10000000000000001 is recorded as read as 1/10. But that float prints as 0.1, so
    # there is no change to show.
    moved = [change for change in found if change.used != as_printed(change.given)]
    if moved:
        yield hinted(
            f"Round-off was removed from {counted(len(moved), 'number')}, such as "
            f"{moved[0].given!r} -> {readable_text(moved[0].used)}{{}}.",
            " (see adjustments)",
        )


class NamedMatrix(NamedTuple):
    """This is one of a model's matrices, with the name and the labels that its user knows."""

    name: str
    matrix: Matrix
    rows: Sequence[Hashable]
    cols: Sequence[Hashable]


@dataclass(frozen=True)
class Origin:
    """An origin says where a model's numbers came from, and what was done to them on the way.

    `sources` are the matrices whose floats may have been adjusted, and `stored` are adjustments
    that are already known, such as those that came with a file. `reading` lists the decisions that
    were taken in reading a file. `columns` are those of a long table that held each player's
    strategies. `unread` names the parts of a file that no model keeps, such as its title.
    """

    sources: tuple[NamedMatrix, ...] = ()
    stored: tuple[Adjustment, ...] = ()
    reading: tuple[str, ...] = ()
    columns: tuple[Hashable, ...] = ()
    unread: tuple[str, ...] = ()

    @cached_property
    def adjustments(self) -> tuple[Adjustment, ...]:
        """Return every adjustment. This reads every float, so it is done only on request."""
        return (*self.stored, *chain.from_iterable(starmap(adjustments_of, self.sources)))

    def notes(self) -> Iterator[str]:
        """Yield the line about adjustments that goes under every result, if there are any."""
        if sum(source.matrix.floats_to_snap for source in self.sources) > _QUICK_TO_READ:
            yield hinted("Any round-off is removed from the floats{}.", " (see adjustments)")
        else:
            moves = (
                Adjustment(name, rows[move.row], cols[move.col], move.given, move.used)
                for name, matrix, rows, cols in self.sources
                for move in matrix.moves
            )
            yield from adjustment_notes([*self.stored, *moves])
