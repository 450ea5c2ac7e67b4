import pytest

from market import LoadSeries, open_market, read_rules, simulate
from market.errors import InputError


@pytest.fixture
def rules_from(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "rules.toml").write_bytes(text.encode(encoding))
        return read_rules(tmp_path / "rules.toml", **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_however_it_was_saved(rules_from, encoding):
    rules = rules_from("# café\r\nperiods = 7\r\n[load]\r\nerror = 5\r\n", encoding)
    assert (rules.periods, rules.load.mean, rules.load.error) == (7, 470, 5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pricecap = 9", "unknown key 'pricecap'. Did you mean 'price_cap'?"),
        ("mean = 9", "Did you mean 'load.mean'?"),
        ("[load]\nperiods = 9", "unknown key 'load.periods'. Did you mean 'periods'?"),
        ("blocks = [{ mw = 1, cots = 2 }]", "Did you mean 'blocks.cost'?"),
        ("blocks = [{ mw = 1, cost = 2 }, { mw = 0, cost = 2 }]", "'blocks[2].mw' should be"),
        ("blocks = []", "each seller needs at least one"),
        ("periods = 0", "'periods' should be greater than or equal to 1"),
        ("periods = true", "'periods' should be a valid integer"),
        ("interest = nan", "'interest' should be a finite number"),
        ("pricing = 'uniform'", "'last-accepted', 'first-rejected' or 'pay-as-bid'"),
        ("speculation_price = 90", "'speculation_price' (90) is above 'price_cap' (80)"),
        ("market = 'fish'", "'market' should be one of blocks"),
        ("load = 470", "'load' should be a table"),
        ("[load]\nmean = 50", "load could fall below zero"),
        ("\nperiods 200", "line 2"),
        ("#" * 1_000_001, "at most 1,000,000 bytes"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_names_the_file_and_the_cause(rules_from, text, cause):
    with pytest.raises(InputError, match=r"rules\.toml") as caught:
        rules_from(text)
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("text", "sellers", "mean"),
    [
        ("sellers = 3", None, 235),
        ("", 12, 940),
        ("sellers = 3\n[load]\nmean = 200", None, 200),
        ("[load]\nmean = 200", 3, 200),
        ("sellers = 6\n[load]\nmean = 500", 3, 250),
    ],
)
def test_load_scales_with_the_number_of_sellers(rules_from, text, sellers, mean):
    assert rules_from(text, sellers=sellers).load.mean == mean


def test_drawn_load_fills_its_range():
    game = simulate(["MC"] * 6, open_market({"periods": 2000}), seed=1)
    forecast, error = game.total("forecast"), game.total("load") - game.total("forecast")
    assert (forecast.min(), forecast.max()) == pytest.approx((410, 530), abs=0.5)
    assert (error.min(), error.max()) == pytest.approx((-20, 20), abs=0.2)


def test_a_series_is_used_as_it_stands_and_missing_forecasts_are_drawn():
    game = simulate(
        ["MC"] * 6, open_market({}, LoadSeries([400, 500, 450], [0, None, 440])), seed=1
    )
    first, drawn, last = game.total("forecast")
    assert game.total("load").tolist() == [400, 500, 450]
    assert (first, last) == (0, 440)
    assert 0 < abs(drawn - 500) <= 20


def test_a_series_beyond_the_market_must_be_scaled():
    series = LoadSeries([3000, 4000, 5000], [3500, None, 4500], "grid.csv")
    with pytest.raises(InputError, match=r"grid\.csv.*4,000 MW.*--scale-load"):
        open_market({}, series)
    scaled = open_market({}, series, scale_load=True).load
    assert (scaled.load, scaled.forecast) == ([410, 470, 530], [440, None, 500])


@pytest.mark.parametrize("value", [-1, float("nan"), float("inf"), None])
def test_a_series_must_hold_load(value):
    with pytest.raises(InputError, match="period 2"):
        LoadSeries([1, value])
