from skewinterp.algorithms.ideals.linear_congruence import *  # noqa: F403  # TRANSITION
