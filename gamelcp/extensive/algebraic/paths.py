"""This search lists the paths on which a tree may have equilibria. Any number of players may move.

It splits only on the actions at information sets that are sure to be reached, so the many ways to
play off the path stay together. Each split is one of these, as in `path_search.py`:

    if playing it may open a new set:   the action is played and is best, or it is not played
    if not:                             it is best, or it is worse and is not played

Every equilibrium falls on one side of a split, so none is lost. A branch is cut when its conditions
have no solution even in the linear form of `relaxation.py`. The latest set is settled first, since
its play decides what the earlier moves are worth. With two players the conditions are linear, and
the pivoting of `path_search.py` does the same job far sooner.

For example, in Selten's horse the first player may go across, which opens the second player's set.
If that player goes down for sure, the third player's set is reached, and Right is best there. But
the second player then gains by going across, so that branch is cut.

Sequences are numbered as in `sequences.py`. `budget` holds the time limit.
"""

from collections.abc import Iterator

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.extensive.algebraic.nash import Path
from gamelcp.extensive.algebraic.relaxation import Relaxation
from gamelcp.extensive.faces import Face
from gamelcp.extensive.path_search import Hope, PathSearch
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.extensive.sequences import Sequences


def settled_paths(
    sequences: Sequences,
    barred: frozenset[int],
    is_hopeful: Hope | None,
    budget: Budget,
    symmetries: Array | None = None,
) -> Iterator[Path]:
    """Yield paths that cover every equilibrium in which no barred sequence is played.

    Given some `symmetries`, the paths may cover only an image of each.
    """
    if len(sequences.tree.movers) > 2:
        return _Search(sequences, is_hopeful, budget).paths(barred)
    search = PathSearch(SequenceForm(sequences.tree), budget, is_hopeful)
    never = [search.probabilities[sequence] for sequence in sorted(barred)]
    faces = search.faces(never, symmetries)
    return (_path_of(sequences, search, face) for face in faces)


def _path_of(sequences: Sequences, search: PathSearch, face: Face) -> Path:
    on_path = set(sequences.at(face.reached))
    unplayed = on_path.intersection(search.unplayed(face))
    played = on_path.intersection(search.played(face))
    return Path(face.reached, frozenset(on_path - unplayed), frozenset(played), frozenset(unplayed))


class _Search:
    def __init__(self, sequences: Sequences, is_hopeful: Hope | None, budget: Budget) -> None:
        self._sequences, self._is_hopeful, self._budget = sequences, is_hopeful, budget
        self._relaxation = Relaxation(sequences, budget)
        # For each sequence, these are the possible sets that lie anywhere below its last move.
        self._behind: list[set[int]] = [set() for _ in range(len(sequences))]
        for infoset, by_node in budget.over(sequences.entrances.items()):
            for last in {at for node in by_node for at in sequences.joint(node)}:
                sequence: int | None = last
                while sequence is not None:
                    self._behind[sequence].add(infoset)
                    sequence = sequences.parent[sequences.infoset_of[sequence]]

    def paths(self, barred: frozenset[int]) -> Iterator[Path]:
        # An entry has a path, and its share of the progress bar.
        stack = [(Path(unplayed=barred), 1.0)]
        while stack:
            path, share = stack.pop()
            path = self._completed(path)
            is_alive = self._may_hold(path)
            if is_alive and (children := self._children(path)):
                stack += [(child, share / len(children)) for child in reversed(children)]
                continue
            self._budget.done += share
            if is_alive:
                on_path = frozenset(self._sequences.at(path.reached))
                yield path._replace(unplayed=path.unplayed & on_path, worse=frozenset())

    def _completed(self, path: Path) -> Path:
        """Add the sets that are now sure to be reached, and play any action that is left alone."""
        sequences = self._sequences
        reached = path.reached.union(
            infoset
            for infoset in self._budget.over(sequences.possible)
            if infoset not in path.reached
            and sequences.is_sure(infoset, 0, path.played, path.unplayed)
        )
        allowed = (set(sequences.span[infoset]) - path.unplayed for infoset in reached)
        forced = [choices.pop() for choices in allowed if len(choices) == 1]
        return path._replace(
            reached=reached, best=path.best.union(forced), played=path.played.union(forced)
        )

    def _children(self, path: Path) -> list[Path]:
        """Split the path in two. Return no children if it is settled."""
        for infoset in sorted(path.reached, reverse=True):
            for sequence in self._sequences.span[infoset]:
                if sequence in path.unplayed or sequence in path.played:
                    continue
                best, unplayed = path.best | {sequence}, path.unplayed | {sequence}
                if not self._behind[sequence] <= path.reached:
                    played = path.played | {sequence}
                    return [
                        path._replace(best=best, played=played),
                        path._replace(unplayed=unplayed),
                    ]
                if sequence not in path.best:
                    worse = path.worse | {sequence}
                    return [path._replace(best=best), path._replace(unplayed=unplayed, worse=worse)]
        return []

    def _may_hold(self, path: Path) -> bool:
        if self._is_hopeful and not self._is_hopeful(path.unplayed):
            return False
        return self._relaxation.allows(path)
