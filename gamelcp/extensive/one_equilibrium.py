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
sum, and Lemke's pivoting method if not. If more than two players move in it, the agent logit path
is followed. Its end may be irrational, and then the subgame is not made a leaf, but is solved again
with the next larger one. A `budget` is the time limit, and `budget.check()` raises an exception
once it has passed.
"""

from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.budget import Budget, Stop, Stopped, paced
from gamelcp.extensive.algebraic.assembly import Assembly
from gamelcp.extensive.algebraic.paths import settled_paths
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import ONE, Beliefs, expected_payoffs, outcome_of, pure
from gamelcp.extensive.constant_sum import is_constant_sum, optimal_behaviour
from gamelcp.extensive.lemke import equilibrium_plans
from gamelcp.extensive.logit_limit import by_logit
from gamelcp.extensive.quasi_perfect import quasi_perfect
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.shortcuts import never_played
from gamelcp.extensive.subgames import part_of, subgame_roots
from gamelcp.extensive.tree import CHANCE, Behaviour, Payoffs, Tree


def one_equilibrium(tree: Tree, sequential: bool, budget: Budget) -> Assessment:
    """Return the equilibrium. It has beliefs if it is to be `sequential`, or is irrational."""
    behaviour: list[Vector] = [()] * len(tree.infosets)
    beliefs: Beliefs = {}
    values: dict[int, Payoffs] = {}
    radius = ZERO
    for root in subgame_roots(tree):
        budget.check()
        part = part_of(tree, root, values)
        found = _solved(part.tree, sequential, budget)
        for number, infoset in enumerate(part.infosets):
            # A subgame that is solved again keeps its play if chance rules it out.
            if not behaviour[infoset] or number in found.beliefs:
                behaviour[infoset] = found.behaviour[number]
        beliefs |= {part.infosets[infoset]: shares for infoset, shares in found.beliefs.items()}
        # An enclosed equilibrium cannot be checked later, so it is proved sequential at once.
        if found.radius and not sequential and values:
            return one_equilibrium(tree, True, budget)
        radius, sequential = max(radius, found.radius), sequential or bool(found.radius)
        # Node 0 begins the whole game, whose value nothing needs.
        if root != 0 and not found.radius:
            values[root] = expected_payoffs(part.tree, outcome_of(part.tree, found.behaviour))
    return Assessment(tuple(behaviour), beliefs if sequential else {}, radius)


def _solved(tree: Tree, sequential: bool, budget: Budget) -> Assessment:
    """Return an equilibrium of a tree whose smaller subgames, if any, have irrational values."""
    if len(tree.movers) > 2:
        return _of_many_players(Sequences(tree), budget)
    return Assessment(*_of_two_players(tree, sequential, budget))


def _of_many_players(sequences: Sequences, budget: Budget) -> Assessment:
    """Return a sequential equilibrium. If the path's end is not proved, search for another."""
    if found := by_logit(sequences, budget):
        return found
    paths = settled_paths(sequences, never_played(sequences, "sequential"), None, budget)
    for equilibrium in Assembly(sequences, "sequential", budget).search(paths):
        return equilibrium
    raise Stopped(Stop.UNSETTLED)


def _of_two_players(tree: Tree, sequential: bool, budget: Budget) -> tuple[Behaviour, Beliefs]:
    if len(tree.infosets) == 1:
        player, _, actions, chances = tree.infosets[0]
        if player == CHANCE:
            return [chances], {}
        earned = [tree.payoffs[leaf][player] for leaf in paced(tree.leaves)]
        # The mover takes a best action, and is certain of being at the set's only node.
        return [pure(earned.index(max(earned)), len(actions))], {0: (ONE,)}
    form = SequenceForm(tree)
    if sequential:
        return quasi_perfect(form, budget)
    if is_constant_sum(form):
        return optimal_behaviour(form, budget), {}
    plans = equilibrium_plans(form, trembles=False, budget=budget)
    # A plan has a column for each power of the tremble, so here it has only column 0.
    return form.behaviour([plan[:, 0].tolist() for plan in plans]), {}
