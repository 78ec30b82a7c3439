"""This package finds the equilibria of games whose payoffs are polynomials in the mixes.

Those are the games of three or more players, of groups, and of roles. Read its files in this order:

    earnings        the polynomials, and the conditions for an equilibrium on one support
    roots           an equilibrium that is exact or enclosed
    pruning         the supports that are left once dominance and symmetry have had their say
    edges           a support with one unknown
    subdivision     a support whose equilibria are isolated and regular, as is usual
    enumeration     every support, with exact algebra for those that the last two leave
    assembly        the list, with its corners and its components
    orbits          one equilibrium of each orbit of the symmetries
    optimum         the equilibrium that pays the most
"""
