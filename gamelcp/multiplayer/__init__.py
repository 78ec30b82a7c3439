"""This package builds and solves games of any number of players in strategic form."""
