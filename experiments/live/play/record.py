"""Reading a stored game back, and playing it again from its offers."""

from collections.abc import Iterator
from itertools import groupby

from experiments.live.models import Game, Offer
from market.stepwise import ClearedPeriod


def cleared_offers(game: Game) -> Iterator[list[Offer]]:
    """Each cleared period's offers, in seat order."""
    offers = Offer.objects.filter(seat__game=game, period__lte=game.cleared)
    for _, row in groupby(offers.order_by("period", "seat__position"), lambda each: each.period):
        yield list(row)


def replay(game: Game) -> Iterator[ClearedPeriod]:
    """Clear every period afresh, from nothing but the seed and the stored offers."""
    engine = game.engine
    for period, offers in enumerate(cleared_offers(game), 1):
        faulted = [position for position, offer in enumerate(offers) if offer.fault]
        yield engine.clear(period, [offer.offer for offer in offers], faulted)
