"""A tournament's folder: its checkpoints while it runs, and then all that it produced."""

import re
from pathlib import Path

from market.draws import new_seed
from market.errors import InputError
from market.tables import csv_lines
from tournament.archive import result_from_bytes, result_to_bytes
from tournament.checkpoints import FolderCheckpoints
from tournament.result import TournamentResult
from tournament.tables import TABLES, table_rows


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.checkpoints = FolderCheckpoints(path / "checkpoints")

    def settle_seed(self, seed: int | None) -> int:
        """The seed given, or else that of the run before, so that a rerun resumes."""
        file = self.path / "seed.txt"
        if seed is None:
            kept = file.read_text(errors="replace").strip() if file.exists() else ""
            seed = int(kept) if re.fullmatch(r"-?[0-9]{1,99}", kept) else new_seed()
        self.path.mkdir(parents=True, exist_ok=True)
        file.write_text(f"{seed}\n")
        return seed

    def write(self, result: TournamentResult) -> None:
        from tournament.pages import Links, author_page, report_page

        self.path.mkdir(parents=True, exist_ok=True)
        (self.path / "result.zip").write_bytes(result_to_bytes(result))
        for table in TABLES:
            with (self.path / f"{table}.csv").open("wb") as file:
                file.writelines(csv_lines(table_rows(result, table)))
        (self.path / "authors").mkdir(exist_ok=True)
        names = [one.name for one in result.ranking] + [one.name for one in result.rejected]
        for name, stem in zip(names, _file_stems(names), strict=True):
            page = self.path / "authors" / f"{stem}.html"
            page.write_text(author_page(result, name), encoding="utf-8")
        report = report_page(result, Links(table="{table}.csv"))
        (self.path / "report.html").write_text(report, encoding="utf-8")

    def read(self) -> TournamentResult:
        file = self.path / "result.zip" if self.path.is_dir() else self.path
        if not file.is_file():
            raise InputError(f"{self.path} holds no finished tournament; run one with --out")
        return result_from_bytes(file.read_bytes(), str(file))


def _file_stems(names: list[str]) -> list[str]:
    """Safe on any system, distinct without regard to case, and the same from run to run."""
    stems: dict[str, str] = {}
    taken = set()
    for name in sorted(names):
        stem = re.sub(r"[^\w-]+", "_", name)[:50]
        while stem.casefold() in taken:
            stem += "_"
        taken.add(stem.casefold())
        stems[name] = stem
    return [stems[name] for name in names]
