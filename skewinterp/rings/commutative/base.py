from skewinterp.rings.base import *  # noqa: F403  # TRANSITION
