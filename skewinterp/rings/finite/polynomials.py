from skewinterp.rings.finite.extension import *  # noqa: F403  # TRANSITION
