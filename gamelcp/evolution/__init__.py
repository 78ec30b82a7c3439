"""Evolutionary stability: the ESS test, the search for all ESS, and invasion."""
