"""The simplex method on a feasible tableau."""

from collections.abc import Mapping

from gamelcp.lcp.pivoting.tableau import Tableau


def fix_at_zero(tableau: Tableau, variable: int) -> bool:
    """Restrict the tableau to the face where the variable is zero. False if that is empty."""
    if not lower_to_zero(tableau, variable):
        return False
    if variable in tableau.basic:
        row = tableau.basic.index(variable)
        col = next((j for j, entry in enumerate(tableau.rows[row][:-1]) if entry), None)
        if col is None:
            del tableau.rows[row], tableau.basic[row]
            return True
        tableau.pivot(row, col)
    tableau.drop_column(tableau.nonbasic.index(variable))
    return True


def lower_to_zero(tableau: Tableau, variable: int) -> bool:
    """Minimise the variable. If it stays positive, its row is the proof."""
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
    """Whether the variable is positive somewhere on the face. May change the basis."""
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
        if row is None or tableau.rows[row][-1] > 0:
            return True
        tableau.pivot(row, col)


def maximise(tableau: Tableau, gains: Mapping[int, int]) -> bool:
    """Maximise a weighted sum of variables, keeping the perturbation. False if it is unbounded."""
    while True:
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
