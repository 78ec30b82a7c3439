"""This package holds one exact tableau, and the complementary pivoting methods that drive it."""
