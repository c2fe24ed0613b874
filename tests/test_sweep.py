"""A short run of the sweep that compares floats with exact answers."""

import pytest
from support import FLOAT
from sweep import driver

import skewinterp


@pytest.mark.parametrize("operation", driver.OPERATIONS)
def test_no_case_disagrees_in_silence(operation):
    results = [driver.run(number, [operation]) for number in range(10)]
    assert [r for r in results if r.outcome == "silent"] == []
    assert any(r.outcome == "agrees" for r in results)


def test_the_sweep_notices_a_lost_factor(monkeypatch):
    gcd = skewinterp.gcd

    def careless(f, g, side):
        return f.ring.one if f.ring == FLOAT else gcd(f, g, side=side)

    monkeypatch.setattr(skewinterp, "gcd", careless)
    assert "common factor is missed" in "".join(driver.run(n, ["gcd"]).detail for n in range(10))


@pytest.mark.parametrize(("operation", "number"), [("lcm", 30585), ("gcd", 32483)])
def test_a_common_zero_that_divisions_blur_is_not_lost_in_silence(operation, number):
    assert driver.run(number, [operation]).outcome in ("nearby", "warned")


@pytest.mark.parametrize(("number", "outcome"), [(24493, "agrees"), (50018, "warned")])
def test_a_basis_vanishes_at_small_nodes_beside_large_ones_or_warns(number, outcome):
    result = driver.run(number)
    assert (result.operation, result.outcome) == ("solution_set", outcome)
