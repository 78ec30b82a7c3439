"""Say what to try with a tree that one method refuses. Only a way that will work is named.

There are three refusals: a player forgets (`NoRecall`), more than two players move
(`TooManyMovers`), or the strategic form is too large (`TooManyPlans`). For example, a two-player
tree with too many pure strategies can still be solved as a tree, so its message gains ": solve the
tree itself". The words in brackets, such as (--one), are options of the command line.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from gamelcp.errors import InputError
from gamelcp.extensive.one_equilibrium import TooManyMovers
from gamelcp.extensive.recall import NoRecall, lapse
from gamelcp.extensive.strategic_form import TooManyPlans, fits
from gamelcp.extensive.tree import Tree


@contextmanager
def with_advice(tree: Tree) -> Iterator[None]:
    """Add the ways forward to the message of any refusal that is raised in the block."""
    try:
        yield
    except (NoRecall, TooManyMovers, TooManyPlans) as error:
        ways = list(_ways(tree, error)) or ["use a tree with fewer players, types or moves"]
        raise type(error)(f"{error}: {', or '.join(ways)}") from None


def _ways(tree: Tree, error: InputError) -> Iterator[str]:
    """Yield a phrase for each way in which this tree can still be solved."""
    if isinstance(error, NoRecall):
        yield "split that set"
    # The tree's own solvers need perfect recall (no `lapse`), and at most two players who move.
    elif not lapse(tree) and len(tree.movers) <= 2:
        yield "solve the tree itself"
    # If every information set is one node, backward induction serves any number of players.
    elif all(len(nodes) == 1 for nodes in tree.members):
        yield (
            "solve the tree itself with equilibrium() (--one) or refine='subgame-perfect' "
            "(--refinement)"
        )
    # The strategic form needs neither condition, but it must fit within the limits on size.
    if len(tree.players) > 1 and fits(tree):
        flag = " (--kind bimatrix)" if len(tree.players) == 2 else ""
        yield f"solve to_game(){flag} for equilibria in mixed strategies"
