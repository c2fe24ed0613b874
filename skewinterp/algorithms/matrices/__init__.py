"""Matrices over division rings and over skew polynomial rings; vector interpolation."""
