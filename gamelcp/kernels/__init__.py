"""Numba code. Arrays in, arrays out. Importing any module here imports Numba."""
