"""These functions take the steps of a finite population with mutation, one at a time.

The process is that of `dynamics/mutation_chain`. In each step one individual is drawn. With the
mutation rate it switches to one of the other strategies. Otherwise, under the Fermi process it may
copy another individual, and under the Moran process it is replaced by the offspring of one that is
drawn in proportion to fitness.

The wait for the next mutation is geometric, so it is drawn once and counted down. While everyone
plays alike nothing else can happen, and that whole wait is skipped.

This is plain Python, which `population` compiles. So it also runs where Numba does not, and gives
the same path for the same seed.
"""

import math
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array

# The counts are the digits of a state's hash, in this base.
_HASH_BASE = 8191


class Rules(NamedTuple):
    """These are the game and the process, as arrays and plain numbers.

    `table` has a row for each strategy, of payoffs or under Moran of fitness. In pairs it has a
    column for each strategy, and `make_ups` is empty. In groups it has a column for each row of
    `make_ups`, which counts the rest of a group, and `log_groups` is the logarithm of the number of
    ways to draw those. Under Fermi, `strength` turns a gap in the table into log-odds of copying.
    """

    table: Array
    make_ups: Array
    log_groups: float
    size: int
    is_moran: bool
    strength: float
    mutation: float


class Scratch(NamedTuple):
    """This is the memory that the steps work in.

    `earned` has what each strategy earns now, and `present` lists those that someone plays. In
    groups, `log_ways[j, k]` is the logarithm of the number of ways to choose k players of j. Those
    earnings are slow to sum, so `known_earned` keeps them for each of the `known_states`.
    """

    earned: Array
    present: Array
    log_ways: Array
    known_states: Array
    known_earned: Array


def take_stretches(
    rules: Rules,
    scratch: Scratch,
    states: Array,
    totals: Array,
    length: int,
    rng: np.random.Generator,
) -> None:
    """Fill each row of `states` after the first, by `length` steps from the row before it.

    The counts before each of those steps are added to the stretch's row of `totals`.
    """
    for stretch in range(len(totals)):
        for strategy in range(states.shape[1]):
            states[stretch + 1, strategy] = states[stretch, strategy]
        take_steps(rules, scratch, states[stretch + 1], totals[stretch], length, rng)


def take_steps(
    rules: Rules,
    scratch: Scratch,
    counts: Array,
    totals: Array,
    steps: int,
    rng: np.random.Generator,
) -> None:
    """Move `counts` on by this many steps, and add the counts before each step to `totals`."""
    strategy_count, step, last_change = len(counts), 0, 0
    next_mutation = wait_for_mutation(rules.mutation, steps, rng)
    update_earnings(rules, scratch, counts)
    while step < steps:
        old = drawn_strategy(counts, rules.size, -1, rng)
        if counts[old] == rules.size:
            step = next_mutation
            if step >= steps:
                break
        if step == next_mutation:
            new = (old + 1 + int(rng.random() * (strategy_count - 1))) % strategy_count
            next_mutation = step + 1 + wait_for_mutation(rules.mutation, steps, rng)
        elif rules.is_moran:
            new = parent_strategy(rules, scratch.earned, counts, rng)
        else:
            new = drawn_strategy(counts, rules.size - 1, old, rng)
            if new != old and not copies(rules, scratch.earned[new] - scratch.earned[old], rng):
                new = old
        step += 1
        if new != old:
            add_counts(totals, counts, step - last_change)
            last_change = step
            counts[old] -= 1
            counts[new] += 1
            update_earnings(rules, scratch, counts)
    add_counts(totals, counts, steps - last_change)


def add_counts(totals: Array, counts: Array, duration: int) -> None:
    for strategy in range(len(counts)):
        totals[strategy] += counts[strategy] * float(duration)


def wait_for_mutation(mutation: float, most: int, rng: np.random.Generator) -> int:
    """Draw the number of steps before the next mutation, or return `most` if it is larger."""
    if mutation == 1:
        return 0
    return int(min(math.log1p(-rng.random()) / math.log1p(-mutation), float(most)))


