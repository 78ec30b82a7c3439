"""Games whose payoffs depend on parameters: where their equilibria change, exactly."""
