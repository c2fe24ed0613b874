import gc

import pytest
from hypothesis import settings
from support import RINGS

# At Python's own threshold, the search for cycles takes about a tenth of the time.
gc.set_threshold(50_000)

settings.register_profile("seeded", derandomize=True, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(params=list(RINGS))
def R(request):
    """Polynomials over Hamilton's quaternions, on each backend in turn."""
    return RINGS[request.param]


@pytest.fixture
def H(R):
    return R.base


@pytest.fixture(params=["left", "right"])
def side(request):
    return request.param
