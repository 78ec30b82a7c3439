"""These functions run the simplex method on a feasible tableau, which they change in place.

A tableau stands for a face of its polyhedron: the points at which the variables that it has dropped
are zero. The entering variable is always the one with the steepest rate, and the lexicographic
ratio test prevents cycling. A search stops when no nonbasic variable has a helpful rate. That
proves the point optimal, since those variables are zero there and can only rise.

Each row says that det * (its basic variable) + entries @ (the nonbasic variables) = value, with
det > 0 and the value stored last. So raising a nonbasic variable lowers the basic one if its entry
is positive, and raises it if that is negative. `leaving_row` is the ratio test. It breaks ties as
if the basic variables had been raised by tiny amounts, and `restart_perturbation` makes the present
basis the start for that.

For example, take x, y >= 0 with 2x + y <= 4 and x + 3y <= 6. Maximising x + y ends at (6/5, 8/5).
Fixing the first slack at zero leaves the edge from there to (2, 0), on which y can be positive.
Fixing x at zero too then fails, since x is at least 6/5 on that edge.
"""

from collections.abc import Mapping

from gamelcp.lcp.pivoting.tableau import Tableau


def fix_at_zero(tableau: Tableau, variable: int) -> bool:
    """Restrict the tableau to where the variable is zero. Return False if it never is."""
    if not lower_to_zero(tableau, variable):
        return False
    if variable in tableau.basic:
        row = tableau.basic.index(variable)
        col = next((j for j, entry in enumerate(tableau.rows[row][:-1]) if entry), None)
        if col is None:  # The variable is zero all over the face, so its row says nothing.
            del tableau.rows[row], tableau.basic[row]
            return True
        # The row's value is zero, so a pivot on any nonzero entry stays at the same point.
        tableau.pivot(row, col)
    tableau.drop_column(tableau.nonbasic.index(variable))
    return True


def lower_to_zero(tableau: Tableau, variable: int) -> bool:
    """Minimise the variable, and say whether it reaches zero. If not, its row is the proof."""
    tableau.restart_perturbation()
    while variable in tableau.basic:
        *entries, value = tableau.rows[tableau.basic.index(variable)]
        if value == 0:
            break
        steepest = max(entries, default=0)
        if steepest <= 0:
            return False
        col = entries.index(steepest)
        row = tableau.leaving_row(col, prefer=(variable,))
        assert row is not None  # The variable's own row blocks.
        tableau.pivot(row, col)
    return True


def can_be_positive(tableau: Tableau, variable: int) -> bool:
    """Say whether the variable is positive somewhere on the face. This may change the basis."""
    tableau.restart_perturbation()
    while True:
        if variable in tableau.nonbasic:
            col = tableau.nonbasic.index(variable)
        else:
            *entries, value = tableau.rows[tableau.basic.index(variable)]
            steepest = min(entries, default=0)
            if value > 0 or steepest >= 0:
                return value > 0
            col = entries.index(steepest)
        row = tableau.leaving_row(col)
        # Any step of positive length raises the variable, so it need not be taken.
        if row is None or tableau.rows[row][-1] > 0:
            return True
        tableau.pivot(row, col)


def drop_if_implied(tableau: Tableau, variable: int) -> bool:
    """Say whether the other variables keep this one from being negative, and if so drop its row.

    The region is convex. So if it would reach below zero without this variable's bound, it would do
    so from any point where the variable is zero. It is enough to look from one.
    """
    if lower_to_zero(tableau, variable):
        if variable in tableau.nonbasic:
            col = tableau.nonbasic.index(variable)
            # Only a row at zero, which would fall along with the variable, can stop it from
            # falling.
            blocking = [i for i, row in enumerate(tableau.rows) if row[-1] == 0 and row[col] < 0]
            if not blocking:
                return False
            tableau.pivot(blocking[0], col)
        # With its row negated, the variable stands for minus itself. The pivots that try to raise
        # that stay at the same point, and never take its row.
        _negate(tableau, variable)
        can_fall = can_be_positive(tableau, variable)
        _negate(tableau, variable)
        if can_fall:
            return False
    row = tableau.basic.index(variable)
    del tableau.rows[row], tableau.basic[row]
    return True


def _negate(tableau: Tableau, variable: int) -> None:
    row = tableau.basic.index(variable)
    tableau.rows[row] = [-entry for entry in tableau.rows[row]]


def maximise(tableau: Tableau, gains: Mapping[int, int]) -> bool:
    """Maximise a weighted sum of variables. Return False if it is unbounded.

    `gains` gives the weights by variable. Ties are broken by the tableau's present perturbation.
    """
    while True:
        # A nonbasic variable's rate is its own gain, less what it costs through the basic ones.
        rates = [gains.get(variable, 0) * tableau.det for variable in tableau.nonbasic]
        for variable, entries in zip(tableau.basic, tableau.rows, strict=True):
            if gain := gains.get(variable, 0):
                rates = [rate - gain * entry for rate, entry in zip(rates, entries, strict=False)]
        steepest = max(rates, default=0)
        if steepest <= 0:
            return True
        col = rates.index(steepest)
        row = tableau.leaving_row(col)
        if row is None:
            return False
        tableau.pivot(row, col)
