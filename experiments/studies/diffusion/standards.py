"""Whether labels and expected earnings stay the same with diffusion agents as the standard."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from classifier import classify
from classifier.specimens import humanlike, perturbed
from experiments.studies.report import Figure, Finding, Report, Table
from experiments.studies.study import Study
from market.arrays import Floats
from market.blocks.diffusion import DIFFUSION_AGENTS
from market.blocks.market import BlockMarket
from market.blocks.rules import BlockRules
from market.figures import MUTED, svg_figure
from tournament import run_tournament

if TYPE_CHECKING:
    import matplotlib.figure

#: Expected earnings within this share of each other, on average, count as the same.
_SAME = 0.05
_SAME_ORDER = 0.9

_OTHER_QUANTITIES = (
    "With blocks of 20 MW, WS, SS and SS2 leave cost about +10, −10 and −30 MW from the fair "
    "share, where the paper puts their diffusion agents at +5, −5 and −15 MW."
)


def market_with(standard: str, periods: int) -> BlockMarket:
    """The default market, whose five types are the `block` agents or the `diffusion` agents."""
    market = BlockMarket(BlockRules.parse({"periods": periods}))
    if standard == "diffusion":
        market.strategies |= {k: market.strategies[name] for k, name in DIFFUSION_AGENTS.items()}
    return market


def run(study: Study) -> Report:
    classes = study.seeds or (1 if study.quick else 3)
    periods = study.periods or (40 if study.quick else 200)
    each = 5 if study.quick else 10
    tasks = {
        f"{standard} {number}": partial(_rank, standard, each, periods, study.seed_for(number))
        for number in range(classes)
        for standard in ("block", "diffusion")
    }
    ranked = study.run("Ranking classes", tasks)
    rows = []
    for number in range(classes):
        for name, (label, earnings) in ranked[f"block {number}"].items():
            new_label, new_earnings = ranked[f"diffusion {number}"][name]
            rows.append([number + 1, name, label, new_label, earnings, new_earnings])
    earned = np.array([row[-2:] for row in rows])
    header = ["class", "agent", "block_label", "diffusion_label"]
    header += ["block_earnings", "diffusion_earnings"]
    method = (
        f"{classes} generated class{'es' * (classes > 1)} of {2 * each} agents, the five types "
        "equally often, half of them perturbed block agents and half humanlike, were labelled and "
        f"ranked by expected earnings twice, in games of {periods} periods on the same draws: with "
        "the block agents as rivals and twins, and with the diffusion agents in their place."
    )
    findings = [_own_types(periods, study.seed), _labels(rows), *_earnings(earned, classes)]
    caption = "Each agent's expected earnings under the two standards. The line is equality."
    figure = Figure(svg_figure(partial(_draw, earned), caption), caption)
    return Report("", [method], findings, [figure], [Table("agents", "Agents", header, rows)])


def _rank(
    standard: str, each: int, periods: int, seed: int, heartbeat: Callable[[], None] | None
) -> dict[str, tuple[str | None, float]]:
    beat = heartbeat or (lambda: None)
    result = run_tournament(
        [specimen.code for specimen in perturbed(each, seed) + humanlike(each, seed)],
        market_with(standard, periods),
        method="expected",
        seed=seed,
        progress=lambda *_: beat(),
    )
    by_name = sorted(result.ranking, key=lambda standing: standing.name)
    return {standing.name: (standing.label, standing.earnings) for standing in by_name}


def _own_types(periods: int, seed: int) -> Finding:
    market = market_with("block", periods)
    labels = {name: classify(name, market, seed=seed).label for name in DIFFUSION_AGENTS.values()}
    holds = list(labels.values()) == list(DIFFUSION_AGENTS)
    return Finding(
        "Each diffusion agent earns like the block agent that it stands for",
        "Implied",
        ", ".join(f"{name} is labelled {label}" for name, label in labels.items()),
        holds,
        "" if holds else _OTHER_QUANTITIES,
    )


def _labels(rows: list[list[Any]]) -> Finding:
    moves = [f"{old} to {new}" for _, _, old, new, _, _ in rows if old != new]
    counted = "".join(f"; {move}: {moves.count(move)}" for move in sorted(set(moves)))
    return Finding(
        "Labels stay the same with diffusion agents as the standard",
        "Identical",
        f"{len(rows) - len(moves)} of {len(rows)} the same{counted}",
        not moves,
        _OTHER_QUANTITIES if moves else "",
    )


def _earnings(earned: Floats, classes: int) -> list[Finding]:
    """`earned` has a row an agent, class by class, and a column a standard."""
    block, diffusion = earned.T
    gap = np.abs(diffusion - block).mean() / np.abs(block).mean()
    places = earned.reshape(classes, -1, 2).argsort(axis=1).argsort(axis=1)
    order = np.mean([np.corrcoef(own.T)[0, 1] for own in places])
    winners = int((places[..., 0].argmax(axis=1) == places[..., 1].argmax(axis=1)).sum())
    return [
        Finding(
            "Expected earnings stay the same, within 5%",
            "Identical",
            f"They differ by {gap:.1%} on average; mean ${block.mean():,.0f} with block agents, "
            f"${diffusion.mean():,.0f} with diffusion agents",
            gap <= _SAME,
            "" if gap <= _SAME else "Rivals that leave cost at other quantities set other prices.",
        ),
        Finding(
            "The order by expected earnings stays the same, to a rank correlation of 0.9",
            "Implied",
            f"Rank correlation {order:.2f}; the same winner in {winners} of {classes}",
            order >= _SAME_ORDER,
        ),
    ]


def _draw(earned: Floats, figure: "matplotlib.figure.Figure") -> None:
    axes = figure.add_subplot(
        xlabel="With block agents, $ a period", ylabel="With diffusion agents, $ a period"
    )
    ends = earned.min(), earned.max()
    axes.plot(ends, ends, color=MUTED, linewidth=1)
    axes.plot(*earned.T, "o", markersize=4)
