"""Euclid's algorithm, minimal polynomials, ideals, equations modulo one, and Ore fractions."""
