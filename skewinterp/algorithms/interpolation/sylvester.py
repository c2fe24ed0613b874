from skewinterp.algorithms.interpolation.congruences import *  # noqa: F403  # TRANSITION
