from skewinterp.algorithms.factoring.finite_fields import *  # noqa: F403  # TRANSITION
