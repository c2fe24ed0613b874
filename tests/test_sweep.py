"""A short run of the sweep over inexact rings, and proof that its judge catches faults."""

import pytest
from sweep import driver
from sweep.faults import FAULTS


@pytest.mark.parametrize("operation", driver.OPERATIONS)
def test_no_case_breaks_a_contract_in_silence(operation):
    results = [driver.run(number, [operation]) for number in range(6)]
    assert [r for r in results if r.outcome == "silent"] == []
    assert any(r.outcome == "agrees" for r in results)


@pytest.mark.parametrize("name", FAULTS)
def test_the_judge_catches_a_planted_fault(name, monkeypatch):
    """Some case that is sound without the fault must fail an assertion, or count a false alarm."""
    fault = FAULTS[name]
    for number in range(200):
        with monkeypatch.context() as patch:
            fault.plant(patch)
            result = driver.run(number, [fault.operation])
        caught = result.outcome == fault.outcome and result.detail.startswith(("Assert", "planted"))
        if caught and driver.run(number, [fault.operation]).outcome == "agrees":
            return
    pytest.fail(f"the judge has not noticed that {name}")


@pytest.mark.parametrize("seed", [1005449, 1006577, 1033794])
def test_pairs_far_from_zero_and_classes_of_very_different_lengths(seed):
    assert driver.run(seed).outcome in ("agrees", "warned")


def test_a_power_modulo_close_zeros_keeps_its_digits():
    assert driver.run(4066376).outcome == "agrees"


def test_lucky_rounding_is_noticed_at_many_conditions():
    assert driver.run(4084096).outcome == "warned"


def test_a_residual_forgiven_at_a_small_zero_is_no_conflict_at_a_large_one():
    assert driver.run(4008569).outcome in ("agrees", "warned")


def test_a_small_pivot_hides_no_dimension_of_a_basis():
    assert driver.run(5000857, ["solve_congruences"]).outcome == "agrees"


def test_cancellation_in_a_modulus_feigns_no_conflict():
    assert driver.run(7001219, ["solve_congruences"]).outcome in ("agrees", "nearby")
    assert driver.run(8042207).outcome in ("agrees", "nearby")


def test_weights_of_a_vast_range_leave_the_least_degree():
    result = driver.run(4011197)
    assert result.outcome != "silent"
    assert "the least degree is lower" not in result.detail
