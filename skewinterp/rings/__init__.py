"""Coefficients: the protocols, and the backends that come with the library."""
