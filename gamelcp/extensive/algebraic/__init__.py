"""This package finds all outcomes of any small tree, with any number of players, by exact algebra.

An outcome is the probability of each leaf. It is fixed by the probabilities of the players'
sequences at the information sets that are reached, which serve as its coordinates. The path of play
is settled first, and only then is it asked what play off the path would support it.

Read the files in this order:

    nash            the conditions for a Nash equilibrium with a given path
    relaxation      a linear test that rules out most paths
    paths           the search over which sets are reached, and which actions are best there
    formula         the conditions for a sequential or subgame-perfect one, for Z3
    forward         the further conditions of the intuitive criterion and of D1
    witnesses       an equilibrium that supports an outcome, with the conditions that it meets
    pieces          the outcomes of one path, as points and closed regions
    assembly        the whole list, with its components
    conditions      a piece as conditions on the probabilities of the actions
    ranges          how far probabilities, beliefs and payoffs range over a piece
"""
