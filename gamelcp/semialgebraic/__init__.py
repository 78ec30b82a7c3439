"""This package answers exact questions about sets that are given by polynomial constraints.

It knows nothing of games. Read its files in this order:

    polynomials     a few operations on FLINT's polynomials, and the `Constraint`
    points          points whose coordinates may be irrational, with exact signs
    krawczyk        the proof that a box holds just one root, which settles the usual case
    substitution    a long substitution, in steps that a time limit can stop
    nlsat           the one file that calls Z3
    wu_ritt         elimination, which splits a system of equations into triangular ones
    decisions       a point of a set, its dimension, and the greatest value of a polynomial on it
    systems         simplifying by linear equations and by factors
    connectedness   cutting a set into connected parts
    corners         the points that a set's tight inequalities pin down
    regions         a connected set with its corners
"""
