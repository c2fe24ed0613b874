"""Divisors and multiples where coefficients are rounded."""
