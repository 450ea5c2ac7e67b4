"""The findings of Oh et al. on labels and tournaments, measured on generated classes."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import TYPE_CHECKING

import numpy as np

from classifier.agents import Testbed
from classifier.classification import summarize
from classifier.scenarios import TYPES, mix_name
from classifier.specimens import cournot, perturbed
from experiments.studies.report import Estimate, Figure, Finding, Report, Table
from experiments.studies.study import Study
from market.arrays import Floats
from market.batch import play_batch
from market.designs import open_market
from market.draws import Draws
from market.figures import svg_figure
from market.protocol import Market
from market.sellers import BuiltIn, Seller
from tournament.pages.figures import expected_figure, same_type_figure
from tournament.plan import SHORTLIST, Method
from tournament.result import TournamentResult
from tournament.run import run_tournament
from tournament.schedules import shuffled
from tournament.tables import table_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

CLASS_SIZE = 18


class Classroom:
    """One generated class, ranked by three methods."""

    def __init__(self, study: Study, market: Market, number: int) -> None:
        seed = study.seed_for("class", number)
        self.specimens = perturbed(CLASS_SIZE, seed)
        self.complete, self.shortlist = (
            run_tournament(
                [specimen.code for specimen in self.specimens],
                market,
                method=method,
                seed=seed,
                workers=study.workers,
                checkpoints=study.checkpoints,
                progress=lambda done, of, stage: study.progress(
                    done, of, f"Class {number}: {stage}"
                ),
            )
            for method in (Method.COMPLETE, Method.SHORTLIST)
        )
        listed = {standing.name for standing in self.shortlist.ranking[:SHORTLIST]}
        self.kept = sum(standing.name in listed for standing in self.complete.ranking[:SHORTLIST])
        self.keeps_winner = self.complete.ranking[0].name in listed
        self.right = sum(
            self.complete.standing(s.code.name).label == s.label for s in self.specimens
        )
        draws = range(200 if study.quick else 1000)
        self.group_winners = Counter(groups_winner(self.complete, draw) for draw in draws)


def groups_winner(complete: TournamentResult, draw: int) -> str | None:
    """The winner's label for one draw of `groups`, read off the games of the complete search."""
    played, entrants = complete.played, len(complete.ranking)
    sets = (1 << played.schedule.lineups).sum(axis=1)

    def in_order(group: Sequence[int]) -> list[int]:
        game = np.flatnonzero(sets == sum(1 << entrant for entrant in group))[0]
        order: list[int] = played.schedule.lineups[game][
            (-played.earnings[game]).argsort()
        ].tolist()
        return order

    drawn = shuffled(np.arange(entrants), complete.seed, "groups", draw).reshape(-1, 6).tolist()
    winner = in_order([entrant for group in drawn for entrant in in_order(group)[:2]])[0]
    return complete.standing(complete.sellers[winner].name).label


def run(study: Study) -> Report:
    market = open_market({"periods": study.periods or (20 if study.quick else 200)})
    rooms = [
        Classroom(study, market, n + 1) for n in range(study.seeds or (1 if study.quick else 5))
    ]
    games = 50 if study.quick else 300

    def play(*names: str) -> Floats:
        """games × seats; every line-up meets the same draws."""
        lineups = np.tile(range(len(names)), (games, 1))
        draws = Draws(study.seed_for("standardized"), range(games))
        return play_batch(market, list(map(BuiltIn, names)), lineups, draws).earnings

    by_speculators = [play(*["SS"] * count, *["MC"] * (6 - count)) for count in range(7)]
    replies = {name: play(name, *["MC"] * 5)[:, 0] for name in TYPES}
    labelled = [s.trial.classification for room in rooms for s in room.complete.ranking]
    same_type = same_type_figure([found for found in labelled if found])
    expected = expected_figure([s for room in rooms for s in room.complete.ranking])
    assert same_type is not None
    assert expected is not None
    findings = [
        _order_within_a_market(play("MC", *TYPES)[:, 1:]),
        _speculation_raises_earnings(by_speculators),
        *_winners(rooms),
        _cournot(market, study.seed_for("cournot")),
        _best_reply(replies),
        Finding(
            "An agent earns about what the standardized agent of its type does",
            "Highly correlated (Figure 4)",
            f"Correlation {same_type.correlation or 0:.3f}",
            (same_type.correlation or 0) > 0.9,
        ),
    ]
    right = sum(room.right for room in rooms)
    method = (
        f"{len(rooms)} generated class{'es' * (len(rooms) > 1)} of {CLASS_SIZE} perturbed "
        "standardized agents. "
        f"Each played the complete search ({rooms[0].complete.games:,} games of {market.periods} "
        f"periods) and the shortlist in the sandbox. {right} of the {len(labelled)} agents got "
        "their true label. Draws of groups are read off the complete search's games. "
        f"Figures on standardized agents are means over {games} games, with 95% intervals."
    )
    figures = [
        Figure(_speculation_figure(by_speculators), "Earnings as MC sellers turn SS."),
        Figure(same_type.svg, "The paper's Figure 4: a point for each scenario of each agent."),
        Figure(expected.svg, "Earnings in the complete search against expected earnings."),
    ]
    return Report("Classification and tournaments", [method], findings, figures, _tables(rooms))


