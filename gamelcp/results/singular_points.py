"""These classes hold the values at which a continuous trait stops evolving, with their verdicts.

`traits/verdicts` explains the terms. If the fitness is a ratio of polynomials, each trait is a
fraction or an `AlgebraicNumber`, and the list is proved complete. Otherwise the traits are floats,
and nothing is proved. `stopped` says why a search ended early, such as a time limit.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from gamelcp.arithmetic.algebraic import AlgebraicNumber
from gamelcp.budget import Stop
from gamelcp.errors import counted
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Phrase, Table
from gamelcp.results.regime_conditions import real_in_print, root_in_words
from gamelcp.traits.verdicts import Judgement, Trait, TraitKind

if TYPE_CHECKING:
    import pandas as pd

POINT_COLUMNS = (
    "trait",
    "kind",
    "is_end",
    "is_ess",
    "is_global",
    "is_convergence_stable",
    "is_mutually_invasible",
)
_HEADINGS = ["trait", "kind", "ESS", "global", "convergence stable", "mutually invasible"]
_IN_FLOATS = "Found in floats, so nothing is proved, and points that lie close may be missed."


@dataclass(frozen=True, repr=False)
class SingularPoint(Report):
    """This is a value of a trait, with the verdicts on it. A verdict that is unknown is None.

    Attributes:
        trait: A `Fraction` or an `AlgebraicNumber`, or a float if the game is not exact.
        kind: A `TraitKind`, such as "css" or "branching point".
        is_end: It is an end of the range.
        is_ess: No nearby mutant invades. If all of them tie, it must invade each in turn.
        is_convergence_stable: Nearby residents evolve towards it.
        is_global: It is an ESS, and no distant mutant invades either.
        is_mutually_invasible: There are nearby pairs of traits that invade each other.
        invader: A distant mutant that invades an ESS, if one does.

    >>> point = gl.catalog.continuous_snowdrift().singular_points()[0]
    >>> point.trait, point.kind.value, point.is_ess
    (Fraction(3, 5), 'branching point', False)
    """

    trait: Trait
    kind: TraitKind
    is_end: bool
    is_ess: bool | None
    is_convergence_stable: bool | None
    is_global: bool | None
    is_mutually_invasible: bool | None
    invader: Fraction | float | None

    @classmethod
    def of(cls, judgement: Judgement) -> "SingularPoint":
        return cls(**judgement._asdict())

    def to_table(self) -> Table:
        notes = list(self.notes())
        if isinstance(self.trait, float):
            notes.append("Judged in floats, so nothing is proved.")
        return Table(_HEADINGS, [self.printed_cells()], "", notes)

    def printed_cells(self) -> list[object]:
        """Return the cells of this point's line in a printed list."""
        kind = f"{self.kind}, at an end" if self.is_end else self.kind.value
        answers = (
            self.is_ess,
            self.is_global,
            self.is_convergence_stable,
            self.is_mutually_invasible,
        )
        shown = ["unknown" if answer is None else answer for answer in answers]
        return [_in_print(self.trait), kind, *shown]

    def notes(self) -> Iterator[str | Phrase]:
        """Yield what a reader needs beside this point's line."""
        if isinstance(self.trait, AlgebraicNumber):
            yield root_in_words(self.trait, "x", digits=6)
        if self.invader is not None:
            invader, trait = _in_print(self.invader), _in_print(self.trait)
            yield Phrase(("The distant mutant ", *invader.parts, " invades ", *trait.parts, "."))


@dataclass(frozen=True, repr=False)
class SingularPoints(SearchResult, Listing[SingularPoint]):
    """This lists the singular points of a trait in increasing order.

    An end of the range is listed unless selection leads away from it.

    >>> gl.catalog.local_mate_competition(3).singular_points()
    Exactly 1 singular point
    trait  kind  ESS  global  convergence stable  mutually invasible
    -----  ----  ---  ------  ------------------  ------------------
    1/3    css   yes  yes     yes                 yes
    A resident's fitness is undefined at 0 and at 1.
    """

    _points: tuple[SingularPoint, ...]
    is_exact: bool
    stopped: Stop | None
    _flat: tuple[tuple[Trait, Trait], ...] = ()
    _poles: tuple[tuple[Trait, bool], ...] = ()

    @property
    def _items(self) -> tuple[SingularPoint, ...]:
        return self._points

    @property
    def complete(self) -> bool:
        """This is True if the list is proved to be whole, which one in floats never is."""
        return self.is_exact and self.stopped is None

    @property
    def is_infinite(self) -> bool | None:
        """This is True if every trait is singular, and None if that is not known."""
        if self.is_exact and self._flat:
            return True
        return False if self.complete else None

    def to_data(self) -> Table:
        return Table(POINT_COLUMNS, [point_cells(point) for point in self])

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """Return a row for each point. With `exact`, the traits stay exact, and else are floats.

        >>> gl.catalog.local_mate_competition(2).singular_points().to_frame().trait.tolist()
        [0.25]
        """
        return self._flagged(points_frame(self.to_data().to_frame(exact=True), exact))

    def to_table(self) -> Table:
        count = counted(len(self), "singular point")
        if self.is_infinite:
            title = "Every trait is singular, since the selection gradient is 0 everywhere"
        elif self.stopped:
            title = incomplete_title(self.stopped, count)
        else:
            title = f"Exactly {count}" if self.is_exact else count
        rows = [point.printed_cells() for point in self]
        return Table(_HEADINGS, rows, title, list(self._notes()))

    def _notes(self) -> Iterator[str | Phrase]:
        for point in self:
            yield from point.notes()
        if self._poles:
            places = [
                part for pole, _ in self._poles for part in (" and at ", *_in_print(pole).parts)
            ]
            yield Phrase(("A resident's fitness is undefined at ", *places[1:], "."))
        for pole, attracts in self._poles:
            if attracts:
                yield Phrase(("Selection leads towards ", *_in_print(pole).parts, "."))
        if not self.is_exact:
            for start, end in self._flat:
                yield f"Selection is too weak to measure from {start:.4g} to {end:.4g}."
            yield _IN_FLOATS


def point_cells(point: SingularPoint) -> list[object]:
    """Return the values that go under `POINT_COLUMNS`."""
    return [point.trait, point.kind.value, *(getattr(point, name) for name in POINT_COLUMNS[2:])]


def points_frame(frame: "pd.DataFrame", exact: bool) -> "pd.DataFrame":
    """Give the columns of some points their types. An unknown verdict becomes a missing value."""
    types: dict[str, object] = {"trait": object if exact else float}
    for name in POINT_COLUMNS[2:]:
        types[name] = "boolean" if frame[name].isna().any() else bool
    return frame.astype(types)


def _in_print(trait: Trait) -> Phrase:
    if isinstance(trait, float):
        return Phrase((f"~{trait:.8g}",))
    return Phrase((real_in_print(trait),))
