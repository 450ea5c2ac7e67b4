from experiments.setup.designs import guide_to
from market.designs import open_market


def told(guide, seat):
    return " ".join(text for topic in guide.instructions(seat) for text in topic.paragraphs)


def test_each_seat_is_told_its_own_task_and_no_one_elses_cost():
    guide = guide_to(open_market({"market": "dutch", "auctioneers": "mixed"}))
    assert "costs you $22.00" in told(guide, 0)
    assert "You run auctions" in told(guide, 0)
    assert "the least that you take" in told(guide, 1)
    assert "the most that you pay" in told(guide, 3)
    assert "$22" not in told(guide, 1) + told(guide, 3)


def test_the_preview_warns_of_a_week_that_is_cut_short():
    def warnings(periods):
        return guide_to(open_market({"market": "dutch", "periods": periods})).preview().warnings

    assert (len(warnings(10)), len(warnings(21))) == (1, 0)
