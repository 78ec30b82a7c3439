"""Find a quasi-perfect equilibrium, which is sequential, with its beliefs.

P. B. Miltersen and T. B. Sorensen, "Computing a quasi-perfect equilibrium of a two-player game",
Economic Theory 42, 2010. Each sequence of k moves must have a probability of at least epsilon^k.
Then every information set is reached, and an equilibrium's plans are polynomials in epsilon. As
epsilon falls to 0, their leading terms give the behaviour and the beliefs.

Say that the three nodes of a set are reached with probabilities that lead with epsilon, 3 epsilon
and epsilon^2. Only the lowest power counts in the limit, so the belief is (1/4, 3/4, 0).

A side is one of the two players who move. A sequence is a side's own moves on the way to a node,
and a plan gives a probability to each of its sequences. So a node's probability is that of chance,
times that of each side's sequence to it, which is `side.leading[node]`. A behaviour has a mix at
each information set, in proportion to the sequences of its actions. A polynomial is an array of its
coefficients, lowest power first.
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
    behaviour, beliefs = [infoset.chances for infoset in form.tree.infosets], {}
    for side, plan_terms in zip(form.sides, terms, strict=True):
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
    """Return the leading term of the probability of reaching a node, up to a common factor."""
    x, y = (
        plan_terms[side.leading[node]] for side, plan_terms in zip(form.sides, terms, strict=True)
    )
    return _Term(x.power + y.power, form.chances[node] * x.coefficient * y.coefficient)


def _limit(weights: Sequence[_Term]) -> Vector:
    """Return the limit of each weight's share of their sum, as epsilon falls to 0."""
    lowest = min(power for power, coefficient in weights if coefficient)
    leading = [coefficient if power == lowest else 0 for power, coefficient in weights]
    total = sum(leading)
    return tuple(Fraction(weight, total) for weight in leading)
