"""Say what to try with a tree that one method refuses. Only a way that will work is named.

There are three refusals: a player forgets (`NoRecall`), more than two players move in an LCP
(`TooManyMovers`), or the strategic form is too large (`TooManyPlans`). For example, a
tree with too many pure strategies can still be solved as a tree, so its message gains ": solve the
tree itself". The words in brackets, such as (--kind bimatrix), are options of the command line.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from gamelcp.errors import InputError
from gamelcp.extensive.recall import NoRecall, lapse
from gamelcp.extensive.sequence_form import TooManyMovers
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
    # The tree's own solvers need only perfect recall, which is to have no `lapse`.
    elif not lapse(tree):
        yield "solve the tree itself"
    # The strategic form needs no recall, but it must fit within the limits on size.
    if not isinstance(error, TooManyPlans) and len(tree.players) > 1 and fits(tree):
        flag = " (--kind bimatrix)" if len(tree.players) == 2 else ""
        yield f"solve to_game(){flag} for equilibria in mixed strategies"
