"""This package finds the equilibria of games whose payoffs are polynomials in the mixes.

Those are the games of three or more players, of groups, and of roles. Read its files in this order:

    earnings        the polynomials, and the conditions for an equilibrium on one support
    roots           an equilibrium that is exact or enclosed
    pruning         the supports that are left once dominance and symmetry have had their say
    edges           a support with one unknown
    bernstein       a support's payoffs in floats
    subdivision     a support whose equilibria are isolated and regular, as is usual
    enumeration     every support, with exact algebra where edges and subdivision fail
    pure, assembly  the list, with its corners and its components, which is returned as in `found`
    orbits          one equilibrium of each orbit of the symmetries
    extents         the ranges of shares and payoffs
    conditions      a set of equilibria in a few short conditions
    optimum         the equilibrium that pays the most
"""
