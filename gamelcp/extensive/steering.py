"""This chooses the pair on which the search of a tree splits. Any choice would be correct.

A pair is a sequence's probability and its loss, of which one must be zero. The search stays small
if both children of a split soon prove empty. Two things make that likely:

- Both members are far from zero. A distance is a variable's value, over how far the nonbasic
  variables could lower it if each moved by its usual size.
- Holding a member at zero has emptied other faces before. That is the weighting of F. Boussemart,
  F. Hemery, C. Lecoutre and L. Sais, "Boosting systematic search by weighting constraints", 2004.

For example, let a loss be 6 - 2x - y + 5z, where x, y and z are probabilities. Only x and y lower
it, so its distance is 6 / (2 + 1) = 2.

Faces and their variables are as in `faces.py`. The constants are rules of thumb.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from gamelcp.extensive.faces import Face, Variable, loss_of
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.lcp.pivoting.tableau import Tableau

# A probability's usual size is 1. A loss's is its set's greatest coefficient, divided by this.
_LOSS_DIVISOR = 5
# Adding this lets a pair with one member at zero still rank by the other.
_LEAST_DISTANCE = 0.2
# A variable is taken to be this far from zero if nothing, or next to nothing, lowers it.
_FAR = 10**9


class Pair(NamedTuple):
    """A pair belongs to an action at an information set."""

    probability: Variable
    loss: Variable
    infoset: int


class Steering:
    """This steers one search, given the tableaus at which it starts."""

    def __init__(self, form: SequenceForm, tableaus: Sequence[Tableau]) -> None:
        self._failures = Counter[Variable]()
        # For each side, this has the usual size of each variable, times `_LOSS_DIVISOR`.
        self._sizes = [dict.fromkeys(range(side.size), _LOSS_DIVISOR) for side in form.sides]
        for side, tableau in enumerate(tableaus):
            rows = zip(tableau.basic, tableau.rows, strict=True)
            greatest = {variable: max(map(abs, row)) // tableau.det for variable, row in rows}
            for choice in form.sides[1 - side].choices:
                losses = [loss_of(form, 1 - side, sequence).number for sequence in choice.sequences]
                size = max(greatest.get(loss, 0) for loss in losses)
                self._sizes[side] |= dict.fromkeys(losses, max(size, 1))

    def note_failure(self, variable: Variable) -> None:
        """Record that holding this variable at zero has emptied a face."""
        self._failures[variable] += 1

    def hardest(self, face: Face, pairs: Sequence[Pair]) -> tuple[Pair, bool]:
        """Return one of the pairs, and whether both its members are positive at the vertex."""
        rows = [dict(zip(each.basic, each.rows, strict=True)) for each in face.tableaus]
        sizes = [
            [by_variable[variable] for variable in tableau.nonbasic]
            for by_variable, tableau in zip(self._sizes, face.tableaus, strict=True)
        ]

        def is_positive(variable: Variable) -> bool:
            row = rows[variable.side].get(variable.number)
            return row is not None and row[-1] > 0

        def distance(variable: Variable) -> float:
            if not is_positive(variable):
                return _LEAST_DISTANCE
            row = rows[variable.side][variable.number]
            entries = zip(row, sizes[variable.side], strict=False)  # This leaves out the value.
            lowering = sum([entry * size for entry, size in entries if entry > 0])
            value = row[-1] * _LOSS_DIVISOR
            return _LEAST_DISTANCE + (value / lowering if lowering * _FAR > value else _FAR)

        def score(pair: Pair) -> float:
            failures = self._failures[pair.probability] + self._failures[pair.loss]
            return distance(pair.probability) * distance(pair.loss) * (1 + failures)

        pair = max(pairs, key=score)
        return pair, is_positive(pair.probability) and is_positive(pair.loss)
