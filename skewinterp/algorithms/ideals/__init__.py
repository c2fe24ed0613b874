"""Divisors and multiples, one-sided ideals and quasi-ideals, linear congruences, Ore fractions."""
