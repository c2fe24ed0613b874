"""The set of all solutions, and the ways in which its parts are computed."""
