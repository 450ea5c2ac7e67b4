"""What a study found, and the files that it is written to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from market.tables import to_csv
from tournament.pages.rendering import render
from tournament.scores import student_t


@dataclass(frozen=True)
class Finding:
    claim: str
    paper: str
    measured: str
    holds: bool
    #: For a claim that does not hold, the likely reason.
    note: str = ""

    def __post_init__(self) -> None:
        # NumPy's comparisons give a bool that JSON cannot write.
        object.__setattr__(self, "holds", bool(self.holds))


@dataclass(frozen=True)
class Figure:
    #: From `market.figures.svg_figure`.
    svg: str
    caption: str
    wide: bool = False


@dataclass(frozen=True)
class Table:
    #: The stem of its CSV file.
    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Report:
    title: str
    #: Paragraphs on what was really run, with its size.
    method: Sequence[str]
    findings: Sequence[Finding]
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
    #: Any other files to write, by name.
    files: dict[str, bytes] = field(default_factory=dict)

    def write(self, folder: Path, command: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        rows = [[f.claim, f.paper, f.measured, f.holds, f.note] for f in self.findings]
        findings = Table("findings", "", ["claim", "paper", "measured", "holds", "note"], rows)
        for table in (findings, *self.tables):
            (folder / f"{table.name}.csv").write_bytes(to_csv([table.header, *table.rows]))
        for name, content in self.files.items():
            (folder / name).write_bytes(content)
        page = render("study.html", report=self, command=command)
        (folder / "report.html").write_text(page, encoding="utf-8")


@dataclass(frozen=True)
class Estimate:
    """A mean over seeds with its 95% interval, written such as `12.3 ± 0.4`."""

    mean: float
    #: NaN for a single seed.
    margin: float

    @classmethod
    def of(cls, values: ArrayLike) -> "Estimate":
        sample = np.asarray(values, dtype=float).ravel()
        if len(sample) < 2:
            return cls(float(sample.mean()), np.nan)
        error = sample.std(ddof=1) / np.sqrt(len(sample))
        return cls(float(sample.mean()), float(error * student_t(len(sample) - 1)))

    @property
    def low(self) -> float:
        return self.mean - float(np.nan_to_num(self.margin))

    @property
    def high(self) -> float:
        return self.mean + float(np.nan_to_num(self.margin))

    def __format__(self, spec: str) -> str:
        margin = "" if np.isnan(self.margin) else f" ± {self.margin:{spec.replace('+', '')}}"
        return f"{self.mean:{spec}}{margin}"
