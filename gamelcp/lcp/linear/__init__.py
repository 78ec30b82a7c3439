"""This package solves every linear program: floats find a basis, and exact arithmetic finishes."""
