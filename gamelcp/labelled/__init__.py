"""This package reads numbers that come with labels: the names of strategies and players.

A wide table is laid out as the payoff matrix is. A long table has a record per strategy pair.
"""
