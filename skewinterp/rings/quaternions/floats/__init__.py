"""Speed for quaternions over floats."""
