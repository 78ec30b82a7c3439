"""Find a quasi-perfect equilibrium, which is sequential, with its beliefs.

An equilibrium is quasi-perfect if it is a limit of trembling play, which gives every action some
probability, and is itself best at every information set against the opponent's trembling play. A
player allows for the opponent's mistakes, but expects to make none later on.

A side is one of the two players who move. A sequence is a side's own moves on the way to a node,
and a plan gives a probability to each of its sequences. A behaviour has a mix at each information
set, in proportion to the sequences of its actions.

The method is from P. B. Miltersen and T. B. Sorensen, "Computing a quasi-perfect equilibrium of a
two-player game", Economic Theory 42, 2010. Each sequence of k moves must have a probability of at
least epsilon^k, its floor. `equilibrium_plans` solves that game for all small epsilon at once, so
each probability is a polynomial, held as its coefficients with the lowest power first.

The floors are fixed amounts, so a side is free to send all that it has above them along its best
actions. An action that is worse, given best play after it, therefore gets just its floor epsilon^k.
The sequence before it has at least epsilon^(k-1), so the action's share is at most epsilon. In the
limit only best actions are left, even at sets that only a tremble reaches, as the definition asks.

The beliefs are the limits of Bayes's rule, which makes the equilibrium sequential. A node's
probability is that of chance, times that of each side's sequence to it. Only its leading term, the
one of lowest power, matters. Say that the three nodes of a set have the leading terms epsilon,
3 epsilon and epsilon^2. The last vanishes beside the others, so the belief is (1/4, 3/4, 0).
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.numbers import Array, Exact, Vector
from gamelcp.budget import Budget
from gamelcp.extensive.behaviour import Beliefs
from gamelcp.extensive.lemke import equilibrium_plans
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.extensive.tree import Behaviour


class _Term(NamedTuple):
    """A term stands for coefficient * epsilon^power."""

    power: int
    coefficient: Exact


def quasi_perfect(form: SequenceForm, budget: Budget) -> tuple[Behaviour, Beliefs]:
    """Return the behaviour and the beliefs. A set that chance alone rules out gets no beliefs."""
    plans = equilibrium_plans(form, trembles=True, budget=budget)
    terms = [list(map(_leading_term, plan)) for plan in plans]
    # Chance's sets keep their probabilities, `chances`. The sides' sets are filled in below.
    behaviour, beliefs = [infoset.chances for infoset in form.tree.infosets], {}
    for side, plan_terms in zip(form.sides, terms, strict=True):
        # A choice has an information set, the sequence before it, and those of its actions.
        for infoset, _, sequences in side.choices:
            behaviour[infoset] = _limit([plan_terms[sequence] for sequence in sequences])
            weights = [_weight(form, terms, node) for node in form.tree.members[infoset]]
            if any(weight.coefficient for weight in weights):
                beliefs[infoset] = _limit(weights)
    return tuple(behaviour), beliefs


def _leading_term(polynomial: Array) -> _Term:
    """Return the nonzero term of lowest power, which outweighs the rest as epsilon falls."""
    return next(_Term(power, value) for power, value in enumerate(polynomial.tolist()) if value)


def _weight(form: SequenceForm, terms: list[list[_Term]], node: int) -> _Term:
    """Return the leading term of the probability of reaching a node, times a constant.

    Each plan comes scaled to whole numbers. That scales all nodes alike, so it cancels in a belief.
    """
    # `side.leading[node]` is an index: the number of the side's sequence that leads to the node.
    x, y = (
        plan_terms[side.leading[node]] for side, plan_terms in zip(form.sides, terms, strict=True)
    )
    # `form.chances[node]` is the product of the probabilities of the chance moves on the way.
    return _Term(x.power + y.power, form.chances[node] * x.coefficient * y.coefficient)


def _limit(weights: Sequence[_Term]) -> Vector:
    """Return the limit of each weight's share of their sum, as epsilon falls to 0."""
    lowest = min(power for power, coefficient in weights if coefficient)
    surviving = [coefficient if power == lowest else 0 for power, coefficient in weights]
    total = sum(surviving)
    return tuple(Fraction(weight, total) for weight in surviving)
