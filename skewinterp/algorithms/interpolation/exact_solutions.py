from skewinterp.algorithms.interpolation.solution_set import *  # noqa: F403  # TRANSITION
