"""This names a singular point of a trait, from the signs of fitness and selection beside it.

S. A. H. Geritz, E. Kisdi, G. Meszena and J. A. J. Metz, "Evolutionarily singular strategies and the
adaptive growth and branching of the evolutionary tree", 1998.

The invasion fitness s(y, x) is the growth rate of a rare mutant with the trait y, among residents
with the trait x, so s(x, x) = 0. The selection gradient is the slope of s in y, at y = x. With
small mutations the trait evolves in the direction of the gradient, and stops at a singular point,
where the gradient is 0. Two separate questions are asked there. It is evolutionarily stable (an
ESS) if no nearby mutant invades. It is convergence stable if nearby residents evolve towards it.

                    convergence stable      not
    an ESS          css                     garden of eden
    invadable       branching point         repeller

A css is a continuously stable strategy. The textbook answers both questions by second derivatives.
Here they are answered by the signs on each side of the point, which is the same wherever those
derivatives are not 0, and also serves at an end of the range, which has only one side.

For example, s(y, x) = (y - x)(y - 2x) has the gradient -x. That is positive below 0 and negative
above, so 0 is convergence stable. But s(y, 0) = y^2 is positive on both sides, so it is a
branching point.
"""

from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.algebraic import Real

# This has a sign for each side of a point that lies within the range: 1, -1, 0 if the quantity is
# zero all along that side, or None if floats cannot tell.
Signs = list[int | None]
Trait = Real | float


class TraitKind(StrEnum):
    """This says what evolution does at a value of a continuous trait.

    It is attracted to a "css" and stays. It is attracted to a "branching point", where the
    population splits in two. It would stay at a "garden of eden" but never gets there, and it
    leaves a "repeller". A "weak css" attracts, and all mutants tie with it while they are rare.
    Any other point that the second derivatives leave open is "degenerate", or in floats
    "undecided".

    >>> gl.catalog.sex_ratio().singular_points()[0].kind
    <TraitKind.WEAK_CSS: 'weak css'>
    """

    CSS = "css"
    BRANCHING_POINT = "branching point"
    GARDEN_OF_EDEN = "garden of eden"
    REPELLER = "repeller"
    WEAK_CSS = "weak css"
    DEGENERATE = "degenerate"
    UNDECIDED = "undecided"
    NOT_SINGULAR = "not singular"


class Judgement(NamedTuple):
    """This holds the verdicts on one resident. `SingularPoint` explains each of them."""

    trait: Trait
    kind: TraitKind
    is_end: bool
    is_ess: bool | None
    is_convergence_stable: bool | None
    is_global: bool | None = False
    is_mutually_invasible: bool | None = False
    invader: Fraction | float | None = None


class Survey(NamedTuple):
    """A survey is what a search of the range has found so far. Its lists grow as that runs.

    Attributes:
        points: The singular points, and the ends at which evolution stops, in increasing order.
        flat: The intervals on which the gradient is 0, or in floats too small to measure.
        poles: The residents whose fitness is undefined, each with whether it attracts.
    """

    points: list[Judgement]
    flat: list[tuple[Trait, Trait]]
    poles: list[tuple[Trait, bool]]


def sides_of(trait: Trait, low: Trait, high: Trait) -> list[int]:
    """Return the directions, -1 for down and 1 for up, in which the range goes on from a trait."""
    return [side for side, end in ((-1, low), (1, high)) if trait != end]


def all_negative(signs: Signs) -> bool | None:
    """Say whether every sign is negative, or return None if that is not known."""
    if any(sign in (0, 1) for sign in signs):
        return False
    return None if None in signs else True


def judged(trait: Trait, mutants: Signs, returns: Signs, drift: Signs) -> Judgement:
    """Judge a singular point, or an end of the range, by what happens just beside it.

    Args:
        trait: The point.
        mutants: The sign of a nearby mutant's invasion fitness, when the point is the resident.
        returns: The sign of the point's own invasion fitness, among such mutants.
        drift: The sign of selection on nearby residents, where 1 is away from the point.
    """
    # If the mutants tie, Maynard Smith's second condition asks that the resident beats them once
    # they are common.
    are_tied = set(mutants) == {0}
    is_ess = set(returns) == {1} if are_tied else all_negative(mutants)
    converges = all_negative(drift)
    if None in (*mutants, *drift):
        kind = TraitKind.UNDECIDED
    elif are_tied and is_ess and converges:
        kind = TraitKind.WEAK_CSS
    elif len(set(mutants)) > 1 or len(set(drift)) > 1:  # The two sides differ.
        kind = TraitKind.DEGENERATE
    else:
        kind = _KINDS.get((mutants[0], drift[0]), TraitKind.DEGENERATE)
        if len(mutants) == 1 and kind == TraitKind.BRANCHING_POINT:
            kind = TraitKind.DEGENERATE  # At an end there is no room for two branches.
    return Judgement(trait, kind, len(mutants) == 1, is_ess, converges)


def not_singular(trait: Trait, is_end: bool) -> Judgement:
    """Judge a resident that selection moves, so that the mutants on one side invade."""
    return Judgement(
        trait, TraitKind.NOT_SINGULAR, is_end, is_ess=False, is_convergence_stable=False
    )


# The keys are the sign of the mutants' fitness and that of the drift.
_KINDS: dict[tuple[int | None, int | None], TraitKind] = {
    (-1, -1): TraitKind.CSS,
    (1, -1): TraitKind.BRANCHING_POINT,
    (-1, 1): TraitKind.GARDEN_OF_EDEN,
    (1, 1): TraitKind.REPELLER,
}


def trait_name(kind: str, is_end: bool, is_low: bool) -> str:
    """Name a singular point by its kind. An end at which evolution stops is named as that end."""
    if not is_end:
        return str(kind)
    end = "low end" if is_low else "high end"
    return end if kind == "css" else f"{kind} at the {end}"
