"""The nodal design behind the protocol: rules, load, offers, owners and agents."""

import pickle
import re

import numpy as np
import pytest

from market.designs import open_market, parse_rules, read_rules
from market.draws import Draws
from market.errors import InputError, OfferError
from market.game import simulate
from market.intake import read_upload
from market.load import LoadSeries
from market.shipped import EXAMPLES
from market.stepwise import Game
from tests.market.nodal.grids import NO_RESERVES, POCKET, bus, case_text, market_on, unit
from tournament import run_tournament

NODAL = {"market": "nodal"}


def rules_naming_a_file(folder, text):
    (folder / "mine.m").write_text(text)
    (folder / "rules.toml").write_text('market = "nodal"\ncase_file = "mine.m"')
    return read_rules(folder / "rules.toml")


def test_a_case_file_ends_up_inside_the_rules(tmp_path):
    data = rules_naming_a_file(tmp_path, POCKET).as_data()
    (tmp_path / "mine.m").unlink()
    assert str(tmp_path) not in str(data)
    assert open_market(data).seats == 3
    with pytest.raises(InputError, match=r"mine\.m, line 5"):
        rules_naming_a_file(tmp_path, POCKET.replace("150", "x"))


@pytest.mark.parametrize("key", ["case", "case_file"])
def test_rules_from_a_server_never_open_a_path(tmp_path, key):
    (file := tmp_path / "mine.m").write_text(POCKET)
    with pytest.raises(InputError, match=r"no case named|only in a rules file"):
        parse_rules(NODAL | {key: str(file)})


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"sellers": 9}, "harbour has units for 8 sellers, not 9"),
        ({"units": [1, 99]}, "has no unit 99"),
        ({"units": [2, 2]}, "each only once"),
        ({"owners": {"seats": [7]}}, "'owners.seats' should hold numbers from 1 to 6"),
        ({"mitigation": {"competitive_lines": [10]}}, "numbers from 1 to 9"),
        ({"load": {"low": 1.2}}, "no more than 'load.high'"),
        ({"case_text": POCKET.replace("150", "x")}, "your case, line 5"),
        ({"case": "case9241_pegase"}, "too large for a market"),
        ({"case_text": " " * 900_001}, "900,000 characters"),
    ],
)
def test_mistakes_in_rules(rules, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_rules(NODAL | rules)


@pytest.mark.parametrize(
    "offer",
    [8, -0.1, True, None, "0.1", [0.1, 2], float("nan"), 10**400, {}, {"markup": 0, "price": 1}],
    ids=lambda offer: repr(offer)[:12],
)
def test_bad_offers_are_refused(offer):
    with pytest.raises(OfferError):
        open_market(NODAL).encode_offer(0, offer)


def test_an_hourly_file_gives_whole_days():
    series = LoadSeries([1000.0 + hour for hour in range(60)])
    market = open_market(NODAL, series, scale_load=True)
    assert (market.periods, max(market.load.load)) == (2, 1000)
    assert market.load.load[0] == pytest.approx(1000 * 1000 / 1047, abs=0.001)
    assert pickle.loads(pickle.dumps(market)).load == market.load
    with pytest.raises(InputError, match="a day needs 24 rows"):
        open_market(NODAL, series.head(23))
    with pytest.raises(InputError, match="--scale-load"):
        open_market(NODAL, LoadSeries([50_000] * 24))


def test_an_owner_earns_retail_less_purchases_and_its_units_profit():
    owners = {"seats": [2], "serves": 1.2, "retail_rate": 45}
    rules = NODAL | {"case_text": POCKET, "reserves": NO_RESERVES, "owners": owners}
    market = open_market(rules, LoadSeries([200] * 24))
    assert market.roles == ("seller", "retailer", "seller")
    own, other = Game(market, 1).clear(1, [0, 0.5, 0]).results[1::-1]
    assert own["earnings"] == pytest.approx(24 * (120 * (45 - 44) + 50 * (44 - 40)), abs=0.5)
    assert (own["mitigated"], own["raised_hours"], own["relieved_line"]) == (1, 24, 1)
    assert (own["price_1"], own["price_2"], own["congested_1_2"]) == (20, 44, 24)
    assert (other["mitigated"], other["relieved_line"], other["retail"]) == (0, None, 0)


def test_twin_units_win_ties_about_equally():
    market = market_on(case_text([bus(1, 50)], [unit(1, 100, 20)] * 2, []), reserves=NO_RESERVES)
    days = market.clear_days(Draws(1, range(40)), 1, np.zeros((40, 2, 2)))
    assert 10 <= sum(day.dispatch.output[0].argmax() for day in days) <= 30


def test_a_large_grid_is_shown_in_regions():
    market = open_market(NODAL | {"case": "case240_pserc"})
    grid = market.briefing(0)["grid"]
    assert sum(place["buses"] for place in grid["places"]) == 240
    assert sum(len(link["lines"]) for link in grid["links"]) == 448
    assert len(market.result_columns) < 120
    spots = np.array([[place["x"], place["y"]] for place in grid["places"]])
    assert np.sort(np.linalg.norm(spots[:, None] - spots, axis=2))[:, 1].min() > 0.05


@pytest.mark.parametrize(("serves", "lowest", "highest"), [(0, 0.11, 0.16), (2, 0, 0.05)])
def test_a_pivotal_company_learns_to_mark_up_and_a_net_buyer_not_to(serves, lowest, highest):
    text = case_text([bus(1, 150)], [unit(1, 100, 30), unit(1, 80, 10)], [])
    owners = {"seats": [1], "serves": serves}
    market = market_on(text, sellers=1, periods=184, owners=owners, reserves=NO_RESERVES)
    markups = [offer["markup"] for offer in simulate(["QL"], market, seed=1).offers(0)]
    assert lowest <= np.mean(markups[-60:]) <= highest


def test_the_examples_play_and_react_to_mitigation():
    folder = EXAMPLES / "nodal"
    rules = read_rules(folder / "rules.toml")
    market = open_market(rules.as_data() | {"periods": 4})
    sellers = [folder / "peak_pricer.py", *["MC"] * 4, folder / "under_the_cap.py"]
    game = simulate(sellers, market, seed=1)
    assert [seller.first_fault for seller in game.sellers] == [None] * 6
    assert [offer["markup"] for offer in game.offers(5)] == [0.3, 0.05, 0.05, 0.05]


def test_entrants_rotate_through_the_unequal_seats():
    market = market_on(POCKET, periods=1, mitigation={"enabled": False})
    source = b"def offer(view):\n    return 0.5 if view.unit.bus == 2 else 0\n"
    entrants = [read_upload(f"{name}.py", source) for name in "abc"]
    result = run_tournament(entrants, market, method="complete", seed=1, workers=1)
    earnings = [standing.earnings for standing in result.ranking]
    assert min(earnings) > 0.5 * max(earnings) > 0
