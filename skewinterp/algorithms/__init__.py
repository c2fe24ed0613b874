"""The algorithms, written once against the protocols of `skewinterp.rings`."""
