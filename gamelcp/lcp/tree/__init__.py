"""The tree search over faces lists all complementary vertices.

`exact` explains the search, and `search` is the way in. `steered` runs the same search in compiled
floats, and `subtrees` shares it among workers.

It branches on pairs as in C. Audet, P. Hansen, B. Jaumard and G. Savard, "Enumeration of all
extreme equilibria of bimatrix games", 2001. The scores and the cuts in floats are this project's.
"""
