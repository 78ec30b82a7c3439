"""All subgame-perfect outcomes, from the smallest subgames up.

A subgame with one outcome becomes a leaf. A single move is solved by backward induction. Otherwise
this fact is used. On the path, every equilibrium is already one in each subgame. Off it, a subgame
matters only to the player who could step into it, and the best threat is the subgame-perfect play
that is worst for them. So give each player, at the start of each subgame, a way out that pays that
worst value. The subgame-perfect outcomes are the equilibrium outcomes in which no one takes it.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.numbers import Vector
from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget, Stop, paced
from gamelcp.extensive.backward_induction import Play, Solved, after_chance, after_choice
from gamelcp.extensive.behaviour import expected_payoffs, outcome_of, reach
from gamelcp.extensive.one_equilibrium import require_two_movers
from gamelcp.extensive.outcomes import Assessment, Outcomes, gather, patch_of
from gamelcp.extensive.path_search import PathSearch, Variable
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.extensive.subgames import Part, part_of, subgame_roots
from gamelcp.extensive.tree import CHANCE, LEAF, Behaviour, InfoSet, Payoffs, Tree

_WAY_OUT = ("leave", "stay")
# The search takes time in the square of the actions, which matters with more than these.
_FEW_ACTIONS = 50


def find_subgame_perfect(tree: Tree, found: Outcomes, budget: Budget) -> None:
    """A limit leaves nothing, unless it comes during the search of the whole game."""
    solver = _Solver(tree, budget)
    for root in subgame_roots(tree):
        budget.check()
        budget.done = 0.0
        solver.solve(root, found if root == 0 else None)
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
    """`solved` has each subgame and leaf, and `values` the subgames that have one outcome."""

    def __init__(self, tree: Tree, budget: Budget) -> None:
        self._tree, self._budget = tree, budget
        self.solved = {
            leaf: Solved([[Play(tree.payoffs[leaf], {})]]) for leaf in paced(tree.leaves)
        }
        self._values: dict[int, Payoffs] = {}

    def assessment(self, play: Play) -> Assessment:
        mixes = play.all_mixes()
        return Assessment(tuple(mixes[at] for at in range(len(self._tree.infosets))), {})

    def solve(self, root: int, progress: Outcomes | None) -> None:
        solved = self._by_induction(root)
        if solved is None or not solved.is_whole:
            kept = self._hopeful_actions(root) if solved else None
            part = part_of(self._tree, root, self._values, kept)
            if solved is None or (len(part.tree.movers) <= 2 and self._are_whole(part)):
                solved = self._by_search(part, kept, progress)
        self.solved[root] = solved
        if solved.is_whole and len(plays := solved.plays) == 1:
            self._values[root] = plays[0].payoffs

    def _hopeful_actions(self, root: int) -> list[int] | None:
        """Those that can pay the mover as much as another is sure to. None stands for all."""
        player = self._tree.infosets[self._tree.at[root]].player
        branches = [self.solved[child] for child in self._tree.children[root]]
        if player == CHANCE or len(branches) <= _FEW_ACTIONS:
            return None
        if not all(branch.is_whole for branch in branches):
            return None
        earned = [[play.payoffs[player] for play in branch.plays] for branch in branches]
        floor = max(map(min, earned))
        return [action for action, own in enumerate(earned) if max(own) >= floor]

    def _with_all_actions(self, play: Play, root: int, kept: list[int]) -> Play:
        """The play, with no weight on the root's other actions, and a threat after each."""
        infoset, children = self._tree.at[root], self._tree.children[root]
        player = self._tree.infosets[infoset].player
        shares = dict(zip(kept, play.mixes[infoset], strict=True))
        mix = tuple(shares.get(action, Fraction(0)) for action in range(len(children)))
        dropped = (child for action, child in enumerate(children) if action not in shares)
        threats = [self.solved[child].worst_for(player) for child in dropped]
        return Play(play.payoffs, play.mixes | {infoset: mix}, [*play.below, *threats])

    def _are_whole(self, part: Part) -> bool:
        return all(self.solved[node].is_whole for node in part.nodes if node in self.solved)

    def _by_induction(self, root: int) -> Solved | None:
        tree, infoset = self._tree, self._tree.at[root]
        if not all(child in self.solved for child in tree.children[root]):
            return None
        branches = [self.solved[child] for child in tree.children[root]]
        player, _, _, chances = tree.infosets[infoset]
        if player == CHANCE:
            return after_chance(infoset, chances, branches, self._budget)
        return after_choice(infoset, player, branches, self._budget)

    def _by_search(self, part: Part, kept: list[int] | None, progress: Outcomes | None) -> Solved:
        require_two_movers(part.tree)
        inner = {
            at: self.solved[node]
            for at, node in enumerate(part.nodes)
            if node in self.solved and part.tree.at[at] != LEAF
        }
        widened, found, plays = _with_ways_out(part.tree, inner), Outcomes(), []
        form = SequenceForm(widened.tree)
        faces = PathSearch(form, self._budget).faces(list(_ways_out(form)))
        try:
            gather(widened.tree, (patch_of(form, face) for face in faces), found, self._budget)
        finally:
            for behaviour, _ in found.equilibria:
                play = self._play(part, inner, [behaviour[at] for at in widened.originals])
                plays.append(self._with_all_actions(play, part.nodes[0], kept) if kept else play)
            if progress is not None:
                progress.equilibria = list(map(self.assessment, plays))
                progress.groups = found.groups
        components = Partition(len(plays), found.groups).sets()
        return Solved([[plays[at] for at in component] for component in components])

    def _play(self, part: Part, inner: Mapping[int, Solved], behaviour: Behaviour) -> Play:
        """The equilibrium, with a threat in each subgame that its path does not enter."""
        tree, mixes, below, node = part.tree, dict[int, Vector](), [], 0
        reached = reach(tree, behaviour)
        could_enter = {player: reach(tree, behaviour, player) for player in tree.movers if inner}
        while node < len(tree):
            if tree.at[node] == LEAF or (node in inner and node not in reached):
                deviator = next((own for own in could_enter if node in could_enter[own]), 0)
                below.append(self.solved[part.nodes[node]].worst_for(deviator))
                node = tree.ends[node]
            else:
                mixes[part.infosets[tree.at[node]]] = behaviour[tree.at[node]]
                node += 1
        return Play(expected_payoffs(tree, outcome_of(tree, behaviour)), mixes, below)


