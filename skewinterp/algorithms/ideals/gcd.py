from skewinterp.algorithms.ideals.divisibility import *  # noqa: F403  # TRANSITION
