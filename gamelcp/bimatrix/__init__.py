"""Solvers for games given by matrices: two players, or one population that plays itself."""
