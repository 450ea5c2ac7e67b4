import pytest

from market import LoadSeries, open_market
from market.stepwise import Game

W = None


def offer_of(name, forecast, seat=0, **rules):
    game = Game(open_market(rules, LoadSeries([100], [forecast])), seed=1)
    return game.builtin_offer(name, 1, seat)


@pytest.mark.parametrize(
    ("name", "forecast", "expected"),
    [
        ("MC", 350, [20, 30, 40, 50, 60]),
        ("WS", 350, [20, 30, 40, 75, W]),
        ("SS", 350, [20, 30, 75, W, W]),
        ("SS2", 350, [20, 75, W, W, W]),
        ("SS3", 350, [75, 75, 75, W, W]),
        # A share of exactly 80 MW is reached by the fourth block.
        ("SS", 480, [20, 30, 40, 75, W]),
        ("SS", 480.001, [20, 30, 40, 50, 75]),
        ("WS", 500, [20, 30, 40, 50, 60]),
        ("SS", 900, [20, 30, 40, 50, 75]),
        # Only SS3 speculates with the base block.
        ("SS", 60, [20, 75, W, W, W]),
        ("SS2", 60, [20, 75, W, W, W]),
        ("SS2", 200, [20, 75, W, W, W]),
        ("SS3", 60, [75, W, W, W, W]),
    ],
)
def test_offers_follow_the_table(name, forecast, expected):
    assert offer_of(name, forecast) == expected


def test_the_fair_share_is_in_proportion_to_capacity():
    blocks = [[{"mw": mw, "cost": cost} for cost in (10, 20, 30, 40)] for mw in (10, 30)]
    offers = [offer_of("SS", 100, seat, seller_blocks=blocks) for seat in (0, 1)]
    assert offers == [[10, 20, 75, W]] * 2
