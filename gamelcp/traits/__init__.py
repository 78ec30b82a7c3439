"""This package finds where a continuous trait stops evolving, by adaptive dynamics.

verdicts         names a singular point from the signs of fitness and selection beside it
formula          turns a fitness function into a ratio of polynomials, if it is one
exact            finds and judges the singular points of such a ratio, with proof
distant_mutants  proves that no mutant in the range invades one, or names one that does
floating         finds and judges the singular points of any other function, approximately
"""