class _Widened(NamedTuple):
    """A tree with ways out, and its number for each of the original information sets."""

    tree: Tree
    originals: list[int]


def _with_ways_out(tree: Tree, inner: Mapping[int, Solved]) -> _Widened:
    infosets: list[InfoSet] = []
    numbers: dict[int, int] = {}
    nodes: list[tuple[int, Payoffs]] = []
    for node, infoset in enumerate(paced(tree.at)):
        for player in tree.movers if node in inner else ():
            nodes += [(len(infosets), ()), (LEAF, inner[node].worst_for(player).payoffs)]
            infosets.append(InfoSet(player, None, _WAY_OUT))
        if infoset != LEAF and infoset not in numbers:
            numbers[infoset] = len(infosets)
            infosets.append(tree.infosets[infoset])
        nodes.append((numbers.get(infoset, LEAF), tree.payoffs[node]))
    at, payoffs = zip(*nodes, strict=True)
    return _Widened(Tree(tree.players, tuple(infosets), at, payoffs), list(numbers.values()))


def _ways_out(form: SequenceForm) -> Iterator[Variable]:
    for at, side in enumerate(form.sides):
        for infoset, _, sequences in side.choices:
            if form.tree.infosets[infoset].actions is _WAY_OUT:
                yield Variable(at, sequences[0])
