"""The block auction's instructions and quiz, written from the rules in force."""

from experiments.debrief.charts import figure
from experiments.setup.designs.general import Question, Topic
from experiments.web.filters import money
from market.blocks.rules import BlockRules

_PRICING = {
    "last-accepted": "Every accepted offer is paid the same price: that of the last offer "
    "accepted, which is the dearest one needed.",
    "first-rejected": "Every accepted offer is paid the same price: that of the cheapest offer "
    "of which nothing was accepted, or the price cap if there is none.",
    "pay-as-bid": "Each accepted offer is paid its own price. The price that is reported is the "
    "mean of what was paid.",
}


def instructions(rules: BlockRules, seat: int, *, drawn_load: bool) -> list[Topic]:
    blocks = rules.blocks_by_seat[seat]
    costs = [(str(at), f"{figure(b.mw)} MW", _dollars(b.cost)) for at, b in enumerate(blocks, 1)]
    error = f" The actual load is within {figure(rules.load.error)} MW of it." if drawn_load else ""
    steps = " You may instead offer steps of any size." if rules.allow_steps else ""
    role = f"one of {rules.sellers} sellers" if rules.sellers > 1 else "the only seller"
    texts = {
        "Your task": (
            f"You are {role} of electricity. In each period you offer your capacity in an "
            "auction. Your aim is to earn as much as you can.",
        ),
        "Your blocks": (
            "Your capacity comes in blocks. A block burns fuel only for what it produces.",
        ),
        "Your offer": (
            f"Each period begins with a forecast of the load, which is the demand.{error}",
            f"For each block, ask a price from $0 to {_dollars(rules.price_cap)} a MWh, or "
            f"withhold it.{steps} No other seller sees your offer.",
        ),
        "The auction": (
            "Offers are accepted from the cheapest up, until the actual load is met. The last "
            "may be accepted in part. Equal prices are taken in random order.",
            "If the offers fall short, withheld blocks are recalled, cheapest cost first. They "
            "are paid the price of the last accepted offer.",
        ),
        "The price": (_PRICING[rules.pricing],),
        "Your earnings": (
            "In each period you earn what you are paid for your output, less these costs.",
        ),
        "What you learn": (
            "After each period you see the price, your output and your earnings. You "
            f"{'also see' if rules.reveal_load else 'do not see'} the actual load.",
        ),
    }
    tables: dict[str, tuple[tuple[str, ...], ...]] = {
        "Your blocks": (("Block", "Capacity", "Fuel cost a MWh"), *costs),
        "Your earnings": (
            ("Cost", "Amount"),
            ("Fuel", "Each block's own cost, for each MW that it produces"),
            ("Standby", f"{_dollars(rules.standby_cost)} for each MW offered, accepted or not"),
            ("Recall", f"{_dollars(rules.recall_cost)} for each withheld MW that is recalled"),
            ("Interest", f"{_dollars(rules.interest)} a period, whatever you do"),
        ),
    }
    return [Topic(title, text, tables.get(title, ())) for title, text in texts.items()]


def quiz(rules: BlockRules, seat: int) -> list[Question]:
    own, last, rejected = (round(rules.price_cap * share, 2) for share in (0.5, 0.75, 0.875))
    paid = {"last-accepted": last, "first-rejected": rejected, "pay-as-bid": own}[rules.pricing]
    block = rules.blocks_by_seat[seat][0]
    standby = block.mw * rules.standby_cost
    margin = block.mw * (last - block.cost)
    return [
        _sum(
            f"Your offer at {_dollars(own)} is accepted. The dearest accepted offer is at "
            f"{_dollars(last)}, and the cheapest rejected one at {_dollars(rejected)}. "
            "What are you paid for each MWh?",
            paid,
            (own, last, rejected),
            _PRICING[rules.pricing],
        ),
        _sum(
            f"You offer a block of {figure(block.mw)} MW, and none of it is accepted. "
            "What does that block cost you?",
            standby,
            (0, block.mw * block.cost, block.mw * rules.recall_cost),
            f"Standby costs {_dollars(rules.standby_cost)} for each MW offered. "
            "A block that does not run burns no fuel.",
        ),
        _sum(
            f"You offer a block of {figure(block.mw)} MW whose fuel costs {_dollars(block.cost)} "
            f"a MWh. All of it is accepted and paid {_dollars(last)} a MWh. "
            "What does it earn, before interest?",
            margin - standby,
            (margin, block.mw * last, margin - standby - rules.interest),
            f"Take the fuel cost and {_dollars(rules.standby_cost)} of standby from the price, "
            "and multiply by the MW.",
        ),
        Question(
            "You withhold a block, and the offers fall short of the load. What can happen to it?",
            "It can be recalled, and is then paid for its output",
            ("Nothing: a withheld block never runs", "It can be recalled, and is then not paid"),
            "A recalled block is paid the last accepted offer's price, and is charged "
            f"{_dollars(rules.recall_cost)} for each MW.",
        ),
    ]


def _sum(text: str, answer: float, others: tuple[float, ...], hint: str) -> Question:
    """Under some rules the tempting mistakes give the right answer, so others stand in."""
    right = _dollars(answer)
    wrong = [each for each in dict.fromkeys(map(_dollars, others)) if each != right]
    return Question(text, right, tuple(wrong) or (_dollars(answer + 10),), hint)


def _dollars(amount: float) -> str:
    return money(amount, 2).removesuffix(".00")
