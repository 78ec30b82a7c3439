"""Find all subgame-perfect outcomes, from the smallest subgames up.

A subgame with one outcome becomes a leaf. A single move is solved by backward induction. Otherwise
this fact is used. On the path, every equilibrium is already one in each subgame. Off it, a subgame
matters only to the player who could step into it, and the best threat is the subgame-perfect play
that is worst for them. So give each player, at the start of each subgame, a way out: an extra move
that ends the game with the payoffs of that worst play.

The subgame-perfect outcomes are the equilibrium outcomes in which no one takes a way out. For
subgame-perfect play pays at least the worst value, so it leaves no one wanting to. Conversely, a
player who gains nothing by entering and taking the way out is also deterred by the worst play,
which can then be put in that subgame. path_search.py searches the tree that has the ways out.

Say that a player can take a payoff of 1, or enter a subgame whose equilibria pay them 2 or 3. A
Nash equilibrium may keep them out, by a threat that pays them 0 inside. With a way out that pays 2,
no threat can do so, and taking 1 is no longer an equilibrium outcome.

An outcome is the probability of each leaf. A `Play` is an equilibrium of a subgame: its payoffs,
the mixes at its top, and the plays below those. A `Solved` lists a subgame's plays, one for each
extreme outcome, by connected component. It `is_whole` if no outcome can be missing, which backward
induction cannot always promise when a tie meets a continuum. A `Part` is a subgame cut out as a
tree of its own, with the original number of each node and information set.

Nodes are numbered in preorder from the root, 0, so a subtree ends just before `tree.ends[node]`.
`tree.at[node]` is a node's information set, or LEAF. A `budget` is the time limit, and
`budget.check()` raises an exception once it has passed.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from gamelcp.arithmetic.numbers import Vector
from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget, Stop, paced
from gamelcp.extensive.aspiration import Aspiration
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.backward_induction import Play, Solved, after_chance, after_choice
from gamelcp.extensive.behaviour import expected_payoffs, outcome_of, reach
from gamelcp.extensive.faces import Variable
from gamelcp.extensive.outcomes import Outcomes, gather, patch_of
from gamelcp.extensive.path_search import PathSearch
from gamelcp.extensive.sequence_form import SequenceForm, require_two_movers
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.subgames import Part, part_of, subgame_roots
from gamelcp.extensive.tree import CHANCE, LEAF, Behaviour, Payoffs, Tree
from gamelcp.extensive.ways_out import WAY_OUT, with_ways_out

# The search takes time in the square of the number of actions. Past this many, a rule of thumb, it
# pays to drop the root's hopeless actions first.
_FEW_ACTIONS = 50


def find_subgame_perfect(
    tree: Tree, found: Outcomes, budget: Budget, aspiration: Aspiration | None = None
) -> None:
    """Put the subgame-perfect outcomes into `found`, or at least those that beat an aspiration.

    A limit leaves nothing there, unless it comes during the search of the whole game.
    """
    solver = _Solver(tree, budget, aspiration)
    for root in subgame_roots(tree):
        budget.check()
        budget.done = 0.0
        solver.solve(root, found if root == 0 else None)
    # A search of the whole game has filled `found` already, but backward induction has not.
    if not found.equilibria:
        solved = solver.solved[0]
        for component in solved.components:
            start = len(found.equilibria)
            for play in component:
                budget.check()
                found.equilibria.append(solver.assessment(play))
            found.groups.append(list(range(start, len(found.equilibria))))
        found.stopped = None if solved.is_whole else Stop.CONTINUUM


class _Solver:
    """The solver takes one subgame at a time, after all those below it.

    By root node, `solved` has each leaf and each subgame so far. `_values` has the payoffs of the
    subgames that have just one outcome, and so can stand as leaves.
    """

    def __init__(self, tree: Tree, budget: Budget, aspiration: Aspiration | None) -> None:
        self._tree, self._budget, self._aspiration = tree, budget, aspiration
        self.solved = {
            leaf: Solved([[Play(tree.payoffs[leaf], {})]]) for leaf in paced(tree.leaves)
        }
        self._values: dict[int, Payoffs] = {}

    def assessment(self, play: Play) -> Assessment:
        """Spell out a play of the whole game as a mix at every information set."""
        mixes = play.all_mixes()
        return Assessment(tuple(mixes[infoset] for infoset in range(len(self._tree.infosets))), {})

    def solve(self, root: int, progress: Outcomes | None) -> None:
        """Solve the subgame at this root. A search also writes what it finds to any `progress`.

        If induction may have missed outcomes, a search replaces it wherever one can be made.
        """
        solved = self._by_induction(root)
        if solved is None or not solved.is_whole:
            kept = self._hopeful_actions(root) if solved else None
            part = part_of(self._tree, root, self._values, kept)
            # With no answer yet, the search must be tried. Otherwise it can improve on induction
            # only if at most two players move, and every smaller subgame is whole, so that the
            # worst plays that price the ways out are known.
            if solved is None or (len(part.tree.movers) <= 2 and self._are_whole(part)):
                solved = self._by_search(part, kept, progress)
        self.solved[root] = solved
        if solved.is_whole and len(plays := solved.plays) == 1:
            self._values[root] = plays[0].payoffs

    def _hopeful_actions(self, root: int) -> list[int] | None:
        """Return the root's actions that can pay the mover as much as another is sure to.

        Return None if all the actions are to be kept.
        """
        player = self._tree.infosets[self._tree.at[root]].player
        branches = [self.solved[child] for child in self._tree.children[root]]
        if player == CHANCE or len(branches) <= _FEW_ACTIONS:
            return None
        if not all(branch.is_whole for branch in branches):
            return None
        earned = [[play.payoffs[player] for play in branch.plays] for branch in branches]
        floor = max(map(min, earned))
        return [action for action, payoffs in enumerate(earned) if max(payoffs) >= floor]

    def _with_all_actions(self, play: Play, root: int, kept: list[int]) -> Play:
        """Put back the actions that the root did not keep, with no weight and a threat each."""
        infoset, children = self._tree.at[root], self._tree.children[root]
        player = self._tree.infosets[infoset].player
        shares = dict(zip(kept, play.mixes[infoset], strict=True))
        mix = tuple(shares.get(action, Fraction(0)) for action in range(len(children)))
        dropped = (child for action, child in enumerate(children) if action not in shares)
        threats = [self.solved[child].worst_for(player) for child in dropped]
        return Play(play.payoffs, play.mixes | {infoset: mix}, [*play.below, *threats])

    def _are_whole(self, part: Part) -> bool:
        """Say whether all the outcomes are known for every solved subgame in this part."""
        return all(self.solved[node].is_whole for node in part.nodes if node in self.solved)

    def _by_induction(self, root: int) -> Solved | None:
        """Solve a root whose children all are leaves or begin subgames. Return None otherwise."""
        tree, infoset = self._tree, self._tree.at[root]
        if not all(child in self.solved for child in tree.children[root]):
            return None
        branches = [self.solved[child] for child in tree.children[root]]
        player, _, _, chances = tree.infosets[infoset]
        if player == CHANCE:
            return after_chance(infoset, chances, branches, self._budget)
        return after_choice(infoset, player, branches, self._budget)

    def _by_search(self, part: Part, kept: list[int] | None, progress: Outcomes | None) -> Solved:
        """Solve a subgame by a search for the equilibria in which no one takes a way out."""
        require_two_movers(part.tree)
        # These are the smaller subgames that have not become leaves, by their roots in the part.
        inner = {
            node: self.solved[original]
            for node, original in enumerate(part.nodes)
            if original in self.solved and part.tree.at[node] != LEAF
        }
        worst = {
            node: {player: solved.worst_for(player).payoffs for player in part.tree.movers}
            for node, solved in inner.items()
        }
        widened = with_ways_out(part.tree, worst)
        form = SequenceForm(widened.tree)
        # Each face is a convex set of equilibria, `patch_of` finds its corners, and `gather` lists
        # their distinct outcomes.
        hope = None
        if self._aspiration and part.nodes[0] == 0:
            hope = self._aspiration.hope_in(Sequences(widened.tree))
        faces = PathSearch(form, self._budget, hope).faces(barred=list(_ways_out(form)))
        outcomes, plays = Outcomes(), []
        try:
            gather(widened.tree, (patch_of(form, face) for face in faces), outcomes, self._budget)
        finally:
            # What was found before a limit still reaches `progress`.
            for behaviour, *_ in outcomes.equilibria:
                play = self._play(
                    part, inner, [behaviour[infoset] for infoset in widened.originals]
                )
                plays.append(self._with_all_actions(play, part.nodes[0], kept) if kept else play)
            if progress is not None:
                progress.equilibria = list(map(self.assessment, plays))
                progress.groups = outcomes.groups
        components = Partition(len(plays), outcomes.groups).sets()
        return Solved([[plays[position] for position in component] for component in components])

    def _play(self, part: Part, inner: Mapping[int, Solved], behaviour: Behaviour) -> Play:
        """Return the equilibrium, with a threat in each subgame that its path does not enter."""
        tree, reached = part.tree, reach(part.tree, behaviour)
        # These are the nodes that each player could reach by deviating alone.
        could_enter = {}
        if inner:
            could_enter = {player: reach(tree, behaviour, player) for player in tree.movers}
        mixes: dict[int, Vector] = {}
        below, node = [], 0
        while node < len(tree):
            if tree.at[node] == LEAF or (node in inner and node not in reached):
                # Off the path, punish the player who could enter alone. If no one can, any play
                # will do, and the worst for player 0 is taken.
                deviator = next(
                    (player for player in could_enter if node in could_enter[player]), 0
                )
                below.append(self.solved[part.nodes[node]].worst_for(deviator))
                node = tree.ends[node]
            else:
                mixes[part.infosets[tree.at[node]]] = behaviour[tree.at[node]]
                node += 1
        return Play(expected_payoffs(tree, outcome_of(tree, behaviour)), mixes, below)


def _ways_out(form: SequenceForm) -> Iterator[Variable]:
    """Yield the probability of each sequence that ends by leaving."""
    for side in (0, 1):
        for infoset, _, sequences in form.sides[side].choices:
            if form.tree.infosets[infoset].actions is WAY_OUT:
                # A sequence is a player's own moves so far. "leave" is the first action of its set.
                yield Variable(side, sequences[0])
