"""Stacks of small games through the compiled kernel, with no Python object for any one game."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.floats import precision_of
from gamelcp.arithmetic.matrix import Array
from gamelcp.budget import Budget
from gamelcp.labelled.labels import Labels
from gamelcp.studies import verdicts
from gamelcp.studies.parts import ESS_CODES, Part, regime_name, starts_of, supports_name

MAX_BATCH_STRATEGIES = 7

WHOLE_LIMIT = 1 << 48

_ACCURACY = 1e-5
_DECIMAL_PLACES = (0, 1, 2, 3, 4, 6, 9)


class Stack(NamedTuple):
    """Each side's own payoffs, game by game, as floats.

    The true payoffs times `scales` are within `roundings` of these. Where that is 0 they are
    whole numbers below 2^48. A game whose rounding is not finite is not solved here, nor one
    whose shares could be further than `accuracy` from the exact ones.
    """

    payoffs: Sequence[Array]
    scales: Array
    roundings: Array
    accuracy: float = _ACCURACY


def stack_of(payoffs: Sequence[Array], rule: str) -> Stack:
    """Games of short decimals are scaled to whole numbers, so that their ties are seen."""
    count = len(payoffs[0])
    given = np.hstack([table.reshape(count, -1) for table in payoffs], dtype=np.float64)
    floats = [table for table in payoffs if table.dtype.kind == "f"]
    tolerance = max((2 * precision_of(table).tolerance for table in floats), default=2.0**-52)
    largest = np.abs(given).max(axis=1)
    roundings = np.where((largest < 1e30) & (largest > 1e-30), largest * tolerance, np.inf)
    scales, rest = np.ones(count), np.arange(count)
    doubles = rule != "binary" and all(table.dtype == np.float64 for table in floats)
    for places in _DECIMAL_PLACES if doubles else (0,):
        scale = 10.0**places
        limit = 1e12 if places else WHOLE_LIMIT if tolerance < 1e-10 else 2.0**23
        with np.errstate(all="ignore"):
            likely = rest[
                (np.rint(given[rest, 0] * scale) / scale == given[rest, 0])
                & (largest[rest] * scale < limit)
            ]
        whole = np.rint(given[likely] * scale)
        fits = (whole / scale == given[likely]).all(axis=1)
        given[likely[fits]], scales[likely[fits]], roundings[likely[fits]] = whole[fits], scale, 0
        rest = np.flatnonzero(roundings)
    sides = np.split(given, len(payoffs), axis=1)
    shaped = [side.reshape(table.shape) for side, table in zip(sides, payoffs, strict=True)]
    # The error bound of float32 payoffs is too coarse to ask more than the supports of them.
    return Stack(shaped, scales, roundings, _ACCURACY if tolerance < 1e-10 else np.inf)


def solve_stack(stack: Stack, labels: tuple[Labels, ...], games: Array) -> tuple[Part, Array]:
    """The games that the kernel proved, and the positions in the stack of those that it left."""
    counts, vertices, values = _run_kernel(stack)
    owner = np.repeat(np.arange(len(games)), np.maximum(counts, 0))
    codes = np.zeros(len(owner), np.int8)
    if len(labels) == 1:
        codes = verdicts.verdict_codes(
            stack.payoffs[0][owner],
            stack.roundings[owner],
            vertices[:, 0] >> 8,
            vertices[:, 0] & 255,
        )
        counts[owner[codes == verdicts.IN_DOUBT]] = -1
    counts[owner[values[:, len(labels[0]) + 1] + values[:, -1] > stack.accuracy]] = -1
    order = np.argsort(owner << 40 | _sort_keys(vertices))
    order = order[counts[owner[order]] > 0]
    solved = counts > 0
    vertices, codes, values = (
        vertices[order],
        codes[order],
        _shares_then_payoffs(values[order], stack.scales[owner[order]], labels),
    )
    named = np.isin(codes, ESS_CODES) if len(labels) == 1 else np.ones(len(codes), bool)
    names, regimes = _regimes(labels, counts[solved], vertices, named)
    part = Part(
        labels,
        names,
        games[solved],
        counts[solved],
        regimes,
        _components(counts[solved], vertices),
        codes,
        values,
    )
    return part, np.flatnonzero(~solved)


def _run_kernel(stack: Stack) -> tuple[Array, Array, Array]:
    from gamelcp.kernels import batch
    from gamelcp.kernels.compiler import run

    usable = np.flatnonzero(np.isfinite(stack.roundings))
    tables = [np.ascontiguousarray(table[usable]) for table in reversed(stack.payoffs)]
    counts, roundings = np.zeros(len(usable), np.int64), stack.roundings[usable]
    room, columns = 4 * len(usable) + 2 * batch.MAX_EQUILIBRIA, sum(tables[0].shape[1:]) + 4
    vertices, values, start = [np.empty((0, 2), np.int64)], [np.empty((0, columns))], 0
    while start < len(usable):
        sides = [batch.side_of(table[start:]) for table in tables]
        found, shares = np.empty((room, 2), np.int64), np.empty((room, columns))
        games = sides[0], sides[-1], len(sides) - 1, roundings[start:]
        done = run(batch.solve, Budget(), *games, counts[start:], found, shares)
        used = np.maximum(counts[start : start + done], 0).sum()
        vertices.append(found[:used])
        values.append(shares[:used])
        start += done
    every = np.full(len(stack.roundings), batch.IN_DOUBT)
    every[usable] = counts
    return every, np.concatenate(vertices), np.concatenate(values)


@cache
def _sizes_and_ranks() -> tuple[Array, Array]:
    masks = range(1 << MAX_BATCH_STRATEGIES)
    return np.array([mask.bit_count() for mask in masks]), np.argsort(sorted(masks, key=members))


def _sort_keys(vertices: Array) -> Array:
    """The order of an `EquilibriumSet`: by size, by supports, then by the worse replies."""
    sizes, ranks = _sizes_and_ranks()
    x, y = vertices.T
    keys: Array = (sizes[x >> 8] + sizes[y >> 8]) << 32 | ranks[x >> 8] << 24 | ranks[y >> 8] << 16
    keys |= (~x & 255) << 8 | ~y & 255
    return keys


def _shares_then_payoffs(values: Array, scales: Array, labels: Sequence[Labels]) -> Array:
    """The kernel gives each mix, what the other side earns against it, and its error."""
    first = len(labels[0])
    second = [*range(first + 2, values.shape[1] - 2), -2] if len(labels) == 2 else []
    values = values[:, [*range(first), *second, first]]
    values[:, -len(labels) :] /= scales[:, np.newaxis]
    return values


def _components(counts: Array, vertices: Array) -> Array:
    """Number each game's components, by spreading the least position along compatible pairs."""
    first = np.repeat(starts_of(counts), counts)
    x, y = vertices.T
    tied = np.flatnonzero((x >> 8 != y & 255) | (y >> 8 != x & 255))
    sizes = np.repeat(counts, counts)[tied]
    a = np.repeat(tied, sizes)
    b = first[a] + np.arange(len(a)) - np.repeat(starts_of(sizes), sizes)
    linked = (x[a] >> 8 & ~y[b] | y[a] >> 8 & ~x[b] | x[b] >> 8 & ~y[a] | y[b] >> 8 & ~x[a]) == 0
    a, b, root = a[linked], b[linked], np.arange(len(x))
    while (root[b] < root[a]).any():
        np.minimum.at(root, a, root[b])
    numbers = np.cumsum(root == np.arange(len(x)))
    components: Array = numbers[root] - numbers[first]
    return components


def _regimes(
    labels: Sequence[Labels], counts: Array, vertices: Array, named: Array
) -> tuple[list[str], Array]:
    """Games share a code if their named equilibria have the same supports, in order."""
    keys = (vertices[:, 0] & ~255 | vertices[:, 1] >> 8)[named]
    counts = np.bincount(np.repeat(np.arange(len(counts)), counts)[named], minlength=len(counts))
    starts, codes = starts_of(counts), np.zeros(len(counts), np.int64)
    for position in range(counts.max(initial=0)):
        longer = np.flatnonzero(counts > position)
        extended = codes[longer] << 16 | keys[starts[longer] + position]
        codes[longer] = codes.max() + 1 + np.unique(extended, return_inverse=True)[1]
    _, examples, codes = np.unique(codes, return_index=True, return_inverse=True)
    distinct, positions = np.unique(keys, return_inverse=True)
    names = [supports_name(labels, map(members, divmod(key, 256))) for key in distinct.tolist()]
    words = np.array(names, object)[positions].tolist()
    spans = zip(starts[examples].tolist(), (starts + counts)[examples].tolist(), strict=True)
    return [regime_name(words[start:end]) for start, end in spans], codes
