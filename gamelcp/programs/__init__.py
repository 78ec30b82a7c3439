"""This package solves linear and quadratic programs exactly, and finds stationary points.

`optimise` and `eaves` have the public calls. `standard` puts a program into standard form, and
`regions` reads the arguments and answers questions about the feasible region.
"""
