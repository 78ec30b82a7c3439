"""This ranks competitors by how much of the time an evolving population spends on each.

S. Omidshafiei and others, "Alpha-Rank: multi-agent evaluation by evolution", Scientific Reports 9,
2019. A population of some `size` all copy one competitor, until a rare mutant takes over. Let u be
the `selection`, their alpha, times the mutant's lead in mean score over the resident. The mutant
takes over with the probability (1 - exp(-u)) / (1 - exp(-size u)), or 1 / size if u is 0.

For example, under strong selection a competitor who beats all the rest has all the time, and those
in a cycle of rock, paper and scissors have a third each. `budget` holds the time limit.
"""

import numpy as np

from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.rare_mutations import long_run_shares


def alpha_rank(scores: Array, selection: float, size: int, budget: Budget) -> Array:
    """Return the long-run shares, given each row's mean score against each column."""
    leads = selection * (scores.T - scores)  # Residents are the rows here, and mutants the columns.
    gaps = abs(leads).clip(np.finfo(float).tiny)
    # A mutant who trails by u is exp((size - 1) u) times less likely to take over than one who
    # leads.
    logs = np.log(np.expm1(-gaps) / np.expm1(-size * gaps)) + (size - 1) * np.minimum(leads, 0)
    return long_run_shares(WideLogs(np.zeros(logs.shape, int), logs), budget)
