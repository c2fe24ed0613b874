"""Zeros and factors."""
