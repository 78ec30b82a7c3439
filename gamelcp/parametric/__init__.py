"""This package finds exactly where an answer changes as one or two parameters vary.

It knows nothing of games. The package `families` has a solver for each kind, which gives the
equilibria at one point as formulas, and names the polynomials on whose signs those rest. A regime
is a set of points on which the same formulas hold. Read in this order:

points      takes the exact sign of a polynomial at a point
tracing     runs ordinary code on symbols, which gives formulas that hold near a point
branches    holds an equilibrium as formulas, and compares such formulas
tiles       says in which parts of the ranges a polynomial matters
pieces      splits the ranges into the parts on which a family's code takes one course
roots       puts the roots of many polynomials in order
walk        finds the places along a line at which the formulas can change
intervals   joins the stretches between those places into the regimes of one parameter
resultants  says where two curves meet
plane       walks enough lines to meet every regime of two parameters
conditions  describes a regime of two parameters by a few inequalities
sturm       finds the roots of a polynomial whose coefficients depend on the parameters
"""
