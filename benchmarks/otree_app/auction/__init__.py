"""The block auction as a minimal oTree app. It runs in oTree's environment, not in ours.

It is one live page, oTree's quickest form: no page is loaded between periods. It stores each offer,
and has no deadlines, validation, recall or reconnection.
"""

# mypy: ignore-errors

import json
import random

from otree.api import BaseConstants, BaseGroup, BasePlayer, BaseSubsession, ExtraModel, Page, models


class C(BaseConstants):
    NAME_IN_URL = "auction"
    PLAYERS_PER_GROUP = 6
    NUM_ROUNDS = 1
    COSTS = (20, 30, 40, 50, 60)
    MW = 20


class Subsession(BaseSubsession):
    pass


class Group(BaseGroup):
    period = models.IntegerField(initial=1)
    forecast = models.FloatField(initial=470)


class Player(BasePlayer):
    pass


class Offer(ExtraModel):
    group = models.Link(Group)
    period = models.IntegerField()
    seat = models.IntegerField()
    prices = models.StringField()
    earnings = models.FloatField(initial=0)


def clear(offers, load):
    blocks = sorted(
        (price, random.random(), offer.seat, cost)
        for offer in offers
        for price, cost in zip(json.loads(offer.prices), C.COSTS, strict=True)
    )
    accepted = []
    for price, _, seat, cost in blocks:
        if load > 0:
            accepted.append((price, seat, cost, min(C.MW, load)))
            load -= C.MW
    price = accepted[-1][0]
    for offer in offers:
        margin = sum((price - cost) * mw for _, seat, cost, mw in accepted if seat == offer.seat)
        offer.earnings = margin - C.MW * len(C.COSTS) - 1000
    return price


class Bid(Page):
    @staticmethod
    def live_method(player, prices):
        group = player.group
        Offer.create(
            group=group, period=group.period, seat=player.id_in_group, prices=json.dumps(prices)
        )
        offers = Offer.filter(group=group, period=group.period)
        if len(offers) < C.PLAYERS_PER_GROUP:
            return None
        price = clear(offers, group.forecast + random.uniform(-20, 20))
        group.period += 1
        group.forecast = random.uniform(410, 530)
        news = {"price": price, "forecast": group.forecast}
        return {offer.seat: news | {"earnings": offer.earnings} for offer in offers}


page_sequence = [Bid]
