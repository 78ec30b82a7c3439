"""How a population moves: the replicator equation, its rest points and their basins."""
