"""Search for the best equilibrium by aiming high first, and lowering the aim until it is met.

A depth-first search cuts little while its best equilibrium so far is poor, and it can stay poor for
long. But a search for only those that beat a high aspiration is quick. If it finds one, it goes on
to prove the best. If not, the aspiration is lowered. Each search costs several times the last, so
the failures add little. The idea is that of R. E. Korf, "Depth-first iterative-deepening", 1985.

For example, let the payoffs be random numbers below 1,000. The sum to beat might go 1,980, 1,940,
1,900 and 1,860, where the last search finds 1,873 and shows that nothing pays more.

`budget` holds the time limit, and counts the work.
"""

from collections.abc import Iterator

from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.tree.bounds import Bounds
from gamelcp.lcp.tree.race import Leaf
from gamelcp.lcp.tree.search import solution_leaves
from gamelcp.lcp.tree.structure import is_tied_and_graded

# With fewer strategies than this on a side, one whole search is as quick as setting up several.
_WORTH_ASPIRING = 24
# The first step down is the range of payoffs over this.
_FIRST_STEPS = 200
# The step doubles unless the last one multiplied the work by at least this.
_GROWTH = 2


def promising_leaves(system: System[Polyhedron], bounds: Bounds, budget: Budget) -> Iterator[Leaf]:
    """Yield leaves among which is a best equilibrium, unless the incumbent is one already.

    The caller must update the incumbent from each leaf before it asks for the next.
    """
    least, aspiration = bounds.value_range()
    step, last_work = (aspiration - least) / _FIRST_STEPS, 0
    is_large = min(side.width for side in system) >= _WORTH_ASPIRING
    # On a tied and graded table most of the work goes on ties, which an aspiration does not spare.
    is_aspiring = is_large and not is_tied_and_graded(system)
    while True:
        aspiration -= step
        bounds.aspiration = aspiration if is_aspiring and aspiration > least else None
        work_before, budget.done = budget.work, 0.0
        yield from solution_leaves(system, budget, cuts=bounds)
        if bounds.is_aspiration_met:
            return
        work = budget.work - work_before
        if work < _GROWTH * last_work:
            step *= 2
        last_work = work
