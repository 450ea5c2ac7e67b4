"""The five methods. Each gives the games that decide the ranking, and everyone's score."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import comb

import numpy as np

from tournament.expectations import Expectation
from tournament.plan import SHORTLIST, Method, Plan, going_on, group_rounds
from tournament.runner import Games, Runner
from tournament.schedules import Roster, balanced_sample, every_set, shuffled
from tournament.scores import Score, mean_scores


@dataclass(frozen=True)
class Contest:
    plan: Plan
    roster: Roster
    runner: Runner
    #: An item an entrant, or none if the market has no types.
    expectations: Sequence[Expectation]

    @property
    def is_sample(self) -> bool:
        sets = comb(self.roster.entrants, self.roster.seats)
        return self.plan.method is Method.SAMPLED and self.plan.sets < sets


Outcome = tuple[list[Games], dict[int, Score]]


def complete(contest: Contest) -> Outcome:
    roster = contest.roster
    games = contest.runner.play(every_set(roster, range(roster.entrants)), "Playing every set")
    return [games], mean_scores(games, roster.entrants)


def sampled(contest: Contest) -> Outcome:
    if not contest.is_sample:
        return complete(contest)
    schedule = balanced_sample(contest.roster, contest.plan.sets, contest.runner.context.seed)
    games = contest.runner.play(schedule, "Playing the sample")
    return [games], mean_scores(games, contest.roster.entrants)


def expected(contest: Contest) -> Outcome:
    scores = {entrant: one.score for entrant, one in enumerate(contest.expectations)}
    return [scores[0].games], scores


def shortlist(contest: Contest) -> Outcome:
    played, scores = expected(contest)
    best = sorted(scores, key=lambda entrant: -scores[entrant].earnings)[:SHORTLIST]
    games = contest.runner.play(every_set(contest.roster, best), "Playing the shortlist")
    others = {entrant: replace(score, stage="expected") for entrant, score in scores.items()}
    return [games, *played], others | mean_scores(games, contest.roster.entrants, 1, "shortlist")


def groups(contest: Contest) -> Outcome:
    roster, runner = contest.roster, contest.runner
    rounds = group_rounds(roster.entrants, roster.seats)
    left = list(range(roster.entrants))
    played: list[Games] = []
    scores: dict[int, Score] = {}
    for number, sizes in enumerate(rounds, 1):
        drawn = shuffled(np.array(sorted(left)), runner.context.seed, "groups", number)
        members = [group.tolist() for group in np.split(drawn, np.cumsum(sizes)[:-1])]
        schedule = roster.schedule(np.array([roster.filled(group) for group in members]), number)
        stage = "final" if number == len(rounds) else f"round {number}"
        played.append(runner.play(schedule, f"Playing: {stage}"))
        scores |= mean_scores(played[-1], roster.entrants, number, stage)
        left = []
        for group in members:
            # The group is in the order of the draw, which settles equal earnings.
            left += sorted(group, key=lambda one: -scores[one].earnings)[: going_on(len(group))]
    return played, scores


METHODS: dict[Method, Callable[[Contest], Outcome]] = {
    Method.COMPLETE: complete,
    Method.GROUPS: groups,
    Method.EXPECTED: expected,
    Method.SHORTLIST: shortlist,
    Method.SAMPLED: sampled,
}
