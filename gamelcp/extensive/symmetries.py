"""A symmetry of a tree permutes its sequences of moves, and keeps what every leaf pays.

It may rename messages that mean nothing in themselves, or exchange types or players who are alike.
It is judged on the sequence form, so the order in which hidden moves are drawn does not matter.
An orbit is an outcome with all its images, and its multiplicity is how many those are.

The tree is described as a coloured structure. Its points are the sequences, the information sets
and the players. An outcome marks each sequence with its probability, or with 0 off the path. Two
outcomes are in one orbit if a symmetry takes one's marks to the other's. The multiplicity is the
number of symmetries, over the number that keep the marks.

For example, with three messages that cost nothing, the outcome in which every type sends the first
is kept by the two symmetries that fix that message. So its multiplicity is 6 / 2 = 3.

Sequences are numbered as in `sequences.py`. `budget` holds the time limit.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.found import SORTED_DECIMALS, FoundOutcomes
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.subgames import smallest_subgames
from gamelcp.games.found import OrbitSizes
from gamelcp.symmetry.individualisation import Coloured
from gamelcp.symmetry.structure import Links, Structure
from gamelcp.symmetry.symmetries import Symmetries

# A search is told of at most this many symmetries. Any that it is not told of cost only time.
_MOST_MEMBERS = 1000


class TreeSymmetries:
    """These are the symmetries that keep the equilibria of one kind."""

    def __init__(self, sequences: Sequences, refine: str | None, budget: Budget) -> None:
        self._sequences = sequences
        self._first_player = sequences.variable_count
        links = [*self._shape(), *self._leaves(budget)]
        if refine == "subgame-perfect":
            links.append(self._subgames())
        structure = Structure(self._first_player + len(sequences.tree.players), links)
        self._symmetries = Symmetries.of(structure, len(sequences), budget)

    def _points_at(self, node: int) -> list[int]:
        """Return each player's sequence to a node. The player stands for the empty sequence."""
        pairs = enumerate(self._sequences.leading[node])
        return [self._first_player + player if at is None else at for player, at in pairs]

    def _shape(self) -> Iterator[Links]:
        """Link each action to its set, that set's player, and the sequence that leads there."""
        sequences, rows = self._sequences, []
        for sequence, infoset in enumerate(sequences.infoset_of):
            player = sequences.player(infoset)
            parent = self._points_at(sequences.tree.members[infoset][0])[player]
            rows.append(
                [sequence, sequences.value_variable(infoset), self._first_player + player, parent]
            )
        yield Links(np.array(rows, int).reshape(-1, 4), np.arange(4), np.zeros(len(rows), int))
        # Each point that no symmetry need move gets a colour of its own.
        unused = [at for at in range(len(sequences.tree.infosets)) if at not in sequences.span]
        points = np.array(list(map(sequences.value_variable, unused)), int)
        yield Links(points[:, np.newaxis], np.zeros(1, int), points)

    def _leaves(self, budget: Budget) -> Iterator[Links]:
        """Link the sequences to each leaf, once for each player, with its chance and its payoff."""
        sequences, tree = self._sequences, self._sequences.tree
        count = len(tree.players)
        # Leaves that only chance tells apart count as one.
        totals: dict[tuple[int, ...], Array] = defaultdict(lambda: np.zeros(1 + count, object))
        for leaf in budget.over(tree.leaves):
            if chance := sequences.chances[leaf]:
                totals[tuple(self._points_at(leaf))] += chance * np.array(
                    [1, *tree.payoffs[leaf]], object
                )
        numbers: dict[Hashable, int] = {}
        colours = [
            numbers.setdefault((chance, payoff), len(numbers))
            for chance, *payoffs in totals.values()
            for payoff in payoffs
        ]
        roles = np.tile(np.identity(count, int), (len(totals), 1))
        yield Links(np.repeat(list(totals), count, axis=0), roles, np.array(colours))

    def _subgames(self) -> Links:
        """Link each set to the sequences that lead to its smallest subgame."""
        sequences, roots = self._sequences, smallest_subgames(self._sequences.tree)
        rows = [
            [sequences.value_variable(at), *self._points_at(roots[at])] for at in sequences.infosets
        ]
        members = np.array(rows, int).reshape(-1, 1 + len(sequences.tree.players))
        return Links(members, np.zeros(1, int), np.zeros(len(rows), int))

    @property
    def generators(self) -> list[list[int]]:
        """Each of these gives the image of every sequence."""
        count = len(self._sequences)
        return [generator[:count].tolist() for generator in self._symmetries.group.generators]

    @cached_property
    def members(self) -> Array:
        """This has a row for each symmetry, or for the simplest if they are many."""
        reached = [tuple(range(len(self._sequences)))]
        seen, generators = set(reached), self.generators
        for member in islice(reached, _MOST_MEMBERS):  # The list grows as the loop goes through it.
            images = (tuple(map(generator.__getitem__, member)) for generator in generators)
            new = [image for image in dict.fromkeys(images) if image not in seen]
            seen.update(new)
            reached += new
        return np.array(reached[:_MOST_MEMBERS], int)

    def one_of_each(self, found: FoundOutcomes, budget: Budget) -> FoundOutcomes:
        """Keep the first outcome of each orbit. If the time runs out, keep those up to there."""
        group, numbers = self._symmetries.group, dict[Hashable, int]()
        known: dict[bytes, list[Coloured]] = defaultdict(list)
        points, multiplicities = [], []
        with budget.guard():
            for equilibrium in budget.over(found.points):
                values = self._plan(equilibrium, budget)
                marks = np.array([numbers.setdefault(value, len(numbers)) for value in values], int)
                marking = self._symmetries.marked(marks, group, budget)
                if not any(other.is_image_of(marking) for other in known[marking.invariant]):
                    multiplicities.append(group.order // marking.group.order)
                    points.append(equilibrium)
                    known[marking.invariant].append(marking)
        stopped = found.stopped or budget.stopped
        players = range(self._first_player, self._symmetries.structure.size)
        has_continuum = len(found.groups) < len(found.points) or any(
            piece.dimension for piece in found.pieces
        )
        moves_players = any(generator[at] != at for generator in group.generators for at in players)
        sizes = OrbitSizes(
            multiplicities, has_continuum or (None if stopped else False), moves_players
        )
        return FoundOutcomes(points, stopped, orbits=sizes)

    def _plan(self, equilibrium: Assessment, budget: Budget) -> Sequence[Hashable]:
        """Return each action's probability if its set is reached, and otherwise 0.

        An irrational one is given exactly if it can be. If not, it is an isolated root that was
        enclosed, and its images have the same digits.
        """
        sequences = self._sequences
        plan = sequences.plan_of(equilibrium.behaviour)
        reached = sequences.reached_by({at for at, share in enumerate(plan) if share})
        shares: list[Any] = [
            share for at in sequences.infosets for share in equilibrium.behaviour[at]
        ]
        if equilibrium.shares:
            shares = [equilibrium.shares.real(each, budget) for each in equilibrium.shares.elements]
        elif equilibrium.radius:
            shares = [round(share, SORTED_DECIMALS) for share in shares]
        pairs = zip(sequences.infoset_of, shares, strict=True)
        return [share if infoset in reached else 0 for infoset, share in pairs]
