"""This package holds what all kinds of game share: mixes, protocols, checking and dominance."""
