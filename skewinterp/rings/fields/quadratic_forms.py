from skewinterp.rings.fields.hilbert_symbols import *  # noqa: F403  # TRANSITION
