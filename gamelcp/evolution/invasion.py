"""Whether one rare mutant spreads in a resident population."""

from fractions import Fraction

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.games.matrix_payoffs import expected_payoff
from gamelcp.games.mixes import Mix


def invasion(payoffs: Matrix, resident: Mix, mutant: Mix) -> tuple[str, Fraction]:
    """The fate of a rare mutant, and what it gains over the resident against residents."""
    first, second = (
        expected_payoff(payoffs, mutant, other) - expected_payoff(payoffs, resident, other)
        for other in (resident, mutant)
    )
    advantage = first or second
    return "invades" if advantage > 0 else "repelled" if advantage else "neutral", first
