"""Linear and quadratic programs, and stationary points."""
