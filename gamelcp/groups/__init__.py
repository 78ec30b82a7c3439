"""One population that meets in groups."""
