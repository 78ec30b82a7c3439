"""Describe a game in strategic form as a structure, so that its symmetries can be found.

A symmetry permutes the strategies, and perhaps the players, and keeps every payoff. The structure's
points are all the players' strategies in turn, and then the players. Each strategy is linked to its
player. Each cell of a table links the strategy that earns it to those that it meets, and has a
colour for each distinct payoff. Cells with the commonest payoff are left out, since a permutation
that keeps all the other cells keeps those too.

For example, let two players earn 1 if they match and 0 if not. Points 0 and 1 are the rows, 2 and 3
the columns, and 4 and 5 the players. The cells that pay 1 link 0 to 2, 1 to 3, and the reverse.
Renaming the strategies and exchanging the players give four symmetries in all.

`budget` holds the time limit.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, paced
from gamelcp.games.form import Kept, Meeting, StrategicForm, offsets_of
from gamelcp.symmetry.structure import Links, Structure
from gamelcp.symmetry.symmetries import Symmetries

# In a cell, this is the role of the strategy that earns. Each other's is how often it is met.
_EARNS = -1
# A search that only hopes to gain by symmetry waits this long for it.
_SECONDS_TO_LOOK = 1.0
# Sums that differ by this share of their size are too far apart for round-off to explain.
_DISTINCT = 1e-9


def symmetries_of(game: StrategicForm, budget: Budget) -> Symmetries:
    """Return all the game's symmetries. The variables are its strategies."""
    strategies, players = sum(map(len, game.labels)), len(game.players)
    owners = np.repeat(np.arange(players), list(map(len, game.labels))) + strategies
    links = [_pairs(np.column_stack([np.arange(strategies), owners]))]
    # In a polymatrix game only some players meet, and a symmetry must keep those meetings.
    meetings = [(player, *others) for player, others, _ in _tables(game) if len(others) == 1]
    links.append(_pairs(np.array(meetings, np.int64).reshape(-1, 2) + strategies))
    structure = Structure(strategies + players, [*links, *_cells(game, budget)])
    return Symmetries.of(structure, strategies, budget)


def quick_symmetries(game: StrategicForm, budget: Budget) -> Symmetries | None:
    """Return the symmetries if there are some, and they are found soon. A miss costs only time."""
    found = None
    if has_like_strategies(game):
        with budget.at_most(_SECONDS_TO_LOOK):
            found = symmetries_of(game, budget)
    return found if found and found.group.order > 1 else None


def narrowed(
    symmetries: Symmetries,
    game: StrategicForm,
    kept: Kept,
    copies: Sequence[Mapping[int, list[int]]] = (),
) -> Symmetries:
    """Return the symmetries as they act on the kept strategies, each with any of its copies.

    Every symmetry must take kept strategies to kept ones. Removing all that one rule finds to be
    dominated ensures that, since the rule looks only at payoffs.
    """
    numbers, number = np.full(sum(map(len, game.labels)), -1), 0
    for player, offset in enumerate(offsets_of(game)):
        for strategy in kept[player]:
            alike = copies[player].get(strategy, [strategy]) if copies else [strategy]
            numbers[np.add(alike, offset)] = number
            number += 1
    return symmetries.renumbered(numbers)


def has_like_strategies(game: StrategicForm) -> bool:
    """Say whether two strategies' payoffs have about the same sum of squares, as few games' do."""
    tables = [table.approximate for _, _, table in game.stored_tables()]
    with np.errstate(all="ignore"):
        sums = np.sort(np.concatenate([np.einsum("ij,ij->i", table, table) for table in tables]))
        return not (sums[1:] - sums[:-1] > _DISTINCT * sums[1:]).all()


def _tables(game: StrategicForm) -> list[Meeting]:
    """Return the game's tables. To meet one opponent for nothing is the same as not to meet."""
    return [
        (player, others, table)
        for player, others, table in game.stored_tables()
        if len(others) > 1 or table.exact.any()
    ]


def _pairs(members: Array) -> Links:
    return Links(members, np.array([0, 1]), np.zeros(len(members), np.int64))


def _cells(game: StrategicForm, budget: Budget) -> list[Links]:
    """Return the links for the cells, with a set for each number of members."""
    offsets, meetings = offsets_of(game), _tables(game)
    tables = _colours([table for _, _, table in meetings], budget)
    commonest = np.bincount(np.concatenate([[0], *(table.ravel() for table in tables)])).argmax()
    by_length: dict[int, list[Links]] = defaultdict(list)
    for (player, others, _), colours in zip(meetings, tables, strict=True):
        budget.check()
        rows, cols = np.nonzero(colours != commonest)
        met, counts = game.situations(others)
        members = np.column_stack([rows + offsets[player], met[cols]])
        roles = np.column_stack([np.full(len(rows), _EARNS), counts[cols]])
        by_length[members.shape[1]].append(Links(members, roles, colours[rows, cols]))
    return [Links(*map(np.concatenate, zip(*parts, strict=True))) for parts in by_length.values()]


def _colours(tables: list[Matrix], budget: Budget) -> list[Array]:
    """Number the distinct payoffs of all the tables, and return the number in each cell."""
    numbers: dict[tuple[int, int], int] = {}
    coloured = []
    for table in budget.over(tables):
        values, positions = table.exact.ravel(), np.arange(table.exact.size)
        if values.dtype == np.int64:
            values, positions = np.unique(values, return_inverse=True)
        # A pair of integers is hashed far sooner than a fraction is.
        ratios = (value.as_integer_ratio() for value in paced(values.tolist()))
        colours = np.array([numbers.setdefault(ratio, len(numbers)) for ratio in ratios])
        coloured.append(colours[positions].reshape(table.shape))
    return coloured
