from skewinterp.algorithms.rounding import *  # noqa: F403  # TRANSITION
