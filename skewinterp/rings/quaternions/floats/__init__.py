"""Speed for quaternions over floats and over mpfr."""
