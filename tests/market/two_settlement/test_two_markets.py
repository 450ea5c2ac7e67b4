import numpy as np
import pytest

from market import AgentCode, open_market, simulate
from market.designs import read_rules
from market.draws import Draws
from market.errors import InputError, OfferError
from market.load import LoadSeries
from market.pool import Step, clear_pool
from market.shipped import EXAMPLES
from market.stepwise import Game
from market.two_settlement.agents import TYPES
from market.two_settlement.monitor import curves
from tournament import run_tournament

FOLDER = EXAMPLES / "two-settlement"
STEADY = {"swing": 0, "noise": 0}


def market_of(series=None, **rules):
    return open_market({"market": "two-settlement", **rules}, series and LoadSeries(series))


def plain(*offers):
    return [dict(zip(("mw", "price", "real_time_price"), each, strict=False)) for each in offers]


WORKED = plain((50, 25, 60), (50, 35, 45), (0, 40, 90), (70, 80), (20, 35), (60, 30))


def test_a_period_worked_by_hand():
    market = market_of(load=STEADY)
    cleared = Game(market, 1).clear(1, WORKED)
    # 90 MW trade at $35. The first buyer wastes 10 MW, and the others buy 100 MW more at $60.
    assert [seat["day_ahead_mw"] for seat in cleared.results] == [50, 40, 0, 70, 20, 0]
    assert [seat["real_time_mw"] for seat in cleared.results] == [40, 60, 0, 0, 40, 60]
    assert [seat["earnings"] for seat in cleared.results] == [2350, 2000, 0, 1750, 1100, 600]
    assert cleared.totals["surplus"] == 10
    ahead, now = curves(market, WORKED, cleared.totals)
    assert ahead.demand == [(0, 80), (70, 80), (70, 35), (90, 35), (90, 30), (150, 30)]
    assert now.supply == [(0, 45), (60, 45), (60, 60), (110, 60), (110, 90), (210, 90)]
    assert (ahead.cleared, now.cleared, now.demand[0]) == ([(90, 35)], [(100, 60)], (100, 0))


def test_a_shortage_is_shared_and_a_market_with_no_trade_has_no_price():
    market = market_of(load=STEADY, sellers=1, buyers=2, demands=[100, 25])
    cleared = Game(market, 1).clear(1, plain((100, 50, 60), (100, 49.99), (0, 90)))
    assert [seat["real_time_mw"] for seat in cleared.results] == [100, 80, 20]
    assert (cleared.totals["day_ahead_price"], cleared.totals["unserved"]) == (None, 25)


@pytest.mark.parametrize(("sellers", "buyers", "demand"), [(1, 1, 90), (3, 3, 99), (9, 70, 8)])
def test_money_and_energy_balance_within_every_limit(sellers, buyers, demand):
    market, games = market_of(sellers=sellers, buyers=buyers, demands=[demand]), 150
    # Coarse steps, so that ties and zeros are common.
    offers = np.random.default_rng(1).integers(0, 6, (games, market.seats, 3)) * [0.2, 30, 30]
    offers[..., 0] = (offers[..., 0] * market.terms.most_mw).round(3)
    outcome = market.clear(Draws(1, range(games)), 1, offers, np.zeros(offers.shape[:2], bool))
    for offer, totals, results in zip(offers, outcome.totals, outcome.results, strict=True):
        whole = dict(zip(market.total_columns, totals, strict=True))
        own = dict(zip(market.result_columns, results.T, strict=True))
        (mw, price, later), ahead, now = offer.T, own["day_ahead_mw"], own["real_time_mw"]
        sells = np.arange(market.seats) < sellers
        for side in (sells, ~sells):
            assert ahead[side].sum() == pytest.approx(whole["day_ahead_volume"], abs=1e-3)
            assert now[side].sum() == pytest.approx(whole["real_time_volume"], abs=1e-3)
        served = whole["load"] - whole["unserved"]
        assert (ahead + now)[sells].sum() == pytest.approx(served + whole["surplus"], abs=1e-3)
        assert own["earnings"].sum() == pytest.approx(70 * served - whole["cost"], abs=0.01)
        assert ((ahead >= 0) & (ahead <= mw) & (now >= 0)).all()
        assert (ahead + now)[sells].max() <= 100.00001
        assert (price[~sells & (ahead > 0)] >= whole["day_ahead_price"]).all()
        for asked, sold, name in ((price, ahead, "day_ahead"), (later, now, "real_time")):
            last = max(asked[sells & (sold > 0)], default=np.nan)
            assert whole[f"{name}_price"] == pytest.approx(last, nan_ok=True)
        if mw[sells].any():
            steps = [Step("", *step) for step in offer[:, :2].tolist()]
            pool = clear_pool(steps[:sellers], steps[sellers:], "last-accepted", 0)
            assert whole["day_ahead_volume"] == pytest.approx(pool.quantity)


