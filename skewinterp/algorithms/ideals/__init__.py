"""Euclid's algorithm, minimal polynomials, ideals, and equations modulo an ideal."""
