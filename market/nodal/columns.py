"""What is seen and kept of a day, with the meanings for a codebook."""

from market.nodal.demand import HOURS

OBSERVATION_COLUMNS = {
    "forecast": "The grid's mean load on the day, MW",
    "peak": "The grid's load in the day's highest hour, MW",
    "zone_forecast": "The mean load in the zone of the seller's unit, MW",
}

#: An agent's history holds these.
HISTORY_COLUMNS = {
    "earnings": "Revenue and retail income, less cost, purchases and any penalty, $",
    "price": "The day's mean price at the unit's bus, $ a MWh",
    "zone_price": "The day's mean price in the unit's zone, $ a MWh",
    "dispatched": "The unit's output, MWh",
    "mitigated": "1 if the markup was cut to the cap",
}

_RESERVE_PRICES = {
    "regulation_up_price": "The day's mean price of regulation up, $ a MW",
    "regulation_down_price": "The day's mean price of regulation down, $ a MW",
    "spinning_price": "The day's mean price of spinning reserve, $ a MW",
}
_SHORTAGE = {
    "unserved": "Load that was not served anywhere on the grid, MWh",
    "short_hours": "Hours in which energy or a reserve could not be balanced",
}

#: The grid map's columns follow these.
RESULT_COLUMNS = (
    HISTORY_COLUMNS
    | {
        "revenue": "Paid for energy, $",
        "reserve_revenue": "Paid for reserves, $",
        "cost": "The cost of the output and of holding reserves, $",
        "retail": "A load-serving entity's income from its customers, $",
        "purchases": "What it paid for their energy and reserves, $",
        "penalty": "The unit's profit, withheld because its agent faulted, $",
        "raised": "If mitigated: the output that the all-constraint run added, MWh",
        "raised_hours": "If mitigated: the hours in which it added some",
        "relieved_line": "If mitigated: the line that this relieved most, as a row of mpc.branch",
    }
    | _RESERVE_PRICES
    | _SHORTAGE
    | {
        f"hour_{h}": f"The price at the unit's bus in hour {h}, $ a MWh"
        for h in range(1, HOURS + 1)
    }
)

TOTAL_COLUMNS = (
    {
        "forecast": OBSERVATION_COLUMNS["forecast"],
        "price": "The mean price of the energy that load took, $ a MWh",
        "payment": "What load paid for energy and reserves, $",
        "cost": "The cost of all output and reserves, $",
        "congestion_rent": "What load paid, less what units were paid, $",
        "congested_lines": "Lines that were congested in any hour",
        "mitigated": "Sellers whose markup was cut to the cap",
    }
    | _RESERVE_PRICES
    | _SHORTAGE
)
