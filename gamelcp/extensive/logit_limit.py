"""This finds a sequential equilibrium for any number of players, by proving where a path ends.

The agent logit path of `agent_logit.py` tends to a sequential equilibrium as lambda grows. It is
worked out in floats, so it only suggests one. From a point far along it, this file guesses which
actions are played and which nodes are believed in. It then finds powers of epsilon that give just
those, as in `kreps_wilson.py`. What is left of the conditions are polynomial constraints on the
probabilities and on the weights of the trembles, and a solution near the guess is proved.

For example, in Selten's horse the path ends with two players going across, and with the third sure
that the second went down. So the first player's tremble gets the higher power.

The unknowns are all but the last played action's probability at each set, and the weight of each
tremble on which a belief rests. Sequences are numbered as in `sequences.py`. The thresholds are
rules of thumb, which steer the search but play no part in a proof. `budget` holds the time limit.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import prod
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.behaviour.logit import LogitPath
from gamelcp.budget import Budget
from gamelcp.extensive.agent_logit import AgentFloats
from gamelcp.extensive.algebraic.formula import power
from gamelcp.extensive.algebraic.witnesses import Witness
from gamelcp.extensive.assessment import Assessment, rounded_assessment
from gamelcp.extensive.kreps_wilson import Trembles
from gamelcp.extensive.sequences import Joint, Sequences
from gamelcp.polynomial.roots import CLEARANCE, Root
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.near_point import Enclosure, solution_near
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import Constraint, Undecided, as_rational, positive, ring
from gamelcp.semialgebraic.solver import Solver

# A proof is first tried past this lambda, and again each time that it has grown by this factor.
_FIRST_TRY, _GROWTH = 300, 5
# Each of these gives a guess: the actions and the nodes that have at least this probability.
_CUTS = (3e-2, 1e-3, 1e-8)
# The logarithm of a tremble's weight is kept within this.
_LARGEST_LOG = 200


class _Guess(NamedTuple):
    """For each set off the path, `believed` has the others' sequences to the nodes believed in."""

    played: frozenset[int]
    believed: tuple[tuple[int, tuple[Joint, ...]], ...]


def by_logit(sequences: Sequences, budget: Budget) -> Assessment | None:
    """Return an equilibrium near the path, or None if none is proved before it ends."""
    floats = AgentFloats(sequences.tree, budget)
    for logs in _points_to_try(floats, budget):
        guesses = dict.fromkeys(_guess(sequences, floats, logs, cut) for cut in _CUTS)
        for guess in guesses:
            with suppress(Undecided):
                if equilibrium := _proved(sequences, guess, logs, budget):
                    return equilibrium
    return None


def _points_to_try(floats: AgentFloats, budget: Budget) -> Iterator[Array]:
    """Yield the logarithms of the probabilities at some points of the path, and at its last."""
    next_try, untried = float(_FIRST_TRY), None
    for point in LogitPath(floats, budget).points():
        untried = point[:-1]
        if point[-1] > next_try:
            yield untried
            next_try, untried = _GROWTH * point[-1], None
    if untried is not None:
        yield untried


def _guess(sequences: Sequences, floats: AgentFloats, logs: Array, cut: float) -> _Guess:
    shares = np.exp(logs)
    is_played = shares >= np.minimum(cut, floats.by_player(np.maximum, shares))
    played = frozenset(np.flatnonzero(is_played).tolist())
    # The path's own beliefs count only the trembles, so that a rare type is not taken for one.
    trembles = floats.reach(np.where(is_played, 0, logs)) - floats.reach(0 * logs)
    taken = {at for at, share in enumerate(_plan(sequences, is_played)) if share}
    believed, reached = [], sequences.reached_by(taken)
    for infoset, by_node in sequences.entrances.items():
        if infoset not in reached:
            floor = trembles[list(by_node)].max() + np.log(cut)
            joints = (joint for node, joint in by_node.items() if trembles[node] >= floor)
            believed.append((infoset, tuple(dict.fromkeys(joints))))
    return _Guess(played, tuple(believed))


def _plan(sequences: Sequences, is_played: Array) -> list[bool]:
    """Say of each sequence whether all of its moves are played."""
    plan: list[bool] = []
    for infoset, span in sequences.span.items():
        is_led_to = all(plan[at] for at in sequences.before(infoset))
        plan += [is_led_to and bool(is_played[at]) for at in span]
    return plan


