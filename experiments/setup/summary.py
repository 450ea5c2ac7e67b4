"""A plan in a few figures and charts."""

from typing import Any

from experiments.live.plan import SessionPlan
from experiments.setup.designs import guide_to
from experiments.web.filters import duration


def summarize(plan: SessionPlan) -> dict[str, Any]:
    """For `setup/_preview.html`. Treatments whose previews are alike share one."""
    markets = [treatment.open_market() for treatment in plan.treatments]
    periods = sum(
        max(
            min(round_.periods or markets[at].periods, markets[at].periods)
            for at in round_.treatments
        )
        for round_ in plan.rounds
    )
    facts = {"Games each": f"{len(plan.rounds)}", "Periods in all": f"{periods:,}"}
    if plan.period_seconds and plan.seats_people:
        facts["Time, at most"] = duration((periods + len(plan.rounds)) * plan.period_seconds)
    previews: list[dict[str, Any]] = []
    notices: list[str] = []
    for treatment, market in zip(plan.treatments, markets, strict=True):
        preview = guide_to(market).preview()
        if alike := next((each for each in previews if each["preview"] == preview), None):
            alike["names"].append(treatment.name)
        else:
            previews.append({"preview": preview, "names": [treatment.name]})
        notices += preview.warnings
        if market.periods < market.rules.periods:
            notices.append(f"The load file ends the game after {market.periods:,} periods.")
    return {"facts": facts, "previews": previews, "notices": list(dict.fromkeys(notices))}
