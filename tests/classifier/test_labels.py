import numpy as np
import pytest

from classifier import classify
from classifier.agents import Testbed
from classifier.calibration import Case, fit, reliability
from classifier.classification import summarize
from classifier.lines import fit_line
from classifier.scenarios import SCENARIOS, TYPES, rivals_in
from classifier.specimens import cournot, humanlike, perturbed
from classifier.verdict import Evidence
from market import open_market
from market.errors import InputError
from market.sellers import BuiltIn
from tests.support.engine import agent


@pytest.fixture(scope="module")
def label():
    testbed = Testbed(open_market(), seed=1)
    return lambda subject: summarize(subject.name, testbed.play(subject)[0])


@pytest.mark.parametrize("name", TYPES)
def test_a_standardized_agent_lies_on_its_own_twin(label, name):
    found = label(BuiltIn(name))
    assert (found.label, found.fits, found.tied_with) == (name, True, ())
    assert found.confidence > 0.99
    for scenario in found.scenarios:
        twin = scenario.twin(name)
        assert (twin.slope, twin.intercept, twin.distance) == pytest.approx((1, 0, 0), abs=1e-6)


def test_the_scenarios_are_the_papers_with_both_kinds_of_lines(label):
    scenarios = label(BuiltIn("SS")).scenarios
    assert [scenario.name for scenario in scenarios] == [
        "4 WS + 1 MC",
        "3 WS + 2 MC",
        "4 SS + 1 MC",
        "3 SS + 2 MC",
        "1 SS + 2 WS + 2 MC",
        "1 SS + 1 WS + 3 MC",
    ]
    assert [line.name for line in scenarios[3].rivals] == ["SS", "SS", "SS", "MC", "MC"]
    assert scenarios[3].nearest_rival == "SS"


def test_types_that_earn_the_same_in_a_game_are_said_to_be_tied(label):
    among_weak = label(BuiltIn("WS")).scenarios[0]
    assert {among_weak.label, *among_weak.tied_with} == {"MC", "WS"}
    assert among_weak.confidence <= 0.5


@pytest.mark.parametrize("family", [perturbed, humanlike])
def test_95_percent_of_imperfect_agents_get_their_true_label(label, family):
    found = [(label(specimen.code), specimen.label) for specimen in family(20, seed=1)]
    assert np.mean([one.label == truth for one, truth in found]) >= 0.95
    assert np.mean([one.fits for one, _ in found]) >= 0.95


@pytest.mark.parametrize("name", ["WS", "SS", "SS2", "SS3"])
def test_a_cournot_agent_takes_the_label_of_the_block_where_it_leaves_cost(label, name):
    assert label(cournot(name)).label == name


@pytest.mark.parametrize("body", ["return [random.uniform(0, 80) for _ in range(5)]", "1 / 0"])
def test_no_type_fits_noise_or_faults(label, body):
    assert not label(agent(body, "import random")).fits


def test_a_few_faults_do_not_change_a_label(label):
    found = label(agent("assert view.period % 5"))
    assert (found.label, found.fits) == ("MC", True)


def test_an_agent_that_cannot_load_is_explained():
    with pytest.raises(InputError, match=r"subject cannot be loaded: agent\.py, line 1: NameError"):
        classify(agent(top="nothing"))


@pytest.mark.parametrize("seats", [1, 2, 4, 6, 11])
def test_scenarios_fit_a_market_of_any_size(seats):
    assert {len(rivals_in(scenario, seats)) for scenario in SCENARIOS} == {seats - 1}
    assert classify("SS3", open_market({"sellers": seats, "periods": 20}), seed=1).label == "SS3"


def test_a_line_is_fitted_by_least_squares():
    line = fit_line("a", np.array([0.0, 1, 2]), np.array([1.0, 3, 5]))
    assert (line.slope, line.intercept, line.distance) == pytest.approx((2, 1, (14 / 3) ** 0.5))


def test_calibration_recovers_the_true_chances():
    chance = np.random.default_rng(1)
    cases = []
    for margin in chance.uniform(0, 1, 4000):
        right = chance.random() < 1 / (1 + np.exp(1 - 5 * margin))
        cases.append(
            Case("agent", Evidence(("MC",), (), 0, (margin, 0, 0)), "MC" if right else "WS")
        )
    weights = fit(cases[:2000])
    assert weights[:2] == pytest.approx((-1, 5), abs=0.5)
    for band in reliability(cases[2000:], weights):
        assert band.right == pytest.approx(band.confidence, abs=0.06)
