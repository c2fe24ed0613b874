"""Numerical zeros of polynomials over ℝ, ℂ and the quaternions, from their coordinates alone.

All rounding happens in contexts of gmpy2 that are made here, and so belong to one thread. Arb is
not used: its precision is a setting of the whole process, and Ctrl-C cannot stop it.
"""
