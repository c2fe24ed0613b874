"""Zeros and factors over a quaternion algebra, with a central z."""
