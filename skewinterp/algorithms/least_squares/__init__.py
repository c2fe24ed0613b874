"""Least squares: by the normal equations in exact rings, and else by projection."""
