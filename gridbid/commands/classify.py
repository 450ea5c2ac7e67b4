from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from gridbid import options
from gridbid.output import Format, FormatOption, notify, print_json, print_table, progress_on_stderr

if TYPE_CHECKING:
    from classifier.classification import Classification
    from classifier.verdict import Verdict


def command(
    paths: options.PathsArgument,
    rules: options.RulesOption = None,
    load: options.LoadOption = None,
    column: options.ColumnOption = None,
    decimal: options.DecimalOption = None,
    scale_load: options.ScaleOption = False,
    periods: options.PeriodsOption = None,
    seed: options.SeedOption = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Label agents as MC, WS, SS, SS2 or SS3, by their earnings."""
    from classifier.agents import require_types
    from market.code import Rejection
    from market.draws import new_seed
    from market.errors import InputError
    from tournament.trials import run_trial

    market = options.market_from_options(rules, load, column, decimal, scale_load, periods)
    require_types(market)
    entered = options.field_from_paths(paths, market)
    seed = new_seed() if seed is None else seed
    labelled: list[tuple[Classification, int]] = []
    with progress_on_stderr() as progress:
        for done, seller in enumerate(entered.sellers):
            progress(done, len(entered.sellers), "Playing the scenarios")
            trial = run_trial(seller, market, seed)
            if trial.classification is None:
                entered.rejected.append(Rejection(seller.name, trial.rejection or ""))
                continue
            labelled.append((trial.classification, trial.faults))
            for fault in trial.first_faults[:1]:
                notify(f"{seller.name} faulted in {trial.faults:,} periods; {fault}")
    for rejection in entered.rejected:
        notify(f"Rejected {rejection.name}: {rejection.reason}")
    if not labelled:
        raise InputError("there is no agent that can play")

    if output is Format.JSON:
        agents = [_document(found) | {"faults": faults} for found, faults in labelled]
        print_json(
            {"seed": seed, "agents": agents, "rejected": list(map(asdict, entered.rejected))}
        )
        return
    print_table(
        f"Labels by twin lines, seed {seed}. a=b: cannot be told apart; ?: no type fits",
        ["Agent", "Label", ">Confidence", *(one.name for one in labelled[0][0].scenarios)],
        [
            [one.name, _short(one), f"{min(one.confidence, 0.99):.0%}", *map(_short, one.scenarios)]
            for one, _ in labelled
        ],
    )


def _short(verdict: "Verdict") -> str:
    return "=".join((verdict.label, *verdict.tied_with)) if verdict.fits else f"{verdict.label}?"


def _document(found: "Classification") -> dict[str, Any]:
    document = asdict(found)
    for scenario in document["scenarios"]:
        del scenario["points"]
    return document
