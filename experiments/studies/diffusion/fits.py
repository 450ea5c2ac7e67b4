"""How well the model fits operators' files, and generated curves whose knee is known."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from statistics import median
from typing import Any

from experiments.studies.report import Figure, Finding, Report, Table
from experiments.studies.study import Study
from market.diffusion import Fit, OfferCurve, fit_curves, read_curves
from market.diffusion.generated import generate
from market.diffusion.plot import plot_fit

CAPACITIES = (100, 1_000, 10_000)

_KNEE_TOLERANCE = 0.03
#: The median error that counts as a fit, as a share of a curve's range of prices.
_GOOD_FIT = 0.05
_COLUMNS = ("points", "status", "p_min", "p_max", "q_b", "q_c", "q_d", "rmse")

_Fitted = list[tuple[OfferCurve, Fit]]


def run(study: Study) -> Report:
    offered = {
        f"{number}. {file.name}": read_curves(file, by_company=True).curves
        for number, file in enumerate(study.files, 1)
    }
    draws = 3 if study.quick else 30
    known = [
        generate(capacity, study.seed_for("curve", capacity, draw))
        for capacity in CAPACITIES
        for draw in range(draws)
    ]
    sources = offered | {"generated": tuple(curve for curve, _ in known)}
    tasks = {name: partial(_fit, curves) for name, curves in sources.items()}
    fitted = {
        name: list(zip(sources[name], map(Fit.from_data, data), strict=True))
        for name, data in study.run("Fitting curves", tasks).items()
    }

    generated = fitted["generated"]
    misses = [
        abs(fit.q_b / truth.q_b - 1)
        for (_, fit), (_, truth) in zip(generated, known, strict=True)
        if fit.q_b is not None
    ]
    recovery = Finding(
        "A fit recovers the knee of generated curves within 3%",
        "Not tested",
        f"{len(misses)} of {len(known)} knees found; at worst {max(misses, default=0):.1%} out",
        len(misses) == len(known) and max(misses) <= _KNEE_TOLERANCE,
    )
    method = [
        f"{len(known)} curves of 100, 1,000 and 10,000 MW were generated from the model, each with "
        "40 points and noise of 0.5% of its range of prices, and fitted.",
        f"Real offers were read from {', '.join(file.name for file in study.files)}, a curve a "
        "company where the file names companies."
        if offered
        else "No real offers were fitted: name operators' files with --file. Every curve below is "
        "generated, and says nothing of real markets.",
    ]
    real = [pair for name in offered for pair in fitted[name]]
    findings = [recovery, *(_fits_well(name, fitted[name]) for name in offered)]
    findings += [_two_kinds(real)] if offered else []
    shown = [pair for name in offered for pair in _examples(fitted[name])] or generated[::draws]
    figures = [
        Figure(plot_fit(curve, fit), f"{fit.name}: {fit.status}, error {fit.rmse:,.2f}. {fit.note}")
        for curve, fit in shown
    ]
    rows = [
        [source, fit.name, *(getattr(fit, column) for column in _COLUMNS)]
        for source, pairs in fitted.items()
        for _, fit in pairs
    ]
    return Report(
        "", method, findings, figures, [Table("fits", "Fits", ["source", "curve", *_COLUMNS], rows)]
    )


def _fit(curves: Sequence[OfferCurve], heartbeat: Callable[[], None] | None) -> list[Any]:
    beat = heartbeat or (lambda: None)
    return [fit.as_data() for fit in fit_curves(curves, progress=lambda *_: beat())]


def _fits_well(source: str, pairs: _Fitted) -> Finding:
    errors = [
        fit.rmse / span
        for curve, fit in pairs
        if fit.rmse is not None and (span := max(curve.prices) - min(curve.prices))
    ]
    measured = "No curve has both enough points and more than one price"
    if errors:
        measured = (
            f"Median error {median(errors):.1%} of a curve's range of prices, at worst "
            f"{max(errors):.1%}, over {len(errors)} of {len(pairs)} curves"
        )
    return Finding(
        f"The model fits real offers, to a median error under 5% ({source})",
        "Two PJM companies, shown in a figure",
        measured,
        bool(errors) and median(errors) < _GOOD_FIT,
    )


def _two_kinds(pairs: _Fitted) -> Finding:
    counts = Counter(fit.status for _, fit in pairs)
    return Finding(
        "Real offers are of two kinds: with a steep part, and without",
        "Both, in every market looked at",
        f"{counts['knee']} with a knee, {counts['no knee']} with none; "
        f"{counts['too few points']} have too few points to tell",
        counts["knee"] > 0 and counts["no knee"] > 0,
    )


def _examples(pairs: _Fitted) -> _Fitted:
    """Those with the most points: three with a knee and one with none."""
    ranked = sorted(pairs, key=lambda pair: -pair[1].points)
    with_knee, without = ([p for p in ranked if p[1].status == s] for s in ("knee", "no knee"))
    return with_knee[:3] + without[:1]
