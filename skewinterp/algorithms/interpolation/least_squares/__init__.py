"""Least squares: exact, by projection, and as a search for the lowest degree."""
