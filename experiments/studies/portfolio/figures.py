"""Learning curves, market shares and the last day's offers."""

from typing import TYPE_CHECKING, NamedTuple

from experiments.studies.portfolio.runs import EXPERIMENTS, MAIN, VARIANTS, Experiment, Run, Runs
from experiments.studies.report import Estimate, Figure
from market.figures import COLOURS, MUTED, svg_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_DASHES = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)))


class OfferedBlock(NamedTuple):
    company: str
    unit: str
    mw: float
    cost: float
    #: None if it was withheld.
    price: float | None
    sold_mwh: float


def last_offers(run: Run, game: int) -> list[OfferedBlock]:
    record, rules = run.games[game], run.experiment.rules(run.variant, run.days)
    return [
        OfferedBlock(company, units[block.unit], block.mw, block.cost, price, sold)
        for (company, units), blocks, prices, energy in zip(
            run.experiment.companies.items(),
            rules.blocks_by_seat,
            record["offers"],
            record["sold"],
            strict=True,
        )
        for block, price, sold in zip(blocks, prices, energy, strict=False)
    ]


def figures(runs: Runs) -> list[Figure]:
    drawn = []
    for experiment in EXPERIMENTS:
        if len(experiment.companies) == 1:
            measures = [("last_earnings", "Earnings a day, $"), ("price", "Price, $ a MWh")]
        else:
            measures = [("last_earnings", "The minor's earnings a day, $")]
            measures += [("first_share", "The major's market share, %")]
        drawn += [_curves(runs, experiment, *measure) for measure in measures]
        drawn.append(_offers(runs[experiment.number, MAIN.name]))
    return [*drawn, _one_seed(runs[EXPERIMENTS[-1].number, MAIN.name])]


def _heading(experiment: Experiment) -> str:
    return f"{experiment.number}. {experiment.title}"


def _curves(runs: Runs, experiment: Experiment, measure: str, label: str) -> Figure:
    def draw(canvas: "Canvas") -> None:
        axes = canvas.subplots()
        for variant, colour, dashes in zip(VARIANTS, COLOURS, _DASHES, strict=False):
            if (run := runs.get((experiment.number, variant.name))) is None:
                continue
            points = [Estimate.of(stretch) for stretch in run.curves(measure).T]
            means = [point.mean for point in points]
            axes.plot(run.stretch_ends, means, color=colour, linestyle=dashes, label=variant.name)
            if variant is MAIN:
                low, high = [point.low for point in points], [point.high for point in points]
                axes.fill_between(run.stretch_ends, low, high, color=colour, alpha=0.2, lw=0)
        axes.set(title=_heading(experiment), xlabel="Day", ylabel=label)
        axes.yaxis.set_major_formatter("{x:,.0f}")
        canvas.legend(loc="outside lower center", ncols=3, fontsize=9)

    caption = f"{label}: the mean over seeds, with Q-learning's 95% interval."
    return Figure(svg_figure(draw, f"{_heading(experiment)}. {caption}"), caption)


def _one_seed(run: Run) -> Figure:
    def draw(canvas: "Canvas") -> None:
        axes, major = canvas.subplots(), run.curves("first_share")[0]
        axes.plot(run.stretch_ends, major, label="Major")
        axes.plot(run.stretch_ends, 100 - major, "--", label="Minor")
        axes.set(title=_heading(run.experiment), xlabel="Day", ylabel="Market share, %")
        axes.set_ylim(0, 100)
        canvas.legend(loc="outside lower center", ncols=2, fontsize=9)

    caption = "Market shares under the first seed alone, whose swings a mean would hide."
    return Figure(svg_figure(draw, caption), caption)


def _offers(run: Run) -> Figure:
    experiment = run.experiment
    blocks = [block for block in last_offers(run, 0) if block.price is not None]
    blocks.sort(key=lambda block: (block.price, -block.sold_mwh / block.mw))
    # A monopolist's blocks are told apart by unit.
    owners = [b.company if len(experiment.companies) > 1 else b.unit for b in blocks]

    def draw(canvas: "Canvas") -> None:
        axes, start, named = canvas.subplots(), 0.0, set()
        for block, owner in zip(blocks, owners, strict=True):
            place, end = sorted(set(owners)).index(owner), start + block.mw
            prices, colour = [block.price or 0] * 2, COLOURS[place]
            axes.fill_between([start, end], block.cost, color=colour, alpha=0.2, lw=0)
            label = None if owner in named else owner
            axes.plot([start, end], prices, color=colour, lw=3, solid_capstyle="butt", label=label)
            start = end
            named.add(owner)
        axes.axvline(experiment.load, color=MUTED, linestyle=":", label="Load")
        axes.axhline(run.games[0]["price"], color=MUTED, linestyle="--", lw=1, label="Price")
        axes.set(title=_heading(experiment), xlabel="MW", ylabel="$ a MWh")
        canvas.legend(loc="outside lower center", ncols=3, fontsize=9)

    caption = "The last day's offers under Q-learning and the first seed. Costs are shaded."
    return Figure(svg_figure(draw, f"{_heading(experiment)}. {caption}"), caption)
