"""The record of a session. It is the only truth: sockets carry news of it and nothing more."""

import secrets
from collections.abc import Iterator
from datetime import timedelta
from functools import lru_cache, partial
from itertools import groupby
from operator import itemgetter

from django.db import models
from django.urls import reverse
from django.utils import timezone

from experiments.live.plan import SessionPlan, Treatment
from market import stepwise
from market.protocol import Market, PlainOffer

#: No character that can be taken for another on a projector, and no vowel to spell a word with.
CODE_ALPHABET = "BCDFGHJKMNPQRSTVWXZ23456789"
CODE_LENGTH = 6


def new_code() -> str:
    return "".join(secrets.choice(CODE_ALPHABET) for _ in range(CODE_LENGTH))


def new_key() -> str:
    return secrets.token_hex(8)


def new_token() -> str:
    return secrets.token_urlsafe(18)


@lru_cache(maxsize=256)
def plan_of(key: str) -> SessionPlan:
    return SessionPlan.model_validate(Session.objects.values_list("plan_data").get(key=key)[0])


@lru_cache(maxsize=1024)
def market_of(key: str, treatment: int) -> Market:
    return plan_of(key).treatments[treatment].open_market()


@lru_cache(maxsize=2048)
def engine_of(key: str, game: int, treatment: int, seed: int, draw: int) -> stepwise.Game:
    """It keeps what it has recalled, so a market with a state reads each period only once."""
    return stepwise.Game(market_of(key, treatment), seed, draw, partial(recall, game))


def recall(game: int, first: int, last: int) -> Iterator[tuple[list[PlainOffer], list[int]]]:
    """Each of these cleared periods' offers by seat, and the seats that faulted."""
    stored = Offer.objects.filter(
        seat__game=game, period__range=(first, last), result__isnull=False
    )
    rows = stored.order_by("period", "seat__position").values_list("period", "offer", "fault")
    for _, period in groupby(rows, itemgetter(0)):
        seats = list(period)
        yield [offer for _, offer, _ in seats], [at for at, row in enumerate(seats) if row[2]]


@lru_cache(maxsize=2048)
def observed(engine: stepwise.Game, period: int) -> list[stepwise.Row]:
    """Every seat's page asks for it, and then the clearing. Do not change what it returns."""
    return engine.observe(period)


class Session(models.Model):
    class Status(models.TextChoices):
        LOBBY = "lobby", "In the lobby"
        RUNNING = "running"
        PAUSED = "paused"
        FINISHED = "finished"

    #: None for a visitor's practice game.
    course = models.ForeignKey(
        "courses.Course", on_delete=models.CASCADE, null=True, related_name="sessions"
    )
    title = models.CharField(max_length=120)
    #: Short enough to type, so wrong guesses are limited.
    code = models.CharField(max_length=CODE_LENGTH, unique=True, default=new_code)
    #: Stands in participants' addresses, and is too long to guess.
    key = models.CharField(max_length=16, unique=True, default=new_key)
    plan_data = models.JSONField()
    seed = models.BigIntegerField()
    status = models.CharField(max_length=10, choices=Status, default=Status.LOBBY)
    announcement = models.CharField(max_length=500, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True)
    paused_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        """The instructor's monitor."""
        return reverse("live:monitor", args=[self.pk])

    @property
    def play_url(self) -> str:
        """Where a participant joins and plays. Their cookie is sent to addresses under it."""
        return reverse("live:play", args=[self.key])

    @property
    def plan(self) -> SessionPlan:
        return plan_of(self.key)


class Participant(models.Model):
    """A person in a session. The token, in a cookie or a personal link, stands for an account."""

    session = models.ForeignKey(Session, on_delete=models.CASCADE, related_name="participants")
    #: From 1, in order of joining.
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=60, blank=True)
    token = models.CharField(max_length=32, unique=True, default=new_token)
    joined_at = models.DateTimeField(auto_now_add=True)
    #: When they came through the steps before the lobby. Only then can they be seated.
    ready_at = models.DateTimeField(null=True)
    #: The seat that their page shows: the one in the last game that opened for them.
    current_seat = models.ForeignKey("Seat", on_delete=models.SET_NULL, null=True, related_name="+")
    #: The server process that holds a socket of theirs.
    host = models.CharField(max_length=16, blank=True, db_index=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["session", "number"], name="live_participant_number")
        ]

    def __str__(self) -> str:
        return self.name or f"Participant {self.number}"

    @property
    def personal_url(self) -> str:
        return reverse("live:personal", args=[self.token])


