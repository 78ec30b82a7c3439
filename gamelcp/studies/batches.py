"""A stack of a study's games through the batch solver, to a `Part`."""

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
from gamelcp.batch.stacks import Stack
from gamelcp.dynamics.sinks import FEWEST_TO_SPIRAL, has_sink
from gamelcp.labelled.labels import Labels
from gamelcp.results.regime_names import attractors_name, regime_name, supports_name
from gamelcp.studies.parts import Part

# Past this many strategies, a game's search takes far longer than setting it up alone does.
MAX_BATCH_STRATEGIES = 15
# Minors of small whole numbers are exact, so they settle the ties that the tree leaves in doubt.
# Up to this size that beats solving such games alone, given enough of them to lay out its plan for.
_MOST_FOR_TIES, _WORTH_PLANNING = 9, 200


def solve_stack(
    stack: Stack,
    labels: tuple[Labels, ...],
    games: Array,
    exactly: Callable[[int], Matrix] | None = None,
) -> tuple[Part, Array]:
    """The games that were proved, and the positions in the stack of those that were left.

    `exactly` gives a game's payoffs by its number. With it, the attractors are found too.
    """
    found, is_symmetric = _equilibria(stack, max(map(len, labels))), len(labels) == 1
    codes = np.zeros(len(found.game), np.int8)
    if is_symmetric:
        own = stack.payoffs[0][found.game], stack.roundings[found.game]
        codes = verdicts.verdict_codes(*own, found.played[:, 0], found.best_replies[:, 0])
    counts = np.bincount(found.game, minlength=len(games))
    counts[found.game[(codes == verdicts.IN_DOUBT) | (found.error > stack.accuracy)]] = 0
    order, solved = in_listed_order(found), counts > 0
    order = order[solved[found.game[order]]]
    found, codes, counts = found.take(order), codes[order], counts[solved]
    named = np.isin(codes, verdicts.ESS_CODES) if is_symmetric else np.ones(len(codes), bool)
    names, regimes = _regimes(labels, counts, found.played, named)
    components, values = component_numbers(found, counts), np.hstack([found.shares, found.payoffs])
    part = Part(labels, names, games[solved], counts, regimes, components, codes, values)
    if exactly:
        is_sink = (
            _sinks(found, named, lambda at: exactly(int(games[at])))
            if is_symmetric
            else _strict(found)
        )
        names, codes = _regimes(labels, counts, found.played, is_sink, attractors_name)
        part = part._replace(attractors=[names[code] for code in codes.tolist()])
    return part, np.flatnonzero(~solved)


def _sinks(found: BatchEquilibria, is_ess: Array, exactly: Callable[[int], Matrix]) -> Array:
    is_sink = is_ess.copy()
    for at in np.flatnonzero(~is_ess).tolist():
        if len(support := members(int(found.played[at, 0]))) >= FEWEST_TO_SPIRAL:
            is_sink[at] = has_sink(exactly(found.game[at]), support)
    return is_sink


def _strict(found: BatchEquilibria) -> Array:
    """Two populations have no other sinks."""
    return np.asarray((found.best_replies & (found.best_replies - 1) == 0).all(axis=1))


def _equilibria(stack: Stack, size: int) -> BatchEquilibria:
    if size <= MOST_FOR_MINORS:
        return solve_by_minors(stack)
    found = solve_by_tree(stack)
    is_tied = (stack.roundings == 0) & (np.bincount(found.game, minlength=len(stack.scales)) == 0)
    if size > _MOST_FOR_TIES or is_tied.sum() < _WORTH_PLANNING:
        return found
    more = solve_by_minors(stack._replace(roundings=np.where(is_tied, 0, np.inf)))
    return BatchEquilibria(*map(np.concatenate, zip(found, more, strict=True)))


def _regimes(
    labels: Sequence[Labels],
    counts: Array,
    played: Array,
    named: Array,
    name: Callable[[list[str]], str] = regime_name,
) -> tuple[list[str], Array]:
    """Games share a code if their named equilibria have the same supports, in order."""
    shape = [1 << len(own) for own in labels]
    keys, distinct = pd.factorize(np.ravel_multi_index(played[named].T, shape))
    counts = np.bincount(np.repeat(np.arange(len(counts)), counts)[named], minlength=len(counts))
    starts, codes = starts_of(counts), np.zeros(len(counts), np.int64)
    for position in range(counts.max(initial=0)):
        longer = np.flatnonzero(counts > position)
        extended = codes[longer] * len(distinct) + keys[starts[longer] + position]
        codes[longer] = codes.max() + 1 + pd.factorize(extended)[0]
    _, examples, codes = np.unique(codes, return_index=True, return_inverse=True)
    supports = np.column_stack(np.unravel_index(distinct, shape)).tolist()
    names = [supports_name(labels, map(members, masks)) for masks in supports]
    words = np.array(names, object)[keys].tolist()
    spans = zip(starts[examples].tolist(), (starts + counts)[examples].tolist(), strict=True)
    return [name(words[start:end]) for start, end in spans], codes
