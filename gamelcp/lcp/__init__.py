"""This package solves the linear complementarity problem (LCP).

Given a square matrix M and a vector q, find z >= 0 such that w = Mz + q >= 0 and, for each i, z[i]
or w[i] is zero. The two make up a complementary pair. `solver` finds one solution, and
`enumeration` finds them all.
"""
