from skewinterp.rings.fields.scalars import *  # noqa: F403  # TRANSITION
