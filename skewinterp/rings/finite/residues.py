from skewinterp.rings.finite.extension import _restored  # TRANSITION

Residue = _restored  # TRANSITION
