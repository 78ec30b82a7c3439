"""This package solves matrix games, of two players or of one population that plays itself."""