def test_no_seat_learns_anothers_cost_or_rejected_price():
    def known(cost, bid):
        market = market_of(costs=[20, 30, cost], load=STEADY)
        offers = [*WORKED[:2], *plain((50, cost + 50, cost + 60)), *WORKED[3:5], *plain((60, bid))]
        game = Game(market, 1, recall=lambda *_: [(offers, ())])
        results = game.clear(1, offers).results
        return [(market.briefing(at), results[at], game.observe(2)[at]) for at in (0, 1, 3, 4)]

    assert known(40, 30) == known(55, 12)


def test_the_four_forecasts_and_the_kinked_curve():
    market = market_of([20, 40, 90, 50], buyers=1, forecast={"window": 2, "smoothing": 0.25})
    offers = [market.default_offer(seat) for seat in range(4)]
    game = Game(market, 1, recall=lambda first, last: [(offers, ())] * (last - first + 1))
    seen = [game.observe(period)[3] for period in range(1, 5)]
    assert [row["forecast_mean"] for row in seen] == [50, 20, 30, 50]
    assert [row["forecast_moving_average"] for row in seen] == [50, 20, 30, 65]
    assert [row["forecast_smoothing"] for row in seen] == [50, 20, 25, 41.25]
    assert len({row["forecast_random"] for row in seen}) == 4
    assert [row["value"] for row in seen] == [70, 103.33, 80, 62.5]


@pytest.mark.parametrize("name", ["b", "g"])
def test_a_type_offers_within_its_ranges(name):
    market = market_of(price_cap=2000)
    game = simulate([f"type-{name}", *["SIGMOID"] * 5], market, seed=1)
    for offer in game.offers(0):
        chosen = offer["mw"] / 100, 1 - 20 / offer["price"], 1 - 20 / offer["real_time_price"]
        assert all(a - 0.001 < x < b + 0.001 for x, (a, b) in zip(chosen, TYPES[name], strict=True))
    assert TYPES["b"] == ((0.5, 1), (0.5, 0.99), (0.01, 0.49))


@pytest.mark.parametrize(
    ("seat", "offer", "message"),
    [
        (0, (101, 20, 20), "'mw' should be a number from 0 to 100"),
        (0, (10, 20, float("nan")), "'real_time_price' should be"),
        (0, (10, 20), "a seller's offer is a dict with the keys mw, price, real_time_price"),
        (3, (10, 10**400), "'price' should be a number from 0 to 150"),
        (3, (True, 5), "'mw' should be a number from 0 to 120"),
    ],
)
def test_a_bad_offer_names_its_key(seat, offer, message):
    with pytest.raises(OfferError, match=message):
        market_of().encode_offer(seat, *plain(offer))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("buyer = 3", "unknown key 'buyer'. Did you mean 'buyers'"),
        ("costs = [20, -1]", r"'costs\[2\]'"),
        ("costs = [200]", "'costs' has 200, which is above 'price_cap'"),
        ("demands = [900]", "'demands' add up to 2,700 MW"),
        ("forecast.method = 'tea'", "'forecast.method'"),
        ("demand_curve.end_price = 99", "'demand_curve': the price may not rise"),
    ],
)
def test_a_bad_rules_file_names_the_key(tmp_path, line, message):
    (file := tmp_path / "rules.toml").write_text(f'market = "two-settlement"\n{line}')
    with pytest.raises(InputError, match=f"rules.toml: .*{message}"):
        read_rules(file)


def test_an_agents_history_holds_its_own_results():
    source = "def offer(view):\n    print(view.history[-1:])\n    return {'mw': 0, 'price': 1}"
    agent, market = AgentCode.from_source("late", source), market_of(buyers=1, periods=2)
    game = simulate(["MC", "MC", "MC", agent], market, seed=1)
    told = game.sellers[3].printed
    assert f"earnings={game.result('earnings')[0, 3]}, day_ahead_mw=0.0" in told
    assert "day_ahead_price=None, real_time_price=20.0" in told


@pytest.mark.parametrize("role", ["seller", "buyer"])
def test_the_examples_play_a_tournament_in_either_role(role):
    rules = read_rules(FOLDER / "rules.toml").as_data() | {"periods": 4}
    result = run_tournament(sorted(FOLDER.glob("*.py")), open_market(rules), seed=1, role=role)
    assert {(one.name, one.faults) for one in result.ranking} == {("hedger", 0), ("arbitrageur", 0)}
