import pytest

from classifier import mix_weights


def test_the_papers_example():
    """One of 5 speculators among 24 agents."""
    weights = mix_weights(["SS"] * 4 + ["MC"] * 19)
    by_speculators = [weights[("MC",) * (5 - count) + ("SS",) * count] for count in range(5)]
    assert len(weights) == 5
    assert by_speculators[0] == 11_628 / 33_649
    assert by_speculators == pytest.approx([0.3456, 0.4608, 0.1728, 0.0203, 0.000565], rel=2e-3)
    earnings = [100, 300, 700, 1800, 2500]
    assert sum(map(float.__mul__, by_speculators, earnings)) == pytest.approx(331.73, abs=0.005)


def test_every_mix_of_five_types_has_its_share():
    weights = mix_weights(["MC", "WS", "SS", "SS2", "SS3"] * 5)
    assert len(weights) == 126
    assert sum(weights.values()) == pytest.approx(1)
