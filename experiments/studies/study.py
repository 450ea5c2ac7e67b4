"""What a study is given, and how it spreads its work over workers and survives a kill."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from market.draws import hash_words
from market.load import LoadSeries
from tournament.checkpoints import Checkpoints
from tournament.context import Progress
from tournament.workers import Task, Workers


@dataclass(frozen=True)
class Study:
    seed: int
    #: A small version, in under 45 s on two cores.
    quick: bool
    workers: Workers
    checkpoints: Checkpoints
    progress: Progress
    #: What the user chose in place of the study's own settings, where it has them.
    seeds: int | None = None
    periods: int | None = None
    load: LoadSeries | None = None
    files: tuple[Path, ...] = ()

    def seed_for(self, *words: object) -> int:
        """A seed for one part of the study."""
        return hash_words(self.seed, *words) >> 15

    def run(self, stage: str, tasks: Mapping[str, Task[Any]]) -> dict[str, Any]:
        """Each task's result, which must be JSON data, by its name.

        Results are kept, and a task is not run again for the same name, stage and options.
        """
        files = [hash_words(file.read_bytes()) for file in self.files]
        options = self.seed, self.quick, self.periods, self.load, files
        key = f"study-{hash_words(version('gridbid'), stage, *options):016x}"
        results = dict(json.loads(piece) for piece in self.checkpoints.load(key))
        waiting = [name for name in tasks if name not in results]
        done = len(tasks) - len(waiting)

        def report() -> None:
            self.progress(done, len(tasks), stage)

        report()
        for position, result in self.workers.run((tasks[name] for name in waiting), report):
            piece = json.dumps([waiting[position], result])
            self.checkpoints.add(key, piece.encode())
            results[waiting[position]] = json.loads(piece)[1]
            done += 1
            report()
        return {name: results[name] for name in tasks}