def drawn_strategy(counts: Array, size: int, left_out: int, rng: np.random.Generator) -> int:
    """Return the strategy of one of `size` individuals. One who plays `left_out` is not drawn."""
    position, passed, strategy = int(rng.random() * size), 0, 0
    # Counting the strategies that end before this position avoids a branch that is hard to predict.
    for earlier in range(len(counts) - 1):
        passed += counts[earlier] - (earlier == left_out)
        strategy += passed <= position
    return strategy


def copies(rules: Rules, gain: float, rng: np.random.Generator) -> bool:
    """Draw whether an individual copies another who earns this much more."""
    # Past 700 the exponential would overflow, and the chance is 0 for all purposes.
    odds_against = math.exp(min(-rules.strength * gain, 700.0))
    return bool(rng.random() * (1 + odds_against) < 1)


def parent_strategy(rules: Rules, fitness: Array, counts: Array, rng: np.random.Generator) -> int:
    """Return the strategy of an individual who is drawn in proportion to fitness."""
    total = 0.0
    for strategy in range(len(counts)):
        total += counts[strategy] * fitness[strategy]
    if total == 0:  # Where no one has any fitness, none is favoured.
        return drawn_strategy(counts, rules.size, -1, rng)
    position, passed, parent = rng.random() * total, 0.0, 0
    for strategy in range(len(counts) - 1):
        passed += counts[strategy] * fitness[strategy]
        parent += passed <= position
    return parent


def update_earnings(rules: Rules, scratch: Scratch, counts: Array) -> None:
    """Work out what each strategy that is present earns. No one plays themselves."""
    if len(rules.make_ups) == 0:
        earn_in_pairs(rules, scratch, counts)
        return
    slot, slots = 0, len(scratch.known_states)
    for count in counts:
        slot = (slot * _HASH_BASE + count) % slots
    is_known = True
    for strategy in range(len(counts)):
        is_known &= scratch.known_states[slot, strategy] == counts[strategy]
        scratch.known_states[slot, strategy] = counts[strategy]
    if not is_known:
        earn_in_groups(rules, scratch.log_ways, counts, scratch.known_earned[slot])
    for strategy in range(len(counts)):
        scratch.earned[strategy] = scratch.known_earned[slot, strategy]


def earn_in_pairs(rules: Rules, scratch: Scratch, counts: Array) -> None:
    """Sum each strategy's payoffs against all the other individuals."""
    present_count = 0
    for strategy in range(len(counts)):
        scratch.present[present_count] = strategy
        present_count += counts[strategy] > 0
    present = scratch.present[:present_count]
    for strategy in present:
        total = 0.0
        for other in present:
            total += rules.table[strategy, other] * (counts[other] - (other == strategy))
        scratch.earned[strategy] = total


def earn_in_groups(rules: Rules, log_ways: Array, counts: Array, earned: Array) -> None:
    """Average each strategy's payoffs over the groups that the others could make up with it.

    Of the ways to choose k of the c players of a strategy, the share (c - k) / c leave out a given
    one. So one count of the ways to draw a make-up from everyone serves every strategy.
    """
    for strategy in range(len(counts)):
        earned[strategy] = 0.0
        for chosen in range(1, log_ways.shape[1]):
            left = counts[strategy] - chosen + 1
            ratio = math.log(left / chosen) if left > 0 else -math.inf
            log_ways[strategy, chosen] = log_ways[strategy, chosen - 1] + ratio
    for column in range(len(rules.make_ups)):
        make_up, log_chance = rules.make_ups[column], -rules.log_groups
        for strategy in range(len(counts)):
            log_chance += log_ways[strategy, make_up[strategy]]
        if log_chance == -math.inf:
            continue
        chance = math.exp(log_chance)
        for strategy in range(len(counts)):
            if counts[strategy] > 0:
                without_self = 1 - make_up[strategy] / counts[strategy]
                earned[strategy] += chance * without_self * rules.table[strategy, column]
