"""This package answers exact questions about sets that are given by polynomial constraints.

It knows nothing of games. Read its files in this order:

    polynomials     a few operations on FLINT's polynomials, and the `Constraint`
    points          points whose coordinates may be irrational, with exact signs
    krawczyk        the proof that a box holds just one root, which settles the usual case
    substitution    a long substitution, in steps that a time limit can stop
    smt, solver     formulas with "and" and "or", and the one file that calls Z3
    nlsat           a point that meets some constraints, from Z3
    wu_ritt         elimination, which splits a system of equations into triangular ones
    decisions       a point of a set, its dimension, and the greatest value of a polynomial on it
    systems         simplifying by linear equations and by factors
    connectedness   cutting a set into connected parts
    corners         the points that a set's tight inequalities pin down
    regions         a connected set with its corners
    projection      a part of a set's shadow, when some variables are taken away
    unions          fewer and larger cells, in place of many that overlap
    supports        the regions of a set in which coordinates may be zero or not
    near_point      a proved solution near a guess, even in a continuum
    ratios          the least and the greatest value of a ratio
"""
