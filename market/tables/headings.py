"""What a column's heading says: the quantity that it names, and its unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from market.text import words

_MEGAWATTS = {"k": 0.001, "m": 1.0, "g": 1000.0}


@dataclass(frozen=True)
class Vocabulary:
    """Words for one thing: `whole` ones, and `stems` that count inside longer words too."""

    whole: str
    stems: str = ""

    def __call__(self, heading: str) -> bool:
        own = heading_words(heading)
        joined = " ".join(own)
        return not set(self.whole.split()).isdisjoint(own) or any(
            stem in joined for stem in self.stems.split()
        )


LOAD = Vocabulary(
    "last charge carga carico kulutus",
    "load demand consum consomm netzlast gesamtlast residuallast verbrauch verbruik belasting "
    "forbruk forbrug fabbisogno zapotrzebowanie",
)
FORECAST = Vocabulary(
    "fcst fc da expected projected scheduled ahead mtlf",
    "forecast predict progno previs prevu dayahead vorhersage",
)
ACTUAL = Vocabulary("real rt", "actual metered observed measured realis realiz")
TOTAL = Vocabulary("sum summe system national all", "total gesamt")
#: Marks a quantity that is load with something added or taken away.
ADJUSTED = Vocabulary(
    "incl inkl including net market peak max min lost shed response factor error flexible",
    "residual export pump losses",
)
PRICE = Vocabulary("rrp lmp lbmp cost usd eur gbp", "price preis prix precio")
#: Marks a number that is no amount of power, unless the heading also says that it is.
NOT_POWER = Vocabulary("id ptid code index unnamed temp year month day week", "temperat")
PLACE = Vocabulary("zone zones zona area region node bus location country gebiet")
#: Heads labels whose rows are alternatives, and not parts of a whole.
KIND = Vocabulary("scenario type kind variable version run model case series metric status")
GENERATION = Vocabulary("pv", "wind solar generation erzeugung")
TIME = Vocabulary(
    "t he hr hour hours minute quarter interval step day weekday month year week tz von bis utc",
    "time date datum zeit stunde heure fecha hora hourend period",
)
SUM_ROW = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt):?")
SUMMARY_ROW = re.compile(rf"{SUM_ROW.pattern}|(average|mean|(max|min)(imum)?):?")


@dataclass(frozen=True)
class Unit:
    label: str
    #: MW, or MWh, in one of this unit.
    size: float
    is_energy: bool


@lru_cache(maxsize=4096)
def heading_words(heading: str) -> tuple[str, ...]:
    """`LoadForecast_MW` has three words."""
    return tuple(words(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:300])))


def bare(heading: str) -> str:
    """A heading without its case, punctuation or unit: `Load [MW]` is `load`."""
    own = heading_words(re.sub(r"[(\[].*|\S+/\S+", "", heading[:300]))
    kept = [word for word in own if not re.fullmatch(r"[kmg]wh?|in", word)]
    return " ".join(kept or own or heading_words(heading))


def is_other_quantity(heading: str) -> bool:
    """A price, a share or a temperature, whatever else the heading says."""
    return PRICE(heading) or bool(re.search(r"[$€£%°]", heading))


def unit_of(heading: str) -> Unit | None:
    """The unit of power or energy that a heading gives; $/MWh is none."""
    for word in heading_words(re.sub(r"(?i)(/|\bper\b) ?[kmg]wh?", "", heading[:300])):
        if found := re.fullmatch(r"([kmg])w(h?)", word):
            label = f"{found[1].upper().replace('K', 'k')}W{found[2]}"
            return Unit(label, _MEGAWATTS[found[1]], bool(found[2]))
    return None
