"""Find one subgame-perfect equilibrium: solve each subgame, and let its value stand for it.

The subgames are taken from the smallest up. Each is cut out as a `part`, in which the smaller ones
have become leaves that pay their equilibrium payoffs. An equilibrium of every part is then an
equilibrium in every subgame. For by induction, no deviation inside a smaller subgame earns more
than its leaf pays, so a deviation that gained would gain in the part too. The result is a
behaviour, which has a mix at each information set.

For example, a player can stay Out for 0, or go In to a game in which both show H or T at once, and
the other pays them 2 for HH and 1 for TT. That subgame is solved first: both play (1/3, 2/3), and
it is worth 2/3. What is left is a choice between leaves that pay 2/3 and 0, so the player goes In.

A part with several information sets is solved in the sequence form, whose unknowns are the
probabilities of each player's sequences of moves, called a plan. A sequential equilibrium needs
trembles, which give the beliefs. Otherwise a linear program serves if the payoffs have a constant
sum, and Lemke's pivoting method if not. A `budget` is the time limit, and `budget.check()` raises
an exception once it has passed.
"""

from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Budget, paced
from gamelcp.errors import InputError, listing
from gamelcp.extensive.behaviour import ONE, Beliefs, expected_payoffs, outcome_of, pure
from gamelcp.extensive.constant_sum import is_constant_sum, optimal_behaviour
from gamelcp.extensive.lemke import equilibrium_plans
from gamelcp.extensive.quasi_perfect import quasi_perfect
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.extensive.subgames import part_of, subgame_roots
from gamelcp.extensive.tree import CHANCE, Behaviour, Payoffs, Tree


class TooManyMovers(InputError):
    """More than two players move in a part of the tree that has to be solved whole."""


def one_equilibrium(tree: Tree, sequential: bool, budget: Budget) -> tuple[Behaviour, Beliefs]:
    """Return the equilibrium and its beliefs, which are empty unless it is to be `sequential`."""
    behaviour: list[Vector] = [()] * len(tree.infosets)
    beliefs: Beliefs = {}
    values: dict[int, Payoffs] = {}
    for root in subgame_roots(tree):
        budget.check()
        part = part_of(tree, root, values)
        played, believed = _solved(part.tree, sequential, budget)
        for infoset, mix in zip(part.infosets, played, strict=True):
            behaviour[infoset] = mix
        beliefs |= {part.infosets[infoset]: shares for infoset, shares in believed.items()}
        # Node 0 begins the whole game, whose value nothing needs.
        if root != 0:
            values[root] = expected_payoffs(part.tree, outcome_of(part.tree, played))
    return tuple(behaviour), beliefs if sequential else {}


def _solved(tree: Tree, sequential: bool, budget: Budget) -> tuple[Behaviour, Beliefs]:
    """Return an equilibrium and any beliefs, for a tree that has no smaller subgame."""
    if len(tree.infosets) == 1:
        player, _, actions, chances = tree.infosets[0]
        if player == CHANCE:
            return [chances], {}
        earned = [tree.payoffs[leaf][player] for leaf in paced(tree.leaves)]
        # The mover takes a best action, and is certain of being at the set's only node.
        return [pure(earned.index(max(earned)), len(actions))], {0: (ONE,)}
    require_two_movers(tree)
    form = SequenceForm(tree)
    if sequential:
        return quasi_perfect(form, budget)
    if is_constant_sum(form):
        return optimal_behaviour(form, budget), {}
    plans = equilibrium_plans(form, trembles=False, budget=budget)
    # A plan has a column for each power of the tremble, so here it has only column 0.
    return form.behaviour([plan[:, 0].tolist() for plan in plans]), {}


def require_two_movers(tree: Tree) -> None:
    """Refuse a tree in which more than two players move."""
    if len(tree.movers) > 2:
        names = [tree.players[player] for player in tree.movers]
        raise TooManyMovers(f"{listing(names)} all move, but the sequence form is for two")
