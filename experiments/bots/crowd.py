"""A whole class of bots, from creating their session to counting what was stored."""

import asyncio
import contextlib
import gc
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from experiments.bots.bot import Bot
from experiments.bots.instructor import Instructor
from experiments.bots.stopwatch import Stopwatch
from market.errors import GridbidError

#: How many are in the middle of joining at any moment.
_JOINING_AT_ONCE = 8


@dataclass(frozen=True)
class Crowd:
    players: int
    periods: int
    think: tuple[float, float] = (0, 0)


@dataclass(frozen=True)
class Outcome:
    stopwatch: Stopwatch
    offers_stored: int


def run_crowd(
    crowd: Crowd,
    urls: Sequence[str],
    instructor: Instructor,
    report: Callable[[str], None] = lambda _: None,
) -> Outcome:
    """The players are spread over `urls`, which must all serve one site."""
    plan = {
        "treatments": [{"rules": {"periods": crowd.periods}}],
        "period_seconds": 60 + 2 * crowd.think[1],
        "max_people": crowd.players,
    }
    code = instructor.create(f"{crowd.players} bots", plan)
    stopwatch = Stopwatch()
    bots = [Bot(number, urls, crowd.think, stopwatch) for number in range(crowd.players)]
    report(f"{crowd.players} bots are joining session {code}.")
    try:
        asyncio.run(_play(bots, code, instructor, report))
    except* GridbidError as errors:
        raise errors.exceptions[0] from None
    finally:
        gc.unfreeze()
        # After an interruption, the session would otherwise time out period after period.
        with contextlib.suppress(GridbidError):
            instructor.end()
    return Outcome(stopwatch, instructor.offers_stored())


async def _play(
    bots: Sequence[Bot], code: str, instructor: Instructor, report: Callable[[str], None]
) -> None:
    door = asyncio.Semaphore(_JOINING_AT_ONCE)

    async def take_part(bot: Bot) -> None:
        async with door:
            await bot.join(code)
        await bot.play()

    async with asyncio.TaskGroup() as group:
        for bot in bots:
            group.create_task(take_part(bot))
        for bot in bots:
            await bot.connected.wait()
        # Or this process's own pauses to collect garbage would count as the server's latency.
        gc.freeze()
        await asyncio.to_thread(instructor.start)
        report("All have joined, and the session has started.")
