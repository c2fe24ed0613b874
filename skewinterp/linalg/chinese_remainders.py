from skewinterp.linalg.reconstruction import *  # noqa: F403  # TRANSITION