def _powers(sequences: Sequences, guess: _Guess, budget: Budget) -> list[Fraction] | None:
    """Return powers that make the guess consistent, or None if there are none."""
    formulas = []
    for sequence, infoset in enumerate(sequences.infoset_of):
        relation = smt.equal if sequence in guess.played else smt.above
        formulas.append(relation(power((sequence,)), power(sequences.before(infoset))))
    for infoset, believed in guess.believed:
        for joint in set(sequences.entrances[infoset].values()):
            relation = smt.equal if joint in believed else smt.above
            formulas.append(relation(power(joint), power(believed[0])))
    model = Solver(budget, is_linear=True).model(*sorted(formulas))
    if model is None:
        return None
    return [model.fraction(power((sequence,))) for sequence in range(len(sequences))]


def _tremble_weights(trembles: Trembles, guess: _Guess, logs: Array) -> dict[int, float]:
    """Return weights near 1 that give the path's beliefs, for the trembles on which those rest."""
    rows = []
    for _, believed in guess.believed:
        first, *others = (
            np.bincount(list(trembles.slips_in(joint)), minlength=len(logs)) for joint in believed
        )
        rows += [other - first for other in others]
    if not rows:
        return {}
    # Each row gives the logarithm of the ratio of two nodes' trembles.
    smallest = np.linalg.lstsq(np.array(rows, float), np.array(rows) @ logs, rcond=None)[0]
    weights = np.exp(smallest.clip(-_LARGEST_LOG, _LARGEST_LOG))
    return {at: weights[at] for at in np.flatnonzero(np.any(rows, axis=0)).tolist()}


def _proved(sequences: Sequences, guess: _Guess, logs: Array, budget: Budget) -> Assessment | None:
    powers = _powers(sequences, guess, budget)
    if powers is None:
        return None
    tremble_weights = _tremble_weights(
        Trembles(sequences, powers, sequences.symbols()), guess, logs
    )
    shares = np.exp(logs)
    by_infoset = [[at for at in span if at in guess.played] for span in sequences.span.values()]
    # A weight's unknown is a multiple of it that starts at 1/2. One more keeps the ring from being
    # empty.
    starts = {at: shares[at] / shares[played].sum() for played in by_infoset for at in played[:-1]}
    starts |= dict.fromkeys([*tremble_weights, -1], 0.5)
    context = ring(len(starts))
    unknowns = dict(zip(starts, context.gens(), strict=True))
    factors = [unknowns.get(at, context.constant(1)) for at in range(len(sequences))]
    bounds = [positive(side) for symbol in context.gens() for side in (symbol, 1 - symbol)]
    for *others, last in by_infoset:
        factors[last] -= sum(factors[at] for at in others)
        bounds.append(positive(factors[last]))
    for sequence, weight in tremble_weights.items():
        factors[sequence] *= as_rational(Fraction(f"{2 * weight:.6e}"))
    weights: list[Polynomial] = []
    for factor, infoset in zip(factors, sequences.infoset_of, strict=True):
        weights.append(prod((weights[at] for at in sequences.before(infoset)), start=factor))
    trembles = Trembles(sequences, powers, weights)
    conditions = [*bounds, *trembles.optimality({}, [], budget)]
    solution = solution_near(conditions, list(starts.values()), budget)
    return _assessment(trembles, conditions, solution) if solution else None


def _assessment(
    trembles: Trembles, conditions: list[Constraint], solution: Point | Enclosure
) -> Assessment:
    sequences = trembles.sequences
    shares = [*trembles.action_shares(), *trembles.belief_shares()]
    if isinstance(solution, Point):
        witness = Witness(solution, conditions, shares, sequences.possible)
        return witness.checked().assessment(sequences)
    values, errors = zip(*(solution.share(*share) for share in shares), strict=True)
    sizes = [len(span) for span in sequences.span.values()]
    sizes += [len(sequences.tree.members[infoset]) for infoset in sequences.possible]
    # Rounding to short decimals allows only for an error that is far smaller than any share.
    if CLEARANCE * max(errors) > min(filter(None, values)):
        raise Undecided
    return rounded_assessment(sequences, Root.of(values, sizes, max(errors)), sequences.possible)
