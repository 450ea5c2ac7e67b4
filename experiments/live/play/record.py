"""Reading a stored game back, and playing it again from its offers."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from experiments.live.models import Game, Offer, recall
from market import stepwise


def cleared_offers(game: Game) -> Iterator[list[Offer]]:
    """Each cleared period's offers, in seat order."""
    offers = Offer.objects.filter(seat__game=game, period__lte=game.cleared)
    for _, row in groupby(offers.order_by("period", "seat__position"), lambda each: each.period):
        yield list(row)


def replay(game: Game) -> Iterator[stepwise.ClearedPeriod]:
    """Clear every period afresh, from nothing but the seed and the stored offers."""
    engine = stepwise.Game(game.market, game.session.seed, game.draw, partial(recall, game.pk))
    for period, (offers, faulted) in enumerate(recall(game.pk, 1, game.cleared), 1):
        yield engine.clear(period, offers, faulted)
