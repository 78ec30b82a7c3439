"""Every exact pivoting method drives this tableau, with its lexicographic ratio test.

A tableau writes each basic variable in terms of the nonbasic ones, which are zero at the current
vertex. Its entries are integers over one denominator, `det`. A pivot on the entry p replaces each
entry a outside its row and column by (a p - b c) / det, where b is in a's row and p's column, and c
is in p's row and a's column. The new `det` is |p|, which is the size of the new basis's
determinant. By Cramer's rule, that determinant clears every fraction in the tableau, so the
division is always exact.

For example, take 2x + y <= 4 and x + 3y <= 6, with the slacks s and t. As x rises, the ratios are
4/2 and 6/1, so s leaves. Then y enters and t leaves, at x = 6/5 and y = 8/5.

    det = 1                 det = 2                 det = 5
    s + 2x +  y = 4         2x + s +  y = 4         5x + 3s -  t = 6
    t +  x + 3y = 6         2t - s + 5y = 8         5y -  s + 2t = 8

The ratio test finds the basic variable that falls to zero first as a nonbasic one rises. Its ties
are broken lexicographically: as if the starting basic variables had been raised by e, e^2, ... for
a tiny e. The rows' terms in these powers form an invertible matrix, so no two rows can tie in all
of them, and no row is zero in all. Every pivot then moves the point, so the simplex method always
gains and cannot cycle. `budget` holds the time limit, and its `check` raises an exception once
that has passed.
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from fractions import Fraction

from gamelcp.budget import Budget


@dataclass(slots=True)
class Tableau:
    """Row i says: det * basic[i] + sum(rows[i][j] * nonbasic[j]) = rows[i][-1], with det > 0.

    Pivots are fraction-free, so every entry is a minor of the starting integers. They replace
    rows and never edit them, so copies share rows. Ties are broken as if the variables in
    `perturbed` had been raised by e, e^2, e^3, ... for a tiny e.
    """

    rows: list[list[int]]
    basic: list[int]
    nonbasic: list[int]
    perturbed: Sequence[int]
    budget: Budget
    det: int = 1

    def copy(self) -> "Tableau":
        return Tableau(
            self.rows[:], self.basic[:], self.nonbasic[:], self.perturbed, self.budget, self.det
        )

    def restart_perturbation(self) -> None:
        """Make the current feasible basis the one that the tie-break is relative to."""
        self.perturbed = self.basic[:]

    def value(self, variable: int) -> Fraction:
        if variable not in self.basic:
            return Fraction(0)
        return Fraction(self.rows[self.basic.index(variable)][-1], self.det)

    def numerators(self, count: int) -> list[int]:
        """Return the values of the first `count` variables, times det."""
        values = [0] * count
        for variable, row in zip(self.basic, self.rows, strict=True):
            if variable < count:
                values[variable] = row[-1]
        return values

    def pivot(self, row: int, col: int) -> None:
        """Exchange basic[row] and nonbasic[col]."""
        # `source` is the pivot's row, with the sign that keeps det positive.
        sign = 1 if self.rows[row][col] > 0 else -1
        source = [sign * entry for entry in self.rows[row]]
        element, det = source[col], self.det
        # The size is a rough count of machine words. One pivot on a large tableau can outlast a
        # time limit, so the limit is then checked at each row. The threshold is a rule of thumb.
        size = len(source) * len(self.rows) * (det.bit_length() + 64) // 64
        is_large = size > 1 << 13
        self.budget.work += size
        self.budget.check()
        rows = []
        for index, old in enumerate(self.rows):
            if is_large:
                self.budget.check()
            if index == row:
                rows.append(source)
                continue
            factor = old[col]
            if not factor:  # Such a row need only be brought to the new denominator.
                rows.append(old if element == det else [entry * element // det for entry in old])
                continue
            new = [
                (entry * element - factor * source_entry) // det
                for entry, source_entry in zip(old, source, strict=True)
            ]
            # This column now belongs to the variable that is leaving the basis.
            new[col] = -sign * factor
            rows.append(new)
        source[col] = sign * det
        self.rows, self.det = rows, element
        self.basic[row], self.nonbasic[col] = self.nonbasic[col], self.basic[row]

    def drop_column(self, col: int) -> None:
        """Hold a nonbasic variable at zero for good."""
        self.rows = [row[:col] + row[col + 1 :] for row in self.rows]
        del self.nonbasic[col]

    def leaving_row(self, col: int, prefer: Container[int] = (), sign: int = 1) -> int | None:
        """Return the row that blocks nonbasic[col] first, or None if that can rise for ever.

        A tied variable in `prefer` leaves. That overrides the tie-break, so a caller should stop
        there. With sign=-1, return the row that a covering column makes feasible last.
        """
        tied = [index for index, row in enumerate(self.rows) if sign * row[col] > 0]
        if not tied:
            return None
        tied = self._least_ratios(tied, -1, col)  # A row's last entry is its value.
        for index in tied:
            if self.basic[index] in prefer:
                return index
        # Compare the terms in e, e^2, ... in turn. A nonbasic variable's terms are its column. A
        # basic one raises only its own row, which so loses the tie.
        for variable in self.perturbed:
            if len(tied) == 1:
                break
            if variable in self.nonbasic:
                tied = self._least_ratios(tied, self.nonbasic.index(variable), col)
            else:
                tied = [index for index in tied if self.basic[index] != variable]
        return tied[0]

    def _least_ratios(self, candidates: list[int], top: int, bottom: int) -> list[int]:
        """Return the candidate rows in which row[top] / |row[bottom]| is least."""
        least: list[int] = []
        numerator, denominator = 1, 0  # The least ratio so far starts at infinity.
        for index in candidates:
            row = self.rows[index]
            difference = row[top] * denominator - numerator * abs(row[bottom])
            if difference < 0:
                least, numerator, denominator = [index], row[top], abs(row[bottom])
            elif difference == 0:
                least.append(index)
        return least
