"""This package lists the equilibrium outcomes of a two-player tree whose numbers are formulas.

It is written for any numbers that have arithmetic and a sign. Run on `Symbolic` values, it leaves a
guard at each sign that it relies on. So its formulas hold wherever those guards keep their signs.
The solvers in `extensive` are far quicker on one game, but work in whole numbers and floats.

simplex          systems of linear inequalities
hull             convex hulls, and the projection of such a system
plans            the sequence form, and the outcome that two plans give
nash             all the Nash outcomes, as products of polytopes
corners          the extreme outcomes of such products
subgame_perfect  from the smallest subgames up
kreps_wilson     the part of each product that is sequential
cho_kreps        the part that passes a signalling game's test
pure             the outcomes of pure strategies alone
outcomes         picks among those, and names each outcome
"""
