"""This package tests for evolutionarily stable strategies (ESS) and sets, and searches for ESS."""
