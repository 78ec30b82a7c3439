"""Say what to try with a tree that one method refuses. Only a way that will work is named."""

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
    elif not lapse(tree) and len(tree.movers) <= 2:
        yield "solve the tree itself"
    elif all(len(nodes) == 1 for nodes in tree.members):
        yield (
            "solve the tree itself with equilibrium() (--one) or refine='subgame-perfect' "
            "(--refinement)"
        )
    if len(tree.players) > 1 and fits(tree):
        flag = " (--kind bimatrix)" if len(tree.players) == 2 else ""
        yield f"solve to_game(){flag} for equilibria in mixed strategies"
