"""The diffusion model (Oh et al., section 7): its fit to offers, and its agents as the standard."""

from experiments.studies.diffusion import fits, standards
from experiments.studies.report import Report
from experiments.studies.study import Study

TAKES = ("--file",)


def run(study: Study) -> Report:
    parts = fits.run(study), standards.run(study)
    return Report(
        "The diffusion model of offer curves",
        [paragraph for part in parts for paragraph in part.method],
        [finding for part in parts for finding in part.findings],
        [figure for part in parts for figure in part.figures],
        [table for part in parts for table in part.tables],
    )
