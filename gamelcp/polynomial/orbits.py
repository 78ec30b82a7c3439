"""This keeps one equilibrium of each orbit of a game's symmetries, and counts the orbit.

An orbit is an equilibrium with all its images. To see that two irrational shares are the same, each
share is given a grade. Shares whose enclosures overlap get the same grade, so equal shares surely
do, and grades keep the order of the shares. An equilibrium is then known by its grades. That is
checked: if two in the list had the same ones, the list would be called unsettled.

For example, let two of three volunteers mix evenly, and the third abstain. With the grades 0, 1 and
2 for the shares 0, 1/2 and 1, that is (1, 1, 1, 1, 2, 0). Exchanging players gives three such
tuples, so its multiplicity is 3.

A symmetry is a permutation of all the players' strategies in turn. `budget` holds the time limit.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import compress

from gamelcp.budget import Budget, Stop
from gamelcp.games.form import StrategicForm, offsets_of
from gamelcp.games.found import Found, OrbitSizes
from gamelcp.games.orbits import Permutation, picker
from gamelcp.polynomial.found import FoundRoots
from gamelcp.polynomial.roots import Root
from gamelcp.symmetry.group import orbit_of

Grades = tuple[int, ...]


def one_of_each_orbit(
    game: StrategicForm, found: Found[Root], generators: Sequence[Permutation], budget: Budget
) -> FoundRoots[Root]:
    """Keep the first of each orbit that the list reaches, in the order of the whole list."""
    offsets, sizes = offsets_of(game), list(map(len, game.labels))
    spans = [slice(offset, offset + size) for offset, size in zip(offsets, sizes, strict=True)]

    def rank(image: tuple[Grades, Permutation]) -> tuple[object, ...]:
        grades, _ = image
        supports = [tuple(compress(range(len(grades)), grades[span])) for span in spans]
        return supports, grades

    moves = [_move(picker(generator)) for generator in generators]
    kept: list[tuple[Root, int]] = []
    seen: set[Grades] = set()
    stopped = found.stopped
    with budget.guard():
        all_grades = _graded(found.points, budget)
        if len(set(all_grades)) < len(all_grades):
            stopped = stopped or Stop.UNSETTLED
        for root, grades in budget.over(zip(found.points, all_grades, strict=True)):
            start: tuple[Grades, Permutation] = grades, range(len(grades))
            if orbit := list(orbit_of((grades, start), moves, seen, budget)):
                _, permutation = min(orbit, key=rank)
                kept.append((root.picked(permutation), len(orbit)))
    kept.sort(key=lambda pair: pair[0].rank)
    stopped = stopped or budget.stopped
    regions = found.regions if isinstance(found, FoundRoots) else ()
    has_continuum = bool(regions) or len(found.groups) < len(found.points)
    moves_players = any(
        not span.start <= generator[span.start] < span.stop
        for generator in generators
        for span in spans
    )
    multiplicities = [multiplicity for _, multiplicity in kept]
    orbits = OrbitSizes(
        multiplicities, has_continuum or (None if stopped else False), moves_players
    )
    roots = [root for root, _ in kept]
    return FoundRoots(
        roots, stopped, unsettled=found.unsettled, kept=found.kept, regions=regions, orbits=orbits
    )


def _move(
    pick: Callable[[Sequence[int]], Grades],
) -> tuple[
    Callable[[Grades], Grades],
    Callable[[Grades, tuple[Grades, Permutation]], tuple[Grades, Permutation]],
]:
    """Return how a symmetry moves grades, and how it moves an image with its permutation."""
    return pick, lambda grades, image: (grades, pick(image[1]))


def _graded(roots: Sequence[Root], budget: Budget) -> list[Grades]:
    """Return each root's grades. Only a share that is not played has the grade 0."""
    enclosures = {
        (share, root.error) for root in budget.over(roots) for share in root.shares if share
    }
    grade_of: dict[tuple[Fraction, Fraction], int] = {}
    grade, reach = 0, Fraction(-1)
    for share, error in budget.over(sorted(enclosures, key=lambda pair: pair[0] - pair[1])):
        if share - error > reach:
            grade += 1
        grade_of[share, error], reach = grade, max(reach, share + error)
    return [
        tuple(grade_of[share, root.error] if share else 0 for share in root.shares)
        for root in budget.over(roots)
    ]
