"""Constants of factoring and root finding that affect the time only."""

EIGENVALUE_DEGREE = 300
"""Below this degree, root finding starts from LAPACK's eigenvalues. They cost the cube of the
degree, and Ctrl-C waits for them. It is a choice that keeps them near a tenth of a second."""

LONE_ROOT_RATIO = 2**36
"""A root whose disc is so many times smaller than its distance from the others is refined alone,
and not by the secular equation in doubles. It is a choice, below the 48 bits that those gain."""
