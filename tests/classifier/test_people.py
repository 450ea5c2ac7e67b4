import pytest

from classifier.people import PlayedGame, classify_person
from market import open_market
from market.sellers import Recorded
from market.stepwise import Game

RIVALS = ["SS", "SS", "SS", "SS", "MC"]


def played_as(styles):
    """A person in seat 2 who plays as one standardized agent or another, period by period."""
    game = Game(open_market(), seed=3, number=9)
    seats = [[name] * len(styles) for name in RIVALS]
    seats.insert(2, styles)
    sellers = [
        Recorded(names[0], [game.builtin_offer(name, at, seat) for at, name in enumerate(names, 1)])
        for seat, names in enumerate(seats)
    ]
    return PlayedGame("Round 1", game.market, 3, 9, sellers, seat=2)


def test_the_learning_period_is_left_out():
    found = classify_person("A", [played_as(["SS3"] * 10 + ["WS"] * 30)])
    assert found.label == "WS"
    assert found.scenarios[0].twin("WS").distance == pytest.approx(0)
    assert [line.name for line in found.scenarios[0].rivals] == RIVALS


def test_each_game_has_its_own_label_and_the_label_moves_over_the_periods():
    found = classify_person("A", [played_as(["MC"] * 40 + ["SS2"] * 40), played_as(["SS"] * 40)])
    moves = [(window.first, window.last, window.label) for window in found.windows[0]]
    assert moves == [(1, 20, "MC"), (21, 40, "MC"), (41, 60, "SS2"), (61, 80, "SS2")]
    assert found.scenarios[1].label == "SS"


def test_a_game_shorter_than_the_learning_period_is_still_labelled():
    assert classify_person("A", [played_as(["SS3"] * 4)]).label == "SS3"
