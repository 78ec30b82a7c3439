"""Many games at once: stacks, grouped tables, parameter sweeps and noisy estimates."""