class Game(models.Model):
    """One market in one round."""

    class Status(models.TextChoices):
        PENDING = "pending", "Not begun"
        OPEN = "open"
        WAITING = "waiting", "Waiting for other markets"
        FINISHED = "finished"

    session = models.ForeignKey(Session, on_delete=models.CASCADE, related_name="games")
    #: Both from 1. `number` is the market's within its round.
    round = models.PositiveIntegerField()
    number = models.PositiveIntegerField()
    #: A position in the plan's treatments.
    treatment_index = models.PositiveIntegerField()
    practice = models.BooleanField(default=False)
    #: With the session's seed, this keys the game's load and ties.
    draw = models.PositiveIntegerField()
    periods = models.PositiveIntegerField()
    cleared = models.PositiveIntegerField(default=0)
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    #: Of the open period.
    opened_at = models.DateTimeField(null=True)
    deadline = models.DateTimeField(null=True)
    #: It has finished or begun to wait, and what follows from that has yet to be opened.
    needs_follow_up = models.BooleanField(default=False)

    class Meta:
        ordering = ["round", "number"]
        constraints = [
            models.UniqueConstraint(fields=["session", "round", "number"], name="live_game_number")
        ]
        indexes = [
            models.Index(fields=["status", "deadline"], name="live_game_due"),
            models.Index(
                fields=["session"], condition=models.Q(needs_follow_up=True), name="live_follow_up"
            ),
        ]

    def __str__(self) -> str:
        return f"Round {self.round}, market {self.number}"

    @property
    def period(self) -> int:
        """The period being played, or the next to be."""
        return self.cleared + 1

    @property
    def treatment(self) -> Treatment:
        return self.session.plan.treatments[self.treatment_index]

    @property
    def market(self) -> Market:
        return market_of(self.session.key, self.treatment_index)

    @property
    def engine(self) -> stepwise.Game:
        session = self.session
        return engine_of(session.key, self.pk, self.treatment_index, session.seed, self.draw)


class Seat(models.Model):
    """A seller in a game. An agent plays it if one is named, and otherwise its participant."""

    game = models.ForeignKey(Game, on_delete=models.CASCADE, related_name="seats")
    #: From 0.
    position = models.PositiveIntegerField()
    #: Planned for a person. With no participant it is free for a latecomer.
    for_person = models.BooleanField()
    participant = models.ForeignKey(
        Participant, on_delete=models.SET_NULL, null=True, related_name="seats"
    )
    builtin = models.CharField(max_length=40, blank=True)
    agent = models.ForeignKey(
        "submissions.AgentVersion", on_delete=models.RESTRICT, null=True, related_name="+"
    )
    #: Later than 1 for a latecomer.
    first_period = models.PositiveIntegerField(default=1)
    #: The sum from `first_period` on.
    earnings = models.FloatField(default=0)
    #: The server process that runs the uploaded agent.
    host = models.CharField(max_length=16, blank=True)

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["game", "position"], name="live_seat_position"),
            models.UniqueConstraint(fields=["game", "participant"], name="live_one_seat_each"),
        ]

    def __str__(self) -> str:
        return str(self.participant or (self.agent.name if self.agent else self.builtin))

    @property
    def held_by_person(self) -> bool:
        return not (self.builtin or self.agent_id)


class Offer(models.Model):
    """What a seat offered in a period and, once that is cleared, what came of it."""

    class Source(models.TextChoices):
        PERSON = "person"
        BUILTIN = "builtin"
        UPLOADED = "uploaded"

    seat = models.ForeignKey(Seat, on_delete=models.CASCADE, related_name="offers", db_index=False)
    period = models.PositiveIntegerField()
    offer = models.JSONField()
    source = models.CharField(max_length=10, choices=Source)
    #: None came in time, so the seat's last offer stood.
    timed_out = models.BooleanField(default=False)
    #: Why an uploaded agent's offer was replaced by the default.
    fault = models.CharField(max_length=500, blank=True)
    submitted_at = models.DateTimeField()
    #: The market's observation and result columns. All three are None until the period clears.
    observation = models.JSONField(null=True)
    result = models.JSONField(null=True)
    earnings = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["seat", "period"], name="live_one_offer")]

    def __str__(self) -> str:
        return f"Seat {self.seat_id}, period {self.period}"


class Period(models.Model):
    """A cleared period of a whole market."""

    game = models.ForeignKey(
        Game, on_delete=models.CASCADE, related_name="cleared_periods", db_index=False
    )
    number = models.PositiveIntegerField()
    opened_at = models.DateTimeField()
    cleared_at = models.DateTimeField()
    #: The market's total columns. Never shown to a seat.
    totals = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["game", "number"], name="live_clears_once")]

    def __str__(self) -> str:
        return f"Game {self.game_id}, period {self.number}"


class Host(models.Model):
    """A server process. What it holds is free for others once it falls silent."""

    SILENCE = timedelta(seconds=6)

    name = models.CharField(max_length=16, primary_key=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name

    @classmethod
    def alive(cls) -> set[str]:
        recent = cls.objects.filter(seen_at__gt=timezone.now() - cls.SILENCE)
        return set(recent.values_list("name", flat=True))