def _order_within_a_market(earnings: Floats) -> Finding:
    means = [f"{name} {Estimate.of(earnings[:, at]):,.0f}" for at, name in enumerate(TYPES)]
    return Finding(
        "Within a market, the less speculative earn more",
        ", ".join(TYPES),
        f"With {mix_name(['MC', *TYPES])}: {', '.join(means)}",
        all(Estimate.of(less - more).low > 0 for less, more in pairwise(earnings.T)),
    )


def _speculation_raises_earnings(markets: Sequence[Floats]) -> Finding:
    means = [earnings.mean(axis=1) for earnings in markets]
    # The first seat is SS once there is one, and the last stays MC until there is none.
    rises = [after[:, -1] - before[:, -1] for before, after in pairwise(markets[:-1])]
    rises += [after[:, 0] - before[:, 0] for before, after in pairwise(markets[1:])]
    return Finding(
        "More speculation raises everyone's earnings",
        "It does",
        "With 0 to 6 SS among MC: " + ", ".join(f"{Estimate.of(mean):,.0f}" for mean in means),
        all(Estimate.of(rise).low > 0 for rise in rises),
    )


def _winners(rooms: Sequence[Classroom]) -> list[Finding]:
    winners = Counter(room.complete.ranking[0].label for room in rooms)
    shares = {
        name: Estimate.of([room.group_winners[name] / room.group_winners.total() for room in rooms])
        for name in TYPES
    }
    ss_wins = winners["SS"] * 2 > len(rooms)
    mc_wins = shares["MC"].low > max(shares[name].mean for name in TYPES[1:])
    kept = ", ".join(str(room.kept) for room in rooms)
    found = sum(room.keeps_winner for room in rooms)
    return [
        Finding(
            "The complete search is won by a strong speculator",
            "SS",
            "Winners: " + ", ".join(f"{name} in {count}" for name, count in winners.most_common()),
            ss_wins,
            "" if ss_wins else _FREE_RIDING,
        ),
        Finding(
            "The shortlist holds 8 of the complete search's best 10, and its winner",
            "8 of 10, and the winner",
            f"{kept} of 10; the winner in {found} of {len(rooms)}",
            all(room.kept >= 8 and room.keeps_winner for room in rooms),
        ),
        Finding(
            "Groups are won by a marginal-cost agent",
            "MC",
            ", ".join(f"{name} {share:.0%}" for name, share in shares.items() if share.mean),
            mc_wins,
            ""
            if mc_wins
            else "A mild speculator rides as freely as MC, and may lift the price too.",
        ),
    ]


_FREE_RIDING = (
    "A third of each class is SS2 or SS3. They keep the price high, so it pays to ride on them."
)


def _cournot(market: Market, seed: int) -> Finding:
    testbed = Testbed(market, seed)

    def label(agent: Seller) -> str:
        return summarize(agent.name, testbed.play(agent)[0]).label

    labels = {name: label(cournot(name)) for name in TYPES[1:]}
    return Finding(
        "A Cournot agent is labelled by the block where it departs from cost",
        "So for WS and SS",
        ", ".join(f"from {name}'s block: {found}" for name, found in labels.items()),
        all(name == found for name, found in labels.items()),
    )


def _best_reply(replies: dict[str, Floats]) -> Finding:
    holds = all(fmean(replies["MC"]) >= fmean(earnings) for earnings in replies.values())
    return Finding(
        "Marginal cost is the best reply in a very competitive market",
        "MC",
        "Against 5 MC: " + ", ".join(f"{n} {Estimate.of(e):,.0f}" for n, e in replies.items()),
        holds,
        ""
        if holds
        else "The fair-share block earns little at cost; without it the price often rises.",
    )


def _speculation_figure(markets: Sequence[Floats]) -> str:
    def draw(canvas: "Canvas") -> None:
        axes = canvas.subplots()
        axes.plot(range(6), [earnings[:, -1].mean() for earnings in markets[:-1]], "o-", label="MC")
        axes.plot(
            range(1, 7), [earnings[:, 0].mean() for earnings in markets[1:]], "s--", label="SS"
        )
        axes.set(xlabel="SS sellers of six", ylabel="Earnings a period, $")
        axes.legend()

    return svg_figure(draw, "Earnings of MC and SS sellers by the number of SS")


def _tables(rooms: Sequence[Classroom]) -> list[Table]:
    header = next(table_rows(rooms[0].complete, "standings"))
    standings = [
        [number, *row]
        for number, room in enumerate(rooms, 1)
        for row in list(table_rows(room.complete, "standings"))[1:]
    ]
    classes = [
        [
            number,
            room.right,
            room.complete.ranking[0].name,
            room.shortlist.ranking[0].name,
            room.kept,
        ]
        for number, room in enumerate(rooms, 1)
    ]
    summary = [
        "class",
        "right_labels",
        "complete_winner",
        "shortlist_winner",
        "best_10_shortlisted",
    ]
    return [
        Table("classes", "The classes", summary, classes),
        Table("standings", "Standings of the complete search", ["class", *header], standings),
    ]
