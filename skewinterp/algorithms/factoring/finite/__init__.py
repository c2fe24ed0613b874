"""Factors and zeros over finite fields, with any twist and derivation."""
