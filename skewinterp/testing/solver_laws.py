from skewinterp.testing.law import *  # noqa: F403  # TRANSITION
