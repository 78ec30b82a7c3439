"""The linear complementarity problem: one exact tableau, pivoting methods and enumerators."""
