"""This module solves many small games of one shape together, with the batch solver.

That solver works in floats with bounds on their error. A game is kept only if everything about it
was proved: its equilibria, their accuracy and any ESS verdicts. The rest are left to the caller.

The games come as a `Stack`, which holds their payoffs in floats, and a bound on the rounding of
each game's. They leave as a `Part`, which holds their equilibria as arrays. A set of strategies is
stored as the bits of an integer, so 0b101 is the first and the third. The solver has two methods:
one works out every minor of the payoff matrices, and the other searches a tree of supports.

Each game also gets a regime, a name made of the supports of its evolutionarily stable strategies
(ESS), or for two players of all its equilibria. For example, take three symmetric games:

    payoffs of H and D    equilibria    ESS     regime
    [[-1, 2], [0, 1]]     H+D           H+D     "H+D"
    [[2, 0], [0, 1]]      H, D, H+D     H, D    "H | D"
    [[-3, 2], [0, 1]]     H+D           H+D     "H+D"

The part has the `counts` [1, 3, 1], the `names` ["H+D", "H | D"] and the `regimes` [0, 1, 0].
On request, a game's attractors are named in the same way. They are the sinks of the replicator
dynamics: the rest points whose eigenvalues all have negative real parts. An ESS always attracts, so
it counts as a sink even if an unplayed best reply gives it the eigenvalue 0.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.batch import verdicts
from gamelcp.batch.by_minors import MOST_FOR_MINORS, solve_by_minors
from gamelcp.batch.by_tree import solve_by_tree
from gamelcp.batch.equilibria import BatchEquilibria, component_numbers, in_listed_order, starts_of
from gamelcp.batch.pure import solve_pure
from gamelcp.batch.stacks import Stack
from gamelcp.batch.two_by_two_by_two import solve_three_players
from gamelcp.dynamics.sinks import FEWEST_TO_SPIRAL, has_sink
from gamelcp.labelled.labels import Labels
from gamelcp.results.regime_names import attractors_name, regime_name, supports_name
from gamelcp.studies.parts import Part

# Past this many strategies, a game's search takes far longer than setting it up alone does.
MAX_BATCH_STRATEGIES = 15
# Minors of small whole numbers are exact, so they settle the ties that the tree leaves in doubt.
# Up to this size that beats solving such games alone, given enough of them to lay out its plan for.
_MOST_FOR_TIES, _WORTH_PLANNING = 9, 200


def suits_a_batch(labels: Sequence[Labels], only_pure: bool) -> bool:
    """Say whether games with these strategies can be solved together."""
    sizes = list(map(len, labels))
    if len(sizes) > 2 and not only_pure:
        return sizes == [2, 2, 2]
    # The supports of all the players are packed into the bits of one integer.
    return max(sizes) <= MAX_BATCH_STRATEGIES and sum(sizes) < 63


def solve_stack(
    stack: Stack,
    labels: tuple[Labels, ...],
    games: Array,
    exact_payoffs: Callable[[int], Matrix] | None = None,
    only_pure: bool = False,
) -> tuple[Part, Array]:
    """Return the games that were proved, and the positions in the stack of those that were left.

    `games` are the numbers by which the caller knows the games. `exact_payoffs` gives a game's
    payoffs by its number. With it, the attractors are found too. `labels` has the strategies' names
    for each player, or just once if the games are symmetric.
    """
    if only_pure:
        equilibria, solved = solve_pure(stack)
    elif len(labels) == 3:
        equilibria, solved = solve_three_players(stack)
    else:
        equilibria = _equilibria(stack, max(map(len, labels)))
        # Every game has an equilibrium, so one with none is not solved.
        solved = np.bincount(equilibria.game, minlength=len(games)) > 0
    is_symmetric = len(labels) == 1
    # Each equilibrium has a code for its ESS verdict. With two players the zeros are only filler.
    codes = np.zeros(len(equilibria.game), np.int8)
    if is_symmetric:
        payoffs, roundings = stack.payoffs[0][equilibria.game], stack.roundings[equilibria.game]
        if stack.is_constant_sum is not None:
            # Beyond the best replies, a verdict rests only on z'Az for steps z that sum to zero.
            # That is 0 in a constant-sum game, just as it is in a game of zeros.
            is_flat = stack.is_constant_sum[equilibria.game]
            payoffs[is_flat], roundings[is_flat] = 0, 0
        codes = verdicts.verdict_codes(
            payoffs,
            roundings,
            equilibria.played[:, 0],
            equilibria.best_replies[:, 0],
        )

    counts = np.bincount(equilibria.game, minlength=len(games))
    in_doubt = (codes == verdicts.IN_DOUBT) | (equilibria.error > stack.accuracy)
    solved[equilibria.game[in_doubt]] = False
    order = in_listed_order(equilibria)
    order = order[solved[equilibria.game[order]]]
    equilibria, codes, counts = equilibria.take(order), codes[order], counts[solved]

    # A symmetric game's regime is named by its ESS, and any other's by all its equilibria.
    in_name = np.isin(codes, verdicts.ESS_CODES) if is_symmetric else np.ones(len(codes), bool)
    names, regimes = _names_of_games(labels, counts, equilibria.played, in_name, regime_name)
    # With three players or more, the list has no continuum, or only pure points that stand alone.
    apart = equilibria._replace(best_replies=equilibria.played)
    components = component_numbers(apart if len(labels) > 2 else equilibria, counts)
    values = np.hstack([equilibria.shares, equilibria.payoffs])
    part = Part(labels, names, games[solved], counts, regimes, components, codes, values)
    if exact_payoffs:
        if is_symmetric:
            is_sink = _are_sinks(equilibria, in_name, games, exact_payoffs)
        else:
            is_sink = _are_strict(equilibria)
        names, chosen = _names_of_games(labels, counts, equilibria.played, is_sink, attractors_name)
        part = part._replace(attractors=[names[position] for position in chosen.tolist()])
    return part, np.flatnonzero(~solved)


def _are_sinks(
    equilibria: BatchEquilibria, is_ess: Array, games: Array, exact_payoffs: Callable[[int], Matrix]
) -> Array:
    """Mark the sinks of one population. Every ESS is one, and the rest are tested exactly."""
    is_sink = is_ess.copy()
    for row in np.flatnonzero(~is_ess).tolist():
        support = members(int(equilibria.played[row, 0]))
        # Orbits need three strategies to spiral in. With fewer, they move on a line at most. A sink
        # then beats the mutants on either side, and outsiders earn less, so it is an ESS.
        if len(support) >= FEWEST_TO_SPIRAL:
            number = int(games[equilibria.game[row]])
            is_sink[row] = has_sink(exact_payoffs(number), support)
    return is_sink


def _are_strict(equilibria: BatchEquilibria) -> Array:
    """Mark the equilibria at which each player has only one best reply.

    Two populations have no other sinks. An unplayed best reply has the eigenvalue 0. And if anyone
    mixes, the eigenvalues within the supports sum to 0, since no strategy's payoff depends on its
    own population's shares, which leaves zeros on the Jacobian's diagonal.
    """
    replies = equilibria.best_replies
    has_one_bit = (replies & (replies - 1)) == 0  # This clears the lowest set bit.
    return np.asarray(has_one_bit.all(axis=1))


def _equilibria(stack: Stack, size: int) -> BatchEquilibria:
    """Solve by the method that suits `size`, the most strategies on a side."""
    if size <= MOST_FOR_MINORS:
        return solve_by_minors(stack)
    by_tree = solve_by_tree(stack)
    is_unsolved = np.bincount(by_tree.game, minlength=len(stack.scales)) == 0
    # A game with no rounding has whole payoffs, so minors can settle what the tree could not.
    is_tied = is_unsolved & (stack.roundings == 0)
    if size > _MOST_FOR_TIES or is_tied.sum() < _WORTH_PLANNING:
        return by_tree
    # An infinite rounding makes the solver pass over a game.
    by_minors = solve_by_minors(stack._replace(roundings=np.where(is_tied, 0, np.inf)))
    return BatchEquilibria(*map(np.concatenate, zip(by_tree, by_minors, strict=True)))


def _names_of_games(
    labels: Sequence[Labels],
    counts: Array,
    played: Array,
    in_name: Array,
    name_of: Callable[[list[str]], str],
) -> tuple[list[str], Array]:
    """Name each game by the supports of those of its equilibria that `in_name` marks.

    Return a list of names, and each game's position in it. Making text is slow, so it is done for
    only one example of each sequence of supports.
    """
    # Pack each equilibrium's supports into one integer, and number the distinct integers.
    shape = [1 << len(side) for side in labels]
    support_codes, distinct = pd.factorize(np.ravel_multi_index(played[in_name].T, shape))
    game_of_row = np.repeat(np.arange(len(counts)), counts)
    lengths = np.bincount(game_of_row[in_name], minlength=len(counts))
    starts = starts_of(lengths)

    # After each round, games share a code exactly if their sequences of supports agree so far.
    codes = np.zeros(len(lengths), np.int64)
    for position in range(lengths.max(initial=0)):
        longer = np.flatnonzero(lengths > position)
        extended = codes[longer] * len(distinct) + support_codes[starts[longer] + position]
        # New codes start above all the old, so they differ from those of sequences that have ended.
        codes[longer] = codes.max() + 1 + pd.factorize(extended)[0]
    _, examples, codes = np.unique(codes, return_index=True, return_inverse=True)

    supports = np.column_stack(np.unravel_index(distinct, shape)).tolist()
    support_names = [supports_name(labels, map(members, masks)) for masks in supports]
    words = np.array(support_names, object)[support_codes].tolist()
    spans = zip(starts[examples].tolist(), (starts + lengths)[examples].tolist(), strict=True)
    return [name_of(words[start:end]) for start, end in spans], codes
