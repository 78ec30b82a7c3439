"""This package solves each kind of game when its payoffs are formulas in parameters.

`parametric` walks through the parameters, and calls a solver from here at each point that it needs.
`question` runs the family's code, and picks the solver:

matrices    two players, or one population in pairs, with `minors`, `tile_signs` and `candidates`
            for the equilibria, `stability` for an ESS, and `routh_hurwitz` for a sink
groups      one population of two strategies that meets in groups, with `moving_roots`
traits      a continuous trait, with `moving_roots`
trees       two players who move in turn

`cases` solves nothing. It turns a family's code into formulas, so that a file can hold it.
"""
