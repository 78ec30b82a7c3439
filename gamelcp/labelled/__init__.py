"""Labelled numbers in: strategy labels, and wide and long frames."""
