"""This package solves many small games of one shape as arrays, with no Python object for a game.

`stacks` holds the games as floats with a bound on their error. `by_minors` solves the smallest, and
`by_tree` larger ones. `two_by_two_by_two` is for three players, and `pure` lists only the pure
equilibria. `equilibria` holds and sorts what they find, and `verdicts` tests for an ESS. A sign is
used only if it is proved. A game with a sign in doubt is left to the exact solvers.
"""
