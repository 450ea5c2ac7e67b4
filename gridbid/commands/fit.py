import math
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gridbid.options import DecimalOption
from gridbid.output import Format, FormatOption, notify, print_json, print_table, progress_on_stderr
from market.errors import InputError

if TYPE_CHECKING:
    from market.diffusion import Fit, OfferCurve


def command(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A table of name, mw (cumulative) and price, or NYISO's or OMIE's."
        ),
    ],
    by_company: Annotated[
        bool, typer.Option("--by-company", help="Stack each NYISO bidder's generators.")
    ] = False,
    shared_p_max: Annotated[
        bool, typer.Option("--shared-p-max", help="Fit one p_max to all curves with a knee.")
    ] = False,
    p_max: Annotated[
        float | None, typer.Option(metavar="PRICE", help="Hold p_max at this price.")
    ] = None,
    fair_share: Annotated[
        float | None, typer.Option(metavar="MW", help="Gives the degree of speculation.")
    ] = None,
    curve: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Fit only this curve. May be repeated.")
    ] = None,
    plots: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each fit's plot here, as SVG.")
    ] = None,
    agents: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each fit here as an agent.")
    ] = None,
    decimal: DecimalOption = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Fit the diffusion model to offer curves."""
    if shared_p_max and p_max is not None:
        raise InputError("--shared-p-max fits p_max and --p-max sets it; choose one")
    if fair_share is not None and not 0 <= fair_share < math.inf:
        raise InputError(f"--fair-share should be MW from 0 up, not {fair_share:g}")

    from market.diffusion import fit_curves, read_curves
    from market.text import listing

    reading = read_curves(file, by_company=by_company, decimal=decimal)
    for notice in reading.notices:
        notify(f"{file.name}: {notice}")
    names = [each.name for each in reading.curves]
    if missing := [name for name in curve or () if name not in names]:
        raise InputError(f"{file} has no curve {listing(missing)}, only {listing(names)}")
    curves = [each for each in reading.curves if not curve or each.name in curve]
    for folder in filter(None, (plots, agents)):
        folder.mkdir(parents=True, exist_ok=True)
    with progress_on_stderr() as progress:
        fits = fit_curves(curves, p_max="shared" if shared_p_max else p_max, progress=progress)
    if shared_p_max and all(fit.p_max is None for fit in fits):
        notify(f"{file.name}: No curve levels off, so there is no p_max to share.")
    _write_files(curves, fits, fair_share, plots, agents)
    if output is Format.JSON:
        print_json({"curves": [fit.summary(fair_share) for fit in fits]})
    else:
        _print(fits, fair_share)


def _write_files(
    curves: list["OfferCurve"],
    fits: list["Fit"],
    fair_share: float | None,
    plots: Path | None,
    agents: Path | None,
) -> None:
    from market.code import ENTRY_FILE
    from market.diffusion import curve_agent
    from market.diffusion.plot import as_document, plot_fit

    fitted = [(curve, fit) for curve, fit in zip(curves, fits, strict=True) if fit.line]
    for (curve, fit), stem in zip(fitted, _stems([fit.name for _, fit in fitted]), strict=True):
        if plots:
            svg = as_document(plot_fit(curve, fit, fair_share))
            (plots / f"{stem}.svg").write_text(svg, encoding="utf-8")
        if agents:
            (agents / f"{stem}.py").write_bytes(curve_agent(fit).files[ENTRY_FILE])
    for kind, folder in (("plot", plots), ("agent", agents)):
        if folder:
            notify(f"Wrote {len(fitted):,} {kind}{'s' * (len(fitted) != 1)} to {folder}.")


def _stems(names: list[str]) -> list[str]:
    """File names that differ, and stay in their folder whatever the curves are called."""
    stems: dict[str, None] = {}
    for name in names:
        stem = "curve-" + "".join(char if char.isalnum() else "-" for char in name.lower()[:50])
        stems[f"{stem}_{len(stems) + 1}" if stem in stems else stem] = None
    return list(stems)


def _print(fits: list["Fit"], fair_share: float | None) -> None:
    keys = ["p_min", "p_max", "q_b", "q_c", "q_d", "rmse"]
    keys += ["speculation"] * (fair_share is not None)
    rows = []
    for fit in fits:
        values = map(fit.summary(fair_share).get, keys)
        figures = ["–" if value is None else f"{value:,.2f}" for value in values]
        rows.append([fit.name, f"{fit.points:,}", *figures, fit.status])
    counts = Counter(fit.status for fit in fits)
    print_table(
        f"Curves with a knee: {counts['knee']:,}; with none: {counts['no knee']:,}; with too few "
        f"points: {counts['too few points']:,}. A dash is what the points do not show.",
        ["Curve", ">Points", *(f">{key}" for key in keys), "Shape"],
        rows,
    )
