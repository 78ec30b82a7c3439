"""Decide whether one rare mutant spreads in a resident population.

For example, take Hawk-Dove with the payoffs [[-1, 2], [0, 1]]. Among Doves, a Hawk earns 2 where
they earn 1, which gives ("invades", 1). Among residents who play (1/2, 1/2), a Hawk ties. But it
earns -1 against Hawks, where they earn -1/2, which gives ("repelled", 0).
"""

from fractions import Fraction

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.games.matrix_payoffs import expected_payoff
from gamelcp.games.mixes import Mix


def invasion(payoffs: Matrix, resident: Mix, mutant: Mix) -> tuple[str, Fraction]:
    """Return the fate of a rare mutant, and what it gains over the resident against residents.

    A rare mutant meets residents almost always, so its gain against mutants only breaks a tie.
    """
    against_residents, against_mutants = (
        expected_payoff(payoffs, mutant, opponent) - expected_payoff(payoffs, resident, opponent)
        for opponent in (resident, mutant)
    )
    advantage = against_residents if against_residents != 0 else against_mutants
    if advantage > 0:
        return "invades", against_residents
    if advantage < 0:
        return "repelled", against_residents
    return "neutral", against_residents
