"""Speed for quaternions over ℚ."""
