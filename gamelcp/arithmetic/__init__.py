"""This package reads, stores and prints exact numbers, and does linear algebra on them.

The heavy work goes to FLINT, a C library for exact arithmetic. Its types are `fmpz` for an integer,
`fmpq` for a fraction, and `fmpz_poly` and `fmpz_mpoly` for integer polynomials in one variable and
in several. A "ball" is FLINT's interval: a midpoint and a radius that are proved to hold a number.
"""
