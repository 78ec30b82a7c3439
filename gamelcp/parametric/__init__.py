"""This package finds exactly where a game's equilibria change as its parameters vary.

A family is a game whose payoffs depend on parameters, of which one or two are left free. A regime
is a set of their values on which the same formulas give the equilibria. Read in this order:

    points          takes the exact sign of a polynomial at a point
    tracing         turns the family's payoffs into ratios of polynomials near a point
    minors          finds the vertices of a best-reply polytope from the signs of determinants
    stability       tests for an ESS (an evolutionarily stable strategy) from such signs too
    pieces          puts those together, to give the equilibria at a point as formulas
    walk            finds the places along a line at which the formulas can change
    intervals       joins the stretches between those places into the regimes of one parameter
    plane           walks enough lines to meet every regime of two parameters
    conditions      describes a regime of two parameters by a few inequalities
"""
