"""Symmetric games: stability, the ESS search, and replicator dynamics."""
