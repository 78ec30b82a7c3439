"""Read how often each action of a tree was chosen.

For example, let 10 entrants stay Out, and of 30 who go In, let 5 meet a Fight and 25 be let Share.
These four all become the vector [10, 30, 5, 25]:

    by player and set   {"Entrant": {"start": [10, 30]}, "Incumbent": {"In": [5, 25]}}
    by leaf             {("Out",): 10, ("In", "Fight"): 5, ("In", "Share"): 25}
    the leaves in order [10, 5, 25]
    a frame             with the columns "player", "infoset", "action" and perhaps "count"

The vector goes player by player, and then set by set. A frame is a pandas DataFrame.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from numbers import Number
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.containers import as_list, as_pandas, is_frame
from gamelcp.arithmetic.convert import as_number, as_vector
from gamelcp.arithmetic.numbers import ZERO, Array
from gamelcp.budget import paced, running_budget
from gamelcp.errors import InputError, listing, quoted
from gamelcp.extensive.given_behaviour import by_player, by_position
from gamelcp.extensive.naming import infoset_labels
from gamelcp.extensive.tree import LEAF, Tree
from gamelcp.games.given_counts import (
    CHOICE_COLUMNS,
    CountsLike,
    checked_counts,
    counts_by_label,
    require_one_game,
)
from gamelcp.labelled.labels import position_of

if TYPE_CHECKING:
    from pandas import DataFrame


def action_counts(given: CountsLike, tree: Tree) -> Array:
    """Return the count of each action. A player or a set that was not observed may be left out."""
    observed: Any = as_pandas(given)
    if is_frame(observed):
        observed = _tallied(observed)
    elif hasattr(observed, "iloc"):
        observed = _from_series(observed, tree)
    if isinstance(observed, Mapping):
        if _are_histories(observed, tree):
            pairs = observed.items()
            return _of_plays({_leaf_after(moves, tree): count for moves, count in pairs}, tree)
    elif isinstance(observed, Iterable):
        observed = as_list(observed, "counts")
        if all(isinstance(count, Number) for count in observed):
            by_leaf = as_vector(observed, "counts, with one for each leaf", len(tree.leaves))
            return _of_plays(dict(zip(tree.leaves, by_leaf, strict=True)), tree)
    return _of_choices(observed, tree)


def _from_series(series: Any, tree: Tree) -> object:
    """Return a Series as a dict by history, or else as a list. pandas pads short histories."""
    import pandas as pd

    if not _are_histories(series.index, tree):
        return list(series)
    return {
        tuple(move for move in moves if pd.isna(move) is not True): count
        for moves, count in series.items()
    }


def _are_histories(keys: Iterable[Hashable], tree: Tree) -> bool:
    return all(isinstance(key, tuple) and key not in tree.players for key in keys)


def _of_choices(observed: object, tree: Tree) -> Array:
    """Read counts that are shaped like a behaviour."""
    labels, counts = infoset_labels(tree), list[Fraction]()
    for player, given in enumerate(by_player(observed, tree, "counts")):
        infosets, name = tree.infosets_of(player), tree.players[player]
        seen = by_position(given, [labels[at] for at in infosets], f"the counts of {name}")
        for position, infoset in enumerate(infosets):
            place = f"{name} at {quoted(labels[infoset])}"
            counts += counts_by_label(seen.get(position), tree.infosets[infoset].actions, place)
    return checked_counts(counts)


def _leaf_after(moves: Sequence[Hashable], tree: Tree) -> int:
    node, name = 0, f"counts, {quoted(moves)}"
    for move in moves:
        if tree.at[node] == LEAF:
            raise InputError(f"{name}: the game is over before {quoted(move)}")
        node = tree.children[node][position_of(move, tree.infosets[tree.at[node]].actions, name)]
    if tree.at[node] != LEAF:
        choices = listing(tree.infosets[tree.at[node]].actions, quoted)
        raise InputError(f"{name}: the game is not over there, so add one of {choices}")
    return node


def _of_plays(by_leaf: Mapping[int, object], tree: Tree) -> Array:
    """Count each move on the way to each leaf, as often as play ended there."""
    through = [ZERO] * len(tree)
    for leaf, count in paced(list(by_leaf.items())):
        through[leaf] = as_number(count, f"counts, {quoted(tree.history(leaf))}")
    checked_counts(through)
    for node in paced(range(1, len(tree))[::-1]):
        parent, _ = tree.parents[node]
        through[parent] += through[node]
    counts = [
        sum((through[tree.children[node][action]] for node in tree.members[infoset]), ZERO)
        for infoset in running_budget().over(chain(*tree.players_infosets()))
        for action in range(len(tree.infosets[infoset].actions))
    ]
    return checked_counts(counts)


def _tallied(frame: "DataFrame") -> dict[Hashable, Any]:
    """Count the choices in a frame, by player, set and action. A blank choice is skipped."""
    choice = next((name for name in CHOICE_COLUMNS if name in frame.columns), None)
    if choice is None or not {"player", "infoset"} <= set(frame.columns):
        raise InputError(
            "a table of choices in a tree needs the columns 'player', 'infoset' and 'action', but "
            f"this has {listing(list(frame.columns), quoted)}"
        )
    frame, keys = frame.dropna(subset=[choice]), ["player", "infoset", choice]
    require_one_game(frame, [name for name in frame.columns if name not in keys])
    counts = frame["count"].tolist() if "count" in frame.columns else [1] * len(frame)
    tallies: dict[Hashable, Any] = {}
    lines = zip(*(frame[key].tolist() for key in keys), counts, strict=True)
    for (player, infoset, action, count), times in Counter(lines).items():
        tally = tallies.setdefault(player, {}).setdefault(infoset, Counter())
        tally[action] += times * as_number(count, "count")
    return tallies
