"""This package finds the permutations that keep a structure, and knows nothing of games.

`structure` holds points and the coloured links among them. `individualisation` searches for their
symmetries, which make a `group`. A kind of game needs only to describe itself as a structure.
"""
