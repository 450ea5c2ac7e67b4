"""A tournament from its entrants to its result."""

from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from statistics import fmean

from classifier.agents import require_types
from market.code import Rejection
from market.designs import open_market
from market.draws import new_seed
from market.entrants import Entrant, read_field
from market.errors import InputError
from market.protocol import Market
from market.sandbox.limits import Limits
from market.sellers import Withdrawn
from tournament.checkpoints import Checkpoints, FolderCheckpoints, NoCheckpoints
from tournament.context import Context, Progress
from tournament.expectations import expect
from tournament.methods import METHODS, Contest
from tournament.plan import Method, Plan, plan_tournament, seats_of
from tournament.result import Summary, TournamentResult
from tournament.runner import Games, Runner, WithdrawalError
from tournament.schedules import Roster
from tournament.scores import Score, spread_over_games, spreads_over_draws
from tournament.standings import compare_seats, rank
from tournament.trials import Trial, run_trials
from tournament.workers import Workers, start_workers


def run_tournament(
    entrants: Entrant | Iterable[Entrant | Rejection],
    market: Market | None = None,
    *,
    method: Method | str | None = None,
    seed: int | None = None,
    games: int | None = None,
    role: str | None = None,
    workers: int | Workers = 1,
    scheduler: str | None = None,
    checkpoints: Checkpoints | str | PathLike[str] | None = None,
    for_authors: bool = False,
    on_plan: Callable[[Plan], None] | None = None,
    progress: Progress | None = None,
) -> TournamentResult:
    """Rank `entrants`: built-in agents' names, agents' code, or paths of agents, folders and zips.

    Entrants take the seats of `role`, by default the market's first.
    With `checkpoints`, a folder, a run under the same seed plays only the games that are new.
    `for_authors` adds what the standardized agents would have earned in each entrant's seat.
    """
    market = market or open_market()
    role = market.roles[seats_of(market, role)[0]]
    entered = read_field(entrants, market)
    seed = new_seed() if seed is None else seed
    if isinstance(checkpoints, str | PathLike):
        checkpoints = FolderCheckpoints(Path(checkpoints))

    def plan_for(count: int, cores: int = 1, call_seconds: float = 0.0) -> Plan:
        return plan_tournament(
            count,
            method,
            market=market,
            role=role,
            games=games,
            workers=cores,
            call_seconds=call_seconds,
        )

    _require_entrants(len(entered.sellers), entered.rejected)
    if plan_for(len(entered.sellers)).method in (Method.EXPECTED, Method.SHORTLIST):
        require_types(market)

    with start_workers(workers, scheduler) as pool:
        limits = Limits.from_environment()
        context = Context(
            market, seed, limits, pool, checkpoints or NoCheckpoints(), progress, role
        )
        tried = list(zip(entered.sellers, run_trials(entered.sellers, context), strict=True))
        rejected = entered.rejected + [
            Rejection(s.name, t.rejection) for s, t in tried if t.rejection
        ]
        roster = Roster([seller for seller, trial in tried if not trial.rejection], market, role)
        _require_entrants(roster.entrants, rejected)
        by_name = {seller.name: trial for seller, trial in tried}
        trials = [by_name[seller.name] for seller in roster.sellers[: roster.entrants]]
        call_seconds = fmean(trial.call_seconds for trial in trials)
        context.game_seconds = call_seconds * market.seats * market.periods
        plan = plan_for(roster.entrants, pool.count, call_seconds)
        if on_plan:
            on_plan(plan)

        contest, played, scores = _play(plan, roster, trials, context)
        if contest.is_sample:
            spreads = {entrant: spread_over_games(score) for entrant, score in scores.items()}
        else:
            spreads = spreads_over_draws(scores, contest.runner)
        comparisons = compare_seats(contest, scores) if for_authors else {}

    summary = Summary(
        method=plan.method,
        role=role,
        seed=seed,
        sampled=contest.is_sample,
        rules=market.rules.as_data(),
        load=market.load.as_data() if market.load else None,
        limits=limits,
        version=version("gridbid"),
        finished=datetime.now(UTC),
        ranking=rank(contest, scores, spreads, trials, comparisons),
        rejected=sorted(rejected, key=lambda rejection: rejection.name.casefold()),
    )
    return TournamentResult(summary, roster.sellers, Games.join(played))


def _play(
    plan: Plan, roster: Roster, trials: Sequence[Trial], context: Context
) -> tuple[Contest, list[Games], dict[int, Score]]:
    """Start again at each withdrawal, so that when it is found makes no difference to anyone."""
    runner = Runner(context, roster.sellers, [trial.keeps for trial in trials])
    for entrant, trial in enumerate(trials):
        runner.overruns |= {(entrant, -at): (entrant, f) for at, f in enumerate(trial.overruns, 1)}
        if trial.withdrawal:
            runner.sellers[entrant] = Withdrawn(roster.sellers[entrant].name, trial.withdrawal)
    labels = [trial.classification.label for trial in trials if trial.classification]
    while True:
        try:
            expectations = expect(roster, [*labels, *roster.standardized], runner) if labels else []
            contest = Contest(plan, roster, runner, expectations)
            return contest, *METHODS[plan.method](contest)
        except WithdrawalError as error:
            for entrant, withdrawn in error.withdrawn.items():
                runner.sellers[entrant] = withdrawn


def _require_entrants(count: int, rejected: Sequence[Rejection]) -> None:
    if not count:
        reasons = "".join(f"\n  {rejection.name}: {rejection.reason}" for rejection in rejected)
        raise InputError(f"there is no entrant that can play{':' * bool(reasons)}{reasons}")
