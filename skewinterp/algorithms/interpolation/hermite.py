from skewinterp.algorithms.interpolation.interpolate import *  # noqa: F403  # TRANSITION
