"""Commutative fields as coefficients: K(t), number fields, ℂ, and any ground field."""
