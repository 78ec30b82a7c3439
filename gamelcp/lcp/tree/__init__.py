"""The tree search over faces, which lists all complementary vertices."""
